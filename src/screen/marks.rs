//! Shows the point and the comma on a tube that has no marks beside its characters.

use super::{Cell, Frame, Style};
use crate::text::amount::{self, Character};
use crate::text::justify::Wrap;

impl Frame {
    /// Gives each mark a cell of its own. Without that, 1.29 would read 129.
    /// Returns whether an amount had to be shown as `#`.
    pub fn spread_marks(&mut self) -> bool {
        let mut hid_amount = false;
        for row in 0..self.grid.rows() {
            if (self.grid.row(row).iter()).any(|cell| cell.style.point || cell.style.comma) {
                let cells = self.grid.row_mut(row);
                match spread(cells) {
                    Some(spread) => cells.copy_from_slice(&spread),
                    None => {
                        cells.fill('#'.into());
                        hid_amount = true;
                    }
                }
            }
        }
        hid_amount
    }
}

/// Spare blanks make room first, and then the label gives way. `None` if that is not enough.
fn spread(row: &[Cell]) -> Option<Vec<Cell>> {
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
            return Wrap::Amounts.justify(&cells[..label], &cells[label..], row.len());
        };
        cells.remove(spare);
    }
    Some(cells)
}
