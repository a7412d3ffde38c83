//! Cuts the cells that are due into runs, and finds the cheapest order for them.

use super::cells::{Amounts, Cells};
use super::cursor::{self, CursorPlace};
use super::shadow::Shadow;
use super::target::Attributes;
use super::{Character, CommandSet, Erase, Target, TextModes};

/// The most runs for which every order is tried. Further runs are joined to their neighbours.
const MAX_RUNS: usize = 8;
/// The same while more cells are due than a 20x2 display has. The plan is made again after every few
/// bytes, and in so long an update the best order saves almost nothing.
const MAX_RUNS_OF_MANY_CELLS: usize = 4;
const MANY_CELLS: usize = 40;

/// Cells that are written from left to right, or erased at once.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    pub cells: Cells,
    pub erases: bool,
    /// The cells at which it can begin; none where the cursor does not matter.
    pub entries: Cells,
    pub exit: CursorPlace,
    /// For each mode, the first value that the run needs, and the last.
    opening: TextModes,
    closing: TextModes,
    /// The cost once the cursor and the modes are right.
    cost: u32,
}

pub struct WriteOrder<'a> {
    pub shadow: &'a Shadow,
    pub target: &'a Target,
    pub command_set: &'a dyn CommandSet,
    pub amounts: &'a Amounts,
    /// Finish each amount before starting another. Interleaving them can save a byte, but then the
    /// next frame must wait until all are done.
    pub one_amount_at_once: bool,
}

