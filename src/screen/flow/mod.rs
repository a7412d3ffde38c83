//! Writes running text so that no edge and no overwriting leaves part of an amount.
//!
//! Where an amount goes can depend on characters that arrive in a later write. So a [`Run`] keeps
//! its text, and when more arrives it takes back what it wrote and lays all of it out again. The
//! result is the same however the bytes were split.

mod edge;
mod layout;
mod leftover;

pub use edge::{cut_amount, row_end, shorten};
pub use layout::{TAB_WIDTH, tab_stop};

use serde::{Deserialize, Serialize};

use crate::text::amount::{self, Character, MAX_LENGTH};

use leftover::Arrival;

/// In a run's text, a move to the next tab stop.
pub const TAB: char = '\t';

/// The most characters that a run keeps of a line that does not wrap.
const MAX_CLIPPED: usize = 512;

/// What becomes of text beyond the last column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edge {
    Wrap,
    /// The row shifts left, and blanks any amount that this cuts.
    Shift,
    Drop,
    /// Each character replaces the one in the last column.
    Overwrite,
}

/// The cursor's row, as far as text may use it.
#[derive(Clone, Copy, Debug)]
pub struct Line {
    /// Equal to `columns` while a wrap waits.
    pub column: usize,
    pub columns: usize,
    pub edge: Edge,
    /// Whether the cell before the cursor has a digit.
    pub follows_digit: bool,
    /// False where the node is to wrap exactly as a terminal does.
    pub keeps_amounts: bool,
}

/// How a program draws, which tells whether the digits that it leaves in a row are meant.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Writer {
    /// It writes whole lines, as `echo` does.
    #[default]
    Lines,
    /// It places the cursor, and may send only the cells that have changed.
    Cells,
    /// It keeps its own copy of the screen, as curses does.
    FullScreen,
}

/// What follows the text of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// Nothing yet, so the next write may continue it.
    Open,
    LineFeed,
    Command,
}

/// The cells that a run writes on, and their cursor.
pub trait Surface {
    type Cell: Character + Copy + From<char>;
    type Saved;

    /// The cursor's row, without the part that lies outside its window.
    fn row(&self) -> &[Self::Cell];

    /// The cursor's place in [`Surface::row`], and what happens at that row's end.
    fn cursor(&self) -> (usize, Edge);

    /// Writes at the cursor and moves on, wrapping or scrolling in the surface's own way. `None`
    /// only moves. Returns the cell that was there.
    fn put(&mut self, cell: Option<Self::Cell>) -> Self::Cell;

    /// Blanks `count` cells from the cursor on, and leaves the cursor where it is.
    fn blank(&mut self, count: usize);

    fn save(&self) -> Self::Saved;

    /// Returns to `saved`, after which `written` cells were put.
    fn restore(&mut self, saved: &Self::Saved, written: usize);
}

/// A run keeps room for this many characters, and gives back what a longer write took.
const USUAL_LENGTH: usize = 256;

/// Text that has been written with no command in between.
#[derive(Clone, Debug)]
pub struct Run<C, S> {
    text: Vec<C>,
    /// How much of `text` is on the surface for good, and is kept only as context.
    settled: usize,
    /// The surface before the rest was put on it, and how many cells that took.
    shown: Option<(S, usize)>,
    /// `text` has changed since it was shown.
    changed: bool,
    writer: Writer,
}

impl<C, S> Default for Run<C, S> {
    fn default() -> Self {
        Self {
            text: Vec::new(),
            settled: 0,
            shown: None,
            changed: false,
            writer: Writer::default(),
        }
    }
}

impl<C: Character + Copy + From<char>, S> Run<C, S> {
    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    pub fn len(&self) -> usize {
        self.text.len()
    }

    /// Adds a character, which shows at the next [`Run::show`].
    #[inline]
    pub fn push(&mut self, cell: C, writer: Writer) {
        if self.text.is_empty() {
            self.writer = writer;
        }
        self.text.push(cell);
        self.changed = true;
    }

    /// The latest character, for adding a mark to it.
    pub fn last_mut(&mut self) -> Option<&mut C> {
        self.changed = true;
        self.text.last_mut().filter(|it| it.character() != TAB)
    }

    /// Leaves what has been shown as it is, and begins a new run.
    pub fn forget(&mut self) {
        self.text.clear();
        (self.settled, self.shown, self.changed) = (0, None, false);
    }

