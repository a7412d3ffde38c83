//! A long checkout, and the fewest bytes in which Epson's commands can show it.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use proptest::prelude::Rng;

use crate::common::seeded;

const COLUMNS: usize = 20;
const CELLS: usize = 2 * COLUMNS;
/// The length of `US $ x y`, which reaches any cell.
const LONGEST_MOVE: usize = 4;

#[rustfmt::skip]
const GOODS: [&str; 16] = [
    "Milk 1L", "Bread", "Eggs x12", "Butter 250g", "Apples", "Bananas", "Coffee beans", "Tea",
    "Orange juice", "Rice 1kg", "Pasta", "Tomatoes", "Cheddar", "Yoghurt", "Olive oil", "Salt",
];

/// The 40 cells after each of `count` items: its name and price over the total.
pub fn screens(count: usize) -> Vec<String> {
    let mut random = seeded();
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

/// The fewest bytes that take the cursor from each cell to each other one, in overwrite mode.
fn distances() -> [[usize; CELLS]; CELLS] {
    let mut table = [[LONGEST_MOVE; CELLS]; CELLS];
    for (from, row) in table.iter_mut().enumerate() {
        let start = from - from % COLUMNS;
        row[start + COLUMNS - 1] = 2; // US CR
        // BS, HT, LF, CR and HOM.
        for to in [from + CELLS - 1, from + 1, from + COLUMNS, start, 0] {
            row[to % CELLS] = 1;
        }
        row[from] = 0;
    }
    for via in 0..CELLS {
        for from in 0..CELLS {
            for to in 0..CELLS {
                table[from][to] = table[from][to].min(table[from][via] + table[via][to]);
            }
        }
    }
    table
}

/// Searches every order of writing the changed cells; the first screen is taken as shown already.
/// With `foresight`, each item leaves the cursor where it suits those that are yet to be scanned.
pub fn fewest_bytes(screens: &[String], foresight: bool) -> usize {
    let distance = distances();
    // The cheapest way so far to leave the cursor on each cell.
    let mut costs: Vec<_> = (0..CELLS).map(|cursor| (cursor, 0)).collect();
    for pair in screens.windows(2) {
        let differs = |cell: &usize| pair[0].as_bytes()[*cell] != pair[1].as_bytes()[*cell];
        let changed = (0..CELLS).filter(differs).map(|cell| 1 << cell).sum();
        costs = search(&distance, &costs, changed, foresight);
    }
    costs.iter().map(|&(_, cost)| cost).min().unwrap()
}

/// An A* search. An ending that costs a whole move more than the best is of no use to the next item.
fn search(
    distance: &[[usize; CELLS]; CELLS],
    starts: &[(usize, usize)],
    changed: u64,
    foresight: bool,
) -> Vec<(usize, usize)> {
    let cells = |set: u64| (0..CELLS).filter(move |cell| set >> cell & 1 == 1);
    let after = |cell: usize| (cell + 1) % CELLS;
    // Each cell must be written, and reached from the cursor or from another cell still to write.
    let at_least = |cursor: usize, left: u64| -> usize {
        let reach = |cell: usize| {
            let others = cells(left & !(1 << cell)).map(after).chain([cursor]);
            others.map(|from| distance[from][cell]).min().unwrap()
        };
        let follows = |cell: usize| left >> ((cell + CELLS - 1) % CELLS) & 1 == 1;
        (cells(left).map(|cell| 1 + if follows(cell) { 0 } else { reach(cell) })).sum()
    };
    let entry = |cursor, left, cost| Reverse((cost + at_least(cursor, left), cost, cursor, left));
    let starts = starts.iter();
    let mut open: BinaryHeap<_> = (starts.map(|&(at, cost)| entry(at, changed, cost))).collect();
    let mut closed = HashSet::new();
    let mut endings: Vec<(usize, usize)> = Vec::new();
    while let Some(Reverse((bound, cost, cursor, left))) = open.pop() {
        let useless = |&(_, best): &(_, usize)| !foresight || bound >= best + LONGEST_MOVE;
        if endings.first().is_some_and(useless) {
            break;
        }
        if !closed.insert((cursor, left)) {
            continue;
        }
        if left == 0 {
            endings.push((cursor, cost));
        }
        open.extend(cells(left).map(|cell| {
            let cost = cost + distance[cursor][cell] + 1;
            entry(after(cell), left & !(1 << cell), cost)
        }));
    }
    endings
}
