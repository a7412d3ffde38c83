//! Each rule for reading a program, under its name: what it corrects, and what it leaves alone.

use super::{DEFAULT, Node};
use crate::input::Setup;

fn node() -> Node {
    Node::two_by_twenty(DEFAULT)
}

#[track_caller]
fn shows(bytes: impl AsRef<[u8]>, lines: [&str; 2]) {
    Node::assert_any_split(node, bytes, &lines);
}

#[test]
fn counted_columns() {
    shows(
        format!("\x0C{:19}{:21}", "Items", "947.79"),
        ["Items              9", "47.79"],
    );
    let rows = ["Batteries AA pack 12", "4.99"];
    let bytes = format!("\x0C{:40}", rows.concat());
    Node::assert_any_split(|| Node::two_by_twenty("epson"), bytes, &rows);
    shows(
        "\x0CWelcome             Till 4\x0CBatteries AA pack 124.99",
        rows,
    );
    let mut node = node();
    node.write("\x1B@");
    for rows in [
        ["Milk            1.29", "TOTAL           1.29"],
        ["Milk            1.29", "21:45           3.29"],
        ["Tea             2.00", "TOTAL           3.29"],
    ] {
        node.write(rows.concat()).shows(&rows);
    }
}

#[test]
fn whole_amounts() {
    shows("Coffee            129.50  EUR\n", ["Coffee", "129.50  EUR"]);
    shows(
        "Discount on toda\t- 82.46\n",
        ["Discount on toda", "             - 82.46"],
    );
    shows("Desconto\t-R$ 1,50", ["Desconto    -R$ 1,50", ""]);
    shows(
        "\x1BQADiscount applied -CHF 1.50\r",
        ["Discount a -CHF 1.50", ""],
    );
    shows(
        "\x1B[?7lKorting op totaal -€ 12,50",
        ["Korting op  -€ 12,50", ""],
    );
    shows(
        "\x1B]vfd;line;1;0.535 kg x 12.99/kg;6.95\x07",
        ["0.535 kg        6.95", ""],
    );
}

#[test]
fn lists_and_addresses_are_no_amounts() {
    for text in [
        "210 215 220 225 230 235",
        "12.5,13.1,14.0,15.2,16.8",
        "192.168.100.254:50000",
    ] {
        let (first, second) = text.split_at(20);
        shows(text, [first, second]);
        shows(format!("\x1B]vfd;line;1;{text};\x07"), [first, ""]);
    }
}

#[test]
fn two_numbers() {
    shows(
        "Premium coffees 1.2912.50 each\n",
        ["Premium coffees 1.29", "12.50 each"],
    );
}

#[test]
fn overflow() {
    for (sent, shown) in [
        ("TOTAL         1299.50", "TOTAL        1299.50"),
        ("Coffee beans     129.50", "Coffee beans  129.50"),
        ("TOTAL         10000.00", "TOTAL       10000.00"),
        ("TOTAL          129,50 €", "TOTAL       129,50 €"),
        ("VOID           12.50-", "VOID          12.50-"),
        ("TOTAL            1,200", "TOTAL          1,200"),
    ] {
        shows(format!("\x0C{sent}"), [shown, ""]);
    }
    shows("\x0CCoffee beans 1  1299.50", ["Coffee beans 1", "1299.50"]);
    shows("\x1B[1;15H1299.50", ["", "1299.50"]);
    for rows in [
        ["Net kg          12.5", "42"],
        ["Net kg          12.5", "3 pcs"],
        ["Count             12", "007"],
        ["Time           21:45", "3"],
        ["Date        31.12.26", "3"],
        ["Milk            1.29", ".50"],
        ["TOTAL         1299.5", "0                   "],
    ] {
        shows(format!("\x0C{}", rows.concat()), rows);
    }
}

#[test]
fn bare_line_feed() {
    let sale = "\x1B@\x0CKettle 148.75\nTotal 148.75";
    shows(sale.repeat(2), ["Kettle 148.75", "Total 148.75"]);
    shows("\x1B@Total\n12.50", ["Total", "     12.50"]);
    shows(
        "\x1B@Total\n          12.50",
        ["Total", "               12.50"],
    );
}

