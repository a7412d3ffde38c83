//! Simulated displays, written from the makers' manuals and sharing nothing with the encoders.
//!
//! A simulator is strict: it records a violation for every byte that its manual does not allow,
//! and then carries on as the display would, so that recovery can be tested too.

use std::time::Duration;

/// One character on the line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word {
    pub byte: u8,
    /// The address bit of a nine-bit line.
    pub ninth: bool,
}

/// What fills a cell of the glass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// A character of the display's ROM.
    Char(char),
    /// A user-defined glyph: seven rows from the top, with bit 4 the leftmost dot.
    Dots([u8; 7]),
    /// A code whose look no manual or capture gives, or a cell whose look is now in doubt.
    Unknown(u8),
}

/// One cell of the glass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lit {
    pub shape: Shape,
    pub reverse: bool,
    pub underbar: bool,
    /// The period of the display's own blinking.
    pub blink: Option<Duration>,
    pub point: bool,
    pub comma: bool,
}

/// What a customer sees.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Glass {
    pub rows: Vec<Vec<Lit>>,
    /// Row and column of a visible cursor, from 0.
    pub cursor: Option<(usize, usize)>,
    /// Percent for each column; 0 where the display is dark.
    pub brightness: Vec<u8>,
    /// The triangle mark of each column.
    pub triangles: Vec<bool>,
    /// How often the bell has rung.
    pub bells: u32,
}

/// A display at the far end of a line.
pub trait Simulator: Send {
    /// Takes one character. `at` is when its last bit arrived, counted from power-on; `None`
    /// skips the timing checks, for lines such as ptys that do not preserve timing.
    fn receive(&mut self, word: Word, at: Option<Duration>);

    /// Takes what the display has sent since the last call.
    fn replies(&mut self) -> Vec<Word>;

    /// Each side of the display; all but the two-sided IBM have one.
    fn sides(&self) -> Vec<Glass>;

    /// Takes the breaches of the manual since the last call.
    fn violations(&mut self) -> Vec<String>;

    /// Turns the power off and on again.
    fn power_cycle(&mut self);
}