    /// Puts the text on `surface`, which nobody else may have changed since the last call.
    /// Returns whether an amount had to be shown as `#`.
    pub fn show(
        &mut self,
        surface: &mut impl Surface<Cell = C, Saved = S>,
        ending: Ending,
        keeps_amounts: bool,
    ) -> bool {
        let is_due = !self.text.is_empty() && (self.changed || ending == Ending::LineFeed);
        let is_hidden = is_due && self.write(surface, ending, keeps_amounts);
        self.changed = false;
        if ending != Ending::Open {
            self.forget();
        }
        self.text.shrink_to(USUAL_LENGTH);
        is_hidden
    }

    fn write(
        &mut self,
        surface: &mut impl Surface<Cell = C, Saved = S>,
        ending: Ending,
        keeps_amounts: bool,
    ) -> bool {
        if let Some((saved, written)) = self.shown.take() {
            surface.restore(&saved, written);
        }
        let (row, (column, edge)) = (surface.row(), surface.cursor());
        let follows_digit = self.settled == 0
            && row[..column]
                .last()
                .is_some_and(|it| it.character().is_numeric());
        let line = Line {
            column,
            columns: row.len(),
            edge,
            follows_digit,
            keeps_amounts,
        };
        let layout = layout::lay_out(&self.text, self.settled, line, ending == Ending::LineFeed);
        let (settled, lasting) = layout.settled.unwrap_or((self.settled, 0));
        let (lasting, open) = layout.cells.split_at(lasting);
        let writer = if keeps_amounts {
            self.writer
        } else {
            Writer::FullScreen
        };
        put(surface, lasting, writer);
        if ending == Ending::Open {
            self.shown = Some((surface.save(), open.iter().flatten().count()));
            self.settle(settled, line);
        }
        let old = put(surface, open, writer);
        blank_leftover(surface, &old, self.settled > 0, writer);
        layout.hides_amount
    }

    /// Drops the text that later text no longer needs.
    fn settle(&mut self, settled: usize, line: Line) {
        self.settled = settled.min(line.columns.max(MAX_LENGTH));
        self.text.drain(..settled - self.settled);
        if matches!(line.edge, Edge::Drop | Edge::Overwrite)
            && self.text.len() > line.columns + MAX_CLIPPED
        {
            let between_numbers = |at| amount::across(&self.text, at);
            let from = between_numbers(line.columns + MAX_LENGTH)
                .start
                .max(line.columns + 1);
            let to = between_numbers(self.text.len() - MAX_CLIPPED / 2)
                .end
                .min(self.text.len() - 1);
            self.text.splice(from..to, [' '.into()]);
        }
    }
}

/// Whether the `shown` form of `text` has `#` in place of an amount.
pub fn hides_amount<'a, C: Character + 'a>(text: &[C], shown: impl Iterator<Item = &'a C>) -> bool {
    let is_mask = |cell: &&C| cell.character() == '#';
    shown.filter(is_mask).count() > text.iter().filter(is_mask).count()
}

/// Puts `cells` on `surface`, and returns the cells that they replaced.
fn put<S: Surface>(surface: &mut S, cells: &[Option<S::Cell>], writer: Writer) -> Vec<S::Cell> {
    let put = |&cell: &Option<S::Cell>| {
        // An old digit that a tab steps over could join the text on either side.
        let is_number = |row: &[S::Cell], at: usize| {
            row.get(at).is_some_and(|it| it.character().is_numeric()) || amount::splits(row, at + 1)
        };
        let is_stale = cell.is_none()
            && writer == Writer::Lines
            && is_number(surface.row(), surface.cursor().0);
        surface.put(if is_stale { Some(' '.into()) } else { cell })
    };
    cells.iter().map(put).collect()
}

/// Blanks what is left of an amount whose start was among the `old` cells.
fn blank_leftover<S: Surface>(surface: &mut S, old: &[S::Cell], has_settled: bool, writer: Writer) {
    let column = surface.cursor().0;
    let (before, rest) = surface.row().split_at(column);
    let count = old.len().min(column);
    if count > 0 && rest.iter().any(|it| it.character().is_numeric()) {
        let arrival = match old.len() {
            length if length > column || has_settled => Arrival::Wrapped,
            length if length == column => Arrival::FirstColumn,
            _ => Arrival::Placed,
        };
        let (old, new) = (&old[old.len() - count..], &before[column - count..]);
        surface.blank(leftover::leftover(old, new, rest, arrival, writer));
    }
}

/// Blanks the amount that lies across `edge`, before one side of that goes out of view. Returns
/// whether there was one.
#[must_use]
pub fn blank_amount_across<C: Character + From<char> + Copy>(row: &mut [C], edge: usize) -> bool {
    let cut = amount::amount_across(row, edge);
    row[cut.clone()].fill(' '.into());
    !cut.is_empty()
}
