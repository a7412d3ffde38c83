//! The CD5220 against its published commands.

use crate::sim::tests::Bench;

fn cd5220() -> Bench {
    Bench::new("cd5220")
}

#[test]
fn last_cell_scrolls_until_overwrite_mode_is_set() {
    cd5220()
        .send("'A' 1B 6C 14 02 'Z'")
        .shows(["                   Z", ""]);
    cd5220()
        .send("1B 11 'A' 1B 5B 4B 'Z'")
        .shows(["A", "                   Z"]);
}

#[test]
fn string_mode_takes_only_lines_until_a_clear() {
    let mut display = cd5220();
    display
        .send("1B 51 41 'Milk' 0D 1B 51 42 'TOTAL' 0D")
        .breach("'x'", "string mode");
    display
        .shows(["Milk", "TOTAL"])
        .send("18 'x'")
        .shows(["x", "TOTAL"]);
    display.breach("1B 51 41 'ABCDEFGHIJKLMNOPQRSTU' 0D", "too long");
}

#[test]
fn next_command_stops_the_marquee_and_clears_its_row() {
    cd5220()
        .send("0A 'B' 1B 51 44 'Sale' 0D")
        .shows(["Sale", "B"])
        .send("'A'")
        .shows(["A", "B"]);
}

#[test]
fn page_change_alters_cells_in_one_case_only() {
    let script = "1B 66 'A' 1B 63 'P' '[' D5 1B 63 'J' 90 E0";
    cd5220().send(script).shows(["[€£↑", ""]);
    let mut altering = Bench::with("cd5220", |setup| setup.page_change_alters_cells = true);
    altering.send(script).shows(["[ﾕ£↑", ""]);
}

#[test]
fn glyphs_may_go_to_eeprom() {
    cd5220().breach("1B 26 01 41 41 01 7F", "EEPROM");
    let mut display = Bench::with("cd5220", |setup| setup.allow_flash = true);
    display
        .send("1B 26 01 41 41 01 7F 1B 73 01 1B 40 1B 25 01 'A' 1B 64 01 'A'")
        .shows(["A▒", ""]);
    assert_eq!(display.0.flash_writes(), 2);
}

#[test]
fn window_scrolls_alone() {
    cd5220()
        .send("'12345' 1B 13 1B 57 01 02 04 01 1B 6C 02 01 'abcd'")
        .shows(["1bcd5", ""]);
}

#[test]
fn russian_page_has_no_boxes_and_no_yo() {
    let script = "1B 63 52 80 AF B0 DF E0 EF F0 F1 FF 'x'";
    cd5220().send(script).shows(["Ап  ря�� x", ""]);
    let mut trusting = Bench::with("cd5220", |setup| setup.unverified = true);
    trusting.send(script).shows(["Ап  ряӘҒ x", ""]);
}

#[test]
fn slavonic_page_is_852_with_blanks() {
    cd5220()
        .send("1B 63 4C 88 A5 AA B9 CE DA FD")
        .shows(["łą    ř", ""]);
}
