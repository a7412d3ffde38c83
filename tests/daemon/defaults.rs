//! One config for all tills, and what a mistake in it costs.

use std::fs;

use nix::sys::signal::Signal;

use crate::common::*;

fn check(daemon: &Daemon) -> Run {
    finish(vfdd(daemon.dir()).arg("--check"), b"")
}

#[test]
fn own_table_goes_before_the_defaults() {
    let [one, two] = ["epson", "hp-ap5000"].map(Display::new);
    let defaults = "[defaults]\ngreeting = 'Welcome'\nlabel = 'Shop 7'\nuser-font = false\n";
    let daemon =
        Daemon::with_config([defaults, &one.config(), &two.config(), "greeting = 'Hi'"].concat());
    assert_glass(&one, ["Welcome"]);
    assert_glass(&two, ["Hi"]);
    assert!(daemon.ctl(&["list"]).ok().contains("vfd1 (Shop 7)"));
}

#[test]
fn check_warns_of_text_that_does_not_fit_and_of_a_name_that_may_move() {
    let daemon = Daemon::prepare(&[]);
    let table = "[[display]]\nmodel = 'epson'\nport = 'sim'\n";
    for (config, warning) in [
        (
            format!("{table}greeting = ['a', 'b', 'c']"),
            ":4: `greeting` does not fit",
        ),
        (
            format!("{table}idle = [['a'],\n['Fresh bread every morning', 'b']]"),
            ":5: `idle` does not fit",
        ),
        (
            "[defaults]\ngreeting = ['a', 'b', 'c']".into(),
            ":2: `greeting` does not fit",
        ),
        (
            table.replace("sim", "/dev/ttyUSB0"),
            ":3: after a restart /dev/ttyUSB0",
        ),
    ] {
        fs::write(daemon.path("vfdd.toml"), config).unwrap();
        let run = check(&daemon);
        assert!(run.success && run.err.contains(warning), "{run:?}");
    }
}

#[test]
fn mistake_in_a_table_darkens_only_its_display() {
    let [first, second] = ["epson", "epson"].map(Display::new);
    let good = first.config();
    for (bad, cause) in [
        (format!("{good}greeting = [\"Welcome\n"), "vfdd.toml:4"),
        (good.replace("epson", "epsn"), "did you mean epson"),
        (good.replace("port =", "prot ="), "did you mean port"),
        (good.replace("]]", "]"), "write [[display]] in place of"),
        (format!("{good}[[display.node]\n"), "write [[display.node]]"),
        (format!("{good}[[display.nod\npath = 'a'\n"), "vfdd.toml:4"),
    ] {
        // The first display's number is only remembered, and not the lowest free one.
        let mut daemon = Daemon::with_config(format!("{good}number = 3\n{}", second.config()));
        daemon.stop(Signal::SIGTERM);
        let save =
            |text: &str| fs::write(daemon.path("vfdd.toml"), [text, &second.config()].concat());
        save(&bad).unwrap();
        first.drain();
        first.take_bytes();
        daemon.launch();
        daemon.write("vfd3", "Tea 2.00");
        daemon.write("vfd0", "Milk 1.29");
        assert_glass(&second, ["Milk 1.29"]);
        assert!(daemon.log().contains(cause) && daemon.ctl(&["list"]).ok().contains(cause));
        let doctor = daemon.ctl(&["doctor"]);
        assert_eq!(doctor.out.matches(cause).count(), 1, "{doctor:?}");
        for run in [
            doctor,
            check(&daemon),
            daemon.ctl(&["reload"]),
            daemon.ctl(&["check"]),
        ] {
            run.fails_with(&[cause]);
        }
        assert_eq!(first.take_bytes(), b"");

        fs::write(daemon.path("vfdd.toml"), good.clone() + &second.config()).unwrap();
        daemon.ctl(&["reload"]).ok();
        assert_glass(&first, ["Tea 2.00"]);
    }
}

#[test]
fn value_with_two_meanings_fails_the_check_and_is_not_shown() {
    let display = Display::new("epson");
    let daemon = Daemon::with_config(display.config() + "greeting = true\n");
    assert_eq!(daemon.screen("vfd0").concat(), "");
    daemon.write("vfd0", "Tea 2.00");
    assert_glass(&display, ["Tea 2.00"]);
    let both = "a setting or a word";
    assert!(daemon.log().contains(both));
    assert_eq!(daemon.ctl(&["doctor"]).out.matches(both).count(), 1);
    check(&daemon).fails_with(&["vfdd.toml:", both]);
    daemon.ctl(&["reload"]).fails_with(&[both]);
}

#[test]
fn mistake_in_the_defaults_darkens_no_display() {
    let display = Display::new("epson");
    let defaults = "[defaults]\nopen = 'Mon 9-25'\ngreeting = 'Welcome'\n";
    let daemon = Daemon::with_config(defaults.to_owned() + &display.config());
    assert_glass(&display, ["Welcome"]);
    assert!(
        daemon.log().contains("not a time") && daemon.ctl(&["list"]).ok().contains("not a time")
    );
    for run in [
        daemon.ctl(&["doctor"]),
        check(&daemon),
        daemon.ctl(&["reload"]),
    ] {
        run.fails_with(&["vfdd.toml:2", "not a time"]);
    }
}

#[test]
fn default_that_one_model_refuses_or_a_broken_heading_darkens_no_display() {
    let [ncr, epson] = ["ncr-5976", "epson"].map(Display::new);
    for (defaults, cause) in [
        ("[defaults]\npages = '00+13'", "cannot use page 00"),
        ("[defaults", "write [defaults] in place of"),
    ] {
        let displays = ncr.config() + &epson.config();
        let daemon = Daemon::with_config(format!("{defaults}\ngreeting = 'Welcome'\n{displays}"));
        assert_glass(&ncr, ["Welcome"]);
        assert_glass(&epson, ["Welcome"]);
        check(&daemon).fails_with(&[cause]);
    }
}
