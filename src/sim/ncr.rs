//! NCR's 5972, 5975, 5976 and 5977, and the HID reports that carry their commands over USB.

use std::time::Duration;

use super::cell_buffer::{Cell, CellBuffer, ScrollMode};
use super::pages::Page;
use super::stream::{Board, ESC, Firmware, NO_SUCH_COMMAND, Outcome, Stop, within};
use super::{Glass, Word};

// After ESC.
const RESET: u8 = 0x01;
const CLEAR: u8 = 0x02;
const FONT_DEMO: u8 = 0x04;
const DISPLAY_ON: u8 = 0x05;
const LOW_POWER: u8 = 0x06;
const CURSOR_ON: u8 = 0x07;
const CURSOR_OFF: u8 = 0x08;
const SAVER_BLANKS: u8 = 0x09;
const SAVER_WALKS: u8 = 0x0A;
const START_SAVER: u8 = 0x0B;
const DISABLE_SAVER: u8 = 0x0C;
const BLINK_ON: u8 = 0x0D;
const BLINK_OFF: u8 = 0x0E;
const LEFT: u8 = 0x0F;
const RIGHT: u8 = 0x10;
const UP: u8 = 0x11;
const DOWN: u8 = 0x12;
const MOVE: u8 = 0x13;
const BRIGHTNESS: u8 = 0x17;
const READ_ID: u8 = 0x18;
const READ_ID_TEXT: u8 = 0x19;
const INTERNATIONAL: u8 = 0x20;
const KATAKANA: u8 = 0x21;
const CYRILLIC: u8 = 0x22;
const BALTIC: u8 = 0x23;
const POLISH: u8 = 0x24;
const LATIN: u8 = 0x25;

const COLUMNS: u8 = 20;
const ID: u8 = 0x8A;
const BLINK_PERIOD: Duration = Duration::from_secs(2);
const SAVER_DELAY: Duration = Duration::from_secs(5 * 60);

const REPORT_SIZE: usize = 64;
/// More would fit, but no driver is known to send more.
const LONGEST_REPORT_DATA: u8 = 0x2A;

pub struct Ncr {
    tube: CellBuffer,
    page: Page,
    blinking: bool,
    saver_enabled: bool,
    saver_walks: bool,
    /// The manual does not say that text ends the saver, so here only a command does.
    saver_running: bool,
    latest_command_at: Option<Duration>,
    after_escape: bool,
}

impl Ncr {
    pub fn new() -> Self {
        let mut tube = CellBuffer::new(2, COLUMNS.into(), ScrollMode::Overwrite);
        tube.dark = true;
        Self {
            tube,
            page: Page::Pc(858),
            blinking: false,
            saver_enabled: true,
            saver_walks: false,
            saver_running: false,
            latest_command_at: None,
            after_escape: false,
        }
    }

    fn print(&mut self, code: u8) {
        let mut cell = Cell::fixed(self.page.shape(code));
        cell.lit.blink = self.blinking.then_some(BLINK_PERIOD);
        self.tube.print(cell);
    }

    /// Carries out what follows ESC.
    fn escape(&mut self, command: &[u8], board: &mut Board) -> Outcome {
        match *command {
            [] | [MOVE | BRIGHTNESS] => return Err(Stop::Incomplete),
            [ESC] => self.print(ESC),
            [RESET] => {
                self.power_cycle();
                board.outputs.reply(&[0; 3]);
            }
            [CLEAR] => self.tube.clear_and_home(),
            [FONT_DEMO] => {
                self.tube.fill(Cell::IN_DOUBT);
                return Err(Stop::Refused("starts the font demo"));
            }
            [DISPLAY_ON] => (self.tube.dark, self.saver_running) = (false, false),
            [LOW_POWER] => self.tube.dark = true,
            [switch @ (CURSOR_ON | CURSOR_OFF)] => self.tube.cursor_shown = switch == CURSOR_ON,
            [kind @ (SAVER_BLANKS | SAVER_WALKS)] => {
                self.saver_walks = kind == SAVER_WALKS;
                (self.saver_enabled, self.saver_running) = (true, false);
            }
            [START_SAVER] => (self.saver_enabled, self.saver_running) = (true, true),
            [DISABLE_SAVER] => self.saver_enabled = false,
            [switch @ (BLINK_ON | BLINK_OFF)] => self.blinking = switch == BLINK_ON,
            [LEFT] => self.tube.left(),
            [RIGHT] => self.tube.right(),
            [UP] => self.tube.up(),
            [DOWN] => self.tube.down(),
            [MOVE, place] => {
                let place = within(place, 0..=2 * COLUMNS - 1)?;
                self.tube
                    .go((place / COLUMNS).into(), (place % COLUMNS).into());
            }
            [BRIGHTNESS, level] => self.tube.brightness = 20 * within(level, 1..=5)?,
            [READ_ID] => board.outputs.reply(&[ID]),
            [READ_ID_TEXT] => board.outputs.reply(b"NCR 5976, SIMULATED"),
            [INTERNATIONAL] => self.page = Page::Pc(858),
            [KATAKANA] => self.page = Page::Katakana,
            [CYRILLIC] => self.page = Page::Pc(866),
            [BALTIC | POLISH | LATIN] => self.page = Page::Lost,
            _ => return Err(NO_SUCH_COMMAND),
        }
        Ok(())
    }
}

impl Firmware for Ncr {
    fn admit(&mut self, word: Word, board: &mut Board) -> Option<u8> {
        if let Some(now) = board.now {
            self.idle_until(now);
        }
        Some(word.byte)
    }

    fn execute(&mut self, command: &[u8], board: &mut Board) -> Outcome {
        self.after_escape = command == [ESC];
        match *command {
            [ESC, ref rest @ ..] => self.escape(rest, board)?,
            [code] => self.print(code),
            _ => return Err(NO_SUCH_COMMAND),
        }
        self.latest_command_at = board.now;
        Ok(())
    }

