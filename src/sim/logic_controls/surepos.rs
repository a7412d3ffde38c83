//! The IBM SurePOS 500/600's character display, in both its modes.

use std::collections::BTreeMap;
use std::time::Duration;

use super::{Controller, DEFINE_GLYPH, MARQUEE, RESET, read_key};
use crate::sim::cell_buffer::{Cell, Source};
use crate::sim::pages::{IbmPage, Page, shape};
use crate::sim::stream::{
    Board, CR, ESC, Firmware, NO_SUCH_COMMAND, OUT_OF_RANGE, Outcome, Stop, all, switch,
};
use crate::sim::{Glass, Setup, Shape, Word};

const EMULATION: u8 = 0x00;
const CHARACTER_SET: u8 = 0x02;
const DRAWER_STATUS: u8 = 0x06;
const OPEN_DRAWER: u8 = 0x07;
const TEST: u8 = 0x0F;

/// A byte takes about 1 ms, so a longer gap than this lies between two writes.
const LONGEST_GAP_IN_A_WRITE: Duration = Duration::from_millis(5);

fn is_slot(code: u8) -> bool {
    matches!(code, 0x15..=0x1A | 0x1C..=0x1E)
}

/// The characters that show, for one mode and page.
#[derive(Clone, Copy)]
struct Rom {
    ibm_mode: bool,
    page: IbmPage,
    unverified: bool,
}

impl Rom {
    fn shape(self, code: u8) -> Shape {
        if self.ibm_mode {
            return self.page.shape(code, self.unverified);
        }
        // From photographs of the power-on font, which leaves code page 437 at B0h.
        let character = match code {
            0x7F => Some('⌂'),
            ..=0xAF => Page::Pc(437).character(code),
            0xB0 => Some('α'),
            0xB1 => Some('ß'),
            0xB8 => Some('µ'),
            0xCB..=0xCF | 0xEE => Some(' '),
            0xEF => Some('°'),
            _ => None,
        };
        shape(character, code)
    }
}

pub struct SurePos {
    setup: Setup,
    controller: Controller,
    rom: Rom,
    /// Each IBM-mode glyph, with the page that was selected when it was defined.
    slots: BTreeMap<u8, (IbmPage, Shape)>,
    /// The latest byte on the line was 1Bh.
    after_escape: bool,
    latest_byte_at: Option<Duration>,
}

impl SurePos {
    pub fn new(setup: &Setup) -> Self {
        Self {
            setup: setup.clone(),
            controller: Controller::new(),
            rom: Rom {
                ibm_mode: false,
                page: IbmPage::FIRST,
                unverified: setup.unverified,
            },
            slots: BTreeMap::new(),
            after_escape: false,
            latest_byte_at: None,
        }
    }

    /// A glyph is defined "in the currently selected character set", so others may lack it.
    fn slot(&self, code: u8) -> Shape {
        match self.slots.get(&code) {
            None => Shape::BLANK,
            Some(&(page, glyph)) if page == self.rom.page => glyph,
            Some(_) => Shape::Unknown(code),
        }
    }

    fn print(&mut self, cell: Cell) {
        self.controller.print(cell);
        // The manual does not say so, but a real unit does this.
        self.controller.tube.cursor_shown = true;
    }

    fn select(&mut self, rom: Rom) {
        self.rom = rom;
        if self.setup.page_change_alters_cells {
            self.controller.change_page(|code| rom.shape(code));
            for &code in self.slots.keys() {
                self.controller
                    .tube
                    .redefine(Source::Slot(code), self.slot(code));
            }
        }
    }

    fn define_glyph(&mut self, parameters: &[u8]) -> Outcome {
        let rom = self.rom;
        if !rom.ibm_mode {
            // Table 23 can be read with the bits in either order, and nobody has tried it.
            let (key, glyph) = read_key(parameters)?;
            let glyph = if rom.unverified {
                glyph
            } else {
                Shape::Unknown(key)
            };
            self.controller
                .redefine_key(key, glyph, |code| rom.shape(code));
            return Ok(());
        }
        let [code, rows @ ..] = *all::<9>(parameters)?;
        if !is_slot(code) {
            return Err(OUT_OF_RANGE);
        }
        let glyph = Shape::drawn(|row, column| rows[row] >> (3 + column) & 1 == 1);
        self.slots.insert(code, (rom.page, glyph));
        self.controller.tube.redefine(Source::Slot(code), glyph);
        Ok(())
    }
}

impl Firmware for SurePos {
    fn admit(&mut self, word: Word, board: &mut Board) -> Option<u8> {
        if let (Some(before), Some(now)) = (self.latest_byte_at, board.now)
            && now.saturating_sub(before) > LONGEST_GAP_IN_A_WRITE
        {
            self.end_of_write(board);
        }
        (self.after_escape, self.latest_byte_at) = (word.byte == ESC, board.now);
        if matches!(word.byte, DRAWER_STATUS | OPEN_DRAWER) && !self.setup.no_drawer {
            board.outputs.refuse(
                &[word.byte],
                "is a command to the cash drawers on this port",
            );
        }
        Some(word.byte)
    }

    fn execute(&mut self, command: &[u8], _: &mut Board) -> Outcome {
        let rom = self.rom;
        match *command {
            [code @ 0x20..=0xFF] if rom.ibm_mode => {
                self.print(Cell::new(Source::Rom(code), rom.shape(code)));
            }
            [code @ 0x20..=0xFF] => self.print(self.controller.cell(code, rom.shape(code))),
            [code] if rom.ibm_mode && is_slot(code) => {
                self.print(Cell::new(Source::Slot(code), self.slot(code)));
            }
            [EMULATION, mode] => self.select(Rom {
                ibm_mode: switch(mode)?,
                ..rom
            }),
            [CHARACTER_SET, number] => {
                let page = IbmPage::numbered(number).ok_or(OUT_OF_RANGE)?;
                if rom.ibm_mode {
                    self.select(Rom { page, ..rom });
                }
            }
            [DEFINE_GLYPH, ref parameters @ ..] => self.define_glyph(parameters)?,
            [MARQUEE, ref text @ .., CR] => {
                self.controller
                    .start_marquee(0, text, |code| rom.shape(code))?;
            }
            [EMULATION | CHARACTER_SET] | [MARQUEE, ..] => return Err(Stop::Incomplete),
            [RESET | TEST] => {
                *self = Self {
                    slots: std::mem::take(&mut self.slots),
                    ..Self::new(&self.setup)
                };
            }
            [DRAWER_STATUS | OPEN_DRAWER | ESC] => {}
            _ => match self.controller.control(command) {
                // The manual promises to ignore other codes in this mode only.
                Err(NO_SUCH_COMMAND) if !rom.ibm_mode => {}
                outcome => outcome?,
            },
        }
        Ok(())
    }

    /// The drawers see every byte, and take `1B 06` and `1B 07` as meant for the second drawer.
    fn end_of_write(&mut self, board: &mut Board) {
        if std::mem::take(&mut self.after_escape) && !self.setup.no_drawer {
            let why = "ends a write, so a drawer program's next 06 or 07 works the other drawer";
            board.outputs.refuse(&[ESC], why);
        }
    }

    fn glass(&self) -> Glass {
        self.controller.tube.glass()
    }

    fn power_cycle(&mut self) {
        *self = Self::new(&self.setup);
    }
}
