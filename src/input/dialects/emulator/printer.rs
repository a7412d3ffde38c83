//! The lengths of an ESC/POS receipt printer's commands, so that none of their bytes is taken for
//! text or for a command of the display.

use super::framing::{Framing, Tail, word};
use crate::input::dialects::ascii::*;

/// The most bytes in a list of tab stops or a bar code that ends with NUL.
const MAX_LIST_BYTES: usize = 255;
/// A user-defined Kanji has 24 by 24 dots.
const KANJI_BYTES: u64 = 72;
/// The start of a Windows BMP file: `BM`, and the size of the whole file.
const BMP_START_BYTES: u64 = 6;

/// The extent of the printer's command or text at the start of `bytes`.
pub fn frame(bytes: &[u8]) -> Framing {
    match *bytes {
        [] | [ESC | GS | FS | DLE] => Framing::Short,
        [SPACE..=0xFF, ..] => Framing::fixed(Framing::run_length(bytes)),
        [NUL | HT | LF | FF | CR | CAN, ..] => Framing::fixed(1),
        [ESC | GS | FS, b'(', ..] => Framing::with_data(bytes, |[_, _, _, l, h]| word(l, h)),
        [ESC, command, ..] => escape(command, bytes),
        [GS, command, ..] => group(command, bytes),
        [FS, b'&' | b'.', ..] => Framing::fixed(2),
        [FS, b'!' | b'-' | b'C' | b'W', ..] => Framing::fixed(3),
        [FS, b'p' | b'S' | b'?', ..] => Framing::fixed(4),
        [FS, b'2', ..] => Framing::with_tail(4, KANJI_BYTES),
        [FS, b'q'] => Framing::Short,
        [FS, b'q', images, ..] => Framing::Command(3, Tail::data(0, images)),
        [DLE, EOT | DC4] => Framing::Short,
        [DLE, EOT, 7 | 8, ..] | [DLE, DC4, 7, ..] => Framing::fixed(4),
        [DLE, EOT | ENQ, ..] => Framing::fixed(3),
        [DLE, DC4, 1 | 2, ..] => Framing::fixed(5),
        [DLE, DC4, 3, ..] => Framing::fixed(8),
        [DLE, DC4, 8, ..] => Framing::fixed(10),
        _ => Framing::Unknown(1),
    }
}

/// Whether `command` moves paper by an amount that is a digit. On a display, that digit more likely
/// begins a price, after some command that we do not know.
pub fn may_swallow_digit(command: &[u8]) -> bool {
    matches!(
        command,
        [
            ESC,
            b' ' | b'+' | b'3' | b'A' | b'C' | b'J' | b'K',
            b'0'..=b'9'
        ]
    )
}

fn escape(command: u8, bytes: &[u8]) -> Framing {
    let is = |commands: &[u8]| commands.contains(&command);
    match command {
        _ if is(b"2<@LSimv") => Framing::fixed(2),
        _ if is(b" !%+-3=?ACEFGJKMRTUVadertu{") => Framing::fixed(3),
        _ if is(b"$\\Bcf") => Framing::fixed(4),
        b'p' => Framing::fixed(5),
        b'W' => Framing::fixed(10),
        b'D' => list(bytes, 2),
        b'&' => Framing::glyphs(bytes),
        // Modes from 32 have columns of 24 dots.
        b'*' => Framing::with_data(bytes, |[_, _, mode, l, h]| {
            word(l, h) * if mode >= 32 { 3 } else { 1 }
        }),
        _ => Framing::unknown_after_prefix(command),
    }
}

fn group(command: u8, bytes: &[u8]) -> Framing {
    let is = |commands: &[u8]| commands.contains(&command);
    match (command, bytes.get(2)) {
        _ if is(b":c") => Framing::fixed(2),
        _ if is(b"!/BEHITabfhjrw|") => Framing::fixed(3),
        _ if is(b"$LPW\\") => Framing::fixed(4),
        _ if is(b"^z") => Framing::fixed(5),
        (b'g', _) => Framing::fixed(6),
        (b'*', _) => Framing::with_data(bytes, |[_, _, x, y]| u64::from(x) * u64::from(y) * 8),
        (b'V' | b'k' | b'v' | b'Q' | b'8' | b'C' | b'D', None) => Framing::Short,
        (b'C', Some(b'0' | b'2')) => Framing::fixed(5),
        (b'C', Some(b'1')) => Framing::fixed(9),
        (b'C', Some(b';')) => counter_mode(bytes),
        // Nine bytes of command, and then a BMP file.
        (b'D', Some(b'0')) => Framing::with_data(bytes, |[.., a, b, c, d]: [u8; 15]| {
            u64::from(u32::from_le_bytes([a, b, c, d])).saturating_sub(BMP_START_BYTES)
        }),
        // The later forms of the cut and the bar code, from 65, have a count.
        (b'V', Some(65..)) => Framing::fixed(4),
        (b'V', _) => Framing::fixed(3),
        (b'k', Some(65..)) => Framing::with_data(bytes, |[_, _, _, count]| count.into()),
        (b'k', _) => list(bytes, 3),
        (b'v' | b'Q', Some(b'0')) => Framing::with_data(bytes, |[_, _, _, _, x0, x1, y0, y1]| {
            word(x0, x1) * word(y0, y1)
        }),
        (b'8', Some(b'L')) => Framing::with_data(bytes, |[_, _, _, a, b, c, d]| {
            u32::from_le_bytes([a, b, c, d]).into()
        }),
        _ => Framing::Unknown(1),
    }
}

fn list(bytes: &[u8], header: usize) -> Framing {
    let mut items = bytes.iter().skip(header).take(MAX_LIST_BYTES);
    let length = items.position(|&byte| byte == NUL);
    Framing::fixed(header + length.map_or(MAX_LIST_BYTES, |length| length + 1))
}

/// `GS C ;` has five decimal numbers, each ended by `;`. Any other byte ends the command.
fn counter_mode(bytes: &[u8]) -> Framing {
    const FIELDS: usize = 5;
    const MAX_DIGITS: usize = 5;
    let mut length = 3;
    for _ in 0..FIELDS {
        let field = bytes.iter().skip(length).take(MAX_DIGITS);
        length += field.take_while(|byte| byte.is_ascii_digit()).count();
        match bytes.get(length) {
            None => return Framing::Short,
            Some(b';') => length += 1,
            Some(_) => break,
        }
    }
    Framing::fixed(length)
}
