//! Converts frames and images to the socket's types.

use super::{Fallback, Image, Substitution, Symbol, Tile};
use crate::protocol as socket;
use crate::screen::{Annunciator, Cell, CursorStyle, Frame, Panel, RawCodes, Style, VisibleCursor};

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
