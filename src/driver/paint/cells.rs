//! Sets of cells.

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

    pub fn iter(mut self) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            let cell = self.first()?;
            self.0[cell / WORD_BITS] ^= 1 << (cell % WORD_BITS);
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
