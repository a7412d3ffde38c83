//! What a display shows: the screen's text, and the same in the display's own characters.

use std::collections::BTreeMap;
use std::time::Duration;

use serde::{Deserialize, Serialize};

/// A 5x7 glyph: rows from the top, with bit 4 the leftmost dot.
pub type Dots = [u8; 7];

/// The answer to `Show`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shown {
    pub online: bool,
    pub frame: Frame,
    pub image: Image,
}

/// The screen at one moment, in logical order.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Frame {
    pub grid: Grid,
    pub cursor: Option<Cursor>,
    pub panel: Panel,
    /// The application's own drawings, by the character that each replaces.
    pub glyphs: BTreeMap<char, Dots>,
    pub raw: Option<RawCodes>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Grid {
    pub columns: usize,
    /// In reading order.
    pub cells: Vec<Cell>,
}

impl Grid {
    /// The text of each row, padded with spaces. A mark follows its character.
    pub fn lines(&self) -> Vec<String> {
        let characters = |cell: &Cell| cell.text.clone() + &String::from_iter(cell.style.mark());
        let line = |row: &[Cell]| row.iter().map(characters).collect();
        self.cells.chunks(self.columns.max(1)).map(line).collect()
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cell {
    /// One grapheme.
    pub text: String,
    #[serde(default, skip_serializing_if = "Style::is_plain")]
    pub style: Style,
}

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
}

impl Style {
    pub fn is_plain(&self) -> bool {
        *self == Self::default()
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cursor {
    pub row: usize,
    pub column: usize,
    pub style: CursorStyle,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum CursorStyle {
    Block,
    Underline,
}

/// Settings of the display as a whole.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Panel {
    /// Percent.
    pub brightness: u8,
    /// Percent of `brightness` for each column.
    pub column_brightness: Vec<u8>,
    /// Dark, whatever the brightness.
    pub power_save: bool,
    /// On and off together.
    pub blink_period: Duration,
    /// Whether the whole display blinks, and with what period.
    pub flash: Option<Duration>,
    /// The triangle under each column.
    pub annunciators: Vec<Annunciator>,
    /// Counts rings of the bell, wrapping.
    pub bells: u32,
}

impl Panel {
    /// The brightness in percent, or 0 while the tube is off.
    pub fn light(&self) -> u8 {
        if self.power_save { 0 } else { self.brightness }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Annunciator {
    Off,
    On,
    Blink,
}

/// A run of one page's printable codes, laid over the grid in reading order.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct RawCodes {
    pub page: u8,
    pub row: usize,
    pub column: usize,
    pub codes: Vec<u8>,
}

/// A frame in visual order, and in the characters that the display has.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Image {
    pub columns: usize,
    /// In reading order.
    pub tiles: Vec<Tile>,
    /// The selected page, where one page serves the whole screen.
    pub page: u8,
    pub cursor: Option<Cursor>,
    pub panel: Panel,
    pub substitutions: Vec<Substitution>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tile {
    pub symbol: Symbol,
    #[serde(default, skip_serializing_if = "Style::is_plain")]
    pub style: Style,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Symbol {
    Rom(char),
    Drawn(Dots),
    Raw { page: u8, code: u8 },
}

/// A character of the screen that is not shown from the ROM.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Substitution {
    /// The place on the screen, from 0.
    pub row: usize,
    pub column: usize,
    pub wanted: String,
    pub shown: String,
    pub how: Fallback,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Fallback {
    Drawn,
    Transliterated,
    /// As a question mark.
    Missing,
}
