//! The ESC/POS of Epson's customer displays and their clones, and of the HP ap5000.

mod extended;
mod macros;

#[cfg(test)]
mod tests;

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::Setup;
use super::ascii::*;
use super::emulator::{
    Area, Commands, Context, DisplayRam, EdgeMode, Emulator, Framing, KATAKANA_PAGE, bitmap_of,
    printer, two_digits,
};
use crate::screen::{Annunciator, Bitmap};
use macros::Macro;

/// The code page of each `ESC t n`: Epson's, and then those that Bixolon adds.
const PAGES: &[(u8, u16)] = &[
    (0, 437),
    (1, KATAKANA_PAGE),
    (2, 850),
    (3, 860),
    (4, 863),
    (5, 865),
    (16, 1252),
    (17, 866),
    (18, 852),
    (19, 858),
    (14, 1250),
    (15, 1251),
    (21, 862),
    (25, 1254),
    (26, 1257),
    (27, 864),
    (28, 775),
    (29, 737),
    (30, 1253),
    (31, 857),
    (33, 1255),
    (36, 855),
    (40, 1256),
    (41, 1258),
];

/// `US E n` blinks with `n` times this period, and turns the display dark with [`DARK`].
const BLINK_UNIT: Duration = Duration::from_millis(100);
const DARK: u8 = 0xFF;

const PERCENT_PER_LEVEL: u8 = 25;
const CLOCK_FORMAT: &str = "%H:%M:%S";

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Epson {
    #[serde(rename = "pole")]
    pub(super) emulator: Emulator,
    stored_macro: Macro,
    clock_offset: i32,
    clock_is_shown: bool,
    two_byte: extended::TwoByte,
    /// `US ( A` has addressed other displays on the line.
    #[serde(skip)]
    disabled: bool,
}

impl Commands for Epson {
    const OPENINGS: &[&[u8]] = &[&[US], &[FF], &[VT], &[CAN]];

    fn frame(&self, bytes: &[u8], last: bool, setup: &Setup) -> Framing {
        match *bytes {
            // By single characters, a macro overflows at the same one however the bytes arrive.
            [SPACE..=0xFF, ..] if self.stored_macro.is_recording() => {
                self.emulator.characters.frame_one(bytes, last, setup)
            }
            [SPACE..=0xFF, ..] => self.emulator.characters.frame(bytes, last, setup),
            [BS | VT, ..] => Framing::fixed(1),
            [STX] | [US] | [ESC, b'W'] | [ESC, b'W', _] => Framing::Short,
            // The set-up commands of many clones.
            [STX, ENQ, ..] => Framing::fixed(5),
            [ESC, DC1..=DC3, ..] => Framing::fixed(2),
            [ESC, b'_' | b'#', ..] => Framing::fixed(3),
            [ESC, b'W', 1..=4, 1 | b'1', ..] => Framing::fixed(8),
            [ESC, b'W', 1..=4, ..] => Framing::fixed(4),
            [US, SOH..=ETX | LF | CR | b'B' | b'U' | b':' | b'@', ..] => Framing::fixed(2),
            [
                US,
                b'C' | b'E' | b'X' | b'r' | b'v' | b'.' | b',' | b';',
                ..,
            ] => Framing::fixed(3),
            [US, b'$', ..] => Framing::position(bytes, 2, 2, last),
            [US, b'#' | b'T' | b'^', ..] => Framing::fixed(4),
            [US, b'(', ..] => extended::frame(bytes),
            [US, other, ..] => Framing::unknown_after_prefix(other),
            _ => printer::frame(bytes),
        }
    }

    fn run(&mut self, command: &[u8], context: &mut Context<'_>) {
        if self.admits(command, context) {
            self.execute(command, context);
        }
    }

    fn begin(&mut self, context: &mut Context<'_>) {
        self.emulator.begin(context);
    }

    fn ram(&mut self) -> &mut DisplayRam {
        &mut self.emulator.ram
    }

    fn hang_up(&mut self) {
        self.stored_macro.hang_up();
        self.disabled = false;
    }
}

impl Epson {
    /// Whether `command` is to be carried out now, and not ignored or stored in the macro.
    pub(super) fn admits(&mut self, command: &[u8], context: &mut Context<'_>) -> bool {
        if self.disabled {
            return matches!(command, [US, b'(', b'A', ..]);
        }
        self.end_macro(context);
        !self.stored_macro.record(command, context.out)
    }

    pub(super) fn execute(&mut self, command: &[u8], context: &mut Context<'_>) {
        match *command {
            [SPACE..=0xFF, ..] => self.emulator.print(command, context),
            [BS] => self.emulator.left(),
            [HT] => self.emulator.right(),
            [LF] => self.emulator.move_vertically(false),
            [CR] => self.emulator.carriage_return(),
            [CAN] => self.emulator.clear_line(),
            [VT] => {
                let (region, _) = self.emulator.region();
                self.emulator.move_to(region.top, region.left);
            }
            [FF] => {
                self.emulator.clear(context);
                context.screen.panel.annunciators.fill(Annunciator::Off);
            }
            [ESC, ref rest @ ..] => self.escape(rest, context),
            [US, ref rest @ ..] => self.unit_separator(rest, context),
            _ => {}
        }
        let bottom = self.emulator.area().bottom;
        if self.clock_is_shown && self.emulator.ram.cursor.0 == bottom {
            self.clock_is_shown = false;
            self.emulator.ram.stop_effect(bottom);
        }
    }

