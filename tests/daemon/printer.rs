//! `printer=true`: the daemon beside a second program that prints receipts on the same link.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::process::Command;

use nix::sys::signal::Signal;
use nix::sys::termios::{self, BaudRate, FlowArg, InputFlags, OutputFlags, SetArg};
use vfd::internal::sim::{Selected, Setup};

use crate::common::*;

/// Prints the files `head` and `tail` as one receipt, and stops in between, inside its image.
const RECEIPT_PROGRAM: &str = r#"for _ in $(seq "$2"); do
    flock "$1" sh -c 'cat head; sleep 0.03; cat tail' > "$1"; sleep 0.05
done"#;

fn shared_link() -> (Daemon, Display) {
    let setup = Setup {
        printer: true,
        ..Setup::default()
    };
    let display = Display::with_setup("epson-dm-d110", &setup);
    let daemon = Daemon::start(&["--attach", &format!("{},printer=true", display.attach())]);
    daemon.write("vfd0", "Welcome");
    assert_glass(&display, ["Welcome"]);
    wait_until("the printer to be selected", || {
        printer(&display).0 == Selected::Printer
    });
    (daemon, display)
}

fn printer(display: &Display) -> (Selected, Vec<u8>) {
    let state = display.state();
    let printer = state.far_end.display.printer().unwrap();
    (printer.selected, printer.received.clone())
}

#[test]
fn receipts_with_images_print_unchanged_while_prices_keep_coming() {
    const COPIES: usize = 20;
    let (daemon, display) = shared_link();
    // A raster image of 16 by 16 bytes, in which every byte value occurs.
    let image = (0..=u8::MAX).collect::<Vec<_>>();
    let receipt = [
        b"\x1B@Shop\n\x1Dv0\x00\x10\x00\x10\x00",
        &image[..],
        b"TOTAL 1.29\n\x1DV\x01",
    ]
    .concat();
    let (head, tail) = receipt.split_at(receipt.len() / 2);
    fs::write(daemon.path("head"), head).unwrap();
    fs::write(daemon.path("tail"), tail).unwrap();
    let mut program = Command::new("sh");
    program
        .args(["-c", RECEIPT_PROGRAM, "sh"])
        .arg(display.port());
    let mut program = program
        .arg(COPIES.to_string())
        .current_dir(daemon.dir())
        .spawn()
        .unwrap();

    let mut cents = 0;
    while program.try_wait().unwrap().is_none() {
        cents += 1;
        let total = format!("TOTAL {}.{:02} ₹", cents / 100, cents % 100);
        daemon.write("vfd0", format!("\x0C{total}"));
        assert_glass(&display, [&total]);
    }
    assert!(program.wait().unwrap().success());
    let expected = (Selected::Printer, receipt.repeat(COPIES));
    assert_becomes(|| printer(&display), expected);
    assert_eq!(display.violations(), [""; 0]);
}

#[test]
fn text_waits_for_the_end_of_a_receipt_and_the_port_is_then_given_up() {
    let (daemon, display) = shared_link();
    let port = fs::canonicalize(display.port()).unwrap();
    let receipt = File::open(&port).unwrap();
    receipt.lock().unwrap();
    display.take_bytes();
    daemon.write("vfd0", "\x0CTOTAL 1.29");
    wait_until("the wait to be reported", || {
        daemon.list()[0].problem.is_some()
    });
    assert_eq!(display.take_bytes(), b"");
    let advice = daemon.ctl(&["doctor"]).out;
    assert!(
        advice.contains("unlock the port after each receipt"),
        "{advice}"
    );

    drop(receipt);
    assert_glass(&display, ["TOTAL 1.29"]);
    wait_until("the port to be closed", || {
        let mut open = fs::read_dir(format!("/proc/{}/fd", daemon.pid()))
            .unwrap()
            .flatten();
        open.all(|it| fs::read_link(it.path()).ok().as_ref() != Some(&port))
    });
    wait_until("the display to be online", || daemon.list()[0].online);
}

#[test]
fn price_that_is_replaced_during_a_receipt_never_goes_out() {
    let (daemon, display) = shared_link();
    let receipt = File::open(display.port()).unwrap();
    receipt.lock().unwrap();
    display.take_bytes();
    daemon.write("vfd0", "\x0C49.99");
    wait_until("the wait to be reported", || !daemon.list()[0].online);
    for text in ["VOID", "1.29"] {
        daemon.write("vfd0", format!("\x0C{text}"));
        assert_becomes(|| trimmed(daemon.screen("vfd0")), [text]);
    }
    drop(receipt);
    assert_glass(&display, ["1.29"]);
    let sent = String::from_utf8(display.take_bytes()).unwrap();
    assert!(!sent.contains("49") && !sent.contains("VOID"), "{sent:?}");
}

