//! Programs written for other displays, through the built daemon and real ptys.

mod common;

use std::io::Write;
use std::path::Path;

use common::{Daemon, Display, Lcdd, assert_glass, command, finish, till, wait_until};

const SALE: [&str; 2] = ["Milk 1L         1.29", "TOTAL           1.29"];

/// What uniCenta sends to an Epson when it starts, and before each repaint.
const EPSON_START: &[u8] = b"\x1B@\x1B=\x02\x1Bt\x13\x1FC\x00\x0C\x0B";
const EPSON_REPAINT: &[u8] = b"\x1B=\x02\x0C\x0B";

/// Runs a script of tests/clients, and gives what it printed.
fn python(script: &str, args: &[&str]) -> String {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let packages = root.join("target/python");
    assert!(
        packages.join("pyposdisplay").is_dir(),
        "pyposdisplay is not installed; run `make test`"
    );
    let mut python = command("python3");
    python.env("PYTHONPATH", packages);
    python.arg(root.join("tests/clients").join(script));
    finish(python.args(args), b"").ok()
}

/// Starts LCDproc's server on `vfd0`, and rings up a sale through it.
fn lcdd_sale(daemon: &Daemon, display: &Display, driver: &str, display_type: &str) -> Lcdd {
    let lcdd = Lcdd::start(driver, display_type, &daemon.path("vfd0"));
    lcdd.set(1, SALE[0]);
    lcdd.set(2, SALE[1]);
    assert_glass(display, SALE);
    lcdd.set(2, "TOTAL          12.58");
    assert_glass(display, [SALE[0], "TOTAL          12.58"]);
    lcdd
}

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
fn pyposdisplay_works_with_each_of_its_drivers() {
    let (daemon, display) = till("ibm-vfd2", "dialect=epson");
    let node = daemon.path("vfd0").display().to_string();
    // The Labau driver moves down with LF, so after a full line it is wrong on any display.
    for (driver, lines) in [
        ("bixolon", SALE),
        ("labau", ["Eggs 2.10", "TOTAL 3.39"]),
        ("epson", ["Thank you", SALE[1]]),
    ] {
        python("send_text.py", &[driver, &node, lines[0], lines[1]]);
        assert_glass(&display, lines);
    }
}

#[test]
fn pyserial_sets_parity_and_reads_a_reply_each_time_it_opens_the_node() {
    let (daemon, _display) = till("hp-ap5000", "dialect=epson");
    let node = daemon.path("vfd0").display().to_string();
    for _ in 0..2 {
        assert_eq!(python("identify.py", &[&node]), "DM-D110\n");
        // Asking waits for the daemon to notice the close, and so to undo the port's settings.
        assert_eq!(daemon.screen("vfd0"), [""; 0]);
    }
}

#[test]
fn serialport_crate_opens_the_node() {
    let (daemon, display) = till("hp-ap5000", "dialect=cd5220");
    let port = serialport::new(daemon.path("vfd0").to_string_lossy(), 9600);
    let mut port = port.timeout(common::PATIENCE).open().unwrap();
    port.write_all(b"\x1BQBTOTAL 1.29\r").unwrap();
    assert_glass(&display, ["", "TOTAL 1.29"]);
}

#[test]
fn lcdd_drives_the_node_as_a_vt100() {
    let (daemon, display) = till("hp-ap5000", "encoding=cp437");
    let lcdd = lcdd_sale(&daemon, &display, "serialVFD", "8");
    lcdd.set(1, "Café           £2.50");
    assert_glass(&display, ["Café           £2.50", "TOTAL          12.58"]);
}

#[test]
fn lcdd_drives_the_node_as_an_epson() {
    let (daemon, display) = till("hp-ap5000", "dialect=epson");
    lcdd_sale(&daemon, &display, "serialPOS", "Epson");
}

#[test]
fn lcdd_drives_the_node_as_a_logic_controls() {
    let (daemon, display) = till("hp-ap5000", "dialect=logic-controls");
    lcdd_sale(&daemon, &display, "serialPOS", "LogicControls");
}