#[test]
fn wide_rows() {
    let narrow = || Node::sized(DEFAULT, 2, 16);
    let sale = ["Kaffee    1.299,00 €", "x2            £11.88"];
    let shown = ["Kaffe 1.299,00 €", "x2        £11.88"];
    for start in ["\x1B@\x0C\x0B", "\x1B[H"] {
        Node::assert_any_split(narrow, start.to_owned() + &sale.concat(), &shown);
    }
    let rows = "\x1B[1HLane 3         Alice\x1B[2HThank you, come back";
    Node::assert_any_split(narrow, rows, &["Lane 3     Alice", "Thank you, come"]);
    Node::assert_any_split(narrow, "Thank you, come back", &["Thank you, come", "back"]);
    Node::assert_any_split(
        narrow,
        "Milk        1.294.99",
        &["Milk        1.29", "4.99"],
    );
}

#[test]
fn narrow_rows() {
    for (sent, shown) in [
        (
            "Milk        1.29TOTAL       1.29",
            ["Milk        1.29", "TOTAL       1.29"],
        ),
        (
            "Milk           12.29Total   1.29",
            ["Milk       12.29", "Total   1.29"],
        ),
    ] {
        Node::assert_any_split(|| Node::sized("epson", 2, 16), sent, &shown);
    }
}

#[test]
fn dropped_control() {
    shows("Item 1\x1D12.50\n", ["Item 1 12.50", ""]);
    for name in ["ansi", "epson", "dsp800"] {
        let node = || Node::two_by_twenty(name);
        Node::assert_any_split(node, "Item 1\x1D12.50", &["Item 1 12.50", ""]);
        Node::assert_any_split(node, "12\x13\x119.\x0050", &["129.50", ""]);
    }
}

#[test]
fn japanese_minus_stays_with_its_amount() {
    shows(
        "Discount for today ▲1,200\n",
        ["Discount for today", "▲1,200"],
    );
}

#[test]
fn two_readings() {
    shows("986/194,36\r777", ["777/194,36", ""]);
    shows("042,194\r043", ["043,194", ""]);
    shows("12:30:45\r12:31", ["12:31:45", ""]);
    shows("12:30:45\r14.50", ["14.50", ""]);
    shows("TOTAL 12 345,00\rTOTAL 9,", ["TOTAL 9,", ""]);
    shows("TOTAL 12 345\rTOTAL 99", ["TOTAL 99", ""]);
}

#[test]
fn two_rows_that_fill_an_aedex_frame_are_never_touched() {
    let rows = ["Batteries AA pack 12", "4.99"];
    shows(format!("!#9{:40}\r", rows.concat()), rows);
}

#[test]
fn commands_of_esc_pos_show_nothing_in_any_pole_dialect() {
    for name in ["dsp800", "adm", "utc", "wincor", "ncr"] {
        let bytes = "\x1B@\x1Bt\x0012.50\x1B=\x01Card 4111\x1B=\x02";
        Node::assert_any_split(|| Node::two_by_twenty(name), bytes, &["12.50", ""]);
    }
}

#[test]
fn no_difference() {
    shows("\x1B[HTOTAL 1280\x1B[HTOTAL 980", ["TOTAL 980", ""]);
    shows("VOID   12.50-\rTOTAL  13.75", ["TOTAL  13.75", ""]);
    shows(
        "TOTAL 323.65\x1B[1;7H1,12\x1B[1;12H.75",
        ["TOTAL 1,126.75", ""],
    );
}

#[test]
fn writer_that_begins_with_a_clear_is_not_taken_for_the_last_one() {
    let mut node = node();
    node.write("\x1B[1;7H1.29").close();
    node.write("\x0CVOID   12.50-").close();
    node.write("\rTOTAL  13.75").shows(&["TOTAL  13.75", ""]);
}

#[test]
fn fields() {
    shows("TOTAL   129.50\x1B[HTOTAL    ", ["TOTAL    29.50", ""]);
    shows("12:30:45\x1B[H12:31", ["12:31:45", ""]);
}

#[test]
fn spoilt_price() {
    shows("129.50\x1B[H9.50", ["9.50", ""]);
    shows("TOTAL 129.50\x1B[HWelcome", ["Welcome", ""]);
}

