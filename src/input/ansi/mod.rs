//! The default dialect: UTF-8 text with a subset of the VT100's escapes.

mod extension;
mod input;
mod sequence;
mod terminal;
mod text;

#[cfg(test)]
mod tests;

use super::{BYTE_WAIT, Dialect, Output, Setup};
use crate::screen::flow::Ending;
use crate::screen::{Contents, Screen};
use crate::time::{Moment, earliest};
use input::Input;
use sequence::Sequences;
use terminal::{Modes, Terminal};
use text::Text;

/// All that lasts from one sequence to the next.
#[derive(Clone, Debug, Default)]
pub struct State {
    modes: Modes,
    text: Text,
}

pub struct Ansi {
    setup: Setup,
    /// The node also takes other command sets, so a strange escape may be one of theirs.
    shares_node: bool,
    input: Input,
    sequences: Sequences,
    state: State,
    /// The screen as an open run of text left it.
    left: Option<Contents>,
    character_due: Option<Moment>,
}

impl Ansi {
    pub fn new(setup: &Setup, shares_node: bool) -> Self {
        Self {
            setup: *setup,
            shares_node,
            input: Input::new(setup.encoding.unwrap_or_default()),
            sequences: Sequences::default(),
            state: State::default(),
            left: None,
            character_due: None,
        }
    }

    /// A copy without its unfinished sequence.
    pub fn between_sequences(&self) -> Self {
        Self {
            state: self.state.clone(),
            left: self.left.clone(),
            ..Self::new(&self.setup, self.shares_node)
        }
    }

    fn edit(
        &mut self,
        screen: &mut Screen,
        out: &mut Output,
        edit: impl FnOnce(&mut Input, &mut Sequences, &mut Terminal<'_>),
    ) {
        let State { modes, text } = &mut self.state;
        if self.left.take().is_some_and(|left| !screen.has(&left)) {
            text.run.forget();
        }
        let (setup, shares_node) = (self.setup, self.shares_node);
        let mut terminal = Terminal {
            screen,
            modes,
            text,
            out,
            setup,
            shares_node,
            sequence_ended: false,
        };
        edit(&mut self.input, &mut self.sequences, &mut terminal);
        terminal.show_text(Ending::Open);
        self.left = (!self.state.text.run.is_empty()).then(|| screen.contents());
        self.character_due
            .take_if(|_| self.input.partial().is_empty());
    }
}

impl Dialect for Ansi {
    fn feed(&mut self, bytes: &[u8], screen: &mut Screen, out: &mut Output) {
        self.character_due = Some(screen.now().moment + BYTE_WAIT);
        self.edit(screen, out, |input, sequences, terminal| {
            sequences.expire(terminal);
            input.decode(bytes, false, |text| sequences.read(text, terminal));
        });
    }

    fn hang_up(&mut self, screen: &mut Screen, out: &mut Output) {
        self.edit(screen, out, |input, sequences, terminal| {
            input.decode(&[], true, |text| sequences.read(text, terminal));
            sequences.abandon(terminal);
            terminal.text.hang_up();
        });
    }

    fn deadline(&self) -> Option<Moment> {
        earliest([self.character_due, self.sequences.deadline()])
    }

    fn expire(&mut self, screen: &mut Screen, out: &mut Output) {
        let last = self
            .character_due
            .is_some_and(|due| due <= screen.now().moment);
        self.edit(screen, out, |input, sequences, terminal| {
            input.decode(&[], last, |text| sequences.read(text, terminal));
            sequences.expire(terminal);
        });
    }

    fn unfinished(&self) -> Vec<u8> {
        [self.sequences.unfinished(), self.input.partial()].concat()
    }

    fn modes(&self) -> serde_json::Value {
        let mut modes = serde_json::to_value(&self.state.modes).unwrap_or_default();
        modes["writer"] = serde_json::json!(self.state.text.writer);
        modes
    }

    fn restore(&mut self, modes: serde_json::Value) {
        self.state.text.writer =
            serde::Deserialize::deserialize(&modes["writer"]).unwrap_or_default();
        self.state.modes = serde_json::from_value(modes).unwrap_or_default();
    }
}
