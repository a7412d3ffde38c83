//! Epson's displays and their clones against the published commands.

use crate::sim::tests::{Bench, dots};

fn started(model: &str) -> Bench {
    let mut epson = Bench::with(model, |setup| setup.marks = true);
    epson.send("1B 3D 02 1B 40 1F 01 1F 43 00 1B 52 00 1B 74 13");
    epson
}

#[test]
fn defaults_are_not_to_be_relied_on() {
    let mut epson = Bench::new("epson");
    epson
        .send("1B 40 1F 24 13 02 '[]'")
        .shows(["                  ��", ""]);
    assert_eq!(epson.glass().cursor, Some((1, 0)));
}

#[test]
fn last_cell_does_not_scroll_once_started() {
    started("epson")
        .send("'A' 1F 42 D5")
        .shows(["A", "                   €"]);
}

#[test]
fn redefining_a_glyph_changes_its_cells_but_switching_glyphs_off_does_not() {
    let mut epson = started("epson-dm-d110");
    epson
        .send("1B 26 01 20 20 05 20 41 3F 41 20 1B 25 01 20 1B 25 00 20 'A'")
        .shows(["▒ A", ""]);
    assert_eq!(
        epson.cell(0, 0).shape,
        dots(".#.#. #.#.# ..#.. ..#.. ..#.. ..#.. .###.")
    );
    epson.send("1B 26 01 20 21 01 C0 00");
    assert_eq!(
        epson.cell(0, 0).shape,
        dots("#.... ..... ..... ..... ..... ..... .....")
    );
    epson.send("1B 3F 20").shows(["� A", ""]);
}

#[test]
fn glyph_data_must_not_hold_a_printers_real_time_command() {
    started("epson")
        .breach("1B 26 01 41 41 02 10 04", "real-time")
        .send("1B 26 01 41 41 02 90 04");
    started("epson")
        .breach("1B 26 01 7F 7F", "range")
        .breach("1B 26 01 41 41 06", "range");
}

#[test]
fn ld220_has_its_own_glyph_layout_and_page_numbers() {
    let mut ld220 = started("epson-hp-ld220");
    ld220
        .send("1B 26 01 41 41 01 00 00 00 40 1B 25 01 'A' 1B 74 02 B1")
        .shows(["▒ｱ", ""]);
    assert_eq!(
        ld220.cell(0, 0).shape,
        dots("#.... ..... ..... ..... ..... ..... ....#")
    );
    ld220
        .send("1B 26 01 42 42 00 00 00 00 00 'AB'")
        .shows(["�ｱA▒", ""]);
}

#[test]
fn katakana_page_has_signs_only_where_the_maker_is_known() {
    let codes = "80 94 96 97 9F A0 B1 E0 EF F8 FF";
    for (model, page) in [
        ("epson-dm-d110", "1B 74 01"),
        ("epson-hp-ld220", "1B 74 02"),
    ] {
        started(model)
            .send(page)
            .send(codes)
            .shows(["�█�→≥ ｱ□¼円℃", ""]);
    }
    started("epson")
        .send("1B 74 01 97 B1 F8")
        .shows(["�ｱ�", ""]);
}

#[test]
fn bixolons_extra_pages_are_unverified() {
    started("epson-bixolon")
        .send("1B 74 0F C6")
        .shows(["�", ""]);
    let mut trusting = Bench::with("epson-bixolon", |setup| setup.unverified = true);
    trusting.send("1B 74 0F C6").shows(["Ж", ""]);
    started("epson").breach("1B 74 0F", "range");
}

#[test]
fn printer_data_never_reaches_the_glass() {
    started("epson")
        .send("1B 3D 01 'receipt' 1B 40 1D 56 1B 1B 3D 02 'A'")
        .shows(["A", ""]);
}

#[test]
fn window_wraps_at_its_own_edge_and_cancelling_takes_no_corners() {
    let mut epson = started("epson");
    epson
        .send("1B 57 01 01 01 01 03 01 'ABCD'")
        .shows(["DBC", ""]);
    epson.breach("1B 57 02 31 03 01 05 02", "overlaps");
    epson.send("1B 57 01 00 'xyz'").shows(["Dxyz", ""]);
}

#[test]
fn marks_need_a_tube_that_has_them() {
    let script = "1F 2E '1' 1F 3B '2' 1F 23 31 02";
    let glass = started("epson").send(script).shows(["12", ""]).glass();
    let marks = |column: usize| (glass.rows[0][column].point, glass.rows[0][column].comma);
    assert_eq!([marks(0), marks(1)], [(true, false), (true, true)]);
    assert_eq!(glass.triangles[..3], [false, true, false]);
    assert!(!started("epson-dm-d110").send(script).glass().triangles[1]);
    assert!(!Bench::new("epson").send(script).cell(0, 0).point);
}

#[test]
fn blink_ff_is_dark() {
    let mut epson = started("epson");
    assert_eq!(epson.send("1F 45 FF").glass().brightness[0], 0);
    assert_eq!(epson.send("1F 45 00").glass().brightness[0], 100);
}

#[test]
fn clock_vanishes_when_the_cursor_enters_its_row() {
    let mut epson = started("epson");
    epson
        .send("1F 54 09 1E 'A'")
        .shows(["A", "            09:30:00"])
        .send("0A")
        .shows(["A", ""]);
}

#[test]
fn macro_outlasts_the_self_test() {
    started("epson")
        .send("1F 3A 'Hi' 1F 3A 1F 40")
        .shows(["", ""])
        .send("1F 5E 00 00")
        .shows(["Hi", ""]);
}

#[test]
fn setup_commands_answer_and_unknown_ones_are_skipped_by_length() {
    let mut epson = started("epson-dm-d110");
    epson.send("1F 28 45 03 00 01 49 4E").answers("57 23 1F 00");
    epson
        .send("1F 28 45 02 00 04 0A")
        .answers("57 24 1F '00000000' 00");
    epson
        .send("1F 28 45 04 00 02 4F 55 54")
        .breach("1F 28 5A 02 00 'xy' 'A'", "not a command");
    epson
        .send("1F 28 41 03 00 30 30 00 'B' 1F 28 41 03 00 30 31 00 'C'")
        .shows(["AC", ""]);
    started("epson")
        .send("1F 28 42 02 00 30 43")
        .answers("57 20 30 1F 'SIMULATED' 00");
}

#[test]
fn stored_settings_of_clones_are_flash_writes() {
    started("epson").breach("02 05 43 31 03", "flash");
}
