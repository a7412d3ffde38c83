//! The commands of Logic Controls' displays, and those that IBM's SurePOS adds to them.
//!
//! Where the two makers disagree, this follows the SurePOS manual.

#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::ascii::*;
use super::emulator::{
    Characters, Commands, Context, EdgeMode, Emulator, Framing, KATAKANA_PAGE, MAX_LINE_BYTES,
    Memory, RamCell, bitmap_of, printer, two_digits,
};
use crate::input::Setup;
use crate::screen::{Bitmap, Movement};

const EMULATION: u8 = NUL;
const PASS_THROUGH: u8 = SOH;
const CHARACTER_SET: u8 = STX;
const DEFINE: u8 = ETX;
const BRIGHTNESS: u8 = EOT;
const MARQUEE: u8 = ENQ;
const TEST: u8 = SI;
const POSITION: u8 = DLE;
const NORMAL_MODE: u8 = DC1;
const SCROLL_MODE: u8 = DC2;
const CURSOR_ON: u8 = DC3;
const CURSOR_OFF: u8 = DC4;
/// Clones and UTC's displays clear with this, as with FF.
const CLEAR: u8 = RS;
const RESET: u8 = US;

/// The code pages of `02 n` in IBM mode.
const IBM_PAGES: [u16; 12] = [
    437,
    KATAKANA_PAGE,
    858,
    852,
    855,
    857,
    862,
    863,
    864,
    865,
    808,
    869,
];

/// The code pages of `ESC % n`; the first is the display's own.
const PAGES: [Option<u16>; 7] = [
    None,
    Some(437),
    Some(850),
    Some(858),
    Some(863),
    Some(865),
    Some(852),
];

/// The most characters in a marquee of one part.
const MAX_MARQUEE: usize = 45;

/// The blanks between the parts of a longer one.
const PART_GAP: usize = 4;

/// The bit of an IBM glyph's row that is its leftmost dot.
const IBM_LEFT_BIT: usize = 3;

const CLOCK_FORMAT: &str = "%I:%M";

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default)]
pub struct LogicControls {
    #[serde(rename = "pole")]
    emulator: Emulator,
    /// Vertical mode is the program's own choice, and not just the power-on state.
    chose_scrolling: bool,
    ibm_mode: bool,
    ibm_glyphs: BTreeMap<u8, Bitmap>,
}

impl Default for LogicControls {
    fn default() -> Self {
        Self {
            emulator: Emulator::in_mode(EdgeMode::Vertical),
            chose_scrolling: false,
            ibm_mode: false,
            ibm_glyphs: BTreeMap::new(),
        }
    }
}

impl Commands for LogicControls {
    const OPENINGS: &[&[u8]] = &[
        &[RESET],
        &[NORMAL_MODE],
        &[SCROLL_MODE],
        &[CURSOR_OFF],
        &[POSITION, 0],
        &[EMULATION, 1],
    ];

    const SELECT_DISPLAY: &[u8] = &[b'!', b'#', STX];

    fn frame(&self, bytes: &[u8], last: bool, setup: &Setup) -> Framing {
        match *bytes {
            [SPACE..=0xFF, ..] => self.emulator.characters.frame(bytes, last, setup),
            [code, ..] if self.is_ibm_glyph(code) => Framing::fixed(1),
            [EMULATION | CHARACTER_SET] => Framing::Short,
            // Only the SurePOS gives these a parameter, so a byte that is none is not swallowed.
            [EMULATION, 0 | 1, ..] | [CHARACTER_SET, 0..=11, ..] => Framing::fixed(2),
            [DEFINE, ..] if self.ibm_mode => Framing::fixed(10),
            [DEFINE, ..] => Framing::fixed(7),
            [BRIGHTNESS, ..] => Framing::fixed(2),
            [POSITION, ..] => Framing::position(bytes, 1, 1, last),
            [MARQUEE, ..] => Framing::line(bytes, 1, last),
            [
                PASS_THROUGH | ACK..=BS | TEST | NORMAL_MODE..=CURSOR_OFF | CLEAR | RESET,
                ..,
            ] => Framing::fixed(1),
            [ESC, ACK | BEL, ..] if self.ibm_mode => Framing::fixed(2),
            [ESC, ACK | BEL, ref text @ ..] => marquee_or_drawer(text, last),
            [ESC, VT | DC3..=SYN, ..] => Framing::line(bytes, 2, last),
            [ESC, SUB, ..] => Framing::fixed(7),
            // These choose the sides of a two-sided display.
            [ESC, FF | SO | SI, ..] => Framing::fixed(2),
            _ => printer::frame(bytes),
        }
    }

