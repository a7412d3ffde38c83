//! The code page that each `ESC t n` selects.

use crate::input::PageNumbers;
use crate::input::dialects::emulator::KATAKANA_PAGE;

/// IBM's numbers for ISO 8859-2, 8859-7 and 8859-15.
const LATIN_2: u16 = 912;
const GREEK: u16 = 813;
const LATIN_9: u16 = 923;

/// Those of Epson's displays, and the two that Russian clones give to page 866.
#[rustfmt::skip]
const DISPLAY: &[(u8, u16)] = &[
    (0, 437), (1, KATAKANA_PAGE), (2, 850), (3, 860), (4, 863), (5, 865), (6, 866), (7, 866),
    (16, 1252), (17, 866), (18, 852), (19, 858),
];

/// Those of Epson's printers, which printer libraries also send to a display.
#[rustfmt::skip]
const PRINTER: &[(u8, u16)] = &[
    (13, 857), (14, 737), (15, GREEK), (21, 874), (32, 720), (33, 775), (34, 855), (35, 861),
    (36, 862), (37, 864), (38, 869), (39, LATIN_2), (40, LATIN_9), (45, 1250), (46, 1251),
    (47, 1253), (48, 1254), (49, 1255), (50, 1256), (51, 1257), (52, 1258),
];

#[rustfmt::skip]
const BIXOLON: &[(u8, u16)] = &[
    (14, 1250), (15, 1251), (21, 862), (25, 1254), (26, 1257), (27, 864), (28, 775), (29, 737),
    (30, 1253), (31, 857), (33, 1255), (36, 855), (40, 1256), (41, 1258),
];

/// `preferred` decides where a number has two meanings.
pub fn code_page(number: u8, preferred: PageNumbers) -> Option<u16> {
    let tables = match preferred {
        PageNumbers::Printer => [DISPLAY, PRINTER, BIXOLON],
        PageNumbers::Bixolon => [DISPLAY, BIXOLON, PRINTER],
    };
    let mut pages = tables.into_iter().flatten();
    pages.find(|page| page.0 == number).map(|page| page.1)
}
