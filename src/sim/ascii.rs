//! The ASCII control codes that most families use in their usual sense.

pub const BS: u8 = 0x08;
pub const HT: u8 = 0x09;
pub const LF: u8 = 0x0A;
pub const CR: u8 = 0x0D;
pub const ESC: u8 = 0x1B;