#[test]
fn completed_number() {
    shows("TOTAL 1280\x1B[HTOTAL 129\x1B[1;10H5", ["TOTAL 1295", ""]);
    shows("TOTAL 12.50\x1B[HTOTAL 13\x1B[1;10H7", ["TOTAL 13.70", ""]);
}

#[test]
fn program_that_reopens_for_each_command_keeps_its_dialect() {
    let mut node = node();
    for command in [
        "\x1F$\x01\x02",
        "TOTAL           1.29",
        "\x1F$\x01\x01",
        "Tea             2.00",
    ] {
        node.write(command).close();
    }
    node.shows(&["Tea             2.00", "TOTAL           1.29"]);
    for command in [
        "\x1B@",
        "\x0B",
        "TOTAL           3.29",
        "\x0B",
        "TOTAL           4.29",
    ] {
        node.write(command).close();
    }
    node.shows(&["TOTAL           4.29", ""]);
}

#[test]
fn guess() {
    let mut node = node();
    node.write("\x1F$").wait(200).shows(&["$", ""]);
    node.write("\x01\x0212.50").shows(&["", "12.50"]);
    shows(
        "\x1Bd\x1BuATOTAL           1.29",
        ["TOTAL           1.29", ""],
    );
    shows("\x1Bt\x13\x0CCafé 2.00\n", ["Café 2.00", ""]);
}

#[test]
fn echo() {
    let mut node = node();
    node.write("\x1B@Milk            1.29TOTAL           1.29");
    node.open().write("Closing at 18:00\n").close();
    node.shows(&["TOTAL           1.29", "Closing at 18:00"]);
}

#[test]
fn stray_control() {
    shows(
        "\x0CMilk\x1F1.29\n\x0CTea 2.00\nTOTAL 3.29\n",
        ["Tea 2.00", "TOTAL 3.29"],
    );
    let mut node = node();
    node.write("a\x1Eb\n").close().write("\x1Bc").close();
    node.write("\x0CSN A\x05B7\n").shows(&["SN AB7", ""]);
    node.write("\x0CTOTAL 3.29\n").shows(&["TOTAL 3.29", ""]);
    for code in [
        "[)>\x1E06\x1DP77\x1E\x04\n",
        "[)>\x1E06\x1DP77\x1DQ1\x1E\x04\r\n",
        "\x1D0104012345\x1D10AB\n",
    ] {
        shows(
            format!("{code}\x0CLot 4\nCount 96\n"),
            ["Lot 4", "Count 96"],
        );
    }
}

#[test]
fn latch() {
    let mut node = node();
    (0..100).for_each(|_| _ = node.write("\x1F$\x01\x02TOTAL 1.29"));
    // On their own, these bytes would be a reset and text for a Logic Controls.
    node.write("\x1FB9")
        .wait(100)
        .shows(&["", "TOTAL 1.29         9"]);
}

#[test]
fn noise() {
    let noise: Vec<_> = (0..4096u32)
        .map(|it| (it.wrapping_mul(it + 7919) >> 3) as u8)
        .collect();
    let mut node = Node::two_by_twenty("epson");
    node.write("\x1BR\x03")
        .write(noise)
        .close()
        .write("#1")
        .shows(&["#1", ""]);
}

#[test]
fn commands_of_public_programs() {
    shows("!#1Milk\r\n!#2TOTAL 1.29\r\n", ["Milk", "TOTAL 1.29"]);
    for name in [DEFAULT, "cd5220"] {
        let node = || Node::two_by_twenty(name);
        Node::assert_any_split(node, "\x1BQA150.4\r\x02M", &["150.4", ""]);
        Node::assert_any_split(node, "\x18\x1BA748.75\r", &["#####", ""]);
    }
    let bytes = "\x1Bd\x1BuATOTAL           1.29\x1BuBThanks";
    Node::assert_any_split(
        || Node::two_by_twenty("utc"),
        bytes,
        &["TOTAL           1.29", "Thanks"],
    );
}

