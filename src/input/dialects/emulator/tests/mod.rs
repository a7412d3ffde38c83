//! What holds in every dialect of a pole display.

use crate::input::tests::Node;

const POLES: [&str; 3] = ["epson", "cd5220", "logic-controls"];

/// Printer commands whose data spell `ESC = 2` and a digit.
const IMAGES: [&[u8]; 8] = [
    b"\x1Dv0\x00\x02\x00\x02\x00\x1B=\x029",
    b"\x1D(L\x04\x00\x1B=\x029",
    b"\x1D8L\x04\x00\x00\x00\x1B=\x029",
    b"\x1D*\x01\x01\x1B=\x029999\x39",
    b"\x1DkI\x04\x1B=\x029",
    b"\x1B&\x03AA\x02\x1B=\x02999",
    b"\x1Cq\x02\x01\x00\x01\x0099999999\x01\x00\x01\x00\x1B=\x0299999",
    b"\x1B*\x21\x02\x00\x1B=\x02999",
];

#[test]
fn receipt_never_reaches_the_glass() {
    for name in POLES {
        let mut node = Node::two_by_twenty(name);
        node.write(b"A\x1B=\x01\x1B@Receipt\n\x0C\x1FC\x01");
        IMAGES.iter().for_each(|image| _ = node.write(image));
        node.write(b"\x1B=\x02B\x1B=\x03C").shows(&["ABC", ""]);
        assert!(node.out.complaint.unwrap().contains("printer"));
    }
}

#[test]
fn printer_commands_sent_to_the_display_are_swallowed() {
    for name in POLES {
        let mut node = Node::two_by_twenty(name);
        node.write(b"1\x1B!8\x1Ba1\x1BE1.\x1Bp022\x1DVA3\x1D!12\x1Dk\x04123\x00");
        IMAGES[..7].iter().for_each(|image| _ = node.write(image));
        node.write(b"\x1Cp109").shows(&["1.29", ""]);
    }
}

#[test]
fn counters_bitmaps_and_kanji_are_skipped_to_their_last_byte() {
    let kanji = [&b"\x1C2w!\x1B=\x02"[..], &[b'9'; 69]].concat();
    for command in [
        &b"\x1DC051"[..],
        b"\x1DC1\x1B=\x02999",
        b"\x1DC299",
        b"\x1DC;1;65535;;1;9;",
        b"\x1DD0C0G101BM\x0B\x00\x00\x00\x1B=\x0299",
        &kanji,
    ] {
        for name in POLES {
            let mut node = Node::two_by_twenty(name);
            node.write(b"1\x1B=\x01").write(command);
            node.write(b"\x1B=\x02.");
            command.chunks(1).for_each(|byte| _ = node.write(byte));
            node.write(b"29").shows(&["1.29", ""]);
        }
    }
}

#[test]
fn unfinished_command_dies_with_its_client_and_modes_stay() {
    for unfinished in [&b"\x1F$\x01"[..], b"\x1D8L\xFF\xFF\xFF\xFF", b"\x1F:A"] {
        let mut node = Node::two_by_twenty("epson");
        node.write(b"\x1Bt\x13").write(unfinished).close();
        node.write(b"\xD5 1.29").shows(&["€ 1.29", ""]);
    }
}

#[test]
fn printer_stays_selected_for_the_next_writer_of_a_script() {
    let mut node = Node::two_by_twenty("epson");
    node.write(b"A\x1B=\x01").close();
    node.write(b"\x1B@Receipt\n\x0Cmore").close();
    node.write(b"\x1B@Another\n").close().shows(&["A", ""]);
    node.write(b"\x1B=\x02B").shows(&["AB", ""]);
}

#[test]
fn next_program_gets_the_display_back_from_one_that_died_printing() {
    for (name, opening) in [
        ("epson", &b"\x1B@"[..]),
        ("epson", b"\x1FC\x00\x0C"),
        ("cd5220", b"\x1Bl\x01\x01"),
        ("logic-controls", b"\x00\x01"),
    ] {
        let mut node = Node::two_by_twenty(name);
        node.write(b"\x1B=\x01Rece").close();
        node.write(opening).write("1.29").shows(&["1.29", ""]);
    }
}

#[test]
fn larger_screen_wraps_as_twenty_by_two_until_more_is_addressed() {
    let mut node = Node::sized("epson", 4, 20);
    node.write(b"\x1F\x02A\r\nB\r\nC")
        .shows(&["B", "C", "", ""]);
    node.write(b"\x1F$\x01\x03D\r\nE\r\nF");
    node.shows(&["C", "D", "E", "F"]);
    let mut node = Node::sized("logic-controls", 2, 40);
    node.write(b"Milk 1L         1.29TOTAL\x10\x241.2");
    node.shows(&["Milk 1L         1.29", "TOTAL           1.2"]);
}

#[test]
fn one_row_shows_the_lower_line_unless_it_is_blank() {
    let mut node = Node::sized("epson", 1, 20);
    node.write("Milk 1L         1.29")
        .shows(&["Milk 1L         1.29"]);
    node.write("TOTAL 5").shows(&["TOTAL 5"]);
    node.write(b"\x18").shows(&["Milk 1L         1.29"]);
}

#[test]
fn text_of_another_node_stays_scrolls_and_leaves_the_cursor_alone() {
    let mut node = Node::two_by_twenty("logic-controls");
    node.write("Milk ").other_writes("\x1B[2;1HTill 4");
    node.write("1.29").shows(&["Milk 1.29", "Till 4"]);
    node.write("\r\n\nEggs").shows(&["Till 4", "Eggs"]);
    node.other_writes("\x0C").write("?").shows(&["", "    ?"]);
}

#[test]
fn clock_of_another_node_runs_beside_the_text() {
    let mut node = Node::two_by_twenty("epson");
    node.other_writes("\x1B]vfd;clock;1\x07").write("Milk");
    node.shows(&["Milk           00:00", ""]);
}

#[test]
fn modes_of_a_larger_display_or_of_no_display_do_no_harm() {
    let mut large = Node::sized("epson", 4, 40);
    large.write(b"\x1Bt\x13\x1BW\x01\x01\x15\x03\x28\x04\x1F$\x20\x04");
    let mut node = Node::two_by_twenty("epson");
    node.stream.restore(large.stream.modes());
    node.write(b"\xD5").shows(&["€", ""]);
    node.stream.restore(serde_json::json!([1, "two"]));
    node.write(b"\t\x9C").shows(&["€£", ""]);
}
