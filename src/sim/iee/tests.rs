//! The Century against its manual and the bench reports, on both its interfaces.

use std::time::Duration;

use super::{IeeLevels, IeePins};
use crate::sim::tests::{Bench, assert_mentions, assert_rows, bytes, dots, setup};

const FULL: &str = "'ABCDEFGHIJKLMNOPQRSTabcdefghijklmnopqrst'";

fn iee() -> Bench {
    Bench::new("iee-century-105")
}

#[test]
fn last_cell_blanks_the_cursor_and_scrolls_on_the_next_character() {
    let mut iee = iee();
    iee.send(FULL)
        .shows(["ABCDEFGHIJKLMNOPQRST", "abcdefghijklmnopqrst"]);
    assert_eq!(iee.glass().cursor, None);
    iee.send("'1'").shows(["abcdefghijklmnopqrst", "1"]);
    assert_eq!(iee.glass().cursor, Some((1, 1)));
}

#[test]
fn moving_cancels_the_scroll_and_line_feed_keeps_the_column() {
    iee()
        .send(FULL)
        .send("1B 27 '1' 16 '2'")
        .shows(["2BCDEFGHIJKLMNOPQRST", "abcdefghijklmnopqrs1"]);
    iee()
        .send(FULL)
        .send("0A '1'")
        .shows(["abcdefghijklmnopqrst", "                   1"]);
}

#[test]
fn horizontal_mode_scrolls_the_last_line_alone() {
    iee()
        .send("13")
        .send(FULL)
        .send("'12'")
        .shows(["ABCDEFGHIJKLMNOPQRST", "cdefghijklmnopqrst12"]);
}

#[test]
fn backspace_stays_on_its_line() {
    iee().send("1B 14 08 'A' 1A 1A 'B'").shows([" B", "A"]);
}

#[test]
fn locked_lines_do_not_scroll_and_erased_lines_are_chosen_by_bits() {
    let mut iee = Bench::new("iee-century-100");
    iee.send("19 37 01 10 00 'A' 0A 'B' 0A 'C' 0A 'D' 0A 'E'")
        .shows(["A", "C", "D", "E"]);
    iee.send("19 36 F5")
        .shows(["", "C", "", "E"])
        .breach("10 03", "range");
}

#[test]
fn right_to_left_entry_starts_lines_on_the_right() {
    iee()
        .send("19 3A 'A' 'BC' 0D 09 'D'")
        .shows(["A", "                  DB"]);
}

#[test]
fn only_the_degree_sign_and_the_block_are_confirmed() {
    let script = "B9 7F A0 DF 17 10 1D B1 1E A0 F3 F6";
    iee().send(script).shows(["°█�������", ""]);
    let mut trusting = Bench::with("iee-century-122", |setup| setup.unverified = true);
    trusting.send(script).shows(["°█Äô£ｱ���", ""]);
    let mut altering = Bench::with("iee-century-122", |setup| {
        setup.page_change_alters_cells = true
    });
    altering.send("'A' B9 1D").shows(["A�", ""]);
}

#[test]
fn glyphs_match_the_published_vectors_and_reset_wipes_them() {
    let mut iee = iee();
    iee.send("18 F6 85 15 D4 EA 08 F6");
    assert_eq!(
        iee.cell(0, 0).shape,
        dots("..#.. .###. .###. .###. ##### ..... ..#..")
    );
    iee.send("18 F6 28 2A 31 55 05");
    assert_eq!(
        iee.cell(0, 0).shape,
        dots("##### #.#.# ..... ..... ..... #...# ##.##")
    );
    iee.send("14 F6").shows(["�", ""]);
}

#[test]
fn model_151_has_its_own_dots_and_an_underbar() {
    let mut wide = Bench::new("iee-century-151");
    wide.send("0C 18 FF 11 00 00 80 01 19 38 FF 19 39 'A' 1B 4F");
    assert_eq!(
        wide.cell(0, 0).shape,
        dots("##... ...#. ..... ..... ..... ..... ....#")
    );
    assert_eq!(
        (wide.cell(0, 0).underbar, wide.cell(0, 1).underbar),
        (true, false)
    );
    iee()
        .breach("19 38", "not a command")
        .breach("0C", "not a command")
        .breach("19 31 81", "range");
}

