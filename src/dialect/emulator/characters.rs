//! What each byte of text shows: code page, international set and user glyphs.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Framing, RamCell};
use crate::charset::Table;
use crate::dialect::Setup;
use crate::dialect::ascii::{DEL, SPACE};
use crate::screen::Bitmap;
use crate::text::Encoding;

/// IBM's number for the katakana of JIS X 0201.
pub const KATAKANA_PAGE: u16 = 897;

/// What every one of these displays has at power-on.
const DEFAULT_PAGE: u16 = 437;
const SHIFT_JIS_PAGE: u16 = 932;

/// Code page 866 with the euro at one code, which no [`Encoding`] has.
const RUSSIAN_EURO_PAGE: u16 = 808;

/// How many sets `ESC R n` chooses from.
const INTERNATIONAL_SETS: u8 = 14;

static ASCII: [RamCell; DEL as usize] = {
    let mut cells = [RamCell::BLANK; DEL as usize];
    let mut code = SPACE;
    while code < DEL {
        cells[code as usize] = RamCell::new(code as char, code, None);
        code += 1;
    }
    cells
};

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Characters {
    /// The code page that was selected; `None` is the one at power-on.
    page: Option<u16>,
    /// The two-byte code page that is used instead, if any.
    pub two_byte_page: Option<u16>,
    international: u8,
    pub glyphs: BTreeMap<u8, Bitmap>,
    pub glyphs_on: bool,
    /// By code, the characters that were looked up since the page or set last changed.
    #[serde(skip)]
    known: Vec<Option<char>>,
}

impl Characters {
    pub fn select_page(&mut self, page: Option<u16>) {
        if std::mem::replace(&mut self.page, page) != page {
            self.known.clear();
        }
    }

    /// Selects a set by its number in `ESC R n`, if there is such a set.
    pub fn select_international(&mut self, set: u8) {
        if set < INTERNATIONAL_SETS {
            self.international = set;
            self.known.clear();
        }
    }

    /// The encoding in use, if its characters may have several bytes.
    fn multibyte(&self, setup: &Setup) -> Option<Encoding> {
        match self.two_byte_page {
            Some(page) => Encoding::code_page(page),
            None => setup
                .encoding
                .filter(|encoding| self.page.is_none() && encoding.is_multibyte()),
        }
    }

    /// The text at the start of `bytes`: a run of one-byte characters, or one that may be longer.
    pub fn frame(&self, bytes: &[u8], last: bool, setup: &Setup) -> Framing {
        if self.multibyte(setup).is_none() {
            return Framing::fixed(Framing::run_length(bytes));
        }
        let ascii = bytes
            .iter()
            .take_while(|&&byte| matches!(byte, SPACE..DEL) && byte != b'!');
        match ascii.count() {
            0 => self.frame_one(bytes, last, setup),
            length => Framing::fixed(length),
        }
    }

    /// The first character of `bytes`.
    pub fn frame_one(&self, bytes: &[u8], last: bool, setup: &Setup) -> Framing {
        let encoding = self.multibyte(setup);
        let length = encoding.map_or(Some(1), |encoding| encoding.character_length(bytes));
        let length = length.or(last.then_some(bytes.len()));
        length.map_or(Framing::Short, Framing::fixed)
    }

    /// By code, what the characters of `text` show, if they are all plain ASCII.
    pub fn as_ascii(&self, text: &[u8]) -> Option<&'static [RamCell]> {
        let is_plain = self.international == 0 && !self.glyphs_on;
        (is_plain && text.iter().all(|code| matches!(*code, SPACE..DEL))).then_some(&ASCII)
    }

    /// Hands `sink` each character of `text`. A control byte shows as a space.
    #[inline]
    pub fn decode(&mut self, mut text: &[u8], setup: &Setup, mut sink: impl FnMut(RamCell)) {
        let multibyte = self.multibyte(setup);
        while let &[code, ..] = text {
            let mut length = 1;
            let drawing = self.glyphs_on.then(|| self.glyphs.get(&code).copied());
            let character = match multibyte {
                Some(encoding) if !code.is_ascii() => {
                    length = encoding.character_length(text).unwrap_or(text.len());
                    first_character(encoding, &text[..length])
                }
                _ if matches!(code, SPACE..DEL) && self.international == 0 => code.into(),
                _ => self.character(code, setup),
            };
            let drawing = drawing.flatten().filter(|_| length == 1);
            sink(RamCell::new(character, code, drawing));
            text = &text[length..];
        }
    }

    pub fn cells(&mut self, text: &[u8], setup: &Setup) -> Vec<RamCell> {
        let mut cells = Vec::new();
        self.decode(text, setup, |cell| cells.push(cell));
        cells
    }

    fn character(&mut self, code: u8, setup: &Setup) -> char {
        self.known.resize(1 << u8::BITS, None);
        let (page, set) = (self.page, self.international);
        *self.known[usize::from(code)].get_or_insert_with(|| match code {
            ..SPACE | DEL => ' ',
            SPACE..DEL => Table::International(set).shows(code).unwrap_or(code.into()),
            _ => upper_half(page, code, setup),
        })
    }
}

fn upper_half(page: Option<u16>, code: u8, setup: &Setup) -> char {
    let encoding = match page {
        None => setup.encoding.or(Encoding::code_page(DEFAULT_PAGE)),
        Some(page @ RUSSIAN_EURO_PAGE) => {
            let shown = Table::CodePage(page).shows(code);
            return shown.unwrap_or(char::REPLACEMENT_CHARACTER);
        }
        Some(KATAKANA_PAGE) => Encoding::code_page(SHIFT_JIS_PAGE),
        Some(page) => Encoding::code_page(page),
    };
    encoding.map_or(char::REPLACEMENT_CHARACTER, |encoding| {
        first_character(encoding, &[code])
    })
}

fn first_character(encoding: Encoding, bytes: &[u8]) -> char {
    let first = encoding.decode(bytes).chars().next();
    first.unwrap_or(char::REPLACEMENT_CHARACTER)
}
