//! Other people's programs, unchanged, on a node that has no configuration.

mod common;

use std::fs;
use std::path::Path;
use std::process::Stdio;

use common::{Daemon, assert_glass, command, finish, till, wait_until};

fn run(interpreter: &str, script: &str, args: &[&str]) {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut program = command(interpreter);
    program.env("PYTHONPATH", root.join("target/python"));
    program.env("NODE_PATH", root.join("target/node/node_modules"));
    finish(
        program
            .arg(root.join("tests/clients").join(script))
            .args(args),
        b"",
    )
    .ok();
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

#[test]
fn lcd4linux_drives_the_node_as_a_wincor_and_updates_single_digits() {
    let (daemon, display) = till("epson", "");
    let (config, total) = (daemon.path("lcd4linux.conf"), daemon.path("total"));
    let widget = |name, text: &str| {
        format!(
            "Widget {name} {{\n class 'Text'\n expression {text}\n width 20\n align 'R'\n update 50\n}}\n"
        )
    };
    let text = format!(
        "Display Pole {{\n Driver 'WincorNixdorf'\n Model 'BA63'\n Port '{}'\n Speed 9600\n}}\n{}{}\
         Layout Sale {{\n Row1 {{\n Col1 'Item'\n }}\n Row2 {{\n Col1 'Total'\n }}\n}}\n\
         Display 'Pole'\nLayout 'Sale'\n",
        daemon.path("vfd0").canonicalize().unwrap().display(),
        widget("Item", "'Milk 1L 1.29'"),
        widget(
            "Total",
            &format!("file::readline('{}', 1)", total.display())
        ),
    );
    fs::write(&config, text).unwrap();
    fs::set_permissions(&config, std::os::unix::fs::PermissionsExt::from_mode(0o600)).unwrap();
    let set =
        |text: &str| vfd::internal::text::replace(&total, format!("{text}\n").as_bytes()).unwrap();
    set("TOTAL 129.50");
    let mut program = command("lcd4linux");
    program
        .args(["-F", "-q", "-f"])
        .arg(&config)
        .stdout(Stdio::null());
    // Its plugins would otherwise join the machine's buses.
    let nowhere = format!("unix:path={}", daemon.path("no-bus").display());
    program
        .envs(["DBUS_SESSION_BUS_ADDRESS", "DBUS_SYSTEM_BUS_ADDRESS"].map(|name| (name, &nowhere)));
    let program = Stopped(program.spawn().expect("`make test` installs lcd4linux"));
    for text in [
        "TOTAL 129.50",
        "TOTAL 129.57",
        "TOTAL 139.57",
        "TOTAL 9.50",
        "TOTAL1,009.50",
    ] {
        set(text);
        assert_glass(&display, ["        Milk 1L 1.29", &format!("{text:>20}")]);
    }
    drop(program);
}

/// Ends lcd4linux by the signal on which it removes its lock file.
struct Stopped(std::process::Child);

impl Drop for Stopped {
    fn drop(&mut self) {
        let process = nix::unistd::Pid::from_raw(self.0.id() as i32);
        let _ = nix::sys::signal::kill(process, nix::sys::signal::Signal::SIGTERM);
        let _ = self.0.wait();
    }
}

#[test]
fn bytes_that_make_no_sense_are_named_with_the_fix() {
    let (daemon, display) = till("epson", "");
    daemon.write("vfd0", b"\x0C\x1By312.50");
    assert_glass(&display, ["######"]);
    wait_until("the log", || {
        daemon.log().contains("set the node's `dialect`")
    });
    assert!(
        daemon
            .ctl(&["list"])
            .ok()
            .contains("set the node's `dialect`")
    );
    assert!(
        daemon
            .ctl(&["doctor"])
            .out
            .contains("set the node's `dialect`")
    );
}

#[test]
fn string_that_is_never_ended_gives_the_glass_back_by_itself() {
    use std::io::Write;
    let (daemon, display) = till("epson", "dialect=ansi");
    let mut node = daemon.open("vfd0");
    node.write_all(b"\x0CTOTAL 129.50\x1B_\x00").unwrap();
    wait_until("the log", || daemon.log().contains("never ended"));
    node.write_all(b"\rTOTAL 3.00").unwrap();
    assert_glass(&display, ["TOTAL 3.00"]);
}

#[test]
fn decimal_point_outlasts_a_change_of_the_marks_setting() {
    let display = common::Display::new("epson");
    let config = |marks| format!("{}dialect = \"epson\"\nmarks = {marks}\n", display.config());
    let daemon = Daemon::with_config(config(true));
    daemon.write("vfd0", b"\x0CTOTAL \x1F.129");
    assert_eq!(daemon.screen("vfd0"), ["TOTAL 1.29"]);
    fs::write(daemon.path("vfdd.toml"), config(false)).unwrap();
    daemon.ctl(&["reload"]).ok();
    common::assert_becomes(|| common::trimmed(display.lines(0, "")), ["TOTAL 1.29"]);
}

#[test]
fn wrap_key_chooses_the_strict_terminal() {
    let (daemon, display) = till("epson", "wrap=terminal");
    daemon.write("vfd0", "Premium coffee bn 129.50\n");
    assert_glass(&display, ["Premium coffee bn 12", "9.50"]);
}

#[test]
fn currency_that_the_display_lacks_is_spelled_beside_its_amount() {
    let (daemon, display) = till("vorne-2000b", "");
    for (text, shown) in [
        ("TOTAL £5.00", "TOTAL  5.00 GBP"),
        ("TOTAL -£5.00", "TOTAL  -5.00 GBP"),
        ("TOTAL     5.00£ ea x", "TOTAL GBP 5.00  ea x"),
    ] {
        daemon.ctl(&["write", "--text", text]).ok();
        assert_glass(&display, [shown]);
    }
}

#[test]
fn vfdctl_writes_a_text_and_clears() {
    let (daemon, display) = till("epson", "");
    daemon
        .ctl(&["write", "vfd0", "--text", "-1.00\\nTOTAL 4,79"])
        .ok();
    assert_glass(&display, ["-1.00", "TOTAL 4,79"]);
    daemon.ctl(&["clear"]).ok();
    assert_glass(&display, []);
}

#[test]
fn custom_glyphs_are_offered_only_where_they_are_loaded() {
    for (options, capable) in [("", 0), ("glyphs=true", 1)] {
        let (daemon, _display) = till("epson", options);
        let operation = serde_json::json!({"preview": {"edits": [], "query": {"property": 106}}});
        let call =
            serde_json::json!({"handle": 1, "after": 0, "claiming": false, "operation": operation});
        let request = serde_json::json!({"display": {"display": "vfd0", "action": {"pos": call}}});
        assert_eq!(
            common::Socket::connect(&daemon).ask(&request)["pos"]["done"],
            capable
        );
    }
}

#[test]
fn amount_whose_marks_find_no_cells_is_hidden_and_logged() {
    let (daemon, display) = till("cd5220", "");
    daemon.write("vfd0", b"\x1B@12345678901234567\x1F.850");
    assert_glass(&display, ["#".repeat(20).as_str()]);
    assert!(daemon.log().contains("showed # for an amount"));
}

#[test]
fn amount_that_scrolls_out_sideways_is_blanked_and_logged_once() {
    let (daemon, display) = till("epson", "");
    for (total, shown) in [
        ("total!", "      is your total!"),
        ("price!", "      is your price!"),
    ] {
        daemon.write("vfd0", format!("\x1B@\x1F\x03129.50 is your {total}"));
        assert_glass(&display, [shown]);
    }
    assert_eq!(daemon.log().matches("left out an amount").count(), 1);
}
