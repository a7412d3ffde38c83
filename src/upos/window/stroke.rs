//! The steps in which text is written into a window.

use serde::{Deserialize, Serialize};

use super::Pair;
use crate::screen::Cell;
use crate::text::amount;

/// One step of writing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Stroke {
    Put(Cell),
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

    /// Moves `cursor` through a window of `size`. Returns whether the window must scroll first, and
    /// what to write where.
    pub(super) fn step(self, cursor: &mut Pair, size: Pair) -> (bool, Option<(Pair, Cell)>) {
        let breaks =
            self == Self::NewLine || matches!(self, Self::Put(_)) && cursor.column == size.column;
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
            Self::Return => cursor.column = 0,
            Self::ToRow(row) => cursor.row = row.min(size.row - 1),
            Self::ToColumn(column) => cursor.column = column.min(size.column),
            _ => {}
        }
        (scrolls, None)
    }
}

/// `strokes` with a pause before each character, but none inside a number: its first digits
/// alone would be another amount.
pub(super) fn paced(strokes: &[Stroke]) -> Vec<Stroke> {
    let cell = |stroke: &Stroke| match stroke {
        Stroke::Put(cell) => *cell,
        _ => Cell::BLANK,
    };
    let cells: Vec<Cell> = strokes.iter().map(cell).collect();
    // Blanks that clear the rest of an old amount go with the digit before them.
    let clears = |index: usize| {
        let after = strokes[index..]
            .iter()
            .take(amount::MAX_LENGTH)
            .find(|it| **it != Stroke::Put(Cell::BLANK));
        matches!(after, Some(Stroke::ToColumn(_)))
    };
    let mut paced = Vec::new();
    for (index, stroke) in strokes.iter().enumerate() {
        if matches!(stroke, Stroke::Put(_)) && !amount::splits(&cells, index) && !clears(index) {
            paced.push(Stroke::Pause);
        }
        paced.push(*stroke);
    }
    paced
}