    fn run(&mut self, command: &[u8], context: &mut Context<'_>) {
        if matches!(command, [BS | HT | LF | CR]) {
            self.emulator.make_room();
        }
        let row_before = self.emulator.ram.cursor.0;
        let emulator = &mut self.emulator;
        match *command {
            [SPACE..=0xFF, ..] => return emulator.print(command, context),
            [BS] => self.backspace(),
            [HT | LF | CR] => emulator.text_or_control(command, context),
            [POSITION, ref position @ ..] => {
                // A program that places its text means the last cell to stay where it is.
                emulator.scroll_waits = !self.chose_scrolling;
                emulator.move_to_framed_position(position);
            }
            _ => return self.set(command, context),
        }
        if row_before == 0 {
            self.emulator.ram.stop_effect(0);
        }
    }

    fn selects_printer(&self, command: &[u8]) -> bool {
        command == [PASS_THROUGH] && !self.ibm_mode
    }

    fn characters(&self) -> Option<&Characters> {
        Some(&self.emulator.characters)
    }

    fn memory(&mut self) -> &mut impl Memory {
        &mut self.emulator
    }

    fn continues_text(&self, command: &[u8]) -> bool {
        matches!(command, [SPACE..=0xFF, ..])
            || matches!(*command, [code] if self.is_ibm_glyph(code))
    }

    fn is_unusual(&self, command: &[u8], _rest: &[u8]) -> bool {
        match *command {
            [code] if self.is_ibm_glyph(code) => false,
            [NUL | PASS_THROUGH | ACK | TEST | CAN] | [POSITION, 0x28..=0xFF] | [GS | FS, ..] => {
                true
            }
            [DEFINE, ..] | [CHARACTER_SET, _] => !self.ibm_mode,
            [BRIGHTNESS, level] => brightness(level).is_none(),
            [ESC, b'@' | b'u' | b'd' | b'R' | b't', ..] => true,
            [MARQUEE, .., last] => last != CR,
            _ => false,
        }
    }
}

impl LogicControls {
    /// Carries out a command that is neither text nor a motion.
    fn set(&mut self, command: &[u8], context: &mut Context<'_>) {
        let characters = &mut self.emulator.characters;
        match *command {
            [EMULATION, mode] => {
                self.ibm_mode = mode == 1;
                characters.glyphs_on = !self.ibm_mode;
            }
            [CHARACTER_SET, set] if self.ibm_mode => {
                characters.select_page(IBM_PAGES.get(usize::from(set)).copied());
            }
            [ESC, b'%', page @ 0..=6] => characters.select_page(PAGES[usize::from(page)]),
            [DEFINE, code, ref dots @ ..] => self.define(code, dots),
            [BRIGHTNESS, level] => {
                let panel = &mut context.screen.panel;
                panel.brightness = brightness(level).unwrap_or(panel.brightness);
            }
            [NORMAL_MODE] => self.emulator.set_mode(EdgeMode::Overwrite),
            [SCROLL_MODE] => {
                self.emulator.set_mode(EdgeMode::Vertical);
                (self.chose_scrolling, self.emulator.scroll_waits) = (true, false);
            }
            [CURSOR_ON] => context.screen.cursor.visible = true,
            [CURSOR_OFF] => context.screen.cursor.visible = false,
            [RESET | TEST] => {
                self.emulator.reset(EdgeMode::Vertical, context);
                (self.ibm_mode, self.chose_scrolling) = (false, false);
                context.screen.cursor.visible = true;
            }
            [MARQUEE, ref text @ ..] => self.marquee(MARQUEE, text, context),
            [ESC, kind @ (ACK | BEL | VT | DC3..=SYN), ref text @ ..] if !text.is_empty() => {
                self.marquee(kind, text, context);
            }
            [ESC, SUB, h1, h0, b':', m1, m0] => {
                let (hour, minute) = (two_digits(h1, h0), two_digits(m1, m0));
                if let Some(offset) = Emulator::clock_offset(hour, minute, context.screen.now()) {
                    self.emulator.start_clock(CLOCK_FORMAT, offset, context);
                }
            }
            [code] if self.is_ibm_glyph(code) => self.emulator.print_cell(self.ibm_glyph(code)),
            [FF | CLEAR] => self.emulator.clear(context),
            _ => {}
        }
    }

