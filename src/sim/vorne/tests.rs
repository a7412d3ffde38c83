//! The Vorne 2000B against its manual, as a byte stream and on its pins.

use std::time::Duration;

use super::{VorneLevels, VornePins};
use crate::sim::tests::{Bench, assert_mentions, assert_rows, bytes, setup};

const START: &str = "01 07 01 94 01 08 01 C0 '                    ' 01 7F 01 0E";

fn started() -> Bench {
    let mut vorne = Bench::new("vorne-2000b");
    vorne.send(START);
    vorne
}

#[test]
fn nothing_shows_before_the_refresh_starts_and_then_garbage_does() {
    let mut vorne = Bench::new("vorne-2000b");
    vorne.send("01 83 01 7F 'A'").shows([""]);
    assert_eq!(vorne.glass().brightness, [0; 20]);
    vorne.send("01 0E").shows(["A��"]);
}

#[test]
fn refresh_starts_once_for_each_reset() {
    let mut vorne = started();
    vorne.breach("01 0E", "only once").0.power_cycle();
    vorne.send(START);
}

#[test]
fn pointer_wraps_at_the_digit_count() {
    started().send("01 D3 'ZA'").shows(["A                  Z"]);
    started().send("01 83 'ABCD'").shows(["DBC"]);
}

#[test]
fn top_bit_blanks_or_inverts_by_mode() {
    let mut vorne = started();
    vorne
        .send("C1 'B' 01 01 7F")
        .shows(["AB��"])
        .send("01 09")
        .shows([" B��"])
        .send("01 0A");
    assert_eq!(
        (vorne.cell(0, 0).reverse, vorne.cell(0, 1).reverse),
        (true, false)
    );
}

#[test]
fn brightness_follows_duty_cycle_and_digit_time() {
    for (words, percent) in [
        ("01 42", 0),
        ("01 43", 2),
        ("01 60", 49),
        ("01 05 01 4F", 100),
    ] {
        assert_eq!(
            started().send(words).glass().brightness[19],
            percent,
            "{words}"
        );
    }
}

#[test]
fn control_words_outside_table_1_are_violations() {
    for word in ["00", "0B", "80", "95", "D4"] {
        started().breach(&format!("01 {word}"), "not a command");
    }
}

struct Host {
    pins: VornePins,
    levels: VorneLevels,
    now: Duration,
}

impl Host {
    fn after_reset(schmitt: bool) -> Self {
        let pins = VornePins::new(&setup(|setup| setup.schmitt = schmitt));
        let mut host = Self {
            pins,
            levels: VorneLevels::IDLE,
            now: Duration::ZERO,
        };
        host.por(false, 10_000).por(true, 10_000);
        host
    }

    fn hold(&mut self, levels: VorneLevels, micros: u64) -> &mut Self {
        self.levels = levels;
        self.pins.set(levels, self.now);
        self.now += Duration::from_micros(micros);
        self
    }

    fn por(&mut self, por: bool, micros: u64) -> &mut Self {
        self.hold(VorneLevels { por, ..self.levels }, micros)
    }

    fn data(&mut self, data: u8, micros: u64) -> &mut Self {
        self.hold(
            VorneLevels {
                data,
                ..self.levels
            },
            micros,
        )
    }

    fn load(&mut self, high: u64, low: u64) -> &mut Self {
        self.hold(
            VorneLevels {
                load: true,
                ..self.levels
            },
            high,
        );
        self.hold(
            VorneLevels {
                load: false,
                ..self.levels
            },
            low,
        )
    }

    fn parallel(&mut self, script: &str, high: u64, low: u64) -> &mut Self {
        bytes(script)
            .into_iter()
            .fold(self, |host, byte| host.data(byte, 0).load(high, low))
    }

    fn serial(&mut self, script: &str, clock_high: u64) -> &mut Self {
        for byte in bytes(script) {
            for bit in (0..8).rev().map(|place| byte >> place & 1) {
                self.data(bit, 1).data(bit | 2, clock_high).data(bit, 1);
            }
            self.load(1, 40);
        }
        self
    }

    #[track_caller]
    fn breaks(&mut self, rule: &str) {
        assert_mentions(&self.pins.violations(), rule);
    }

    #[track_caller]
    fn shows(&mut self, row: &str) -> &mut Self {
        assert_eq!(self.pins.violations(), [""; 0]);
        assert_rows(&self.pins.glass(), [row]);
        self
    }
}

fn in_parallel_mode(schmitt: bool) -> Host {
    let mut host = Host::after_reset(schmitt);
    host.data(0xFC, 1).data(0, 1);
    host
}

#[test]
fn least_times_are_enough_in_both_modes() {
    let script = format!("{START} 'Milk'");
    in_parallel_mode(false)
        .parallel(&script, 1, 59)
        .shows("Milk");
    in_parallel_mode(true)
        .parallel(&script, 50, 50)
        .shows("Milk");
    Host::after_reset(false)
        .serial(&script, 20)
        .shows("Milk")
        .por(false, 10_000)
        .shows("");
}

#[test]
fn short_strobes_are_violations() {
    in_parallel_mode(false)
        .parallel("'AB'", 0, 60)
        .breaks("LD high");
    in_parallel_mode(false)
        .parallel("'AB'", 30, 39)
        .breaks("LD low");
    in_parallel_mode(false)
        .parallel("'AB'", 1, 58)
        .breaks("LD cycle");
    in_parallel_mode(true)
        .parallel("'AB'", 49, 60)
        .breaks("LD high");
    in_parallel_mode(false)
        .load(1, 0)
        .data(1, 60)
        .breaks("data hold");
    let strobing = VorneLevels {
        load: true,
        ..VorneLevels::IDLE
    };
    in_parallel_mode(false)
        .hold(strobing, 5)
        .data(1, 5)
        .breaks("data changed");
}

#[test]
fn reset_needs_its_times_and_ends_parallel_mode() {
    in_parallel_mode(false)
        .por(false, 9_999)
        .por(true, 10_000)
        .breaks("POR low");
    in_parallel_mode(false)
        .por(false, 10_000)
        .por(true, 9_999)
        .load(1, 60)
        .breaks("10 ms");
    let mut host = in_parallel_mode(false);
    host.por(false, 10_000)
        .por(true, 0)
        .data(0xFC, 1)
        .data(0, 10_000);
    host.parallel("01", 1, 60)
        .breaks("serial mode after 0 clocks");
}

#[test]
fn serial_clock_has_limits_both_ways() {
    Host::after_reset(false)
        .serial("01", 21)
        .breaks("more than 20");
    Host::after_reset(false)
        .serial("01", 0)
        .breaks("clock high");
    Host::after_reset(false)
        .data(3, 1)
        .data(0, 1)
        .breaks("setup");
    Host::after_reset(false)
        .data(2, 1)
        .data(3, 1)
        .breaks("D0 changed");
}
