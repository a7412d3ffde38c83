//! Cuts the stream into commands, keeps a printer's bytes off the glass, and carries the modes from
//! one client to the next.

use super::framing::Tail;
use super::route::Route;
use super::{Characters, Commands, Context, Emulation, Framing, Memory, printer};
use crate::input::ascii::{CR, ESC, LF, SPACE, US};
use crate::input::{BYTE_WAIT, Dialect, Output, Setup};
use crate::screen::Screen;
use crate::screen::flow::Ending;
use crate::time::Moment;

/// A client was writing noise if this many of its commands were unknown, and they were at least one
/// in [`NOISE_SHARE`] of its bytes. Of random bytes about one in twelve is no command.
const NOISE_COMMANDS: usize = 256;
const NOISE_SHARE: usize = 20;

#[derive(Clone, Default)]
struct Interpreter<C> {
    setup: Setup,
    commands: C,
    route: Route,
    client: Client,
}

/// The state that is dropped when a client closes the node.
#[derive(Clone, Default)]
struct Client {
    /// The start of a command that the last bytes left unfinished.
    pending: Vec<u8>,
    /// When to take `pending` as it stands.
    due: Option<Moment>,
    tail: Tail,
    has_sent_text: bool,
    /// An unknown command has just ended, so the digits that follow may be its parameters.
    masks_digits: bool,
    /// The printer was selected by a byte that may have been a stray one.
    doubts_printer: bool,
    framed_bytes: usize,
    unknown: usize,
}

pub fn create<C: Commands>(setup: &Setup) -> Box<dyn Emulation> {
    Box::new(Interpreter::<C> {
        setup: *setup,
        ..Interpreter::default()
    })
}

/// Whether so many `unknown` commands in so many `bytes` are noise.
pub fn is_noise(unknown: usize, bytes: usize) -> bool {
    unknown >= NOISE_COMMANDS.max(bytes / NOISE_SHARE)
}

impl<C: Commands> Interpreter<C> {
    fn interpret(&mut self, bytes: &[u8], last: bool, screen: &mut Screen, out: &mut Output) {
        let setup = self.setup;
        let context = &mut Context { screen, out, setup };
        self.commands.memory().begin(context);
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
        self.show_text(Ending::Open, context);
        self.commands.memory().ram().flush(context);
        let can_end = !rest.is_empty()
            && self.client.tail == Tail::None
            && self.frame(rest, true).length_in(rest).is_some();
        self.client.due = can_end.then(|| context.screen.now().moment + BYTE_WAIT);
        self.client.pending = rest.to_vec();
    }

    /// Deals with the start of `bytes` and says how many that took, unless more are needed.
    fn step(&mut self, bytes: &[u8], last: bool, context: &mut Context<'_>) -> Option<usize> {
        let first = *bytes.first()?;
        if self.client.tail != Tail::None {
            return self.client.tail.skip(bytes);
        }
        if !self.client.has_sent_text && self.route.reclaim(bytes, C::OPENINGS).is_none() && !last {
            return None;
        }
        // Digipos gives its display the printer's number. No printer has a command with US.
        if self.route == Route::Selected && first == US && C::OPENINGS.contains(&&[US][..]) {
            self.route = Route::Display;
        }
        self.client.masks_digits &= matches!(first, b'0'..=b'9' | b'.' | b',');
        if self.client.masks_digits {
            context.out.complaint = Some(
                "showed # for digits that may belong to an unknown command; check that the node's \
                 `dialect` names the program's display"
                    .into(),
            );
            self.dispatch(b"#", context);
            return Some(1);
        }
        let framing = self.frame(bytes, last);
        let (command, rest) = bytes.split_at(framing.length_in(bytes)?);
        self.client.framed_bytes = self.client.framed_bytes.saturating_add(command.len());
        // A receipt says nothing of the display that its program is written for, but has no CSI.
        let counts = usize::from(
            !self.is_printing() || self.client.doubts_printer || command == [ESC, b'['],
        );
        if let Framing::Command(_, tail) = framing {
            if self.route == Route::Display {
                let is_unusual = self.commands.is_unusual(command, rest);
                context.out.unusual += usize::from(is_unusual);
                self.client.doubts_printer = is_unusual;
            }
            self.client.tail = tail;
            self.dispatch(command, context);
        } else {
            context.out.unknown += counts;
            self.client.unknown = self.client.unknown.saturating_add(command.len());
            self.client.masks_digits =
                self.route == Route::Display && matches!(command, [..SPACE, SPACE..=0xFF]);
        }
        Some(command.len())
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
            _ if command == C::SELECT_DISPLAY => self.route = Route::Display,
            _ if self.route != Route::Display => {
                let is_text = matches!(command, [SPACE..=0xFF, ..]);
                self.route
                    .print(is_text && !self.client.has_sent_text, context.out);
                self.client.has_sent_text |= is_text;
            }
            _ if self.commands.selects_printer(command) => self.route.select_printer(),
            _ => {
                match command {
                    _ if self.commands.continues_text(command) => {}
                    [CR | LF] => self.show_text(Ending::LineFeed, context),
                    _ => self.show_text(Ending::Command, context),
                }
                self.commands.run(command, context);
            }
        }
    }

    fn show_text(&mut self, ending: Ending, context: &mut Context<'_>) {
        self.commands.memory().show_text(ending, context);
        self.commands.after_text();
    }

    /// Drops the modes that noise has set, since many programs never reset their display.
    fn forget_modes(&mut self, screen: &mut Screen) {
        let ram = std::mem::take(self.commands.memory().ram());
        self.commands = C::default();
        *self.commands.memory().ram() = ram;
        self.route = Route::Display;
        screen.cursor.visible = false;
        screen.panel.reset();
    }
}

impl<C: Commands> Dialect for Interpreter<C> {
    fn feed(&mut self, bytes: &[u8], screen: &mut Screen, out: &mut Output) {
        self.interpret(bytes, false, screen, out);
    }

    fn hang_up(&mut self, screen: &mut Screen, out: &mut Output) {
        if self.client.due.is_some() {
            self.interpret(&[], true, screen, out);
        }
        let client = std::mem::take(&mut self.client);
        self.commands.memory().ram().run.forget();
        self.commands.hang_up();
        self.route.hang_up();
        if is_noise(client.unknown, client.framed_bytes) {
            self.forget_modes(screen);
        }
    }

    fn deadline(&self) -> Option<Moment> {
        self.client.due
    }

    fn expire(&mut self, screen: &mut Screen, out: &mut Output) {
        if self
            .client
            .due
            .is_some_and(|due| due <= screen.now().moment)
        {
            self.interpret(&[], true, screen, out);
        }
    }

    fn unfinished(&self) -> Vec<u8> {
        if self.client.tail == Tail::None {
            self.client.pending.clone()
        } else {
            Vec::new()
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

impl<C: Commands> Emulation for Interpreter<C> {
    fn duplicate(&self) -> Box<dyn Emulation> {
        Box::new(self.clone())
    }

    fn take_over(&mut self, screen: &Screen) {
        let cursor = screen.cursor;
        let is_on_screen = !cursor.scroll_waiting && cursor.column < screen.columns();
        let ram = self.commands.memory().ram();
        ram.cursor = if is_on_screen {
            (cursor.row, cursor.column)
        } else {
            (0, 0)
        };
        ram.run.forget();
    }

    fn characters(&mut self) -> &mut Characters {
        self.commands.memory().characters()
    }

    fn is_printing(&self) -> bool {
        matches!(self.route, Route::Selected | Route::Printing)
    }
}
