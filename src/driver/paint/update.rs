//! Sends the cells that are due, and clears the way for a new page or new glyphs.

use super::amounts::Amounts;
use super::cells::Cells;
use super::tour::Planner;
use super::{Letter, Painter};
use crate::wire::Command;

/// After this many bytes the painter looks at the screen again, unless it is inside an amount.
const BATCH: usize = 2;

impl Painter {
    pub(super) fn paint(&mut self, out: &mut Vec<Command>) {
        let dirty = self.glass.dirty(&self.scene);
        let owed = *self.round.owed.insert(self.round.owes(dirty));
        if owed.is_empty() {
            return;
        }
        // Skipping cells that have changed again costs moves, so it is the last resort.
        let overdue = self.overtaken && self.round.detours >= self.glass.columns;
        let due = if overdue { owed } else { dirty };
        if !(due - self.glass.doubted).is_empty() {
            self.chores.earn_turn();
        }
        let (rows, columns) = (self.glass.rows, self.glass.columns);
        let amounts = match self.glass.layout.whole_rows {
            true => Amounts::rows(rows, columns),
            false => Amounts::between(&self.glass.letters, &self.scene.letters, columns),
        };
        let obstacles = self.obstacles();
        if !obstacles.is_empty() {
            self.write(obstacles, &amounts, usize::MAX, out);
        }
        if self.changes_page() {
            out.extend(self.protocol().select_page(self.scene.page));
            self.glass.page = self.scene.page;
            if self.glass.layout.slots_belong_to_page {
                self.glass.forget_glyphs(|_| true);
            }
        }
        // The gaps that clearing the way has left are filled in the same call.
        let (cells, limit) = match obstacles.is_empty() {
            true => (due, BATCH),
            false => (self.glass.dirty(&self.scene), usize::MAX),
        };
        self.write(cells, &amounts, limit, out);
        self.overtaken = false;
    }

    /// The cells that a change of page might alter, and those whose glyph slots are needed.
    fn obstacles(&self) -> Cells {
        let (changes_page, crowded) = (self.changes_page(), !self.glass.has_room_for(&self.scene));
        self.glass.cells_where(|letter| {
            let is_unwanted = |glyph| !self.scene.glyphs.contains(&glyph);
            changes_page && !self.survives(letter, self.scene.page)
                || crowded && letter.glyph().is_some_and(is_unwanted)
        })
    }

    fn survives(&self, letter: &Letter, page: u8) -> bool {
        match letter.glyph() {
            Some(_) => !self.glass.layout.slots_belong_to_page,
            None => self.stage.speller.survives(letter, page),
        }
    }

    /// Sends `cells` and the rest of their amounts, until about `limit` bytes have gone.
    fn write(&mut self, cells: Cells, amounts: &Amounts, limit: usize, out: &mut Vec<Command>) {
        let mut due = amounts.around(cells);
        if !self.glass.layout.whole_rows {
            due = cells | due & self.glass.dirty(&self.scene);
        }
        let planner = Planner {
            glass: &self.glass,
            scene: &self.scene,
            protocol: self.protocol(),
            amounts,
            one_amount_at_once: self.overtaken,
        };
        let length = |out: &[Command]| out.iter().map(|it| it.ops.len()).sum::<usize>();
        let end = length(out).saturating_add(limit);
        // What is left of the amounts that have begun to change.
        let mut open = Cells::NONE;
        for run in planner.plan(due) {
            for cell in run.cells.iter() {
                if open.is_empty() && length(out) >= end {
                    return;
                }
                if run.erases {
                    self.brush(out).erase(&run);
                    self.round.pay(run.cells);
                    break;
                }
                if !open.contains(cell) {
                    let amount = amounts.around(Cells::one(cell)) & due;
                    self.begin(amount, out);
                    open |= amount;
                }
                let letter = self.letter(cell);
                self.brush(out).write(cell, letter);
                self.round.pay(Cells::one(cell));
                open = open - Cells::one(cell);
            }
        }
    }

    /// Gets ready for cells that go together, so that nothing slow comes between their digits.
    fn begin(&mut self, cells: Cells, out: &mut Vec<Command>) {
        for cell in cells.iter() {
            let letter = self.letter(cell);
            self.brush(out).load(letter);
        }
        if self.glass.layout.whole_rows {
            self.glass.lose_cursor();
        }
    }

    /// What to put in `cell` now: a blank, if its letter has to wait for the change of page.
    fn letter(&self, cell: usize) -> Letter {
        let letter = self.scene.letters[cell];
        let waits = self.changes_page() && !self.survives(&letter, self.glass.page);
        if waits { Letter::BLANK } else { letter }
    }
}
