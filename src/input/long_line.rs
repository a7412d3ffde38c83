//! The first slip: a line that is too long for its row, so that the edge would cut an amount.

use std::ops::Range;

use super::writer::{Counting, Habit, Writer};
use super::{Edge, Ending};
use crate::text::amount::{self, Character, decimals, is_unit};
use crate::text::justify::{Fill, MASK, Wrap, is_blank, trim_end};

/// In a run's text, a move to the next tab stop.
pub const TAB: char = '\t';
pub const TAB_WIDTH: usize = 8;

/// What to write from the cursor on. `None` steps over a cell, as a tab does.
type Cells<C> = Vec<Option<C>>;

/// The column of the `count`th tab stop after `column`. The last column is always one.
pub fn tab_stop(column: usize, count: usize, columns: usize) -> usize {
    ((column / TAB_WIDTH + count) * TAB_WIDTH).min(columns - 1)
}

/// The amount that `edge` cuts in `text`, which is shown in pages of `columns`.
pub fn page_break<C: Fill>(text: &[C], edge: usize, columns: usize, wrap: Wrap) -> Range<usize> {
    let line = LongLine::new(trim_end(text), 0, columns, Ending::Command, wrap);
    match line.counting() {
        Counting::Unknown if edge < line.text.len() => line.cut(edge),
        _ => edge..edge,
    }
}

/// A text, and the rows that it is written on.
pub struct LongLine<'a, C> {
    text: &'a [C],
    /// Where it begins.
    column: usize,
    columns: usize,
    /// CR or LF follows it.
    is_ended: bool,
    wrap: Wrap,
}

impl<'a, C: Fill> LongLine<'a, C> {
    pub fn new(text: &'a [C], column: usize, columns: usize, ending: Ending, wrap: Wrap) -> Self {
        Self {
            text,
            column,
            columns: columns.max(1),
            is_ended: ending.ends_line(),
            wrap,
        }
    }

    /// Whether the text fills its last row exactly, and whether one of its full rows is padded.
    /// `None` if it has a tab, which leaves the counting to the display.
    fn signs_of_counting(&self) -> Option<(bool, bool)> {
        let beyond = (self.column + self.text.len()) % self.columns;
        let full = &self.text[..self.text.len().saturating_sub(beyond)];
        (self.text.iter().all(|it| it.character() != TAB)).then(|| (beyond == 0, is_padded(full)))
    }

    /// **Counted columns.** Unended text shows that its writer counts by either sign.
    pub fn counting(&self) -> Counting {
        match self.signs_of_counting() {
            _ if self.is_ended => Counting::Unknown,
            None | Some((false, false)) => Counting::Unknown,
            _ if self.column + self.text.len() > self.columns => Counting::SeveralRows,
            _ => Counting::OneRow,
        }
    }

    /// Whether the writer means each row to end where it does. An ended line may be any program's,
    /// so it needs both signs itself.
    pub fn is_counted(&self, writer: &Writer, is_placed: bool) -> bool {
        let is_known = writer.counting.max(self.counting()) > Counting::Unknown;
        match (self.is_ended, self.signs_of_counting()) {
            (true, signs) => signs == Some((true, true)),
            _ if writer.habit == Habit::FullScreen => true,
            (_, signs) => signs.is_some() && (is_known || is_placed),
        }
    }

    /// **Two numbers.** Whether the digits on either side of `edge` belong to a row each.
    fn parts_numbers(&self, edge: usize) -> bool {
        let (row, next) = (
            &self.text[edge.saturating_sub(self.columns)..edge],
            &self.text[edge..],
        );
        let head = amount::all(row).last().filter(|it| it.end == row.len());
        let tail = amount::all(next).next().filter(|it| it.start == 0);
        let Some((head, tail)) = head
            .zip(tail)
            .filter(|_| !amount::has_decimal_sign(&next[..1]))
        else {
            return false;
        };
        let joined = amount::across(self.text, edge);
        let is_one_number = joined.end >= edge + tail.end && decimals(&self.text[joined]).is_some();
        // A line that is too long ends with its amount, and a second row goes on after its count.
        let goes_on = !is_unit(&next[amount::whole(next, tail.clone()).end..]);
        match (decimals(&row[head]), decimals(&next[tail])) {
            (None, _) | (_, None) => false,
            _ if !is_one_number => true,
            (Some(2..), Some(0)) => goes_on && (is_padded(row) || !self.is_ended),
            (Some(0), Some(0)) => goes_on && is_padded(row),
            _ => goes_on && is_padded(row) && is_padded(trim_end(next)),
        }
    }

    /// The amount that a row's end before `text[edge]` cuts. If it is wider than a row, its
    /// currency may be cut off.
    fn cut(&self, edge: usize) -> Range<usize> {
        let mut cut = self.wrap.amount_across(self.text, edge);
        if cut.len() > self.columns {
            cut = amount::value(self.text, cut);
        }
        match cut.start < edge && edge < cut.end && !self.parts_numbers(edge) {
            true => cut,
            false => edge..edge,
        }
    }

