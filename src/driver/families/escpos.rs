//! The commands that Epson's displays share with the HP ap5000 and, in part, the CD5220.

use std::time::Duration;

use crate::charset::{Page, Table};
use crate::driver::paint::{self, Mode, Step};
use crate::driver::{Features, Support};
use crate::screen::Bitmap;
use crate::wire::Command;

pub const ESC: u8 = 0x1B;
pub const US: u8 = 0x1F;
pub const BACKSPACE: u8 = 0x08;
pub const TAB: u8 = 0x09;
pub const LINE_FEED: u8 = 0x0A;
pub const HOME: u8 = 0x0B;
pub const RETURN: u8 = 0x0D;
const CLEAR_LINE: u8 = 0x18;

/// The parameter of `ESC =` that selects the display, and not the printer behind it.
const DISPLAY: u8 = 2;
/// The international set that is ASCII.
const USA: u8 = 0;
/// The bytes in one column of a glyph.
const GLYPH_HEIGHT: u8 = 1;
/// The unit of `US E`'s period.
const FLASH_UNIT: Duration = Duration::from_millis(100);

pub const BRIGHTNESS_LEVELS: u8 = 4;

/// ASCII codes that receipts seldom use, to hold glyphs.
pub const SLOTS: &[u8] = b"`^~{}|\\_";

/// The bytes that follow the first of a move, and of a glyph's definition.
const MOVE_PARAMETERS: usize = 3;
const GLYPH_PARAMETERS: usize = 10;

pub const FEATURES: Features = Features {
    brightness: Support::Native,
    blank: Support::Native,
    cursor: Support::Native,
    flash: Support::Native,
    reverse: Support::Native,
    ..Features::TEXT_ONLY
};

/// In overwrite mode the 40 cells form a ring. `US B` is left out: manuals differ on its column.
pub const STEPS: &[(Step, &[u8])] = &[
    (Step::Home, &[HOME]),
    (Step::RowStart, &[RETURN]),
    (Step::Forward, &[TAB]),
    (Step::Backward, &[BACKSPACE]),
    (Step::NextRow, &[LINE_FEED]),
    (Step::RowEnd, &[US, RETURN]),
];

/// The pages of `ESC t`.
pub const CODE_PAGES: [Page; 10] = [
    Page::new(0, "PC437", &[Table::CodePage(437)]),
    Page::new(1, "Katakana", &[Table::Katakana]),
    Page::new(2, "PC850", &[Table::CodePage(850)]),
    Page::new(3, "PC860", &[Table::CodePage(860)]),
    Page::new(4, "PC863", &[Table::CodePage(863)]),
    Page::new(5, "PC865", &[Table::CodePage(865)]),
    Page::new(16, "WPC1252", &[Table::CodePage(1252)]),
    Page::new(17, "PC866", &[Table::CodePage(866)]),
    Page::new(18, "PC852", &[Table::CodePage(852)]),
    Page::new(19, "PC858", &[Table::CodePage(858)]),
];

/// The pages of `ESC t`, and then a model's own.
pub const fn code_pages_and<const N: usize>(own: &[Page]) -> [Page; N] {
    let mut pages = [const { Page::new(0, "", &[]) }; N];
    let mut at = 0;
    while at < N {
        let page = match at.checked_sub(CODE_PAGES.len()) {
            Some(at) => &own[at],
            None => &CODE_PAGES[at],
        };
        pages[at] = Page {
            unverified: page.unverified,
            ..Page::new(page.number, page.name, page.tables)
        };
        at += 1;
    }
    pages
}

/// The padding of a display with these glyph slots in use.
pub fn padding_for(slots: &[u8]) -> Command {
    paint::returns(match slots {
        [] => MOVE_PARAMETERS,
        _ => GLYPH_PARAMETERS,
    })
}

/// The reset of a display that may have a printer behind it.
pub fn reset(slots: &[u8]) -> Vec<Command> {
    vec![
        padding_for(slots),
        select_display(),
        initialise().pause(paint::CLONE_RESET_TIME),
    ]
}

pub fn select_display() -> Command {
    Command::new("select display", &[ESC, b'=', DISPLAY])
}

pub fn initialise() -> Command {
    Command::new("initialise", &[ESC, b'@'])
}

pub fn overwrite_mode() -> Command {
    Command::new("overwrite mode", &[US, 0x01])
}

pub fn ascii_set() -> Command {
    Command::new("international set", &[ESC, b'R', USA])
}

pub fn user_set(on: u8) -> Command {
    Command::new("user characters", &[ESC, b'%', on])
}

pub fn switch(mode: Mode, value: u8) -> Option<Command> {
    match mode {
        Mode::Page => Some(Command::new("code page", &[ESC, b't', value])),
        Mode::Reverse => Some(Command::new("reverse", &[US, b'r', value])),
        Mode::UserSet => Some(user_set(value)),
        _ => None,
    }
}

pub fn locate(row: usize, column: usize) -> Command {
    Command::new("move cursor", &[US, b'$', column as u8 + 1, row as u8 + 1])
}

pub fn clear_line() -> Command {
    Command::new("clear line", &[CLEAR_LINE])
}

pub fn cursor(on: u8) -> Command {
    Command::new("show or hide cursor", &[US, b'C', on])
}

pub fn brightness(level: u8) -> Command {
    Command::new("brightness", &[US, b'X', level])
}

pub fn flash(units: u8) -> Command {
    Command::new("blink screen", &[US, b'E', units])
}

/// The parameter of [`flash`]: 0 for steady, and never FFh, which an Epson takes for dark.
pub fn flash_units(period: Option<Duration>) -> u8 {
    period.map_or(0, |period| {
        period
            .div_duration_f32(FLASH_UNIT)
            .round()
            .clamp(1.0, 254.0) as u8
    })
}

/// The columns of `glyph` from the left, each with the dot of `row` at `bit(row)`.
pub fn columns(glyph: &Bitmap, bit: fn(usize) -> usize) -> [u8; Bitmap::WIDTH] {
    std::array::from_fn(|column| {
        let lit = (0..Bitmap::HEIGHT).filter(|&row| glyph.dot(row, column));
        lit.map(|row| 1 << bit(row)).sum()
    })
}

/// The bit of a row where bit 6 is the top.
pub fn top_high(row: usize) -> usize {
    Bitmap::HEIGHT - 1 - row
}

/// `ESC &` for one code. Most displays want the `width` before the columns.
pub fn define(code: u8, width: bool, columns: &[u8]) -> Command {
    let header = [ESC, b'&', GLYPH_HEIGHT, code, code, columns.len() as u8];
    let header = &header[..header.len() - usize::from(!width)];
    Command::new("define glyph", &[header, columns].concat())
}
