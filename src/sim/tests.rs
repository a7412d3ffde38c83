//! A bench on which the families' tests try a display, and the tests that hold for all of them.

use std::time::Duration;

use super::dice::Dice;
use super::*;

pub struct Bench(pub Box<dyn Simulator>);

/// Bytes as the manuals print them, with text between single quotes.
pub fn bytes(script: &str) -> Vec<u8> {
    let hex = |part: &str| -> Vec<u8> {
        part.split_whitespace()
            .map(|byte| u8::from_str_radix(byte, 16).unwrap())
            .collect()
    };
    let parts = script.split('\'').enumerate();
    parts
        .flat_map(|(index, part)| {
            if index % 2 == 0 {
                hex(part)
            } else {
                part.into()
            }
        })
        .collect()
}

/// A setup with what `change` switches on.
pub fn setup(change: impl FnOnce(&mut Setup)) -> Setup {
    let mut setup = Setup::default();
    change(&mut setup);
    setup
}

/// A glyph from its rows, top first.
pub fn dots(rows: &str) -> Shape {
    let rows: Vec<_> = rows.split(' ').collect();
    assert_eq!(rows.len(), 7);
    Shape::drawn(|row, column| rows[row].as_bytes()[column] == b'#')
}

impl Bench {
    pub fn new(model: &str) -> Self {
        Self::with(model, |_| {})
    }

    pub fn with(model: &str, change: impl FnOnce(&mut Setup)) -> Self {
        Self(for_model(model, &setup(change)).unwrap())
    }

    /// Sends bytes at one instant, and gives the violations that they cause.
    pub fn try_at(&mut self, script: &str, at: Option<Duration>) -> Vec<String> {
        for byte in bytes(script) {
            self.0.receive(Word::plain(byte), at);
        }
        self.0.violations()
    }

    #[track_caller]
    pub fn send(&mut self, script: &str) -> &mut Self {
        assert_eq!(self.try_at(script, None), [""; 0]);
        self
    }

    /// Sends bytes that must cause a violation which mentions `why`.
    #[track_caller]
    pub fn breach(&mut self, script: &str, why: &str) -> &mut Self {
        assert_mentions(&self.try_at(script, None), why);
        self
    }

    /// Sends bytes as one whole write, and gives the violations that they cause.
    pub fn try_write(&mut self, script: &str) -> Vec<String> {
        let mut violations = self.try_at(script, None);
        self.0.end_of_write();
        violations.extend(self.0.violations());
        violations
    }

    /// Checks the rows, but for blanks at their ends.
    #[track_caller]
    pub fn shows<const N: usize>(&mut self, rows: [&str; N]) -> &mut Self {
        assert_rows(&self.glass(), rows);
        self
    }

    #[track_caller]
    pub fn answers(&mut self, script: &str) -> &mut Self {
        let reply: Vec<_> = self.0.replies().iter().map(|word| word.byte).collect();
        assert_eq!(reply, bytes(script));
        self
    }

    pub fn glass(&self) -> Glass {
        self.0.sides().remove(0)
    }

    pub fn cell(&self, row: usize, column: usize) -> Lit {
        self.glass().rows[row][column]
    }
}

#[track_caller]
pub fn assert_rows<const N: usize>(glass: &Glass, rows: [&str; N]) {
    let lines = glass.lines();
    assert_eq!(
        lines
            .iter()
            .map(|line| line.trim_end_matches(' '))
            .collect::<Vec<_>>(),
        rows
    );
}

#[track_caller]
pub fn assert_mentions(violations: &[String], why: &str) {
    assert!(
        violations.first().is_some_and(|first| first.contains(why)),
        "{violations:?}"
    );
}

#[test]
fn unknown_model_has_no_simulator() {
    assert!(for_model("hp-ap500", &Setup::default()).is_none());
}

