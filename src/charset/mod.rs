//! Unicode to what a display can show: ROM pages, drawn glyphs and transliteration.

mod image;
mod rom;
mod site;
mod tables;

pub use image::{Fallback, Image, Substitution, Symbol, Tile};
pub use rom::{Code, Page, Paging, Rom, SiteCode, SiteTable, Table};

use crate::screen::Frame;
use tables::UPPER_HALF;

/// Codes below this are commands on every display.
const FIRST_PRINTABLE: u8 = 0x20;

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
    pages: Vec<&'static Page>,
    unverified: bool,
    site: SiteTable,
}

impl Charset {
    /// Fails, with the fix, if the site's table names a page or code that cannot be used.
    pub fn new(rom: &'static Rom, choices: &Choices<'_>) -> Result<Self, String> {
        let allowed = |page: &&Page| !choices.barred_pages.contains(&page.number);
        let pages: Vec<_> = rom.pages.iter().filter(allowed).collect();
        if pages.is_empty() {
            return Err("every character page of this model is barred".into());
        }
        site::check(choices.site, &pages)?;
        Ok(Self {
            pages,
            unverified: choices.unverified,
            site: choices.site.to_vec(),
        })
    }

    /// The pages that may be selected.
    pub fn pages(&self) -> impl Iterator<Item = &'static Page> {
        self.pages.iter().copied()
    }

    /// How to send `character` while the page of this number is selected.
    pub fn code(&self, page: u8, character: char) -> Option<Code> {
        self.code_on(self.numbered(page)?, character)
    }

    /// What a single-byte code is known to show while the page of this number is selected.
    pub fn shows(&self, page: u8, code: u8) -> Option<char> {
        self.shows_on(self.numbered(page)?, code)
    }

    fn numbered(&self, number: u8) -> Option<&'static Page> {
        self.pages().find(|page| page.number == number)
    }

    fn code_on(&self, page: &Page, character: char) -> Option<Code> {
        let holds = |code: &Code| match *code {
            Code::Single(code) => self.shows_on(page, code) == Some(character),
            Code::Double(_) => true,
        };
        let ascii = character.is_ascii().then_some(character as u8);
        let site = self.site.iter().filter(|l| l.shows == Some(character));
        let singles = ascii.into_iter().chain(site.map(|line| line.code));
        let tables = page.tables.iter().chain(self.unverified_tables(page));
        let tables = tables.filter_map(|table| table.code(character));
        singles.map(Code::Single).chain(tables).find(holds)
    }

    fn shows_on(&self, page: &Page, code: u8) -> Option<char> {
        if code < FIRST_PRINTABLE {
            return None;
        }
        if let Some(line) = self.site_line(page, code) {
            return line.shows;
        }
        let confirmed = page.tables.iter().filter(|_| page.codes.contains(&code));
        let mut tables = confirmed.chain(self.unverified_tables(page));
        let ascii = Some(char::from(code))
            .filter(|&c| matches!(c, ' '..='~') && !page.lost_ascii.contains(c));
        tables.find_map(|table| table.shows(code)).or(ascii)
    }

    fn unverified_tables(&self, page: &Page) -> &'static [Table] {
        if self.unverified {
            page.unverified
        } else {
            &[]
        }
    }

    /// The site's word on a code: a line for this page goes before one for every page.
    fn site_line(&self, page: &Page, code: u8) -> Option<&SiteCode> {
        let line = |page| self.site.iter().find(|l| (l.page, l.code) == (page, code));
        let shared = |_: &&SiteCode| {
            if page.is_international() {
                code < UPPER_HALF && page.tables[0].shows(code).is_none()
            } else {
                code < UPPER_HALF || !page.is_two_byte()
            }
        };
        line(Some(page.number)).or_else(|| line(None).filter(shared))
    }

    /// Turns a frame into what the display can show.
    pub fn render(&mut self, frame: &Frame) -> Image {
        let page = self.pages[0].number;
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
