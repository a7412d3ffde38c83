//! Cuts text into cells: one grapheme each, and none for characters that have no look.

use super::{Cell, Grapheme, Style};
use crate::text::grapheme;
pub use crate::text::grapheme::is_invisible;
pub use crate::text::justify::{justify, label_length, loses_amount};

/// Whether `next` belongs in the same cell as `grapheme`.
pub fn continues(grapheme: &Grapheme, next: char) -> bool {
    grapheme::continues(|| grapheme.as_str(), next)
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
