//! The terminfo entry, as `tput` and a curses program use it on a node.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use crate::common::{Daemon, assert_glass, command, finish, till, trimmed};

/// `program` with the node of `daemon` as its output, and the entry freshly compiled.
fn on_node(program: &str, daemon: &Daemon) -> Command {
    let entries = daemon.path("terminfo");
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/packaging/vfd.terminfo");
    let compiled = finish(command("tic").args(["-x", source, "-o"]).arg(&entries), b"");
    assert!(compiled.success && compiled.err.is_empty(), "{compiled:?}");

    let mut command = command(program);
    command
        .env("TERM", "vfd")
        .env("TERMINFO", entries)
        .env("LC_ALL", "C.UTF-8");
    command.env_remove("LINES").env_remove("COLUMNS");
    command.stdout(daemon.open("vfd0"));
    command
}

fn run_script(daemon: &Daemon, script: &str) {
    let status = on_node("sh", daemon).args(["-ec", script]).status();
    assert!(status.unwrap().success(), "{script}");
}

#[test]
fn tput_edits_a_price_in_place() {
    let (daemon, display) = till("hp-ap5000", "");
    run_script(
        &daemon,
        "echo old; tput clear; printf 'Milk 1L         1.29TOTAL'",
    );
    run_script(
        &daemon,
        "tput cup 1 15; printf 11.29; tput cup 0 4; tput ech 3",
    );
    assert_glass(&display, ["Milk            1.29", "TOTAL          11.29"]);
}

#[test]
fn tput_reads_the_size_from_the_node() {
    let daemon = Daemon::start(&["--attach", "vorne-2000b:sim,digits=12"]);
    // With its output taken by the shell, tput asks standard error.
    run_script(&daemon, "exec 2>&1; echo $(tput lines) by $(tput cols)");
    assert_eq!(daemon.screen("vfd0"), ["1 by 12"]);
}

#[test]
fn each_capability_does_what_its_name_says() {
    let daemon = Daemon::start(&["--attach", "wincor-ba66:sim"]);
    let untouched = ["abcdef", "ghijkl", "mnopqr", "stuvwx"];
    // Each starts on the `i`; a star then shows where the cursor is.
    let cases: &[(&str, &[&str])] = &[
        ("home", &["*bcdef", "ghijkl", "mnopqr", "stuvwx"]),
        ("cr", &["abcdef", "*hijkl", "mnopqr", "stuvwx"]),
        ("nel", &["abcdef", "ghijkl", "*nopqr", "stuvwx"]),
        ("ht cbt", &["abcdef", "*hijkl", "mnopqr", "stuvwx"]),
        ("ht", &["abcdef", "ghijkl  *", "mnopqr", "stuvwx"]),
        ("cud1 cuf1", &["abcdef", "ghijkl", "mno*qr", "stuvwx"]),
        ("cuu1 cub1", &["a*cdef", "ghijkl", "mnopqr", "stuvwx"]),
        ("cud 2 cuf 3", &["abcdef", "ghijkl", "mnopqr", "stuvw*"]),
        ("cuu 1 cub 2", &["*bcdef", "ghijkl", "mnopqr", "stuvwx"]),
        ("hpa 4 vpa 3", &["abcdef", "ghijkl", "mnopqr", "stuv*x"]),
        ("sc home rc", &["abcdef", "gh*jkl", "mnopqr", "stuvwx"]),
        ("ed", &["abcdef", "gh*"]),
        ("el", &["abcdef", "gh*", "mnopqr", "stuvwx"]),
        ("el1", &["abcdef", "  *jkl", "mnopqr", "stuvwx"]),
        ("ich 2", &["abcdef", "gh* ijkl", "mnopqr", "stuvwx"]),
        ("dch 1 dch1", &["abcdef", "gh*l", "mnopqr", "stuvwx"]),
        ("il 1 il1", &["abcdef", "*", "", "ghijkl"]),
        ("dl 1 dl1", &["abcdef", "*tuvwx"]),
        ("rep 61 3", &["abcdef", "gh===*", "mnopqr", "stuvwx"]),
        ("vpa 3 ind", &["ghijkl", "mnopqr", "stuvwx", "  *"]),
        ("home ri", &["*", "abcdef", "ghijkl", "mnopqr"]),
        ("csr 1 2 indn 1", &["*bcdef", "mnopqr", "", "stuvwx"]),
        ("csr 1 3 rin 2", &["*bcdef", "", "", "ghijkl"]),
        ("rs1", &["*"]),
    ];
    for (capabilities, expected) in cases {
        daemon.write("vfd0", format!("\x1Bc{}\x1B[2;3H", untouched.join("\n")));
        run_script(&daemon, &format!("tput {capabilities}; printf '*'"));
        assert_eq!(daemon.screen("vfd0"), *expected, "{capabilities}");
    }
}

#[test]
fn curses_and_the_screen_agree_after_every_random_edit() {
    for model in ["vorne-2000b", "hp-ap5000", "wincor-ba66"] {
        let daemon = Daemon::start(&["--attach", &format!("{model}:sim")]);
        let mut curses = on_node("python3", &daemon)
            .arg(concat!(
                env!("CARGO_MANIFEST_DIR"),
                "/tests/clients/scribble.py"
            ))
            .stdin(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .expect("python3 is missing; run `make test`");
        let mut go_on = curses.stdin.take().unwrap();
        let mut edits = 0;
        for line in BufReader::new(curses.stderr.take().unwrap()).lines() {
            let line = line.unwrap();
            let window: Vec<String> = serde_json::from_str(&line).expect(&line);
            assert_eq!(
                daemon.screen("vfd0"),
                trimmed(window),
                "{model}, edit {edits}"
            );
            edits += 1;
            writeln!(go_on).unwrap();
        }
        assert!(curses.wait().unwrap().success() && edits > 0);
    }
}
