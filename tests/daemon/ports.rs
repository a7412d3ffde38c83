//! Ports that stall, fail slowly or belong to another program.
#![allow(unsafe_code)]

use std::fs::{self, File};
use std::os::fd::AsRawFd;

use nix::sys::termios::{FlowArg, tcflow};
use serde_json::{Value, json};

use crate::common::*;

nix::ioctl_none_bad!(set_exclusive, libc::TIOCEXCL);
nix::ioctl_none_bad!(end_exclusive, libc::TIOCNXCL);
nix::ioctl_read!(get_exclusive, b'T', 0x40, libc::c_int);

fn is_exclusive(port: &File) -> bool {
    let mut flag = 0;
    // SAFETY: the descriptor is open, and TIOCGEXCL fills one `c_int`.
    unsafe { get_exclusive(port.as_raw_fd(), &mut flag) }.unwrap();
    flag != 0
}

fn request(action: Value) -> Value {
    json!({"display": {"display": "vfd0", "action": action}})
}

#[test]
fn port_that_takes_no_bytes_is_a_problem_until_it_does() {
    let (daemon, display) = till("hp-ap5000", "refresh=0");
    daemon.write("vfd0", "TOTAL 1.29");
    assert_glass(&display, ["TOTAL 1.29"]);
    let mut power = Socket::connect(&daemon);
    let state = power.ask(&request(json!({"watch": "power"})));
    assert_eq!(state, json!({"online": true}));

    let port = open_node(&display.port());
    tcflow(&port, FlowArg::TCOOFF).unwrap();
    daemon.write("vfd0", "\x0CTOTAL 7.45");
    // The first command is under way when the stall is noticed; the second comes after that.
    for _ in 0..2 {
        (daemon.ctl(&["device", "vfd0", "identity"])).fails_with(&["takes no bytes"]);
    }
    assert_eq!(power.receive(), Some(json!({"online": false})));
    assert!(daemon.ctl(&["list"]).ok().contains("takes no bytes"));
    daemon.ctl(&["doctor"]).fails_with(&["takes no bytes"]);
    assert!(daemon.log().contains("takes no bytes"));

    tcflow(&port, FlowArg::TCOON).unwrap();
    assert_eq!(power.receive(), Some(json!({"online": true})));
    assert_glass(&display, ["TOTAL 7.45"]);
    daemon.ctl(&["device", "vfd0", "identity"]).ok();
}

#[test]
fn command_that_needs_no_answer_fails_if_its_bytes_never_leave() {
    let (daemon, display) = till("epson", "refresh=0");
    daemon.write("vfd0", "Open");
    assert_glass(&display, ["Open"]);
    tcflow(open_node(&display.port()), FlowArg::TCOOFF).unwrap();
    (daemon.ctl(&["device", "vfd0", "reset"])).fails_with(&["takes no bytes"]);
}

#[test]
fn text_is_shown_while_a_neighbours_open_is_failing() {
    let (mut daemon, displays) = (Daemon::prepare(&[]), ["epson"; 2].map(Display::new));
    let sick = daemon.path("sick");
    std::os::unix::fs::symlink(displays[0].port(), &sick).unwrap();
    daemon.launch_with_bad_ports(&[
        format!("--attach=epson:{}", sick.display()),
        format!("--attach={}", displays[1].attach()),
    ]);
    let attempts = || fs::read_to_string(daemon.path("sick.log")).unwrap_or_default();
    let mut round = 0;
    wait_until("a price to be shown within one attempt", || {
        let before = attempts();
        round += 1;
        let total = format!("TOTAL {round}.29");
        daemon.write("vfd1", format!("\x1B[H{total}"));
        assert_glass(&displays[1], [&total]);
        before.ends_with(")(") && attempts() == before
    });
    assert!(!daemon.list()[0].online);
}

/// The kernel keeps out other users by itself, so this matters most when run as root.
#[test]
fn port_that_another_program_holds_exclusively_is_left_alone() {
    for model in ["epson", "ibm-surepos"] {
        let display = Display::new(model);
        let holder = open_node(&display.port());
        // SAFETY: the descriptor is open, and TIOCEXCL takes no argument.
        unsafe { set_exclusive(holder.as_raw_fd()) }.unwrap();
        let port = display.port().display().to_string();
        let add = ["add", "--yes", "--model", model, "--port", &port];
        (Daemon::prepare(&[]).ctl(&add)).fails_with(&["held by another program"]);
        let daemon = Daemon::start(&["--attach", &display.attach()]);
        daemon.write("vfd0", "Hello");
        wait_until("the refusal", || {
            let problem = daemon.list().remove(0).problem;
            problem.is_some_and(|it| it.contains("held by another program"))
        });
        assert!(is_exclusive(&holder) && display.take_bytes().is_empty());

        // SAFETY: as above.
        unsafe { end_exclusive(holder.as_raw_fd()) }.unwrap();
        assert_glass(&display, ["Hello"]);
        assert!(!is_exclusive(&holder), "a crash would leave the pty locked");
    }
}
