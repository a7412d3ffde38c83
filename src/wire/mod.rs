//! What crosses a line: commands, line settings and received characters.

pub mod escaped;

use std::time::Duration;

/// The parity of a serial line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parity {
    None,
    Odd,
    Even,
}

/// The settings of an RS-232 line with eight data bits and one stop bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Serial {
    pub baud: u32,
    pub parity: Parity,
    /// The display lowers our DSR while its buffer is nearly full.
    pub dsr_handshake: bool,
    /// Other programs need the port too, so it must not be locked.
    pub shared: bool,
}

impl Serial {
    /// The factory setting of nearly every pole display.
    pub const USUAL: Self = Self {
        baud: 9600,
        parity: Parity::None,
        dsr_handshake: false,
        shared: false,
    };
}

/// How a model is wired.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Line {
    /// RS-232 or a USB bridge. Wincor's USB models carry the same bytes in HID reports.
    Serial(Serial),
    /// IBM's Serial I/O: RS-485 with an address bit.
    NineBit,
    /// Vorne's pins: data lines, a load strobe and a reset line.
    Strobed,
}

/// One thing for a port to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    Byte(u8),
    /// A byte with the ninth line high: IBM's address bit, or the IEE's A0 on its parallel bus.
    Marked(u8),
    /// Leave the line idle for this long after the previous byte has left.
    Pause(Duration),
    /// Pulse the display's reset line, where the port has one.
    Reset,
    /// Fetch one byte from a parallel bus; it comes back as a received word.
    Read,
}

/// A whole native command. The port sends all of it or loses the display.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Command {
    pub ops: Vec<Op>,
    /// A few words for `vfdctl trace`.
    pub meaning: &'static str,
}

impl Command {
    pub fn new(meaning: &'static str, bytes: &[u8]) -> Self {
        let ops = bytes.iter().copied().map(Op::Byte).collect();
        Self { ops, meaning }
    }

    /// Adds bytes at the end.
    pub fn then(mut self, bytes: &[u8]) -> Self {
        self.ops.extend(bytes.iter().copied().map(Op::Byte));
        self
    }

    /// Adds idle time at the end.
    pub fn pause(mut self, time: Duration) -> Self {
        self.ops.push(Op::Pause(time));
        self
    }
}

/// A character from the display.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Received {
    pub byte: u8,
    /// The address bit of a nine-bit line.
    pub marked: bool,
}
