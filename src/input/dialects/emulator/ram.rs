//! The memory of an emulated display, and how it is laid on a screen that is not quite like it.
//!
//! Commands edit the RAM, so they work on what the program believes it has written, although the
//! screen may be narrower, or lack its second line.

use std::collections::BTreeMap;
use std::ops::Range;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{Area, Context, RamCell};
use crate::input::narrow::narrowed;
use crate::input::{Run, opened_row};
use crate::screen::{Bitmap, Cell, Movement, Screen, Stamp};
use crate::text::row::LeftOut;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct DisplayRam {
    lines: Vec<RamLine>,
    /// The row and column where the next character goes. Other nodes do not move it.
    pub cursor: (usize, usize),
    /// The column at the left edge of the screen.
    offset: usize,
    /// The width of a narrower screen, into which each line is fitted.
    #[serde(skip)]
    pub narrowed_to: Option<usize>,
    /// The keys of the glyphs that this RAM has defined on the screen.
    keys: Vec<char>,
    #[serde(skip)]
    flushed_cursor: (usize, usize),
    /// The screen's latest edit after the last flush. Any later one is another program's.
    #[serde(skip_serializing_if = "Option::is_none")]
    stamp: Option<Stamp>,
    /// What the edits since the last flush have left out.
    #[serde(skip)]
    pub left_out: Option<LeftOut>,
    /// The text since the last command.
    pub run: Run<RamCell, SavedRam>,
}

/// The cells and the cursor before a run of text.
#[derive(Clone, Debug)]
pub struct SavedRam {
    lines: Vec<Vec<RamCell>>,
    cursor: (usize, usize),
    line_is_full: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct RamLine {
    #[serde(rename = "spots")]
    cells: Vec<RamCell>,
    /// Our marquee with its text, or our clock with none. Writing to the line ends it.
    effect: Option<Vec<RamCell>>,
    /// The columns that were written since the last flush.
    #[serde(skip)]
    written: Option<(usize, usize)>,
}

impl RamLine {
    #[inline]
    fn edit(&mut self, columns: Range<usize>) -> &mut [RamCell] {
        let (start, end) = self.written.unwrap_or((usize::MAX, 0));
        self.written = Some((start.min(columns.start), end.max(columns.end)));
        self.cells.get_mut(columns).unwrap_or_default()
    }

    fn is_blank(&self) -> bool {
        self.cells
            .iter()
            .all(|cell| cell.shown().look() == Cell::BLANK)
    }
}

impl DisplayRam {
    /// Gives the RAM its size, which is the screen's or more, and takes in others' edits.
    pub fn begin(&mut self, rows: usize, columns: usize, context: &Context<'_>) {
        if self.lines.len() != rows || self.line(0).len() != columns {
            self.run.finish();
        }
        self.lines.resize(rows, RamLine::default());
        for line in &mut self.lines {
            line.cells.resize(columns, RamCell::BLANK);
        }
        self.offset %= columns;
        self.flushed_cursor = self.cursor;
        for row in 0..context.screen.rows() {
            // Memory that was stored without a stamp still owns its marquee.
            let keeps_effect = self.stamp.is_none()
                && self.lines[row].effect.is_some()
                && context.screen.has_effects();
            if context.screen.is_row_written(row, self.stamp) && !keeps_effect {
                self.run.finish();
                self.adopt(row, context.screen);
            }
        }
        self.stamp = Some(context.screen.stamp());
    }

    /// Copies a row of the screen into the line that it shows.
    fn adopt(&mut self, row: usize, screen: &Screen) {
        let shown = self.line_at(row, screen);
        if self.is_folded(screen) {
            self.lines[1 - shown].cells.fill(RamCell::BLANK);
        }
        let line = &mut self.lines[shown];
        line.effect = None;
        let width = line.cells.len();
        line.cells[self.narrowed_to.unwrap_or(width)..].fill(RamCell::BLANK);
        for (column, &cell) in screen.grid().row(row).iter().enumerate() {
            let own = &mut line.cells[(column + self.offset) % width];
            if own.shown() != cell {
                *own = RamCell::plain(cell);
            }
        }
    }

    /// Whether two lines share a screen of one row.
    fn is_folded(&self, screen: &Screen) -> bool {
        self.lines.len() > screen.rows()
    }

    /// The line that `row` shows. Of two, the lower is preferred: tills put the total there.
    fn line_at(&self, row: usize, screen: &Screen) -> usize {
        row + usize::from(self.is_folded(screen) && !self.lines[1].is_blank())
    }

    /// The cells that `row` of the screen should have, and what they leave out.
    fn view(&self, row: usize, context: &Context<'_>) -> (Vec<Cell>, Option<LeftOut>) {
        let cells = &self.lines[self.line_at(row, context.screen)].cells;
        let mut cells: Vec<_> = cells.iter().map(RamCell::shown).collect();
        if let Some(width) = self.narrowed_to {
            let fitted = narrowed(&cells, width);
            return (fitted.cells, fitted.left_out);
        }
        let (columns, mut blanked) = (context.screen.columns(), None);
        if self.offset > 0 {
            for edge in [self.offset, (self.offset + columns) % cells.len()] {
                blanked = blanked.max(context.setup.wrap.blank_amount_across(&mut cells, edge));
            }
        }
        cells.rotate_left(self.offset);
        cells.truncate(columns);
        (cells, blanked)
    }

