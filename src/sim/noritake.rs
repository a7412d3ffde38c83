//! Noritake's CU-T modules, after the specification of the CU40026-TW200A.

use std::collections::VecDeque;
use std::time::Duration;

use super::cell_buffer::{Cell, CellBuffer, ScrollMode, Source};
use super::pages::Page;
use super::stream::{
    BS, Board, CR, ESC, Firmware, HT, LF, NO_SUCH_COMMAND, OUT_OF_RANGE, Outcome, Stop, all, within,
};
use super::{Glass, Setup, Shape, Word};

const HOME: u8 = 0x0C;
const CLEAR: u8 = 0x0E;
const CLEAR_LINE: u8 = 0x0F;
const OVERWRITE: u8 = 0x11;
const VERTICAL: u8 = 0x12;
const UNDERLINE_CURSOR: u8 = 0x14;
const BLOCK_CURSOR: u8 = 0x15;
const CURSOR_OFF: u8 = 0x16;
const BLINKING_CURSOR: u8 = 0x17;
const INTERNATIONAL: u8 = 0x18;
const KATAKANA: u8 = 0x19;
const EURO: u8 = 0x1A;

// After ESC.
const DEFINE_GLYPH: u8 = 0x43;
const MOVE: u8 = 0x48;
const RESET: u8 = 0x49;
const BRIGHTNESS: u8 = 0x4C;
const BLINK_SPEED: u8 = 0x54;

/// Blank in the international font, unless [`EURO`] has put the sign there (7.2.10).
const EURO_CODE: u8 = 0xAD;
/// The other code at which the international font is not ISO 8859-1.
const DISPUTED_CODE: u8 = 0xBE;
const SLOTS: usize = 16;

pub struct Noritake {
    size: (usize, usize),
    setup: Setup,
    tube: CellBuffer,
    katakana: bool,
    euro: bool,
    /// Codes and their glyphs, the oldest first.
    glyphs: VecDeque<(u8, Shape)>,
    busy_until: Duration,
}

impl Noritake {
    pub fn new(size @ (rows, columns): (usize, usize), setup: &Setup) -> Self {
        let mut tube = CellBuffer::new(rows, columns, ScrollMode::Overwrite);
        tube.cursor_shown = true;
        Self {
            size,
            setup: setup.clone(),
            tube,
            katakana: false,
            euro: false,
            glyphs: VecDeque::new(),
            busy_until: Duration::ZERO,
        }
    }

    /// The international font is ISO 8859-1 from A1h (table 0). The Katakana font is inferred.
    fn cell(&self, code: u8) -> Cell {
        let rom = |shape| Cell::new(Source::Rom(code), shape);
        match self.glyphs.iter().find(|&&(other, _)| other == code) {
            Some(&(_, glyph)) => Cell::new(Source::Slot(code), glyph),
            None if self.katakana => {
                rom(Page::Katakana.inferred(self.setup.unverified).shape(code))
            }
            None if code == EURO_CODE => rom(self.euro_shape()),
            None if code >= 0xA1 && code != DISPUTED_CODE => rom(Shape::Char(code.into())),
            None => rom(Page::Lost.shape(code)),
        }
    }

    fn euro_shape(&self) -> Shape {
        if self.euro {
            Shape::Char('€')
        } else {
            Shape::BLANK
        }
    }

    fn define_glyph(&mut self, parameters: &[u8]) -> Outcome {
        let [code, dots @ ..] = all::<6>(parameters)?;
        // A glyph on a control code would take away its function.
        let (code, glyph) = (within(*code, 0x20..=0xFF)?, Shape::packed(dots));
        match self.glyphs.iter_mut().find(|(other, _)| *other == code) {
            Some((_, old)) => *old = glyph,
            None => self.glyphs.push_back((code, glyph)),
        }
        if self.glyphs.len() > SLOTS
            && let Some((oldest, _)) = self.glyphs.pop_front()
        {
            self.tube
                .redefine(Source::Slot(oldest), Shape::Unknown(oldest));
        }
        self.tube.redefine(Source::Slot(code), glyph);
        // The manual does not say whether a character already shown at this code changes.
        self.tube.redefine(Source::Rom(code), Shape::Unknown(code));
        Ok(())
    }

    fn display(&mut self, command: &[u8]) -> Outcome {
        let (rows, columns) = self.size;
        match *command {
            [code @ 0x20..=0xFF] => self.tube.print(self.cell(code)),
            [BS] if (self.tube.row(), self.tube.column()) == (0, 0) => {}
            [BS] => self.tube.left(),
            [HT] => self.tube.right(),
            [LF] => self.tube.down(),
            [HOME] => self.tube.go(0, 0),
            [CR] => self.tube.line_start(),
            [CLEAR] => self.tube.fill(Cell::BLANK),
            [CLEAR_LINE] => self.tube.set_row(self.tube.row(), 0, []),
            [OVERWRITE] => self.tube.set_mode(ScrollMode::Overwrite),
            [VERTICAL] => self.tube.set_mode(ScrollMode::Vertical),
            [UNDERLINE_CURSOR | BLOCK_CURSOR | BLINKING_CURSOR] => self.tube.cursor_shown = true,
            [CURSOR_OFF] => self.tube.cursor_shown = false,
            [KATAKANA] => self.katakana = true,
            [table @ (INTERNATIONAL | EURO)] => {
                self.euro = table == EURO;
                self.katakana &= self.euro;
                self.tube
                    .redefine(Source::Rom(EURO_CODE), self.euro_shape());
            }
            [ESC, DEFINE_GLYPH, ref parameters @ ..] => self.define_glyph(parameters)?,
            [ESC, MOVE, place] => match usize::from(place) {
                place if place < rows * columns => self.tube.go(place / columns, place % columns),
                _ => return Err(OUT_OF_RANGE),
            },
            [ESC, RESET] => self.power_cycle(),
            [ESC, BRIGHTNESS, level] => self.tube.brightness = 25 * (level / 0x40 + 1),
            [ESC, BLINK_SPEED, _] => {}
            [ESC] | [ESC, MOVE | BRIGHTNESS | BLINK_SPEED] => return Err(Stop::Incomplete),
            _ => return Err(NO_SUCH_COMMAND),
        }
        Ok(())
    }

