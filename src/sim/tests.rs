//! A bench on which the families' tests try a display, and the tests that hold for all of them.

use std::time::Duration;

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
            self.0.receive(Word { byte, ninth: false }, at);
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
