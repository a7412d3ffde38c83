//! The HP ap5000's Japanese, Korean and Chinese character sets (manual, 9.3.1).

use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS};

use crate::sim::Shape;
use crate::sim::pages::{decode, shape};
use crate::sim::stream::{OUT_OF_RANGE, Stop};

#[derive(Clone, Copy)]
pub enum TwoByte {
    Japanese,
    Korean,
    Simplified,
    Traditional,
}

impl TwoByte {
    pub fn numbered(number: u8) -> Result<Self, Stop> {
        let sets = [
            Self::Japanese,
            Self::Korean,
            Self::Simplified,
            Self::Traditional,
        ];
        sets.get(usize::from(number)).copied().ok_or(OUT_OF_RANGE)
    }

    pub fn starts_with(self, first: u8) -> bool {
        match self {
            Self::Japanese => matches!(first, 0x81..=0x9F | 0xE0..=0xEF),
            _ => matches!(first, 0xA1..=0xFE),
        }
    }

    pub fn shape(self, first: u8, second: u8) -> Result<Shape, Stop> {
        let (encoding, allowed) = match self {
            Self::Japanese => (SHIFT_JIS, matches!(second, 0x40..=0x7E | 0x80..=0xFC)),
            Self::Korean => (EUC_KR, matches!(second, 0xA1..=0xFE)),
            Self::Simplified => (GBK, matches!(second, 0xA1..=0xFE)),
            Self::Traditional => (BIG5, matches!(second, 0x40..=0x7E | 0xA1..=0xFE)),
        };
        if !allowed {
            return Err(Stop::Refused("not the second byte of a two-byte character"));
        }
        let private = '\u{E000}'..='\u{F8FF}';
        let letter = decode(encoding, &[first, second]).filter(|letter| {
            !private.contains(letter)
                && !self.is_later_addition(u16::from_be_bytes([first, second]))
        });
        Ok(shape(letter, first))
    }

    /// The decoders know Microsoft's supersets of the standards that the manual names.
    fn is_later_addition(self, code: u16) -> bool {
        match self {
            Self::Japanese => matches!(code, 0x84BF..=0x889E | 0xEAA5..),
            Self::Korean => matches!(code, 0xA2E6..=0xA2FE),
            Self::Simplified => matches!(
                code,
                0xA2A1..=0xA2B0 | 0xA2E3 | 0xA6D9..=0xA6FE | 0xA8BB..=0xA8C4 | 0xF7FF..
            ),
            Self::Traditional => matches!(code, 0xA3C0..=0xA3FE | 0xC6A1..=0xC8FE | 0xF9D6..),
        }
    }
}
