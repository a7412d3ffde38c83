use crate::input::tests::Node;

fn utc() -> Node {
    Node::two_by_twenty("utc")
}

#[test]
fn standard_commands_move_and_clear() {
    let mut node = utc();
    node.write(b"Milk 1L\x10\x14TOTAL\x08\x08\x18")
        .shows(&["Milk 1L", "TOT"]);
    node.write(b"\x10\x04\x19").shows(&["Milk", ""]);
    node.write(b"\x1E\x12A\r\nB\r\nC").shows(&["B", "C"]);
    node.write(b"\x1F\x04\x40\x1CD").shows(&["D", ""]);
    assert!(node.screen.panel.brightness == 40 && node.screen.grid().row(0)[0].style.blink);
}

#[test]
fn enhanced_commands_work_between_standard_ones() {
    let mut node = utc();
    node.write(b"\x1Bd\x1BuAMilk\r\x1BuBTOTAL 1.29\r")
        .shows(&["Milk", "TOTAL 1.29"]);
    node.write(b"\x1BuA\r\x1BuB\r\x1B\x0F\r\x1B\x1EA")
        .shows(&["A", ""]);
}

#[test]
fn chosen_attention_is_found_in_running_text() {
    Node::assert_any_split(utc, b"\x1BuH<>\ra<b<>B1.29\r", &["a<b", "1.29"]);
}