#[test]
fn violations_that_nobody_collects_are_counted_rather_than_kept() {
    let violations = Bench::new("hp-ap5000").try_at(&"00 ".repeat(1000), None);
    assert_eq!(violations.len(), 65);
    assert_eq!(violations[0], "00: not a command of this display");
    assert_eq!(violations[64], "and 936 more");
}

const MODELS: &str = "hp-ap5000 ibm-surepos iee-century-100 iee-century-105 iee-century-122 \
    iee-century-124 iee-century-151 ibm-vfd2 vorne-2000b epson epson-dm-d110 epson-bixolon \
    epson-hp-ld220 cd5220 logic-controls logic-controls-ldx1000 wincor-ba63 wincor-ba66 \
    ncr-5976 fujitsu-vf60 posiflex noritake-cu noritake-cu-40x4 matrix-orbital-vk \
    matrix-orbital-vk-40x4";

impl Dice {
    pub fn toss(&mut self) -> bool {
        self.below(2) == 1
    }

    /// Any byte, but most often one that starts a command or is a valid parameter.
    pub fn byte(&mut self) -> u8 {
        const LIKELY: &[u8] = b"\x1B\x1B\x1B\x1F\x1F\x19\x0D\x00\x01\x02&$(:;=01345HQRW[^ep";
        match self.below(4) {
            0 => self.below(256) as u8,
            1 => self.below(32) as u8,
            _ => LIKELY[self.below(LIKELY.len())],
        }
    }

    /// A time that may stand still, go back or be the last that there is.
    fn time(&mut self, step: u64) -> Duration {
        match self.below(5000) {
            0 => Duration::MAX,
            1..50 => Duration::ZERO,
            _ => Duration::from_millis(4 * step),
        }
    }

    pub fn setup(&mut self) -> Setup {
        setup(|setup| {
            (setup.marks, setup.unverified) = (self.toss(), self.toss());
            (setup.two_sided, setup.page_change_alters_cells) = (self.toss(), self.toss());
            (setup.plain_clone, setup.self_test_jumper) = (self.toss(), self.toss());
            setup.printer = self.below(4) == 0;
            (setup.schmitt, setup.motorola) = (self.toss(), self.toss());
        })
    }
}

#[test]
fn random_bytes_never_panic_and_power_puts_all_right() {
    for (name, seed) in MODELS
        .split(' ')
        .flat_map(|name| (0..8).map(move |seed| (name, seed)))
    {
        let mut dice = Dice(seed);
        let setup = dice.setup();
        let mut display = for_model(name, &setup).unwrap();
        let fresh = display.sides();
        for step in 0..5000 {
            let word = Word {
                byte: dice.byte(),
                marked: dice.below(50) == 0,
            };
            display.receive(word, (seed % 2 == 1).then(|| dice.time(step)));
            if step % 500 == 499 {
                assert_eq!(display.sides()[0].lines().len(), fresh[0].rows.len());
                display.power_cycle();
            }
        }
        assert_eq!(display.sides()[0].rows, fresh[0].rows, "{name}");
        assert!((1..=65).contains(&display.violations().len()), "{name}");
    }
}

#[test]
fn random_levels_never_panic() {
    for seed in 0..8 {
        let mut dice = Dice(seed);
        let setup = dice.setup();
        let mut vorne = VornePins::new(&setup);
        let mut iee = IeePins::new("iee-century-151", &setup).unwrap();
        for step in 0..5000 {
            let (at, data, running) = (dice.time(step), dice.byte(), dice.below(1000) > 0);
            vorne.set(
                VorneLevels {
                    data,
                    load: dice.toss(),
                    por: running,
                },
                at,
            );
            let [write, chip_select, a0, read] = [(); 4].map(|()| dice.toss());
            iee.set(
                IeeLevels {
                    data,
                    reset: running,
                    write,
                    chip_select,
                    a0,
                    read,
                },
                at,
            );
            assert!(iee.data(at).is_none() || !chip_select);
        }
        assert_eq!((vorne.glass().rows.len(), iee.glass().rows.len()), (1, 2));
    }
}
