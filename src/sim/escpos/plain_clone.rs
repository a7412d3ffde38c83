//! The plainest no-name copy of an Epson or a CD5220: few commands, few pages and a slow reset.

use std::time::Duration;

use super::{INITIALISE, US};
use crate::sim::stream::{Board, ESC, Firmware, Outcome, Stop, Stream};
use crate::sim::{Glass, Setup, Simulator, Word};

/// No maker gives a figure, so this one is the simulator's own.
const RESET_TIME: Duration = Duration::from_millis(100);

/// A display that others copy.
pub trait Original: Firmware {
    /// The byte after ESC that selects a page.
    const PAGE: u8;

    /// Whether even the plainest copy has the command that starts with these two bytes.
    fn is_basic(prefix: u8, code: u8) -> bool;

    /// False while the data is meant for a printer on the same line.
    fn is_selected(&self) -> bool;
}

pub struct PlainClone<F> {
    original: F,
    pages: Vec<u8>,
    deaf_until: Duration,
}

impl<F: Original> PlainClone<F> {
    /// The plainest copy of `original` if `setup` asks for it, and otherwise the original.
    pub fn or_original(original: F, setup: &Setup) -> Box<dyn Simulator> {
        if !setup.plain_clone {
            return Stream::boxed(original, setup);
        }
        let clone = Self {
            original,
            pages: setup.clone_pages.clone(),
            deaf_until: Duration::ZERO,
        };
        Stream::boxed(clone, setup)
    }

    fn starts_with_unknown_prefix(&self, command: &[u8]) -> bool {
        match *command {
            [ESC, code, ..] if code == F::PAGE => self.pages.is_empty(),
            [prefix @ (ESC | US), code, ..] => !F::is_basic(prefix, code),
            _ => false,
        }
    }

    fn execute_known(&mut self, command: &[u8], board: &mut Board) -> Outcome {
        match *command {
            [ESC, code, page] if code == F::PAGE && !self.pages.contains(&page) => {
                return Err(Stop::Refused("not a page of this clone"));
            }
            [ESC, INITIALISE] => {
                self.deaf_until = board.now.unwrap_or_default().saturating_add(RESET_TIME);
            }
            _ => {}
        }
        self.original.execute(command, board)
    }
}

impl<F: Original> Firmware for PlainClone<F> {
    fn admit(&mut self, word: Word, board: &mut Board) -> Option<u8> {
        if board.now.is_some_and(|now| now < self.deaf_until) {
            board
                .outputs
                .refuse(&[word.byte], "lost in the 100 ms that a reset takes");
            return None;
        }
        Some(word.byte)
    }

    fn execute(&mut self, command: &[u8], board: &mut Board) -> Outcome {
        if !self.original.is_selected() {
            return self.original.execute(command, board);
        }
        let mut rest = command;
        while self.starts_with_unknown_prefix(rest) {
            rest = &rest[1..];
        }
        match self.execute_known(rest, board) {
            Ok(()) | Err(Stop::Refused(_)) if rest.len() < command.len() => Err(Stop::Refused(
                "not a command of this clone, which prints what follows the prefix",
            )),
            outcome => outcome,
        }
    }

    fn glass(&self) -> Glass {
        self.original.glass()
    }

    fn power_cycle(&mut self) {
        self.original.power_cycle();
        self.deaf_until = Duration::ZERO;
    }
}
