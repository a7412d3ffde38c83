//! An image at one moment, with the blinking and blanking that a display lacks worked out.

use std::time::Duration;

use super::Protocol;
use super::speller::Speller;
use crate::charset::{Code, Image, Symbol, Tile};
use crate::driver::blinker::Blinker;
use crate::driver::{Features, Model, Support};
use crate::screen::{Annunciator, Bitmap, VisibleCursor};
use crate::time::Moment;

/// The attributes that the display itself gives a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Attributes {
    pub reverse: bool,
    pub underbar: bool,
    /// In hertz; 0 is steady.
    pub blink: u8,
    pub point: bool,
    pub comma: bool,
    /// The column's annunciator, given to the cell on the bottom row.
    pub triangle: bool,
}

impl Attributes {
    pub const PLAIN: Self = Self {
        reverse: false,
        underbar: false,
        blink: 0,
        point: false,
        comma: false,
        triangle: false,
    };
}

/// What a cell shows, and the code that shows it.
#[derive(Clone, Copy, Debug)]
pub struct Letter {
    pub symbol: Symbol,
    pub attributes: Attributes,
    /// `None` where the code looks the same on every page.
    pub page: Option<u8>,
    /// That of a drawn glyph is known only once it has a slot.
    pub code: Code,
}

impl Letter {
    pub const BLANK: Self = Self {
        symbol: Symbol::Rom(' '),
        attributes: Attributes::PLAIN,
        page: None,
        code: Code::Single(b' '),
    };

    pub fn looks_like(&self, other: &Self) -> bool {
        (self.symbol, self.attributes) == (other.symbol, other.attributes)
    }

    pub fn glyph(&self) -> Option<Bitmap> {
        match self.symbol {
            Symbol::Drawn(glyph) => Some(glyph),
            _ => None,
        }
    }
}

/// What the glass should show until [`Scene::changes_at`].
#[derive(Clone, Debug)]
pub struct Scene {
    pub letters: Vec<Letter>,
    /// The page, where one serves the whole screen.
    pub page: u8,
    /// The image's glyphs, those now blinked off included.
    pub glyphs: Vec<Bitmap>,
    pub cursor: Option<VisibleCursor>,
    /// False while nothing should be seen. A display that cannot go dark gets blank letters.
    pub lit: bool,
    /// The period, where the display flashes by itself.
    pub flash: Option<Duration>,
    /// Percent for the whole display, and for each column.
    pub brightness: u8,
    pub column_brightness: Vec<u8>,
    pub triangles: Vec<bool>,
    pub changes_at: Option<Moment>,
}

/// The display for which scenes are made.
pub struct Stage {
    pub model: &'static Model,
    pub protocol: Box<dyn Protocol>,
    pub speller: Speller,
}

impl Stage {
    pub fn scene(&mut self, image: &Image, now: Moment) -> Scene {
        let features = self.protocol.layout().features;
        let (panel, columns) = (&image.panel, self.model.columns);
        let mut blinker = Blinker::at(now);
        let flash = panel.flash.filter(|_| native(features.flash));
        let lit = panel.brightness > 0
            && !panel.power_save
            && (flash.is_some() || panel.flash.is_none_or(|period| blinker.is_on(period)));
        let filled = lit || native(features.blank);
        // Nothing needs to blink in the dark.
        let mut is_on = || !lit || blinker.is_on(panel.blink_period);

        let rate = self.protocol.blink_rate(image);
        let mut letters = vec![Letter::BLANK; self.model.rows * columns];
        let mut glyphs = Vec::new();
        let rows = image.tiles.chunks(image.columns.max(1));
        for (letters, tiles) in letters.chunks_mut(columns).zip(rows) {
            for (letter, tile) in letters.iter_mut().zip(tiles) {
                let shown = letter_of(tile, &features, rate);
                glyphs.extend(shown.glyph().filter(|glyph| !glyphs.contains(glyph)));
                let steady = !tile.style.blink || rate.is_some();
                if filled && (steady || shown.looks_like(&Letter::BLANK) || is_on()) {
                    *letter = shown;
                }
            }
        }
        self.speller.spell(&mut letters, image.page);

        let marked = filled && native(features.annunciators);
        let triangle = |column| match panel.annunciators.get(column) {
            Some(Annunciator::On) => marked,
            Some(Annunciator::Blink) => marked && is_on(),
            _ => false,
        };
        let triangles: Vec<_> = (0..columns).map(triangle).collect();
        if self.protocol.layout().triangles_in_cells {
            let bottom = letters.iter_mut().skip((self.model.rows - 1) * columns);
            for (letter, &triangle) in bottom.zip(&triangles) {
                letter.attributes.triangle = triangle;
            }
        }

        let share = |column| panel.column_brightness.get(column).map_or(100, |&it| it);
        let percent = |column| u16::from(share(column)) * u16::from(panel.brightness) / 100;
        let on_glass = |at: &VisibleCursor| at.row < self.model.rows && at.column < columns;
        let has_cursor = filled && native(features.cursor);
        Scene {
            letters,
            page: image.page,
            glyphs,
            cursor: image.cursor.filter(|at| has_cursor && on_glass(at)),
            lit,
            flash,
            brightness: panel.brightness,
            column_brightness: (0..columns).map(|at| percent(at).min(100) as u8).collect(),
            triangles,
            changes_at: blinker.changes_at,
        }
    }
}

fn native(support: Support) -> bool {
    support == Support::Native
}

fn letter_of(tile: &Tile, features: &Features, rate: Option<u8>) -> Letter {
    let style = tile.style;
    Letter {
        symbol: tile.symbol,
        attributes: Attributes {
            reverse: style.reverse && native(features.reverse),
            underbar: style.underline && native(features.underline),
            blink: rate.filter(|_| style.blink).unwrap_or(0),
            point: style.point && native(features.punctuation_marks),
            comma: style.comma && native(features.punctuation_marks),
            triangle: false,
        },
        ..Letter::BLANK
    }
}
