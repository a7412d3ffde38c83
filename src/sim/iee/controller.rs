//! The Century's cursor, scrolling and attributes: all that a reset puts back (4.2, 4.3).

use std::time::Duration;

use super::Variant;
use super::font::Font;
use crate::sim::Glass;
use crate::sim::cell_buffer::{Area, Cell, CellBuffer, ScrollMode};
use crate::sim::stream::{LF, OUT_OF_RANGE, Outcome};

// The bits of the parameter of code 37h.
const LINE_FEED_RETURNS: u8 = 0x01;
const RETURN_FEEDS: u8 = 0x02;

pub struct Controller {
    model: Variant,
    pub tube: CellBuffer,
    pub font: Font,
    /// The last cell has been passed: the cursor is blanked, and the next character scrolls.
    at_end: bool,
    pub horizontal: bool,
    pub leftward: bool,
    pub locked_rows: usize,
    pub line_ends: u8,
    pub blink: Option<Duration>,
    pub underbar: bool,
    /// For each column, from 0, the brightest, to 7.
    pub levels: Vec<u8>,
    /// The microseconds that the latest scroll takes.
    pub scroll_time: u64,
}

impl Controller {
    pub fn new(model: Variant, unverified: bool) -> Self {
        let mut tube = CellBuffer::new(model.rows, model.columns, ScrollMode::Overwrite);
        tube.cursor_shown = true;
        Self {
            model,
            tube,
            font: Font::new(unverified),
            at_end: false,
            horizontal: false,
            leftward: false,
            locked_rows: 0,
            line_ends: 0,
            blink: None,
            underbar: false,
            levels: vec![0; model.columns],
            scroll_time: 0,
        }
    }

    /// The columns at which a line starts and ends.
    fn ends(&self) -> (usize, usize) {
        let right = self.model.columns - 1;
        if self.leftward {
            (right, 0)
        } else {
            (0, right)
        }
    }

    fn go(&mut self, row: usize, column: usize) {
        self.tube.go(row, column);
        self.at_end = false;
    }

    fn step_toward(&mut self, column: usize) {
        let from = self.tube.column();
        self.go(
            self.tube.row(),
            column.clamp(from.saturating_sub(1), from + 1),
        );
    }

    pub fn position(&self) -> u8 {
        u8::try_from(self.tube.row() * self.model.columns + self.tube.column()).unwrap_or(u8::MAX)
    }

    pub fn locate(&mut self, position: u8) -> Outcome {
        let (position, Variant { rows, columns, .. }) = (usize::from(position), self.model);
        if position >= rows * columns {
            return Err(OUT_OF_RANGE);
        }
        self.go(position / columns, position % columns);
        Ok(())
    }

    pub fn print(&mut self, mut cell: Cell) {
        if self.at_end && self.horizontal {
            if self.leftward {
                self.tube.shift_right()
            } else {
                self.tube.shift_left()
            }
            self.scroll_time = self.model.horizontal_scroll;
        } else if self.at_end {
            self.line_feed();
            self.carriage_return();
        }
        (cell.lit.blink, cell.lit.underbar) = (self.blink, self.underbar);
        *self.tube.at_cursor() = cell;
        self.advance();
    }

    pub fn advance(&mut self) {
        let ((start, end), row) = (self.ends(), self.tube.row());
        if self.tube.column() != end {
            self.step_toward(end);
        } else if row + 1 < self.model.rows {
            self.go(row + 1, start);
        } else {
            self.at_end = true;
        }
    }

    pub fn backspace(&mut self) {
        self.step_toward(self.ends().0);
    }

    pub fn up(&mut self) {
        self.go(self.tube.row().saturating_sub(1), self.tube.column());
    }

    fn line_feed(&mut self) {
        let below = self.tube.row() + 1;
        if below == self.model.rows {
            self.tube.scroll_up(Area {
                top: self.locked_rows,
                ..self.tube.whole()
            });
            self.scroll_time = self.model.vertical_scroll;
        }
        self.go(below, self.tube.column());
    }

    fn carriage_return(&mut self) {
        self.go(self.tube.row(), self.ends().0);
    }

    /// Carries out LF or CR, as code 37h has defined it.
    pub fn end_line(&mut self, code: u8) {
        if code == LF || self.line_ends & RETURN_FEEDS != 0 {
            self.line_feed();
        }
        if code != LF || self.line_ends & LINE_FEED_RETURNS != 0 {
            self.carriage_return();
        }
    }

    pub fn glass(&self) -> Glass {
        // Eight even steps, since the manual gives no figures.
        const PERCENT: [u8; 8] = [100, 88, 75, 63, 50, 38, 25, 13];
        let mut glass = self.tube.glass();
        for (percent, &level) in glass.brightness.iter_mut().zip(&self.levels) {
            *percent = PERCENT[usize::from(level)].min(*percent);
        }
        glass.cursor = glass.cursor.filter(|_| !self.at_end);
        glass
    }
}
