//! One side of the VFD II, and the commands of its Product Attach Information (Tables 3 and 4).

use crate::sim::cell_buffer::{Cell, CellBuffer, ScrollMode, Source};
use crate::sim::pages::{IbmPage, Page};
use crate::sim::{Glass, Setup, Shape};

pub const SYSTEM: u8 = 0x00;
const CLEAR_TOP: u8 = 0x01;
const CLEAR_BOTTOM: u8 = 0x02;
const CURSOR_STYLE: u8 = 0x10;
const MOVE_CURSOR: u8 = 0x20;
const TRIANGLES: u8 = 0x21;
const WRITE_RAM: u8 = 0x40;
const CHARACTER_SET: u8 = 0x41;
const WRITE_TOP: u8 = 0x81;
const WRITE_BOTTOM: u8 = 0x82;

// After SYSTEM.
const EXTENDED: u8 = 0x00;
const TEST: u8 = 0x10;
const STATUS: u8 = 0x20;
const RESET: u8 = 0x40;
const EC_LEVEL: u8 = 0x80;

// After SYSTEM EXTENDED.
const INDICATOR_TEXT: u8 = 0x00;
const DEVICE_INFORMATION: u8 = 0x01;

// Status bytes (Table 6).
const ALL_WELL: u8 = 0x00;
const INFORMATION_FOLLOWS: u8 = 0x10;
const EC_LEVEL_FOLLOWS: u8 = 0x20;

// Device information (Table 7).
const DISPLAY: u8 = 0x20;
const SINGLE_SIDED: u8 = 0x06;
const TWO_SIDED: u8 = 0x07;
const LANGUAGE: u8 = 0x00;
const COMMAND_SET: u8 = 0x02;
/// The EC level of the unit whose frames were captured.
const THIS_EC_LEVEL: u8 = 0x12;

const COLUMNS: usize = 20;
const LONGEST_INDICATOR: usize = 40;

/// What follows from a command that is not rejected.
pub enum Effect {
    Done,
    /// Carried out, though the manual does not allow it.
    Doubtful(&'static str),
    Answer(Vec<u8>),
    Reset,
}

pub struct Side {
    setup: Setup,
    tube: CellBuffer,
    page: IbmPage,
    slots: [Option<Shape>; 8],
    /// A bit for each column, with the leftmost at the top.
    triangles: u32,
}

/// The ROM's tables are lost. Beyond ASCII, there is only the Cyrillic that one unit was seen to show.
fn rom(page: IbmPage, code: u8, unverified: bool) -> Shape {
    let seen = page == IbmPage::RUSSIAN && matches!(code, 0x80..=0xAF | 0xE0..=0xF1);
    if code >= 0x80 && (seen || unverified) {
        page.shape(code, true)
    } else {
        Page::Lost.shape(code)
    }
}

impl Side {
    pub fn new(setup: &Setup) -> Self {
        let mut side = Self {
            setup: setup.clone(),
            tube: CellBuffer::new(2, COLUMNS, ScrollMode::Overwrite),
            page: IbmPage::FIRST,
            slots: [None; 8],
            triangles: 0,
        };
        side.write(1, b"U001");
        side
    }

    pub fn show_online(&mut self) {
        self.write(1, b"U003");
    }

    fn write(&mut self, row: usize, codes: &[u8]) {
        let cell = |&code: &u8| match self.slots.get(usize::from(code)) {
            Some(glyph) => Cell::new(Source::Slot(code), glyph.unwrap_or(Shape::Unknown(code))),
            None => Cell::new(
                Source::Rom(code),
                rom(self.page, code, self.setup.unverified),
            ),
        };
        self.tube.set_row(row, 0, codes.iter().map(cell));
    }