    /// **Whole amounts.** The cells for a row from `column` on, made of the text from `start` on,
    /// and where the next row's text begins.
    pub fn row(
        &self,
        start: usize,
        column: usize,
        columns: usize,
        edge: Edge,
        is_counted: bool,
    ) -> (Cells<C>, usize) {
        let (mut row, end) = self.fill(start..self.text.len(), column, columns);
        let beyond = &self.text[end..];
        let cut = match edge {
            _ if beyond.is_empty() => return (row, end),
            Edge::Wrap if is_counted || column >= columns => return (row, end),
            Edge::Wrap => self.cut(end),
            Edge::Shift => {
                row.extend(beyond.iter().copied().map(Some));
                return (row, self.text.len());
            }
            Edge::Drop | Edge::Overwrite => return (self.clip(row, beyond, edge), self.text.len()),
        };
        let (head, room) = (cut.start.max(start), columns - column);
        if cut.is_empty() {
            (row, end)
        } else if let Some(tab) = (start..head).rfind(|&at| self.text[at].character() == TAB) {
            let label = self.fill(start..tab, column, columns).0;
            let (row, taken) = self.align_right(label, tab + 1..cut.end, room);
            (row, tab + 1 + taken)
        } else {
            let fits = cut.end - head <= columns;
            row[room - (end - head)..].fill(Some(C::from(if fits { ' ' } else { MASK })));
            (row, if fits { head } else { cut.end })
        }
    }

    /// As much of `text[part]` as fits the row from `column`, and where that ends in the text.
    fn fill(&self, part: Range<usize>, column: usize, columns: usize) -> (Cells<C>, usize) {
        let mut row = Vec::with_capacity(columns);
        for at in part.clone() {
            let (now, cell) = (column + row.len(), self.text[at]);
            if cell.character() == TAB {
                let steps = tab_stop(now, 1, columns).saturating_sub(now);
                row.extend(vec![None; steps]);
                // A tab that cannot move must still part two numbers.
                let around =
                    [at.checked_sub(1), Some(at + 1)].map(|at| self.text.get(at?).copied());
                let parts = matches!(around, [Some(a), Some(b)] if amount::splits(&[a, b], 1));
                if steps == 0 && now < columns && parts && self.wrap == Wrap::Amounts {
                    row.push(Some(' '.into()));
                }
            } else if now < columns {
                row.push(Some(cell));
            } else {
                return (row, at);
            }
        }
        (row, part.end)
    }

    /// Ends the row of `label` with the `field` after its tab. If they do not fit together, the
    /// field gets the next row. Also says how much of the text after the tab was taken.
    fn align_right(
        &self,
        mut label: Cells<C>,
        field: Range<usize>,
        room: usize,
    ) -> (Cells<C>, usize) {
        let (rest, columns) = (&self.text[field.start..], self.columns);
        let has_unit =
            is_unit(&self.text[field.end..]) && rest.iter().all(|it| it.character() != TAB);
        let lengths = &[rest.len(), field.len()][usize::from(!has_unit)..];
        // One space after a digit could pass for a thousands separator.
        let seen = label.iter().map(|cell| cell.unwrap_or(' '.into()));
        let close: Vec<_> = (seen.chain([' '.into()]).chain(rest.iter().copied())).collect();
        let gap = usize::from(!label.is_empty()) + usize::from(amount::splits(&close, label.len()));
        let fitting = |room: usize| lengths.iter().copied().find(|&length| length <= room);
        let (end, length) = match fitting(room.saturating_sub(label.len() + gap)) {
            Some(length) => (room, length),
            None => fitting(columns).map_or((room, 0), |length| (room + columns, length)),
        };
        label.resize(end - length, Some(' '.into()));
        label.extend(rest[..length].iter().copied().map(Some));
        (label, length)
    }

    /// A full `row` and the text `beyond` it, where nothing wraps: the label gives way.
    fn clip(&self, mut row: Cells<C>, beyond: &[C], edge: Edge) -> Cells<C> {
        let room = row.len();
        let untabbed = beyond
            .iter()
            .map(|it| Some(*it).filter(|it| it.character() != TAB));
        let last = untabbed.clone().flatten().next_back();
        let seen = row.iter().copied().chain(untabbed);
        let text: Vec<C> = seen.map(|cell| cell.unwrap_or(' '.into())).collect();
        let short = self.wrap.shorten(&text, room);
        if (short.iter().zip(&text)).any(|(new, old)| new.character() != old.character()) {
            return short.into_iter().map(Some).collect();
        }
        let is_harmless =
            |last: &C| self.wrap == Wrap::Terminal || !alters_number(&text, room, last);
        row.extend(
            last.filter(|last| edge == Edge::Overwrite && is_harmless(last))
                .map(Some),
        );
        row
    }
}

/// Whether two blanks stand together, as they do in a row that is laid out in columns.
fn is_padded(text: &[impl Character]) -> bool {
    text.windows(2).any(|pair| pair.iter().all(is_blank))
}

/// Whether `last`, written over the end of `text[..room]`, would make or change a number.
fn alters_number<C: Character>(text: &[C], room: usize, last: &C) -> bool {
    let (last, mut near) = (last.character(), text[..room].iter().rev().take(2));
    last.is_numeric()
        || amount::amounts(text).any(|it| it.contains(&room.saturating_sub(1)))
        || amount::may_be_part(last) && near.any(|it| it.character().is_numeric())
}
