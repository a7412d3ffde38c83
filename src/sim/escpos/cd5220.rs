//! Partner Tech's CD5220, taking only the commands that all its clones are known to take.

use super::font::{Font, GlyphFormat, Glyphs, read_glyphs};
use super::plain_clone::Original;
use super::{
    CLEAR, CLEAR_LINE, COLUMNS, Controller, DEFINE_GLYPHS, DELETE_GLYPH, INITIALISE, SELECT_DEVICE,
    USE_GLYPHS, WINDOW, window,
};
use crate::sim::cell_buffer::{Cell, ScrollMode, Source};
use crate::sim::pages::{National, Page, look_up, scientific};
use crate::sim::stream::{Board, CR, ESC, Firmware, OUT_OF_RANGE, Outcome, Stop, all, switch};
use crate::sim::{Glass, Setup, Shape};

// After ESC.
const OVERWRITE: u8 = 0x11;
const VERTICAL: u8 = 0x12;
const HORIZONTAL: u8 = 0x13;
const BRIGHTNESS: u8 = 0x2A;
const STRING: u8 = 0x51;
const MOTION: u8 = 0x5B;
const CURSOR: u8 = 0x5F;
const PAGE: u8 = 0x63;
const LOAD_GLYPHS: u8 = 0x64;
const COUNTRY: u8 = 0x66;
const MOVE: u8 = 0x6C;
const SAVE_GLYPHS: u8 = 0x73;

// After ESC Q.
const UPPER_LINE: u8 = b'A';
const LOWER_LINE: u8 = b'B';
const MARQUEE: u8 = b'D';

const LONGEST_MARQUEE: usize = 39;
/// The letters of `ESC f`, in the order in which Epson numbers the same sets.
const COUNTRIES: &[u8] = b"AFGUDWISJNE";

pub struct Cd5220 {
    setup: Setup,
    controller: Controller,
    string_mode: bool,
    marquee: bool,
    eeprom: Glyphs,
}

/// The CD5220's manual draws more of the Katakana page than the standard has.
fn rom(font: &Font, code: u8) -> Shape {
    let own = || scientific(code).or_else(|| look_up("↑↓←→", 0xE0, code));
    (font.page == Page::Katakana)
        .then(own)
        .flatten()
        .map_or_else(|| font.rom(code), Shape::Char)
}

impl Cd5220 {
    pub fn new(setup: &Setup) -> Self {
        Self {
            setup: setup.clone(),
            controller: Controller::with_awkward_defaults(setup.unverified),
            string_mode: false,
            marquee: false,
            eeprom: Glyphs::new(),
        }
    }

    fn cell(&self, code: u8) -> Cell {
        match self.controller.font.cell(code) {
            Cell {
                source: source @ Source::Rom(_),
                ..
            } => Cell::new(source, rom(&self.controller.font, code)),
            glyph => glyph,
        }
    }

    fn write_line(&mut self, kind: u8, text: &[u8]) -> Outcome {
        self.marquee = kind == MARQUEE;
        self.string_mode |= !self.marquee;
        let cells: Vec<_> = text
            .iter()
            .take(COLUMNS.into())
            .map(|&code| self.cell(code))
            .collect();
        self.controller
            .tube
            .set_row(usize::from(kind == LOWER_LINE), 0, cells);
        if text.len()
            > if self.marquee {
                LONGEST_MARQUEE
            } else {
                COLUMNS.into()
            }
        {
            return Err(Stop::Refused("text too long"));
        }
        if text.iter().any(|&code| code < b' ') {
            return Err(Stop::Refused("control code in the text"));
        }
        Ok(())
    }

    fn motion(&mut self, letter: u8) -> Outcome {
        let tube = &mut self.controller.tube;
        match letter {
            b'A' => tube.up(),
            b'B' => tube.down(),
            b'C' => tube.right(),
            b'D' => tube.left(),
            b'H' => tube.go(0, 0),
            b'K' => self.controller.move_to(COLUMNS, 2)?,
            b'L' => tube.line_start(),
            b'R' => tube.line_end(),
            _ => return Err(OUT_OF_RANGE),
        }
        Ok(())
    }

    fn select_characters(&mut self, kind: u8, letter: u8) -> Outcome {
        let Controller { font, tube, .. } = &mut self.controller;
        match (kind, letter) {
            (PAGE, b'A') => font.page = Page::Pc(437),
            (PAGE, b'J') => font.page = Page::Katakana,
            (PAGE, b'L') => font.page = Page::Cd5220Slavonic,
            (PAGE, b'P') => font.page = Page::Pc(858),
            (PAGE, b'R') => {
                font.page = Page::Cd5220Russian {
                    kazakh: self.setup.unverified,
                }
            }
            (PAGE, b'W') => font.page = Page::Windows(encoding_rs::WINDOWS_1252),
            (PAGE, _) => return Err(OUT_OF_RANGE),
            (_, b'L' | b'R') => font.national = National::LOST,
            _ => {
                let country = (0..).zip(COUNTRIES).find(|&(_, &other)| other == letter);
                let national = country.and_then(|(number, _)| National::numbered(number));
                font.national = national.ok_or(OUT_OF_RANGE)?;
            }
        }
        if self.setup.page_change_alters_cells {
            tube.change_page(|code| rom(font, code));
        }
        Ok(())
    }

