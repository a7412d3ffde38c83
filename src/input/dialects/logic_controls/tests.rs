//! The commands of Logic Controls and the SurePOS as input.

use crate::input::tests::Node;
use crate::screen::Bitmap;

const SALE: [&str; 2] = ["Milk 1L         1.29", "TOTAL           1.29"];

/// The example in Bematech's manual, which draws an 8.
const EIGHT: &[u8] = b"\x2E\x46\x17\xA3\x03";
const EIGHT_DOTS: Bitmap = Bitmap([0x0E, 0x11, 0x11, 0x0E, 0x11, 0x11, 0x0E]);

fn display() -> Node {
    Node::two_by_twenty("logic-controls")
}

#[test]
fn unicenta_repaints_a_surepos_with_a_euro_sign() {
    let mut node = display();
    node.write(b"\x00\x01\x02\x02\x11\x14\x10\x00");
    node.write(b"\x10\x00Milk 1L       \xD5 1.29\x10\x14TOTAL         \xD5 1.29");
    node.shows(&["Milk 1L       € 1.29", "TOTAL         € 1.29"]);
}

#[test]
fn last_cell_scrolls_at_power_on_but_not_in_normal_mode() {
    let mut node = display();
    node.write(SALE.concat()).shows(&[SALE[1], ""]);
    node.write(b"\x1F\x11").write(SALE.concat()).shows(&SALE);
}

#[test]
fn line_feed_keeps_the_column_and_return_never_scrolls() {
    let mut node = display();
    node.write("A\nB\nC\rD").shows(&[" B", "D C"]);
    node.write(b"\x11\nE").shows(&[" E", "D C"]);
}

#[test]
fn backspace_erases_round_the_corner() {
    let mut node = display();
    node.write(b"\x11").write(SALE.concat()).write(b"\x12\x08");
    node.shows(&[SALE[0], "TOTAL           1.2"]);
}

#[test]
fn position_past_the_last_cell_is_ignored() {
    let mut node = display();
    node.write(b"\x10\x15A\x10\x28B\x1001.29")
        .shows(&["", " AB1.29"]);
}

#[test]
fn decimal_position_and_padding_of_lcdproc_are_understood() {
    let mut node = display();
    node.write(b"\x11\x14\x1020\x00B\x00\x1000\x00A\x00\x14");
    node.shows(&["A", "B"]);
}

#[test]
fn page_needs_ibm_mode_and_reset_leaves_it() {
    let mut node = display();
    node.write(b"\x02\x0A\x80\x00\x01\x02\x0A\x80\xFD\x04\x40");
    node.shows(&["ÇА€", ""]);
    assert_eq!(node.screen.panel.brightness, 40);
    node.write(b"\x1F\x02\x0A\x80\x1B%\x03\xD5")
        .shows(&["Ç€", ""]);
    assert!(node.screen.cursor.visible);
    assert_eq!(node.screen.panel.brightness, 100);
}

#[test]
fn one_key_is_redefined_wherever_it_stands() {
    let mut node = display();
    node.write(b"|~\x03|").write(EIGHT).shows(&["▒~", ""]);
    assert_eq!(node.drawing(0), Some(EIGHT_DOTS));
    node.write(b"\x03~").write(EIGHT).write("|~");
    node.shows(&["|▒|▒", ""]);
}

#[test]
fn redefined_digit_spares_the_price_of_another_node() {
    let mut node = display();
    node.other_writes("\n3.29").write(b"\x033").write(EIGHT);
    node.write("3").shows(&["▒", "3.29"]);
}

#[test]
fn ibm_glyph_is_a_space_until_defined_and_outlasts_reset() {
    let mut node = display();
    node.write(b"\x00\x01\x1DV").shows(&[" V", ""]);
    node.write(b"\x03\x1D\x08\x80\0\0\0\0\x0F\0")
        .shows(&["▒V", ""]);
    node.write(b"\x1F\x15\x00\x01\x1D").shows(&["▒", ""]);
    assert_eq!(node.drawing(0), Some(Bitmap([0x10, 1, 0, 0, 0, 0, 0x10])));
}

#[test]
fn marquee_runs_until_a_motion_on_its_line() {
    let mut node = display();
    node.write(b"\x05Fresh bread\r1.29\r").wait(200);
    node.shows(&["resh bread         F", "1.29"]);
    node.write(b"\x10\x00\r").shows(&["", "1.29"]);
}

#[test]
fn marquee_keeps_45_characters() {
    let mut node = display();
    node.write(b"\x05")
        .write([b'x'; 44])
        .write("yz\r")
        .wait(200 * 40);
    node.shows(&["xxxxy    xxxxxxxxxxx", ""]);
}

#[test]
fn marquees_have_a_line_a_direction_and_parts() {
    let mut node = display();
    node.write(b"\x1B\x07Right\r\x1B\x16One\x1CTwo\r").wait(200);
    node.shows(&[" Right", "ne    Two          O"]);
}

#[test]
fn drawer_commands_of_a_surepos_swallow_no_text() {
    let mut node = display();
    node.write(b"\x07\x1B\x07A\x10\x14\x1B\x06B");
    assert!(node.stream.deadline().is_some());
    node.wait(100);
    node.write(b"\x00\x01\x1B\x07C\r").shows(&["A", "BC"]);
}

#[test]
fn clock_has_twelve_hours_and_ends_when_its_line_is_written() {
    let mut node = display();
    node.write(b"\x1B\x1A12:59Open").wait(60_000);
    node.shows(&["Open", "               01:00"]);
    node.write(b"\x10\x14A").shows(&["Open", "A"]);
}

#[test]
fn pass_through_ends_only_at_the_whole_sequence() {
    let mut node = display();
    node.write(b"A\x01receipt!#\x1F\x1D(k\x03\x00!#\x02more!")
        .write(b"#\x02B!#\x02C!#");
    node.close().shows(&["ABC!#", ""]);
}
