//! The commands of the ADM787 and ADM788.

#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use super::ascii::*;
use super::emulator::{Characters, Commands, Context, Emulator, Framing, Memory, RamCell};
use crate::input::Setup;

const UPPER_LINE: u8 = SO;
const LOWER_LINE: u8 = SI;
const POINT: u8 = DLE;
const BLINK_ON: u8 = DC1;
const BLINK_OFF: u8 = DC2;
/// No manual says where the two fields lie, so they are taken for the two lines.
const FIRST_FIELD: u8 = RS;
const SECOND_FIELD: u8 = US;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Adm {
    emulator: Emulator,
    /// The character of the upper line that has the decimal point, counted from 1 at its end.
    point: Option<u8>,
    blinking: [bool; 2],
}

impl Commands for Adm {
    fn characters(&self) -> Option<&Characters> {
        Some(&self.emulator.characters)
    }

    fn memory(&mut self) -> &mut impl Memory {
        &mut self.emulator
    }

    fn frame(&self, bytes: &[u8], last: bool, setup: &Setup) -> Framing {
        match *bytes {
            [SPACE..=0xFF, ..] => self.emulator.characters.frame(bytes, last, setup),
            [POINT | BLINK_ON | BLINK_OFF] => Framing::Short,
            // One manual prints these parameters as plain numbers.
            [POINT, 1..=7 | b'1'..=b'7', ..] | [BLINK_ON | BLINK_OFF, 1 | 2 | b'1' | b'2', ..] => {
                Framing::fixed(2)
            }
            [
                NUL | LF | FF | CR | UPPER_LINE | LOWER_LINE | FIRST_FIELD | SECOND_FIELD,
                ..,
            ] => Framing::fixed(1),
            _ => Framing::Unknown(1),
        }
    }

    fn run(&mut self, command: &[u8], context: &mut Context<'_>) {
        match *command {
            [UPPER_LINE | FIRST_FIELD] => self.begin_line(0),
            [LOWER_LINE | SECOND_FIELD] => self.begin_line(1),
            [POINT, place] => self.point = Some(place & 7),
            [blink @ (BLINK_ON | BLINK_OFF), line] => {
                self.blinking[usize::from(line & 3 == 2)] = blink == BLINK_ON
            }
            _ => {
                self.point.take_if(|_| command == [FF]);
                self.emulator.text_or_control(command, context);
            }
        }
    }

    /// The point and the blinking belong to a line, whenever its text comes.
    fn after_text(&mut self) {
        for (line, blink) in self.blinking.into_iter().enumerate() {
            let cells = self.emulator.ram.line(line).to_vec();
            let is_blank = |cell: &RamCell| cell.cell.text == RamCell::BLANK.cell.text;
            let end = cells
                .iter()
                .rposition(|cell| !is_blank(cell))
                .map_or(0, |last| last + 1);
            let point = self
                .point
                .filter(|_| line == 0)
                .and_then(|place| end.checked_sub(place.into()));
            for (column, old) in cells
                .into_iter()
                .enumerate()
                .filter(|(_, cell)| cell.code.is_some())
            {
                let mut new = old;
                (new.cell.style.blink, new.cell.style.point) =
                    (blink && !is_blank(&old), point == Some(column));
                if new != old {
                    self.emulator.ram.edit(line, column..column + 1).fill(new);
                }
            }
        }
    }
}

impl Adm {
    fn begin_line(&mut self, line: usize) {
        self.point.take_if(|_| line == 0);
        self.emulator.move_to(line, 0);
        self.emulator.clear_line();
    }
}
