//! The Century's control codes (manual, 4.1), and how each reaches the display.

use std::time::Duration;

use crate::driver::Options;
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
pub enum Screen {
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
pub struct Interface {
    pub parallel: bool,
    pauses: bool,
}

impl Interface {
    pub fn new(options: &Options) -> Self {
        Self {
            parallel: options.parallel,
            pauses: options.parallel || options.baud.is_none_or(|baud| baud > SLOW_BAUD),
        }
    }

    pub fn screen(self, meaning: &'static str, code: Screen, parameters: &[u8]) -> Command {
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
