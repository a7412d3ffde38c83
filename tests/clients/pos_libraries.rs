//! Python's and Node's libraries for displays and serial ports, unchanged, on a node.

use std::path::Path;

use crate::common::{Daemon, assert_glass, command, finish, till};

/// Runs a script of this folder, and gives what it printed.
fn run(interpreter: &str, script: &str, args: &[&str]) -> String {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut program = command(interpreter);
    for (variable, place) in [
        ("PYTHONPATH", "target/python"),
        ("NODE_PATH", "target/node/node_modules"),
    ] {
        let packages = root.join(place);
        assert!(packages.is_dir(), "{place} is missing; run `make test`");
        program.env(variable, packages);
    }
    program.arg(root.join("tests/clients").join(script));
    finish(program.args(args), b"").ok()
}

#[test]
fn pyposdisplay_works_with_each_of_its_drivers() {
    let (daemon, display) = till("ibm-vfd2", "dialect=epson");
    let node = daemon.path("vfd0").display().to_string();
    // The Labau driver moves down with LF, so after a full line it is wrong on any display.
    for (driver, lines) in [
        ("bixolon", ["Milk 1L         1.29", "TOTAL           1.29"]),
        ("labau", ["Eggs 2.10", "TOTAL 3.39"]),
        ("epson", ["Thank you", "TOTAL           1.29"]),
    ] {
        run(
            "python3",
            "send_text.py",
            &[driver, &node, lines[0], lines[1]],
        );
        assert_glass(&display, lines);
    }
}

#[test]
fn pyserial_sets_parity_and_reads_a_reply_each_time_it_opens_the_node() {
    let (daemon, _display) = till("hp-ap5000", "dialect=epson");
    let node = daemon.path("vfd0").display().to_string();
    for _ in 0..2 {
        assert_eq!(run("python3", "identify.py", &[&node]), "DM-D110\n");
        // Asking waits for the daemon to notice the close, and so to undo the port's settings.
        assert_eq!(daemon.screen("vfd0"), [""; 0]);
    }
}

fn detected(daemon: &Daemon) -> serde_json::Value {
    daemon.screen("vfd0");
    let list: serde_json::Value =
        serde_json::from_str(&daemon.ctl(&["list", "--json"]).ok()).unwrap();
    assert_eq!(list[0]["dialect"], "ansi");
    list[0]["detected_dialect"].clone()
}

#[test]
fn python_escpos_shows_its_text_and_keeps_its_receipt_off_the_glass() {
    let (daemon, display) = till("hp-ap5000", "");
    let node = daemon.path("vfd0").display().to_string();
    run("python3", "escpos_sale.py", &[&node, "Café 4,79 €"]);
    assert_glass(&display, ["Café 4,79 €"]);
    assert_eq!(detected(&daemon), "epson");
    assert!(daemon.log().contains("recognised the commands of `epson`"));
    assert!(daemon.ctl(&["list"]).ok().contains("written to as epson"));
    let doctor = daemon.ctl(&["doctor"]).out;
    assert!(
        doctor.contains("recognised as `epson`") && doctor.contains("meant for a printer"),
        "{doctor}"
    );

    daemon.write("vfd0", "Grüße 2,50 €\n");
    assert_glass(&display, ["Café 4,79 €", "Grüße 2,50 €"]);
    assert!(detected(&daemon).is_null());
}

#[test]
fn escpos_screen_places_its_total() {
    let (daemon, display) = till("ibm-vfd2", "");
    let node = daemon.path("vfd0").display().to_string();
    for total in ["129.50", "9.50"] {
        run("node", "screen_sale.js", &[&node, total]);
        assert_glass(&display, ["Milk 1L", total]);
    }
}
