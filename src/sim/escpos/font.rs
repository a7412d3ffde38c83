//! The characters of an ESC/POS display: its page, its national set and the glyphs of `ESC &`.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::sim::Shape;
use crate::sim::cell_buffer::{Cell, CellBuffer, Source};
use crate::sim::pages::{National, Page};
use crate::sim::stream::{Outcome, Stop, within};

const GLYPH_CODES: RangeInclusive<u8> = 0x20..=0x7E;
const GLYPH_WIDTH: u8 = 5;

/// How the columns of a glyph are sent.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum GlyphFormat {
    /// A width and then that many columns, with bit 6 at the top.
    Epson,
    /// Five columns with no width, with bit 0 at the top.
    Ld220,
}

pub type Glyphs = BTreeMap<u8, Shape>;

pub struct Font {
    pub page: Page,
    pub national: National,
    pub use_glyphs: bool,
    pub glyphs: Glyphs,
    unverified: bool,
}

impl Font {
    pub fn new(unverified: bool) -> Self {
        Self {
            page: Page::Pc(437),
            national: National::USA,
            use_glyphs: false,
            glyphs: Glyphs::new(),
            unverified,
        }
    }

    pub fn rom(&self, code: u8) -> Shape {
        self.national
            .replacement(code, self.unverified)
            .unwrap_or_else(|| self.page.shape(code))
    }

    pub fn cell(&self, code: u8) -> Cell {
        match self.glyphs.get(&code) {
            Some(&glyph) if self.use_glyphs => Cell::new(Source::Slot(code), glyph),
            _ => Cell::new(Source::Rom(code), self.rom(code)),
        }
    }

    pub fn define(&mut self, glyphs: Glyphs, tube: &mut CellBuffer) {
        for (code, glyph) in glyphs {
            self.glyphs.insert(code, glyph);
            tube.redefine(Source::Slot(code), glyph);
        }
    }

    /// No manual says what becomes of a cell that shows a deleted glyph.
    pub fn delete(&mut self, code: u8, tube: &mut CellBuffer) -> Outcome {
        self.glyphs.remove(&within(code, GLYPH_CODES)?);
        tube.redefine(Source::Slot(code), Shape::Unknown(code));
        Ok(())
    }

    pub fn replace_all(&mut self, glyphs: Glyphs, tube: &mut CellBuffer) {
        for code in std::mem::take(&mut self.glyphs).into_keys() {
            tube.redefine(Source::Slot(code), Shape::Unknown(code));
        }
        self.define(glyphs, tube);
    }
}

/// Reads the parameters of `ESC &`.
pub fn read_glyphs(parameters: &[u8], format: GlyphFormat) -> Result<Glyphs, Stop> {
    let [bytes_per_column, first, last, ref data @ ..] = *parameters else {
        return Err(Stop::Incomplete);
    };
    within(bytes_per_column, 1..=1)?;
    let codes = within(first, GLYPH_CODES)?..=within(last, first..=*GLYPH_CODES.end())?;
    // A dry run first, so that no glyph is built anew for each byte of a long command.
    codes
        .clone()
        .try_fold(data, |data, _| Ok(split_glyph(data, format)?.1))?;

    let mut glyphs = Glyphs::new();
    let mut data = data;
    for code in codes {
        let columns;
        (columns, data) = split_glyph(data, format)?;
        let bit = |row| {
            if format == GlyphFormat::Epson {
                6 - row
            } else {
                row
            }
        };
        let lit = |row, column| {
            columns
                .get(column)
                .is_some_and(|dots: &u8| dots >> bit(row) & 1 == 1)
        };
        glyphs.insert(code, Shape::drawn(lit));
    }
    Ok(glyphs)
}

/// The columns of the first glyph, and what follows them.
fn split_glyph(data: &[u8], format: GlyphFormat) -> Result<(&[u8], &[u8]), Stop> {
    let (width, rest) = match (format, data) {
        (GlyphFormat::Epson, [width, rest @ ..]) => (within(*width, 0..=GLYPH_WIDTH)?, rest),
        _ => (GLYPH_WIDTH, data),
    };
    rest.split_at_checked(width.into()).ok_or(Stop::Incomplete)
}
