//! Application bytes to screen edits: one module for each input language, and no I/O.

mod ansi;
mod ascii;
mod cd5220;
mod charlcd;
mod emulator;
mod epson;
mod logic_controls;

#[cfg(test)]
mod testing;

use crate::screen::Screen;
use crate::text::Encoding;

/// Each language's name and constructor. The first is the default.
const DIALECTS: &[Language] = &[
    Language::new("ansi", ansi::create),
    Language::new("epson", emulator::create::<epson::Epson>),
    Language::new("cd5220", emulator::create::<cd5220::Cd5220>),
    Language::new(
        "logic-controls",
        emulator::create::<logic_controls::LogicControls>,
    ),
    Language::new("charlcd", emulator::create::<charlcd::CharLcd>),
];

/// An input language that a node can speak.
#[derive(Clone, Copy, Debug)]
pub struct Language {
    pub name: &'static str,
    create: fn(&Setup) -> Box<dyn Dialect>,
}

impl Language {
    pub const ANSI: Self = DIALECTS[0];

    const fn new(name: &'static str, create: fn(&Setup) -> Box<dyn Dialect>) -> Self {
        Self { name, create }
    }

    pub fn all() -> impl Iterator<Item = Self> {
        DIALECTS.iter().copied()
    }

    /// The language of this name, in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|language| language.name.eq_ignore_ascii_case(name))
    }

    pub fn create(self, setup: &Setup) -> Box<dyn Dialect> {
        (self.create)(setup)
    }
}

impl PartialEq for Language {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

/// What a dialect needs to know of its node and display.
#[derive(Clone, Copy, Debug, Default)]
pub struct Setup {
    /// The `encoding` key; `None` leaves it to the dialect.
    pub encoding: Option<Encoding>,
    /// Whether the tube has a point and a comma beside each character. Where it has none, they
    /// must get cells of their own, or 1.29 would read 129.
    pub marks: bool,
}

/// What a dialect has to say.
#[derive(Debug, Default)]
pub struct Output {
    /// For the application.
    pub replies: Vec<u8>,
    /// For the log: the latest command that was refused, and the fix.
    pub complaint: Option<String>,
}

/// The interpreter of one node. The screen may be edited by others between calls.
pub trait Dialect {
    /// Takes the next bytes, which may end anywhere.
    fn feed(&mut self, bytes: &[u8], screen: &mut Screen, out: &mut Output);

    /// The writer has closed the node: its unfinished command dies, and modes stay.
    fn hang_up(&mut self, screen: &mut Screen);

    /// Whether the last bytes are text that waits to see if a longer character follows.
    fn mid_character(&self) -> bool {
        false
    }

    /// Shows the waiting bytes as they are, since nothing has followed them.
    fn finish_character(&mut self, _screen: &mut Screen) {}

    /// The modes that an application has set, to carry across a restart of the daemon.
    fn modes(&self) -> serde_json::Value;

    /// Takes back what [`Dialect::modes`] gave, in this release or an earlier one.
    fn restore(&mut self, modes: serde_json::Value);
}

/// Clears `screen` and shows `text`, which may hold `ansi` escapes, all at once.
pub fn show_text(text: &str, screen: &mut Screen, marks: bool) -> Option<String> {
    let mut out = Output::default();
    let mut ansi = Language::ANSI.create(&Setup {
        encoding: None,
        marks,
    });
    screen.touch();
    screen.clear();
    screen.move_to(0, 0);
    ansi.feed(text.as_bytes(), screen, &mut out);
    screen.release();
    out.complaint
}
