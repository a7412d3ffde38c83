//! Cuts the stream into commands, keeps a printer's bytes off the display, and carries the modes from
//! one client to the next.

use super::framing::Tail;
use super::selection::Selection;
use super::{Characters, Commands, Context, Framing, Memory, printer};
use crate::input::corrections::Skip;
use crate::input::dialects::ascii::{CR, ESC, FF, LF, SPACE, US};
use crate::input::dialects::{PATIENCE, extend};
use crate::input::{Ending, Interpreter, Output, Page, Setup};
use crate::screen::Screen;
use crate::text::justify::MASK;
use crate::time::Moment;

/// An unfinished command of more bytes than this may be waiting for a terminator.
const MAX_HEADER_BYTES: usize = 8;
/// ESC, a letter and one parameter. Displays give the longer commands of ESC/POS other meanings.
const MAX_ESCAPE_BYTES: usize = 3;

#[derive(Clone, Default)]
struct Emulation<C> {
    setup: Setup,
    commands: C,
    selection: Selection,
    client: Client,
}

/// The state that is dropped when a client closes the node.
#[derive(Clone, Default)]
struct Client {
    /// The start of a command that the last bytes left unfinished.
    pending: Vec<u8>,
    /// When to stop swallowing bytes.
    due: Option<Moment>,
    tail: Tail,
    has_sent_text: bool,
    /// An unknown command has just ended, so the digits that follow may be its parameters.
    masks_digits: bool,
    /// The printer was selected by a byte that may have been a stray one.
    doubts_printer: bool,
}

pub fn create<C: Commands>(setup: &Setup) -> Box<dyn Interpreter> {
    Box::new(Emulation::<C> {
        setup: setup.clone(),
        ..Emulation::default()
    })
}

impl<C: Commands> Emulation<C> {
    fn interpret(&mut self, bytes: &[u8], last: bool, screen: &mut Screen, out: &mut Output) {
        let setup = self.setup.for_output(out);
        let context = &mut Context { screen, out, setup };
        self.commands.memory().begin(context);
        if last && self.client.tail == Tail::Line {
            self.client.tail = Tail::None;
        }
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
        self.commands
            .memory()
            .characters_mut()
            .recent
            .report(true, context.out);
        self.client.pending = rest.to_vec();
        let now = context.screen.now().moment;
        let due = extend(self.client.due.unwrap_or(now + PATIENCE), bytes.len(), now);
        self.client.due = self.is_swallowing().then_some(due);
    }

    /// Whether no text can show until some command or count has been reached.
    fn is_swallowing(&self) -> bool {
        self.client.tail != Tail::None
            || self.client.pending.len() > MAX_HEADER_BYTES
            || self.commands.is_recording()
            || self.is_printing()
            || self.client.has_sent_text && self.selection != Selection::Display
    }

    /// Deals with the start of `bytes` and says how many that took, unless more are needed.
    fn step(&mut self, bytes: &[u8], last: bool, context: &mut Context<'_>) -> Option<usize> {
        let first = *bytes.first()?;
        if self.client.tail != Tail::None {
            return self.client.tail.skip(bytes);
        }
        if !self.client.has_sent_text
            && self.selection.reclaim(bytes, C::OPENINGS).is_none()
            && !last
        {
            return None;
        }
        // Digipos gives its display the printer's number. No printer has a command with US.
        if self.selection == Selection::Selected && first == US && C::OPENINGS.contains(&&[US][..])
        {
            self.selection = Selection::Display;
        }
        if self.selection == Selection::Display {
            match self.setup.corrections.skip_at(bytes, last) {
                Skip::No => {}
                Skip::Wait => return None,
                Skip::Length(length) => {
                    self.client.masks_digits = false;
                    return Some(length);
                }
            }
        }
        self.client.masks_digits &= matches!(first, b'0'..=b'9' | b'.' | b',');
        if self.client.masks_digits {
            context.out.unknown.hid_digits = true;
            self.commands.memory().ram().run.push(MASK.into());
            return Some(1);
        }
        let framing = self.frame(bytes, last);
        let mut length = framing.length_in(bytes)?;
        if first >= SPACE && self.commands.continues_text(&bytes[..length]) {
            length = self.setup.corrections.length_before_skip(&bytes[..length]);
        }
        let (command, rest) = bytes.split_at(length);
        // A receipt says nothing of the display that its program is written for, but has no CSI.
        let counts = !self.is_printing() || self.client.doubts_printer || command == [ESC, b'['];
        if let Framing::Command(_, tail) = framing {
            if self.selection == Selection::Display {
                let is_unusual = self.commands.is_unusual(command, rest);
                context.out.doubts += isize::from(is_unusual);
                self.mask_after_paper_command(command, context.out);
                self.client.doubts_printer = is_unusual;
            }
            self.client.tail = tail;
            self.dispatch(command, context);
            return Some(command.len());
        }
        let length = match self.selection {
            Selection::Display => self.skip_unknown(bytes, command.len(), last, context)?,
            _ => command.len(),
        };
        context.out.doubts += isize::from(counts);
        context.out.unknown.bytes += length;
        Some(length)
    }

