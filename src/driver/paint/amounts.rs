//! The cells that must change together, so that the glass never rests on a mix of two prices.

use std::ops::Sub;

use super::Character;
use super::cells::Cells;
use crate::charset::Symbol;
use crate::text::amount;

/// Stretches of a row, none of which touches another.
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

    /// Each row as one stretch.
    pub fn rows(rows: usize, columns: usize) -> Self {
        let row = |row| Cells::span(row * columns..(row + 1) * columns);
        Self((0..rows).map(row).collect())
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
