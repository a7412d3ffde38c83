//! Gives each character its code and, where pages mix on one screen, its page.

use super::Letter;
use crate::charset::{Charset, Code, Paging, Symbol};

/// Stands for a character that has no code, which a rendered image never holds.
const MISSING: Code = Code::Single(b'?');

/// A page's number, and the code that a character has there.
type Spelling = (u8, Code);

pub struct Speller {
    pub charset: Charset,
    paging: Paging,
    /// A bit for each ASCII character that has its own code on every page.
    everywhere: u128,
    /// The pages of the last screen that needed any.
    favourites: Vec<u8>,
}

impl Speller {
    pub fn new(charset: Charset, paging: Paging) -> Self {
        let is_everywhere = |&code: &u8| {
            let mut pages = charset.pages();
            pages.all(|page| charset.shows(page.number, code) == Some(code.into()))
        };
        let codes = (b' '..=b'~').filter(is_everywhere);
        Self {
            everywhere: codes.fold(0, |bits, code| bits | 1 << code),
            charset,
            paging,
            favourites: Vec::new(),
        }
    }

    /// Fills in the pages and codes. `screen_page` counts where one page serves the whole screen.
    pub fn spell(&mut self, letters: &mut [Letter], screen_page: u8) {
        let mut open = Vec::new();
        for letter in letters {
            (letter.page, letter.code) = match letter.symbol {
                Symbol::Drawn(_) => continue,
                Symbol::Raw { page, code } => (Some(page), Code::Single(code.max(b' '))),
                Symbol::Rom(c) if c.is_ascii() && self.everywhere >> c as u8 & 1 == 1 => {
                    (None, Code::Single(c as u8))
                }
                Symbol::Rom(c) if self.paging == Paging::WholeScreen => {
                    let code = self.charset.code(screen_page, c);
                    (Some(screen_page), code.unwrap_or(MISSING))
                }
                Symbol::Rom(c) => {
                    letter.code = MISSING;
                    open.push((letter, self.spellings(c)));
                    continue;
                }
            };
        }
        if !open.is_empty() {
            self.cover(open);
        }
    }

    /// Whether `letter`, sent on one page, looks the same if the display rereads it on `page`.
    pub fn survives(&self, letter: &Letter, page: u8) -> bool {
        match (letter.page, letter.symbol, letter.code) {
            (None, ..) => true,
            (_, Symbol::Rom(c), Code::Single(code)) => self.charset.shows(page, code) == Some(c),
            _ => false,
        }
    }

    /// The two-byte sets are slower to send and to search, so they are the last resort.
    fn spellings(&self, character: char) -> Vec<Spelling> {
        let on_pages = |two_byte: bool| -> Vec<Spelling> {
            let pages = self.charset.pages();
            pages
                .filter(|page| page.is_two_byte() == two_byte)
                .filter_map(|page| Some((page.number, self.charset.code(page.number, character)?)))
                .collect()
        };
        let single = on_pages(false);
        if single.is_empty() {
            on_pages(true)
        } else {
            single
        }
    }

    /// Takes the page that has the most characters, again and again. That saves switches, and
    /// keeps a Japanese line from borrowing Chinese forms.
    fn cover(&mut self, mut open: Vec<(&mut Letter, Vec<Spelling>)>) {
        let favourites = std::mem::take(&mut self.favourites);
        loop {
            let worth = |page: u8| {
                let spellings = open.iter().flat_map(|(_, spellings)| spellings);
                spellings.filter(|spelling| spelling.0 == page).count()
            };
            let pages = self.charset.pages().map(|page| page.number);
            let ranked = pages.map(|page| ((worth(page), favourites.contains(&page)), page));
            let best = ranked.reduce(|best, other| if other.0 > best.0 { other } else { best });
            let Some(((1.., _), page)) = best else { return };
            self.favourites.push(page);
            open.retain_mut(|(letter, spellings)| {
                let found = spellings.iter().find(|spelling| spelling.0 == page);
                if let Some(&(page, code)) = found {
                    (letter.page, letter.code) = (Some(page), code);
                }
                found.is_none()
            });
        }
    }
}
