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
}

/// `strokes` with a pause before each character, but none inside a number: its first digits
/// alone would be another amount.
pub(super) fn paced(strokes: &[Stroke]) -> Vec<Stroke> {
    let cell = |stroke: &Stroke| match stroke {
        Stroke::Put(cell) => *cell,
        _ => Cell::BLANK,
    };
    let cells: Vec<Cell> = strokes.iter().map(cell).collect();
    let mut paced = Vec::new();
    for (index, stroke) in strokes.iter().enumerate() {
        if matches!(stroke, Stroke::Put(_)) && !amount::splits(&cells, index) {
            paced.push(Stroke::Pause);
        }
        paced.push(*stroke);
    }
    paced
}
