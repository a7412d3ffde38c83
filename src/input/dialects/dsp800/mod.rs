//! The DSP-800's commands: `04 01`, a letter, its parameters and `17`. Text is sent bare.

#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::ascii::*;
use super::emulator::{
    Characters, Commands, Context, EdgeMode, Emulator, Framing, Memory, RamCell,
};
use crate::input::Setup;

const MOVE: u8 = b'P';
const CLEAR: u8 = b'C';
const COUNTRY: u8 = b'I';
const BRIGHTNESS: u8 = b'A';
const BLINK: u8 = b'F';
const SAVE_LAYER: u8 = b'S';
const PLAY_LAYERS: u8 = b'D';
const DEFINE_GLYPH: u8 = b'&';
const DELETE_GLYPH: u8 = b'?';
const SELECT: u8 = b'=';
const INITIALISE: u8 = b'%';
const SELF_TEST: u8 = b'@';

/// The positions of the top left and the bottom right cell.
const FIRST: u8 = 0x31;
const LAST: u8 = 0x58;

const COLUMNS: usize = 20;
const PERCENT_PER_LEVEL: u8 = 25;
/// No manual gives the unit of the blink period, so this is Epson's.
const BLINK_UNIT: Duration = Duration::from_millis(100);

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Dsp800 {
    emulator: Emulator,
    /// The lines of each saved demonstration screen, by its number.
    layers: BTreeMap<u8, [Vec<RamCell>; 2]>,
}

impl Commands for Dsp800 {
    const OPENINGS: &[&[u8]] = &[&[EOT, SOH]];
    const SELECT_DISPLAY: &[u8] = &[EOT, SOH, SELECT, b'2', ETB];

    fn characters(&self) -> Option<&Characters> {
        Some(&self.emulator.characters)
    }

    fn memory(&mut self) -> &mut impl Memory {
        &mut self.emulator
    }

    /// Commands go by their length, since a parameter may be 17 too.
    fn frame(&self, bytes: &[u8], last: bool, setup: &Setup) -> Framing {
        let parameters = match *bytes {
            [SPACE..=0xFF, ..] => return self.emulator.characters.frame(bytes, last, setup),
            [NUL | BS..=CR, ..] => return Framing::fixed(1),
            [EOT] | [EOT, SOH] => return Framing::Short,
            [EOT, SOH, INITIALISE | SELF_TEST, ..] => 0,
            [EOT, SOH, CLEAR | PLAY_LAYERS, ..] => 2,
            [EOT, SOH, DEFINE_GLYPH, ..] => 6,
            [
                EOT,
                SOH,
                MOVE | COUNTRY | BRIGHTNESS | BLINK | SAVE_LAYER | DELETE_GLYPH | SELECT,
                ..,
            ] => 1,
            [EOT, SOH, ..] => return up_to_the_end(bytes),
            _ => return Framing::Unknown(1),
        };
        match bytes.get(3 + parameters) {
            None => Framing::Short,
            Some(&ETB) => Framing::fixed(4 + parameters),
            Some(_) => up_to_the_end(bytes),
        }
    }

    fn run(&mut self, command: &[u8], context: &mut Context<'_>) {
        let (emulator, panel) = (&mut self.emulator, &mut context.screen.panel);
        let [EOT, SOH, ref command @ .., ETB] = *command else {
            return emulator.text_or_control(command, context);
        };
        match *command {
            [MOVE, position @ FIRST..=LAST] => emulator.move_to_position(position - FIRST),
            [CLEAR, FIRST, LAST] => emulator.clear(context),
            [CLEAR, from @ FIRST..=LAST, to @ FIRST..=LAST] => {
                for position in (from..=to).map(|position| usize::from(position - FIRST)) {
                    let (row, column) = (position / COLUMNS, position % COLUMNS);
                    emulator
                        .ram
                        .edit(row, column..column + 1)
                        .fill(RamCell::BLANK);
                }
                emulator.move_to_position(from - FIRST);
            }
            [COUNTRY, country @ b'0'..=b':'] => {
                emulator.characters.select_international(country - b'0')
            }
            [BRIGHTNESS, level @ (1..=4 | b'1'..=b'4')] => {
                panel.brightness = (level & 7) * PERCENT_PER_LEVEL
            }
            [BLINK, units] => panel.flash = (units > 0).then(|| BLINK_UNIT * units.into()),
            [SAVE_LAYER, number @ b'1'..=b'5'] => {
                let lines = [0, 1].map(|line| emulator.ram.line(line).to_vec());
                self.layers.insert(number - b'1', lines);
            }
            // Only the first layer of the mask is shown, but the last sale's price goes.
            [PLAY_LAYERS, mask, _] => {
                emulator.clear(context);
                let layer = self
                    .layers
                    .iter()
                    .find(|layer| mask.checked_shr((*layer.0).into()).unwrap_or(0) & 1 == 1);
                for (line, cells) in layer.into_iter().flat_map(|it| it.1).enumerate() {
                    emulator.write_line(line, cells, context);
                }
            }
            [INITIALISE | SELF_TEST] => emulator.reset(EdgeMode::Overwrite, context),
            // The order of a glyph's dots is not published.
            [DEFINE_GLYPH | DELETE_GLYPH, ..] => {}
            _ => return context.out.replies.push(NAK),
        }
        context.out.replies.push(ACK);
    }

    fn selects_printer(&self, command: &[u8]) -> bool {
        command == [EOT, SOH, SELECT, b'1', ETB]
    }
}

/// An unknown or malformed command, whose parameters must not show.
fn up_to_the_end(bytes: &[u8]) -> Framing {
    const MAX_BYTES: usize = 16;
    match bytes.iter().take(MAX_BYTES).position(|&byte| byte == ETB) {
        Some(end) => Framing::Unknown(end + 1),
        None => Framing::Unknown(MAX_BYTES),
    }
}
