//! What the display is known to hold, kept in step with the commands that change it.

use super::cells::Cells;
use super::route::{Move, Place, Routes};
use super::tour::Run;
use super::{Layout, Letter, Mode, Pen, Protocol, Scene, Step, TEXT};
use crate::charset::Code;
use crate::driver::Model;
use crate::screen::Bitmap;
use crate::wire::Command;

#[derive(Clone, Copy, Debug)]
struct Slot {
    code: u8,
    glyph: Option<Bitmap>,
    /// The value of [`Glass::uses`] when it was last written to a cell.
    used: u64,
}

pub struct Glass {
    pub rows: usize,
    pub columns: usize,
    pub layout: Layout,
    pub routes: Routes,
    pub letters: Vec<Letter>,
    /// Cells to send again although they seem right.
    pub doubted: Cells,
    pub cursor: Place,
    pub pen: Pen,
    /// The page, where one serves the whole screen.
    pub page: u8,
    slots: Vec<Slot>,
    uses: u64,
}

impl Glass {
    pub fn new(model: &Model, protocol: &dyn Protocol) -> Self {
        let layout = protocol.layout();
        let routes = Routes::new(model.rows, model.columns, protocol);
        let slot = |&code| Slot {
            code,
            glyph: None,
            used: 0,
        };
        Self {
            rows: model.rows,
            columns: model.columns,
            layout,
            cursor: routes.lost(),
            routes,
            letters: vec![Letter::BLANK; model.rows * model.columns],
            doubted: Cells::NONE,
            pen: Pen::ANY,
            page: 0,
            slots: layout.slots.iter().map(slot).collect(),
            uses: 0,
        }
    }

    /// Notes that the display has been reset.
    pub fn wipe(&mut self, protocol: &dyn Protocol) {
        self.letters.fill(Letter::BLANK);
        self.doubted = Cells::NONE;
        self.pen = protocol.pen(&Letter::BLANK);
        self.lose_cursor();
        self.forget_glyphs(|_| true);
    }

    pub fn lose_cursor(&mut self) {
        self.cursor = self.routes.lost();
    }

    pub fn cells_where(&self, test: impl Fn(&Letter) -> bool) -> Cells {
        let cells = 0..self.letters.len();
        cells.filter(|&cell| test(&self.letters[cell])).collect()
    }

    /// The cells that have to be sent.
    pub fn dirty(&self, scene: &Scene) -> Cells {
        let differs = |&cell: &usize| !self.letters[cell].looks_like(&scene.letters[cell]);
        self.doubted | (0..self.letters.len()).filter(differs).collect()
    }

    /// Where a visible cursor has to end up.
    pub fn resting_place(&self, scene: &Scene) -> Option<usize> {
        scene.cursor.map(|at| at.row * self.columns + at.column)
    }

    pub fn forget_glyphs(&mut self, test: impl Fn(Bitmap) -> bool) {
        for slot in &mut self.slots {
            if slot.glyph.take_if(|glyph| test(*glyph)).is_some() {
                slot.used = 0;
            }
        }
    }

    /// The code and glyph of the slot at `index`, if it holds one.
    pub fn loaded(&self, index: usize) -> Option<(u8, Bitmap)> {
        let slot = self.slots.get(index)?;
        Some((slot.code, slot.glyph?))
    }

    /// Whether `glyph` is on the glass or about to be.
    pub fn needs(&self, glyph: Bitmap, scene: &Scene) -> bool {
        scene.glyphs.contains(&glyph) || self.letters.iter().any(|it| it.glyph() == Some(glyph))
    }

    /// Whether the glyphs of `scene` can be loaded beside those on the glass.
    pub fn has_room_for(&self, scene: &Scene) -> bool {
        let missing = scene
            .glyphs
            .iter()
            .filter(|&&it| self.slot_of(it).is_none());
        let missing = missing.count();
        missing == 0 || missing <= self.free_slots(scene).count()
    }

    fn slot_of(&self, glyph: Bitmap) -> Option<usize> {
        self.slots.iter().position(|slot| slot.glyph == Some(glyph))
    }

    fn free_slots(&self, scene: &Scene) -> impl Iterator<Item = usize> {
        let is_free = |slot: &Slot| slot.glyph.is_none_or(|glyph| !self.needs(glyph, scene));
        (0..self.slots.len()).filter(move |&index| is_free(&self.slots[index]))
    }
}

