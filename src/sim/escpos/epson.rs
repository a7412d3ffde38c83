//! Epson's DM-D110 and the displays that copy its commands.

use encoding_rs::{
    WINDOWS_1250, WINDOWS_1251, WINDOWS_1253, WINDOWS_1254, WINDOWS_1255, WINDOWS_1256,
    WINDOWS_1257, WINDOWS_1258,
};

use super::font::{GlyphFormat, read_glyphs};
use super::plain_clone::Original;
use super::{
    BLINK, BRIGHTNESS, CLEAR, COLUMNS, CURSOR, Controller, DEFINE_GLYPHS, DELETE_GLYPH,
    END_POSITION, EXTENDED, HORIZONTAL, INITIALISE, MOVE, NATIONAL_SET, OVERWRITE, PAGE,
    SELECT_DEVICE, US, USE_GLYPHS, VERTICAL, WINDOW, standard_page, window,
};
use crate::sim::cell_buffer::Cell;
use crate::sim::pages::{National, Page};
use crate::sim::stream::{
    Board, CR, ESC, Firmware, LF, NO_SUCH_COMMAND, OUT_OF_RANGE, Outcome, Stop, all, within,
};
use crate::sim::{Glass, Setup, Shape};

// After US.
const ANNUNCIATOR: u8 = 0x23;
const WITH_COMMA: u8 = 0x2C;
const WITH_POINT: u8 = 0x2E;
const MACRO: u8 = 0x3A;
const WITH_BOTH: u8 = 0x3B;
const SELF_TEST: u8 = 0x40;
const SET_CLOCK: u8 = 0x54;
const SHOW_CLOCK: u8 = 0x55;
const RUN_MACRO: u8 = 0x5E;
const DTR: u8 = 0x76;

// After US ( and before the length.
const ENABLE_DISPLAYS: u8 = 0x41;
const IDENTIFY: u8 = 0x42;
const USER_SETUP: u8 = 0x45;

const FUNCTION_48: u8 = 0x30;
const ENTER_SETUP: &[u8] = b"\x01IN";
const LEAVE_SETUP: &[u8] = b"\x02OUT";
const READ_SWITCH: u8 = 0x04;

/// The commands with which some clones store their command set, country and page.
const STX: u8 = 0x02;
const ETX: u8 = 0x03;
const ENQ: u8 = 0x05;

const DARK: u8 = 0xFF;
const DLE: u8 = 0x10;
const LONGEST_MACRO: usize = 80;
const CLOCK_COLUMN: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Maker {
    /// Any display with an Epson mode.
    Any,
    DmD110,
    Bixolon,
    Ld220,
}

pub struct Epson {
    maker: Maker,
    setup: Setup,
    controller: Controller,
    annunciators: [bool; COLUMNS as usize],
    /// Hours and minutes. The clock stands still, since nothing tells it the time.
    clock: (u8, u8),
    clock_shown: bool,
    recorded: Vec<Vec<u8>>,
    recording: bool,
    enabled: bool,
    in_setup: bool,
}

/// A parameter that may be sent in binary or as a digit.
fn digit_switch(parameter: u8) -> Result<bool, Stop> {
    match parameter {
        0 | b'0' => Ok(false),
        1 | b'1' => Ok(true),
        _ => Err(OUT_OF_RANGE),
    }
}

impl Epson {
    pub fn new(maker: Maker, setup: &Setup) -> Self {
        Self {
            maker,
            setup: setup.clone(),
            controller: Controller::with_awkward_defaults(setup.unverified),
            annunciators: Default::default(),
            clock: (0, 0),
            clock_shown: false,
            recorded: Vec::new(),
            recording: false,
            enabled: true,
            in_setup: false,
        }
    }

    fn page(&self, number: u8) -> Option<Page> {
        let inferred = |page: Page| page.inferred(self.setup.unverified);
        match (self.maker, number) {
            (_, 254 | 255) => Some(Page::Lost),
            (Maker::Ld220, 1) => Some(Page::Pc(863)),
            (Maker::DmD110, 1) | (Maker::Ld220, 2) => Some(Page::EpsonKatakana),
            // The LD220's appendix numbers pages 1 and 2 unlike Epson, so the rest are in doubt.
            (Maker::Ld220, 3..) => standard_page(number).map(inferred),
            (Maker::Bixolon, _) => standard_page(number).or(bixolon_page(number).map(inferred)),
            _ => standard_page(number),
        }
    }

    fn define_glyphs(&mut self, parameters: &[u8]) -> Outcome {
        let Controller { font, tube, .. } = &mut self.controller;
        if self.maker == Maker::Ld220 {
            font.replace_all(read_glyphs(parameters, GlyphFormat::Ld220)?, tube);
            return Ok(());
        }
        font.define(read_glyphs(parameters, GlyphFormat::Epson)?, tube);
        let real_time = |pair: &[u8]| matches!(pair, [DLE, 0x00..=0x08 | 0x10 | 0x12 | 0x14]);
        if self.maker != Maker::Bixolon && parameters.windows(2).any(real_time) {
            return Err(Stop::Refused(
                "holds a real-time command, which goes on to the printer",
            ));
        }
        Ok(())
    }

