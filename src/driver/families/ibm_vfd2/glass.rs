//! What one side of the display holds, and the next message that brings it closer to an image.

use super::message::{COLUMNS, Message, ROWS, Row};
use crate::screen::Bitmap;

/// Glyphs have the codes 0 to 7.
pub const SLOTS: usize = 8;
const BLANK: u8 = b' ';

/// What a cell should show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    Code(u8),
    Glyph(Bitmap),
}

/// An image at one moment of its blinking.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Target {
    pub rows: [[Wanted; COLUMNS]; ROWS],
    pub page: u8,
    pub triangles: [bool; COLUMNS],
    /// The image's glyphs, those now blinked off included.
    pub glyphs: Vec<Bitmap>,
}

#[derive(Clone, Copy, Debug)]
enum Step {
    Page,
    Glyph(usize, Bitmap),
    Line(usize, Row),
    Triangles,
}

/// A part of the display's memory, and whether to send it even if it seems right.
#[derive(Clone, Copy, Debug)]
struct Held<T> {
    value: T,
    doubted: bool,
}

impl<T: PartialEq> Held<T> {
    fn doubted(value: T) -> Self {
        let doubted = true;
        Self { value, doubted }
    }

    fn is(&self, value: &T) -> bool {
        !self.doubted && self.value == *value
    }

    fn set(&mut self, value: T) {
        let doubted = false;
        *self = Self { value, doubted };
    }
}

#[derive(Clone, Debug)]
pub struct Glass {
    rows: [Held<Row>; ROWS],
    slots: [Held<Option<Bitmap>>; SLOTS],
    page: Held<u8>,
    triangles: Held<[bool; COLUMNS]>,
    /// The row, or after the last the triangles, whose turn comes first.
    turn: usize,
    /// The glyphs of the latest target, which may be loaded and not yet shown.
    wanted: Vec<Bitmap>,
}

impl Glass {
    /// A display that has just restarted, and shows no glyph.
    pub fn erased() -> Self {
        Self::holding([BLANK; COLUMNS])
    }

    /// A display that may show anything, so every slot counts as being on the glass.
    pub fn unknown() -> Self {
        Self::holding(std::array::from_fn(|column| (column % SLOTS) as u8))
    }

    fn holding(row: Row) -> Self {
        Self {
            rows: [Held::doubted(row); ROWS],
            slots: [Held::doubted(None); SLOTS],
            page: Held::doubted(0),
            triangles: Held::doubted([false; COLUMNS]),
            turn: 0,
            wanted: Vec::new(),
        }
    }

    /// Has everything in use sent again.
    pub fn doubt(&mut self) {
        self.rows.iter_mut().for_each(|row| row.doubted = true);
        self.slots.iter_mut().for_each(|slot| slot.doubted = true);
        self.page.doubted = true;
        self.triangles.doubted = true;
    }

    pub fn matches(&self, target: &Target) -> bool {
        self.plan(target, self).is_none()
    }

    /// The next message, which from now on counts as delivered. The manual does not say whether
    /// the `other` side has slots of its own.
    pub fn advance(&mut self, target: &Target, other: &mut Self) -> Option<Message> {
        self.wanted.clone_from(&target.glyphs);
        Some(match self.plan(target, other)? {
            Step::Page => {
                self.page.set(target.page);
                Message::character_set(target.page)
            }
            Step::Glyph(slot, glyph) => {
                self.slots[slot].set(Some(glyph));
                if !other.uses_slot(slot) {
                    other.slots[slot].value.take_if(|held| *held != glyph);
                }
                Message::glyph(slot as u8, &glyph)
            }
            Step::Line(row, codes) => {
                self.rows[row].set(codes);
                self.turn = row + 1;
                Message::line(row, &codes)
            }
            Step::Triangles => {
                self.triangles.set(target.triangles);
                self.turn = 0;
                Message::triangles(&target.triangles)
            }
        })
    }

    fn plan(&self, target: &Target, other: &Self) -> Option<Step> {
        // Whether a new set changes the cells already shown is unknown, so none may depend on it.
        let clear_for_page = self.page.value == target.page || !self.shows(is_paged);
        if clear_for_page && !self.page.is(&target.page) {
            return Some(Step::Page);
        }
        let mut turns = (0..=ROWS).map(|offset| (self.turn + offset) % (ROWS + 1));
        let whole = turns.find_map(|turn| match turn {
            ROWS => (!self.triangles.is(&target.triangles)).then_some(Step::Triangles),
            row => self.plan_row(row, target, other),
        });
        whole.or_else(|| self.make_room(target))
    }

