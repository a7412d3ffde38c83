//! One position of an emulated display, and the cell that stands for it on the screen.

use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use crate::charset::font;
use crate::screen::{Bitmap, Cell, Style};
use crate::text::amount::{self, Character};

/// Unicode's two planes for private use, whose characters are the keys of drawings.
const FIRST_KEY: u32 = 0xF_0000;
const KEY_BITS: u32 = 17;

/// The multiplier of Fibonacci hashing, which gives drawings that differ little distant keys.
const SCATTER: u64 = 0x9E37_79B9_7F4A_7C15;

/// The dots of each ASCII character, with which every drawing is compared many times.
static ASCII_DOTS: LazyLock<[u64; 128]> = LazyLock::new(|| {
    std::array::from_fn(|code| font::glyph(char::from(code as u8)).map_or(0, dots))
});

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct RamCell {
    /// The character that the code has in ROM, with any point or comma in its style.
    #[serde(flatten)]
    pub cell: Cell,
    /// The byte that was written here; `None` if it is blank, or another node's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub code: Option<u8>,
    /// The user's glyph that is shown in place of the character.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub drawing: Option<Bitmap>,
}

impl From<char> for RamCell {
    fn from(character: char) -> Self {
        Self::plain(character.into())
    }
}

impl From<RamCell> for Cell {
    fn from(cell: RamCell) -> Self {
        cell.shown()
    }
}

impl Character for RamCell {
    fn character(&self) -> char {
        self.shown().character()
    }
}

impl RamCell {
    pub const BLANK: Self = Self::plain(Cell::BLANK);

    pub const fn plain(cell: Cell) -> Self {
        Self {
            cell,
            code: None,
            drawing: None,
        }
    }

    #[inline]
    pub const fn new(character: char, code: u8, drawing: Option<Bitmap>) -> Self {
        Self {
            cell: Cell::new(character, Style::PLAIN),
            code: Some(code),
            drawing,
        }
    }

    /// Shortens `text` to at most `room`, leaving out all of an amount that the end would cut.
    pub fn cut(text: &mut Vec<Self>, room: usize) {
        text.truncate(amount::amount_across(text, room).start);
    }

    #[inline]
    pub fn shown(&self) -> Cell {
        if self.drawing.is_none() {
            return self.cell;
        }
        self.glyph()
            .map_or(self.cell, |(key, _)| Cell::new(key, self.cell.style))
    }

    /// The drawing, and the character that stands for it.
    ///
    /// A model with no free slot shows that character if it is ASCII, and `?` if it is not. So
    /// a code keeps its own character only if the drawing still reads as that.
    pub fn glyph(&self) -> Option<(char, Bitmap)> {
        let drawing = self.drawing?;
        let key = match self.cell.text.single() {
            _ if drawing == Bitmap::default() => ' ',
            Some(character) if reads_as(drawing, character) => character,
            _ => private_key(drawing),
        };
        Some((key, drawing))
    }
}

/// The drawing whose dot at each row and column, from the top left, `is_lit`.
pub fn bitmap_of(is_lit: impl Fn(usize, usize) -> bool) -> Bitmap {
    Bitmap(std::array::from_fn(|row| {
        let columns = 0..Bitmap::WIDTH;
        columns.fold(0, |dots, column| dots << 1 | u8::from(is_lit(row, column)))
    }))
}

fn dots(bitmap: Bitmap) -> u64 {
    let rows = bitmap.0.iter();
    rows.fold(0, |dots, &row| dots << Bitmap::WIDTH | u64::from(row))
}

/// The key follows from the dots, so that nodes need not agree on keys, and a code that is
/// redefined leaves the cells already shown as they are.
fn private_key(drawing: Bitmap) -> char {
    let key = FIRST_KEY + (dots(drawing).wrapping_mul(SCATTER) >> (u64::BITS - KEY_BITS)) as u32;
    char::from_u32(key).unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// Whether most lit dots are those of `character`, and no other digit is a better match for one.
fn reads_as(drawing: Bitmap, character: char) -> bool {
    let drawn = dots(drawing);
    let percent_shared = |character| {
        let own = ASCII_DOTS.get(character as usize).copied().unwrap_or(0);
        100 * (own & drawn).count_ones() / (own | drawn).count_ones().max(1)
    };
    let likeness = percent_shared(character);
    let is_rival = |digit| digit != character && percent_shared(digit) >= likeness;
    character.is_ascii_graphic()
        && likeness > 50
        && !(character.is_ascii_digit() && ('0'..='9').any(is_rival))
}
