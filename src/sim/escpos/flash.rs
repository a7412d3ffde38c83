//! The HP ap5000's flash: user font, user table and startup message (manual, 9.3.27 to 9.3.29).

use std::collections::BTreeMap;

use super::font::Glyphs;
use crate::sim::Shape;
use crate::sim::stream::{OUT_OF_RANGE, Stop, all, within};

pub const USER_FONT: u8 = 0x30;
pub const USER_TABLE: u8 = 0x31;
pub const STARTUP_MESSAGE: u8 = 0x32;

const FIFTEEN_BY_SIXTEEN: u8 = 0x02;
const DELETE: u8 = 0x00;
const REGISTER: u8 = 0x01;
const READ: u8 = 0x02;
const DELETE_KEY: [u8; 2] = [0x55, 0xAA];

const NORMAL: u8 = 0x00;
const ERROR: u8 = 0xFF;

const PATTERN: usize = 30;
const TABLE: usize = 128 * PATTERN;
const MESSAGE: usize = 64;
/// Erased flash has every dot on (9.4).
const ERASED: u8 = 0xFF;

const FACTORY_MESSAGE: [&[u8]; 2] = [
    b"HP ap5000 All-in-One Point of Sale System",
    b".... Thank You and Have a Nice Day ....",
];

/// What a command did, with the data of its reply.
pub enum Access {
    Read(Vec<u8>),
    Write(u8),
}

#[derive(Default)]
pub struct Flash {
    font: BTreeMap<u8, [u8; PATTERN]>,
    table: Option<Vec<u8>>,
    message: Option<[u8; MESSAGE]>,
}

impl Flash {
    /// Carries out what follows `US ( e`.
    pub fn execute(&mut self, command: &[u8]) -> Result<Access, Stop> {
        Ok(match *command {
            [STARTUP_MESSAGE, ref message @ ..] => {
                self.message = Some(*all(message)?);
                Access::Write(NORMAL)
            }
            [_] | [_, FIFTEEN_BY_SIXTEEN] => return Err(Stop::Incomplete),
            [store, FIFTEEN_BY_SIXTEEN, DELETE, ref key @ ..] => {
                match store {
                    _ if *all(key)? != DELETE_KEY => return Err(OUT_OF_RANGE),
                    USER_FONT => self.font.clear(),
                    _ => self.table = None,
                }
                Access::Write(NORMAL)
            }
            [USER_FONT, FIFTEEN_BY_SIXTEEN, REGISTER | READ] => return Err(Stop::Incomplete),
            [
                USER_FONT,
                FIFTEEN_BY_SIXTEEN,
                REGISTER,
                code,
                ref pattern @ ..,
            ] => {
                let (code, pattern) = (within(code, 0x20..=0xFF)?, *all(pattern)?);
                let taken = self.font.contains_key(&code);
                self.font.entry(code).or_insert(pattern);
                Access::Write(if taken { ERROR } else { NORMAL })
            }
            [USER_FONT, FIFTEEN_BY_SIXTEEN, READ, code] => {
                let pattern = self.font.get(&within(code, 0x20..=0xFF)?);
                let status = [u8::from(pattern.is_some())];
                Access::Read([&status[..], pattern.unwrap_or(&[ERASED; PATTERN])].concat())
            }
            [USER_TABLE, FIFTEEN_BY_SIXTEEN, REGISTER, ref patterns @ ..] => {
                let patterns = all::<TABLE>(patterns)?;
                // The manual gives this error only for the font, but the table is in flash too.
                let taken = self.table.is_some();
                self.table.get_or_insert_with(|| patterns.to_vec());
                Access::Write(if taken { ERROR } else { NORMAL })
            }
            [USER_TABLE, FIFTEEN_BY_SIXTEEN, READ] => Access::Read(self.table_bytes()),
            _ => return Err(OUT_OF_RANGE),
        })
    }

    fn table_bytes(&self) -> Vec<u8> {
        self.table.clone().unwrap_or_else(|| vec![ERASED; TABLE])
    }

    pub fn font(&self) -> Glyphs {
        self.font
            .iter()
            .map(|(&code, pattern)| (code, shrink(pattern)))
            .collect()
    }

    pub fn table(&self) -> Glyphs {
        (0x80..=0xFF)
            .zip(self.table_bytes().as_chunks().0.iter().map(shrink))
            .collect()
    }

    /// The text of each row of the startup message.
    pub fn message(&self) -> [Vec<u8>; 2] {
        let Some(message) = self.message else {
            return FACTORY_MESSAGE.map(<[u8]>::to_vec);
        };
        let is_hold_or_speed = |code: &u8| matches!(code, 0x01..=0x04 | 0x10..=0x14);
        let text = message.into_iter().filter(|code| !is_hold_or_speed(code));
        [
            text.take_while(|code| matches!(code, 0x20..=0x7F))
                .collect(),
            Vec::new(),
        ]
    }
}

/// A pattern of 15 columns of 16 dots (9.6), reduced to the 5 by 7 of [`Shape::Dots`].
fn shrink(pattern: &[u8; PATTERN]) -> Shape {
    let columns = pattern.as_chunks().0;
    Shape::drawn(|row, column| {
        let band = (row * 16 / 7..(row + 1) * 16 / 7).fold(0, |band, dot| band | 0x8000 >> dot);
        columns[3 * column..][..3]
            .iter()
            .any(|&dots| u16::from_be_bytes(dots) & band != 0)
    })
}
