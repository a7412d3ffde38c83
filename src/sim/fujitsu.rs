//! Fujitsu's VF60, after two public drivers and a capture of Fujitsu's own utility.

use std::time::Duration;

use super::Glass;
use super::cell_buffer::{Cell, CellBuffer, ScrollMode};
use super::pages::{National, Page};
use super::stream::{
    BS, Board, CR, ESC, Firmware, LF, NO_SUCH_COMMAND, Outcome, Stop, all, within,
};
use super::wincor::{LONGEST_PARAMETERS, move_to};

// After ESC.
const NATIONAL_SET: u8 = b'R';
const SEQUENCE: u8 = b'[';
const SETTING: u8 = b'\\';
const PAGE: u8 = b't';

// The last bytes of sequences.
const MOVE: u8 = b'H';
const CLEAR: u8 = b'J';
const ERASE_LINE: u8 = b'K';
const ATTRIBUTE: u8 = b'm';
/// Two more bytes follow this one.
const IDENTIFY: u8 = b'c';

const USA: u8 = 0x00;
const COLUMNS: usize = 20;
/// No source gives this period.
const BLINK_PERIOD: Duration = Duration::from_secs(1);

pub struct Vf60 {
    tube: CellBuffer,
    national: National,
    /// The latest parameter of `ESC [ m`.
    attribute: u8,
    /// No source says where a clear, or a character in the last column, leaves the cursor.
    cursor_in_doubt: bool,
}

impl Vf60 {
    /// The defaults are not known, so these are the ones that do most harm to a driver.
    pub fn new() -> Self {
        let mut tube = CellBuffer::new(2, COLUMNS, ScrollMode::Vertical);
        tube.cursor_shown = true;
        Self {
            tube,
            national: National::GERMANY,
            attribute: b'0',
            cursor_in_doubt: false,
        }
    }

    fn print(&mut self, code: u8) -> Outcome {
        // The sources disagree about the pages, so only ASCII has a known look.
        let shape = self.national.replacement(code, false);
        let mut cell = Cell::fixed(shape.unwrap_or_else(|| Page::Lost.shape(code)));
        cell.lit.blink = (self.attribute == b'5').then_some(BLINK_PERIOD);
        cell.lit.reverse = self.attribute == b'7';
        *self.tube.at_cursor() = cell;
        let (outcome, next) = (self.check_cursor(), self.tube.column() + 1);
        self.tube.go(self.tube.row(), next);
        self.cursor_in_doubt = next == COLUMNS;
        outcome
    }

    fn check_cursor(&self) -> Outcome {
        if self.cursor_in_doubt {
            return Err(Stop::Refused(
                "needs a move first, since the cursor's place is not known",
            ));
        }
        Ok(())
    }

    fn sequence(&mut self, parameters: &[u8], last: u8) -> Outcome {
        match (parameters, last) {
            (_, b'0'..=b'?') if parameters.len() < LONGEST_PARAMETERS => {
                return Err(Stop::Incomplete);
            }
            (_, MOVE) => {
                move_to(&mut self.tube, parameters)?;
                self.cursor_in_doubt = false;
            }
            (b"2", CLEAR) => {
                self.tube.clear_and_home();
                self.cursor_in_doubt = true;
            }
            (b"0", ERASE_LINE) => {
                self.tube.set_row(self.tube.row(), self.tube.column(), []);
                self.check_cursor()?;
            }
            (&[attribute @ (b'0' | b'5' | b'7')], ATTRIBUTE) => self.attribute = attribute,
            _ => return Err(NO_SUCH_COMMAND),
        }
        Ok(())
    }

