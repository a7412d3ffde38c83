//! The screen that one side should show, with the blinking and blanking that the display lacks.

use super::message::{COLUMNS, ROWS};
use super::shadow::{Content, SideTarget};
use crate::charset::{Charset, Code, Image, Symbol, Tile};
use crate::driver::blinker::Blinker;
use crate::screen::Frame;
use crate::time::Moment;

const BLANK: Content = Content::Code(b' ');

pub struct SideImage {
    pub charset: Charset,
    pub image: Image,
    pub target: SideTarget,
    /// When blinking next changes the target.
    pub changes_at: Option<Moment>,
}

impl SideImage {
    pub fn new(mut charset: Charset) -> Self {
        let image = charset.render(&Frame::blank(ROWS, COLUMNS));
        let (target, changes_at) = target(&charset, &image, Moment::ZERO);
        Self {
            charset,
            image,
            target,
            changes_at,
        }
    }

    /// Says whether the image has changed.
    pub fn show(&mut self, frame: &Frame, now: Moment) -> bool {
        let image = self.charset.render(frame);
        let changed = image != self.image;
        self.image = image;
        (self.target, self.changes_at) = target(&self.charset, &self.image, now);
        changed
    }

    pub fn tick(&mut self, now: Moment) {
        if self.changes_at.is_some_and(|at| at <= now) {
            (self.target, self.changes_at) = target(&self.charset, &self.image, now);
        }
    }
}

fn target(charset: &Charset, image: &Image, now: Moment) -> (SideTarget, Option<Moment>) {
    let mut blinker = Blinker::new(&image.panel, image.panel.flash, now);
    let mut target = SideTarget {
        rows: [[BLANK; COLUMNS]; ROWS],
        page: image.page,
        triangles: std::array::from_fn(|at| blinker.lit && blinker.shows_annunciator(at)),
        glyphs: Vec::new(),
    };
    let rows = image.tiles.chunks(image.columns.max(1));
    for (cells, tiles) in target.rows.iter_mut().zip(rows) {
        for (cell, tile) in cells.iter_mut().zip(tiles) {
            if let Symbol::Drawn(glyph) = tile.symbol {
                target.glyphs.push(glyph);
            }
            if blinker.lit && !(tile.style.blink && blinker.is_blinked_off()) {
                *cell = content(charset, image.page, tile);
            }
        }
    }
    (target, blinker.changes_at)
}

fn content(charset: &Charset, page: u8, tile: &Tile) -> Content {
    match tile.symbol {
        Symbol::Drawn(glyph) => Content::Glyph(glyph),
        Symbol::Raw { code, .. } => Content::Code(code.max(b' ')),
        Symbol::Rom(character) => match charset.code(page, character) {
            Some(Code::Single(code)) => Content::Code(code),
            _ => Content::Code(b'?'),
        },
    }
}