    fn is_ibm_glyph(&self, code: u8) -> bool {
        self.ibm_mode && matches!(code, NAK..=SUB | FS..=RS)
    }

    fn ibm_glyph(&self, code: u8) -> RamCell {
        RamCell::new(' ', code, self.ibm_glyphs.get(&code).copied())
    }

    /// Unlike a step to the right, this never scrolls.
    fn backspace(&mut self) {
        let (_, mode) = self.emulator.region();
        self.emulator.set_mode(EdgeMode::Overwrite);
        self.emulator.left();
        self.emulator.set_mode(mode);
        self.emulator.ram.replace(RamCell::BLANK);
    }

    fn define(&mut self, code: u8, dots: &[u8]) {
        let bit = |index: usize| {
            dots.get(index / 8)
                .is_some_and(|b| b >> (index % 8) & 1 == 1)
        };
        let drawing;
        if self.is_ibm_glyph(code) {
            drawing = bitmap_of(|row, column| bit(8 * row + IBM_LEFT_BIT + column));
            self.ibm_glyphs.insert(code, drawing);
        } else if !self.ibm_mode && matches!(code, SPACE..=DEL) {
            drawing = bitmap_of(|row, column| bit(Bitmap::WIDTH * row + column));
            let characters = &mut self.emulator.characters;
            // Only one key can be redefined, so the one before gets its own look back.
            let before = std::mem::replace(&mut characters.glyphs, [(code, drawing)].into());
            characters.glyphs_on = true;
            for code in before.into_keys() {
                self.emulator.ram.redraw(code, None);
            }
        } else {
            return;
        }
        self.emulator.ram.redraw(code, Some(drawing));
    }

    fn marquee(&mut self, kind: u8, text: &[u8], context: &mut Context<'_>) {
        let (line, movement) = match kind {
            MARQUEE | NAK | DC3 => (0, Movement::Leftward),
            BEL => (0, Movement::Rightward),
            VT => (1, Movement::Rightward),
            _ => (1, Movement::Leftward),
        };
        let has_parts = matches!(kind, DC3..=SYN);
        let text = text.strip_suffix(&[CR]).unwrap_or(text);
        let mut cells = Vec::new();
        for cell in self.emulator.characters.cells(text, &context.setup) {
            match cell.code {
                Some(FS) if has_parts => cells.extend([RamCell::BLANK; PART_GAP]),
                Some(code) if self.is_ibm_glyph(code) => cells.push(self.ibm_glyph(code)),
                _ => cells.push(cell),
            }
        }
        if !has_parts {
            RamCell::cut(&mut cells, MAX_MARQUEE);
        }
        self.emulator.start_marquee(line, movement, cells, context);
        if line == 0 && self.emulator.ram.cursor.0 == 0 {
            self.emulator.move_to(1, 0);
        }
    }
}

/// The percent of a level of `04 n`.
pub fn brightness(level: u8) -> Option<u8> {
    match level {
        0x20 => Some(20),
        0x40 => Some(40),
        0x60 => Some(60),
        0xFF => Some(100),
        _ => None,
    }
}

/// `ESC 06` and `ESC 07` begin a marquee on a Logic Controls, but work the second cash drawer of a
/// SurePOS. They are taken for a marquee if just `text` and CR follow.
fn marquee_or_drawer(text: &[u8], last: bool) -> Framing {
    let mut kept = text.iter().take(MAX_LINE_BYTES);
    match kept.position(|&byte| byte < SPACE) {
        Some(length @ 1..) if text[length] == CR => Framing::fixed(2 + length + 1),
        None if text.is_empty() || (!last && text.len() < MAX_LINE_BYTES) => Framing::Short,
        _ => Framing::fixed(2),
    }
}
