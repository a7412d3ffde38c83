//! An installer with a no-name display: `vfdctl add`'s search, `doctor` and `report`.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::Stdio;

use vfd::internal::sim::Setup;

use crate::common::*;

fn plain_clone(model: &str, pages: &[u8]) -> Display {
    let setup = Setup {
        plain_clone: true,
        clone_pages: pages.into(),
        ..Setup::default()
    };
    Display::with_setup(model, &setup)
}

fn top_row(display: &Display) -> String {
    display.lines(0, "")[0].trim_end().into()
}

/// Runs a search as an installer would, by what the glass shows, and returns what was printed.
fn search(daemon: &Daemon, display: &Display, settings: &[&str]) -> String {
    let port = display.port();
    let args = [&["add", "--port", port.to_str().unwrap()], settings].concat();
    let mut command = vfdctl(daemon.dir(), &args);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut keyboard = child.stdin.take().unwrap();
    let mut terminal = BufReader::new(child.stdout.take().unwrap());
    writeln!(keyboard).unwrap();
    let number: u32 = wait_for("a number", || {
        let row = top_row(display);
        row.strip_prefix("vfd>>>>>")?
            .strip_suffix("<<<<<")?
            .parse()
            .ok()
    });
    writeln!(keyboard, "12\n{number}").unwrap();
    let mut printed = Vec::new();
    // Every question has its choices or its default in brackets.
    while terminal.by_ref().read_until(b']', &mut printed).unwrap() > 0 {
        let text = String::from_utf8_lossy(&printed);
        let question = text.lines().last().unwrap();
        if question.ends_with("[y/n]") {
            let expected = question.split('"').nth(1).unwrap();
            display.drain();
            let answer = if top_row(display) == expected {
                "y"
            } else {
                "n"
            };
            writeln!(keyboard, "{answer}").unwrap();
        } else if question.ends_with(']') {
            writeln!(keyboard).unwrap();
        }
    }
    assert!(child.wait().unwrap().success());
    String::from_utf8(printed).unwrap()
}

#[test]
fn add_finds_a_clones_command_set_and_pages_and_the_daemon_then_keeps_to_them() {
    for_each(["epson", "cd5220"], |model| {
        let (has, settings, line, pages): (&[u8], &[&str], _, _) = match model {
            "epson" => (&[0, 2, 19], &[], "baud = 9600", "00+02+13"),
            _ => (b"AW", &["--set", "baud=19200"], "baud = 19200", "41+57"),
        };
        let (daemon, display) = (Daemon::with_config(""), plain_clone(model, has));
        let printed = search(&daemon, &display, settings);
        assert!(printed.contains("Type the three digits") && printed.contains("echo Hello >"));
        let config = fs::read_to_string(daemon.path("vfdd.toml")).unwrap();
        let expected = format!(
            "{}{line}\nparity = \"none\"\npages = \"{pages}",
            display.config()
        );
        assert!(config.contains(&expected), "{config}");
        assert!(
            !display
                .take_bytes()
                .iter()
                .any(|byte| matches!(byte, 0x06 | 0x07))
        );

        display.violations();
        daemon.write("vfd0", "Café 12.95 €");
        assert_glass(&display, ["Café 12.95 €"]);
    });
}

#[test]
fn a_search_that_is_given_up_or_unwatched_saves_nothing() {
    let (none, display) = (Daemon::prepare(&[]), Display::new("epson"));
    let port = display.port();
    let add =
        |port: &str, input: &[u8]| finish(&mut vfdctl(none.dir(), &["add", "--port", port]), input);
    add(port.to_str().unwrap(), b"\nq\n").fails_with(&["no number was read", "power"]);
    add(port.to_str().unwrap(), b"\n").fails_with(&["run it in a terminal"]);
    add("/dev/ttyUSB99", b"\n").fails_with(&["is not there", "plug"]);
    assert!(!none.path("vfdd.toml").exists());

    let (daemon, display) = till("epson", "");
    let mut add = vfdctl(
        daemon.dir(),
        &["add", "--port", display.port().to_str().unwrap()],
    );
    finish(&mut add, b"\n").fails_with(&["vfd0 is on this port", "systemctl stop vfdd"]);
}

#[test]
fn a_display_that_missed_the_start_is_right_long_before_the_usual_refresh() {
    let display = plain_clone("epson", &[]);
    display.state().allowance = 0;
    let attach = format!("{},refresh=3600,greeting=TOTAL 12.95", display.attach());
    let daemon = Daemon::start(&["--attach", &attach]);
    assert_eq!(daemon.screen("vfd0"), ["TOTAL 12.95"]);
    wait_until("the start-up to be lost", || display.state().lost > 30);
    display.state().allowance = usize::MAX;
    assert_glass(&display, ["TOTAL 12.95"]);
}

#[test]
fn doctor_sends_a_clone_no_query() {
    let display = plain_clone("epson", &[]);
    let daemon = Daemon::start(&["--attach", &display.attach()]);
    wait_until("the port", || daemon.list()[0].online);
    assert!(daemon.ctl(&["doctor"]).out.contains("need not answer"));
    daemon.write("vfd0", "TOTAL 12.95");
    assert_glass(&display, ["TOTAL 12.95"]);
}

#[test]
fn report_has_the_settings_and_the_start_up_bytes_but_no_text() {
    let display = Display::new("epson");
    let settings = "baud = 19200\nGreeting = ['Secret', 'Secret']\nidle = 'Secret' # Secret\n";
    let mut daemon = Daemon::with_config(display.config() + settings);
    daemon.write("vfd0", "Secret");
    assert_glass(&display, ["Secret"]);
    let version = env!("CARGO_PKG_VERSION");
    let report = |daemon: &Daemon, parts: &[&str]| {
        let report = daemon.ctl(&["report"]).ok();
        let report = report.split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(parts.iter().all(|part| report.contains(part)), "{report}");
        assert!(
            !report.contains("Secret") && !report.contains("53 65 63"),
            "{report}"
        );
    };
    let parts = [
        "baud = 19200",
        "initialise: 1B 40 (200 ms)",
        "kernel",
        "Ports",
    ];
    report(&daemon, &parts);
    report(
        &daemon,
        &[&format!("vfdd {version}"), &format!("vfdctl {version}")],
    );
    daemon.stop(nix::sys::signal::Signal::SIGTERM);
    report(&daemon, &parts);
    fs::write(daemon.path("vfdd.toml"), "greeting = Secret").unwrap();
    report(&daemon, &["has an error", "vfdd is not running"]);
}

#[test]
fn pages_are_read_in_each_form_and_a_bad_list_says_the_fix() {
    let check = |model: &str, pages: &str| {
        let none = Daemon::prepare(&[]);
        let config = format!("[[display]]\nmodel = '{model}'\nport = 'sim'\npages = {pages}\n");
        fs::write(none.path("vfdd.toml"), config).unwrap();
        finish(vfdd(none.dir()).arg("--check"), b"")
    };
    for pages in [
        "'00+13'",
        "['00', '0x13']",
        "'00, ff'",
        "13",
        "'None'",
        "[]",
    ] {
        check("epson", pages).ok();
    }
    for pages in ["[0, 2, 19]", "'00+PC858'", "'100'"] {
        check("epson", pages).fails_with(&["vfdd.toml:4", "two hex digits"]);
    }
    check("hp-ap5000", "'00+06'").fails_with(&["vfdd.toml:4", "its pages are 00 (PC437)"]);
}
