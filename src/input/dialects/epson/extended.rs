//! The `US (` commands: Epson's, which give their length, and the ap5000's, which do not.

use serde::{Deserialize, Serialize};

use super::Epson;
use crate::input::dialects::ascii::{NUL, US};
use crate::input::dialects::emulator::{Context, Framing};

/// The most parameter bytes that are read. The rest is skipped.
const MAX_PARAMETER_BYTES: u16 = 64;

/// The first byte of an Epson's replies, and the second of each kind.
const REPLY: u8 = 0x57;
const IDENTITY: u8 = 0x20;
const IN_SETUP: u8 = 0x23;
const MEMORY_SWITCH: u8 = 0x24;

/// The functions of Epson's `US ( E`.
const ENTER_SETUP: u8 = 0x01;
const LEAVE_SETUP: u8 = 0x02;
const READ_SWITCH: u8 = 0x04;

/// Memory switches 10 to 15: page, international set, brightness, peripheral, cursor and number.
const MEMORY_SWITCHES: [u8; 6] = [0, 0, 4, 2, 0, 0];

const MAKER: &str = "EPSON";
const MODEL: &str = "DM-D110";
const FIRMWARE: &str = "1.00";

/// The functions of the ap5000's `US ( g`.
const HP_TWO_BYTE_MODE: u8 = 0x02;
const HP_TWO_BYTE_SET: u8 = 0x03;

/// The functions of the ap5000's `US ( e` (its guide, 9.3.25 to 9.3.30).
const HP_ENTER_SETUP: u8 = 0x01;
const HP_LEAVE_SETUP: u8 = 0x02;
const HP_USER_FONT: u8 = 0x30;
const HP_USER_TABLE: u8 = 0x31;
const HP_STARTUP_MESSAGE: u8 = 0x32;
const HP_STATUS: u8 = 0x40;

/// What those functions can do to the font and the table, and the status that they can give.
const HP_DELETE: u8 = 0x00;
const HP_REGISTER: u8 = 0x01;
const HP_READ: u8 = 0x02;
const HP_FIRMWARE: u8 = 0x02;
const HP_FONT_VERSION: u8 = 0x03;
const HP_CHECKSUM: u8 = 0x20;
const HP_PRODUCT: u8 = 0x30;

const HP_DONE: u8 = 0x00;
const HP_FAILED: u8 = 0xFF;
const HP_GLYPH_BYTES: usize = 30;
const HP_TABLE_BYTES: u64 = 128 * HP_GLYPH_BYTES as u64;
const HP_MESSAGE_BYTES: usize = 64;

/// The code pages of the ap5000's Japanese, Korean, simplified and traditional Chinese.
const HP_TWO_BYTE_PAGES: [u16; 4] = [932, 949, 936, 950];

/// The ap5000's `US ( g`: whether characters have two bytes, and of which language.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct TwoByte {
    on: bool,
    language: u8,
}

pub fn frame(bytes: &[u8]) -> Framing {
    match *bytes.get(2..).unwrap_or_default() {
        [b'a' | b'g', ..] => Framing::fixed(5),
        [b'e', HP_ENTER_SETUP, ..] => Framing::fixed(6),
        [b'e', HP_LEAVE_SETUP, ..] | [b'e', HP_STATUS, HP_CHECKSUM, ..] => Framing::fixed(7),
        [b'e', HP_STATUS, _, ..] => Framing::fixed(5),
        [b'e', HP_STARTUP_MESSAGE, ..] => Framing::fixed(4 + HP_MESSAGE_BYTES),
        [b'e', HP_USER_FONT | HP_USER_TABLE, _, HP_DELETE, ..] => Framing::fixed(8),
        [b'e', HP_USER_FONT, _, HP_REGISTER, ..] => Framing::fixed(7 + HP_GLYPH_BYTES),
        [b'e', HP_USER_FONT, _, _, ..] => Framing::fixed(7),
        [b'e', HP_USER_TABLE, _, HP_REGISTER, ..] => Framing::with_tail(6, HP_TABLE_BYTES),
        [b'e', HP_USER_TABLE, ..] => Framing::fixed(6),
        [b'e', HP_USER_FONT, ..] => Framing::Short,
        [_, low, high, ..] => {
            let count = u16::from_le_bytes([low, high]);
            let kept = count.min(MAX_PARAMETER_BYTES);
            Framing::with_tail(5 + usize::from(kept), (count - kept).into())
        }
        _ => Framing::Short,
    }
}

