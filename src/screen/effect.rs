//! What moves by itself: marquees, teletype and the clock; and the alignment of rows.

use std::fmt::Write;
use std::ops::Range;
use std::time::Duration;

use chrono::{NaiveDateTime, TimeDelta, Timelike};
use serde::{Deserialize, Serialize};

use super::{Cell, RESTING, Screen, Style, cells_of, grid};
use crate::text::amount;
use crate::text::justify::Wrap;
use crate::time::Moment;

/// The blanks between the end of a marquee's text and its start coming round again.
const MARQUEE_GAP: usize = 4;

/// How the text of a [`Motion`] moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Movement {
    Leftward,
    Rightward,
    /// One character after another, and an amount all at once.
    Teletype,
}

/// Text that moves through one row.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Motion {
    pub movement: Movement,
    pub cells: Vec<Cell>,
    pub started: Moment,
    /// Never zero.
    pub step: Duration,
}

impl Motion {
    fn steps(&self, now: Moment) -> u128 {
        (now - self.started).as_nanos() / self.step.as_nanos().max(1)
    }

    pub fn finished(&self, now: Moment) -> bool {
        self.movement == Movement::Teletype && self.steps(now) + 1 >= self.cells.len() as u128
    }

    pub fn next_step(&self, now: Moment) -> Moment {
        let into_step = (now - self.started).as_nanos() % self.step.as_nanos().max(1);
        now + self.step - Duration::from_nanos(into_step as u64)
    }

    pub fn draw(&self, row: &mut [Cell], now: Moment, wrap: Wrap) {
        let ring = (self.cells.len() + MARQUEE_GAP).max(row.len());
        let turned = (self.steps(now) % ring as u128) as usize;
        let first = match self.movement {
            Movement::Leftward => turned,
            Movement::Rightward => ring - turned,
            Movement::Teletype => {
                let typed = (self.steps(now) + 1).min(self.cells.len() as u128);
                return self.draw_typed(row, typed as usize, wrap);
            }
        };
        let edges = [first % ring, (first + row.len()) % ring];
        let cut = edges.map(|edge| match self.step >= RESTING {
            true => wrap.amount_across(&self.cells, edge),
            false => 0..0,
        });
        for (column, cell) in row.iter_mut().enumerate() {
            let at = (first + column) % ring;
            let whole = !cut.iter().any(|price| price.contains(&at));
            *cell = *self.cells.get(at).filter(|_| whole).unwrap_or(&Cell::BLANK);
        }
    }

    /// Whether the row will ever stand still on `screen` with one of its amounts left out.
    pub fn leaves_out_amount(&self, screen: &Screen) -> bool {
        let mut row = vec![Cell::BLANK; screen.columns()];
        if screen.is_still || self.movement == Movement::Teletype {
            self.draw_still(&mut row, screen.wrap);
        } else if self.step < RESTING {
            return false;
        }
        screen.wrap == Wrap::Amounts && amount::count(&row) < amount::count(&self.cells)
    }

    /// Draws what fits of the text, without motion.
    pub fn draw_still(&self, row: &mut [Cell], wrap: Wrap) {
        if self.movement == Movement::Teletype {
            return self.draw_typed(row, self.cells.len(), wrap);
        }
        let short = wrap.shorten(&self.cells, row.len());
        row.fill(Cell::BLANK);
        row[..short.len()].copy_from_slice(&short);
    }

    /// Draws the end of the first `typed` cells, leaving out any amount that is not whole.
    pub fn draw_typed(&self, row: &mut [Cell], typed: usize, wrap: Wrap) {
        let typed = wrap.amount_across(&self.cells, typed).start;
        let first = typed.saturating_sub(row.len());
        let whole = wrap.amount_across(&self.cells, first).end.min(typed);
        row.fill(Cell::BLANK);
        row[whole - first..typed - first].copy_from_slice(&self.cells[whole..typed]);
    }
}

/// The local time, kept up to date in part of a row.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Clock {
    pub row: usize,
    pub columns: Range<usize>,
    pub format: String,
    /// How far the clock is set ahead of local time.
    pub offset_seconds: i32,
}

impl Clock {
    /// `None` if `format` is not valid for `strftime`.
    pub fn text(format: &str, time: NaiveDateTime) -> Option<Vec<Cell>> {
        let mut text = String::new();
        write!(text, "{}", time.format(format)).ok()?;
        Some(cells_of(&text, Style::PLAIN))
    }

    fn time(&self, local: NaiveDateTime) -> NaiveDateTime {
        let offset = TimeDelta::seconds(self.offset_seconds.into());
        local.checked_add_signed(offset).unwrap_or(local)
    }

    /// Draws nothing where it would cover text, which may have scrolled there, or touch a number.
    pub fn draw(&self, row: &mut [Cell], local: NaiveDateTime) {
        let text = Self::text(&self.format, self.time(local)).unwrap_or_default();
        let start = (self.columns.start).min(row.len().saturating_sub(text.len()));
        let columns = start..row.len().min(start + text.len());
        if grid::is_blank(&row[columns.clone()]) {
            row[columns.clone()].copy_from_slice(&text[..columns.len()]);
            if amount::runs_on(row, columns.clone()) {
                row[columns].fill(Cell::BLANK);
            }
        }
    }

    /// The time until the next second or, if the format shows none, the next minute.
    pub fn next_change(&self, local: NaiveDateTime) -> Duration {
        let time = self.time(local);
        let at_second = |second| Self::text(&self.format, time.with_second(second)?);
        let seconds = if at_second(0) == at_second(1) {
            60 - time.second()
        } else {
            1
        };
        let into_second = Duration::from_nanos((time.nanosecond() % 1_000_000_000).into());
        Duration::from_secs(seconds.into()) - into_second
    }
}

/// Where the text of a row stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Alignment {
    /// Where it was written.
    #[default]
    Left,
    Centre,
    Right,
}

impl Alignment {
    /// Moves the text of `row` into place, and returns how far to the right it went.
    pub(super) fn apply(self, row: &mut [Cell]) -> isize {
        let margin = |cell: &&Cell| **cell == Cell::BLANK;
        let before = row.iter().take_while(margin).count();
        let after = row[before..].iter().rev().take_while(margin).count();
        let wanted = match self {
            Self::Left => before,
            Self::Centre => (before + after) / 2,
            Self::Right => before + after,
        };
        let distance = wanted as isize - before as isize;
        grid::shift(row, -distance);
        distance
    }
}