    fn set_window(&mut self, number: u8, on: u8, corners: &[u8]) -> Outcome {
        let area = if digit_switch(on)? {
            Some(window(*all(corners)?)?)
        } else {
            None
        };
        let index = usize::from(within(number, 1..=4)? - 1);
        let mut windows = self.controller.tube.windows;
        windows[index] = None;
        if windows
            .iter()
            .flatten()
            .any(|other| area.is_some_and(|area| area.overlaps(other)))
        {
            return Err(Stop::Refused("overlaps another window"));
        }
        self.controller.tube.windows[index] = area;
        Ok(())
    }

    fn print_marked(&mut self, marks: u8, code: u8) -> Outcome {
        let mut cell = self.controller.font.cell(within(code, 0x20..=0xFF)?);
        cell.lit.point = self.setup.marks && marks != WITH_COMMA;
        cell.lit.comma = self.setup.marks && marks != WITH_POINT;
        self.controller.print(cell);
        Ok(())
    }

    fn set_annunciator(&mut self, on: u8, column: u8) -> Outcome {
        let on = digit_switch(on)? && self.setup.marks && self.maker != Maker::DmD110;
        match within(column, 0..=COLUMNS)?.checked_sub(1) {
            Some(column) => self.annunciators[usize::from(column)] = on,
            None => self.annunciators.fill(on),
        }
        Ok(())
    }

    fn show_clock(&mut self) {
        let (hours, minutes) = self.clock;
        let text = format!("{hours:02}:{minutes:02}:00");
        let cells = text
            .chars()
            .map(|character| Cell::fixed(Shape::Char(character)));
        self.controller.tube.set_row(1, CLOCK_COLUMN, cells);
        self.controller.tube.go(0, 0);
        self.clock_shown = true;
    }

    fn self_test(&mut self) {
        let old = std::mem::replace(self, Self::new(self.maker, &self.setup));
        self.controller.font.glyphs = old.controller.font.glyphs;
        (self.recorded, self.clock) = (old.recorded, old.clock);
    }

    /// Carries out a `US (` command whose data is complete.
    fn extended(&mut self, function: u8, data: &[u8], board: &mut Board) -> Outcome {
        match (function, data) {
            (ENABLE_DISPLAYS, [FUNCTION_48, pairs @ ..]) if pairs.len() % 2 == 0 => {
                for &[on, display] in pairs.as_chunks().0 {
                    let on = within(on, b'0'..=b'1')? == b'1';
                    // This display has no number, so only "all" reaches it.
                    if display == 0 {
                        self.enabled = on;
                    }
                }
            }
            (USER_SETUP, ENTER_SETUP) => {
                self.in_setup = true;
                board.outputs.reply(b"\x57\x23\x1F\x00");
            }
            (USER_SETUP, LEAVE_SETUP) if self.in_setup => self.power_cycle(),
            (USER_SETUP, [READ_SWITCH, 10..=15]) => {
                board.outputs.reply(b"\x57\x24\x1F00000000\x00")
            }
            // Only the DM-D70 is known to answer.
            (IDENTIFY, [FUNCTION_48, 0x41..=0x44]) if self.maker == Maker::Any => {
                board.outputs.reply(b"\x57\x20\x30\x1FSIMULATED\x00");
            }
            (IDENTIFY, [FUNCTION_48, 0x41..=0x44]) => {}
            _ => return Err(NO_SUCH_COMMAND),
        }
        Ok(())
    }