impl Epson {
    /// Carries out what follows `US (`.
    pub(super) fn extended(&mut self, command: &[u8], context: &mut Context<'_>) {
        let mut reply = |head: &[u8], text: &str| {
            let parts = [&[REPLY], head, &[US], text.as_bytes(), &[NUL]];
            context.out.replies.extend(parts.concat());
        };
        match *command {
            [b'A', _, _, b'0', ref pairs @ ..] => {
                // This display has the number that comes from the factory, which only 0 addresses.
                if let Some([state, _]) = pairs.chunks(2).rfind(|pair| matches!(pair, [_, 0])) {
                    self.disabled = *state == b'0';
                }
            }
            [b'B', _, _, b'0', b'A'] => reply(&[IDENTITY, b'0'], FIRMWARE),
            [b'B', _, _, b'0', b'B'] => reply(&[IDENTITY, b'0'], MAKER),
            [b'B', _, _, b'0', b'C'] => reply(&[IDENTITY, b'0'], MODEL),
            [b'B', _, _, b'0', b'D'] => reply(&[IDENTITY, b'0'], "0"),
            [b'E', _, _, ENTER_SETUP, b'I', b'N'] => reply(&[IN_SETUP], ""),
            [b'E', _, _, READ_SWITCH, switch @ 10..=15] => {
                let setting = MEMORY_SWITCHES[usize::from(switch - 10)];
                reply(&[MEMORY_SWITCH], &format!("{setting:08b}"));
            }
            [b'E', _, _, LEAVE_SETUP, b'O', b'U', b'T']
            | [b'e', HP_LEAVE_SETUP, b'O', b'U', b'T'] => {
                self.initialize(context);
            }
            [b'a', b'@', on @ (0 | 1)] => context.screen.panel.power_save = on == 0,
            [b'g', HP_TWO_BYTE_MODE, on @ (0 | 1)] => self.two_byte.on = on == 1,
            [b'g', HP_TWO_BYTE_SET, language @ 0..=3] => self.two_byte.language = language,
            [b'e', function, ref parameters @ ..] => {
                if let Some(data) = hp_answer(function, parameters) {
                    context.out.replies.extend([b'(', b'e', function]);
                    context.out.replies.extend(data);
                }
            }
            _ => {}
        }
        let TwoByte { on, language } = self.two_byte;
        let page = HP_TWO_BYTE_PAGES.get(usize::from(language));
        self.emulator.characters.two_byte_page = page.copied().filter(|_| on);
    }
}

/// There is no flash here: the font is empty, and writing to it fails.
fn hp_answer(function: u8, parameters: &[u8]) -> Option<Vec<u8>> {
    Some(match (function, parameters) {
        (HP_ENTER_SETUP, b"IN") | (HP_STARTUP_MESSAGE, _) => vec![HP_DONE],
        (HP_USER_FONT | HP_USER_TABLE, [_, HP_DELETE, ..]) => vec![HP_DONE],
        (HP_USER_FONT | HP_USER_TABLE, [_, HP_REGISTER, ..]) => vec![HP_FAILED],
        (HP_USER_FONT, [_, HP_READ, _]) => vec![0; 1 + HP_GLYPH_BYTES],
        (HP_STATUS, [HP_FIRMWARE]) => FIRMWARE.into(),
        (HP_STATUS, [HP_CHECKSUM, ..]) => vec![0; 4],
        (HP_STATUS, [HP_FONT_VERSION | HP_PRODUCT]) => format!("{:15}", "vfd").into(),
        _ => return None,
    })
}
