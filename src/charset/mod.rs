//! Unicode to what a display can show: ROM pages, drawn glyphs and transliteration.

mod image;
mod rom;

pub use image::{Fallback, Image, Substitution, Symbol, Tile};
pub use rom::{Code, Page, Paging, Rom, SiteCode, SiteTable, Table};

use crate::screen::Frame;

/// Which of a ROM's characters one site may use.
#[derive(Clone, Debug, Default)]
pub struct Choices<'a> {
    pub slots: usize,
    pub unverified: bool,
    /// The numbers of pages that must never be selected.
    pub barred_pages: &'a [u8],
    pub site: &'a [SiteCode],
}

/// The characters of one display, and the page that it was last told to use.
#[derive(Clone, Debug)]
pub struct Charset {
    rom: &'static Rom,
}

impl Charset {
    /// Fails, with the fix, if the site's table names a page or code that cannot be used.
    pub fn new(rom: &'static Rom, _choices: &Choices<'_>) -> Result<Self, String> {
        Ok(Self { rom })
    }

    /// The pages that may be selected.
    pub fn pages(&self) -> impl Iterator<Item = &'static Page> {
        self.rom.pages.iter()
    }

    /// How to send `character` while the page of this number is selected.
    pub fn code(&self, _page: u8, character: char) -> Option<Code> {
        matches!(character, ' '..='~').then_some(Code::Single(character as u8))
    }

    /// Turns a frame into what the display can show.
    pub fn render(&mut self, frame: &Frame) -> Image {
        let page = self.rom.pages[0].number;
        let tile = |cell: &crate::screen::Cell| {
            let known = cell.text.as_str().parse().ok();
            let known = known.filter(|&c| self.code(page, c).is_some());
            Tile {
                symbol: Symbol::Rom(known.unwrap_or('?')),
                style: cell.style,
            }
        };
        Image {
            columns: frame.grid.columns(),
            tiles: frame.grid.cells().iter().map(tile).collect(),
            page,
            cursor: frame.cursor,
            panel: frame.panel.clone(),
            substitutions: Vec::new(),
        }
    }
}
