//! The cell, which is a grapheme and its style, and how text is cut into cells.

use std::fmt;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::text::amount::Character;
use crate::text::grapheme::{self, is_invisible};

/// The most UTF-8 that a cell keeps. Further combining marks are dropped.
pub const MAX_GRAPHEME_BYTES: usize = 31;

/// The blink period, on and off together, until an application sets another.
pub const DEFAULT_BLINK_PERIOD: Duration = Duration::from_secs(1);

/// What a reader takes for one character, stored inline so that cells are plain data.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Deserialize)]
#[serde(from = "String")]
pub struct Grapheme {
    bytes: [u8; MAX_GRAPHEME_BYTES],
    len: u8,
}

impl Grapheme {
    pub const SPACE: Self = Self::new(' ');

    #[inline]
    pub const fn new(base: char) -> Self {
        let mut bytes = [0; MAX_GRAPHEME_BYTES];
        let len = base.encode_utf8(&mut bytes).len() as u8;
        Self { bytes, len }
    }

    /// Appends a combining character, if there is room for it.
    pub fn push(&mut self, mark: char) {
        let free = &mut self.bytes[usize::from(self.len)..];
        if mark.len_utf8() <= free.len() {
            self.len += mark.encode_utf8(free).len() as u8;
        }
    }

    /// The character of a grapheme that has only one.
    pub fn single(&self) -> Option<char> {
        match self.len {
            1 => Some(self.bytes[0].into()),
            _ => self.as_str().parse().ok(),
        }
    }

    pub fn as_str(&self) -> &str {
        str::from_utf8(&self.bytes[..usize::from(self.len)]).unwrap_or_default()
    }
}

impl From<&str> for Grapheme {
    fn from(text: &str) -> Self {
        let mut chars = text.chars();
        let mut grapheme = Self::new(chars.next().unwrap_or(' '));
        chars.for_each(|mark| grapheme.push(mark));
        grapheme
    }
}

impl From<String> for Grapheme {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

impl From<Grapheme> for String {
    fn from(grapheme: Grapheme) -> Self {
        grapheme.as_str().into()
    }
}

impl Serialize for Grapheme {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
}

impl fmt::Debug for Grapheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}

/// The attributes of a cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Style {
    pub underline: bool,
    pub blink: bool,
    pub reverse: bool,
    /// The decimal point that some tubes have beside each character.
    pub point: bool,
    /// The comma that some tubes have beside each character.
    pub comma: bool,
    /// The cell keeps its text, and shows as a blank.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub concealed: bool,
    /// The cell is the first of a row that was given whole, and that no text has edited since.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub begins_whole_row: bool,
}

impl Style {
    pub const PLAIN: Self = Self {
        underline: false,
        blink: false,
        reverse: false,
        point: false,
        comma: false,
        concealed: false,
        begins_whole_row: false,
    };

    pub fn is_plain(&self) -> bool {
        *self == Self::PLAIN
    }

    /// The character that stands for the point and the comma, if either is lit.
    pub fn mark(self) -> Option<char> {
        match (self.point, self.comma) {
            (true, true) => Some(';'),
            (true, false) => Some('.'),
            (false, true) => Some(','),
            (false, false) => None,
        }
    }
}

/// One character position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cell {
    pub text: Grapheme,
    #[serde(default, skip_serializing_if = "Style::is_plain")]
    pub style: Style,
}

impl Cell {
    pub const BLANK: Self = Self::new(' ', Style::PLAIN);

    pub const fn new(character: char, style: Style) -> Self {
        Self {
            text: Grapheme::new(character),
            style,
        }
    }

    /// The cell as the customer sees it.
    pub fn look(&self) -> Self {
        let mut look = if self.style.concealed {
            Self::BLANK
        } else {
            *self
        };
        look.style.begins_whole_row = false;
        look
    }
}

impl From<char> for Cell {
    fn from(character: char) -> Self {
        Self::new(character, Style::PLAIN)
    }
}

impl Character for Cell {
    fn character(&self) -> char {
        match self.text.bytes[0] {
            _ if self.style.concealed => ' ',
            ascii @ ..0x80 => ascii.into(),
            _ => self.text.as_str().chars().next().unwrap_or(' '),
        }
    }
}

/// A 5x7 glyph: rows from the top, with bit 4 the leftmost dot.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Bitmap(pub [u8; 7]);

impl Bitmap {
    pub const WIDTH: usize = 5;
    pub const HEIGHT: usize = 7;

    /// Whether the dot at `row` and `column`, from the top left, is lit.
    pub fn dot(&self, row: usize, column: usize) -> bool {
        self.0[row] >> (Self::WIDTH - 1 - column) & 1 == 1
    }
}

/// Whether `next` belongs in the same cell as `grapheme`.
pub fn continues(grapheme: &Grapheme, next: char) -> bool {
    grapheme::continues(|| grapheme.as_str(), next)
}

/// The cells of `text`, with nothing interpreted: a control character shows as a space.
pub fn cells_of(text: &str, style: Style) -> Vec<Cell> {
    let mut cells: Vec<Cell> = Vec::with_capacity(text.chars().count());
    for character in text.chars() {
        match cells.last_mut() {
            Some(last) if continues(&last.text, character) => last.text.push(character),
            _ if is_invisible(character) => {}
            _ if character.is_control() => cells.push(Cell::new(' ', style)),
            _ => cells.push(Cell::new(character, style)),
        }
    }
    cells
}