    /// For how long the last byte of `command` will keep the module busy (9).
    fn busy_time(&self, command: &[u8]) -> Duration {
        let (tube, whole) = (&self.tube, self.tube.whole());
        let feed_scrolls = tube.mode() == ScrollMode::Vertical && tube.row() == whole.bottom;
        Duration::from_micros(match command {
            [LF] if feed_scrolls => 1000,
            [HT | 0x20..=0xFF] if feed_scrolls && tube.column() == whole.right => 1000,
            [CLEAR] => 900,
            [CLEAR_LINE] => 300,
            [ESC, RESET] => 1400,
            _ => 200,
        })
    }
}

impl Firmware for Noritake {
    fn admit(&mut self, word: Word, board: &mut Board) -> Option<u8> {
        if board.now.is_some_and(|now| now < self.busy_until) {
            board
                .outputs
                .refuse(&[word.byte], "lost, because the module is busy");
            return None;
        }
        Some(word.byte)
    }

    fn execute(&mut self, command: &[u8], board: &mut Board) -> Outcome {
        let time = self.busy_time(command);
        let outcome = self.display(command);
        if let Some(now) = board.now {
            self.busy_until = now.saturating_add(time);
        }
        outcome
    }

    fn glass(&self) -> Glass {
        self.tube.glass()
    }

    fn power_cycle(&mut self) {
        *self = Self::new(self.size, &self.setup);
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use crate::sim::tests::{Bench, assert_mentions, dots};

    fn noritake() -> Bench {
        Bench::new("noritake-cu")
    }

    #[test]
    fn cells_are_a_ring_numbered_along_the_rows() {
        noritake()
            .send("08 'A' 1B 48 27 'ZB'")
            .shows(["B", "                   Z"])
            .breach("1B 48 28", "range");
        let last = format!("{:>40}", "Z");
        Bench::new("noritake-cu-40x4")
            .send("1B 48 28 'A' 1B 48 9F 'ZB'")
            .shows(["B", "A", "", &last]);
    }

    #[test]
    fn clear_leaves_the_cursor_and_home_leaves_the_text() {
        noritake().send("'AB' 0E 'C' 0C 'D'").shows(["D C", ""]);
    }

    #[test]
    fn only_16_hides_the_cursor_and_reset_brings_it_back() {
        let mut noritake = noritake();
        assert_eq!(noritake.send("14").glass().cursor, Some((0, 0)));
        let glass = noritake.send("16 'A' 1B 4C 40").glass();
        assert_eq!((glass.cursor, glass.brightness[0]), (None, 50));
        assert_eq!(noritake.send("1B 49").glass(), self::noritake().glass());
    }

    #[test]
    fn seventeenth_glyph_ends_the_oldest() {
        let mut noritake = noritake();
        noritake.send("1B 43 A0 84 10 02 00 01 A0");
        assert_eq!(
            noritake.cell(0, 0).shape,
            dots("..#.. ..#.. ..#.. ..#.. ..... ..... ..#..")
        );
        for code in 0xB0..0xC0 {
            noritake
                .shows(["▒", ""])
                .send(&format!("1B 43 {code:X} 00 00 00 00 00"));
        }
        noritake
            .shows(["�", ""])
            .breach("1B 43 0D 00 00 00 00 00", "range");
    }

    #[test]
    fn international_font_is_latin_1_but_for_two_codes() {
        noritake()
            .send("A1 A3 BD C4 DF E9 F1 FF AD BE A0 80")
            .shows(["¡£½Äßéñÿ ���", ""]);
    }

    #[test]
    fn euro_lasts_until_the_international_font_is_selected_again() {
        noritake()
            .send("1A AD 19 B1")
            .shows(["€�", ""])
            .send("18")
            .shows([" �", ""]);
    }

    #[test]
    fn byte_at_line_speed_is_lost_after_a_clear_or_a_reset() {
        let at = |micros| Some(Duration::from_micros(micros));
        let mut noritake = noritake();
        for (script, micros) in [("'A'", 0), ("0E", 573), ("1B", 1473), ("49", 2046)] {
            assert!(noritake.try_at(script, at(micros)).is_empty());
        }
        assert_mentions(&noritake.try_at("'B'", at(3445)), "busy");
        assert!(noritake.try_at("0E", at(3446)).is_empty());
        assert_mentions(&noritake.try_at("'C'", at(4019)), "busy");
        noritake.shows(["", ""]);
    }
}
