//! The modes that decide how the characters sent after them look.

/// One of the [`TextModes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// The single-byte page. It is among the [`TextModes`] only where pages mix on one screen.
    Page,
    TwoByte,
    TwoByteSet,
    /// Whether slot codes show their glyphs in place of ASCII.
    UserSet,
    Reverse,
    Blink,
    Underbar,
}

const MODES: [Mode; 7] = [
    Mode::Page,
    Mode::TwoByte,
    Mode::TwoByteSet,
    Mode::UserSet,
    Mode::Reverse,
    Mode::Blink,
    Mode::Underbar,
];

/// A value for some of the modes: those that a character needs, or those known of a display.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TextModes {
    /// A byte for each mode: all ones if the mode has a value.
    known: u64,
    /// A byte for each mode: its value, or zero.
    values: u64,
}

impl Mode {
    /// `value` in this mode's byte.
    fn place(self, value: u8) -> u64 {
        u64::from(value) << (u8::BITS * self as u32)
    }
}

impl TextModes {
    pub const ANY: Self = Self {
        known: 0,
        values: 0,
    };

    pub fn with(self, mode: Mode, value: impl Into<u8>) -> Self {
        self.then(Self {
            known: mode.place(u8::MAX),
            values: mode.place(value.into()),
        })
    }

    pub fn without(self, mode: Mode) -> Self {
        self.within(!mode.place(u8::MAX))
    }

    /// These modes, without any but the `kept` ones.
    pub fn only(self, kept: &[Mode]) -> Self {
        self.within(kept.iter().fold(0, |mask, it| mask | it.place(u8::MAX)))
    }

    /// These modes, overridden by those that `later` sets.
    pub fn then(self, later: Self) -> Self {
        Self {
            known: self.known | later.known,
            values: self.values & !later.known | later.values,
        }
    }

    /// The modes to change in order to satisfy `need`.
    pub fn lacks(self, need: Self) -> impl Iterator<Item = (Mode, u8)> {
        let mut differences = ((self.values ^ need.values) | !self.known) & need.known;
        std::iter::from_fn(move || {
            let mode = *MODES.get((differences.trailing_zeros() / u8::BITS) as usize)?;
            differences &= !mode.place(u8::MAX);
            Some((mode, need.values.to_le_bytes()[mode as usize]))
        })
    }

    /// The modes to which the two give different values.
    pub fn conflicts(self, other: Self) -> impl Iterator<Item = Mode> {
        self.lacks(other.within(self.known)).map(|(mode, _)| mode)
    }

    fn within(self, mask: u64) -> Self {
        Self {
            known: self.known & mask,
            values: self.values & mask,
        }
    }
}
