//! The display's commands and its status replies (manual, "Messages").

use crate::screen::Bitmap;

pub const ROWS: usize = 2;
pub const COLUMNS: usize = 20;

const WRITE_TRIANGLE_MARKS: u8 = 0x21;
const WRITE_RAM: u8 = 0x40;
const SELECT_CHARACTER_SET: u8 = 0x41;
const WRITE_LINE: [(u8, &str); ROWS] = [(0x81, "write top line"), (0x82, "write bottom line")];
/// The display ignores the cursor location; this is the one that a till sends.
const NO_CURSOR: u8 = 0x28;

const SYSTEM: u8 = 0x00;
const EXTENDED_INDICATOR: [u8; 2] = [0x00, 0x00];
const DEVICE_INFORMATION_REQUEST: [u8; 2] = [0x00, 0x01];
const TEST_REQUEST: u8 = 0x10;
const STATUS_REQUEST: u8 = 0x20;
const RESET: u8 = 0x40;
const EC_LEVEL_REQUEST: u8 = 0x80;

const REJECTED: u8 = 0x80;
const HAS_EC_LEVEL: u8 = 0x20;
const HAS_INFORMATION: u8 = 0x10;
const TWO_SIDED: u8 = 0x07;

/// The codes of one row.
pub type Row = [u8; COLUMNS];

/// The data of one frame.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    pub meaning: &'static str,
    pub bytes: Vec<u8>,
}

impl Message {
    fn new(meaning: &'static str, parts: &[&[u8]]) -> Self {
        let bytes = parts.concat();
        Self { meaning, bytes }
    }

    pub fn line(row: usize, codes: &Row) -> Self {
        let (command, meaning) = WRITE_LINE[row];
        let sum = codes.iter().copied().fold(0, u8::wrapping_add);
        Self::new(meaning, &[&[command, NO_CURSOR], codes, &[sum]])
    }

    /// The eighth slice has no dots on the tube.
    pub fn glyph(slot: u8, glyph: &Bitmap) -> Self {
        Self::new("write glyph", &[&[WRITE_RAM, slot], &glyph.0, &[0]])
    }

    pub fn character_set(page: u8) -> Self {
        Self::new("select character set", &[&[SELECT_CHARACTER_SET, page]])
    }

    /// Each half of the row is ten bits, the highest leftmost.
    pub fn triangles(lit: &[bool; COLUMNS]) -> Self {
        let pack = |half: &[bool]| {
            let bits = half.iter().fold(0, |bits, &on| bits << 1 | u16::from(on));
            bits.to_be_bytes()
        };
        let (left, right) = lit.split_at(COLUMNS / 2);
        let parts: [&[u8]; 3] = [&[WRITE_TRIANGLE_MARKS], &pack(left), &pack(right)];
        Self::new("write triangle marks", &parts)
    }

    pub fn identify() -> Self {
        let parts: [&[u8]; 2] = [&[SYSTEM], &DEVICE_INFORMATION_REQUEST];
        Self::new("device information request", &parts)
    }

    pub fn test() -> Self {
        Self::new("test request", &[&[SYSTEM, TEST_REQUEST]])
    }

    pub fn status() -> Self {
        Self::new("status request", &[&[SYSTEM, STATUS_REQUEST]])
    }

    pub fn reset() -> Self {
        Self::new("reset", &[&[SYSTEM, RESET]])
    }

    pub fn ec_level() -> Self {
        Self::new("EC level request", &[&[SYSTEM, EC_LEVEL_REQUEST]])
    }

    pub fn indicator(number: u8) -> Self {
        Self::new("set indicator", &[&[SYSTEM, number]])
    }

    /// `text` is at most a row long.
    pub fn indicator_text(text: &[u8]) -> Self {
        let parts: [&[u8]; 4] = [&[SYSTEM], &EXTENDED_INDICATOR, &[text.len() as u8], text];
        Self::new("extended indicator", &parts)
    }
}

/// The answer to a device information request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Information {
    pub device_type: u8,
    pub id: u8,
    pub language: u8,
    pub command_set: u8,
    pub ec_level: u8,
}

impl Information {
    pub fn is_two_sided(&self) -> bool {
        self.id == TWO_SIDED
    }
}

/// The data of a frame from the display.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Rejected,
    Status(u8),
    EcLevel(u8),
    Information(Information),
}

impl Answer {
    pub fn parse(data: &[u8]) -> Option<Self> {
        match *data {
            [status] if status & REJECTED != 0 => Some(Self::Rejected),
            [status] => Some(Self::Status(status)),
            [status, level] if status & HAS_EC_LEVEL != 0 => Some(Self::EcLevel(level)),
            [status, device_type, id, language, command_set, ec_level]
                if status & HAS_INFORMATION != 0 =>
            {
                Some(Self::Information(Information {
                    device_type,
                    id,
                    language,
                    command_set,
                    ec_level,
                }))
            }
            _ => None,
        }
    }
}