#[test]
fn error_in_a_command_leaves_the_rest_as_text() {
    iee()
        .breach("18 F5 'dots!'", "range")
        .breach("1B 28", "range")
        .shows(["dots!", ""]);
}

#[test]
fn brightness_blink_blanking_and_bell_reach_the_glass() {
    let mut iee = iee();
    let glass = iee
        .send("19 30 FF 04 19 30 01 07 19 31 02 'A' 19 32 'B' 07 0E")
        .glass();
    assert_eq!(glass.brightness[..3], [50, 13, 50]);
    assert_eq!(glass.rows[0][0].blink, Some(Duration::from_millis(500)));
    assert_eq!(
        (glass.rows[0][1].blink, glass.bells, glass.cursor),
        (None, 1, None)
    );
    assert_eq!(iee.send("19 33").glass().brightness, [0; 20]);
    assert_eq!(iee.send("19 34").glass(), glass);
}

#[test]
fn marks_need_a_tube_that_has_them() {
    let mut marked = Bench::with("iee-century-122", |setup| setup.marks = true);
    let glass = marked
        .send("19 35 01 '1' 19 35 02 '2' 19 35 04 '3'")
        .shows(["123", ""])
        .glass();
    assert!(glass.rows[0][0].point && glass.rows[0][1].comma && !glass.rows[0][1].point);
    assert_eq!(glass.triangles[..3], [false, false, true]);
    iee().breach("19 35", "not a command");
}

#[test]
fn self_test_ignores_reset_and_runs_until_it_is_ended() {
    iee()
        .send("19 3E 14")
        .breach("15", "self-test")
        .send("19 3F 15 'A'")
        .shows(["A", ""]);
}

#[test]
fn jumper_starts_the_self_test_at_power_on_and_at_each_reset() {
    Bench::with("iee-century-105", |setup| setup.self_test_jumper = true)
        .breach("'A'", "self-test")
        .send("19 3F 14")
        .breach("'B'", "self-test")
        .send("19 3F 15 'C'")
        .shows(["C", ""]);
}

#[test]
fn reads_do_not_work_in_serial_mode() {
    iee().breach("01", "serial mode").answers("");
}

#[test]
fn early_bytes_are_lost_at_power_up_and_garbled_after_a_move() {
    let at = |micros| Some(Duration::from_micros(micros));
    let mut iee = iee();
    assert_mentions(&iee.try_at("'A'", at(499_000)), "power-up");
    for (script, micros) in [("'B'", 500_000), ("1B", 500_520), ("02", 501_040)] {
        assert!(iee.try_at(script, at(micros)).is_empty());
    }
    assert_mentions(&iee.try_at("'C'", at(501_560)), "previous command");
    assert!(iee.try_at("'D'", at(502_600)).is_empty());
    iee.shows(["B #D", ""]);
}

#[test]
fn slow_commands_need_their_pauses() {
    let slow = [
        ("15", 1000),
        ("14", 900),
        ("19 30", 3000),
        ("19 30 FF 00", 3000),
        ("18 F6", 3000),
    ];
    let others = [
        ("18 F6 00 00 00 00 00", 3000),
        ("1B 4F 'AB'", 1000),
        ("'A'", 150),
    ];
    for (script, pause) in slow.into_iter().chain(others) {
        for (gap, allowed) in [(pause - 1, false), (pause, true)] {
            let (mut iee, mut now) = (Bench::new("iee-century-100"), Duration::ZERO);
            for byte in bytes(script) {
                now += Duration::from_secs(1);
                assert!(iee.try_at(&format!("{byte:02X}"), Some(now)).is_empty());
            }
            let next = Some(now + Duration::from_micros(gap));
            assert_eq!(iee.try_at("00", next).is_empty(), allowed, "{script}");
        }
    }
}

struct Host {
    pins: IeePins,
    motorola: bool,
    now: Duration,
}

