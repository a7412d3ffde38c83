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
pub struct TextModes([Option<u8>; MODES.len()]);

impl TextModes {
    pub const ANY: Self = Self([None; MODES.len()]);

    pub fn with(mut self, mode: Mode, value: impl Into<u8>) -> Self {
        self.0[mode as usize] = Some(value.into());
        self
    }

    pub fn without(mut self, mode: Mode) -> Self {
        self.0[mode as usize] = None;
        self
    }

    /// These modes, without any but the `kept` ones.
    pub fn only(self, kept: &[Mode]) -> Self {
        let others = MODES.into_iter().filter(|mode| !kept.contains(mode));
        others.fold(self, Self::without)
    }

    /// These modes, overridden by those that `later` sets.
    pub fn then(self, later: Self) -> Self {
        Self(std::array::from_fn(|mode| later.0[mode].or(self.0[mode])))
    }

    /// The modes to change in order to satisfy `need`.
    pub fn lacks(self, need: Self) -> impl Iterator<Item = (Mode, u8)> {
        MODES.into_iter().filter_map(move |mode| {
            let value = need.0[mode as usize]?;
            (self.0[mode as usize] != Some(value)).then_some((mode, value))
        })
    }

    /// The modes to which the two give different values.
    pub fn conflicts(self, other: Self) -> impl Iterator<Item = Mode> {
        let modes = self.lacks(other).map(|(mode, _)| mode);
        modes.filter(move |&mode| self.0[mode as usize].is_some())
    }
}
