//! Lays out a row from a label and an amount.

use super::amount::{self, Character};

/// How much of `label` fits in `room` cells, if it is not to be cut inside a number.
pub fn label_length(label: &[impl Character], room: usize) -> usize {
    amount::across(label, label.len().min(room)).start
}

/// Whether [`justify`] leaves out what may be the row's price: without a `right` text, that is
/// often at the end of `left`.
pub fn loses_amount<C: Character>(left: &[C], right: &[C], columns: usize) -> bool {
    right.is_empty() && amount::count(&left[label_length(left, columns)..]) > 0
}

/// A row of `columns` cells with `left` at its start and `right` at its end, or `None` if `right`
/// does not fit. `left` gives way, keeps a space from `right`, and is never cut inside a number,
/// which would show another one.
pub fn justify<C>(left: &[C], right: &[C], columns: usize) -> Option<Vec<C>>
where
    C: Character + Copy + From<char>,
{
    let start = columns.checked_sub(right.len())?;
    let room = start.saturating_sub(usize::from(!right.is_empty()));
    let mut row = left[..label_length(left, room)].to_vec();
    row.resize(start, ' '.into());
    row.extend_from_slice(right);
    // `Eggs 6` one space before `299.00` would read as 6 299.00.
    let joined = amount::across(&row, start).start;
    row[joined..start].fill(' '.into());
    Some(row)
}
