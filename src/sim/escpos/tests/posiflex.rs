//! The Posiflex against its list of pages and two public drivers.

use std::time::Duration;

use crate::sim::tests::{Bench, assert_mentions, dots};

const ROUBLE: &str = "1B 26 B0 4E CA 27 9E C0";

fn posiflex() -> Bench {
    let mut posiflex = Bench::new("posiflex");
    posiflex.send("1B 3D 02 1B 40 1F 01 1F 43 00 1B 52 00");
    posiflex
}

#[test]
fn glyph_is_packed_along_the_rows() {
    let mut posiflex = posiflex();
    posiflex
        .send(ROUBLE)
        .send("B0 1B 25 01 B0")
        .shows(["░▒", ""]);
    assert_eq!(
        posiflex.cell(0, 1).shape,
        dots(".###. .#..# .#..# ####. .#... ####. .#...")
    );
    posiflex.breach("1B 26 01 41 41 05 7F 7F", "range");
}

#[test]
fn glyph_needs_a_pause() {
    let at = |millis| Some(Duration::from_millis(millis));
    let mut posiflex = posiflex();
    assert!(
        posiflex
            .try_at(&format!("{ROUBLE} 1B 25 01"), at(100))
            .is_empty()
    );
    assert_mentions(&posiflex.try_at("'A'", at(149)), "50 ms");
    assert!(posiflex.try_at("'B'", at(150)).is_empty());
    posiflex.shows(["B", ""]);
}

#[test]
fn pages_are_its_own() {
    posiflex()
        .send("1B 74 06 8F 1B 74 13 D5 1B 74 FE C0 1B 74 FF D9 1B 74 FD 80")
        .shows(["П€ĄΩ�", ""])
        .breach("1B 74 10", "range")
        .breach("1B 74 11", "range");
}

#[test]
fn epsons_optional_commands_are_missing() {
    posiflex()
        .breach("1F 72", "not a command")
        .breach("1F 28", "not a command")
        .breach("1B 57", "not a command");
}
