//! The shortest way for the cursor from any place to any cell.

use super::{AfterLastColumn, CommandSet, Profile, Step};
use crate::wire::{Command, Op};

/// The cost of a byte. A pause costs 1, and so only decides between sequences of one length.
pub const BYTE: u32 = 16;

/// A longer move counts as this, so that a move and a few steps fit the byte that holds a cost.
const DEAREST_MOVE: u32 = 11 * BYTE;

/// What is known of the cursor. Values below the cell count are cells. One value for each row
/// follows, meaning "somewhere on this row", and the last is [`CursorPaths::lost`].
pub type CursorPlace = usize;

/// One command of a path.
#[derive(Clone, Copy, Debug)]
pub enum Move {
    Step(Step, &'static [u8]),
    Locate(usize),
}

pub fn cost(command: &Command) -> u32 {
    let of = |op: &Op| if let Op::Pause(_) = op { 1 } else { BYTE };
    command.ops.iter().map(of).sum()
}

pub struct CursorPaths {
    rows: usize,
    columns: usize,
    steps: &'static [(Step, &'static [u8])],
    wrap: AfterLastColumn,
    /// The cost of the absolute move to each cell.
    locate: Vec<u8>,
    /// For each cell, the cost of reaching it from each place.
    costs: Vec<u8>,
}

impl CursorPaths {
    pub fn new(rows: usize, columns: usize, command_set: &dyn CommandSet) -> Self {
        let Profile { steps, wrap, .. } = command_set.profile();
        let locate = |cell| {
            let (row, column) = (cell / columns, cell % columns);
            let end = command_set.text_end(row).len() as u32 * BYTE;
            let command = command_set.locate(row, column);
            command.map_or(u8::MAX, |it| (cost(&it) + end).min(DEAREST_MOVE) as u8)
        };
        let mut paths = Self {
            rows,
            columns,
            steps,
            wrap,
            locate: (0..rows * columns).map(locate).collect(),
            costs: Vec::new(),
        };
        let edges = |from| {
            paths
                .steps_from(from)
                .map(move |(_, to, cost)| (from, to, cost))
        };
        let edges: Vec<_> = (0..=paths.lost()).flat_map(edges).collect();
        let tables = (0..paths.cells()).map(|cell| paths.costs_to(cell, &edges));
        paths.costs = tables.collect::<Vec<_>>().concat();
        paths
    }

    /// The place of a cursor that may be anywhere.
    pub fn lost(&self) -> CursorPlace {
        self.cells() + self.rows
    }

    /// The place of a cursor that may be anywhere on `row`.
    pub fn on_row(&self, row: usize) -> CursorPlace {
        self.cells() + row
    }

    pub fn cost(&self, from: CursorPlace, cell: usize) -> u32 {
        // Most cells follow the one before, and their places in the table lie far apart in memory.
        match from == cell {
            true => 0,
            false => self.costs[cell * (self.lost() + 1) + from].into(),
        }
    }

    /// Where a character in `cell` leaves the cursor.
    pub fn after(&self, cell: usize) -> CursorPlace {
        let next = cell + 1;
        match self.wrap {
            _ if !next.is_multiple_of(self.columns) => next,
            AfterLastColumn::Ring => next % self.cells(),
            AfterLastColumn::NextRow if next < self.cells() => next,
            AfterLastColumn::SameRow => self.on_row(cell / self.columns),
            _ => self.lost(),
        }
    }

    /// The first move toward `cell`, and where it leads. An absolute move wins a tie, since it also
    /// corrects a cursor that has gone astray.
    pub fn first_move(&self, from: CursorPlace, cell: usize) -> Option<(Move, CursorPlace)> {
        let jump = |to: usize| (Move::Locate(to), to, self.locate[to]);
        let jumps = std::iter::once(cell).chain(0..self.cells()).map(jump);
        let total = self.cost(from, cell);
        let mut moves = jumps.chain(self.steps_from(from));
        let best = moves.find(|&(_, to, cost)| u32::from(cost) + self.cost(to, cell) == total);
        best.map(|(first, to, _)| (first, to))
    }

    fn cells(&self) -> usize {
        self.rows * self.columns
    }

    /// Bellman and Ford's algorithm, with the absolute moves open to every place.
    fn costs_to(&self, cell: usize, edges: &[(CursorPlace, CursorPlace, u8)]) -> Vec<u8> {
        let mut costs = vec![self.locate[cell]; self.lost() + 1];
        costs[cell] = 0;
        loop {
            let before = costs.clone();
            for &(from, to, cost) in edges {
                costs[from] = costs[from].min(cost.saturating_add(costs[to]));
            }
            let jumps = self.locate.iter().zip(&costs);
            let jump = jumps.map(|(jump, rest)| jump.saturating_add(*rest)).min();
            for cost in &mut costs {
                *cost = jump.map_or(*cost, |jump| jump.min(*cost));
            }
            if costs == before {
                return costs;
            }
        }
    }

    fn steps_from(&self, from: CursorPlace) -> impl Iterator<Item = (Move, CursorPlace, u8)> {
        self.steps.iter().filter_map(move |&(step, bytes)| {
            let cost = (bytes.len() as u32 * BYTE) as u8;
            Some((Move::Step(step, bytes), self.step(from, step)?, cost))
        })
    }

    fn step(&self, from: CursorPlace, step: Step) -> Option<usize> {
        let (cells, columns) = (self.cells(), self.columns);
        let (row, column) = (from / columns, from % columns);
        let to = match step {
            Step::Home => 0,
            Step::RowStart if (cells..self.lost()).contains(&from) => (from - cells) * columns,
            _ if from >= cells => return None,
            Step::RowStart => row * columns,
            Step::RowEnd => (row + 1) * columns - 1,
            Step::Left => row * columns + column.checked_sub(1)?,
            Step::Right | Step::Rewrite if column + 1 == columns => return None,
            Step::Right | Step::Rewrite | Step::Forward => self.after(from),
            Step::Up => from.checked_sub(columns)?,
            Step::Down => from + columns,
            Step::Backward => (from + cells - 1) % cells,
            Step::NextRow => (from + columns) % cells,
        };
        (to < cells).then_some(to)
    }
}
