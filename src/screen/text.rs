//! Cuts text into cells: one grapheme each, and none for characters that have no look.

use super::{Cell, Grapheme, Screen, Style};
pub use crate::text::grapheme::is_invisible;
use crate::text::justify::Wrap;
use crate::text::{amount, grapheme};

/// Whether `next` belongs in the same cell as `grapheme`.
pub fn continues(grapheme: &Grapheme, next: char) -> bool {
    grapheme::continues(|| grapheme.as_str(), next)
}

impl Screen {
    /// `text` in at most `width` cells, with its price if it has one.
    pub fn fit(&mut self, text: &str, style: Style, width: usize) -> Vec<Cell> {
        let whole = cells_of(text, style);
        let short = self.wrap.shorten(&whole, width);
        self.left_out_amount |=
            self.wrap == Wrap::Amounts && amount::count(&short) < amount::count(&whole);
        short
    }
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
