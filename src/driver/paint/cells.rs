//! Sets of cells, and the sets that must change together.

use super::Character;
use crate::charset::Symbol;
use crate::text::amount;
use std::ops::{BitAnd, BitOr, BitOrAssign, Range, Sub};

const WORD_BITS: usize = u64::BITS as usize;
/// Enough for the 160 cells of a 40x4 display.
const WORDS: usize = 3;

/// Cells by their number in reading order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cells([u64; WORDS]);

impl Cells {
    pub const NONE: Self = Self([0; WORDS]);
    pub const CAPACITY: usize = WORDS * WORD_BITS;

    pub fn one(cell: usize) -> Self {
        let mut cells = Self::NONE;
        if let Some(word) = cells.0.get_mut(cell / WORD_BITS) {
            *word = 1 << (cell % WORD_BITS);
        }
        cells
    }

    pub fn span(cells: Range<usize>) -> Self {
        Self(std::array::from_fn(|word| {
            let below =
                |end: usize| !u64::MAX.unbounded_shl(end.saturating_sub(word * WORD_BITS) as u32);
            below(cells.end) & !below(cells.start)
        }))
    }

    pub fn is_empty(self) -> bool {
        self == Self::NONE
    }

    pub fn contains(self, cell: usize) -> bool {
        self.meets(Self::one(cell))
    }

    pub fn meets(self, other: Self) -> bool {
        !(self & other).is_empty()
    }

    pub fn first(self) -> Option<usize> {
        let word = self.0.iter().position(|&bits| bits != 0)?;
        Some(word * WORD_BITS + self.0[word].trailing_zeros() as usize)
    }

    pub fn last(self) -> Option<usize> {
        let word = self.0.iter().rposition(|&bits| bits != 0)?;
        Some(word * WORD_BITS + self.0[word].ilog2() as usize)
    }

    pub fn iter(self) -> impl Iterator<Item = usize> {
        let (mut word, mut bits) = (0, self.0[0]);
        std::iter::from_fn(move || {
            while bits == 0 {
                word += 1;
                bits = *self.0.get(word)?;
            }
            let cell = word * WORD_BITS + bits.trailing_zeros() as usize;
            bits &= bits - 1;
            Some(cell)
        })
    }

    fn combine(self, other: Self, bits: impl Fn(u64, u64) -> u64) -> Self {
        Self(std::array::from_fn(|word| {
            bits(self.0[word], other.0[word])
        }))
    }
}

impl FromIterator<usize> for Cells {
    fn from_iter<I: IntoIterator<Item = usize>>(cells: I) -> Self {
        let cells = cells.into_iter().map(Self::one);
        cells.fold(Self::NONE, Self::bitor)
    }
}

impl BitOr for Cells {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        self.combine(other, u64::bitor)
    }
}

impl BitOrAssign for Cells {
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl BitAnd for Cells {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        self.combine(other, u64::bitand)
    }
}

impl Sub for Cells {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.combine(other, |ours, theirs| ours & !theirs)
    }
}

/// The cells that change together, so that the display never rests on a mix of two prices. Each is a
/// stretch of one row, and touches no other.
pub struct Amounts(Vec<Cells>);

impl Amounts {
    /// The stretches in which every cell is part of a number, either `before` or `after`.
    pub fn between(before: &[Character], after: &[Character], columns: usize) -> Self {
        let either = |cell: usize, test: fn(Symbol) -> bool| {
            test(before[cell].symbol) || test(after[cell].symbol)
        };
        let mut amounts: Vec<Cells> = Vec::new();
        for cell in (0..after.len()).filter(|&cell| either(cell, is_numeric)) {
            // One space may part the thousands, or the currency sign from its figure.
            let bridged = |end: usize| match cell - end {
                1 => true,
                2 => either(end + 1, |symbol| symbol == Symbol::Rom(' ')),
                _ => false,
            };
            let previous = amounts.last_mut().and_then(|it| Some((it.last()?, it)));
            match previous {
                Some((end, amount)) if end / columns == cell / columns && bridged(end) => {
                    *amount |= Cells::span(end..cell + 1);
                }
                _ => amounts.push(Cells::one(cell)),
            }
        }
        Self(amounts)
    }

    /// All `cells` in stretches of one `length`, such as rows.
    pub fn even(cells: usize, length: usize) -> Self {
        let stretch = |start| Cells::span(start..start + length);
        Self((0..cells).step_by(length).map(stretch).collect())
    }

    /// `cells`, and the rest of every stretch that they touch.
    pub fn around(&self, cells: Cells) -> Cells {
        let touched = self.0.iter().filter(|amount| amount.meets(cells));
        touched.fold(cells, |all, &amount| all | amount)
    }

    /// Whether every one of `cells` is in some stretch.
    pub fn hold(&self, cells: Cells) -> bool {
        self.iter().fold(cells, Cells::sub).is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = Cells> {
        self.0.iter().copied()
    }
}

/// A glyph may be a digit or a currency sign, and so may any sign beyond ASCII.
fn is_numeric(symbol: Symbol) -> bool {
    match symbol {
        Symbol::Rom(c) if c.is_ascii() => amount::may_be_part(c),
        Symbol::Rom(c) => !c.is_alphabetic(),
        Symbol::Drawn(_) => true,
        Symbol::Raw { .. } => false,
    }
}
