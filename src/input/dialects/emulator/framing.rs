//! How far a command reaches.

use crate::input::dialects::ascii::{CR, DLE, ESC, FF, LF, NUL, SPACE, US, VT};

/// The most bytes kept of a text that ends with CR. The rest is skipped.
pub const MAX_LINE_BYTES: usize = 256;

/// The width and height, in bytes of eight dots, that come before each stored image.
const IMAGE_HEADER_BYTES: usize = 4;

/// What stands at the start of some bytes. A length is never zero, and may exceed theirs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Framing {
    /// Too few bytes to tell.
    Short,
    /// So many bytes that mean nothing.
    Unknown(usize),
    /// A command or a run of text of so many bytes, and what to skip after it.
    Command(usize, Tail),
}

/// The end of a command, which is skipped without being kept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tail {
    #[default]
    None,
    /// So many bytes, and then so many images that each give their own size.
    Data { bytes: u64, images: u8 },
    /// The rest of a text that is too long to keep.
    Line,
}

impl Framing {
    pub fn fixed(length: usize) -> Self {
        Self::Command(length, Tail::None)
    }

    /// Printable bytes. A run ends before `!`, with which a command of Logic Controls begins.
    pub fn run_length(bytes: &[u8]) -> usize {
        let is_plain = |&&byte: &&u8| byte >= SPACE && byte != b'!';
        1 + bytes.iter().skip(1).take_while(is_plain).count()
    }

    /// `text` without its last `count` bytes, which wait for the rest of their character.
    pub fn text_before_last(text: &[u8], count: usize) -> Self {
        if text.len() > count {
            Self::fixed(text.len() - count)
        } else {
            Self::Short
        }
    }

    /// A header, and then as many bytes to skip as `count` reads from it.
    pub fn with_data<const N: usize>(bytes: &[u8], count: impl Fn([u8; N]) -> u64) -> Self {
        let header = bytes.first_chunk();
        header.map_or(Self::Short, |&header| Self::with_tail(N, count(header)))
    }

    pub fn with_tail(length: usize, skipped: u64) -> Self {
        Self::Command(length, Tail::data(skipped, 0))
    }

    /// A header and a position in binary, of `fields` bytes.
    ///
    /// LCDproc 0.5.9 sends two decimal digits for each field, and then NUL. As binary those would
    /// lie off the display, so they are taken as they were meant.
    pub fn position(bytes: &[u8], header: usize, fields: usize, last: bool) -> Self {
        let place = bytes.get(header..).unwrap_or_default();
        let digits = place.iter().take(2 * fields);
        let digits = digits.take_while(|byte| byte.is_ascii_digit()).count();
        match place.get(digits) {
            None if !last => Self::Short,
            Some(&NUL) if digits == 2 * fields => Self::fixed(header + digits + 1),
            _ => Self::fixed(header + fields),
        }
    }

    /// A header, and then text up to CR. Where a program leaves the CR out, the text ends before
    /// the next command, or with the `last` bytes.
    pub fn line(bytes: &[u8], header: usize, last: bool) -> Self {
        let text = bytes.get(header..).unwrap_or_default();
        match line_length(&text[..text.len().min(MAX_LINE_BYTES)]) {
            Some(length) => Self::fixed(header + length),
            None if last && (1..MAX_LINE_BYTES).contains(&text.len()) => Self::fixed(bytes.len()),
            None => Self::Command(header + MAX_LINE_BYTES, Tail::Line),
        }
    }

    /// `ESC & s n m`, and then for each code from `n` to `m` a width and `s` bytes a column. Like
    /// the device, this gives the command up at a size that is out of range.
    pub fn glyphs(bytes: &[u8]) -> Self {
        /// A printer's characters are the largest.
        const MAX_COLUMNS: u8 = 24;
        let &[_, _, height, first, last, ..] = bytes else {
            return Self::Short;
        };
        let mut length = 5;
        if !matches!(height, 1..=3) {
            return Self::Unknown(length);
        }
        for _ in first..=last {
            match bytes.get(length) {
                None => return Self::Short,
                Some(&width) if width > MAX_COLUMNS => return Self::Unknown(length + 1),
                Some(&width) => length += 1 + usize::from(width * height),
            }
        }
        Self::fixed(length)
    }

    /// A prefix and a byte that is no command after it. A control byte there has its own meaning.
    pub fn unknown_after_prefix(byte: u8) -> Self {
        Self::Unknown(1 + usize::from(byte >= SPACE))
    }

    /// The length, if `bytes` has that many.
    pub fn length_in(self, bytes: &[u8]) -> Option<usize> {
        match self {
            Self::Short => None,
            Self::Unknown(length) | Self::Command(length, _) => {
                (length <= bytes.len()).then_some(length)
            }
        }
    }
}

impl Tail {
    pub fn data(bytes: u64, images: u8) -> Self {
        match (bytes, images) {
            (0, 0) => Self::None,
            _ => Self::Data { bytes, images },
        }
    }

    /// Skips the start of `input` and says how many bytes that was, unless more are needed.
    pub fn skip(&mut self, input: &[u8]) -> Option<usize> {
        let (length, rest) = match *self {
            Self::None => (0, Self::None),
            Self::Line => match line_length(input) {
                Some(length) => (length, Self::None),
                None => (input.len(), Self::Line),
            },
            Self::Data { bytes: 0, images } => {
                let [x0, x1, y0, y1] = *input.first_chunk()?;
                let bytes = word(x0, x1) * word(y0, y1) * 8;
                (IMAGE_HEADER_BYTES, Self::data(bytes, images - 1))
            }
            Self::Data { bytes, images } => {
                let length = bytes.min(input.len() as u64);
                (length as usize, Self::data(bytes - length, images))
            }
        };
        *self = rest;
        Some(length)
    }
}

/// The length of a command's text with its CR, if `bytes` hold its end.
fn line_length(bytes: &[u8]) -> Option<usize> {
    let end = bytes
        .iter()
        .position(|byte| matches!(*byte, LF | VT | FF | CR | DLE | ESC | US))?;
    Some(end + usize::from(bytes[end] == CR))
}

/// A count that is sent as its low byte and then its high byte.
pub fn word(low: u8, high: u8) -> u64 {
    u16::from_le_bytes([low, high]).into()
}

/// The number that two decimal digits spell, or one too large for any use if they are not digits.
pub fn two_digits(tens: u8, ones: u8) -> u8 {
    match (tens, ones) {
        (b'0'..=b'9', b'0'..=b'9') => (tens - b'0') * 10 + (ones - b'0'),
        _ => u8::MAX,
    }
}
