//! The displays that descend from Epson's ESC/POS, and the commands that they have in common.

mod cd5220;
mod epson;
mod flash;
mod font;
mod hp;
mod plain_clone;
mod posiflex;
mod shared_link;
#[cfg(test)]
mod tests;

use std::time::Duration;

pub use cd5220::Cd5220;
pub use epson::{Epson, Maker};
use font::Font;
pub use hp::Hp;
pub use plain_clone::PlainClone;
pub use posiflex::Posiflex;
pub use shared_link::{Printer, Selected, SharedLink};

use super::cell_buffer::{Area, Cell, CellBuffer, ScrollMode};
use super::pages::{National, Page};
use super::stream::{
    BS, CR, ESC, HT, LF, NO_SUCH_COMMAND, OUT_OF_RANGE, Outcome, Stop, switch, within,
};

const ROWS: u8 = 2;
const COLUMNS: u8 = 20;

const HOME: u8 = 0x0B;
const CLEAR: u8 = 0x0C;
const CLEAR_LINE: u8 = 0x18;
const US: u8 = 0x1F;

// After ESC.
const USE_GLYPHS: u8 = 0x25;
const DEFINE_GLYPHS: u8 = 0x26;
const SELECT_DEVICE: u8 = 0x3D;
const DELETE_GLYPH: u8 = 0x3F;
const INITIALISE: u8 = 0x40;
const NATIONAL_SET: u8 = 0x52;
const WINDOW: u8 = 0x57;
const PAGE: u8 = 0x74;

// After US.
const OVERWRITE: u8 = 0x01;
const VERTICAL: u8 = 0x02;
const HORIZONTAL: u8 = 0x03;
const MOVE: u8 = 0x24;
const EXTENDED: u8 = 0x28;
const END_POSITION: u8 = 0x42;
const CURSOR: u8 = 0x43;
const BLINK: u8 = 0x45;
const BRIGHTNESS: u8 = 0x58;
const REVERSE: u8 = 0x72;

const BLINK_UNIT: Duration = Duration::from_millis(100);

/// The state that all of these displays have.
struct Controller {
    tube: CellBuffer,
    font: Font,
    reverse: bool,
    /// False while the data is meant for a printer on the same line.
    selected: bool,
}

impl Controller {
    fn new(unverified: bool) -> Self {
        Self {
            tube: CellBuffer::new(ROWS.into(), COLUMNS.into(), ScrollMode::Overwrite),
            font: Font::new(unverified),
            reverse: false,
            selected: true,
        }
    }

    /// For a display whose defaults depend on its maker and its switches. These are the worst for a
    /// driver that relies on defaults.
    fn with_awkward_defaults(unverified: bool) -> Self {
        let mut controller = Self::new(unverified);
        controller.tube.set_mode(ScrollMode::Vertical);
        controller.tube.cursor_shown = true;
        controller.font.national = National::GERMANY;
        controller
    }

    fn print(&mut self, mut cell: Cell) {
        cell.lit.reverse = self.reverse;
        self.tube.print(cell);
    }

    fn move_to(&mut self, x: u8, y: u8) -> Outcome {
        let (row, column) = place(x, y)?;
        self.tube.go(row, column);
        Ok(())
    }

    fn set_brightness(&mut self, level: u8) -> Outcome {
        self.tube.brightness = 25 * within(level, 1..=4)?;
        Ok(())
    }

    /// Text and the commands of one byte.
    fn plain(&mut self, command: &[u8]) -> Outcome {
        match *command {
            [code @ 0x20..=0xFF] => self.print(self.font.cell(code)),
            [BS] => self.tube.left(),
            [HT] => self.tube.right(),
            [LF] => self.tube.down(),
            [HOME] => self.tube.go(0, 0),
            [CLEAR] => self.tube.clear_and_home(),
            [CR] => self.tube.line_start(),
            [CLEAR_LINE] => self.tube.clear_line(),
            [ESC] => return Err(Stop::Incomplete),
            _ => return Err(NO_SUCH_COMMAND),
        }
        Ok(())
    }

    /// What Epson's displays and the HP have in common, but for the numbers of their pages.
    fn escpos(&mut self, command: &[u8]) -> Outcome {
        match *command {
            [ESC, USE_GLYPHS, on] => self.font.use_glyphs = switch(on)?,
            [ESC, NATIONAL_SET, set] => {
                self.font.national = National::numbered(set).ok_or(OUT_OF_RANGE)?;
            }
            [US, OVERWRITE] => self.tube.set_mode(ScrollMode::Overwrite),
            [US, VERTICAL] => self.tube.set_mode(ScrollMode::Vertical),
            [US, HORIZONTAL] => self.tube.set_mode(ScrollMode::Horizontal),
            [US, LF] => self.tube.up(),
            [US, CR] => self.tube.line_end(),
            [US, MOVE, x, y] => self.move_to(x, y)?,
            [US, CURSOR, on] => self.tube.cursor_shown = switch(on)?,
            [US, BLINK, units] => self.tube.blink = (units > 0).then(|| BLINK_UNIT * units.into()),
            [US, BRIGHTNESS, level] => self.set_brightness(level)?,
            [US, REVERSE, on] => self.reverse = switch(on)?,
            [US]
            | [ESC, USE_GLYPHS | NATIONAL_SET | PAGE]
            | [US, MOVE | EXTENDED | CURSOR | BLINK | BRIGHTNESS | REVERSE]
            | [US, MOVE, _] => return Err(Stop::Incomplete),
            _ => self.plain(command)?,
        }
        Ok(())
    }

    /// Handles `ESC =`, and every byte that is for the printer alone.
    fn pass_through(&mut self, command: &[u8]) -> Option<Outcome> {
        const PRINTER: u8 = 1;
        const BOTH: u8 = 3;
        match *command {
            // A printer's data may put a stray ESC in front.
            [ref stray @ .., ESC, SELECT_DEVICE, device] if stray.is_empty() || !self.selected => {
                Some(within(device, PRINTER..=BOTH).map(|device| self.selected = device != PRINTER))
            }
            [ESC, SELECT_DEVICE] => Some(Err(Stop::Incomplete)),
            _ if self.selected => None,
            [.., ESC] | [.., ESC, SELECT_DEVICE] => Some(Err(Stop::Incomplete)),
            _ => Some(Ok(())),
        }
    }
}

/// Row and column from 0, for coordinates from 1.
fn place(x: u8, y: u8) -> Result<(usize, usize), Stop> {
    Ok((
        usize::from(within(y, 1..=ROWS)? - 1),
        usize::from(within(x, 1..=COLUMNS)? - 1),
    ))
}

fn window([x1, y1, x2, y2]: [u8; 4]) -> Result<Area, Stop> {
    let ((top, left), (bottom, right)) = (place(x1, y1)?, place(x2, y2)?);
    (top <= bottom && left <= right)
        .then_some(Area {
            top,
            bottom,
            left,
            right,
        })
        .ok_or(OUT_OF_RANGE)
}

/// The pages of `ESC t` that Epson and HP number alike.
fn standard_page(number: u8) -> Option<Page> {
    Some(match number {
        0 => Page::Pc(437),
        1 => Page::Katakana,
        2 => Page::Pc(850),
        3 => Page::Pc(860),
        4 => Page::Pc(863),
        5 => Page::Pc(865),
        16 => Page::Windows(encoding_rs::WINDOWS_1252),
        17 => Page::Pc(866),
        18 => Page::Pc(852),
        19 => Page::Pc(858),
        _ => return None,
    })
}