    /// Skips the `length` bytes that this dialect does not know, or all of the ESC/POS command that
    /// they begin: programs send those to any display. Says how many bytes that took.
    fn skip_unknown(
        &mut self,
        bytes: &[u8],
        mut length: usize,
        last: bool,
        context: &mut Context<'_>,
    ) -> Option<usize> {
        // A dialect that drops all bare text can show no part of a command.
        if self.frame(b"0", true) == Framing::Unknown(1) {
            return Some(length);
        }
        if bytes[0] == ESC {
            let framing = printer::frame(&bytes[..bytes.len().min(MAX_ESCAPE_BYTES)]);
            match (framing, bytes) {
                (Framing::Command(whole @ ..=MAX_ESCAPE_BYTES, Tail::None), _) => {
                    if let Some(command) = bytes.get(..whole) {
                        self.mask_after_paper_command(command, context.out);
                        if command[1] == b'=' {
                            self.dispatch(command, context);
                        }
                        return Some(whole);
                    } else if !last {
                        return None;
                    }
                }
                (_, [_]) if !last => return None,
                (_, [_, SPACE..=0xFF, ..]) => length = length.max(2),
                _ => {}
            }
        }
        context.out.unknown.note(&bytes[..length]);
        match bytes[..length] {
            [control @ ..SPACE] => self.commands.memory().ram().run.drop_control(control),
            [..SPACE, SPACE..=0xFF] => self.client.masks_digits = true,
            _ => {}
        }
        Some(length)
    }

    fn mask_after_paper_command(&mut self, command: &[u8], out: &mut Output) {
        self.client.masks_digits = printer::may_swallow_digit(command);
        if self.client.masks_digits {
            out.unknown.note(command);
        }
    }

    fn frame(&self, bytes: &[u8], last: bool) -> Framing {
        let for_display = self.selection == Selection::Display;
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
            [ESC, b'=', 1 | b'1'] => self.selection.select_printer(),
            [ESC, b'=', 2 | 3 | b'2' | b'3'] => self.selection = Selection::Display,
            _ if command == C::SELECT_DISPLAY => self.selection = Selection::Display,
            _ if self.selection != Selection::Display => {
                let is_text = matches!(command, [SPACE..=0xFF, ..]);
                self.selection
                    .print(is_text && !self.client.has_sent_text, context.out);
                self.client.has_sent_text |= is_text;
            }
            _ if self.commands.selects_printer(command) => self.selection.select_printer(),
            _ => {
                match command {
                    _ if self.commands.continues_text(command) => {}
                    [FF] => self.show_text(Ending::Clear, context),
                    [CR] => self.show_text(Ending::Return, context),
                    [LF] => self.show_text(Ending::LineFeed, context),
                    _ => self.show_text(Ending::Command, context),
                }
                self.commands.run(command, context);
            }
        }
    }

    fn show_text(&mut self, ending: Ending, context: &mut Context<'_>) {
        self.commands.memory().show_text(ending, context);
        self.commands.after_text();
        if ending != Ending::Open {
            self.commands
                .memory()
                .characters_mut()
                .recent
                .end(context.out);
        }
    }
}

impl<C: Commands> Interpreter for Emulation<C> {
    fn feed(&mut self, bytes: &[u8], screen: &mut Screen, out: &mut Output) {
        self.interpret(bytes, false, screen, out);
    }

    fn guess(&mut self, screen: &mut Screen, out: &mut Output) {
        self.interpret(&[], true, screen, out);
    }

    fn interrupt(&mut self) {
        self.commands.memory().ram().run.interrupt();
    }

    fn hang_up(&mut self, _: &mut Screen, _: &mut Output) {
        self.client = Client::default();
        self.commands.memory().ram().run.hang_up();
        self.commands.hang_up();
        self.selection.hang_up();
    }

    fn deadline(&self) -> Option<Moment> {
        self.client.due
    }

    fn give_up(&mut self, screen: &mut Screen, out: &mut Output) {
        self.selection.pause();
        self.hang_up(screen, out);
    }

    fn is_mid_command(&self) -> bool {
        !self.client.pending.is_empty() || self.client.tail != Tail::None
    }

    fn is_mid_text(&self) -> bool {
        let pending = &self.client.pending;
        !pending.is_empty() && matches!(self.frame(pending, false), Framing::Command(_, Tail::Line))
    }

    fn unfinished(&self) -> Vec<u8> {
        if self.client.tail == Tail::None {
            self.client.pending.clone()
        } else {
            Vec::new()
        }
    }

    fn modes(&self) -> serde_json::Value {
        serde_json::json!({ "display": self.commands, "route": self.selection })
    }

    fn restore(&mut self, modes: serde_json::Value) {
        self.commands = C::deserialize(&modes["display"]).unwrap_or_default();
        self.selection = serde::Deserialize::deserialize(&modes["route"]).unwrap_or_default();
        // Whoever selected the printer may have gone in the meantime.
        self.selection.hang_up();
    }

    fn duplicate(&self) -> Box<dyn Interpreter> {
        Box::new(self.clone())
    }

    fn take_over(&mut self, screen: &Screen, characters: Option<&Characters>) {
        if let Some(characters) = characters {
            self.commands
                .memory()
                .characters_mut()
                .clone_from(characters);
        }
        let cursor = screen.cursor;
        let is_on_screen = !cursor.scroll_waiting && cursor.column < screen.columns();
        let ram = self.commands.memory().ram();
        ram.cursor = if is_on_screen {
            (cursor.row, cursor.column)
        } else {
            (0, 0)
        };
        ram.run.finish();
    }

    fn characters(&self) -> Option<&Characters> {
        self.commands.characters()
    }

    fn page(&self) -> Page {
        self.commands.page(&self.setup)
    }

    fn is_for_printer(&self) -> bool {
        self.selection != Selection::Display
    }

    fn is_printing(&self) -> bool {
        matches!(self.selection, Selection::Selected | Selection::Printing)
    }
}
