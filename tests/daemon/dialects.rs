//! Programs written for other displays, through the built daemon and real ptys.

use std::io::Write;

use crate::common::{Daemon, Display, PATIENCE, assert_glass, till, wait_until};

/// What uniCenta sends to an Epson when it starts, and before each repaint.
const EPSON_START: &[u8] = b"\x1B@\x1B=\x02\x1Bt\x13\x1FC\x00\x0C\x0B";
const EPSON_REPAINT: &[u8] = b"\x1B=\x02\x0C\x0B";

#[test]
fn till_for_an_epson_runs_an_ibm_display_with_a_euro_sign() {
    let (daemon, display) = till("ibm-vfd2", "dialect=epson");
    daemon.write("vfd0", EPSON_START);
    // In its file mode uniCenta closes the port after each repaint.
    for price in ["1.29", "2.58"] {
        let price = price.as_bytes();
        let text: [&[u8]; 4] = [
            b"Milk 1L       \xD5 1.29",
            b"TOTAL         ",
            b"\xD5 ",
            price,
        ];
        daemon.write("vfd0", [EPSON_REPAINT, &text.concat()].concat());
        let total = format!("TOTAL         € {}", price.escape_ascii());
        assert_glass(&display, ["Milk 1L       € 1.29", &total]);
    }
}

#[test]
fn script_may_open_the_device_file_for_each_piece_of_a_text_command() {
    let (daemon, display) = till("epson", "refresh=0");
    for piece in ["\x1BQA", "TOTAL 12", "9.50", "\r"] {
        daemon.write("vfd0", piece);
        daemon.screen("vfd0");
    }
    assert_glass(&display, ["TOTAL 129.50"]);
}

#[test]
fn till_for_a_surepos_runs_an_hp_display() {
    let (daemon, display) = till("hp-ap5000", "dialect=logic-controls");
    let mut port = daemon.open("vfd0");
    port.write_all(b"\x00\x01\x02\x02\x11\x14\x10\x00").unwrap();
    port.write_all(b"\x10\x00Caf\x82          \xD5 2.50\x10\x14          Thank you!")
        .unwrap();
    assert_glass(&display, ["Café          € 2.50", "          Thank you!"]);
}

#[test]
fn glyph_of_a_program_is_drawn_in_the_bit_order_of_the_real_display() {
    let (daemon, display) = till("ibm-vfd2", "dialect=charlcd");
    let euro = vfd::internal::charset::font::glyph('€').unwrap();
    let rows = euro.0.map(|row| format!("{row:02x}")).concat();
    daemon.write("vfd0", format!("\x1B[LG2{rows};1.29 \x02"));
    assert_glass(&display, ["1.29 €"]);
}

#[test]
fn receipt_on_a_shared_port_stays_off_the_glass_and_is_logged() {
    let (daemon, display) = till("hp-ap5000", "dialect=epson");
    let receipt =
        b"\x1B=\x01\x1B@Card 4111\n\x1Dv0\x00\x04\x00\x01\x00\x1B=\x029\x1DV\x00\x1B=\x02";
    daemon.write("vfd0", [b"TOTAL ", &receipt[..], b"1.29"].concat());
    assert_glass(&display, ["TOTAL 1.29"]);
    wait_until("the log", || daemon.log().contains("meant for a printer"));
}

#[test]
fn nodes_in_four_dialects_share_a_display() {
    let nodes = "node=ttyS7:epson,node=pole:cd5220,node=lcd:charlcd";
    let (daemon, display) = till("hp-ap5000", nodes);
    daemon.write("vfd0", "Welcome\n");
    assert_glass(&display, ["Welcome"]);
    daemon.write("ttyS7", b"\x1F$\x01\x02Till \x9C");
    assert_glass(&display, ["Welcome", "Till £"]);
    daemon.write("pole", b"\x1BQAClosed\r");
    assert_glass(&display, ["Closed", "Till £"]);
    daemon.write("lcd", "\x1B[Lx5y1;4");
    assert_glass(&display, ["Closed", "Till 4"]);
}

#[test]
fn node_in_the_config_has_its_own_encoding() {
    let display = Display::new("hp-ap5000");
    let node = "[[display.node]]\npath = \"ttyS7\"\ndialect = \"epson\"\nencoding = \"cp1251\"\n";
    let daemon = Daemon::with_config(display.config() + node);
    daemon.write("ttyS7", b"\x0C\xC8\xF2\xEE\xE3 99");
    assert_glass(&display, ["Итог 99"]);
}

#[test]
fn serialport_crate_opens_the_node() {
    let (daemon, display) = till("hp-ap5000", "dialect=cd5220");
    let port = serialport::new(daemon.path("vfd0").to_string_lossy(), 9600);
    let mut port = port.timeout(PATIENCE).open().unwrap();
    port.write_all(b"\x1BQBTOTAL 1.29\r").unwrap();
    assert_glass(&display, ["", "TOTAL 1.29"]);
}
