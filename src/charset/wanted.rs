//! What a cell asks for, whatever the display.

use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use super::arabic::{self, Form};
use crate::screen::{Bitmap, Frame, is_invisible};
use crate::text::amount::is_currency;

/// The zero of each script's ten decimal digits, in order.
const ZEROS: &[u32] = &[
    0x0660, 0x06F0, 0x07C0, 0x0966, 0x09E6, 0x0A66, 0x0AE6, 0x0B66, 0x0BE6, 0x0C66, 0x0CE6, 0x0D66,
    0x0DE6, 0x0E50, 0x0ED0, 0x0F20, 0x1040, 0x1090, 0x17E0, 0x1810, 0x1946, 0x19D0, 0x1A80, 0x1A90,
    0x1B50, 0x1BB0, 0x1C40, 0x1C50, 0xA620, 0xA8D0, 0xA900, 0xA9D0, 0xA9F0, 0xAA50, 0xABF0, 0xFF10,
    0x104A0, 0x10D30, 0x10D40, 0x11066, 0x110F0, 0x11136, 0x111D0, 0x112F0, 0x11450, 0x114D0,
    0x11650, 0x116C0, 0x116D0, 0x116DA, 0x11730, 0x118E0, 0x11950, 0x11BF0, 0x11C50, 0x11D50,
    0x11DA0, 0x11DE0, 0x11F50, 0x16130, 0x16A60, 0x16AC0, 0x16B50, 0x16D70, 0x1CCF0, 0x1D7CE,
    0x1D7D8, 0x1D7E2, 0x1D7EC, 0x1D7F6, 0x1E140, 0x1E2F0, 0x1E4F0, 0x1E5F1, 0x1E950, 0x1FBF0,
];

/// The marks of half-width katakana that have a cell of their own in a ROM.
const VOICING_MARKS: [char; 2] = ['ﾞ', 'ﾟ'];

/// The writing systems that are treated differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Script {
    Latin,
    Greek,
    Cyrillic,
    Hebrew,
    Arabic,
    Kana,
    Other,
}

impl Script {
    fn of(letter: char) -> Self {
        match letter {
            ..='\u{2FF}' | '\u{1E00}'..='\u{1EFF}' => Self::Latin,
            '\u{370}'..='\u{3FF}' | '\u{1F00}'..='\u{1FFF}' => Self::Greek,
            '\u{400}'..='\u{52F}' => Self::Cyrillic,
            '\u{590}'..='\u{5FF}' | '\u{FB1D}'..='\u{FB4F}' => Self::Hebrew,
            '\u{600}'..='\u{6FF}' | '\u{FB50}'..='\u{FDFF}' | '\u{FE70}'..='\u{FEFC}' => {
                Self::Arabic
            }
            '\u{3041}'..='\u{30FF}' | '\u{FF66}'..='\u{FF9F}' => Self::Kana,
            _ => Self::Other,
        }
    }

    /// Whether a word of it is gibberish once some of its letters are Latin.
    pub fn needs_whole_words(self) -> bool {
        matches!(
            self,
            Self::Greek | Self::Cyrillic | Self::Hebrew | Self::Arabic
        )
    }
}

/// What a character is to a reader.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A decimal digit of any script, with its ASCII form.
    Digit(char),
    Currency,
    Letter(Script),
    /// The key of one of the application's own glyphs.
    Own(Bitmap),
    Other,
}

/// One cell, normalized.
#[derive(Clone, Copy, Debug)]
pub struct Wanted<'a> {
    pub text: &'a str,
    /// The one character that stands for the cell.
    pub character: char,
    /// False if `character` leaves something out, such as a mark that does not compose.
    pub whole: bool,
    pub kind: Kind,
    pub form: Form,
}

