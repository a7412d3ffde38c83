//! The SurePOS against its manual, and Logic Controls' displays against their published commands.

use std::time::Duration;

use crate::sim::tests::{Bench, assert_mentions, dots};

const EIGHT: &str = "03 7C 2E 46 17 A3 03";
const HOOK: &str = "03 15 F8 08 08 08 08 08 80 00";

fn surepos() -> Bench {
    Bench::new("ibm-surepos")
}

fn ibm_mode(page_change_alters_cells: bool) -> Bench {
    let mut surepos = Bench::with("ibm-surepos", |setup| {
        setup.page_change_alters_cells = page_change_alters_cells;
    });
    surepos.send("1F 00 01 11");
    surepos
}

#[test]
fn last_cell_scrolls_until_normal_mode_is_set() {
    surepos()
        .send("'A' 10 27 'Z'")
        .shows(["                   Z", ""]);
    surepos()
        .send("11 'A' 10 27 'Z' 09 'B'")
        .shows(["AB", "                   Z"]);
}

#[test]
fn backspace_erases_and_goes_round_without_scrolling() {
    surepos()
        .send("11 10 26 'YZAB' 12 08 08 08")
        .shows(["", "                  Y"]);
}

#[test]
fn line_feed_scrolls_from_the_bottom_and_carriage_return_does_not() {
    surepos()
        .send("'A' 0A 'B' 0D 'C' 0A 'D'")
        .shows(["CB", " D"]);
}

#[test]
fn any_character_turns_the_cursor_back_on() {
    let mut surepos = surepos();
    assert_eq!(surepos.glass().cursor, Some((0, 0)));
    assert_eq!(surepos.send("14 'A'").glass().cursor, Some((0, 1)));
    assert_eq!(surepos.send("14").glass().cursor, None);
}

#[test]
fn drawer_bytes_are_violations_even_as_parameters() {
    surepos()
        .breach("10 07", "drawer")
        .send("'A'")
        .shows(["       A", ""])
        .breach("1B 06", "drawer");
    Bench::with("ibm-surepos", |setup| setup.no_drawer = true).send("10 06 07 1B 07");
}

#[test]
fn write_must_not_end_in_1b_even_as_a_parameter() {
    assert_mentions(&surepos().try_write("10 1B"), "other drawer");
    assert!(surepos().try_write("10 1B 14").is_empty());
    let mut alone = Bench::with("ibm-surepos", |setup| setup.no_drawer = true);
    assert!(alone.try_write("10 1B").is_empty());
}

#[test]
fn line_must_not_rest_after_1b() {
    let at = |millis| Some(Duration::from_millis(millis));
    let mut surepos = surepos();
    assert!(surepos.try_at("10 1B", at(0)).is_empty());
    assert!(surepos.try_at("'A' 10 1B", at(1)).is_empty());
    assert_mentions(&surepos.try_at("'A'", at(50)), "other drawer");
}

#[test]
fn bad_parameters_change_nothing() {
    let mut surepos = surepos();
    surepos
        .send("04 60")
        .breach("04 61", "range")
        .breach("10 28", "range")
        .breach("02 0C", "range");
    assert_eq!(
        (surepos.glass().brightness[0], surepos.glass().cursor),
        (60, Some((0, 0)))
    );
}

#[test]
fn unassigned_codes_are_allowed_in_logic_controls_mode_only() {
    surepos()
        .send("01 15 0E 00 01")
        .breach("01", "not a command")
        .shows(["", ""]);
}

#[test]
fn pages_work_in_ibm_mode_only() {
    surepos().send("02 02 9C B1 D5 7F").shows(["£ß�⌂", ""]);
    ibm_mode(false)
        .send("9C E1 02 02 D5 DB 02 0A 86 FD 02 01 B1 5C")
        .shows(["£�€�Ж€ｱ�", ""]);
    ibm_mode(true).send("02 02 'A' 9B 02 04").shows(["AЏ", ""]);
}

#[test]
fn ibm_glyph_has_bit_3_on_the_left_and_outlasts_reset() {
    let mut surepos = ibm_mode(false);
    surepos
        .send("15 'A'")
        .shows([" A", ""])
        .send(HOOK)
        .shows(["▒A", ""]);
    assert_eq!(
        surepos.cell(0, 0).shape,
        dots("##### #.... #.... #.... #.... #.... ....#")
    );
    surepos.send("0F 00 01 15").shows(["▒", ""]).0.power_cycle();
    surepos
        .send("00 01 15")
        .shows(["", ""])
        .breach("03 1B 00 00 00 00 00 00 00 00", "range");
}

#[test]
fn ibm_glyph_is_in_doubt_on_another_page() {
    ibm_mode(false)
        .send(HOOK)
        .send("15 02 02 15")
        .shows(["▒�", ""])
        .send(HOOK)
        .shows(["▒▒", ""]);
    ibm_mode(true).send(HOOK).send("15 02 02").shows(["�", ""]);
}

#[test]
fn only_one_key_is_redefined_at_a_time() {
    let mut pole = Bench::new("logic-controls");
    pole.send("11 '|A'").send(EIGHT).shows(["▒A", ""]);
    assert_eq!(
        pole.cell(0, 0).shape,
        dots(".###. #...# #...# .###. #...# #...# .###.")
    );
    pole.send("03 41 00 00 00 00 00 'A'").shows(["|▒▒", ""]);
    surepos().send(EIGHT).send("'|'").shows(["�", ""]);
}

#[test]
fn stopped_marquee_leaves_its_row_in_doubt() {
    let mut surepos = surepos();
    surepos.send("11 05 'Sale' 0D 09 10 15").shows(["Sale", ""]);
    surepos.send("'A'").shows([&"�".repeat(20), " A"]);
}

#[test]
fn pole_in_scroll_mode_writes_below_and_moves_up_on_carriage_return() {
    Bench::new("logic-controls")
        .send("'Milk' 0D 'TOTAL'")
        .shows(["Milk", "TOTAL"]);
    Bench::new("logic-controls")
        .send("1F 11 14 'A' 10 27 'Z'")
        .shows(["A", "                   Z"]);
}

#[test]
fn only_the_ldx1000_has_pages() {
    Bench::new("logic-controls-ldx1000")
        .send("11 9C 1B 25 03 D5")
        .shows(["�€", ""]);
    Bench::new("logic-controls").breach("1B 25", "not a command");
}

#[test]
fn pole_runs_marquees_and_a_clock() {
    Bench::new("logic-controls")
        .send("1B 15 'One' 1C 'Two' 0D 1B 1A '09:30'")
        .shows(["One", "09:30"]);
}

#[test]
fn pole_shows_nothing_meant_for_the_printer_or_the_back() {
    let mut pole = Bench::with("logic-controls", |setup| setup.two_sided = true);
    pole.send("11 01 'receipt' 1F 21 21 23 02 'A' 1B 0F 'B' 1B 0C 'C'")
        .shows(["AC", ""]);
}

#[test]
fn only_21_23_02_ends_pass_through_and_elsewhere_it_is_text() {
    Bench::new("logic-controls")
        .send("11 01 1F 11 'A' 21 23 'B' 02 'C'")
        .shows(["", ""])
        .send("21 23 21 23 02 'D'")
        .send("21 23 02")
        .shows(["D!#", ""]);
}