    /// The row's next step, unless it is right or has to wait for a slot or a character set.
    fn plan_row(&self, row: usize, target: &Target, other: &Self) -> Option<Step> {
        for cell in &target.rows[row] {
            if let Wanted::Glyph(glyph) = *cell {
                let free = || self.free_slot(glyph, target, other);
                let slot = self.slot_of(glyph).or_else(free)?;
                if !self.slots[slot].is(&Some(glyph)) {
                    return Some(Step::Glyph(slot, glyph));
                }
            }
        }
        let codes = target.rows[row].map(|cell| self.code(cell, target));
        let ready = codes.iter().all(Option::is_some);
        let codes = codes.map(|code| code.unwrap_or(BLANK));
        (ready && !self.rows[row].is(&codes)).then_some(Step::Line(row, codes))
    }

    /// Writes a row with gaps, which takes its old glyphs and codes off the glass.
    fn make_room(&self, target: &Target) -> Option<Step> {
        (0..ROWS).find_map(|row| {
            let codes = target.rows[row].map(|cell| self.code(cell, target).unwrap_or(BLANK));
            (!self.rows[row].is(&codes)).then_some(Step::Line(row, codes))
        })
    }

    fn code(&self, cell: Wanted, target: &Target) -> Option<u8> {
        match cell {
            Wanted::Code(code) if is_paged(code) && self.page.value != target.page => None,
            Wanted::Code(code) => Some(code),
            Wanted::Glyph(glyph) => self.slot_of(glyph).map(|slot| slot as u8),
        }
    }

    fn slot_of(&self, glyph: Bitmap) -> Option<usize> {
        self.slots.iter().position(|slot| slot.value == Some(glyph))
    }

    /// A slot that leaves the `other` side's glyphs alone, and then an empty one, so that loaded
    /// glyphs stay as long as they can.
    fn free_slot(&self, glyph: Bitmap, target: &Target, other: &Self) -> Option<usize> {
        let free = (0..SLOTS).filter(|&slot| {
            let held = self.slots[slot].value;
            let needed = held.is_some_and(|glyph| target.glyphs.contains(&glyph));
            !needed && !self.shows_slot(slot)
        });
        free.min_by_key(|&slot| {
            let theirs = other.slots[slot].value;
            let clashes = theirs.is_some_and(|it| it != glyph);
            let seen = clashes && other.uses_slot(slot);
            let loaded = self.slots[slot].value.is_some();
            (seen, theirs != Some(glyph), clashes, loaded)
        })
    }

    fn uses_slot(&self, slot: usize) -> bool {
        let held = self.slots[slot].value;
        self.shows_slot(slot) || held.is_some_and(|glyph| self.wanted.contains(&glyph))
    }

    fn shows_slot(&self, slot: usize) -> bool {
        self.shows(|code| usize::from(code) == slot)
    }

    fn shows(&self, test: impl Fn(u8) -> bool) -> bool {
        self.rows.iter().flat_map(|row| row.value).any(test)
    }
}

/// Whether the look of `code` may depend on the character set.
fn is_paged(code: u8) -> bool {
    !code.is_ascii() || super::KATAKANA_LOST.as_bytes().contains(&code)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn target(glyphs: std::ops::Range<u8>) -> Target {
        let glyphs: Vec<_> = glyphs.map(|dots| Bitmap([dots; 7])).collect();
        let cell = |column| glyphs.get(column).map(|&it| Wanted::Glyph(it));
        Target {
            rows: [std::array::from_fn(|at| cell(at).unwrap_or(Wanted::Code(BLANK))); ROWS],
            page: 0,
            triangles: [false; COLUMNS],
            glyphs,
        }
    }

    #[test]
    fn two_sides_would_be_right_with_one_set_of_slots() {
        let (mut this, mut other) = (Glass::erased(), Glass::erased());
        let mut shared = [None; SLOTS];
        for first in [0, 1, 8, 12, 0, 20, 8, 1, 12] {
            let target = target(first..first + 2);
            while let Some(step) = this.plan(&target, &other) {
                if let Step::Glyph(slot, glyph) = step {
                    shared[slot] = Some(glyph);
                }
                this.advance(&target, &mut other);
            }
            for side in [&this, &other] {
                for slot in (0..SLOTS).filter(|&slot| side.shows_slot(slot)) {
                    assert_eq!(side.slots[slot].value, shared[slot]);
                }
            }
            std::mem::swap(&mut this, &mut other);
        }
    }
}
