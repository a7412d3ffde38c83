//! The commands of Wincor Nixdorf's BA63 and BA66.

#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use super::ascii::*;
use super::emulator::{
    Characters, Commands, Context, EdgeMode, Emulator, Framing, KATAKANA_PAGE, Memory, RamCell,
};
use crate::input::Setup;

/// The code page of each `ESC R n`. Lower numbers are the international sets.
const PAGES: [(u8, u16); 9] = [
    (0x30, 437),
    (0x31, 850),
    (0x32, 852),
    (0x33, 857),
    (0x34, 858),
    (0x35, 866),
    (0x36, 737),
    (0x37, 862),
    (0x63, KATAKANA_PAGE),
];
const LAST_COUNTRY: u8 = 0x0C;

/// The most bytes between `ESC [` and the letter that ends a command.
const MAX_PARAMETER_BYTES: usize = 32;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default)]
pub struct Wincor {
    emulator: Emulator,
}

impl Default for Wincor {
    fn default() -> Self {
        Self {
            emulator: Emulator::in_mode(EdgeMode::Stop),
        }
    }
}

impl Commands for Wincor {
    const HAS_EPSON_CHARACTERS: bool = true;
    const OPENINGS: &[&[u8]] = &[&[ESC, b'[']];

    fn characters(&self) -> Option<&Characters> {
        Some(&self.emulator.characters)
    }

    fn memory(&mut self) -> &mut impl Memory {
        &mut self.emulator
    }

    fn frame(&self, bytes: &[u8], last: bool, setup: &Setup) -> Framing {
        match *bytes {
            [SPACE..=0xFF, ..] => self.emulator.characters.frame(bytes, last, setup),
            [NUL | BS | LF | CR | FF, ..] => Framing::fixed(1),
            [ESC] => Framing::Short,
            [ESC, b'R', ..] => Framing::fixed(3),
            [ESC, b'[', ref rest @ ..] => {
                let is_parameter = |byte: &&u8| matches!(**byte, b'0'..=b'?');
                let length = rest
                    .iter()
                    .take(MAX_PARAMETER_BYTES)
                    .take_while(is_parameter)
                    .count();
                match (&rest[..length], rest.get(length)) {
                    (_, None) => Framing::Short,
                    (_, Some(b'H')) | (b"2", Some(b'J')) | (b"" | b"0", Some(b'K' | b'c')) => {
                        Framing::fixed(length + 3)
                    }
                    (_, Some(&end)) => Framing::Unknown(length + 2 + usize::from(end >= SPACE)),
                }
            }
            [ESC, other, ..] => Framing::unknown_after_prefix(other),
            _ => Framing::Unknown(1),
        }
    }

    fn run(&mut self, command: &[u8], context: &mut Context<'_>) {
        let emulator = &mut self.emulator;
        let (row, column) = emulator.ram.cursor;
        match *command {
            [BS] => emulator.move_to(row, column.saturating_sub(1)),
            [ESC, b'R', country @ ..=LAST_COUNTRY] => {
                emulator.characters.select_international(country)
            }
            [ESC, b'R', number] => {
                if let Some(&(_, page)) = PAGES.iter().find(|page| page.0 == number) {
                    emulator.characters.select_international(0);
                    emulator.characters.select_page(Some(page));
                }
            }
            [ESC, b'[', b'2', b'J'] => {
                emulator.clear(context);
                emulator.move_to(row, column);
            }
            // After a full line the cursor stays on the last digit of its price.
            [ESC, b'[', .., b'K'] if !emulator.is_line_full() => {
                let end = emulator.area().columns().end;
                emulator.ram.edit(row, column..end).fill(RamCell::BLANK);
            }
            [ESC, b'[', ref place @ .., b'H'] => {
                let mut indices = place.split(|&byte| byte == b';').map(index);
                let (row, column) = (indices.next().unwrap_or(0), indices.next().unwrap_or(0));
                emulator.move_near(row, column);
            }
            _ => emulator.text_or_control(command, context),
        }
    }

    fn is_unusual(&self, command: &[u8], _rest: &[u8]) -> bool {
        match *command {
            [ESC, b'R', number] => {
                number > LAST_COUNTRY && PAGES.iter().all(|page| page.0 != number)
            }
            _ => command == [FF],
        }
    }
}

/// The index of a row or column that `digits` count from 1. lcd4linux writes ten as `:`.
fn index(digits: &[u8]) -> usize {
    let add = |number: usize, digit: &u8| {
        number
            .saturating_mul(10)
            .saturating_add((digit - b'0').into())
    };
    digits.iter().fold(0, add).saturating_sub(1)
}
