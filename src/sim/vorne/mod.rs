//! The controller of the Vorne 2000B, after section 3 of its manual.

#[cfg(test)]
mod pins;
#[cfg(test)]
mod tests;

#[cfg(test)]
pub use pins::{VorneLevels, VornePins};

use super::pages::Page;
use super::stream::{Board, Firmware, NO_SUCH_COMMAND, Outcome, Stop};
use super::{Glass, Lit, Shape};

const CONTROL: u8 = 0x01;

// Control words (Table 1).
const DIGIT_TIME_16: u8 = 0x05;
const DIGIT_TIME_32: u8 = 0x06;
const DIGIT_TIME_64: u8 = 0x07;
const NORMAL: u8 = 0x08;
const BLANK: u8 = 0x09;
const INVERSE: u8 = 0x0A;
const START_REFRESH: u8 = 0x0E;
const DUTY_CYCLE: u8 = 0x40;
const DIGIT_COUNT: u8 = 0x80;
const POINTER: u8 = 0xC0;

/// The bit of a character that the blank and inverse modes look at.
const FLAGGED: u8 = 0x80;
const COLUMNS: usize = 20;
/// The cycles of each digit time for which the tube is off at the least (Table 3).
const ALWAYS_OFF: u16 = 3;

pub struct Vorne {
    /// A reset does not clear the buffer, which holds "garbage" until it is written.
    buffer: [Option<u8>; COLUMNS],
    pointer: usize,
    digits: usize,
    digit_time: u16,
    duty: u16,
    mode: u8,
    refreshing: bool,
}

impl Vorne {
    pub fn new() -> Self {
        Self {
            buffer: [None; COLUMNS],
            pointer: 0,
            digits: 0,
            digit_time: 64,
            duty: 0,
            mode: NORMAL,
            refreshing: false,
        }
    }

    fn load(&mut self, code: u8) {
        self.buffer[self.pointer] = Some(code);
        self.pointer += 1;
        if self.pointer == self.digits || self.pointer == COLUMNS {
            self.pointer = 0;
        }
    }

    fn lit(&self, code: Option<u8>) -> Lit {
        let flagged = code.is_some_and(|code| code & FLAGGED != 0);
        let shape = match code {
            _ if flagged && self.mode == BLANK => Shape::BLANK,
            Some(code) => Page::Lost.shape(code & !FLAGGED),
            None => Shape::Unknown(0),
        };
        Lit {
            reverse: flagged && self.mode == INVERSE,
            ..Lit::plain(shape)
        }
    }

    /// The time on, in percent of the most that the digit time allows.
    fn brightness(&self) -> u8 {
        let most = self.digit_time - ALWAYS_OFF;
        let on = self.duty.saturating_sub(2).min(most);
        u8::try_from((100 * on + most / 2) / most).unwrap_or(100)
    }
}

impl Firmware for Vorne {
    fn execute(&mut self, command: &[u8], _: &mut Board) -> Outcome {
        match *command {
            [CONTROL] => return Err(Stop::Incomplete),
            [code] | [CONTROL, code @ CONTROL] => self.load(code),
            [CONTROL, DIGIT_TIME_16] => self.digit_time = 16,
            [CONTROL, DIGIT_TIME_32] => self.digit_time = 32,
            [CONTROL, DIGIT_TIME_64] => self.digit_time = 64,
            [CONTROL, mode @ (NORMAL | BLANK | INVERSE)] => self.mode = mode,
            [CONTROL, START_REFRESH] if self.refreshing => {
                return Err(Stop::Refused(
                    "the refresh may be started only once after a reset",
                ));
            }
            [CONTROL, START_REFRESH] => self.refreshing = true,
            [CONTROL, word @ DUTY_CYCLE..=0x7F] => self.duty = (word - DUTY_CYCLE).into(),
            [CONTROL, word @ 0x81..=0x94] => self.digits = (word - DIGIT_COUNT).into(),
            [CONTROL, word @ POINTER..=0xD3] => self.pointer = (word - POINTER).into(),
            _ => return Err(NO_SUCH_COMMAND),
        }
        Ok(())
    }

    fn glass(&self) -> Glass {
        let driven = if self.refreshing { self.digits } else { 0 };
        let mut row: Vec<_> = self.buffer[..driven]
            .iter()
            .map(|&code| self.lit(code))
            .collect();
        row.resize(COLUMNS, Lit::plain(Shape::BLANK));
        let mut brightness = vec![self.brightness(); driven];
        brightness.resize(COLUMNS, 0);
        Glass {
            rows: vec![row],
            cursor: None,
            brightness,
            triangles: vec![false; COLUMNS],
            bells: 0,
        }
    }

    fn power_cycle(&mut self) {
        *self = Self::new();
    }
}
