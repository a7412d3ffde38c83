//! The fewest bytes that can show a change, by exhaustive search. The benchmark uses it too.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

pub const COLUMNS: usize = 20;
/// The cursor after a character that leaves it on no cell.
pub const ADRIFT: usize = 80;

/// How the cursor of a display with 20 columns moves.
pub struct Machine {
    pub model: &'static str,
    pub cells: usize,
    /// The bytes of the best single command from a place to a cell.
    pub command: fn(usize, usize) -> usize,
    pub after: fn(usize) -> usize,
    /// The bytes that end every update.
    pub closing: usize,
}

pub const EPSON: Machine = Machine {
    model: "epson",
    cells: 40,
    command: |from, to| {
        let start = from - from % COLUMNS;
        match to {
            _ if [
                0,
                start,
                (from + 1) % 40,
                (from + 39) % 40,
                (from + 20) % 40,
            ]
            .contains(&to) =>
            {
                1
            }
            _ if to == start + 19 => 2,
            _ => 4,
        }
    },
    after: |cell| (cell + 1) % 40,
    closing: 0,
};

/// Switching reverse on or off.
const SWITCH: usize = 3;

pub struct Search {
    machine: &'static Machine,
    /// From each place to each cell.
    distances: Vec<Vec<usize>>,
}

impl Search {
    pub fn new(machine: &'static Machine) -> Self {
        let direct = |from, to| {
            if from == to {
                0
            } else {
                (machine.command)(from, to)
            }
        };
        let row = |from| (0..machine.cells).map(|to| direct(from, to)).collect();
        let mut distances: Vec<Vec<_>> = (0..ADRIFT + 4).map(row).collect();
        for via in 0..machine.cells {
            let onward = distances[via].clone();
            for row in &mut distances {
                let first = row[via];
                (row.iter_mut().zip(&onward)).for_each(|(it, rest)| *it = (first + rest).min(*it));
            }
        }
        Self { machine, distances }
    }

    /// The ways to write `cells`, each plain or reversed, in any order at all. `starts` and the
    /// result are places of the cursor, each with the fewest bytes that leave it there. The best
    /// comes first, and those that cost less than `slack` more follow.
    pub fn endings(
        &self,
        starts: &[(usize, usize)],
        cells: &[(usize, bool)],
        slack: usize,
    ) -> Vec<(usize, usize)> {
        let count = cells.len();
        let exit = |&(cell, reverse): &(usize, bool)| ((self.machine.after)(cell), reverse);
        let first = starts.iter().map(|&(cursor, _)| (cursor, false));
        let exits: Vec<_> = cells.iter().map(exit).chain(first).collect();
        let cost = |from: usize, to: usize| {
            let switch = SWITCH * usize::from(exits[from].1 != cells[to].1);
            self.distances[exits[from].0][cells[to].0] + switch + 1
        };
        // For each cell, the others that it may follow, the cheapest first.
        let ways = |to| {
            let others = (0..count).filter(|&from| from != to);
            let mut ways: Vec<_> = others.map(|from| (cost(from, to), from)).collect();
            ways.sort_unstable();
            ways
        };
        let ways: Vec<_> = (0..count).map(ways).collect();
        let members = |set: u64| (0..count).filter(move |at| set >> at & 1 == 1);
        // An A* search: each cell that is left must follow the last one, or another that is left.
        let entry = |spent: usize, left: u64, last: usize| {
            let least = |to: usize| {
                let open = ways[to].iter().find(|way| left >> way.1 & 1 == 1);
                cost(last, to).min(open.map_or(usize::MAX, |way| way.0))
            };
            let bound = spent + members(left).map(least).sum::<usize>();
            (Reverse(bound), spent, left, last)
        };
        let start = |(at, &(_, spent)): (usize, &_)| entry(spent, (1 << count) - 1, count + at);
        let mut queue: BinaryHeap<_> = starts.iter().enumerate().map(start).collect();
        let (mut seen, mut endings) = (HashSet::new(), Vec::new());
        let mut limit = usize::MAX;
        while let Some((_, spent, left, last)) = queue.pop().filter(|it| it.0.0 < limit) {
            if !seen.insert((left, last)) {
                continue;
            }
            if left == 0 {
                endings.push((exits[last].0, spent + self.machine.closing));
                limit = limit.min(spent + slack);
            }
            let step = |next| entry(spent + cost(last, next), left ^ 1 << next, next);
            queue.extend(members(left).map(step));
        }
        endings
    }

    /// The fewest bytes for each of `screens` after the first, which is taken as shown. With
    /// `foresight`, each leaves the cursor where it suits those that are yet to come.
    pub fn fewest_for(&self, screens: &[String], foresight: bool) -> usize {
        // An ending that costs a whole move more than the best is of no use.
        let slack = self.distances.iter().flatten().max().unwrap() * usize::from(foresight);
        let mut ends: Vec<_> = (0..self.machine.cells).map(|cursor| (cursor, 0)).collect();
        for pair in screens.windows(2) {
            let differs = |&at: &usize| pair[0].as_bytes()[at] != pair[1].as_bytes()[at];
            let changed = (0..self.machine.cells).filter(differs);
            let cells: Vec<_> = changed.map(|at| (at, false)).collect();
            ends = self.endings(&ends, &cells, slack);
        }
        ends[0].1
    }
}

#[rustfmt::skip]
const GOODS: [&str; 16] = [
    "Milk 1L", "Bread", "Eggs x12", "Butter 250g", "Apples", "Bananas", "Coffee beans", "Tea",
    "Orange juice", "Rice 1kg", "Pasta", "Tomatoes", "Cheddar", "Yoghurt", "Olive oil", "Salt",
];

/// The 40 cells after each of `count` items: its name and price over the total.
pub fn checkout(count: usize) -> Vec<String> {
    let mut random = TestRng::deterministic_rng(RngAlgorithm::XorShift);
    let amount = |cents: u32| format!("{}.{:02}", cents / 100, cents % 100);
    let mut total = 0;
    let screen = |_| {
        let name = GOODS[random.next_u32() as usize % GOODS.len()];
        let price = 19 + random.next_u32() % 1500;
        total += price;
        format!("{name:13}{:>7}TOTAL{:>15}", amount(price), amount(total))
    };
    (0..count).map(screen).collect()
}
