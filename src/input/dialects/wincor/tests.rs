use crate::input::tests::Node;

fn ba63() -> Node {
    Node::two_by_twenty("wincor")
}

#[test]
fn clear_leaves_the_cursor_and_a_line_feed_keeps_its_column() {
    let mut node = ba63();
    node.write("\x1B[1;03HA\x1B[2JB\nC")
        .shows(&["   B", "    C"]);
    node.write("\n\rD\x08\x08E").shows(&["    C", "E"]);
}

#[test]
fn position_is_clamped_to_the_screen() {
    ba63()
        .write("\x1B[9;99HA\x1B[0;0HB\x1B[1;0:HC")
        .shows(&["B        C", "                   A"]);
    Node::sized("wincor", 4, 20)
        .write("\x1B[4;1HA")
        .shows(&["", "", "", "A"]);
}

#[test]
fn erasing_after_a_full_line_spares_its_last_digit() {
    let mut node = ba63();
    node.write("Milk            1.29\x1B[0K")
        .shows(&["Milk            1.29", ""]);
    node.write("\x1B[1;3H\x1B[0K").shows(&["Mi", ""]);
}

#[test]
fn one_command_chooses_the_country_or_the_page() {
    ba63()
        .write(b"\x1BR\x02[\x1BR4[\xD5\x1BR5\x80")
        .shows(&["Ä[€А", ""]);
}
