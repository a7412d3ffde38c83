//! Lays the text of one call out in a window, so that no edge and no overwriting cuts an amount.

use super::{Pair, Stroke};
use crate::screen::flow::{Edge, Ending, Run, Surface, Writer};
use crate::screen::{Cell, Grid};

/// A copy of a window's cells, which notes the strokes that edit it.
struct Rehearsal {
    cells: Grid,
    cursor: Pair,
    strokes: Vec<Stroke>,
}

/// The strokes that write `text` into `cells`, after those that are `waiting` have moved `cursor`.
pub(super) fn lay_out(
    cells: &Grid,
    cursor: Pair,
    waiting: impl Iterator<Item = Stroke>,
    text: &[Stroke],
) -> Vec<Stroke> {
    let mut rehearsal = Rehearsal {
        cells: cells.clone(),
        cursor,
        strokes: Vec::new(),
    };
    let mut saved = cursor;
    for stroke in waiting {
        match stroke {
            Stroke::SaveCursor => saved = rehearsal.cursor,
            Stroke::RestoreCursor => Stroke::to(saved)
                .into_iter()
                .for_each(|it| _ = rehearsal.apply(it)),
            _ => _ = rehearsal.apply(stroke),
        }
    }
    rehearsal.strokes.clear();
    let mut run = Run::default();
    for &stroke in text {
        match stroke {
            Stroke::Put(cell) => run.push(cell, Writer::Cells),
            _ => {
                run.show(&mut rehearsal, Ending::LineFeed, true);
                rehearsal.apply(stroke);
            }
        }
    }
    run.show(&mut rehearsal, Ending::Command, true);
    rehearsal.strokes
}

impl Rehearsal {
    /// Returns the cell that `stroke` has replaced.
    fn apply(&mut self, stroke: Stroke) -> Cell {
        let size = Pair::size_of(&self.cells);
        self.strokes.push(stroke);
        let (scrolls, place) = stroke.step(&mut self.cursor, size);
        if scrolls {
            self.cells.scroll(0..size.row, 1);
        }
        let replace = |(at, cell): (Pair, Cell)| {
            std::mem::replace(&mut self.cells.row_mut(at.row)[at.column], cell)
        };
        place.map_or(Cell::BLANK, replace)
    }
}

impl Surface for Rehearsal {
    type Cell = Cell;
    /// All of a call's text is known at once, so nothing is ever taken back.
    type Saved = ();

    fn row(&self) -> &[Cell] {
        self.cells.row(self.cursor.row)
    }

    fn cursor(&self) -> (usize, Edge) {
        (self.cursor.column, Edge::Wrap)
    }

    fn put(&mut self, cell: Option<Cell>) -> Cell {
        self.apply(Stroke::Put(cell.unwrap_or(Cell::BLANK)))
    }

    fn blank(&mut self, count: usize) {
        let column = self.cursor.column;
        if count > 0 {
            (0..count).for_each(|_| _ = self.put(None));
            self.apply(Stroke::ToColumn(column));
        }
    }

    fn save(&self) {}

    fn restore(&mut self, (): &(), _written: usize) {}
}
