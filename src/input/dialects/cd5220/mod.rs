//! Partner Tech's CD5220 commands, and the few that eight-digit displays add to them. Its clones
//! take Epson's too, wherever the two do not clash.

#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::ascii::*;
use super::emulator::{
    Area, Characters, Commands, Context, EdgeMode, Framing, KATAKANA_PAGE, Memory,
};
use super::epson::Epson;
use crate::input::Setup;
use crate::screen::{Bitmap, Movement};

/// The letters of `ESC f`, in the order of Epson's international sets.
const COUNTRIES: &[u8] = b"AFGUDWISJNE";

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Cd5220 {
    epson: Epson,
    marquee_is_running: bool,
    /// The glyphs that `ESC s 1` saved. They outlast `ESC @`.
    saved_glyphs: BTreeMap<u8, Bitmap>,
}

impl Commands for Cd5220 {
    const HAS_EPSON_CHARACTERS: bool = true;
    const OPENINGS: &[&[u8]] = &[
        &[US],
        &[VT],
        &[CAN],
        &[ESC, DC1],
        &[ESC, DC2],
        &[ESC, DC3],
        &[ESC, b'Q'],
        &[ESC, b'['],
        &[ESC, b'_'],
        &[ESC, b'l'],
    ];

    fn frame(&self, bytes: &[u8], last: bool, setup: &Setup) -> Framing {
        match *bytes {
            [ESC, b'Q', ..] => Framing::line(bytes, 3, last),
            [ESC, b'[' | b'*' | b'c' | b'd' | b'f' | b's', ..] => Framing::fixed(3),
            // An eight-digit display moves to a digit, lights its lamps, sets its rate and opens a drawer.
            [ESC, b'l', b'1'..=b'8', ..] | [STX, b'B', b'0'..=b'5', ..] => Framing::fixed(3),
            [STX, b'L', ref lamps @ ..]
                if lamps.iter().take(4).all(|it| matches!(it, b'0' | b'1')) =>
            {
                Framing::fixed(6)
            }
            [STX, b'B'] => Framing::Short,
            [STX, b'M', ..] => Framing::fixed(2),
            [ESC, b'l', ..] => Framing::fixed(4),
            [ESC, b'W', ..] => Framing::fixed(6),
            _ => self.epson.frame(bytes, last, setup),
        }
    }

    fn run(&mut self, command: &[u8], context: &mut Context<'_>) {
        if command == [NUL] || !self.epson.admits(command, context) {
            return;
        }
        if std::mem::take(&mut self.marquee_is_running) {
            self.epson.emulator.ram.stop_effect(0);
            self.epson.emulator.move_to(0, 0);
        }
        match *command {
            [ESC, b'[', direction] => self.epson.execute(motion(direction), context),
            [ESC, b'l', x, y] => self.epson.execute(&[US, b'$', x, y], context),
            [ESC, b'l', digit] => self.epson.execute(&[US, b'$', digit - b'0', 1], context),
            [ESC, b'*', level] => self.epson.execute(&[US, b'X', level], context),
            [ESC, b'Q', kind, ref text @ ..] => self.string(kind, text, context),
            _ if self.set_up(command) => {}
            _ => self.epson.execute(command, context),
        }
    }

    fn characters(&self) -> Option<&Characters> {
        self.epson.characters()
    }

    fn memory(&mut self) -> &mut impl Memory {
        self.epson.memory()
    }

    fn continues_text(&self, command: &[u8]) -> bool {
        command == [NUL] || self.epson.continues_text(command)
    }

    fn is_unusual(&self, command: &[u8], rest: &[u8]) -> bool {
        match *command {
            [ESC, b'[', direction] => motion(direction).is_empty(),
            [ESC, b'Q', kind, ..] => !b"ABD".contains(&kind),
            [ESC, b'l', x, y] => self.epson.is_unusual(&[US, b'$', x, y], rest),
            [ESC, b'*', level] => self.epson.is_unusual(&[US, b'X', level], rest),
            [ESC, b'c', letter] => !b"AJLPRW".contains(&letter),
            [ESC, b'f', letter] => !letter.is_ascii_uppercase(),
            [ESC, b's' | b'd', number] => !matches!(number, 0..=5 | b'0'..=b'4'),
            _ => self.epson.is_unusual(command, rest),
        }
    }

    fn after_text(&mut self) {
        self.epson.after_text();
    }

    fn is_recording(&self) -> bool {
        self.epson.is_recording()
    }

    fn hang_up(&mut self) {
        self.epson.hang_up();
    }
}

impl Cd5220 {
    /// Carries out `command` if it sets characters or the window.
    fn set_up(&mut self, command: &[u8]) -> bool {
        let emulator = &mut self.epson.emulator;
        match *command {
            [ESC, b'f', country] => {
                let set = COUNTRIES.iter().position(|&letter| letter == country);
                emulator
                    .characters
                    .select_international(set.unwrap_or(0) as u8);
            }
            [ESC, b'c', letter] => emulator.characters.select_page(match letter {
                b'A' => None,
                b'J' => Some(KATAKANA_PAGE),
                b'L' => Some(852),
                b'P' => Some(858),
                b'R' => Some(866),
                b'W' => Some(1252),
                _ => return true,
            }),
            [ESC, b's', 1] => self.saved_glyphs.clone_from(&emulator.characters.glyphs),
            [ESC, b'd', 1] => emulator.characters.glyphs.clone_from(&self.saved_glyphs),
            [ESC, b'W', 0 | b'0', ..] => emulator.set_window(0, None),
            [ESC, b'W', 1 | b'1', x1, x2, y] => {
                if let Some(area) = Area::between([x1, y], [x2, y]) {
                    emulator.set_window(0, Some((area, EdgeMode::Horizontal)));
                }
            }
            _ => return false,
        }
        true
    }

    fn string(&mut self, kind: u8, text: &[u8], context: &mut Context<'_>) {
        let emulator = &mut self.epson.emulator;
        let text = text.strip_suffix(&[CR]).unwrap_or(text);
        let cells = emulator.characters.cells(text, &context.setup);
        match kind {
            b'A' | b'B' => emulator.write_line(usize::from(kind - b'A'), &cells, context),
            b'D' => {
                emulator.start_marquee(0, Movement::Leftward, cells, context);
                self.marquee_is_running = true;
            }
            _ => {}
        }
    }
}

/// Epson's command for the motion `ESC [ direction`.
fn motion(direction: u8) -> &'static [u8] {
    match direction {
        b'A' => &[US, LF],
        b'B' => &[LF],
        b'C' => &[HT],
        b'D' => &[BS],
        b'H' => &[VT],
        b'K' => &[US, b'B'],
        b'L' => &[CR],
        b'R' => &[US, CR],
        _ => &[],
    }
}