#[test]
fn stalled_printer_is_blamed_and_keeps_its_lock_and_settings() {
    let (mut daemon, display) = shared_link();
    let program = open_node(&display.port());
    program.lock().unwrap();
    let mut settings = termios::tcgetattr(&program).unwrap();
    termios::cfsetspeed(&mut settings, BaudRate::B38400).unwrap();
    settings.output_flags |= OutputFlags::OPOST;
    termios::tcsetattr(&program, SetArg::TCSANOW, &settings).unwrap();
    let before = termios::tcgetattr(&program).unwrap();
    termios::tcflow(&program, FlowArg::TCOOFF).unwrap();
    program.unlock().unwrap();

    daemon.write("vfd0", "\x0CTOTAL 1.29");
    wait_until("the printer to be blamed", || {
        let problem = daemon.list().remove(0).problem;
        problem.is_some_and(|it| it.contains("the printer takes no bytes"))
    });
    let advice = daemon.ctl(&["doctor"]).out;
    assert!(!advice.contains("after each receipt"), "{advice}");
    wait_until("the lock", || program.try_lock().is_ok());
    program.unlock().unwrap();
    termios::tcflow(&program, FlowArg::TCOON).unwrap();
    assert_glass(&display, ["TOTAL 1.29"]);

    termios::tcflow(&program, FlowArg::TCOOFF).unwrap();
    daemon.write("vfd0", "\x0CTOTAL 7.45");
    assert!(daemon.stop(Signal::SIGTERM).success());
    assert_eq!(termios::tcgetattr(&program).unwrap(), before);
}

#[test]
fn link_that_will_not_open_is_never_online() {
    let (mut daemon, display) = (Daemon::prepare(&[]), Display::new("epson"));
    let sick = daemon.path("sick");
    std::os::unix::fs::symlink(display.port(), &sick).unwrap();
    daemon.launch_with_bad_ports(&[format!("--attach=epson:{},printer=true", sick.display())]);
    wait_until("five attempts", || {
        assert!(!daemon.list()[0].online);
        fs::read(daemon.path("sick.log")).is_ok_and(|attempts| attempts.len() >= 10)
    });
    daemon.ctl(&["doctor"]).fails_with(&["Input/output error"]);
    assert!(!daemon.log().contains("is online"));
}

#[test]
fn the_receipt_programs_replies_and_line_settings_are_left_alone() {
    let (mut master, mut program, port) = raw_pty();
    let mut settings = termios::tcgetattr(&program).unwrap();
    settings.input_flags |= InputFlags::IXON;
    settings.output_flags |= OutputFlags::OPOST | OutputFlags::ONLCR;
    termios::tcsetattr(&program, SetArg::TCSANOW, &settings).unwrap();
    let before = termios::tcgetattr(&program).unwrap();
    master.write_all(b"status").unwrap();

    let daemon = Daemon::start(&[
        "--attach",
        &format!("epson:{},printer=true", port.display()),
    ]);
    let mut sent = Vec::new();
    let mut await_end = |text: &[u8]| {
        wait_until("an update", || {
            let _ = master.read_to_end(&mut sent);
            sent.windows(text.len()).any(|it| it == text) && sent.ends_with(b"\x1B=\x01")
        })
    };
    daemon.write("vfd0", "ab");
    await_end(b"ab");
    // The way to the cell below is a line feed, to which ONLCR would add a return.
    daemon.write("vfd0", "\x1B[2;3Hc");
    await_end(b"\x1B=\x02\nc");
    program.lock().unwrap();

    let mut reply = [0; 6];
    program.read_exact(&mut reply).unwrap();
    assert_eq!(&reply, b"status");
    assert_eq!(termios::tcgetattr(&program).unwrap(), before);
}

#[test]
fn marquee_and_teletype_do_not_move() {
    let (daemon, display) = shared_link();
    daemon.write(
        "vfd0",
        "\x1B]vfd;marquee;1;Fresh bread every morning 12.50\x07\
         \x1B]vfd;teletype-speed;60000\x07\x1B]vfd;teletype;2;Thank you\x07",
    );
    assert_glass(&display, ["Fresh bread ev 12.50", "Thank you"]);
}
