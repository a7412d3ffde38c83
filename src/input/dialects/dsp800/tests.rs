use crate::input::tests::Node;

fn dsp() -> Node {
    Node::two_by_twenty("dsp800")
}

#[test]
fn range_is_cleared_and_the_cursor_goes_to_its_start() {
    let mut node = dsp();
    node.write(b"Milk 1L\x04\x01PE\x17TOTAL\x04\x01C5F\x17!")
        .shows(&["Milk!", "  TAL"]);
    assert_eq!(node.replies(), [0x06, 0x06]);
}

#[test]
fn parameter_may_be_the_end_byte() {
    let mut node = dsp();
    node.write(b"\x04\x01F\x17\x17\x04\x01A2\x17\x04\x01I3\x17#5")
        .shows(&["£5", ""]);
    assert_eq!(node.screen.panel.flash.unwrap().as_millis(), 2300);
    assert_eq!(node.screen.panel.brightness, 50);
}

#[test]
fn bad_command_shows_none_of_its_parameters() {
    let mut node = dsp();
    node.write(b"\x04\x01Z12\x17\x04\x01P~\x17A")
        .shows(&["A", ""]);
    assert_eq!(node.replies(), [0x15]);
}

#[test]
fn saved_layer_replaces_the_last_price() {
    let mut node = dsp();
    node.write(b"Welcome\x04\x01S2\x17\x04\x01%\x17TOTAL 1.29\x04\x01D21\x17")
        .shows(&["Welcome", ""]);
}

#[test]
fn receipt_is_dropped_until_the_display_is_selected() {
    dsp()
        .write(b"A\x04\x01=1\x17Card 4111\n\x04\x01=2\x17B")
        .shows(&["AB", ""]);
}
