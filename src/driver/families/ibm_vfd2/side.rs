//! The screen that one side should show, with the blinking and blanking that the display lacks.

use super::glass::{Target, Wanted};
use super::message::{COLUMNS, ROWS};
use crate::charset::{Charset, Code, Image, Symbol, Tile};
use crate::driver::blinker::Blinker;
use crate::screen::{Annunciator, Frame};
use crate::time::Moment;

const BLANK: Wanted = Wanted::Code(b' ');

pub struct Side {
    charset: Charset,
    pub image: Image,
    pub target: Target,
    /// When blinking next changes the target.
    pub changes_at: Option<Moment>,
}

impl Side {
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

fn target(charset: &Charset, image: &Image, now: Moment) -> (Target, Option<Moment>) {
    let mut blinker = Blinker::at(now);
    let mut lit = |period| blinker.is_on(period);
    let panel = &image.panel;
    let on = panel.brightness > 0 && !panel.power_save && panel.flash.is_none_or(&mut lit);
    let mut target = Target {
        rows: [[BLANK; COLUMNS]; ROWS],
        page: image.page,
        triangles: [false; COLUMNS],
        glyphs: Vec::new(),
    };
    let rows = image.tiles.chunks(image.columns.max(1));
    for (cells, tiles) in target.rows.iter_mut().zip(rows) {
        for (cell, tile) in cells.iter_mut().zip(tiles) {
            if let Symbol::Drawn(glyph) = tile.symbol {
                target.glyphs.push(glyph);
            }
            if on && (!tile.style.blink || lit(panel.blink_period)) {
                *cell = wanted(charset, image.page, tile);
            }
        }
    }
    for (triangle, mark) in target.triangles.iter_mut().zip(&panel.annunciators) {
        *triangle = on
            && match mark {
                Annunciator::Off => false,
                Annunciator::On => true,
                Annunciator::Blink => lit(panel.blink_period),
            };
    }
    (target, blinker.changes_at)
}

fn wanted(charset: &Charset, page: u8, tile: &Tile) -> Wanted {
    match tile.symbol {
        Symbol::Drawn(glyph) => Wanted::Glyph(glyph),
        Symbol::Raw { code, .. } => Wanted::Code(code.max(b' ')),
        Symbol::Rom(character) => match charset.code(page, character) {
            Some(Code::Single(code)) => Wanted::Code(code),
            _ => Wanted::Code(b'?'),
        },
    }
}