/// Changes the glass, and appends the commands that do so.
pub struct Brush<'a> {
    pub glass: &'a mut Glass,
    pub scene: &'a Scene,
    pub protocol: &'a dyn Protocol,
    pub out: &'a mut Vec<Command>,
}

impl Brush<'_> {
    pub fn go(&mut self, cell: usize) {
        while let Some((first, to)) = self.next_move(cell) {
            match first {
                Move::Step(Step::Rewrite, _) => {
                    let from = self.glass.cursor;
                    self.send(from, self.glass.letters[from]);
                }
                Move::Step(_, bytes) => self.out.push(Command::new("step cursor", bytes)),
                Move::Locate(to) => {
                    let columns = self.glass.columns;
                    (self.out).extend(self.protocol.locate(to / columns, to % columns));
                }
            }
            self.glass.cursor = to;
        }
    }

    fn next_move(&self, cell: usize) -> Option<(Move, Place)> {
        let from = Some(self.glass.cursor).filter(|&from| from != cell)?;
        self.glass.routes.first_move(from, cell)
    }

    /// Loads the glyph of `letter`, if it has one; `None` while no slot is free for it.
    pub fn load(&mut self, mut letter: Letter) -> Option<Letter> {
        let Some(glyph) = letter.glyph() else {
            return Some(letter);
        };
        let glass = &mut *self.glass;
        let idlest = || (glass.free_slots(self.scene)).min_by_key(|&index| glass.slots[index].used);
        let index = glass.slot_of(glyph).or_else(idlest)?;
        let slot = &mut glass.slots[index];
        if slot.glyph.replace(glyph) != Some(glyph) {
            self.out.extend(self.protocol.define(slot.code, &glyph));
        }
        glass.uses += 1;
        slot.used = glass.uses;
        letter.code = Code::Single(slot.code);
        Some(letter)
    }

    /// Writes `letter`, or a blank while its glyph has no slot.
    pub fn write(&mut self, cell: usize, letter: Letter) {
        let letter = self.load(letter).unwrap_or(Letter::BLANK);
        self.go(cell);
        self.send(cell, letter);
    }

    pub fn erase(&mut self, run: &Run) {
        let distance = |&cell: &usize| self.glass.routes.cost(self.glass.cursor, cell);
        let pen = self.protocol.pen(&Letter::BLANK);
        // An underbar code may act on the cell at the cursor, so that must be one of these.
        let switches = |(mode, _)| mode == Mode::Underbar;
        let aside = run
            .cells
            .first()
            .filter(|_| self.glass.pen.lacks(pen).any(switches));
        if let Some(entry) = run.entries.iter().min_by_key(distance).or(aside) {
            self.go(entry);
        }
        self.take_pen(pen);
        let row = run.cells.first().map(|cell| cell / self.glass.columns);
        self.out
            .extend(row.and_then(|row| self.protocol.erase(row)));
        for cell in run.cells.iter() {
            self.glass.letters[cell] = Letter::BLANK;
        }
        self.glass.doubted = self.glass.doubted - run.cells;
        self.glass.cursor = run.exit;
    }

    fn send(&mut self, cell: usize, letter: Letter) {
        // The IEE's manual leaves open whether its underbar codes set a mode or the cell at the
        // cursor, so they go before every cell that has or had an underbar.
        if letter.attributes.underbar || self.glass.letters[cell].attributes.underbar {
            self.glass.pen = self.glass.pen.without(Mode::Underbar);
        }
        self.take_pen(self.protocol.pen(&letter));
        let command = self.protocol.character(&letter);
        match self.out.last_mut() {
            Some(last) if last.meaning == TEXT && command.meaning == TEXT => {
                last.ops.extend(command.ops);
            }
            _ => self.out.push(command),
        }
        self.glass.letters[cell] = letter;
        self.glass.doubted = self.glass.doubted - Cells::one(cell);
        self.glass.cursor = self.glass.routes.after(cell);
    }

    fn take_pen(&mut self, need: Pen) {
        for (mode, value) in self.glass.pen.lacks(need) {
            self.out.extend(self.protocol.switch(mode, value));
        }
        self.glass.pen = self.glass.pen.then(need);
    }
}
