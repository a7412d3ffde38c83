//! Fits text into a row, so that a label gives way and an amount stays whole.

use std::ops::Range;

use super::amount::{self, Character};

/// What stands in place of an amount that cannot be shown whole.
pub const MASK: char = '#';

/// What the end of a row may cut: the `wrap` key.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Wrap {
    /// Anything but an amount.
    #[default]
    Amounts,
    /// Anything, as on a terminal.
    Terminal,
}

impl Wrap {
    /// The amount that forbids a cut before `text[at]`; empty, and at `at`, if there is none.
    pub fn amount_across(self, text: &[impl Character], at: usize) -> Range<usize> {
        match self {
            Self::Amounts => amount::amount_across(text, at),
            Self::Terminal => at..at,
        }
    }

    /// Blanks that amount, before one side of `edge` goes out of view. Says whether there was one.
    #[must_use]
    pub fn blank_amount_across<C: Fill>(self, row: &mut [C], edge: usize) -> bool {
        let cut = self.amount_across(row, edge);
        row[cut.clone()].fill(' '.into());
        !cut.is_empty()
    }

    /// Whether [`Wrap::justify`] leaves out what may be the row's price: without a `right` text,
    /// that is often at the end of `left`.
    pub fn loses_amount<C: Character>(self, left: &[C], right: &[C], columns: usize) -> bool {
        let is_lost = |amount: Range<usize>| amount.end > columns;
        self == Self::Amounts && right.is_empty() && amount::amounts(left).any(is_lost)
    }

    /// A row of `columns` cells with `left` at its start and `right` at its end, or `None` if
    /// `right` does not fit. `left` gives way, and keeps a space from `right`.
    pub fn justify<C: Fill>(self, left: &[C], right: &[C], columns: usize) -> Option<Vec<C>> {
        let start = match self {
            Self::Amounts => columns.checked_sub(right.len())?,
            Self::Terminal => columns.saturating_sub(right.len()),
        };
        let room = start.saturating_sub(usize::from(!right.is_empty()));
        let mut row = left[..self.amount_across(left, left.len().min(room)).start].to_vec();
        let mut length = row.len();
        row.resize(start, ' '.into());
        row.extend_from_slice(&right[..columns - start]);
        if self == Self::Amounts {
            // `Eggs 6` one space before `299.00` would read as 6 299.00.
            length = length.min(amount::across(&row, start).start);
            if !left[length..].iter().all(is_blank) {
                length = without_operator(&left[..length]);
            }
            row[length..start].fill(' '.into());
        }
        Some(row)
    }

    /// `text` in at most `room` cells. A price that would be lost or cut stays whole at the right,
    /// and the label before it gives way. One that is wider than the room becomes `#`.
    pub fn shorten<C: Fill>(self, text: &[C], room: usize) -> Vec<C> {
        let lost = (self == Self::Amounts).then(|| lost_price(text, room));
        let Some(price) = lost.flatten() else {
            return text[..text.len().min(room)].to_vec();
        };
        let unit_end = match amount::is_unit(&text[price.end..]) {
            true => trim_end(text).len(),
            false => price.end,
        };
        let label = &text[..price.start];
        let value = amount::value(text, price.clone());
        let mut forms = [price.start..unit_end, price, value].into_iter();
        let row = forms.find_map(|kept| self.justify(label, &text[kept], room));
        row.unwrap_or_else(|| vec![MASK.into(); room])
    }
}

/// A character that a row can be filled with, such as a cell.
pub trait Fill: Character + Copy + From<char> {}

impl<C: Character + Copy + From<char>> Fill for C {}

pub fn is_blank(cell: &impl Character) -> bool {
    cell.character() == ' '
}

pub fn trim_end<C: Character>(text: &[C]) -> &[C] {
    &text[..text
        .iter()
        .rposition(|it| !is_blank(it))
        .map_or(0, |last| last + 1)]
}

/// Whether the `shown` form of `text` has `#` in place of an amount.
pub fn hides_amount<'a, C: Character + 'a>(text: &[C], shown: impl Iterator<Item = &'a C>) -> bool {
    let is_mask = |cell: &&C| cell.character() == MASK;
    shown.filter(is_mask).count() > text.iter().filter(is_mask).count()
}

/// The length of a shortened `label` without the `x`, `@` or dash that has lost what came after it.
fn without_operator(label: &[impl Character]) -> usize {
    let mut label = trim_end(label);
    while let [rest @ .., last] = label {
        let is_times = matches!(last.character(), 'x' | 'X') && rest.last().is_none_or(is_blank);
        if !is_times && !"×*@=/(+-−–".contains(last.character()) {
            break;
        }
        label = trim_end(rest);
    }
    label.len()
}

/// The last amount that reaches beyond `room` and is cut there, or has decimals. A whole number may
/// be a count, so it is the price only if it ends a line that has no other.
fn lost_price(text: &[impl Character], room: usize) -> Option<Range<usize>> {
    let decimals = |it: &Range<usize>| amount::decimals(&text[it.clone()]);
    let has_cents = amount::amounts(text).any(|it| decimals(&it) == Some(2));
    let matters = |it: &Range<usize>| {
        it.start < room
            || amount::has_decimal_sign(&text[amount::value(text, it.clone())])
            || decimals(it) > Some(0)
            || !has_cents && amount::is_unit(&text[it.end..])
    };
    amount::amounts(text)
        .filter(|it| it.end > room && matters(it))
        .last()
}
