//! The C library as C programs use it: installed, built against with pkg-config, and run with the
//! built daemon.

use std::fs;

use nix::sys::signal::Signal;

use crate::c::{Checker, Prefix, STRICT};
use crate::common::{Daemon, Display, assert_becomes, assert_glass, till, wait_until};

const HEADER: &str = "include/vfd.h";

/// The declarations of the header, one a line.
fn declarations() -> Vec<String> {
    let header = fs::read_to_string(HEADER).unwrap().replace(",\n", ",");
    // A struct's fields go on its line, without their comments.
    let (before, rest) = header.split_once("typedef struct {").unwrap();
    let (fields, after) = rest.split_once("\n}").unwrap();
    let fields: String = fields.lines().filter(|it| it.ends_with(';')).collect();
    let header = format!("{before}typedef struct {{{fields} }}{after}");
    let declares = |line: &&str| {
        let constant = line.starts_with("#define") && !line.ends_with("VFD_H");
        constant || (line.starts_with(char::is_lowercase) && !line.starts_with("extern"))
    };
    let mut lines = header.lines().scan("", |above, line| {
        Some((std::mem::replace(above, line), line))
    });
    let mut declarations = Vec::new();
    while let Some((above, line)) = lines.find(|(_, line)| declares(line)) {
        assert_eq!(above, " */", "{line} has no comment");
        declarations.push(line.split_whitespace().collect::<Vec<_>>().join(" "));
    }
    declarations
}

/// Runs one C test against an HP display, and checks the glass that it leaves.
#[track_caller]
fn leaves(checker: Checker, file: &str, test: &str, rows: [&str; 2]) {
    let (daemon, display) = till("hp-ap5000", "");
    Prefix::install()
        .test(&daemon, checker, file, test)
        .finish();
    assert_glass(&display, rows);
}

/// Installed programs rely on every line of the file, so lines may only be added.
#[test]
fn constants_and_prototypes_are_pinned() {
    let pinned = fs::read_to_string("tests/c/abi.txt").unwrap();
    assert_eq!(declarations(), pinned.lines().collect::<Vec<_>>());
}

#[test]
fn header_compiles_as_c89_and_cpp98_also_twice() {
    Prefix::install().shell(&format!(
        r"printf '#include <vfd.h>\n#include <vfd.h>\n' >twice
          cc -x c -std=c89 {STRICT} -Wstrict-prototypes -Iinclude -fsyntax-only twice
          c++ -x c++ -std=c++98 {STRICT} -Iinclude -fsyntax-only twice"
    ));
}