#[test]
fn national_set_is_the_one_at_power_on() {
    let setup = Setup {
        national_set: 2,
        ..Setup::default()
    };
    for name in [DEFAULT, "ansi", "epson", "logic-controls"] {
        Node::with(name, 2, 20, setup.clone())
            .write("Zur}ck\n")
            .shows(&["Zurück", ""]);
    }
    let mut node = Node::with(DEFAULT, 2, 20, setup);
    node.write("\x1BR\x00}")
        .shows(&["}", ""])
        .write("\x1B@}")
        .shows(&["ü", ""]);
}

#[test]
fn command_without_its_terminator_ends_at_a_form_feed_or_a_pause() {
    for (name, opening) in [
        ("ansi", &b"\x1B]vfd;line;1;Milk;1.29"[..]),
        ("ansi", b"\x1BP"),
        ("epson", b"\x1D8L\xFF\xFF\xFF\xFF"),
        ("epson", b"\x1Dk\x04123456789"),
        ("epson", b"\x1F:Milk"),
        ("epson", b"\x1B=\x01Card 4111"),
        ("cd5220", b"\x1BQBMilk"),
        ("logic-controls", b"\x05Milk"),
    ] {
        let mut node = Node::two_by_twenty(name);
        node.write(opening)
            .wait(1000)
            .write("\x0C3.29")
            .shows(&["3.29", ""]);
    }
    let mut node = node();
    node.write("\x1B]vfd;line;1;Milk;1.29").wait(1000);
    node.write("Tea 2.00\n").wait(100).shows(&["Tea 2.00", ""]);
    node.write("\x1B[KTOTAL 3.29")
        .shows(&["Tea 2.00", "TOTAL 3.29"]);
    assert!(node.out.complaint.unwrap().contains("never ended"));
}

#[test]
fn endless_image_is_given_up_although_the_till_keeps_writing() {
    let mut node = Node::two_by_twenty("epson");
    node.write(b"\x1D8L\xFF\xFF\xFF\xFF");
    (0..5).for_each(|_| _ = node.wait(500).write("\x0CTOTAL 3.29"));
    node.shows(&["TOTAL 3.29", ""]);
}

#[test]
fn long_command_is_not_late_while_its_bytes_keep_coming() {
    let mut node = node();
    node.write("\x1B]vfd;marquee;1;");
    (0..9).for_each(|_| _ = node.wait(500).write("x".repeat(1000)));
    node.write("\x071.29").shows(&["1.29", ""]);
}

#[test]
fn row_may_be_centred_or_blink() {
    let mut node = node();
    node.write("\x1B]vfd;centre;1;Welcome\x07\x1B[5m\x1B]vfd;line;2;DUE;1.29\x07");
    node.shows(&["      Welcome", "DUE             1.29"]);
    assert!(node.screen.grid().row(1)[19].style.blink);
}

#[test]
fn text_of_a_command_goes_on_after_a_close() {
    for (dialect, command) in [("cd5220", "\x1BQA"), (DEFAULT, "\x1BQA"), ("aedex", "!#1")] {
        let message = format!("{command}TOTAL 129.50\r");
        for (first, second) in (command.len()..message.len()).map(|at| message.split_at(at)) {
            for pause in [0, 5000] {
                let mut node = Node::two_by_twenty(dialect);
                node.write(first).wait(pause).close().wait(pause).open();
                node.write(second).close().shows(&["TOTAL 129.50", ""]);
            }
        }
        let mut node = Node::two_by_twenty(dialect);
        for piece in [command, "TOTAL ", "129.50", "\r"] {
            node.open().write(piece).close();
        }
        node.shows(&["TOTAL 129.50", ""]);
    }
}

#[test]
fn text_of_a_command_ends_at_an_echo_another_edit_or_a_loss() {
    let mut node = Node::two_by_twenty(DEFAULT);
    node.write("\x1BQATOTAL 12").close().open();
    node.write("5.00\n").shows(&["TOTAL 12", "5.00"]);

    let mut node = Node::two_by_twenty(DEFAULT);
    node.write("\x1BQBTOTAL 1").close().other_writes("\x0C");
    node.write("Café").shows(&["Café", ""]);

    let mut node = Node::two_by_twenty("cd5220");
    node.write("\x1BQBTOTAL 1").close().stream.note_loss();
    node.write("9.50\r").shows(&["9.50", "TOTAL 1"]);
}
