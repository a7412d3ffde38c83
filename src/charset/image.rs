//! A frame in the characters that one display has, and its conversion to the socket's types.

use crate::protocol as socket;
use crate::screen::{
    Annunciator, Bitmap, Cell, CursorStyle, Frame, Panel, RawCodes, Style, VisibleCursor,
};

/// What to put in a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    /// A character of the ROM; [`super::Charset::code`] says how to send it.
    Rom(char),
    /// A glyph for a user slot; the driver picks the slot.
    Drawn(Bitmap),
    /// A single-byte code as it is, for reading a character table off the glass.
    Raw { page: u8, code: u8 },
}

/// One cell of an image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tile {
    pub symbol: Symbol,
    pub style: Style,
}

#[cfg(test)]
impl Tile {
    pub const BLANK: Self = Self {
        symbol: Symbol::Rom(' '),
        style: Style::PLAIN,
    };
}

/// How a character that the ROM lacks is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fallback {
    Drawn,
    Transliterated,
    /// As a question mark.
    Missing,
}

/// A character of the screen that is not shown from the ROM.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Substitution {
    /// The place on the screen, from 0.
    pub row: usize,
    pub column: usize,
    pub wanted: String,
    pub shown: String,
    pub how: Fallback,
}

/// A frame in visual order, made only of what the display can show at once: no more distinct
/// drawn glyphs than it has slots and, where one page serves the whole screen, only that page.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Image {
    pub columns: usize,
    /// In reading order.
    pub tiles: Vec<Tile>,
    /// The number of the page to select, where one page serves the whole screen.
    pub page: u8,
    pub cursor: Option<VisibleCursor>,
    pub panel: Panel,
    pub substitutions: Vec<Substitution>,
}

impl From<&Frame> for socket::Frame {
    fn from(frame: &Frame) -> Self {
        let cell = |cell: &Cell| socket::Cell {
            text: cell.text.into(),
            style: cell.style.into(),
        };
        let glyphs = frame.glyphs.iter();
        Self {
            grid: socket::Grid {
                columns: frame.grid.columns(),
                cells: frame.grid.cells().iter().map(cell).collect(),
            },
            cursor: frame.cursor.map(Into::into),
            panel: (&frame.panel).into(),
            glyphs: glyphs.map(|(&key, bitmap)| (key, bitmap.0)).collect(),
            raw: frame.raw.as_ref().map(|raw| socket::RawCodes {
                page: raw.page,
                row: raw.row,
                column: raw.column,
                codes: raw.codes.clone(),
            }),
        }
    }
}

impl From<&socket::RawCodes> for RawCodes {
    fn from(raw: &socket::RawCodes) -> Self {
        Self {
            page: raw.page,
            row: raw.row,
            column: raw.column,
            codes: raw.codes.clone(),
        }
    }
}

impl From<&Image> for socket::Image {
    fn from(image: &Image) -> Self {
        let tile = |tile: &Tile| socket::Tile {
            symbol: match tile.symbol {
                Symbol::Rom(character) => socket::Symbol::Rom(character),
                Symbol::Drawn(bitmap) => socket::Symbol::Drawn(bitmap.0),
                Symbol::Raw { page, code } => socket::Symbol::Raw { page, code },
            },
            style: tile.style.into(),
        };
        let substitution = |it: &Substitution| socket::Substitution {
            row: it.row,
            column: it.column,
            wanted: it.wanted.clone(),
            shown: it.shown.clone(),
            how: match it.how {
                Fallback::Drawn => socket::Fallback::Drawn,
                Fallback::Transliterated => socket::Fallback::Transliterated,
                Fallback::Missing => socket::Fallback::Missing,
            },
        };
        Self {
            columns: image.columns,
            tiles: image.tiles.iter().map(tile).collect(),
            page: image.page,
            cursor: image.cursor.map(Into::into),
            panel: (&image.panel).into(),
            substitutions: image.substitutions.iter().map(substitution).collect(),
        }
    }
}

impl From<Style> for socket::Style {
    fn from(style: Style) -> Self {
        Self {
            underline: style.underline,
            blink: style.blink,
            reverse: style.reverse,
            point: style.point,
            comma: style.comma,
        }
    }
}

impl From<VisibleCursor> for socket::Cursor {
    fn from(cursor: VisibleCursor) -> Self {
        Self {
            row: cursor.row,
            column: cursor.column,
            style: match cursor.style {
                CursorStyle::Block => socket::CursorStyle::Block,
                CursorStyle::Underline => socket::CursorStyle::Underline,
            },
        }
    }
}

impl From<&Panel> for socket::Panel {
    fn from(panel: &Panel) -> Self {
        let annunciator = |state: &Annunciator| match state {
            Annunciator::Off => socket::Annunciator::Off,
            Annunciator::On => socket::Annunciator::On,
            Annunciator::Blink => socket::Annunciator::Blink,
        };
        Self {
            brightness: panel.brightness,
            column_brightness: panel.column_brightness.clone(),
            power_save: panel.power_save,
            blink_period: panel.blink_period,
            flash: panel.flash,
            annunciators: panel.annunciators.iter().map(annunciator).collect(),
            bells: panel.bells,
        }
    }
}
