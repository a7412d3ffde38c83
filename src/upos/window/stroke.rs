//! The steps in which text is written into a window.

use serde::{Deserialize, Serialize};

use super::Pair;
use crate::screen::{Cell, Grid};
use crate::text::justify::Wrap;

/// One step of writing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Stroke {
    Put(Cell),
    /// Conceals or reveals a column of the cursor's row.
    Conceal(usize, bool),
    Return,
    NewLine,
    ToRow(usize),
    ToColumn(usize),
    SaveCursor,
    RestoreCursor,
    /// The teletype's wait.
    Pause,
}

impl Stroke {
    pub fn to(place: Pair) -> [Self; 2] {
        [Self::ToRow(place.row), Self::ToColumn(place.column)]
    }

    /// Moves `cursor` through a window's `cells`. Returns whether the window must scroll first, and
    /// what to write where.
    pub(super) fn step(self, cursor: &mut Pair, cells: &Grid) -> (bool, Option<(Pair, Cell)>) {
        let size = Pair::size_of(cells);
        let writes = matches!(self, Self::Put(_) | Self::Conceal(..));
        let breaks = self == Self::NewLine || writes && cursor.column == size.column;
        let scrolls = breaks && cursor.row + 1 == size.row;
        if breaks {
            *cursor = Pair::new(cursor.row + usize::from(!scrolls), 0);
        }
        let place = *cursor;
        match self {
            Self::Put(cell) => {
                cursor.column += 1;
                return (scrolls, Some((place, cell)));
            }
            Self::Conceal(column, is_concealed) if column < size.column => {
                let mut cell = cells.row(place.row)[column];
                cell.style.concealed = is_concealed;
                return (scrolls, Some((Pair { column, ..place }, cell)));
            }
            Self::Return => cursor.column = 0,
            Self::ToRow(row) => cursor.row = row.min(size.row - 1),
            Self::ToColumn(column) => cursor.column = column.min(size.column),
            _ => {}
        }
        (scrolls, None)
    }
}

/// `strokes` with a pause before each character, but none inside an amount: its first digits
/// alone would be another amount.
pub(super) fn paced(strokes: &[Stroke], wrap: Wrap) -> Vec<Stroke> {
    let cell = |stroke: &Stroke| match stroke {
        Stroke::Put(cell) => *cell,
        _ => Cell::BLANK,
    };
    let cells: Vec<Cell> = strokes.iter().map(cell).collect();
    let (mut paced, mut amount_end) = (Vec::new(), 0);
    for (index, stroke) in strokes.iter().enumerate() {
        if matches!(stroke, Stroke::Put(_)) && index >= amount_end {
            amount_end = wrap.amount_across(&cells, index + 1).end;
            paced.push(Stroke::Pause);
        }
        paced.push(*stroke);
    }
    paced
}
