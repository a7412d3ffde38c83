//! Posiflex's PD-2600 family in its Epson mode, which has its own pages and glyph command.

use std::time::Duration;

use encoding_rs::{WINDOWS_1253, WINDOWS_1257};

use super::font::Glyphs;
use super::{
    COLUMNS, Controller, DEFINE_GLYPHS, END_POSITION, EXTENDED, INITIALISE, PAGE, REVERSE, US,
    USE_GLYPHS, standard_page,
};
use crate::sim::pages::Page;
use crate::sim::stream::{
    Board, ESC, Firmware, NO_SUCH_COMMAND, OUT_OF_RANGE, Outcome, Stop, all, within,
};
use crate::sim::{Glass, Setup, Shape};

/// What a working driver waits after a definition and its `ESC %`.
const GLYPH_TIME: Duration = Duration::from_millis(50);

pub struct Posiflex {
    controller: Controller,
    unverified: bool,
    busy_until: Duration,
}

impl Posiflex {
    pub fn new(setup: &Setup) -> Self {
        Self {
            controller: Controller::with_awkward_defaults(setup.unverified),
            unverified: setup.unverified,
            busy_until: Duration::ZERO,
        }
    }

    fn page(&self, number: u8) -> Option<Page> {
        match number {
            0..=5 | 19 => standard_page(number),
            6 => Some(Page::Pc(866)),
            // The manual calls it 437G, which is an old name of this page.
            253 => Some(Page::Pc(737).inferred(self.unverified)),
            254 => Some(Page::Windows(WINDOWS_1257)),
            255 => Some(Page::Windows(WINDOWS_1253)),
            _ => None,
        }
    }

    fn display(&mut self, command: &[u8], now: Option<Duration>) -> Outcome {
        match *command {
            [ESC, INITIALISE] => self.power_cycle(),
            [ESC, PAGE, number] => {
                self.controller.font.page = self.page(number).ok_or(OUT_OF_RANGE)?
            }
            [ESC, DEFINE_GLYPHS, ref parameters @ ..] => {
                let [code, dots @ ..] = all::<6>(parameters)?;
                // No driver is known to use a lower code.
                let glyph = (within(*code, 0xA0..=0xFF)?, Shape::packed(dots));
                self.controller
                    .font
                    .define(Glyphs::from([glyph]), &mut self.controller.tube);
                self.busy_until = now.unwrap_or_default().saturating_add(GLYPH_TIME);
            }
            [US, END_POSITION] => self.controller.move_to(COLUMNS, 2)?,
            [US, REVERSE | EXTENDED] => return Err(NO_SUCH_COMMAND),
            _ => self.controller.escpos(command)?,
        }
        Ok(())
    }
}

impl Firmware for Posiflex {
    fn execute(&mut self, command: &[u8], board: &mut Board) -> Outcome {
        if let Some(outcome) = self.controller.pass_through(command) {
            return outcome;
        }
        let busy = board.now.is_some_and(|now| now < self.busy_until);
        if busy && !matches!(command, [ESC] | [ESC, USE_GLYPHS, ..]) {
            return Err(Stop::Refused("came within 50 ms of a glyph's definition"));
        }
        self.display(command, board.now)
    }

    fn glass(&self) -> Glass {
        self.controller.tube.glass()
    }

    fn power_cycle(&mut self) {
        self.controller = Controller::with_awkward_defaults(self.unverified);
        self.busy_until = Duration::ZERO;
    }
}
