//! The default dialect: UTF-8 text with a subset of the VT100's escapes.

mod extension;
mod input;
mod plain;
mod terminal;

#[cfg(test)]
mod tests;

use super::{Dialect, Output, Setup, ascii};
use crate::screen::Screen;
use input::Input;
use terminal::{Modes, Terminal};

/// The most bytes in one `ESC ] vfd` command. Other strings are swallowed at any length.
const MAX_COMMAND_BYTES: usize = 4096;

const ESC: char = '\x1B';

/// Stands for a tab or a line end in a command. Like any control character, it shows as a space.
const BLANK: char = '\x7F';

type Parser = vte::Parser<MAX_COMMAND_BYTES>;

/// What the parser is in, which it does not tell.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sequence {
    Escape,
    /// The string after `ESC ]`.
    Command,
    Other,
}

impl Sequence {
    fn after(self, byte: u8) -> Self {
        match (self, byte) {
            (_, ascii::ESC) => Self::Escape,
            (Self::Escape, b']') => Self::Command,
            (_, ascii::BEL | ascii::CAN | ascii::SUB) => Self::Other,
            (Self::Command, _) => self,
            _ => Self::Other,
        }
    }

    /// What to give the parser of `bytes`. It would drop a tab or a line end in a command, and so
    /// join the numbers around it.
    fn next_piece(self, bytes: &[u8]) -> &[u8] {
        let is_blank = |byte: &u8| (ascii::HT..=ascii::CR).contains(byte);
        if self == Self::Command && bytes.first().is_some_and(is_blank) {
            return &[BLANK as u8];
        }
        let mut pieces = bytes.chunk_by(|_, next| !is_blank(next) && *next != ascii::ESC);
        pieces.next().unwrap_or_default()
    }
}

struct Ansi {
    input: Input,
    parser: Parser,
    /// The parser is known to be between sequences, so plain text can go round it.
    between_sequences: bool,
    sequence: Sequence,
    modes: Modes,
    marks: bool,
}

pub fn create(setup: &Setup) -> Box<dyn Dialect> {
    Box::new(Ansi {
        input: Input::new(setup.encoding.unwrap_or_default()),
        parser: Parser::default(),
        between_sequences: true,
        sequence: Sequence::Other,
        modes: Modes::default(),
        marks: setup.marks,
    })
}

impl Ansi {
    fn interpret(&mut self, bytes: &[u8], last: bool, screen: &mut Screen, out: &mut Output) {
        let mut terminal = Terminal {
            screen,
            modes: &mut self.modes,
            out,
            marks: self.marks,
            between_sequences: self.between_sequences,
        };
        self.input.decode(bytes, last, |mut text| {
            while !text.is_empty() {
                if terminal.between_sequences {
                    let (plain, rest) = text.split_at(text.find(ESC).unwrap_or(text.len()));
                    terminal.plain_text(plain);
                    (text, terminal.between_sequences) = (rest, rest.is_empty());
                }
                let piece = self.sequence.next_piece(text.as_bytes());
                let taken = self.parser.advance_until_terminated(&mut terminal, piece);
                let parsed = piece[..taken].iter();
                self.sequence = parsed.fold(self.sequence, |it, &byte| it.after(byte));
                text = text.get(taken..).unwrap_or_default();
            }
        });
        self.between_sequences = terminal.between_sequences;
    }
}

impl Dialect for Ansi {
    fn feed(&mut self, bytes: &[u8], screen: &mut Screen, out: &mut Output) {
        self.interpret(bytes, false, screen, out);
    }

    fn hang_up(&mut self, screen: &mut Screen) {
        self.finish_character(screen);
        (self.parser, self.between_sequences) = (Parser::default(), true);
        self.sequence = Sequence::Other;
    }

    fn mid_character(&self) -> bool {
        self.input.is_mid_character()
    }

    fn finish_character(&mut self, screen: &mut Screen) {
        self.interpret(&[], true, screen, &mut Output::default());
    }

    fn modes(&self) -> serde_json::Value {
        serde_json::to_value(&self.modes).unwrap_or_default()
    }

    fn restore(&mut self, modes: serde_json::Value) {
        self.modes = serde_json::from_value(modes).unwrap_or_default();
    }
}
