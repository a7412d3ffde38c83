//! Unicode to what a display can show: ROM pages, drawn glyphs and transliteration.

mod arabic;
pub mod bdf;
mod bidi;
pub mod font;

pub mod picture;
mod plan;
mod render;
mod rom;
mod row;
mod similar;
mod site;
mod spelling;
mod spread;
mod tables;
#[cfg(test)]
mod tests;
mod wanted;

pub use crate::text::picture::{Fallback, Image, Substitution, Symbol, Tile};
pub use rom::{Code, Page, Paging, Rom, SiteCode, SiteTable, Table};
pub use site::{check_code, is_part_of_prices};

use std::cell::RefCell;
use std::collections::BTreeMap;

use crate::screen::Bitmap;
use tables::UPPER_HALF;

/// Codes below this are commands on every display.
const FIRST_PRINTABLE: u8 = 0x20;
/// How many characters a page remembers the codes of: more than an alphabet has.
const MAX_REMEMBERED: usize = 256;

/// Which of a ROM's characters one site may use.
#[derive(Clone, Debug, Default)]
pub struct Choices<'a> {
    pub slots: usize,
    pub unverified: bool,
    /// The numbers of pages that must never be selected.
    pub barred_pages: &'a [u8],
    /// The codes that text may not use.
    pub reserved: &'a [u8],
    /// The pages that this display has, if the site lists them. An empty list leaves only ASCII.
    pub pages: Option<&'a [u8]>,
    /// The page command takes any number, so the site may name pages that the ROM does not list.
    pub any_page: bool,
    pub site: &'a [SiteCode],
}

/// The characters of one display, and the page that it was last told to use.
#[derive(Clone, Debug)]
pub struct Charset {
    /// Never empty.
    pages: Vec<UsablePage>,
    paging: Paging,
    slots: usize,
    unverified: bool,
    site: SiteTable,
    reserved: Vec<u8>,
    /// The index in `pages` of the last image's page.
    current: usize,
    /// The glyphs of the last image that needed a plan.
    loaded: Vec<Bitmap>,
}

#[derive(Clone, Debug)]
struct UsablePage {
    page: Page,
    /// A bit for each ASCII character that the page has.
    ascii: u128,
    /// The characters that were looked for lately. A shop uses the same few again and again.
    remembered: RefCell<BTreeMap<char, Option<Code>>>,
}

impl UsablePage {
    fn has_ascii(&self, character: char) -> bool {
        character.is_ascii() && self.ascii >> u32::from(character) & 1 == 1
    }
}

impl Charset {
    /// Fails, with the fix, if the site's table names a page or code that cannot be used.
    pub fn new(rom: &'static Rom, choices: &Choices<'_>) -> Result<Self, String> {
        let pages = site::pages(rom, choices)?;
        site::check(choices.site, &pages)?;
        let mut charset = Self {
            pages: Vec::new(),
            paging: rom.paging,
            slots: choices.slots,
            unverified: choices.unverified,
            site: choices.site.to_vec(),
            reserved: choices.reserved.to_vec(),
            current: 0,
            loaded: Vec::new(),
        };
        for page in pages {
            let known = (' '..='~').filter(|&c| charset.find_code(&page, c).is_some());
            let ascii = known.fold(0, |bits, c| bits | 1 << u32::from(c));
            charset.pages.push(UsablePage {
                page,
                ascii,
                remembered: RefCell::default(),
            });
        }
        Ok(charset)
    }

    /// How many glyphs an image may have.
    pub fn slots(&self) -> usize {
        self.slots
    }

    /// The pages that may be selected.
    pub fn pages(&self) -> impl Iterator<Item = &Page> {
        self.pages.iter().map(|usable| &usable.page)
    }

    /// How to send `character` while the page of this number is selected.
    pub fn code(&self, page: u8, character: char) -> Option<Code> {
        self.code_on(self.numbered(page)?, character)
    }

    /// What a single-byte code is known to show while the page of this number is selected.
    pub fn shows(&self, page: u8, code: u8) -> Option<char> {
        self.shows_on(&self.numbered(page)?.page, code)
    }

    fn numbered(&self, number: u8) -> Option<&UsablePage> {
        self.pages.iter().find(|it| it.page.number == number)
    }

    fn code_on(&self, usable: &UsablePage, character: char) -> Option<Code> {
        let mut remembered = usable.remembered.borrow_mut();
        if remembered.len() == MAX_REMEMBERED {
            remembered.clear();
        }
        *(remembered.entry(character)).or_insert_with(|| self.find_code(&usable.page, character))
    }

    fn find_code(&self, page: &Page, character: char) -> Option<Code> {
        let holds = |code: &Code| match *code {
            Code::Single(code) => self.shows_on(page, code) == Some(character),
            Code::Double(bytes) => !bytes.iter().any(|it| self.reserved.contains(it)),
        };
        let ascii = character.is_ascii().then_some(character as u8);
        let site = self.site.iter().filter(|l| l.shows == Some(character));
        let singles = ascii.into_iter().chain(site.map(|line| line.code));
        let tables = page.tables.iter().chain(self.unverified_tables(page));
        let tables = tables.filter_map(|table| table.code(character));
        singles.map(Code::Single).chain(tables).find(holds)
    }

    fn shows_on(&self, page: &Page, code: u8) -> Option<char> {
        if code < FIRST_PRINTABLE || self.reserved.contains(&code) {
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

    /// The site's line for a code. A line for this page overrides one for every page.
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
}
