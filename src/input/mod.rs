//! Application bytes to screen edits: one module for each command set, and no I/O.

mod adm;
mod aedex;
mod ansi;
mod ascii;
mod cd5220;
mod charlcd;
mod dsp800;
mod emulator;
mod epson;
mod logic_controls;
mod ncr;
mod recogniser;
mod utc;
mod wincor;

#[cfg(test)]
mod amount_tests;
#[cfg(test)]
mod testing;

use std::time::Duration;

use crate::screen::Screen;
use crate::text::Encoding;
use crate::time::Moment;
use emulator::Emulation;

/// How long bytes wait for the next one, where they may be the start of something longer.
const BYTE_WAIT: Duration = Duration::from_millis(100);

/// The command sets of real displays. Where bytes suit several equally, the first is recognised.
const EMULATED: &[Language] = &[
    Language::emulated::<epson::Epson>("epson"),
    Language::emulated::<cd5220::Cd5220>("cd5220"),
    Language::emulated::<logic_controls::LogicControls>("logic-controls"),
    Language::emulated::<utc::Utc>("utc"),
    Language::emulated::<wincor::Wincor>("wincor"),
    Language::emulated::<dsp800::Dsp800>("dsp800"),
    Language::emulated::<aedex::Aedex>("aedex"),
    Language::emulated::<ncr::Ncr>("ncr"),
    Language::emulated::<adm::Adm>("adm"),
];

/// Its escapes look like ANSI's and mean something else, so it is never recognised.
const CHARLCD: Language = Language::emulated::<charlcd::CharLcd>("charlcd");

/// A command set that a node can take.
#[derive(Clone, Copy, Debug)]
pub struct Language {
    pub name: &'static str,
    kind: Kind,
}

#[derive(Clone, Copy, Debug)]
enum Kind {
    Ansi,
    Recognising,
    Emulated(fn(&Setup) -> Box<dyn Emulation>),
}

impl Language {
    pub const ANSI: Self = Self {
        name: "ansi",
        kind: Kind::Ansi,
    };

    /// What a node takes unless its config says: `ansi`, and any pole display's commands.
    pub const DEFAULT: Self = Self {
        name: "ansi",
        kind: Kind::Recognising,
    };

    const fn emulated<C: emulator::Commands>(name: &'static str) -> Self {
        Self {
            name,
            kind: Kind::Emulated(emulator::create::<C>),
        }
    }

    /// Every language that a config can name.
    pub fn all() -> impl Iterator<Item = Self> {
        [&[Self::ANSI], EMULATED, &[CHARLCD]].concat().into_iter()
    }

    /// The language of this name, in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|language| language.name.eq_ignore_ascii_case(name))
    }

    pub fn create(self, setup: &Setup) -> Box<dyn Dialect> {
        match self.kind {
            Kind::Ansi => Box::new(ansi::Ansi::new(setup, false)),
            Kind::Recognising => Box::new(recogniser::Recogniser::new(setup)),
            Kind::Emulated(create) => create(setup),
        }
    }

    fn emulate(self, setup: &Setup) -> Option<Box<dyn Emulation>> {
        match self.kind {
            Kind::Emulated(create) => Some(create(setup)),
            _ => None,
        }
    }
}

impl PartialEq for Language {
    fn eq(&self, other: &Self) -> bool {
        let key = |it: &Self| (it.name, std::mem::discriminant(&it.kind));
        key(self) == key(other)
    }
}

/// Whose numbers `ESC t` uses for the code pages on which makers disagree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PageNumbers {
    Printer,
    Bixolon,
}

/// What a dialect needs to know of its node and display.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Setup {
    /// The `encoding` key; `None` leaves it to the dialect.
    pub encoding: Option<Encoding>,
    /// Whether the tube has a point and a comma beside each character.
    pub marks: bool,
    /// `wrap = "terminal"`: wrap and overwrite as a terminal does, also inside a number.
    pub terminal_wrap: bool,
    /// The `page-numbers` key; `None` goes by the program's other commands.
    pub page_numbers: Option<PageNumbers>,
}

pub const HID_AMOUNT: &str = "showed # for an amount that does not fit its row; give it more room";

/// What a dialect has to say.
#[derive(Debug, Default)]
pub struct Output {
    /// For the application.
    pub replies: Vec<u8>,
    /// For the log and `vfdctl doctor`: the latest thing that went wrong, and the fix.
    pub complaint: Option<String>,
    /// An amount has been shown as `#`, which the log tells of with [`HID_AMOUNT`].
    pub hid_amount: bool,
    /// How many commands the dialect did not know.
    unknown: usize,
    /// How many it knew, but that a program written for it would hardly send.
    unusual: usize,
}

/// The interpreter of one node. The screen may be edited by others between calls.
pub trait Dialect {
    /// Takes the next bytes, which may end anywhere.
    fn feed(&mut self, bytes: &[u8], screen: &mut Screen, out: &mut Output);

    /// The writer has closed the node: its unfinished command is dropped, and modes stay.
    fn hang_up(&mut self, screen: &mut Screen, out: &mut Output);

    /// When to call [`Dialect::expire`], unless more bytes come first.
    fn deadline(&self) -> Option<Moment>;

    /// Stops waiting for bytes that have not come by the screen's time.
    fn expire(&mut self, screen: &mut Screen, out: &mut Output);

    /// The start of a command whose end has not come yet.
    fn unfinished(&self) -> Vec<u8>;

    /// The command set that the latest writer was recognised by, if it was not the node's own.
    fn detected(&self) -> Option<&'static str> {
        None
    }

    /// The modes that an application has set, to carry across a restart of the daemon.
    fn modes(&self) -> serde_json::Value;

    /// Takes back what [`Dialect::modes`] gave, in this release or an earlier one.
    fn restore(&mut self, modes: serde_json::Value);
}

/// Clears `screen` and shows `text`, which may hold `ansi` escapes, all at once.
pub fn show_text(text: &str, screen: &mut Screen, setup: &Setup) -> Output {
    let mut out = Output::default();
    screen.touch();
    screen.clear();
    screen.move_to(0, 0);
    Language::ANSI
        .create(setup)
        .feed(text.as_bytes(), screen, &mut out);
    screen.release();
    out
}