    /// Makes the screen show the edits so far.
    pub fn flush(&mut self, context: &mut Context<'_>) {
        if self.is_folded(context.screen) && self.lines.iter().any(|l| l.written.is_some()) {
            (0..self.lines.len()).for_each(|line| self.stop_effect(line));
        }
        context.screen.report(self.left_out.take());
        let mut written = vec![None; context.screen.rows()];
        for (number, line) in self.lines.iter_mut().enumerate() {
            if let Some(columns) = line.written.take() {
                let row = &mut written[number.min(context.screen.rows() - 1)];
                let is_whole = line.effect.take().is_some() || row.is_some();
                *row = Some(if is_whole { (0, usize::MAX) } else { columns });
            }
        }
        for (row, columns) in written.iter().enumerate() {
            if let &Some((start, end)) = columns {
                self.flush_row(row, start..end, context);
            }
        }
        if written.iter().any(Option::is_some) {
            self.define_glyphs(context.screen);
        }
        if std::mem::replace(&mut self.flushed_cursor, self.cursor) != self.cursor {
            context.screen.move_to(self.cursor.0, self.cursor.1);
        }
        self.stamp = Some(context.screen.stamp());
    }

    /// Cells that were rewritten unchanged are put too: they end effects and the wait after a clear.
    fn flush_row(&self, row: usize, written: Range<usize>, context: &mut Context<'_>) {
        let (view, blanked) = self.view(row, context);
        let screen = &mut *context.screen;
        screen.report(blanked);
        let is_whole = written.start == 0 && written.end >= view.len();
        if is_whole && view.iter().all(|&cell| cell == Cell::BLANK) {
            return screen.erase(row, written);
        }
        for (column, cell) in view.into_iter().enumerate() {
            if written.contains(&column) || screen.grid().row(row)[column] != cell {
                screen.put(row, column, cell);
            }
        }
    }

    /// Defines the glyphs in use on the screen, and deletes the rest. A key that is shown in two
    /// looks gets no glyph, so that redefining a code never changes a character already shown.
    fn define_glyphs(&mut self, screen: &mut Screen) {
        let lines = self.lines.iter();
        let cells = lines.flat_map(|line| line.cells.iter().chain(line.effect.iter().flatten()));
        if self.keys.is_empty() && cells.clone().all(|cell| cell.drawing.is_none()) {
            return;
        }
        let mut glyphs: BTreeMap<char, Option<Bitmap>> = BTreeMap::new();
        for (key, drawing) in cells.clone().filter_map(RamCell::glyph) {
            let look = glyphs.entry(key).or_insert(Some(drawing));
            look.take_if(|look| *look != drawing || key == ' ');
        }
        for (key, look) in glyphs.iter_mut().filter(|(key, _)| key.is_ascii()) {
            let is_plain = |cell: &RamCell| cell.cell.text.single() == Some(*key);
            if cells.clone().filter(|s| s.drawing.is_none()).any(is_plain) {
                *look = None;
            }
        }
        let unused = self.keys.iter().filter(|key| !glyphs.contains_key(key));
        for (key, look) in unused.map(|&key| (key, None)).chain(glyphs.clone()) {
            // Past the screen's limit the key shows as it does on a model without slots.
            let _ = screen.define_glyph(key, look);
        }
        self.keys = glyphs.into_keys().collect();
    }

    /// Part of a line, to be written. It is empty if it does not lie on the RAM.
    #[inline]
    pub fn edit(&mut self, row: usize, columns: Range<usize>) -> &mut [RamCell] {
        match self.lines.get_mut(row) {
            Some(line) => line.edit(columns),
            None => &mut [],
        }
    }

    /// Writes at the cursor.
    #[inline]
    pub fn replace(&mut self, cell: RamCell) {
        let (row, column) = self.cursor;
        self.edit(row, column..column + 1).fill(cell);
    }

    /// Call this before writing at a row and a column. A line that was given whole may be wider than
    /// the program knows.
    pub fn open_line(&mut self, (row, column): (usize, usize)) {
        if let Some(cells) = opened_row(self.line(row), column) {
            let line = self.edit(row, 0..cells.len()).iter_mut();
            line.zip(cells)
                .for_each(|(own, cell)| *own = RamCell::plain(cell));
        }
    }

    /// Conceals or reveals a cell of the cursor's line.
    pub fn conceal(&mut self, column: usize, is_concealed: bool) {
        for it in self.edit(self.cursor.0, column..column + 1) {
            it.cell.style.concealed = is_concealed;
        }
    }

    /// The cells of a line; none if there is no such line.
    pub fn line(&self, row: usize) -> &[RamCell] {
        self.lines.get(row).map_or(&[], |line| &line.cells)
    }

