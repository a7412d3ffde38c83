use crate::input::tests::Node;

fn ncr() -> Node {
    Node::two_by_twenty("ncr")
}

#[test]
fn cells_are_a_ring_in_page_858_and_controls_are_characters() {
    let mut node = ncr();
    node.write(b"\x1B\x13\x27\xD5A\r\nB")
        .shows(&["A  B", "                   €"]);
    node.write(b"\x1B\x02\x1B\x22\x80\x1B\x12\x1B\x0F\x1B\x13\x28x")
        .shows(&["А", "x"]);
}

#[test]
fn settings_reach_the_panel() {
    let mut node = ncr();
    node.write(b"\x1B\x17\x02\x1B\x06\x1B\x07\x1B\x0DA\x1B\x0EB");
    let (panel, row) = (&node.screen.panel, node.screen.grid().row(0));
    assert_eq!((panel.brightness, panel.power_save), (40, true));
    assert!(node.screen.cursor.visible && row[0].style.blink && !row[1].style.blink);
}

#[test]
fn reset_and_identity_are_answered() {
    let mut node = ncr();
    node.write(b"A\x1B\x01\x1B\x18\x1B\x19").shows(&["", ""]);
    assert_eq!(node.replies(), b"\0\0\0\x8ANCR 5976, vfd");
}
