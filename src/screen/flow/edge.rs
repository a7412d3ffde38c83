//! What the right edge of a row does to an amount.

use std::ops::Range;

use crate::screen::justify;
use crate::text::amount::{self, Character};

/// The most letters in a unit after an amount, such as `EUR` or `kg`.
const MAX_UNIT: usize = 3;

/// The amount that an edge before `text[edge]` cuts; empty if there is none.
///
/// Many tills send both rows as one padded string, in which a price that ends the first row can
/// touch a digit that begins the second. Those are two numbers, and the edge cuts neither.
/// `ends_line` says that a line feed follows the text, as it seldom does such a string.
pub fn cut_amount<C: Character>(
    text: &[C],
    edge: usize,
    columns: usize,
    ends_line: bool,
) -> Range<usize> {
    let number = amount::across(text, edge);
    let (row, next) = (&text[edge.saturating_sub(columns)..edge], &text[edge..]);
    let is_cut = !number.is_empty()
        && !amount::is_code(&text[number.clone()])
        && !are_two_rows(
            row,
            next,
            amount::decimals(&text[number.clone()]),
            columns,
            ends_line,
        );
    if is_cut { number } else { edge..edge }
}

/// Where the first row of `text` ends: at `columns`, or before the amount that would be cut there.
pub fn row_end<C: Character>(text: &[C], columns: usize) -> usize {
    match text.len() > columns {
        true => cut_amount(text, columns, columns, false).start,
        false => text.len(),
    }
}

/// `joined` is the count of decimals that the two sides have when they are read as one number.
fn are_two_rows<C: Character>(
    row: &[C],
    next: &[C],
    joined: Option<usize>,
    columns: usize,
    ends_line: bool,
) -> bool {
    let Some(head) = amount::all(row).last().filter(|it| it.end == row.len()) else {
        return false;
    };
    let indent = usize::from(next.first().is_some_and(is_blank));
    let Some(tail) = amount::all(next).next().filter(|it| it.start == indent) else {
        return false;
    };
    let opening = next[tail.start].character();
    let (Some(before), Some(after)) = (
        amount::decimals(&row[head]),
        amount::decimals(&next[tail.clone()]),
    ) else {
        return false;
    };
    if amount::has_decimal_sign(&[opening]) {
        return false;
    }
    let rest = &next[tail.end..];
    let Some(joined) = joined.filter(|_| opening.is_numeric()) else {
        return true;
    };
    let second = &next[..next.len().min(columns)];
    let fills_row = next.len() >= columns;
    let has_columns = is_padded(second) && (is_padded(row) || fills_row);
    let goes_on = fills_row || !is_unit(rest);
    let is_prose = !is_padded(row) && joined <= 3 && (ends_line || next.len() > columns);
    has_columns
        || match (before, after) {
            (2.., 0) => goes_on && !is_prose,
            (0, 0) => goes_on && is_padded(row),
            _ => false,
        }
}

fn is_blank(cell: &impl Character) -> bool {
    cell.character() == ' '
}

/// Whether two blanks come before some text, as they do in a row that is laid out in columns.
fn is_padded(text: &[impl Character]) -> bool {
    (text.windows(3)).any(|it| is_blank(&it[0]) && is_blank(&it[1]) && !is_blank(&it[2]))
}

/// Whether `text`, which follows an amount, is at most a currency or a unit.
pub(super) fn is_unit(text: &[impl Character]) -> bool {
    let text: String = text.iter().map(Character::character).collect();
    let unit = text.trim();
    unit.chars().count() <= MAX_UNIT && !unit.contains(|it: char| it.is_numeric() || it == ' ')
}

/// `text` in at most `room` cells. A price that would be lost or cut stays whole at the right, and
/// the label before it gives way. One that is wider than the room becomes `#`.
pub fn shorten<C: Character + Copy + From<char>>(text: &[C], room: usize) -> Vec<C> {
    let is_lost = |number: &Range<usize>| {
        let cells = &text[number.clone()];
        let matters = number.start < room || amount::has_decimal_sign(cells);
        number.end > room && matters && !amount::is_code(cells)
    };
    let Some(number) = amount::all(text).filter(is_lost).last() else {
        return text[..text.len().min(room)].to_vec();
    };
    let mut whole = amount::with_currency(text, number.clone());
    if is_unit(&text[whole.end..]) {
        whole.end = text
            .iter()
            .rposition(|it| !is_blank(it))
            .map_or(whole.end, |last| last + 1);
    }
    let place = |kept: Range<usize>| justify(&text[..kept.start], &text[kept], room);
    (place(whole).or_else(|| place(number))).unwrap_or_else(|| vec!['#'.into(); room])
}
