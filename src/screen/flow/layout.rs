//! Lays text out in rows, so that no edge cuts an amount.

use super::edge::{cut_amount, is_unit, shorten};
use super::{Edge, Line, TAB, hides_amount};
use crate::text::amount::{self, Character, MAX_LENGTH};

pub const TAB_WIDTH: usize = 8;

/// What to write from the cursor on. `None` steps over a cell, as a tab does.
pub type Cells<C> = Vec<Option<C>>;

#[derive(Debug)]
pub struct Layout<C> {
    pub cells: Cells<C>,
    /// The end of the rows that no later text can change: in the text, and in `cells`.
    pub settled: Option<(usize, usize)>,
    /// An amount has become `#`.
    pub hides_amount: bool,
}

/// The column of the `count`th tab stop after `column`. The last column is always one.
pub fn tab_stop(column: usize, count: usize, columns: usize) -> usize {
    ((column / TAB_WIDTH + count) * TAB_WIDTH).min(columns - 1)
}

/// Lays out `text[start..]` from the cursor of `line`. What comes before `start` is on the screen.
pub fn lay_out<C>(text: &[C], start: usize, line: Line, ends_line: bool) -> Layout<C>
where
    C: Character + Copy + From<char>,
{
    let rest = &text[start..];
    if line.column + rest.len() > line.columns || rest.iter().any(|it| it.character() == TAB) {
        return lay_out_rows(text, start, line, ends_line);
    }
    Layout {
        cells: rest.iter().copied().map(Some).collect(),
        settled: None,
        hides_amount: false,
    }
}

/// The same, for text that has a tab or reaches past the edge.
fn lay_out_rows<C>(text: &[C], mut start: usize, line: Line, ends_line: bool) -> Layout<C>
where
    C: Character + Copy + From<char>,
{
    let rest = &text[start..];
    let mut layout = Layout {
        cells: Vec::with_capacity(rest.len()),
        settled: None,
        hides_amount: false,
    };
    let Line {
        mut column,
        columns,
        ..
    } = line;
    // A program that puts the cursor inside a number is updating cells, and knows where they are.
    let mut is_update = line.follows_digit;
    while start < text.len() {
        let (row, edge) = fill_row(text, start, column, line);
        let room = columns - column;
        let cut = match line.edge {
            _ if edge == text.len() => edge..edge,
            Edge::Wrap if line.keeps_amounts && room > 0 => {
                cut_amount(text, edge, columns, ends_line)
            }
            Edge::Wrap | Edge::Shift => edge..edge,
            Edge::Drop | Edge::Overwrite => {
                layout.cells = clip(row, &text[edge..], line);
                break;
            }
        };
        let head = cut.start.max(start);
        start = if cut.is_empty() || is_update && head == start {
            layout.cells.extend(row);
            edge
        } else if let Some(tab) = (start..head).rfind(|&at| text[at].character() == TAB) {
            let (label, _) = fill_row(&text[..tab], start, column, line);
            let (field, number_end) = (&text[tab + 1..], cut.end - tab - 1);
            tab + 1 + align_right(label, field, number_end, room, columns, &mut layout.cells)
        } else {
            let fits = cut.end - head <= columns;
            layout.cells.extend(&row[..room - (edge - head)]);
            let filler = C::from(if fits { ' ' } else { '#' });
            layout.cells.extend(vec![Some(filler); edge - head]);
            if fits { head } else { cut.end }
        };
        (column, is_update) = (0, false);
        if text.len() - start > columns.max(MAX_LENGTH) + MAX_LENGTH {
            layout.settled = Some((start, layout.cells.len()));
        }
    }
    layout.hides_amount = hides_amount(rest, layout.cells.iter().flatten());
    layout
}