    pub fn save(&self, line_is_full: bool) -> SavedRam {
        let lines = self.lines.iter().map(|line| line.cells.clone()).collect();
        SavedRam {
            lines,
            cursor: self.cursor,
            line_is_full,
        }
    }

    /// Returns to `saved`, and gives back its `line_is_full`.
    pub fn restore(&mut self, saved: &SavedRam) -> bool {
        for (line, cells) in self.lines.iter_mut().zip(&saved.lines) {
            for (column, &cell) in cells.iter().enumerate() {
                if line.cells.get(column) != Some(&cell) {
                    line.edit(column..column + 1).fill(cell);
                }
            }
        }
        self.cursor = saved.cursor;
        saved.line_is_full
    }

    pub fn erase(&mut self, area: Area) {
        for row in area.rows() {
            self.open_line((row, area.left));
            self.edit(row, area.columns()).fill(RamCell::BLANK);
        }
    }

    /// Moves the lines of `area` one up or down; a blank one comes in.
    pub fn scroll(&mut self, area: Area, up: bool) {
        for step in 0..area.bottom - area.top {
            let (to, from) = match up {
                true => (area.top + step, area.top + step + 1),
                false => (area.bottom - step, area.bottom - step - 1),
            };
            if let Ok([to, from]) = self.lines.get_disjoint_mut([to, from]) {
                let from = &from.cells[area.columns()];
                to.edit(area.columns()).copy_from_slice(from);
            }
        }
        self.erase(area.line(if up { area.bottom } else { area.top }));
    }

    /// Moves the view of every line round by one column.
    pub fn turn(&mut self, leftward: bool) {
        let width = self.lines.first().map_or(1, |line| line.cells.len());
        self.turn_to((self.offset + if leftward { 1 } else { width - 1 }) % width);
    }

    pub fn turn_to(&mut self, offset: usize) {
        if std::mem::replace(&mut self.offset, offset) != offset {
            for line in &mut self.lines {
                line.edit(0..line.cells.len());
            }
        }
    }

    /// Changes the look of `code` wherever it is shown.
    pub fn redraw(&mut self, code: u8, drawing: Option<Bitmap>) {
        for line in &mut self.lines {
            for column in 0..line.cells.len() {
                if line.cells[column].code == Some(code) {
                    line.edit(column..column + 1)[0].drawing = drawing;
                }
            }
        }
    }

    /// Blanks the whole screen, and homes.
    pub fn clear(&mut self, context: &mut Context<'_>) {
        self.flush(context);
        context.screen.clear();
        for line in &mut self.lines {
            line.cells.fill(RamCell::BLANK);
            line.effect = None;
        }
        self.define_glyphs(context.screen);
        context.screen.move_to(0, 0);
        (self.cursor, self.flushed_cursor, self.offset) = ((0, 0), (0, 0), 0);
    }

    /// Clears, and returns the screen's settings to their defaults.
    pub fn reset(&mut self, context: &mut Context<'_>) {
        self.clear(context);
        context.screen.reset();
    }

    pub fn start_marquee(
        &mut self,
        line: usize,
        movement: Movement,
        text: Vec<RamCell>,
        step: Duration,
        context: &mut Context<'_>,
    ) {
        let Some(row) = self.row_for_effect(line, context) else {
            return;
        };
        let cells = text.iter().map(RamCell::shown).collect();
        match context.screen.start_motion(row, movement, cells, step) {
            Ok(()) => {
                self.lines[line].cells.fill(RamCell::BLANK);
                self.lines[line].effect = Some(text);
                if movement == Movement::Teletype {
                    self.adopt(row, context.screen);
                }
                self.define_glyphs(context.screen);
            }
            Err(refusal) => context.out.complaint = Some(format!("no marquee: {refusal}")),
        }
    }

    /// Shows the time in the one line of `area`, which must be as wide as `format` makes it.
    pub fn start_clock(
        &mut self,
        area: Area,
        format: &str,
        offset_seconds: i32,
        context: &mut Context<'_>,
    ) {
        self.erase(area);
        let Some(row) = self.row_for_effect(area.top, context) else {
            return;
        };
        let screen = &mut context.screen;
        match screen.start_clock(row, Some(area.left), format, offset_seconds) {
            Ok(()) => {
                // The clock blanks the rest of any amount that it covers.
                self.adopt(row, screen);
                self.lines[area.top].effect = Some(Vec::new());
            }
            Err(refusal) => context.out.complaint = Some(format!("no clock: {refusal}")),
        }
    }

    /// The row of `line`, unless an effect there would hide the text of the other line.
    fn row_for_effect(&mut self, line: usize, context: &mut Context<'_>) -> Option<usize> {
        self.flush(context);
        if !self.is_folded(context.screen) {
            return Some(line);
        }
        let other = &mut self.lines[1 - line];
        other.effect = None;
        other.is_blank().then_some(0)
    }

    pub fn stop_effect(&mut self, line: usize) {
        if let Some(line) = self.lines.get_mut(line).filter(|l| l.effect.is_some()) {
            line.edit(0..0);
        }
    }
}
