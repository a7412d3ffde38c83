//! The HP ap5000's display, after its Programming Guide, revision B.

use std::time::Duration;

use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS};

use super::flash::{Access, Flash, STARTUP_MESSAGE, USER_FONT, USER_TABLE};
use super::font::Glyphs;
use super::{Controller, END_POSITION, EXTENDED, INITIALISE, PAGE, US, standard_page};
use crate::sim::cell_buffer::{Cell, Source};
use crate::sim::pages::{Page, decode, shape};
use crate::sim::stream::{
    Board, ESC, Firmware, NO_SUCH_COMMAND, OUT_OF_RANGE, Outcome, Stop, all, switch, within,
};
use crate::sim::{Glass, Setup, Shape, Word};

// After US (.
const POWER: u8 = 0x61;
const SETUP: u8 = 0x65;
const CHARACTERS: u8 = 0x67;

const POWER_SWITCH: u8 = 0x40;

const SETUP_START: u8 = 0x01;
const SETUP_END: u8 = 0x02;
const STATUS: u8 = 0x40;

const FIRMWARE_VERSION: u8 = 0x02;
const FONT_VERSION: u8 = 0x03;
const CHECKSUM: u8 = 0x20;
const PRODUCT_TYPE: u8 = 0x30;

const TWO_BYTE_SWITCH: u8 = 0x02;
const TWO_BYTE_TYPE: u8 = 0x03;
/// Given by the list in 9.2 alone.
const TWO_BYTE_TYPE_TOO: u8 = 0x0F;

const USER_TABLE_PAGE: u8 = 0xFF;
const REWRITE_MODE: &[u8] = b"\x1C\x7C\x4D\xD0MODEIN";

const RECEIVE_BUFFER: u32 = 128;
/// The manual gives no execution times. This is just enough to keep up with 38,400 bit/s.
const TIME_PER_BYTE: Duration = Duration::from_micros(250);
/// The manual does not say for how long a software reset discards input (9.3.26).
const RESET_TIME: Duration = Duration::from_millis(10);

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    StartupMessage,
    Normal,
    Setup,
    Rewrite,
}

/// How full the receive buffer is (7.1).
#[derive(Default)]
struct ReceiveBuffer {
    empty_at: Duration,
    deaf_until: Duration,
    /// Bytes received since a flash write began. The write lasts until the host has its reply.
    behind_write: Option<u32>,
}

impl ReceiveBuffer {
    fn accept(&mut self, now: Duration) -> Result<(), &'static str> {
        if now < self.deaf_until {
            return Err("lost in the software reset that ends setup mode");
        }
        let backlog = self.empty_at.saturating_sub(now);
        if backlog >= TIME_PER_BYTE * RECEIVE_BUFFER || self.behind_write == Some(RECEIVE_BUFFER) {
            return Err("lost, because the 128-byte receive buffer is full");
        }
        self.empty_at = now.saturating_add(backlog + TIME_PER_BYTE);
        self.behind_write = self.behind_write.map(|bytes| bytes + 1);
        Ok(())
    }
}

/// All that `ESC @` puts back (9.4).
struct Settings {
    controller: Controller,
    user_table: bool,
    two_byte_on: bool,
    two_byte: TwoByte,
}

impl Settings {
    fn new(unverified: bool) -> Self {
        Self {
            controller: Controller::new(unverified),
            user_table: false,
            two_byte_on: false,
            two_byte: TwoByte::Japanese,
        }
    }
}

pub struct Hp {
    state: State,
    settings: Settings,
    flash: Flash,
    /// The user table as it was at the last reset, when changes to flash take effect.
    table: Glyphs,
    buffer: ReceiveBuffer,
    unverified: bool,
}

impl Hp {
    pub fn new(setup: &Setup) -> Self {
        let mut hp = Self {
            state: State::Normal,
            settings: Settings::new(setup.unverified),
            flash: Flash::default(),
            table: Glyphs::new(),
            buffer: ReceiveBuffer::default(),
            unverified: setup.unverified,
        };
        hp.power_cycle();
        hp
    }

    fn initialise(&mut self) {
        let old = std::mem::replace(&mut self.settings, Settings::new(self.unverified));
        self.settings.controller.font.glyphs = old.controller.font.glyphs;
    }

    fn normal(&mut self, command: &[u8]) -> Outcome {
        let Settings {
            controller,
            user_table,
            two_byte_on,
            two_byte,
        } = &mut self.settings;
        match *command {
            [first, ref second @ ..] if *two_byte_on && two_byte.starts_with(first) => {
                let [second] = *all(second)?;
                controller.print(Cell::fixed(two_byte.shape(first, second)?));
            }
            [code @ 0x20..=0xFF] => {
                let cell = controller.font.cell(code);
                controller.print(match self.table.get(&code) {
                    Some(&glyph) if *user_table && cell.source == Source::Rom(code) => {
                        Cell::fixed(glyph)
                    }
                    _ => cell,
                });
            }
            [ESC, INITIALISE] => self.initialise(),
            [ESC, PAGE, USER_TABLE_PAGE] => *user_table = true,
            [ESC, PAGE, number] => {
                controller.font.page = standard_page(number).ok_or(OUT_OF_RANGE)?;
                *user_table = false;
            }
            [US, END_POSITION] => controller.tube.go(1, 0),
            [US, EXTENDED, POWER | CHARACTERS, ref rest @ ..] => match (command[2], *all(rest)?) {
                (POWER, [POWER_SWITCH, on]) => controller.tube.dark = !switch(on)?,
                (CHARACTERS, [TWO_BYTE_SWITCH, on]) => *two_byte_on = switch(on)?,
                (CHARACTERS, [TWO_BYTE_TYPE | TWO_BYTE_TYPE_TOO, number]) => {
                    *two_byte = TwoByte::numbered(number)?;
                }
                _ => return Err(NO_SUCH_COMMAND),
            },
            _ => controller.escpos(command)?,
        }
        Ok(())
    }