/// As much of `text[start..]` as fits the row from `column`, and where that ends in the text.
fn fill_row<C>(text: &[C], start: usize, column: usize, line: Line) -> (Cells<C>, usize)
where
    C: Character + Copy + From<char>,
{
    let mut row = Vec::with_capacity(line.columns - column);
    for (at, &cell) in text.iter().enumerate().skip(start) {
        let now = column + row.len();
        if cell.character() == TAB {
            let steps = tab_stop(now, 1, line.columns).saturating_sub(now);
            row.extend(vec![None; steps]);
            // A tab that cannot move must still part two numbers.
            let around = [at.checked_sub(1), Some(at + 1)].map(|at| text.get(at?).copied());
            let parts = matches!(around, [Some(before), Some(after)] if amount::splits(&[before, after], 1));
            if steps == 0 && now < line.columns && parts && line.keeps_amounts {
                row.push(Some(' '.into()));
            }
        } else if now < line.columns {
            row.push(Some(cell));
        } else {
            return (row, at);
        }
    }
    (row, text.len())
}

/// Ends the row of `label` with the `field` after its tab, as far as the end of the number that
/// the edge cut. If they do not fit together, the field gets the next row. Returns how much of it
/// was taken.
fn align_right<C>(
    label: Cells<C>,
    field: &[C],
    number_end: usize,
    room: usize,
    columns: usize,
    out: &mut Cells<C>,
) -> usize
where
    C: Character + Copy + From<char>,
{
    let has_unit = is_unit(&field[number_end..]) && field.iter().all(|it| it.character() != TAB);
    let ends = [field.len(), number_end];
    let ends = &ends[usize::from(!has_unit)..];
    // One space after a digit could pass for a thousands separator.
    let seen = label.iter().map(|cell| cell.unwrap_or(' '.into()));
    let close: Vec<_> = (seen.chain([' '.into()]).chain(field.iter().copied())).collect();
    let gap = usize::from(!label.is_empty()) + usize::from(amount::splits(&close, label.len()));
    let beside = room.saturating_sub(label.len() + gap);
    let fitting = |room: usize| ends.iter().copied().find(|&end| end <= room);
    let blanks = |count| vec![Some(C::from(' ')); count];
    let rest_of_row = room - label.len();
    out.extend(label);
    let end = match (fitting(beside), fitting(columns)) {
        (Some(end), _) => {
            out.extend(blanks(rest_of_row - end));
            end
        }
        (None, Some(end)) => {
            out.extend(blanks(rest_of_row + columns - end));
            end
        }
        (None, None) => {
            out.extend(blanks(rest_of_row));
            0
        }
    };
    out.extend(field[..end].iter().copied().map(Some));
    end
}

/// A full `row` and the text `beyond` it, where nothing wraps.
fn clip<C>(mut row: Cells<C>, beyond: &[C], line: Line) -> Cells<C>
where
    C: Character + Copy + From<char>,
{
    let room = row.len();
    let blank_tab = |cell: C| {
        if cell.character() == TAB {
            ' '.into()
        } else {
            cell
        }
    };
    let seen = row.iter().map(|cell| cell.unwrap_or(' '.into()));
    let text: Vec<C> = seen.chain(beyond.iter().copied().map(blank_tab)).collect();
    let last = beyond.iter().rfind(|cell| cell.character() != TAB).copied();
    if line.keeps_amounts {
        let short = shorten(&text, room);
        if !short
            .iter()
            .map(C::character)
            .eq(text[..room].iter().map(C::character))
        {
            return short.into_iter().map(Some).collect();
        }
        if last.is_some_and(|last| alters_number(&text, room, last.character())) {
            return row;
        }
    }
    if line.edge == Edge::Overwrite {
        row.push(last);
    }
    row
}

/// Whether `last`, written over the end of `text[..room]`, would make or change a number.
fn alters_number(text: &[impl Character], room: usize, last: char) -> bool {
    let mut near = text[..room].iter().rev().take(2);
    last.is_numeric()
        || amount::all(text).any(|it| it.contains(&room.saturating_sub(1)))
        || amount::may_be_part(last) && near.any(|it| it.character().is_numeric())
}
