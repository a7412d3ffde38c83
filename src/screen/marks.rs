//! Shows the point and the comma on a tube that has no marks beside its characters.

use super::{Cell, Frame, Style, justify};
use crate::text::amount::{self, Character};

impl Frame {
    /// Gives each mark a cell of its own. Without that, 1.29 would read 129.
    pub fn spread_marks(&mut self) {
        for row in 0..self.grid.rows() {
            let cells = self.grid.row_mut(row);
            if cells.iter().any(|cell| cell.style.mark().is_some()) {
                cells.copy_from_slice(&spread(cells));
            }
        }
    }
}

/// Spare blanks make room first, and then the label gives way.
fn spread(row: &[Cell]) -> Vec<Cell> {
    let mut cells = Vec::new();
    for cell in row {
        let style = Style {
            point: false,
            comma: false,
            ..cell.style
        };
        cells.push(Cell { style, ..*cell });
        cells.extend(cell.style.mark().map(|mark| Cell::new(mark, style)));
    }
    while cells.len() > row.len() {
        let is_blank = |at: usize| {
            cells
                .get(at)
                .is_none_or(|cell| cell.text == Cell::BLANK.text)
        };
        let is_spare = |&at: &usize| is_blank(at) && (at == 0 || is_blank(at + 1));
        let Some(spare) = (0..cells.len()).rfind(is_spare) else {
            let in_amount = |at: usize| amount::may_be_part(cells[at].character());
            let is_gap = |&at: &usize| is_blank(at) && !(in_amount(at - 1) && in_amount(at + 1));
            let label = (0..cells.len()).rfind(is_gap).map_or(0, |gap| gap + 1);
            let overflow = || vec!['#'.into(); row.len()];
            return justify(&cells[..label], &cells[label..], row.len()).unwrap_or_else(overflow);
        };
        cells.remove(spare);
    }
    cells
}
