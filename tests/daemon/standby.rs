//! Opening hours, idle screens and the ceiling, on the glass. The rules' edges are unit tests.

use std::thread::sleep;
use std::time::Duration;

use chrono::{Datelike, Timelike, Utc};

use crate::common::*;

/// A POSIX time zone in which it is `hour` o'clock in `seconds`, and its seconds west of UTC.
fn zone(hour: i64, seconds: i64) -> (String, i64) {
    let west = i64::from(Utc::now().num_seconds_from_midnight()) + seconds - hour * 3600;
    let (sign, size) = (if west < 0 { '-' } else { '+' }, west.abs());
    let (hours, minutes) = (size / 3600, size / 60 % 60);
    (
        format!("STD{sign}{hours}:{minutes:02}:{:02}", size % 60),
        west,
    )
}

fn shop(zone: &str, keys: &str) -> (Daemon, Display) {
    let (mut daemon, display) = (Daemon::prepare(&[]), Display::new("epson"));
    let attach = format!("--attach={},refresh=0,{keys}", display.attach());
    daemon.spawn(vfdd(daemon.dir()).arg(attach).env("TZ", zone));
    wait_until("the daemon", || daemon.client().list().is_ok());
    (daemon, display)
}

fn brightness(display: &Display) -> u8 {
    display.glass(0).brightness[0]
}

#[test]
fn shop_closes_by_itself_and_a_late_sale_shows() {
    let keys = "open=08:00-12:00,closed=Closed,idle-after=2,idle=Welcome";
    let (daemon, display) = shop(&zone(12, 2).0, keys);
    assert_glass(&display, ["Closed"]);
    assert!(daemon.list()[0].closed);
    daemon.write("vfd0", "\x0CTOTAL 1.29");
    assert_glass(&display, ["TOTAL 1.29"]);
    wait_until("the repaints to be ignored", || {
        daemon.write("vfd0", "\x0CTOTAL 1.29");
        sleep(Duration::from_millis(30));
        trimmed(display.lines(0, "")) == ["Closed"]
    });
}

#[test]
fn shop_opens_when_summer_time_skips_to_its_hour_and_sleeps_after() {
    let (standard, _) = zone(12, 3);
    let day = (Utc::now() - chrono::TimeDelta::seconds(zone(12, 3).1)).ordinal0();
    let zone = format!("{standard}DST,{day}/12,{}/12", (day + 100) % 365);
    let (daemon, display) = shop(&zone, "open=12:30-20:00,greeting=Welcome");
    assert_glass(&display, ["Welcome"]);
    assert_becomes(|| brightness(&display), 100);
    let wake_ups = || daemon.status("voluntary_ctxt_switches");
    wait_until("a second without a wake-up", || {
        let before = wake_ups();
        sleep(Duration::from_millis(1100));
        wake_ups() == before
    });
}

#[test]
fn closed_shop_without_a_text_is_dark() {
    let (daemon, display) = shop(&zone(12, 0).0, "open=18:00-02:00,greeting=Welcome");
    assert_eq!(daemon.list()[0].brightness, 0);
    assert_becomes(|| brightness(&display), 0);
    daemon.write("vfd0", "TOTAL 1.29");
    assert_glass(&display, ["TOTAL 1.29"]);
    assert_eq!(daemon.list()[0].brightness, 100);
    assert_becomes(|| brightness(&display), 100);
}

#[test]
fn idle_screens_take_turns_and_a_setting_does_not_end_them() {
    let display = Display::new("epson");
    let keys = "idle = [['Bread', '2.49'], ['Coffee', '1.90']]\nidle-each = 0.5\nidle-after = 1";
    let daemon = Daemon::with_config(display.config() + keys);
    daemon.write("vfd0", "TOTAL 1.29");
    assert_glass(&display, ["TOTAL 1.29"]);
    assert_glass(&display, ["Coffee", "1.90"]);
    daemon.write("vfd0", "\x1B]vfd;brightness;25\x07");
    assert_ne!(daemon.screen("vfd0")[0], "TOTAL 1.29");
    assert_glass(&display, ["Bread", "2.49"]);
    assert!(daemon.list()[0].idle);
}

#[test]
fn no_program_lifts_the_ceiling() {
    let (daemon, display) = till("epson", "brightness=50");
    for command in ["\x1B]vfd;brightness;100\x07", "\x1Bc", "\x1B@\x1FX\x04"] {
        daemon.write("vfd0", format!("{command}\x0C{}", command.len()));
        assert_glass(&display, [&command.len().to_string()]);
        assert_becomes(|| brightness(&display), 50);
    }
    daemon.ctl(&["brightness", "vfd0", "25%"]).ok();
    assert_becomes(|| brightness(&display), 25);
}