impl Host {
    fn new(motorola: bool) -> Self {
        let pins = IeePins::new("iee-century-124", &setup(|setup| setup.motorola = motorola));
        Self {
            pins: pins.unwrap(),
            motorola,
            now: Duration::ZERO,
        }
    }

    fn wait(&mut self) {
        while self.pins.busy(self.now) {
            self.now += Duration::from_micros(50);
        }
    }

    /// Writes `data`, or reads where there is none.
    fn cycle(&mut self, a0: bool, data: Option<u8>) -> Option<u8> {
        let mut rest = IeeLevels {
            a0,
            data: data.unwrap_or(0),
            ..IeeLevels::idle(self.motorola)
        };
        let strobe = IeeLevels {
            write: data.is_none(),
            read: self.motorola || data.is_some(),
            ..rest
        };
        rest.write = !self.motorola || data.is_none();
        self.pins.set(rest, self.now);
        self.pins.set(strobe, self.now);
        let read = self.pins.data(self.now);
        self.pins.set(rest, self.now);
        read
    }

    fn write(&mut self, a0: bool, script: &str) {
        for byte in bytes(script) {
            self.wait();
            self.cycle(a0, Some(byte));
        }
    }

    fn ask(&mut self, script: &str) -> Vec<u8> {
        self.write(false, script);
        self.wait();
        let mut reply = Vec::new();
        while self.cycle(true, None) == Some(0x01) {
            reply.extend(self.cycle(false, None));
        }
        reply
    }
}

#[test]
fn both_parallel_modes_write_and_read() {
    for motorola in [false, true] {
        let mut host = Host::new(motorola);
        host.write(true, "30");
        host.write(false, "FF 04 'Milk'");
        assert_eq!(host.ask("01"), b"IEE,35062-01,L04C20");
        assert_eq!(host.ask("02").len(), 4);
        assert_eq!(
            [host.ask("16 05"), host.ask("04"), host.ask("03")].concat(),
            b"Mi\x01"
        );
        assert_rows(&host.pins.glass(), ["Milk", "", "", ""]);
        assert_eq!(
            (host.pins.glass().brightness[0], host.pins.violations()),
            (50, vec![])
        );
    }
}

#[test]
fn parallel_host_must_wait_and_read_all_that_it_asked_for() {
    let mut host = Host::new(false);
    assert_eq!(host.cycle(true, None), Some(0x02));
    host.cycle(false, Some(b'A'));
    assert_mentions(&host.pins.violations(), "BUSY");
    host.write(false, "01 'B'");
    assert_mentions(&host.pins.violations(), "had been read");
    host.cycle(false, None);
    assert_mentions(&host.pins.violations(), "none was ready");
    host.write(true, "31 01");
    assert_mentions(&host.pins.violations(), "A0 high");
}

#[test]
fn edges_out_of_order_are_violations() {
    let idle = IeeLevels::idle(false);
    let writing = IeeLevels {
        write: false,
        ..idle
    };
    for (first, second, why) in [
        (writing, IeeLevels { data: 1, ..idle }, "data changed"),
        (
            writing,
            IeeLevels {
                a0: true,
                ..writing
            },
            "A0 changed",
        ),
        (
            writing,
            IeeLevels {
                read: false,
                ..writing
            },
            "both low",
        ),
        (
            IeeLevels {
                reset: false,
                ..idle
            },
            idle,
            "15 ms",
        ),
    ] {
        let mut pins = Host::new(false).pins;
        pins.set(first, Duration::from_millis(1000));
        pins.set(second, Duration::from_millis(1014));
        assert_mentions(&pins.violations(), why);
    }
}

#[test]
fn reset_pin_clears_and_starts_the_power_up_cycle() {
    let mut host = Host::new(false);
    host.write(false, "'A'");
    let idle = IeeLevels::idle(false);
    host.pins.set(
        IeeLevels {
            reset: false,
            ..idle
        },
        Duration::from_millis(1000),
    );
    host.pins.set(idle, Duration::from_millis(1015));
    assert_eq!(
        [1514, 1515].map(|ms| host.pins.busy(Duration::from_millis(ms))),
        [true, false]
    );
    assert_rows(&host.pins.glass(), ["", "", "", ""]);
}