impl<'a> Wanted<'a> {
    /// Every cell of `frame`, in reading order.
    pub fn all(frame: &'a Frame) -> Vec<Self> {
        let cells = frame.grid.cells().iter();
        let mut wanted: Vec<_> = cells.map(|c| Self::new(c.text.as_str(), frame)).collect();
        for row in wanted.chunks_mut(frame.grid.columns()) {
            for right in 1..row.len() {
                let (first, second) = (row[right - 1].character, row[right].character);
                if arabic::join(first, second) {
                    row[right - 1].form.joins_next = true;
                    row[right].form.joins_previous = true;
                }
                // As a Greek letter it would turn micrograms into "mg".
                if first == 'μ' && second.is_ascii_alphabetic() {
                    row[right - 1].character = 'µ';
                    row[right - 1].kind = Kind::Letter(Script::Latin);
                }
            }
        }
        wanted
    }

    fn new(text: &'a str, frame: &Frame) -> Self {
        let alone = text.parse::<char>().ok();
        let (character, whole) = match alone {
            Some(c) if c.is_ascii() || frame.glyphs.contains_key(&c) || is_composed(c) => (c, true),
            _ => compose(text),
        };
        let own = frame.glyphs.get(&character).filter(|_| whole);
        let kind = match (own, digit(character)) {
            (Some(&bitmap), _) => Kind::Own(bitmap),
            (_, Some(digit)) => Kind::Digit(digit),
            _ if is_currency(character) => Kind::Currency,
            _ if character.is_alphabetic() => Kind::Letter(Script::of(character)),
            _ => Kind::Other,
        };
        Self {
            text,
            character,
            whole,
            kind,
            form: Form::default(),
        }
    }

    /// A letter with the vowel and tone marks of a script such as Thai, if the ROM has a code for
    /// each. Each then gets a cell of its own, since the letter alone would be another word.
    pub fn parts(&self, in_rom: &dyn Fn(char) -> bool) -> Option<Vec<char>> {
        let parts = || self.text.chars().filter(|&c| !is_invisible(c));
        let has_marks = !self.whole && self.kind == Kind::Letter(Script::Other);
        (has_marks && parts().all(in_rom)).then(|| parts().collect())
    }

    /// Whether it is a digit, or looks like one: a fraction, a superscript.
    pub fn is_numeric(&self) -> bool {
        self.character.is_numeric()
    }
}

/// Whether `character` is shown as itself, whatever its neighbours are. Hebrew and Arabic begin at
/// U+0590, and a `μ` may be a micro sign.
pub fn stands_alone(character: char) -> bool {
    character.is_ascii()
        || (character < '\u{590}' && character != 'μ' || is_currency(character))
            && is_composed(character)
}

/// Whether [`compose`] would leave `character` as it is, as it does most accented letters.
fn is_composed(character: char) -> bool {
    !is_invisible(character)
        && !character.is_whitespace()
        && is_nfc_quick(std::iter::once(character)) == IsNormalized::Yes
}

/// The one character that best stands for a grapheme, and whether nothing is lost by it.
fn compose(text: &str) -> (char, bool) {
    let visible = text.chars().filter(|&c| !is_invisible(c));
    let voiced = text.ends_with(VOICING_MARKS) && text.starts_with(|c| matches!(c, 'ｦ'..='ﾝ'));
    let composed: String = if voiced {
        visible.nfkc().collect()
    } else {
        visible.nfc().collect()
    };
    // A few signs form one grapheme with the digit or minus that follows them.
    let vital = composed.chars().find(|&c| digit(c).is_some() || c == '-');
    match (vital.or(composed.chars().next()), composed.chars().count()) {
        (None, _) => (' ', false),
        (Some(c), 1) if c.is_whitespace() && !c.is_control() => (' ', true),
        (Some(c), _) if c.is_whitespace() => (char::REPLACEMENT_CHARACTER, false),
        (Some(c), count) => (c, count == 1),
    }
}

/// The ASCII form of a decimal digit of any script.
pub fn digit(character: char) -> Option<char> {
    if character.is_ascii() {
        return character.is_ascii_digit().then_some(character);
    }
    let code = u32::from(character);
    let below = ZEROS.partition_point(|&zero| zero <= code).checked_sub(1)?;
    char::from_digit(code - ZEROS[below], 10)
}