    fn escape(&mut self, command: &[u8], context: &mut Context<'_>) {
        let characters = &mut self.emulator.characters;
        match *command {
            [b'@'] => self.initialize(context),
            [b'%', on] => characters.glyphs_on = on & 1 == 1,
            [b'&', 1, first, last, ref columns @ ..] => self.define_glyphs(first, last, columns),
            [b'?', code] => drop(characters.glyphs.remove(&code)),
            [b'R', set] => characters.select_international(set),
            [b't', number] => match PAGES.iter().find(|page| page.0 == number) {
                Some(&(_, page)) => characters.select_page(Some(page)),
                None => {
                    context.out.complaint = Some(format!(
                        "ignored `ESC t {number}`, an unknown code page; \
                         name the program's page in the node's `encoding`"
                    ));
                }
            },
            [b'W', number @ 1..=4, 0 | b'0'] => {
                self.emulator.set_window(usize::from(number - 1), None)
            }
            [b'W', number @ 1..=4, _, x1, y1, x2, y2] => {
                if let Some(area) = Area::between([x1, y1], [x2, y2]) {
                    let window = Some((area, EdgeMode::Overwrite));
                    self.emulator.set_window(usize::from(number - 1), window);
                }
            }
            // These two are the CD5220's, and libraries for Bixolon's displays send them.
            [mode @ DC1..=DC3] => self.unit_separator(&[mode - DC1 + SOH], context),
            [b'_', on] => self.unit_separator(&[b'C', on], context),
            _ => {}
        }
    }

    fn unit_separator(&mut self, command: &[u8], context: &mut Context<'_>) {
        let (emulator, panel) = (&mut self.emulator, &mut context.screen.panel);
        let (region, _) = emulator.region();
        match *command {
            [SOH] => emulator.set_mode(EdgeMode::Overwrite),
            [STX] => emulator.set_mode(EdgeMode::Vertical),
            [ETX] => emulator.set_mode(EdgeMode::Horizontal),
            [LF] => emulator.move_vertically(true),
            [CR] => emulator.move_to(emulator.ram.cursor.0, region.right),
            [b'B'] => emulator.move_to(region.bottom, region.right),
            [b'$', x, y] => {
                if let Some(cell) = Area::between([x, y], [x, y]) {
                    emulator.move_to(cell.top, cell.left);
                }
            }
            [b'$', x1, x0, y1, y0, NUL] => {
                let place = [b'$', two_digits(x1, x0), two_digits(y1, y0)];
                self.unit_separator(&place, context);
            }
            [b'C', on @ (0 | 1 | b'0' | b'1')] => context.screen.cursor.visible = on & 1 == 1,
            [b'r', on @ (0 | 1 | b'0' | b'1')] => emulator.reverse = on & 1 == 1,
            [b'X', level @ (1..=4 | b'1'..=b'4')] => {
                panel.brightness = (level & 7) * PERCENT_PER_LEVEL;
            }
            [b'E', units] => {
                panel.power_save = units == DARK;
                panel.flash = (!matches!(units, 0 | DARK)).then(|| BLINK_UNIT * units.into());
            }
            [mark @ (b'.' | b',' | b';'), code @ SPACE..=0xFF] => {
                for mut cell in emulator.characters.cells(&[code], &context.setup) {
                    cell.cell.style.point = mark != b',';
                    cell.cell.style.comma = mark != b'.';
                    emulator.put(cell);
                }
            }
            [b'#', on @ (0 | 1 | b'0' | b'1'), column] => {
                let marks = match usize::from(column) {
                    0 => Some(&mut panel.annunciators[..]),
                    column => panel.annunciators.get_mut(column - 1..column),
                };
                let state = [Annunciator::Off, Annunciator::On][usize::from(on & 1)];
                marks.unwrap_or_default().fill(state);
            }
            [b'T', hour, minute] => {
                if let Some(offset) = Emulator::clock_offset(hour, minute, context.screen.now()) {
                    self.clock_offset = offset;
                    emulator.ram.clear(context);
                    self.show_clock(context);
                }
            }
            [b'U'] => self.show_clock(context),
            [b'^', step, _] => self.play_macro(step, context),
            [b'@'] => self.self_test(context),
            [b'(', ref rest @ ..] => self.extended(rest, context),
            _ => {}
        }
    }

    fn initialize(&mut self, context: &mut Context<'_>) {
        self.emulator.reset(EdgeMode::Overwrite, context);
        *self = Self {
            emulator: std::mem::take(&mut self.emulator),
            ..Self::default()
        };
    }

    /// The test patterns are left out, since a customer may be watching.
    fn self_test(&mut self, context: &mut Context<'_>) {
        let glyphs = std::mem::take(&mut self.emulator.characters.glyphs);
        self.emulator.reset(EdgeMode::Overwrite, context);
        self.emulator.characters.glyphs = glyphs;
        self.two_byte = Default::default();
    }

    fn show_clock(&mut self, context: &mut Context<'_>) {
        self.emulator.move_to(0, 0);
        self.emulator
            .start_clock(CLOCK_FORMAT, self.clock_offset, context);
        self.clock_is_shown = true;
    }

    /// Each glyph is its width and then a byte for each column, with the top dot in bit 6.
    fn define_glyphs(&mut self, first: u8, last: u8, mut data: &[u8]) {
        for code in first..=last {
            let glyph = data.split_first();
            let glyph = glyph.and_then(|(&width, rest)| rest.split_at_checked(width.into()));
            let Some((columns, rest)) = glyph else { return };
            let bitmap = bitmap_of(|row, column| {
                let dots = columns.get(column).copied().unwrap_or(0);
                dots >> (Bitmap::HEIGHT - 1 - row) & 1 == 1
            });
            if code >= SPACE {
                self.emulator.characters.glyphs.insert(code, bitmap);
            }
            data = rest;
        }
    }
}
