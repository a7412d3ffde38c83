//! The commands of UTC's displays. Those of the standard and the enhanced mode do not clash, so
//! both work at all times.

#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use super::aedex::Frames;
use super::ascii::*;
use super::emulator::{
    Characters, Commands, Context, EdgeMode, Emulator, Framing, Memory, RamCell,
};
use super::logic_controls::brightness;
use crate::input::Setup;

const DIM: u8 = EOT;
const POSITION: u8 = DLE;
const OVERWRITE_MODE: u8 = DC1;
const SCROLL_MODE: u8 = DC2;
const CURSOR_ON: u8 = DC3;
const CURSOR_OFF: u8 = DC4;
const CLEAR_TO_LINE_END: u8 = CAN;
const CLEAR_TO_SCREEN_END: u8 = EM;
const FLASH_ON: u8 = FS;
const FLASH_OFF: u8 = GS;
const CLEAR: u8 = RS;
const RESET: u8 = US;

/// What opens a command of the enhanced mode.
const ATTENTION: [u8; 2] = [ESC, b'u'];

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Utc {
    emulator: Emulator,
    frames: Frames,
}

impl Commands for Utc {
    fn characters(&self) -> Option<&Characters> {
        Some(&self.emulator.characters)
    }

    fn memory(&mut self) -> &mut impl Memory {
        &mut self.emulator
    }

    fn frame(&self, bytes: &[u8], last: bool, setup: &Setup) -> Framing {
        match (self.frames.frame(bytes, ATTENTION, b'A', last), bytes) {
            (Some(Framing::Short), [SPACE..=0xFF, ..]) if last => Framing::fixed(1),
            (Some(framing), _) => framing,
            (_, [SPACE..=0xFF, ..]) => match self.frames.next_opening(bytes) {
                Some(end) => self.emulator.characters.frame(&bytes[..end], true, setup),
                None => self.emulator.characters.frame(bytes, last, setup),
            },
            (_, [POSITION, ..]) => Framing::position(bytes, 1, 1, last),
            (_, [DIM, ..]) => Framing::fixed(2),
            // These choose the mode. Makers print the way back to the standard one differently.
            (_, [ESC, b'd' | RS | SI, ..]) => Framing::fixed(2),
            (_, [ESC, other, ..]) => Framing::unknown_after_prefix(*other),
            (_, [NUL | BS..=LF | FF | CR | DC1..=DC4 | CAN | EM | FS..=US, ..]) => {
                Framing::fixed(1)
            }
            _ => Framing::Unknown(1),
        }
    }

    fn run(&mut self, command: &[u8], context: &mut Context<'_>) {
        match self.is_frame(command) {
            true => self.frames.run(command, &mut self.emulator, context),
            false => standard(command, &mut self.emulator, context),
        }
    }

    fn continues_text(&self, command: &[u8]) -> bool {
        matches!(command, [SPACE..=0xFF, ..] | [FLASH_ON | FLASH_OFF]) && !self.is_frame(command)
    }

    /// On its own, each of these is more often a stray byte, or begins a printer's command.
    fn is_unusual(&self, command: &[u8], _rest: &[u8]) -> bool {
        matches!(command, [FLASH_ON | FLASH_OFF] | [POSITION, 0x28..=0xFF])
            || matches!(*command, [DIM, level] if brightness(level).is_none())
    }
}

impl Utc {
    fn is_frame(&self, command: &[u8]) -> bool {
        matches!(
            self.frames.frame(command, ATTENTION, b'A', true),
            Some(Framing::Command(..))
        )
    }
}

fn standard(command: &[u8], emulator: &mut Emulator, context: &mut Context<'_>) {
    match *command {
        [POSITION, ref position @ ..] => emulator.move_to_framed_position(position),
        [OVERWRITE_MODE] => emulator.set_mode(EdgeMode::Overwrite),
        [SCROLL_MODE] => emulator.set_mode(EdgeMode::Vertical),
        [cursor @ (CURSOR_ON | CURSOR_OFF)] => context.screen.cursor.visible = cursor == CURSOR_ON,
        [flash @ (FLASH_ON | FLASH_OFF)] => emulator.blink = flash == FLASH_ON,
        [DIM, level] => {
            let panel = &mut context.screen.panel;
            panel.brightness = brightness(level).unwrap_or(panel.brightness);
        }
        [extent @ (CLEAR_TO_LINE_END | CLEAR_TO_SCREEN_END)] => {
            let ((row, column), area) = (emulator.ram.cursor, emulator.area());
            emulator
                .ram
                .edit(row, column..area.right + 1)
                .fill(RamCell::BLANK);
            for below in (row + 1..=area.bottom).filter(|_| extent == CLEAR_TO_SCREEN_END) {
                emulator.ram.erase(area.line(below));
            }
        }
        [CLEAR] => emulator.clear(context),
        [RESET] => emulator.reset(EdgeMode::Overwrite, context),
        _ => emulator.text_or_control(command, context),
    }
}
