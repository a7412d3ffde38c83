//! The Century's characters (3.1.5) and the dots of its user-defined ones (Table 4-1).

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::Variant;
use crate::sim::Shape;
use crate::sim::cell_buffer::{Cell, Source};
use crate::sim::pages::{Page, look_up, scientific, shape};

pub const SLOTS: RangeInclusive<u8> = 0xF6..=0xFF;

/// From A0h, as on IEE's older displays. The Century's own figure is lost.
const EUROPEAN: &str = "ÄÅÁÇÂÆÉÈÊÏÍÌÎÖÑØÓÒÀßËÜÚÙÛ°±÷???Ôäåáçâæéèêïíìîöñøóòà¢ëüúùû??????ô";

/// The dot, numbered from 1 along the rows, for each bit of each byte from bit 7 down.
const DOTS: [[u8; 8]; 5] = [
    [33, 15, 34, 16, 35, 17, 0, 18],
    [29, 11, 30, 12, 31, 13, 32, 14],
    [25, 7, 26, 8, 27, 9, 28, 10],
    [21, 3, 22, 4, 23, 5, 24, 6],
    [0, 0, 0, 0, 19, 1, 20, 2],
];
const DOTS_151: [[u8; 8]; 5] = [
    [29, 20, 11, 2, 28, 19, 10, 1],
    [31, 22, 13, 4, 30, 21, 12, 3],
    [33, 24, 15, 6, 32, 23, 14, 5],
    [35, 26, 17, 8, 34, 25, 16, 7],
    [0, 0, 0, 0, 36, 27, 18, 9],
];

/// The characters at A0h to DFh.
#[derive(Clone, Copy)]
pub enum CharacterSet {
    European,
    Katakana,
    /// Cyrillic or Hebrew, whose order is not known.
    Lost,
}

pub struct Font {
    pub set: CharacterSet,
    pub slots: BTreeMap<u8, Shape>,
    unverified: bool,
}

impl Font {
    pub fn new(unverified: bool) -> Self {
        Self {
            set: CharacterSet::European,
            slots: BTreeMap::new(),
            unverified,
        }
    }

    pub fn rom(&self, code: u8) -> Shape {
        let character = match (self.set, code) {
            (_, ..0x7F) => Some(char::from(code)),
            (_, 0x7F) => Some('█'),
            (CharacterSet::European, 0xB9) => Some('°'),
            _ if !self.unverified => None,
            (_, 0x80..=0x9F) => scientific(code),
            (_, 0xEF) => Some('█'),
            (CharacterSet::European, _) => look_up(EUROPEAN, 0xA0, code),
            (CharacterSet::Katakana, _) => Page::Katakana.character(code),
            (CharacterSet::Lost, _) => None,
        };
        shape(character, code)
    }

    pub fn cell(&self, code: u8) -> Cell {
        if SLOTS.contains(&code) {
            let glyph = self
                .slots
                .get(&code)
                .copied()
                .unwrap_or(Shape::Unknown(code));
            Cell::new(Source::Slot(code), glyph)
        } else {
            Cell::new(Source::Rom(code), self.rom(code))
        }
    }
}

pub fn glyph(bytes: &[u8; 5], model: Variant) -> Shape {
    let table = if model.has_underbar() { DOTS_151 } else { DOTS };
    let mut lit = [false; 37];
    for (byte, dots) in bytes.iter().zip(table) {
        for (place, dot) in dots.into_iter().enumerate() {
            lit[usize::from(dot)] = byte & (0x80 >> place) != 0;
        }
    }
    Shape::drawn(|row, column| lit[5 * row + column + 1])
}
