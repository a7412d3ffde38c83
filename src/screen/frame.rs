//! What the customer should see at one moment.

use std::collections::BTreeMap;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{Bitmap, DEFAULT_BLINK_PERIOD, Grid, Style, cells_of};

/// The shape of the cursor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum CursorStyle {
    #[default]
    Block,
    Underline,
}

/// A cursor that the customer can see, always on a cell of the glass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct VisibleCursor {
    pub row: usize,
    pub column: usize,
    pub style: CursorStyle,
}

/// The state of the triangle mark under a column.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Annunciator {
    #[default]
    Off,
    On,
    Blink,
}

/// Settings of the display as a whole. A model ignores any that it cannot show.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Panel {
    /// Percent; 0 is dark, and the contents are kept.
    pub brightness: u8,
    /// Percent of `brightness` for each column.
    pub column_brightness: Vec<u8>,
    /// Dark, with the tube's supply off where the model can do that.
    pub power_save: bool,
    /// The period of blinking cells and annunciators, on and off together.
    pub blink_period: Duration,
    /// Whether the whole display blinks, and with what period.
    pub flash: Option<Duration>,
    /// One for each column.
    pub annunciators: Vec<Annunciator>,
    /// Counts rings of the bell, wrapping; a driver rings once when it sees a change.
    pub bells: u32,
}

impl Panel {
    pub fn new(columns: usize) -> Self {
        Self {
            brightness: 100,
            column_brightness: vec![100; columns],
            power_save: false,
            blink_period: DEFAULT_BLINK_PERIOD,
            flash: None,
            annunciators: vec![Annunciator::Off; columns],
            bells: 0,
        }
    }

    /// Returns every setting to its default, and rings no bell.
    pub fn reset(&mut self) {
        *self = Self {
            bells: self.bells,
            ..Self::new(self.annunciators.len())
        };
    }
}

/// A run of one page's printable codes, laid over the grid in reading order.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct RawCodes {
    pub page: u8,
    pub row: usize,
    pub column: usize,
    pub codes: Vec<u8>,
}

/// The screen with its effects worked out for one moment, in logical (not visual) order.
///
/// Blinking is left as an attribute, since some displays do it themselves.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Frame {
    pub grid: Grid,
    pub cursor: Option<VisibleCursor>,
    pub panel: Panel,
    /// The application's own drawings, each shown in place of the character that is its key.
    pub glyphs: BTreeMap<char, Bitmap>,
    /// Device codes to show in place of cells, for an installer reading a character table.
    pub raw: Option<RawCodes>,
}

impl Frame {
    pub fn blank(rows: usize, columns: usize) -> Self {
        Self {
            grid: Grid::new(rows, columns),
            cursor: None,
            panel: Panel::new(columns),
            glyphs: BTreeMap::new(),
            raw: None,
        }
    }

    /// Plain `lines` from the top left, cut to fit.
    pub fn of_lines(rows: usize, columns: usize, lines: &[impl AsRef<str>]) -> Self {
        let mut frame = Self::blank(rows, columns);
        for (row, line) in lines.iter().enumerate().take(rows) {
            let cells = frame.grid.row_mut(row).iter_mut();
            for (cell, text) in cells.zip(cells_of(line.as_ref(), Style::PLAIN)) {
                *cell = text;
            }
        }
        frame
    }
}