    fn select(&mut self, number: u8) -> Result<(), &'static str> {
        // The manual has two sets. A till was seen to select the Russian one, with no reject.
        let known = [IbmPage::FIRST, IbmPage::KATAKANA, IbmPage::RUSSIAN];
        let unverified = self.setup.unverified;
        let page = IbmPage::numbered(number).filter(|page| unverified || known.contains(page));
        self.page = page.ok_or("no such character set")?;
        if self.setup.page_change_alters_cells {
            self.tube
                .change_page(|code| rom(self.page, code, unverified));
        }
        Ok(())
    }

    /// Carries out one message, or gives the reason to reject it.
    pub fn execute(&mut self, message: &[u8]) -> Result<Effect, &'static str> {
        match *message {
            [SYSTEM, ref command @ ..] => return self.system(command),
            [line @ (CLEAR_TOP | CLEAR_BOTTOM), _] => {
                self.write((line == CLEAR_BOTTOM).into(), &[])
            }
            [CURSOR_STYLE, 0 | 1] | [MOVE_CURSOR, _] => {}
            [TRIANGLES, p1, p2, p3, p4] => {
                let ten = |high: u8, low| u32::from(u16::from_be_bytes([high & 0x03, low]));
                self.triangles = ten(p1, p2) << 10 | ten(p3, p4);
            }
            [WRITE_RAM, slot @ 0..8, ref rows @ ..] if rows.len() == 8 => {
                let glyph = Shape::drawn(|row, column| rows[row] & (0x10 >> column) != 0);
                self.slots[usize::from(slot)] = Some(glyph);
                self.tube.redefine(Source::Slot(slot), glyph);
            }
            // The till in the capture adds the zero.
            [CHARACTER_SET, number] | [CHARACTER_SET, number, 0] => self.select(number)?,
            [line @ (WRITE_TOP | WRITE_BOTTOM), _, ref codes @ .., sum]
                if codes.len() == COLUMNS =>
            {
                if codes
                    .iter()
                    .fold(0, |sum: u8, &code| sum.wrapping_add(code))
                    != sum
                {
                    return Err("wrong sum byte");
                }
                self.write((line == WRITE_BOTTOM).into(), codes);
            }
            _ => return Err("not a display command, or of the wrong length"),
        }
        Ok(Effect::Done)
    }

    fn system(&mut self, command: &[u8]) -> Result<Effect, &'static str> {
        Ok(match *command {
            [EXTENDED, INDICATOR_TEXT, length, ref text @ ..]
                if text.len() == usize::from(length) && text.len() <= LONGEST_INDICATOR =>
            {
                self.write(1, text);
                if text
                    .iter()
                    .all(|code| code.is_ascii_uppercase() || code.is_ascii_digit())
                {
                    Effect::Done
                } else {
                    Effect::Doubtful("an indicator message may hold only A to Z and 0 to 9")
                }
            }
            [EXTENDED, DEVICE_INFORMATION] => {
                let id = if self.setup.two_sided {
                    TWO_SIDED
                } else {
                    SINGLE_SIDED
                };
                let status = INFORMATION_FOLLOWS;
                Effect::Answer(vec![
                    status,
                    DISPLAY,
                    id,
                    LANGUAGE,
                    COMMAND_SET,
                    THIS_EC_LEVEL,
                ])
            }
            [number @ 1..=9] => {
                self.write(1, &[b'U', b'0', b'0', b'0' + number]);
                Effect::Done
            }
            [TEST | STATUS] => Effect::Answer(vec![ALL_WELL]),
            [RESET] => Effect::Reset,
            [EC_LEVEL] => Effect::Answer(vec![EC_LEVEL_FOLLOWS, THIS_EC_LEVEL]),
            _ => return Err("not a system command, or of the wrong length"),
        })
    }

    pub fn glass(&self) -> Glass {
        let triangles = (0..COLUMNS)
            .rev()
            .map(|bit| self.triangles >> bit & 1 == 1)
            .collect();
        Glass {
            triangles,
            ..self.tube.glass()
        }
    }
}
