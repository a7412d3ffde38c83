//! A model's built-in characters, as data.

use std::fmt;
use std::ops::RangeInclusive;

/// What the codes of a page look like.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Table {
    /// The upper half of an IBM or Windows code page, by its number.
    CodePage(u16),
    /// Only the letters, currency signs and punctuation of a code page, for ROMs known to differ
    /// from it in their line drawing and symbols.
    CodePageText(u16),
    /// JIS X 0201 katakana at A1h to DFh.
    Katakana,
    /// Characters at consecutive codes from the first; a space stands for an unknown one.
    Run(u8, &'static str),
    /// The twelve ASCII positions that this international set (`ESC R n`) replaces.
    International(u8),
    /// JIS X 0208 in Shift-JIS.
    Japanese,
    /// KS C 5601.
    Korean,
    /// GB 2312.
    SimplifiedChinese,
    /// Big5.
    TraditionalChinese,
}

/// A set of characters that one command selects.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Page {
    /// The number in the select command, which is also how the config names the page.
    pub number: u8,
    pub name: &'static str,
    /// Tables that a manual or a capture confirms.
    pub tables: &'static [Table],
    /// Tables that are only inferred, and used if the site asks for them.
    pub unverified: &'static [Table],
    /// Limits the confirmed tables to these codes, where the rest is in doubt.
    pub codes: RangeInclusive<u8>,
    /// The ASCII characters that this page shows as something else.
    pub lost_ascii: &'static str,
}

impl Page {
    pub const fn new(number: u8, name: &'static str, tables: &'static [Table]) -> Self {
        Self {
            number,
            name,
            tables,
            unverified: &[],
            codes: 0..=0xFF,
            lost_ascii: "",
        }
    }

    /// Whether codes from 80h begin two-byte characters.
    pub fn is_two_byte(&self) -> bool {
        let mut tables = self.tables.iter().chain(self.unverified);
        tables.any(|table| table.is_two_byte())
    }

    /// Whether the page is an international set, which has no upper half of its own.
    pub fn is_international(&self) -> bool {
        matches!(self.tables, [Table::International(_)])
    }
}

impl fmt::Display for Page {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:02X} ({})", self.number, self.name)
    }
}

/// What selecting a page does to the cells already shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Paging {
    /// Cells keep their look, so pages mix freely on one screen.
    PerCell,
    /// Cells change or might, so one page serves the whole screen.
    WholeScreen,
}

/// The characters of a model. Codes 20h to 7Eh are ASCII unless a page says otherwise.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rom {
    /// The first is the one to start with. There is always one.
    pub pages: &'static [Page],
    pub paging: Paging,
    /// How many drawn glyphs the display holds at once.
    pub slots: usize,
}

impl Rom {
    /// ASCII and nothing else.
    pub const ASCII: Self = Self {
        pages: &[Page::new(0, "ASCII", &[])],
        paging: Paging::WholeScreen,
        slots: 0,
    };
}

/// One line of a site's character table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SiteCode {
    /// The page's number; `None` is every single-byte page.
    pub page: Option<u8>,
    pub code: u8,
    /// What the code shows; `None` takes it out of use.
    pub shows: Option<char>,
}

/// A site's corrections and additions to a model's characters.
pub type SiteTable = Vec<SiteCode>;

/// The bytes that show a character once its page is selected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    Single(u8),
    Double([u8; 2]),
}
