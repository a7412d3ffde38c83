//! Gathers a stream of bytes into commands, for every display that is not on a framed bus.

use std::ops::RangeInclusive;
use std::time::Duration;

use super::outputs::Outputs;
use super::{Glass, Setup, Simulator, Word};

// The ASCII control codes that most families use in their usual sense.
pub const BS: u8 = 0x08;
pub const HT: u8 = 0x09;
pub const LF: u8 = 0x0A;
pub const CR: u8 = 0x0D;
pub const ESC: u8 = 0x1B;

/// An ESC/POS command whose 16-bit length is at its greatest.
const LONGEST_COMMAND: usize = 5 + 0xFFFF;

/// Why the bytes gathered so far were not simply carried out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The command needs more bytes, and takes whatever comes next.
    Incomplete,
    /// The manual does not allow these bytes. They are used up.
    Refused(&'static str),
}

pub type Outcome = Result<(), Stop>;

pub const NO_SUCH_COMMAND: Stop = Stop::Refused("not a command of this display");
pub const OUT_OF_RANGE: Stop = Stop::Refused("parameter out of range");

pub fn within(parameter: u8, range: RangeInclusive<u8>) -> Result<u8, Stop> {
    if range.contains(&parameter) {
        Ok(parameter)
    } else {
        Err(OUT_OF_RANGE)
    }
}

/// A parameter that is 0 for off and 1 for on.
pub fn switch(parameter: u8) -> Result<bool, Stop> {
    Ok(within(parameter, 0..=1)? == 1)
}

/// The parameters of a command, once all `N` have come.
pub fn all<const N: usize>(parameters: &[u8]) -> Result<&[u8; N], Stop> {
    parameters.try_into().map_err(|_| Stop::Incomplete)
}

/// What every firmware has: its outputs, a clock and flash memory.
#[derive(Default)]
pub struct Board {
    pub outputs: Outputs,
    /// When the byte in hand arrived, on a line that preserves timing.
    pub now: Option<Duration>,
    allow_flash: bool,
    flash_writes: u32,
}

impl Board {
    pub fn count_flash_write(&mut self) {
        self.flash_writes = self.flash_writes.saturating_add(1);
    }

    /// Counts a write, which is a violation unless [`Setup::allow_flash`] is set.
    pub fn write_flash(&mut self, command: &[u8]) {
        self.count_flash_write();
        if !self.allow_flash {
            self.outputs
                .refuse(command, "writes to flash or EEPROM, which wears out");
        }
    }
}

/// The program in one family of displays.
pub trait Firmware: Send + 'static {
    /// Looks at each character as it arrives, and gives the byte that the display gets from it.
    fn admit(&mut self, word: Word, _board: &mut Board) -> Option<u8> {
        Some(word.byte)
    }

    /// Is called after each byte, with all the bytes since the last command ended.
    fn execute(&mut self, command: &[u8], board: &mut Board) -> Outcome;

    /// See [`Simulator::end_of_write`].
    fn end_of_write(&mut self, _board: &mut Board) {}

    /// See [`Simulator::idle_until`].
    fn idle_until(&mut self, _at: Duration) {}

    /// Learns that the host has read all that was sent to it.
    fn replies_taken(&mut self) {}

    fn glass(&self) -> Glass;

    fn power_cycle(&mut self);
}

pub struct Stream<F> {
    pub firmware: F,
    pub board: Board,
    command: Vec<u8>,
}

impl<F: Firmware> Stream<F> {
    pub fn new(firmware: F, setup: &Setup) -> Self {
        let board = Board {
            allow_flash: setup.allow_flash,
            ..Board::default()
        };
        Self {
            firmware,
            board,
            command: Vec::new(),
        }
    }

    pub fn boxed(firmware: F, setup: &Setup) -> Box<dyn Simulator> {
        Box::new(Self::new(firmware, setup))
    }

    pub fn is_between_commands(&self) -> bool {
        self.command.is_empty()
    }

    /// Takes a byte that has passed the checks of its line.
    pub fn take(&mut self, byte: u8) {
        // Only text that waits for its terminator gets this long, and its excess is never shown.
        self.command.truncate(LONGEST_COMMAND - 1);
        self.command.push(byte);
        match self.firmware.execute(&self.command, &mut self.board) {
            Err(Stop::Incomplete) => return,
            Err(Stop::Refused(why)) => self.board.outputs.refuse(&self.command, why),
            Ok(()) => {}
        }
        self.command.clear();
    }
}

impl<F: Firmware> Simulator for Stream<F> {
    fn receive(&mut self, word: Word, at: Option<Duration>) {
        self.board.now = at;
        if word.marked {
            self.board
                .outputs
                .refuse(&[word.byte], "ninth bit set on an eight-bit line");
        }
        if let Some(byte) = self.firmware.admit(word, &mut self.board) {
            self.take(byte);
        }
    }

    fn end_of_write(&mut self) {
        self.firmware.end_of_write(&mut self.board);
    }

    fn idle_until(&mut self, at: Duration) {
        self.firmware.idle_until(at);
    }

    fn replies(&mut self) -> Vec<Word> {
        self.firmware.replies_taken();
        self.board.outputs.take_replies()
    }

    fn sides(&self) -> Vec<Glass> {
        vec![self.firmware.glass()]
    }

    fn violations(&mut self) -> Vec<String> {
        self.board.outputs.take_violations()
    }

    fn power_cycle(&mut self) {
        self.command.clear();
        self.firmware.power_cycle();
    }

    fn flash_writes(&self) -> u32 {
        self.board.flash_writes
    }
}