    fn end_of_write(&mut self, board: &mut Board) {
        if std::mem::take(&mut self.after_escape) {
            let why = "ends a write, and the 5977 drops an ESC whose command is late";
            board.outputs.refuse(&[ESC], why);
        }
    }

    fn idle_until(&mut self, now: Duration) {
        let idle = now.saturating_sub(self.latest_command_at.unwrap_or_default());
        self.saver_running |= self.saver_enabled && idle >= SAVER_DELAY;
    }

    fn glass(&self) -> Glass {
        let mut glass = self.tube.glass();
        if self.saver_running && self.saver_walks {
            for row in &mut glass.rows {
                row.fill(Cell::IN_DOUBT.lit);
            }
        } else if self.saver_running {
            glass.brightness.fill(0);
        }
        glass
    }

    fn power_cycle(&mut self) {
        *self = Self {
            latest_command_at: self.latest_command_at,
            ..Self::new()
        };
    }
}

/// The serial bytes in one write to an NCR display's hidraw node, which starts with report id 00.
pub fn unwrap_ncr_report(written: &[u8]) -> Result<Vec<u8>, String> {
    let size = written.len();
    let [id, length, ref rest @ ..] = *<&[u8; 1 + REPORT_SIZE]>::try_from(written)
        .map_err(|_| format!("{size} bytes are not a report id and {REPORT_SIZE} bytes"))?;
    if id != 0 {
        return Err(format!("the report id is {id:02X}, not 00"));
    }
    if length > LONGEST_REPORT_DATA {
        return Err(format!(
            "{length} bytes of data are more than {LONGEST_REPORT_DATA}"
        ));
    }
    let (data, padding) = rest.split_at(length.into());
    if padding.iter().any(|&byte| byte != 0) {
        return Err("the report is not padded with zeros".into());
    }
    let mut commands = data;
    loop {
        commands = match commands {
            [] => return Ok(data.to_vec()),
            [ESC] | [ESC, MOVE | BRIGHTNESS] => return Err("the report cuts a command".into()),
            [ESC, MOVE | BRIGHTNESS, _, rest @ ..] | [ESC, _, rest @ ..] | [_, rest @ ..] => rest,
        };
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::unwrap_ncr_report;
    use crate::sim::tests::{Bench, assert_mentions, bytes};

    fn ncr() -> Bench {
        Bench::new("ncr-5976")
    }

    fn brightness(ncr: &Bench) -> u8 {
        ncr.glass().brightness[0]
    }

    #[test]
    fn dark_at_power_on_and_after_a_reset() {
        let mut ncr = ncr();
        assert_eq!(brightness(ncr.send("'A'")), 0);
        assert_eq!(brightness(ncr.send("1B 20 1B 05 1B 17 03")), 60);
        assert_eq!(brightness(ncr.send("1B 01").answers("00 00 00")), 0);
        ncr.shows(["", ""]).send("1B 18").answers("8A");
    }

    #[test]
    fn every_byte_but_1b_is_a_glyph_and_the_cells_are_a_ring() {
        ncr()
            .send("1B 13 27 'ZA' 0D 0A 1B 1B 1B 10 1B 12 'B' 1B 0F 1B 11 'C'")
            .shows(["A��� C", "     B             Z"]);
    }

    #[test]
    fn shown_cells_keep_their_page_and_their_blinking() {
        let mut ncr = ncr();
        ncr.send("D5 1B 0D 1B 21 B1 1B 0E 1B 22 86 1B 25 80")
            .shows(["€ｱЖ�", ""]);
        let blinks = [0, 1, 2].map(|column| ncr.cell(0, column).blink.is_some());
        assert_eq!(blinks, [false, true, false]);
    }

    #[test]
    fn saver_starts_after_five_idle_minutes_unless_disabled() {
        let after = |script, seconds: u64| {
            let mut ncr = ncr();
            assert!(
                ncr.try_at(script, Some(Duration::from_secs(100)))
                    .is_empty()
            );
            ncr.0.idle_until(Duration::from_secs(100 + seconds));
            ncr
        };
        assert_eq!(brightness(&after("1B 05", 299)), 100);
        assert_eq!(brightness(after("1B 05", 300).send("'A'")), 0);
        assert_eq!(brightness(after("1B 05", 300).send("1B 05")), 100);
        assert_eq!(brightness(&after("1B 05 1B 0C", 9000)), 100);
        let walking = "�".repeat(20);
        after("1B 05 1B 0C 1B 0A 'A'", 300).shows([&walking, &walking]);
    }

    #[test]
    fn bad_commands_are_violations() {
        ncr()
            .breach("1B 13 28", "range")
            .breach("1B 17 00", "range")
            .breach("1B 03", "not a command")
            .breach("1B 04", "demo");
        assert_mentions(&ncr().try_write("'A' 1B"), "late");
        assert!(ncr().try_write("1B 13 1B").is_empty());
    }

    #[test]
    fn hid_report_holds_whole_commands() {
        let unwrap = |script: &str, length| {
            let mut report = bytes(script);
            report.resize(length, 0);
            unwrap_ncr_report(&report)
        };
        assert_eq!(unwrap("00 04 1B 13 1B 'A'", 65), Ok(bytes("1B 13 1B 'A'")));
        assert_eq!(unwrap("00 2A", 65), Ok(vec![0; 42]));
        assert!(unwrap("00 02 1B 0C", 64).is_err());
        for bad in ["02 1B 0C", "00 2B", "00 01 'AB'", "00 01 1B", "00 02 1B 17"] {
            assert!(unwrap(bad, 65).is_err(), "{bad}");
        }
    }
}