    fn setting(&mut self, [name @ .., value]: [u8; 4]) -> Outcome {
        const BRIGHTNESS: &[u8; 3] = b"?LD";
        const CURSOR: &[u8; 3] = b"?LC";
        const SLEEP: &[u8; 3] = b"?ST";
        const NEVER: u8 = b'0';
        match &name {
            BRIGHTNESS => self.tube.brightness = 20 * (within(value, b'0'..=b'5')? - b'0'),
            CURSOR => self.tube.cursor_shown = within(value, b'0'..=b'2')? != b'0',
            SLEEP => _ = within(value, NEVER..=NEVER)?,
            _ => return Err(NO_SUCH_COMMAND),
        }
        Ok(())
    }
}

impl Firmware for Vf60 {
    fn execute(&mut self, command: &[u8], board: &mut Board) -> Outcome {
        let (row, column) = (self.tube.row(), self.tube.column());
        match *command {
            [code @ 0x20..=0xFF] => self.print(code)?,
            [BS] => self.tube.go(row, column.saturating_sub(1)),
            [LF] => self.tube.down(),
            [CR] => self.tube.line_start(),
            [ESC] | [ESC, NATIONAL_SET | SEQUENCE | PAGE] => return Err(Stop::Incomplete),
            [ESC, NATIONAL_SET, USA] => self.national = National::USA,
            [ESC, PAGE, 0x00 | 0x06..=0x08] => {}
            [ESC, SETTING, ref rest @ ..] => self.setting(*all(rest)?)?,
            [ESC, SEQUENCE, IDENTIFY, ref rest @ ..] => match all(rest)? {
                // One byte of unknown value comes before the text, and one after it.
                [b'E' | b'F' | b'S', b'R'] => board.outputs.reply(b"\0SIMULATED\0"),
                _ => return Err(NO_SUCH_COMMAND),
            },
            [ESC, SEQUENCE, ref parameters @ .., last] => self.sequence(parameters, last)?,
            _ => return Err(NO_SUCH_COMMAND),
        }
        Ok(())
    }

    fn glass(&self) -> Glass {
        self.tube.glass()
    }

    fn power_cycle(&mut self) {
        *self = Self::new();
    }
}

#[cfg(test)]
mod tests {
    use crate::sim::tests::Bench;

    fn vf60() -> Bench {
        Bench::new("fujitsu-vf60")
    }

    #[test]
    fn text_is_placed_and_erased() {
        vf60()
            .send("'Old' 1B '[2J' 1B '[1;1HMilk' 08 1B '[0K' 0D 0A 'A' 1B '[2;20HZ'")
            .shows(["Mil", "A                  Z"]);
    }

    #[test]
    fn text_needs_a_move_after_a_clear_and_after_the_last_column() {
        vf60()
            .breach("1B '[2JA'", "needs a move")
            .breach("1B '[1;20HAB'", "needs a move")
            .breach("1B '[3;1H'", "range");
    }

    #[test]
    fn only_ascii_is_known_and_only_once_usa_is_selected() {
        vf60()
            .send("'[' 1B 52 00 '[' 1B 74 07 A5")
            .shows(["�[�", ""])
            .breach("1B 52 01", "not a command");
    }

    #[test]
    fn settings_and_attributes_reach_the_glass() {
        let mut vf60 = vf60();
        assert_eq!(vf60.glass().cursor, Some((0, 0)));
        vf60.send("1B 5C 3F 4C 44 32 1B 5C 3F 4C 43 30 1B 5C 3F 53 54 30")
            .breach("1B 5C 3F 4C 44 36", "range")
            .send("1B '[5mA' 1B '[7mB' 1B '[0mC'");
        assert_eq!(
            (vf60.glass().brightness[0], vf60.glass().cursor),
            (40, None)
        );
        let cells = [0, 1, 2].map(|column| vf60.cell(0, column));
        assert_eq!(cells.map(|lit| lit.blink.is_some()), [true, false, false]);
        assert_eq!(cells.map(|lit| lit.reverse), [false, true, false]);
    }

    #[test]
    fn identity_is_answered() {
        vf60()
            .send("1B 5B 63 45 52")
            .answers("00 'SIMULATED' 00")
            .breach("1B 5B 63 4D 31", "not a command");
    }
}