    fn normal(&mut self, command: &[u8], board: &mut Board) -> Outcome {
        let Controller { font, tube, .. } = &mut self.controller;
        match *command {
            [code @ 0x20..=0xFF] => self.controller.print(self.cell(code)),
            [ESC, INITIALISE] => self.power_cycle(),
            [ESC, OVERWRITE] => tube.set_mode(ScrollMode::Overwrite),
            [ESC, VERTICAL] => tube.set_mode(ScrollMode::Vertical),
            [ESC, HORIZONTAL] => tube.set_mode(ScrollMode::Horizontal),
            [ESC, MOTION, letter] => self.motion(letter)?,
            [ESC, MOVE, x, y] => self.controller.move_to(x, y)?,
            [ESC, BRIGHTNESS, level] => self.controller.set_brightness(level)?,
            [ESC, CURSOR, on] => tube.cursor_shown = switch(on)?,
            [ESC, WINDOW, ref parameters @ ..] => {
                let [on, x1, x2, y] = *all(parameters)?;
                tube.windows[0] = if switch(on)? {
                    Some(window([x1, y, x2, y])?)
                } else {
                    None
                };
            }
            [ESC, kind @ (PAGE | COUNTRY), letter] => self.select_characters(kind, letter)?,
            [ESC, USE_GLYPHS, on] => font.use_glyphs = switch(on)?,
            [ESC, DELETE_GLYPH, code] => font.delete(code, tube)?,
            [ESC, DEFINE_GLYPHS, ref parameters @ ..] => {
                font.define(read_glyphs(parameters, GlyphFormat::Epson)?, tube);
                // Some clones have no RAM for glyphs.
                board.write_flash(command);
            }
            [ESC, SAVE_GLYPHS, 1] => {
                self.eeprom = font.glyphs.clone();
                board.write_flash(command);
            }
            [ESC, LOAD_GLYPHS, 1] => font.replace_all(self.eeprom.clone(), tube),
            [ESC, MOTION | MOVE | BRIGHTNESS | CURSOR | PAGE | COUNTRY]
            | [ESC, USE_GLYPHS | DELETE_GLYPH | SAVE_GLYPHS | LOAD_GLYPHS]
            | [ESC, MOVE, _] => return Err(Stop::Incomplete),
            _ => self.controller.plain(command)?,
        }
        Ok(())
    }
}

impl Original for Cd5220 {
    const PAGE: u8 = PAGE;

    fn is_basic(prefix: u8, code: u8) -> bool {
        matches!(
            (prefix, code),
            (ESC, INITIALISE | SELECT_DEVICE | COUNTRY)
                | (ESC, USE_GLYPHS | DEFINE_GLYPHS | DELETE_GLYPH)
                | (ESC, OVERWRITE | VERTICAL | HORIZONTAL | CURSOR | BRIGHTNESS)
                | (ESC, MOVE | MOTION | STRING)
        )
    }

    fn is_selected(&self) -> bool {
        self.controller.selected
    }
}

impl Firmware for Cd5220 {
    fn execute(&mut self, command: &[u8], board: &mut Board) -> Outcome {
        if let Some(outcome) = self.controller.pass_through(command) {
            return outcome;
        }
        if std::mem::take(&mut self.marquee) {
            self.controller.tube.set_row(0, 0, []);
            self.controller.tube.go(0, 0);
        }
        match *command {
            [
                ESC,
                STRING,
                kind @ (UPPER_LINE | LOWER_LINE | MARQUEE),
                ref text @ ..,
                CR,
            ] => self.write_line(kind, text),
            [ESC] | [ESC, STRING] | [ESC, STRING, UPPER_LINE | LOWER_LINE | MARQUEE, ..] => {
                Err(Stop::Incomplete)
            }
            [CLEAR | CLEAR_LINE] => {
                self.string_mode = false;
                self.controller.plain(command)
            }
            _ if self.string_mode => Err(Stop::Refused("not accepted in string mode")),
            _ => self.normal(command, board),
        }
    }

    fn glass(&self) -> Glass {
        self.controller.tube.glass()
    }

    fn power_cycle(&mut self) {
        *self = Self {
            eeprom: std::mem::take(&mut self.eeprom),
            ..Self::new(&self.setup)
        };
    }
}
