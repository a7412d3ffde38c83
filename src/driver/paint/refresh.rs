//! Sends everything again in small pieces, in case the display has lost it.

use std::collections::VecDeque;

use super::cells::Cells;
use super::{Painter, Pen};
use crate::time::Moment;
use crate::wire::Command;

/// How many cells one chore sends again. It divides the width of every display.
const CELLS_AT_ONCE: usize = 5;

#[derive(Clone, Copy, Debug)]
enum Chore {
    /// Cells cannot be sent without moving the cursor, which would run over every digit.
    HideCursor,
    /// The padding, with the first fixed mode so that no text comes between the two.
    Resynchronise,
    FixedMode(usize),
    Page,
    /// This setting and those after it.
    Settings(usize),
    Slot(usize),
    /// The cells from this one on.
    Cells(usize),
    RestoreCursor,
}

#[derive(Debug, Default)]
pub struct Chores {
    queue: VecDeque<Chore>,
    /// Another refresh was asked for during this one, which may have begun before the damage.
    again: bool,
    /// A change has been sent since the last chore, so a busy screen is still refreshed.
    has_turn: bool,
    pub hide_cursor: bool,
}

impl Chores {
    pub fn len(&self) -> usize {
        self.queue.len()
    }

    pub fn earn_turn(&mut self) {
        self.has_turn = true;
    }

    pub fn is_due(&self, settled: bool) -> bool {
        !self.queue.is_empty() && (settled || self.has_turn)
    }
}

impl Painter {
    pub fn refresh(&mut self) {
        self.chores.again = !self.chores.queue.is_empty();
        if self.chores.again {
            return;
        }
        let modes = (1..self.protocol().fixed_modes().len()).map(Chore::FixedMode);
        let slots = (0..self.glass.layout.slots.len()).map(Chore::Slot);
        let queue = &mut self.chores.queue;
        queue.extend([Chore::HideCursor, Chore::Resynchronise]);
        queue.extend(modes.chain([Chore::Page, Chore::Settings(0)]));
        queue.extend(slots.chain([Chore::Cells(0), Chore::RestoreCursor]));
    }

    pub(super) fn do_chore(&mut self, now: Moment, out: &mut Vec<Command>) {
        let before = out.len();
        let protocol = self.stage.protocol.as_ref();
        match self.chores.queue.pop_front() {
            Some(Chore::HideCursor) => {
                self.chores.hide_cursor = true;
                self.stage_scene(now);
                while self.adjust(out) {}
            }
            Some(Chore::RestoreCursor) => {
                self.chores.hide_cursor = false;
                self.stage_scene(now);
                self.rest_cursor(out);
            }
            Some(Chore::Resynchronise) => {
                out.push(protocol.padding());
                out.extend(protocol.fixed_modes().into_iter().next());
                self.glass.lose_cursor();
            }
            Some(Chore::FixedMode(at)) => out.extend(protocol.fixed_modes().into_iter().nth(at)),
            Some(Chore::Page) => out.extend(protocol.select_page(self.glass.page)),
            Some(Chore::Settings(index)) if index < self.settings.len() => {
                let next = self.apply(index, out);
                self.chores.queue.push_front(Chore::Settings(next));
            }
            Some(Chore::Slot(index)) => match self.glass.loaded(index) {
                Some((code, glyph)) if self.glass.needs(glyph, &self.scene) => {
                    out.extend(protocol.define(code, &glyph));
                }
                Some((_, glyph)) => self.glass.forget_glyphs(|other| other == glyph),
                None => {}
            },
            Some(Chore::Cells(first)) => self.doubt_cells(first),
            Some(Chore::Settings(_)) | None => {}
        }
        self.chores.has_turn &= out.len() == before && self.glass.doubted.is_empty();
        if self.chores.again && self.chores.queue.is_empty() {
            self.refresh();
        }
    }

    fn doubt_cells(&mut self, first: usize) {
        let glass = &mut self.glass;
        if first == 0 {
            glass.lose_cursor();
            glass.pen = Pen::ANY;
        }
        let count = match glass.layout.whole_rows {
            true => glass.columns,
            false => CELLS_AT_ONCE,
        };
        let end = (first + count).min(glass.letters.len());
        glass.doubted |= Cells::span(first..end);
        if end < glass.letters.len() {
            self.chores.queue.push_front(Chore::Cells(end));
        }
    }
}