impl WriteOrder<'_> {
    /// The runs that cover `due`, in the order to send them.
    pub fn plan(&self, due: Cells) -> Vec<Run> {
        let mut erasures = Vec::new();
        let mut best = self.plan_with(due, &erasures);
        let possible = (0..self.shadow.rows).filter_map(|row| self.erasure(row, due));
        for erasure in possible.take(MAX_RUNS - 1) {
            erasures.push(erasure);
            let other = self.plan_with(due, &erasures);
            if other.0 < best.0 {
                best = other;
            } else {
                erasures.pop();
            }
        }
        best.1
    }

    fn plan_with(&self, due: Cells, erasures: &[Run]) -> (u32, Vec<Run>) {
        let written = erasures.iter().fold(due, |rest, run| rest - run.cells);
        let mut pieces = self.pieces(written);
        let is_long = due.iter().nth(MANY_CELLS).is_some();
        let most = if is_long {
            MAX_RUNS_OF_MANY_CELLS
        } else {
            MAX_RUNS
        };
        self.join_nearest(&mut pieces, most.saturating_sub(erasures.len()).max(1));
        let runs = pieces.into_iter().map(|cells| self.run(cells));
        self.order(&runs.chain(erasures.iter().copied()).collect::<Vec<_>>())
    }

    /// Splits `cells` at each point where a move to another run might save bytes.
    fn pieces(&self, cells: Cells) -> Vec<Cells> {
        let mut pieces: Vec<Cells> = Vec::new();
        let mut modes = TextModes::ANY;
        let rest = self.shadow.cursor_cell(self.target);
        for cell in cells.iter() {
            let need = self.command_set.text_modes(&self.target.characters[cell]);
            let fork = cell == self.shadow.cursor
                || Some(cell) == rest
                || modes.conflicts(need).next().is_some();
            let goes_on = |previous: usize| {
                let whole = self.shadow.profile.whole;
                previous + 1 == cell
                    && !cell.is_multiple_of(whole.unwrap_or(self.shadow.columns))
                    && (!fork || whole.is_some())
            };
            match pieces.last_mut() {
                Some(piece) if piece.last().is_some_and(goes_on) => *piece |= Cells::one(cell),
                _ => {
                    pieces.push(Cells::one(cell));
                    modes = TextModes::ANY;
                }
            }
            modes = modes.then(need);
        }
        pieces
    }

    /// Closes the gaps that are cheapest to cross, until `most` pieces are left.
    fn join_nearest(&self, pieces: &mut Vec<Cells>, most: usize) {
        let paths = &self.shadow.paths;
        let gap = |pair: &[Cells]| {
            let ends = pair[0].last().zip(pair[1].first());
            ends.map_or(0, |(last, first)| paths.cost(paths.after(last), first))
        };
        let mut gaps: Vec<_> = pieces.windows(2).map(gap).collect();
        while pieces.len() > most
            && let Some(at) = (0..gaps.len()).min_by_key(|&at| gaps[at])
        {
            gaps.remove(at);
            let piece = pieces.remove(at + 1);
            pieces[at] |= piece;
        }
    }

    fn run(&self, cells: Cells) -> Run {
        let paths = &self.shadow.paths;
        let entry = cells.first().unwrap_or(0);
        let mut run = Run {
            cells,
            erases: false,
            entries: Cells::one(entry),
            exit: entry,
            opening: TextModes::ANY,
            closing: TextModes::ANY,
            cost: 0,
        };
        for cell in cells.iter() {
            let need = self.command_set.text_modes(&self.target.characters[cell]);
            // Every plan sends each non-blank cell once, so a fixed cost for a cell is enough.
            run.cost += paths.cost(run.exit, cell) + cursor::BYTE;
            run.cost += self.switching(need.then(run.closing), need);
            run.opening = need.then(run.opening);
            run.closing = run.closing.then(need);
            run.exit = paths.after(cell);
        }
        run
    }

    /// The erase command for `row`, if all that it would clear is to be blank anyway.
    fn erasure(&self, row: usize, due: Cells) -> Option<Run> {
        let kind = self.shadow.profile.erase?;
        let (start, end) = (row * self.shadow.columns, (row + 1) * self.shadow.columns);
        let is_kept = |&cell: &usize| !self.target.characters[cell].looks_like(&Character::BLANK);
        let first = (start..end).rfind(is_kept).map_or(start, |cell| cell + 1);
        let cells = Cells::span(first..end);
        let shown = &self.shadow.characters[first..end];
        let clears_text = |cell: usize| !self.shadow.characters[cell].looks_like(&Character::BLANK);
        // No manual says that erasing takes attributes and marks off.
        let usable = (cells & due).iter().any(clears_text)
            && shown.iter().all(|it| it.attributes == Attributes::PLAIN)
            && !(self.amounts.around(cells) - cells).meets(due);
        let (entries, exit) = match kind {
            _ if !usable => return None,
            Erase::ToRowEnd => (Cells::one(first), first),
            _ if first != start => return None,
            Erase::CursorRow => (cells, start),
            Erase::CursorRowAnyColumn => (cells, self.shadow.paths.on_row(row)),
            Erase::NamedRow => (Cells::NONE, self.shadow.paths.lost()),
        };
        let modes = self.command_set.text_modes(&Character::BLANK);
        Some(Run {
            cells,
            erases: true,
            entries,
            exit,
            opening: modes,
            closing: modes,
            cost: cursor::cost(&self.command_set.erase(row)?),
        })
    }

    fn switching(&self, modes: TextModes, need: TextModes) -> u32 {
        let switches = modes.lacks(need);
        let commands = switches.filter_map(|(mode, value)| self.command_set.switch(mode, value));
        commands.map(|command| cursor::cost(&command)).sum()
    }

    /// The values assumed, after a run, for the modes that the run does not use. A mode on which
    /// all runs agree is switched once in any order, so it counts as already set.
    fn background_modes(&self, runs: &[Run]) -> TextModes {
        let needs = || runs.iter().flat_map(|run| [run.opening, run.closing]);
        let all = needs().fold(TextModes::ANY, TextModes::then);
        let conflicting = needs().flat_map(|need| all.conflicts(need));
        self.shadow
            .modes
            .then(conflicting.fold(all, TextModes::without))
    }

    /// For each set of unsent runs, those that may go next. While an amount is half changed, only
    /// runs inside amounts may.
    fn candidates(&self, runs: &[Run]) -> Vec<usize> {
        let set_of = |test: &dyn Fn(&Run) -> bool| -> usize {
            (0..runs.len())
                .map(|at| usize::from(test(&runs[at])) << at)
                .sum()
        };
        let mut sets: Vec<_> = (0..1 << runs.len()).collect();
        let figures = set_of(&|run| !self.one_amount_at_once && self.amounts.hold(run.cells));
        for amount in self.amounts.iter() {
            let parts = set_of(&|run| run.cells.meets(amount));
            if parts.count_ones() > 1 {
                let torn = sets.iter_mut().enumerate();
                for (_, next) in torn.filter(|(left, _)| ![0, parts].contains(&(left & parts))) {
                    let allowed = *next & (figures | parts);
                    *next = if allowed == 0 { *next } else { allowed };
                }
            }
        }
        sets
    }

    /// Held and Karp's algorithm. Reading order wins a tie.
    fn order(&self, runs: &[Run]) -> (u32, Vec<Run>) {
        let paths = &self.shadow.paths;
        let background = self.background_modes(runs);
        let costs_from = |place: CursorPlace, modes: TextModes| {
            let mut costs = [0; MAX_RUNS];
            for (cost, run) in costs.iter_mut().zip(runs) {
                let moves = run.entries.iter().map(|cell| paths.cost(place, cell));
                *cost = moves.min().unwrap_or(0) + self.switching(modes, run.opening) + run.cost;
            }
            costs
        };
        let after = |run: &Run| costs_from(run.exit, background.then(run.closing));
        let links: Vec<_> = runs.iter().map(after).collect();

        // `rest[set][run]` is the cost of the runs in `set`, once `run` has been sent.
        let mut rest = vec![[0; MAX_RUNS]; 1 << runs.len()];
        if let Some(cell) = self.shadow.cursor_cell(self.target) {
            for (cost, run) in rest[0].iter_mut().zip(runs) {
                *cost = paths.cost(run.exit, cell);
            }
        }
        let (all, candidates) = (rest.len() - 1, self.candidates(runs));
        let cheapest = |rest: &[[u32; MAX_RUNS]], set: usize, costs: &[u32; MAX_RUNS]| {
            let choice = |next: usize| (costs[next] + rest[set ^ 1 << next][next], next);
            members(candidates[set]).map(choice).min()
        };
        for set in 1..all {
            for run in members(all ^ set) {
                rest[set][run] = cheapest(&rest, set, &links[run]).map_or(0, |best| best.0);
            }
        }

        let (mut set, mut costs) = (all, costs_from(self.shadow.cursor, background));
        let total = cheapest(&rest, set, &costs).map_or(0, |best| best.0);
        let mut order = Vec::with_capacity(runs.len());
        while let Some((_, next)) = cheapest(&rest, set, &costs) {
            order.push(runs[next]);
            (set, costs) = (set ^ 1 << next, links[next]);
        }
        (total, order)
    }
}

fn members(mut set: usize) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = set.trailing_zeros() as usize;
        set &= set.checked_sub(1)?;
        Some(lowest)
    })
}
