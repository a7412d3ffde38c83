//! The kernel's /dev/lcd language as input.

use crate::input::tests::Node;
use crate::screen::{Bitmap, CursorStyle};

fn lcd() -> Node {
    Node::sized("charlcd", 2, 8)
}

#[test]
fn text_neither_wraps_nor_scrolls() {
    let mut node = lcd();
    node.write("0123456789\nSecond\n")
        .shows(&["01234567", "Second"]);
    node.write("A\n").shows(&["A", "Second"]);
}

#[test]
fn backspace_erases_and_tab_is_a_space() {
    let mut node = lcd();
    node.write("12345678\x08\rA\tB").shows(&["A B4567", ""]);
}

#[test]
fn clear_homes() {
    let mut node = lcd();
    node.write("\nA\x1B[2JB").shows(&["B", ""]);
    node.write("\nA\x1B[HC").shows(&["C", "A"]);
    node.write("\x0CD").shows(&["D", ""]);
}

#[test]
fn move_keeps_a_missing_axis_and_ignores_nonsense() {
    let mut node = lcd();
    node.write("\x1B[Lx9y1x3;A\x1B[Ly0;B\x1B[Lxy1;C\x1B[Lx99;D\x1B[Lx0y7;E");
    node.shows(&["    BC", "   A"]);
}

#[test]
fn cursor_may_rest_past_the_last_column() {
    let mut node = lcd();
    node.write("12345678\x1B[Lr\x1B[Lk")
        .shows(&["12345678", ""]);
    node.write("\x1B[Ll\x1B[Ll\x1B[LkA").shows(&["123456A", ""]);
}

#[test]
fn shift_loses_nothing() {
    let mut node = lcd();
    node.write("Sandwich\nAB\x1B[LL").shows(&["andwich", "B"]);
    node.write("\x1B[LR\x1B[LRC").shows(&[" Sandwic", " ABC"]);
    node.write("\x1B[H").shows(&["Sandwich", "ABC"]);
}

#[test]
fn unknown_escape_swallows_up_to_line_feed_or_its_limit() {
    let mut node = lcd();
    node.write("A\x1B[1;1H\x1B[2Jlost\n\x1B[K");
    node.write([b'x'; 22]).write("B").shows(&["A", "B"]);
}

#[test]
fn redefined_glyph_changes_where_it_stands() {
    let mut node = lcd();
    node.write("\x03A\x0B").shows(&[" A", ""]);
    node.write("\x1B[LG3040E0E0E1F0004FF;\x1B[LG81F;")
        .shows(&["▒A▒", ""]);
    assert_eq!(node.drawing(0), Some(Bitmap([4, 14, 14, 14, 31, 0, 4])));
}

#[test]
fn upper_half_is_the_controllers_rom_unless_an_encoding_is_set() {
    lcd()
        .write(b"21\xDFC\xE1\xF5\xB1\xFF")
        .shows(&["21°Cäüｱ█", ""]);
    let mut node = Node::encoded("charlcd", "utf-8");
    node.write("1,29 €").shows(&["1,29 €", ""]);
}

#[test]
fn flags_reach_the_panel() {
    let mut node = lcd();
    let frame = node.write("A\x1B[L-\x1B[Ld\x1B[LC\x1B[LN").screen.frame();
    assert_eq!((frame.panel.brightness, frame.panel.power_save), (25, true));
    assert_eq!(frame.cursor.unwrap().style, CursorStyle::Underline);
    let frame = node.write("\x1B[LI").shows(&["", ""]).screen.frame();
    assert_eq!(
        (frame.panel.brightness, frame.panel.power_save),
        (100, false)
    );
    assert_eq!(frame.cursor.unwrap().style, CursorStyle::Block);
}
