//! Lays the text of one call out in a window, so that no edge and no overwriting cuts an amount.

use super::{Pair, Stroke};
use crate::input::{Edge, Ending, Run, Surface};
use crate::screen::{Cell, Grid};
use crate::text::justify::Wrap;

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
    run: &mut Run<Cell, ()>,
    wrap: Wrap,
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
                .for_each(|it| rehearsal.apply(it)),
            _ => rehearsal.apply(stroke),
        }
    }
    rehearsal.strokes.clear();
    for &stroke in text {
        match stroke {
            Stroke::Put(cell) => run.push(cell),
            _ => {
                let ending = match stroke {
                    Stroke::Return => Ending::Return,
                    _ => Ending::LineFeed,
                };
                run.show(&mut rehearsal, ending, wrap);
                rehearsal.apply(stroke);
            }
        }
    }
    run.show(&mut rehearsal, Ending::Command, wrap);
    rehearsal.strokes
}

impl Rehearsal {
    fn apply(&mut self, stroke: Stroke) {
        self.strokes.push(stroke);
        let (scrolls, written) = stroke.step(&mut self.cursor, &self.cells);
        if scrolls {
            self.cells.scroll(0..self.cells.rows(), 1);
        }
        if let Some((at, cell)) = written {
            self.cells.row_mut(at.row)[at.column] = cell;
        }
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

    fn wrap(&mut self) {
        if self.cursor.column == self.cells.columns() {
            self.apply(Stroke::NewLine);
            // The window wraps by itself, when the next stroke is typed.
            self.strokes.pop();
        }
    }

    fn put(&mut self, cell: Option<Cell>) {
        self.apply(Stroke::Put(cell.unwrap_or(Cell::BLANK)));
    }

    fn conceal(&mut self, column: usize, is_concealed: bool) {
        self.apply(Stroke::Conceal(column, is_concealed));
    }

    fn save(&self) {}

    fn restore(&mut self, (): &(), _written: usize) {}
}
