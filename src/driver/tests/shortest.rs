//! The painter against an exhaustive search over commands taken afresh from the manuals.

use proptest::collection::btree_map;
use proptest::prelude::*;

use super::exhaustive::{ADRIFT, COLUMNS, EPSON, Machine, Search, checkout};
use super::seeded;
use super::tap::Tap;

const NEVER: usize = 99;

/// Its reverse command needs no second move, as a clone's does.
const DM_D110: Machine = Machine {
    model: "epson-dm-d110",
    ..EPSON
};

const SUREPOS: Machine = Machine {
    model: "ibm-surepos",
    command: |from, to| match to {
        _ if [from - from % COLUMNS, (from + 1) % 40, (from + 20) % 40].contains(&to) => 1,
        6 | 7 | 0x1B => NEVER,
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
    for machine in [&DM_D110, &SUREPOS, &IEE, &WINCOR] {
        let search = Search::new(machine);
        let reverse = any::<bool>().prop_map(|it| it && machine.model == DM_D110.model);
        let cases = (
            0..machine.cells,
            btree_map(0..machine.cells, reverse, 1..=8),
        );
        seeded(100, cases, |(first, cells)| {
            let cells: Vec<_> = cells.into_iter().collect();
            let fewest = search.endings(&[((machine.after)(first), 0)], &cells, 0)[0].1;
            assert_eq!(
                bytes_sent(machine, first, &cells),
                fewest,
                "{}",
                machine.model
            );
        });
    }
}

#[test]
fn a_checkout_of_a_thousand_items_is_within_two_percent_of_the_shortest() {
    let screens = checkout(1001);
    let mut tap = Tap::new("epson");
    let bytes = |screen: &String| tap.write(&[&screen[..COLUMNS], &screen[COLUMNS..]]).len();
    let bytes: Vec<_> = screens.iter().map(bytes).collect();
    let sent: usize = bytes[1..].iter().sum();
    let fewest = Search::new(&EPSON).fewest_for(&screens, false);
    assert!(sent.abs_diff(fewest) <= fewest / 50, "{sent}, not {fewest}");
}