    /// Carries out a command that starts with `US ( e`.
    fn setup(&mut self, command: &[u8], board: &mut Board) -> Outcome {
        let [_, _, _, function, ref parameters @ ..] = *command else {
            return Err(Stop::Incomplete);
        };
        let data = match function {
            SETUP_START if all(parameters)? == b"IN" => {
                self.state = State::Setup;
                self.settings.controller.tube.clear_and_home();
                vec![0]
            }
            SETUP_END if all(parameters)? == b"OUT" => {
                self.power_cycle();
                self.buffer.deaf_until = board.now.unwrap_or_default().saturating_add(RESET_TIME);
                return Ok(());
            }
            USER_FONT | USER_TABLE | STARTUP_MESSAGE => match self.flash.execute(&command[3..])? {
                Access::Read(data) => data,
                Access::Write(result) => {
                    board.write_flash(command);
                    self.buffer.behind_write.get_or_insert(0);
                    vec![result]
                }
            },
            STATUS => status(parameters)?.to_vec(),
            _ => return Err(NO_SUCH_COMMAND),
        };
        board.outputs.reply(&[EXTENDED, SETUP, function]);
        board.outputs.reply(&data);
        // Sections 9.3.27 and 9.3.28 say so of reads as well as writes.
        if matches!(function, USER_FONT | USER_TABLE) && self.state != State::Setup {
            return Err(Stop::Refused(
                "may make the display flicker outside setup mode",
            ));
        }
        Ok(())
    }
}

/// The manual gives the length of each answer (9.3.30), but none of the texts.
fn status(parameters: &[u8]) -> Result<&'static [u8], Stop> {
    match *parameters {
        [] | [CHECKSUM] | [CHECKSUM, _] => Err(Stop::Incomplete),
        [FIRMWARE_VERSION] => Ok(b"1.00"),
        [FONT_VERSION] => Ok(b"SIMULATED FONTS"),
        [PRODUCT_TYPE] => Ok(b"SIMULATED HPVFD"),
        [CHECKSUM, 0x00..=0x1F | 0x80, length] => within(length, 0x01..=0x20).map(|_| &b"0000"[..]),
        _ => Err(OUT_OF_RANGE),
    }
}

impl Firmware for Hp {
    fn admit(&mut self, word: Word, board: &mut Board) -> Option<u8> {
        if let Some(Err(why)) = board.now.map(|now| self.buffer.accept(now)) {
            board.outputs.refuse(&[word.byte], why);
            return None;
        }
        if self.state == State::StartupMessage {
            self.state = State::Normal;
            self.settings.controller.tube.clear_and_home();
        }
        Some(word.byte)
    }

    fn execute(&mut self, command: &[u8], board: &mut Board) -> Outcome {
        match (self.state, command) {
            (State::Rewrite, _) => Err(Stop::Refused("sent to a display in rewrite mode")),
            (_, [US, EXTENDED, SETUP, ..]) => self.setup(command, board),
            (State::Setup, [US] | [US, EXTENDED]) => Err(Stop::Incomplete),
            (State::Setup, _) => Err(Stop::Refused("not accepted in setup mode")),
            (_, REWRITE_MODE) => {
                self.state = State::Rewrite;
                self.settings.controller.tube.fill(Cell::IN_DOUBT);
                Err(Stop::Refused(
                    "starts rewrite mode, which the manual forbids",
                ))
            }
            _ if REWRITE_MODE.starts_with(command) => Err(Stop::Incomplete),
            _ => self.normal(command),
        }
    }

    fn replies_taken(&mut self) {
        self.buffer.behind_write = None;
    }

    fn glass(&self) -> Glass {
        self.settings.controller.tube.glass()
    }

    fn power_cycle(&mut self) {
        self.state = State::StartupMessage;
        self.settings = Settings::new(self.unverified);
        self.settings.controller.font.glyphs = self.flash.font();
        self.table = self.flash.table();
        self.buffer = ReceiveBuffer::default();
        for (row, text) in self.flash.message().into_iter().enumerate() {
            let cells = text
                .into_iter()
                .map(|code| Cell::fixed(Page::Lost.shape(code)));
            self.settings.controller.tube.set_row(row, 0, cells);
        }
    }
}

/// The Japanese, Korean and Chinese character sets (9.3.1).
#[derive(Clone, Copy)]
enum TwoByte {
    Japanese,
    Korean,
    Simplified,
    Traditional,
}

impl TwoByte {
    fn numbered(number: u8) -> Result<Self, Stop> {
        let sets = [
            Self::Japanese,
            Self::Korean,
            Self::Simplified,
            Self::Traditional,
        ];
        sets.get(usize::from(number)).copied().ok_or(OUT_OF_RANGE)
    }

    fn starts_with(self, first: u8) -> bool {
        match self {
            Self::Japanese => matches!(first, 0x81..=0x9F | 0xE0..=0xEF),
            _ => matches!(first, 0xA1..=0xFE),
        }
    }

    fn shape(self, first: u8, second: u8) -> Result<Shape, Stop> {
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
        let character = decode(encoding, &[first, second]).filter(|character| {
            !private.contains(character)
                && !self.is_later_addition(u16::from_be_bytes([first, second]))
        });
        Ok(shape(character, first))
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
