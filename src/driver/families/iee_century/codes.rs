//! The Century's control codes (manual, 4.1), how each reaches the display, and a glyph's bytes.

use std::time::Duration;

use crate::driver::Options;
use crate::driver::paint;
use crate::screen::Bitmap;
use crate::wire::{Command, Op};

pub const NULL: u8 = 0x00;
pub const READ_IDENTITY: u8 = 0x01;
pub const READ_CHECKSUM: u8 = 0x02;
pub const READ_CURSOR: u8 = 0x03;
pub const READ_AND_ADVANCE: u8 = 0x05;
pub const BELL: u8 = 0x07;
pub const BACKSPACE: u8 = 0x08;
pub const ADVANCE: u8 = 0x09;
pub const LINE_FEED: u8 = 0x0A;
pub const BLOCK_CURSOR: u8 = 0x0B;
pub const UNDERBAR_CURSOR: u8 = 0x0C;
pub const RETURN: u8 = 0x0D;
pub const CURSOR_OFF: u8 = 0x0E;
pub const CURSOR_ON: u8 = 0x0F;
pub const VERTICAL_SCROLL: u8 = 0x11;
pub const RESET: u8 = 0x14;
pub const CLEAR: u8 = 0x15;
pub const HOME: u8 = 0x16;
pub const DEFINE: u8 = 0x18;
/// Stands for the A0 line on the serial interface.
const A0_HIGH: u8 = 0x19;
pub const UP: u8 = 0x1A;
pub const LOCATE: u8 = 0x1B;

/// The codes that need A0 high.
#[derive(Clone, Copy, Debug)]
pub enum HighCode {
    Brightness = 0x30,
    BeginBlink = 0x31,
    EndBlink = 0x32,
    Blank = 0x33,
    Unblank = 0x34,
    Mark = 0x35,
    EraseLines = 0x36,
    LineEnds = 0x37,
    UnderbarOn = 0x38,
    UnderbarOff = 0x39,
    LeftToRight = 0x3B,
    SaverOff = 0x3D,
    BeginTest = 0x3E,
    EndTest = 0x3F,
}

/// What a real display was seen to need after its slower codes. It also covers every time in the
/// manual's table 3-5.
const BUSY: Duration = Duration::from_millis(3);

/// At this rate and below, the next byte takes longer than [`BUSY`] to arrive.
const SLOW_BAUD: u32 = 2400;

/// The serial or the parallel interface.
#[derive(Clone, Copy, Debug)]
pub struct Connection {
    pub parallel: bool,
    pauses: bool,
}

impl Connection {
    pub fn new(options: &Options) -> Self {
        Self {
            parallel: options.parallel,
            pauses: options.parallel || options.baud.is_none_or(|baud| baud > SLOW_BAUD),
        }
    }

    pub fn high_code(self, meaning: &'static str, code: HighCode, parameters: &[u8]) -> Command {
        let ops = match self.parallel {
            true => vec![Op::marked(code as u8)],
            false => vec![Op::byte(A0_HIGH), Op::byte(code as u8)],
        };
        Command::of(meaning, ops).then(parameters)
    }

    /// Appends the pause that the display needs after a slow code.
    pub fn wait(self, command: Command) -> Command {
        if self.pauses {
            command.pause(BUSY)
        } else {
            command
        }
    }
}

/// The dot that each bit of the five bytes lights, from bit 7 (table 4-1). Dots count from 1 along the rows.
pub type DotOrder = [[u8; 8]; 5];

pub const USUAL_DOTS: DotOrder = [
    [33, 15, 34, 16, 35, 17, 0, 18],
    [29, 11, 30, 12, 31, 13, 32, 14],
    [25, 7, 26, 8, 27, 9, 28, 10],
    [21, 3, 22, 4, 23, 5, 24, 6],
    [0, 0, 0, 0, 19, 1, 20, 2],
];

pub const DOTS_151: DotOrder = [
    [29, 20, 11, 2, 28, 19, 10, 1],
    [31, 22, 13, 4, 30, 21, 12, 3],
    [33, 24, 15, 6, 32, 23, 14, 5],
    [35, 26, 17, 8, 34, 25, 16, 7],
    [0, 0, 0, 0, 0, 27, 18, 9],
];

pub fn glyph_bytes(glyph: &Bitmap, order: &DotOrder) -> [u8; 5] {
    let bit = |(row, column)| 1_u64 << (row * Bitmap::WIDTH + column + 1);
    let lit: u64 = paint::dots(glyph).map(bit).sum();
    order.map(|dots| {
        dots.iter()
            .fold(0, |byte, dot| byte << 1 | (lit >> dot & 1) as u8)
    })
}