#[test]
fn libraries_export_only_the_headers_functions_and_need_no_udev() {
    let prefix = Prefix::install();
    let name = |line: &String| {
        Some(
            line.split_once('(')?
                .0
                .rsplit([' ', '*'])
                .next()?
                .to_owned(),
        )
    };
    let mut functions: Vec<_> = declarations().iter().filter_map(name).collect();
    functions.sort();
    for (library, versioned) in [
        ("-D lib/libvfd.so.1", true),
        ("-g lib/libvfd.a", false),
        (r#"-D "$BUILD/libvfd.so""#, false),
    ] {
        let list =
            format!("nm --defined-only {library} | awk 'NF == 3 && $2 != \"A\" {{ print $3 }}'");
        let mut expected: Vec<_> = functions
            .iter()
            .map(|name| match name.as_str() {
                _ if !versioned => name.clone(),
                "vfd_display_line_centred" | "vfd_display_line_styled" => format!("{name}@@VFD_2"),
                "vfd_open_timeout"
                | "vfd_display_rows"
                | "vfd_display_packed_rows"
                | "vfd_display_marquee"
                | "vfd_hide_amounts"
                | "vfd_show_notice"
                | "vfd_end_notice" => format!("{name}@@VFD_3"),
                _ => format!("{name}@@VFD_1"),
            })
            .collect();
        expected.sort();
        assert_eq!(prefix.shell(&list).lines().collect::<Vec<_>>(), expected);
        assert!(!prefix.shell(&format!("nm -u {library}")).contains("udev"));
    }
    for library in ["lib/libvfd.so", r#""$BUILD/libvfd.so""#] {
        let dynamic = prefix.shell(&format!("readelf -d {library}"));
        assert!(
            dynamic.contains("soname: [libvfd.so.1]") && !dynamic.contains("udev"),
            "{dynamic}"
        );
    }
}

#[test]
fn examples_ring_up_their_sales_also_under_valgrind() {
    let prefix = Prefix::install();
    prefix.shell(&format!(
        r#"make -f "$SOURCE/examples-c/Makefile" CFLAGS="-ansi {STRICT}""#
    ));
    let (daemon, display) = till("hp-ap5000", "");
    let node = daemon.path("vfd0");
    for checker in [Checker::None, Checker::Valgrind] {
        let run = |name, args: &[&str]| prefix.start(&daemon, checker, name, args).finish();
        run("hello", &[]);
        assert_glass(&display, ["Hello, world!"]);
        run("checkout", &["vfd0", "0"]);
        assert_glass(&display, ["Coffee 500g     7.99", "TOTAL          11.77"]);
        run("checkout-cpp", &[node.to_str().unwrap(), "50"]);
        assert_glass(&display, ["Thank you!", "TOTAL           9.74"]);
    }
}

#[test]
fn static_library_links_with_what_pkg_config_says() {
    let prefix = Prefix::install();
    prefix.shell(r#"cc -static -o hello "$SOURCE/examples-c/hello.c" $(pkg-config --static --cflags --libs vfd)"#);
    let (daemon, display) = till("epson", "");
    prefix.start(&daemon, Checker::None, "hello", &[]).finish();
    assert_glass(&display, ["Hello, world!"]);
}

#[test]
fn cmake_finds_both_libraries_also_in_a_prefix_that_has_moved() {
    let prefix = Prefix::install();
    prefix.shell(concat!(
        r#"mkdir moved; mv lib include moved
           cmake -S "$SOURCE/examples-c" -B build -DCMAKE_PREFIX_PATH="$PWD/moved"
           cmake --build build --target hello hello-static
           readelf -d build/hello | grep libvfd.so.1
           if readelf -d build/hello-static | grep libvfd; then exit 1; fi
           find_vfd() {
               printf 'cmake_minimum_required(VERSION 3.10)\nproject(t NONE)\n' >CMakeLists.txt
               echo "find_package(vfd $1 REQUIRED)" >>CMakeLists.txt
               cmake -B versions -DCMAKE_PREFIX_PATH="$PWD/moved"
           }
           if find_vfd 99; then exit 1; fi
           find_vfd 0.1
           find_vfd ""#,
        env!("CARGO_PKG_VERSION"),
        r#" EXACT""#
    ));
    for program in ["build/hello", "build/hello-static"] {
        let (daemon, display) = till("epson", "");
        prefix.start(&daemon, Checker::None, program, &[]).finish();
        assert_glass(&display, ["Hello, world!"]);
    }
}

#[test]
fn text_is_text() {
    let (daemon, display) = till("hp-ap5000", "");
    let prefix = Prefix::install();
    let mut program = prefix.test(&daemon, Checker::Valgrind, "calls", "text");
    program.at("written", || {
        assert_glass(&display, ["Milk [2J        1.29", "A |kC very  1,299.00"])
    });
    program.finish();
    assert_glass(&display, ["Thank you", "                  up"]);
}

#[test]
fn legacy_strings_are_shown_and_read_back() {
    leaves(Checker::None, "calls", "character_sets", ["£1.29 Café", ""]);
}

#[test]
fn marks_glyphs_and_windows_reach_the_glass() {
    let (daemon, display) = till("ibm-vfd2", "");
    Prefix::install()
        .test(&daemon, Checker::Valgrind, "calls", "marks_and_glyphs")
        .finish();
    assert_glass(&display, ["▒+", "  wind"]);
    assert_becomes(|| lit_marks(&display), [19]);
}

fn lit_marks(display: &Display) -> Vec<usize> {
    let marks = display.glass(0).triangles;
    (0..marks.len()).filter(|&column| marks[column]).collect()
}

#[test]
fn line_can_be_centred_and_can_blink() {
    let (daemon, display) = till("hp-ap5000", "");
    let prefix = Prefix::install();
    (prefix.test(&daemon, Checker::None, "calls", "styled_lines")).finish();
    for rows in [
        ["     Thank you", "CHANGE          0.21"],
        ["     Thank you", ""],
    ] {
        assert_glass(&display, rows);
    }
}

#[test]
fn every_property_can_be_read() {
    leaves(Checker::Valgrind, "calls", "properties", ["", "enabled"]);
}

#[test]
fn rows_and_notices_are_shown_and_read_back() {
    leaves(
        Checker::Valgrind,
        "calls",
        "rows_and_notices",
        ["         Hi", ""],
    );
}

#[test]
fn each_setter_changes_its_property() {
    leaves(Checker::None, "calls", "setters", ["", ""]);
}

#[test]
fn null_and_nonsense_are_refused_with_a_reason() {
    leaves(
        Checker::Valgrind,
        "calls",
        "bad_arguments",
        ["xxxxxxxxxxxxxxxxxx 1", ""],
    );
}

#[test]
fn transaction_shows_nothing_before_its_commit_or_after_a_death() {
    let (daemon, display) = till("hp-ap5000", "");
    let prefix = Prefix::install();
    let mut program = prefix.test(&daemon, Checker::None, "calls", "transactions");
    program.at("failed", || assert_glass(&display, []));
    program.at("begun", || {
        assert_eq!(daemon.screen("vfd0"), ["Milk            1.29"])
    });
    program.at("committed", || assert_glass(&display, ["Tea", "2.50"]));
    program.reach("about to die");
    drop(program);
    assert_eq!(daemon.screen("vfd0"), ["Tea", "2.50"]);
}

#[test]
fn host_keeps_its_threads_signals_and_descriptors() {
    leaves(Checker::Valgrind, "guest", "leaves_no_trace", ["guest", ""]);
}

#[test]
fn threads_share_a_handle() {
    leaves(
        Checker::None,
        "guest",
        "threads",
        ["....................", "................"],
    );
}

#[test]
fn second_threads_transaction_waits_its_turn() {
    leaves(
        Checker::None,
        "guest",
        "transactions_take_turns",
        ["turn", ""],
    );
}

#[test]
fn claim_is_waited_for_through_signals() {
    leaves(Checker::Valgrind, "guest", "claims", ["free again", ""]);
}

#[test]
fn forked_child_neither_shares_nor_keeps_a_claim() {
    leaves(
        Checker::None,
        "guest",
        "child_has_a_handle_of_its_own",
        ["parent", ""],
    );
    leaves(
        Checker::None,
        "guest",
        "claim_ends_though_a_child_lives_on",
        ["heir", ""],
    );
}

#[test]
fn restart_keeps_the_claim_the_window_and_an_open_transaction() {
    let (mut daemon, display) = till("hp-ap5000", "");
    let prefix = Prefix::install();
    let mut program = prefix.test(&daemon, Checker::Valgrind, "outages", "restart");
    program.at("restart", || daemon.restart());
    program.finish();
    assert_glass(&display, ["Milk            1.29", "          £1.29"]);
}

#[test]
fn restart_brings_back_no_total_that_the_handle_tried_to_replace() {
    for prepare in [Daemon::prepare, Daemon::with_store] {
        let display = Display::new("hp-ap5000");
        let mut daemon = prepare(&["--attach", &display.attach()]);
        daemon.launch();
        let prefix = Prefix::install();
        let mut program = prefix.test(&daemon, Checker::None, "outages", "superseded");
        for round in 0..4 {
            program.at("stop", || daemon.stop(Signal::SIGTERM));
            program.at("launch", || daemon.launch());
            program.at("written", || {
                assert_eq!(daemon.screen("vfd0"), ["Tea             2.00"], "{round}")
            });
        }
        program.at("restart", || daemon.restart());
        program.finish();
        assert_glass(&display, ["Tea             2.00", "TOTAL           7.79"]);
    }
}

#[test]
fn killing_the_daemon_mid_call_neither_loses_nor_repeats_it() {
    let (mut daemon, _display) = till("hp-ap5000", "");
    let prefix = Prefix::install();
    let mut program = prefix.test(&daemon, Checker::None, "outages", "counting");
    for _ in 0..20 {
        wait_until("calls", || {
            program.assert_running();
            daemon.screen("vfd0").len() == 2
        });
        daemon.stop(Signal::SIGKILL);
        daemon.launch();
    }
    program.resume();
    program.finish();
}

#[test]
fn frozen_or_absent_daemon_holds_no_call_for_ever() {
    let (mut daemon, display) = till("hp-ap5000", "");
    let prefix = Prefix::install();
    let mut program = prefix.test(&daemon, Checker::None, "outages", "frozen_or_gone");
    program.at("freeze", || daemon.freeze());
    program.at("thaw", || daemon.signal(Signal::SIGCONT));
    program.at("stop", || {
        assert_glass(&display, ["late next"]);
        daemon.stop(Signal::SIGTERM)
    });
    program.finish();
}

#[test]
fn power_descriptor_follows_the_daemon_and_the_plug() {
    let (mut daemon, mut display) = till("hp-ap5000", "");
    let prefix = Prefix::install();
    let mut program = prefix.test(&daemon, Checker::Valgrind, "outages", "power");
    program.at("stop", || daemon.stop(Signal::SIGTERM));
    program.at("launch", || daemon.launch());
    program.at("unplug", || display.unplug());
    program.at("plug", || display.plug());
    program.finish();
    assert_glass(&display, ["Kept            1.29"]);
}
