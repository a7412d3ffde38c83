//! The CD5220's commands as input.

use crate::input::tests::Node;
use crate::screen::Bitmap;

fn cd5220() -> Node {
    Node::two_by_twenty("cd5220")
}

#[test]
fn string_replaces_its_whole_line() {
    let mut node = cd5220();
    node.write(b"\x1BQAMilk 1L         1.29\r\x1BQBTOTAL           1.29\r");
    node.shows(&["Milk 1L         1.29", "TOTAL           1.29"]);
    node.write(b"\x1BQAEggs\r\x1BQB\r").shows(&["Eggs", ""]);
}

#[test]
fn overlong_string_never_cuts_a_price() {
    let mut node = cd5220();
    node.write(b"\x1BQAMilk 1L          12.99\r\x1BQB");
    node.write([b'x'; 1000]).write(b"\r\x1Bl\x09\x01!");
    node.shows(&["Milk 1L !      12.99", "xxxxxxxxxxxxxxxxxxxx"]);
}

#[test]
fn next_command_ends_the_marquee_and_homes() {
    let mut node = cd5220();
    node.write(b"\nOpen\x1BQDFresh bread\r").wait(400);
    node.shows(&["esh bread         Fr", "Open"]);
    node.write(b"\x1B*\x01").shows(&["", "Open"]);
    node.write("A").shows(&["A", "Open"]);
    assert_eq!(node.screen.panel.brightness, 25);
}

#[test]
fn bracket_motions_are_single_letters() {
    cd5220()
        .write(b"\x1B[KA\x1B[C\x1B[BB\x1B[A\x1B[RC\x1B[H\x1B[C\x1B[C\x1B[DD\x1B[LE")
        .shows(&["ED                 C", " B                 A"]);
}

#[test]
fn vertical_mode_scrolls() {
    let mut node = cd5220();
    node.write(b"\x1B\x12A\r\nB\r\nC").shows(&["B", "C"]);
    node.write(b"\x1B\x11\r\nD").shows(&["D", "C"]);
}

#[test]
fn window_scrolls_beside_the_price() {
    let mut node = cd5220();
    node.write(b"       1.29\x1BW\x01\x01\x05\x01\x0BCheddar");
    node.shows(&["eddar  1.29", ""]);
    node.write(b"\x1BW\x00\x01\x05\x01\x0BButter");
    node.shows(&["Butter 1.29", ""]);
}

#[test]
fn letters_choose_country_and_page() {
    cd5220()
        .write(b"\x1BfU#\x1BfW]\x1BfE@\x1BfA#\x1BcP\xD5\x1BcW\x80\x1BcA\x9C\x1Bt\x11\x80")
        .shows(&["£ÅÉ#€€£А", ""]);
}

#[test]
fn saved_glyph_of_the_upper_half_outlasts_initializing() {
    let mut node = cd5220();
    node.write(b"\x1B&\x01\xF0\xF1\x01\x7F\x02\x7F\x7F\x1Bs\x01\x1B@");
    node.write(b"\x1B%\x01\xF1\x1Bd\x01\xF1").shows(&["±▒", ""]);
    assert_eq!(node.drawing(1), Some(Bitmap([0x18; 7])));
}
