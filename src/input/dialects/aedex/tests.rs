use crate::input::tests::Node;

fn aedex() -> Node {
    Node::two_by_twenty("aedex")
}

#[test]
fn frames_replace_lines_and_other_text_is_dropped() {
    let mut node = aedex();
    node.write("!#1Milk 129.50\r9!#2TOTAL\r\n!#1Tea\r")
        .shows(&["Tea", "TOTAL"]);
    node.write("!#9Milk            1.292 x Bread\r")
        .shows(&["Milk            1.29", "2 x Bread"]);
    node.write("!#9Premium coffee bn 129.50\r")
        .shows(&["Premium coffee bn", "129.50"]);
}

#[test]
fn lcdproc_chooses_spaces_for_attention() {
    aedex()
        .write("!#8  \r  1Milk\r!#21.29\r")
        .shows(&["Milk", "1.29"]);
}

#[test]
fn marquee_repeats_or_comes_to_rest() {
    let mut node = aedex();
    node.write("!#4Welcome\r")
        .wait(200)
        .shows(&["elcome             W", ""]);
    node.write("!#6Thanks\r").wait(9000).shows(&["Thanks", ""]);
    node.write("!#2x\r").shows(&["Thanks", "x"]);
}

#[test]
fn clock_is_set_and_shown_again() {
    let mut node = aedex();
    node.write("!#509:30\r")
        .shows(&["", "               09:30"]);
    node.write("!#2TOTAL 1.29\r")
        .wait(60_000)
        .write("!#5\r")
        .shows(&["", "               09:31"]);
}