    /// The commands that a macro may hold.
    fn display(&mut self, command: &[u8]) -> Outcome {
        match *command {
            [CLEAR] => {
                self.controller.tube.clear_and_home();
                (self.annunciators, self.clock_shown) = Default::default();
            }
            [ESC, DEFINE_GLYPHS, ref parameters @ ..] => self.define_glyphs(parameters)?,
            [ESC, DELETE_GLYPH, code] => self
                .controller
                .font
                .delete(code, &mut self.controller.tube)?,
            // Clones put Slavonic and Russian here.
            [ESC, NATIONAL_SET, 11..=13] if self.maker == Maker::Any => {
                self.controller.font.national = National::LOST;
            }
            [ESC, PAGE, number] => {
                self.controller.font.page = self.page(number).ok_or(OUT_OF_RANGE)?
            }
            [ESC, WINDOW, number, on, ref corners @ ..] => self.set_window(number, on, corners)?,
            [US, END_POSITION] => self.controller.move_to(COLUMNS, 2)?,
            [US, BLINK, DARK] => {
                (self.controller.tube.dark, self.controller.tube.blink) = (true, None)
            }
            [US, BLINK, _] => {
                self.controller.tube.dark = false;
                self.controller.escpos(command)?;
            }
            [US, marks @ (WITH_POINT | WITH_COMMA | WITH_BOTH), code] => {
                self.print_marked(marks, code)?;
            }
            [US, ANNUNCIATOR, on, column] => self.set_annunciator(on, column)?,
            [US, SET_CLOCK, hours, minutes] => {
                self.clock = (within(hours, 0..=23)?, within(minutes, 0..=59)?);
                self.controller.tube.clear_and_home();
                self.show_clock();
            }
            [US, SHOW_CLOCK] => self.show_clock(),
            [US, DTR, level] => _ = digit_switch(level)?,
            [ESC, DELETE_GLYPH | WINDOW]
            | [ESC, WINDOW, _]
            | [
                US,
                WITH_POINT | WITH_COMMA | WITH_BOTH | ANNUNCIATOR | SET_CLOCK | DTR,
            ]
            | [US, ANNUNCIATOR | SET_CLOCK, _] => return Err(Stop::Incomplete),
            _ => self.controller.escpos(command)?,
        }
        if self.clock_shown && self.controller.tube.row() == 1 {
            self.clock_shown = false;
            self.controller.tube.set_row(1, 0, []);
        }
        Ok(())
    }

    fn record(&mut self, command: &[u8]) -> Outcome {
        self.recorded.push(command.to_vec());
        if self.recorded.iter().map(Vec::len).sum::<usize>() > LONGEST_MACRO {
            (self.recorded, self.recording) = Default::default();
            return Err(Stop::Refused("makes the macro too long"));
        }
        Ok(())
    }
}

/// Pages that one public driver lists for Bixolon, and that nothing else bears out.
fn bixolon_page(number: u8) -> Option<Page> {
    Some(match number {
        0x0E => Page::Windows(WINDOWS_1250),
        0x0F => Page::Windows(WINDOWS_1251),
        0x15 => Page::Pc(862),
        0x19 => Page::Windows(WINDOWS_1254),
        0x1A => Page::Windows(WINDOWS_1257),
        0x1B => Page::Pc(864),
        0x1C => Page::Pc(775),
        0x1D => Page::Pc(737),
        0x1E => Page::Windows(WINDOWS_1253),
        0x1F => Page::Pc(857),
        0x21 => Page::Windows(WINDOWS_1255),
        0x24 => Page::Pc(855),
        0x28 => Page::Windows(WINDOWS_1256),
        0x29 => Page::Windows(WINDOWS_1258),
        _ => return None,
    })
}

impl Original for Epson {
    const PAGE: u8 = PAGE;

    fn is_basic(prefix: u8, code: u8) -> bool {
        matches!(
            (prefix, code),
            (ESC, INITIALISE | SELECT_DEVICE | NATIONAL_SET)
                | (ESC, USE_GLYPHS | DEFINE_GLYPHS | DELETE_GLYPH)
                | (
                    US,
                    OVERWRITE | VERTICAL | HORIZONTAL | CURSOR | BRIGHTNESS | BLINK
                )
                | (US, MOVE | LF | CR | END_POSITION)
        )
    }

    fn is_selected(&self) -> bool {
        self.controller.selected
    }
}

impl Firmware for Epson {
    fn execute(&mut self, command: &[u8], board: &mut Board) -> Outcome {
        if let Some(outcome) = self.controller.pass_through(command) {
            return outcome;
        }
        match *command {
            [US, EXTENDED, function, low, high, ref data @ ..]
                if data.len() == usize::from(u16::from_le_bytes([low, high])) =>
            {
                self.extended(function, data, board)?;
            }
            [US] | [US, EXTENDED, ..] => return Err(Stop::Incomplete),
            _ if self.in_setup => return Err(Stop::Refused("not accepted in setup mode")),
            _ if !self.enabled => {}
            [ESC, INITIALISE] => self.power_cycle(),
            [US, SELF_TEST] => self.self_test(),
            [US, MACRO] => {
                self.recording = !self.recording;
                if self.recording {
                    self.recorded.clear();
                }
            }
            [US, RUN_MACRO, ref pace @ ..] => {
                all::<2>(pace)?;
                for command in self.recorded.clone() {
                    self.display(&command)?;
                }
            }
            [STX] if self.maker == Maker::Any => return Err(Stop::Incomplete),
            [STX, ENQ, ref setting @ ..] => match all(setting)? {
                [b'C' | b'T' | b'U', _, ETX] => board.write_flash(command),
                _ => return Err(NO_SUCH_COMMAND),
            },
            _ => {
                self.display(command)?;
                if self.recording {
                    self.record(command)?;
                }
            }
        }
        Ok(())
    }

    fn glass(&self) -> Glass {
        Glass {
            triangles: self.annunciators.to_vec(),
            ..self.controller.tube.glass()
        }
    }

    fn power_cycle(&mut self) {
        *self = Self::new(self.maker, &self.setup);
    }
}
