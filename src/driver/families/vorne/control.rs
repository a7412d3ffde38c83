//! The control words (manual, 3.2).

use crate::wire::Command;

const PREFIX: u8 = 0x01;
const START_REFRESH: u8 = 0x0E;
/// The longest duty cycle that leaves the tube dark.
const DUTY_DARK: u8 = 0x42;
const DIGIT_COUNTER: u8 = 0x80;
const BUFFER_POINTER: u8 = 0xC0;
/// The cycles of each digit time for which the tube is off even at full brightness.
const OFF_CYCLES: u8 = 3;

/// The bit of a character to which the mode gives a meaning.
pub const FLAG: u8 = 0x80;

fn control(meaning: &'static str, word: u8) -> Command {
    Command::new(meaning, &[PREFIX, word])
}

pub fn start_refresh() -> Command {
    control("start refresh", START_REFRESH)
}

pub fn digit_counter(digits: usize) -> Command {
    control("set digit counter", DIGIT_COUNTER + digits as u8)
}

pub fn buffer_pointer(column: usize) -> Command {
    control("set buffer pointer", BUFFER_POINTER + column as u8)
}

/// `cycles` is how long each character is lit.
pub fn duty_cycle(cycles: u8) -> Command {
    control("set duty cycle", DUTY_DARK + cycles)
}

/// How flagged characters look.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Normal = 0x08,
    Blank = 0x09,
    Inverse = 0x0A,
}

impl Mode {
    pub fn select(self) -> Command {
        let meaning = match self {
            Self::Normal => "normal mode",
            Self::Blank => "blank mode",
            Self::Inverse => "inverse mode",
        };
        control(meaning, self as u8)
    }
}

/// The cycles that each character gets in one scan of the tube.
#[derive(Clone, Copy, Debug)]
pub struct DigitTime {
    cycles: u8,
    word: u8,
}

impl DigitTime {
    pub fn new(cycles: Option<u8>) -> Result<Self, String> {
        let (cycles, word) = match cycles {
            Some(16) => (16, 0x05),
            Some(32) => (32, 0x06),
            Some(64) | None => (64, 0x07),
            Some(other) => return Err(format!("`digit-time` is {other}; choose 16, 32 or 64")),
        };
        Ok(Self { cycles, word })
    }

    pub fn select(self) -> Command {
        control("set digit time", self.word)
    }

    /// The lit cycles for a brightness. Only 0 is dark.
    pub fn lit_cycles(self, percent: u8) -> u8 {
        let most = u16::from(self.cycles - OFF_CYCLES);
        (most * u16::from(percent.min(100))).div_ceil(100) as u8
    }
}
