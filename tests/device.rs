//! `vfdctl device`, against simulated displays.

mod common;

use std::fs;

use common::*;
use vfd::internal::charset::bdf;
use vfd::internal::sim::Setup;

fn hp_with_flash() -> (Daemon, Display) {
    let setup = Setup {
        allow_flash: true,
        ..Setup::default()
    };
    let display = Display::with_setup("hp-ap5000", &setup);
    let attach = format!("{},baud=460800", display.attach());
    (Daemon::start(&["--attach", &attach]), display)
}

fn flash_writes(display: &Display) -> u32 {
    display.state().far_end.display.flash_writes()
}

#[test]
fn text_is_back_after_each_plain_command_of_each_model() {
    const PLAIN: [&str; 5] = ["identity", "status", "ec-level", "self-test", "reset"];
    let check = |model: &str| {
        let (daemon, display) = till(model, "");
        daemon.write("vfd0", "TOTAL 1.29");
        assert_glass(&display, ["TOTAL 1.29"]);
        let has = |command: &&str| display.model.device_commands.contains(command);
        for command in PLAIN.into_iter().filter(has) {
            let run = daemon.ctl(&["device", "vfd0", command]);
            assert!(
                run.success || run.err.contains("parallel"),
                "{model} {command}: {run:?}"
            );
            assert_glass(&display, ["TOTAL 1.29"]);
        }
    };
    for_each(
        ["hp-ap5000", "ibm-surepos", "ibm-vfd2", "iee-century-105"],
        check,
    );
}

#[test]
fn indicator_shows_until_the_next_text() {
    let (daemon, display) = till("ibm-vfd2", "");
    wait_until("the display", || daemon.list()[0].online);
    daemon.ctl(&["device", "vfd0", "indicator", "7"]).ok();
    assert!(display.lines(0, "").concat().contains("U007"));
    daemon.write("vfd0", "TOTAL 1.29");
    assert_glass(&display, ["TOTAL 1.29"]);
}

#[test]
fn silent_display_times_out_and_text_keeps_flowing() {
    let (daemon, display) = till("hp-ap5000", "");
    display.state().mute = true;
    (daemon.ctl(&["device", "vfd0", "identity"])).fails_with(&["timed out"]);
    daemon.write("vfd0", "TOTAL 1.29");
    assert_glass(&display, ["TOTAL 1.29"]);
}

#[test]
fn command_that_the_model_lacks_is_refused() {
    let daemon = Daemon::start(&["--attach", "wincor-ba63:sim"]);
    (daemon.ctl(&["device", "vfd0", "ec-level"])).fails_with(&["no such command"]);
}

#[test]
fn font_is_written_once_read_back_and_deleted() {
    for store in ["user-font", "user-table"] {
        let (daemon, display) = hp_with_flash();
        let glyph = std::array::from_fn(|row| 0x4001 | 1 << (row % 15));
        let file = daemon.path("font.bdf");
        fs::write(&file, bdf::write(&[(0x80, glyph)])).unwrap();
        let device = |args: &[&str]| {
            daemon
                .ctl(&[&["device", "vfd0", store], args].concat())
                .ok()
        };
        let read = || {
            bdf::read(&device(&["read"]), 0x80..=0x80)
                .unwrap()
                .remove(&0x80)
        };

        device(&["write", file.to_str().unwrap()]);
        let writes = flash_writes(&display);
        assert!(writes > 0);
        device(&["write", file.to_str().unwrap()]);
        assert_eq!(flash_writes(&display), writes, "{store}");
        assert_eq!(read(), Some(glyph));
        device(&["delete"]);
        assert_ne!(read(), Some(glyph));
        daemon.write("vfd0", "TOTAL 1.29");
        assert_glass(&display, ["TOTAL 1.29"]);
    }
}

#[test]
fn bad_font_or_message_writes_no_flash() {
    let (daemon, display) = hp_with_flash();
    let file = daemon.path("font.bdf");
    fs::write(&file, "STARTFONT 2.1\nBBX 1 2\n").unwrap();
    let run = daemon.ctl(&[
        "device",
        "vfd0",
        "user-font",
        "write",
        file.to_str().unwrap(),
    ]);
    run.fails_with(&["font.bdf:2: give the box"]);
    let run = daemon.ctl(&["device", "vfd0", "startup-message", &"x".repeat(65)]);
    run.fails_with(&["64"]);
    assert_eq!(flash_writes(&display), 0);
    (daemon.ctl(&["device", "vfd0", "startup-message", "Welcome"])).ok();
    assert_eq!(flash_writes(&display), 1);
}
