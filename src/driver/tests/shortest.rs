//! The painter against an exhaustive search over commands taken afresh from the manuals.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use proptest::collection::btree_map;
use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::seeded;
use super::tap::Tap;

const COLUMNS: usize = 20;
/// The cursor after a character that leaves it on no cell.
const ADRIFT: usize = 80;

/// How the cursor of a display with 20 columns moves.
struct Machine {
    model: &'static str,
    cells: usize,
    /// The bytes of the best single command from a place to a cell.
    command: fn(usize, usize) -> usize,
    after: fn(usize) -> usize,
    /// The bytes that end every update.
    closing: usize,
}

const NEVER: usize = 99;

const EPSON: Machine = Machine {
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

const SUREPOS: Machine = Machine {
    model: "ibm-surepos",
    command: |from, to| match to {
        _ if [from - from % COLUMNS, (from + 1) % 40, (from + 20) % 40].contains(&to) => 1,
        6 | 7 => NEVER,
        _ => 2,
    },
    closing: 1,
    ..EPSON
};

const IEE: Machine = Machine {
    model: "iee-century-100",
    cells: 80,
    command: |from, to| {
        let back = to + 1 == from && from % COLUMNS > 0;
        let near = back || to == from + 1 || to.abs_diff(from) == 20 || to == from - from % COLUMNS;
        if to == 0 || from != ADRIFT && near {
            1
        } else {
            2
        }
    },
    after: |cell| cell + 1,
    closing: 0,
};

/// The places from [`ADRIFT`] on are the ends of its rows.
const WINCOR: Machine = Machine {
    model: "wincor-ba66",
    cells: 80,
    command: |from, to| {
        let row = from.checked_sub(ADRIFT).unwrap_or(from / COLUMNS);
        let beside = to.abs_diff(from) == 1 && to / COLUMNS == row;
        match to {
            _ if to == row * COLUMNS || from < ADRIFT && (beside || to == from + 20) => 1,
            0 => 3,
            _ => 6 + usize::from(to % COLUMNS >= 9),
        }
    },
    after: |cell| match cell % COLUMNS {
        19 => ADRIFT + cell / COLUMNS,
        _ => cell + 1,
    },
    closing: 0,
};

/// Switching reverse on or off.
const SWITCH: usize = 3;

struct Search {
    machine: &'static Machine,
    /// From each place to each cell.
    distances: Vec<Vec<usize>>,
}

impl Search {
    fn new(machine: &'static Machine) -> Self {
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

    /// The fewest bytes that write `cells`, each plain or reversed, in any order at all.
    fn fewest(&self, cursor: usize, cells: &[(usize, bool)]) -> usize {
        let count = cells.len();
        let exit = |&(cell, reverse): &(usize, bool)| ((self.machine.after)(cell), reverse);
        let exits: Vec<_> = cells.iter().map(exit).chain([(cursor, false)]).collect();
        let cost = |from: usize, to: usize| {
            let switch = SWITCH * usize::from(exits[from].1 != cells[to].1);
            self.distances[exits[from].0][cells[to].0] + switch + 1
        };
        // For each cell, what it may follow, the cheapest first.
        let ways = |to| {
            let mut ways: Vec<_> = (0..=count).map(|from| (cost(from, to), from)).collect();
            ways.retain(|way| way.1 != to);
            ways.sort_unstable();
            ways
        };
        let ways: Vec<_> = (0..count).map(ways).collect();
        let members = |set: u64| (0..count).filter(move |at| set >> at & 1 == 1);
        let at_least = |left: u64, last: usize| -> usize {
            let open = |way: &&(usize, usize)| way.1 == last || left >> way.1 & 1 == 1;
            members(left)
                .map(|to| ways[to].iter().find(open).unwrap().0)
                .sum()
        };
        let mut seen = HashSet::new();
        let mut queue = BinaryHeap::from([(Reverse(0), 0, (1_u64 << count) - 1, count)]);
        loop {
            let (_, spent, left, last) = queue.pop().unwrap();
            if left == 0 {
                return spent + self.machine.closing;
            }
            for next in members(if seen.insert((left, last)) { left } else { 0 }) {
                let (spent, left) = (spent + cost(last, next), left ^ 1 << next);
                queue.push((Reverse(spent + at_least(left, next)), spent, left, next));
            }
        }
    }
}

/// Writes one cell, which puts the cursor after it, and then `cells`.
fn bytes_sent(machine: &Machine, first: usize, cells: &[(usize, bool)]) -> usize {
    let mut tap = Tap::new(machine.model);
    let mut write = |cells: &[(usize, bool)], text: &str| {
        for &(at, reverse) in cells {
            let cell = &mut tap.frame.grid.row_mut(at / COLUMNS)[at % COLUMNS];
            (cell.text, cell.style.reverse) = (text.into(), reverse);
        }
        tap.bytes().len()
    };
    write(&[(first, false)], "a");
    write(cells, "b")
}

#[test]
fn up_to_eight_cells_go_by_the_very_shortest_sequence() {
    for machine in [&EPSON, &SUREPOS, &IEE, &WINCOR] {
        let search = Search::new(machine);
        let reverse = any::<bool>().prop_map(|it| it && machine.model == "epson");
        let cases = (
            0..machine.cells,
            btree_map(0..machine.cells, reverse, 1..=8),
        );
        seeded(100, cases, |(first, cells)| {
            let cells: Vec<_> = cells.into_iter().collect();
            let fewest = search.fewest((machine.after)(first), &cells);
            assert_eq!(
                bytes_sent(machine, first, &cells),
                fewest,
                "{}",
                machine.model
            );
        });
    }
}

/// Where `bytes` leave an Epson's cursor.
fn follow(mut cursor: usize, mut bytes: &[u8]) -> usize {
    loop {
        (cursor, bytes) = match *bytes {
            [] => return cursor,
            [0x1F, b'$', x, y, ref rest @ ..] => (usize::from(y * 20 + x - 21), rest),
            [0x1F, b'\r', ref rest @ ..] => (cursor / 20 * 20 + 19, rest),
            [0x08, ref rest @ ..] => ((cursor + 39) % 40, rest),
            [b'\n', ref rest @ ..] => ((cursor + 20) % 40, rest),
            [0x0B, ref rest @ ..] => (0, rest),
            [b'\r', ref rest @ ..] => (cursor / 20 * 20, rest),
            [_, ref rest @ ..] => ((cursor + 1) % 40, rest),
        };
    }
}

const GOODS: [&str; 12] = [
    "Milk 1L",
    "Milk 2L",
    "Bread",
    "Eggs x6",
    "Butter 250g",
    "Bananas",
    "Tea",
    "Coffee 500g",
    "Orange juice",
    "Cheddar",
    "Red wine",
    "Bag",
];

#[test]
fn a_checkout_of_a_thousand_items_is_within_two_percent_of_the_shortest() {
    let search = Search::new(&EPSON);
    let mut random = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let mut tap = Tap::new("epson");
    let mut shown = format!("{:40}", "Welcome");
    let mut cursor = follow(0, &tap.write(&["Welcome"]));
    let (mut sent, mut fewest, mut total) = (0, 0, 0);
    for number in 0..1000 {
        let (item, price) = (
            random.random_range(0..GOODS.len()),
            random.random_range(5..2000),
        );
        total = price + if number % 20 == 0 { 0 } else { total };
        let row = |name, cents| format!("{name:13}{:4}.{:02}", cents / 100, cents % 100);
        let rows = [row(GOODS[item], price), row("TOTAL", total)];
        let wanted = rows.concat();
        let changed = (0..40).filter(|&at| shown.as_bytes()[at] != wanted.as_bytes()[at]);
        fewest += search.fewest(cursor, &changed.map(|at| (at, false)).collect::<Vec<_>>());
        let bytes = tap.write(&[&rows[0], &rows[1]]);
        (sent, cursor, shown) = (sent + bytes.len(), follow(cursor, &bytes), wanted);
    }
    println!("sent {sent} bytes; the fewest are {fewest}");
    assert!((fewest..=fewest * 102 / 100).contains(&sent));
}
