//! The core of the dialects that emulate a real display. It cuts the stream into commands, keeps
//! a printer's bytes off the glass, and carries the modes from one client to the next.

mod characters;
mod core;
mod framing;
pub mod printer;
mod ram;
mod ram_cell;
mod route;

#[cfg(test)]
mod tests;

pub use self::core::{Area, EdgeMode, Emulator};
pub use characters::{Characters, KATAKANA_PAGE};
pub use framing::{Framing, MAX_LINE_BYTES, two_digits};
pub use ram::DisplayRam;
pub use ram_cell::{RamCell, bitmap_of};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Dialect, Output, Setup};
use crate::dialect::ascii::{ESC, SPACE};
use crate::screen::Screen;
use framing::Tail;
use route::Route;

/// A client was writing noise if this many of its bytes were no command, and they were at least
/// one in [`NOISE_SHARE`]. Of random bytes about one in twelve is no command.
const NOISE_BYTES: u64 = 256;
const NOISE_SHARE: u64 = 20;

/// What a command works on.
pub struct Context<'a> {
    pub screen: &'a mut Screen,
    pub out: &'a mut Output,
    pub setup: Setup,
}

/// The commands of one language, and all that they have set. The default is the power-on state.
pub trait Commands: Default + Serialize + DeserializeOwned + 'static {
    /// How a program for this display may begin, and one for a printer does not.
    const OPENINGS: &[&[u8]] = &[];

    /// Printable bytes that select the display, beginning with `!`.
    const SELECT_DISPLAY: &[u8] = &[];

    /// The extent of the command or text at the start of `bytes`, which is never empty. If they
    /// are the `last` for now, what might have grown longer is taken as it stands.
    fn frame(&self, bytes: &[u8], last: bool, setup: &Setup) -> Framing;

    /// Carries out one whole command, or shows one run of text.
    fn run(&mut self, command: &[u8], context: &mut Context<'_>);

    /// Whether `command` passes what follows on to a printer, as `ESC = 1` does.
    fn selects_printer(&self, _command: &[u8]) -> bool {
        false
    }

    /// Fits the state to the screen, and takes in what others have written there.
    fn begin(&mut self, context: &mut Context<'_>);

    fn ram(&mut self) -> &mut DisplayRam;

    /// Drops what the departed client left half done.
    fn hang_up(&mut self) {}
}

#[derive(Default)]
struct Interpreter<C> {
    setup: Setup,
    commands: C,
    route: Route,
    client: Client,
}

/// The state that is dropped when a client closes the node.
#[derive(Default)]
struct Client {
    /// The start of a command that the last bytes left unfinished.
    pending: Vec<u8>,
    tail: Tail,
    has_sent_text: bool,
    framed_bytes: u64,
    unknown_bytes: u64,
}

pub fn create<C: Commands>(setup: &Setup) -> Box<dyn Dialect> {
    Box::new(Interpreter::<C> {
        setup: *setup,
        ..Interpreter::default()
    })
}

impl<C: Commands> Interpreter<C> {
    fn interpret(&mut self, bytes: &[u8], last: bool, screen: &mut Screen, out: &mut Output) {
        let setup = self.setup;
        let context = &mut Context { screen, out, setup };
        self.commands.begin(context);
        let mut joined = std::mem::take(&mut self.client.pending);
        let mut rest = if joined.is_empty() {
            bytes
        } else {
            joined.extend_from_slice(bytes);
            &joined
        };
        while let Some(length) = self.step(rest, last, context) {
            rest = &rest[length..];
        }
        self.client.pending = rest.to_vec();
        self.commands.ram().flush(context);
    }

    /// Deals with the start of `bytes` and says how many that took, unless more are needed.
    fn step(&mut self, bytes: &[u8], last: bool, context: &mut Context<'_>) -> Option<usize> {
        if bytes.is_empty() {
            return None;
        }
        if self.client.tail != Tail::None {
            return self.client.tail.skip(bytes);
        }
        if !self.client.has_sent_text && self.route.reclaim(bytes, C::OPENINGS).is_none() && !last {
            return None;
        }
        let framing = self.frame(bytes, last);
        let length = framing.length_in(bytes)?;
        self.client.framed_bytes += length as u64;
        match framing {
            Framing::Command(_, tail) => {
                self.client.tail = tail;
                self.dispatch(&bytes[..length], context);
            }
            _ => self.client.unknown_bytes += length as u64,
        }
        Some(length)
    }

    fn frame(&self, bytes: &[u8], last: bool) -> Framing {
        let for_display = self.route == Route::Display;
        let select = C::SELECT_DISPLAY;
        if select.first() == bytes.first() {
            if bytes.starts_with(select) {
                return Framing::fixed(select.len());
            } else if select.starts_with(bytes) && !(last && for_display) {
                return Framing::Short;
            }
        }
        if for_display {
            self.commands.frame(bytes, last, &self.setup)
        } else {
            printer::frame(bytes)
        }
    }

    fn dispatch(&mut self, command: &[u8], context: &mut Context<'_>) {
        match *command {
            [ESC, b'=', 1 | b'1'] => self.route.select_printer(),
            [ESC, b'=', 2 | 3 | b'2' | b'3'] => self.route = Route::Display,
            [b'!', ..] if command == C::SELECT_DISPLAY => self.route = Route::Display,
            _ if self.route != Route::Display => {
                self.client.has_sent_text |= matches!(command, [SPACE..=0xFF, ..]);
                self.route.print(context.out);
            }
            _ if self.commands.selects_printer(command) => self.route.select_printer(),
            _ => self.commands.run(command, context),
        }
    }

    /// Drops the modes that noise has set, since many programs never reset their display.
    fn forget_modes(&mut self, screen: &mut Screen) {
        let ram = std::mem::take(self.commands.ram());
        self.commands = C::default();
        *self.commands.ram() = ram;
        self.route = Route::Display;
        screen.cursor.visible = false;
        screen.panel.reset();
    }
}

impl<C: Commands> Dialect for Interpreter<C> {
    fn feed(&mut self, bytes: &[u8], screen: &mut Screen, out: &mut Output) {
        self.interpret(bytes, false, screen, out);
    }

    fn hang_up(&mut self, screen: &mut Screen) {
        self.finish_character(screen);
        let client = std::mem::take(&mut self.client);
        self.commands.hang_up();
        self.route.hang_up();
        if client.unknown_bytes >= NOISE_BYTES.max(client.framed_bytes / NOISE_SHARE) {
            self.forget_modes(screen);
        }
    }

    fn mid_character(&self) -> bool {
        let pending = &self.client.pending;
        let ends = || self.frame(pending, true).length_in(pending).is_some();
        !pending.is_empty() && self.client.tail == Tail::None && ends()
    }

    fn finish_character(&mut self, screen: &mut Screen) {
        if self.mid_character() {
            self.interpret(&[], true, screen, &mut Output::default());
        }
    }

    fn modes(&self) -> serde_json::Value {
        serde_json::json!({ "display": self.commands, "route": self.route })
    }

    fn restore(&mut self, modes: serde_json::Value) {
        self.commands = C::deserialize(&modes["display"]).unwrap_or_default();
        self.route = serde::Deserialize::deserialize(&modes["route"]).unwrap_or_default();
        // Whoever selected the printer may have gone in the meantime.
        self.route.hang_up();
    }
}
