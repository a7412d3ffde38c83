//! Cuts text into cells: one grapheme each, and none for characters that have no look.

use unicode_segmentation::UnicodeSegmentation;

use super::{Cell, Grapheme, Style};
use crate::text::amount::{self, Character};

/// The first character of Unicode that can combine with its predecessor.
const FIRST_COMBINING: char = '\u{300}';

/// Whether `character` takes no cell of its own: the byte order mark, the soft hyphen, and the
/// joiners and direction marks with which currency formatters surround amounts.
pub fn is_invisible(character: char) -> bool {
    matches!(character,
        '\u{AD}' | '\u{61C}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}'
        | '\u{2060}'..='\u{2069}' | '\u{FE00}'..='\u{FE0F}' | '\u{FEFF}'
        | '\u{E0100}'..='\u{E01EF}')
}

/// Whether `next` belongs in the same cell as `grapheme`. A digit never does, even after one of
/// the signs that Unicode prefixes to numbers, because it would vanish from the glass.
pub fn continues(grapheme: &Grapheme, next: char) -> bool {
    if next < FIRST_COMBINING || next.is_numeric() {
        return false;
    }
    let mut both = String::from(*grapheme);
    both.push(next);
    both.graphemes(true).nth(1).is_none()
}

/// The cells of `text`, with nothing interpreted: a control character shows as a space.
pub fn cells_of(text: &str, style: Style) -> Vec<Cell> {
    let mut cells: Vec<Cell> = Vec::new();
    for character in text.chars() {
        match cells.last_mut() {
            Some(last) if continues(&last.text, character) => last.text.push(character),
            _ if is_invisible(character) => {}
            _ if character.is_control() => cells.push(Cell::new(' ', style)),
            _ => cells.push(Cell::new(character, style)),
        }
    }
    cells
}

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
