use crate::input::tests::Node;

fn adm() -> Node {
    Node::two_by_twenty("adm")
}

#[test]
fn each_line_is_cleared_as_it_is_begun() {
    adm()
        .write(b"\x0EMilk 129.50\x0FTOTAL\x0ETea\x1F2")
        .shows(&["Tea", "2"]);
}

#[test]
fn point_may_come_before_or_after_its_digits() {
    for bytes in [
        &b"\x0ETOTAL            129\x103"[..],
        b"\x0E\x10\x03TOTAL            129",
    ] {
        Node::assert_any_split(adm, bytes, &["TOTAL           1.29", ""]);
    }
    adm().write(b"\x0E129\x103\x0E129").shows(&["129", ""]);
}

#[test]
fn line_blinks_until_it_is_told_not_to() {
    let mut node = adm();
    let blinks = |node: &mut Node| [0, 1].map(|row| node.screen.grid().row(row)[0].style.blink);
    assert_eq!(blinks(node.write(b"A\x112\x0FB")), [false, true]);
    assert_eq!(blinks(node.write(b"\x122\x111")), [true, false]);
}
