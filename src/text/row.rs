//! The row operation: fits a label and an amount into a row. The label is shortened, and the amount
//! stays whole.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::amount::{self, Character};
use super::justify::{Fill, MASK, Wrap, hides_amount, is_blank, trim_end};
use super::picture::{Cell, Style, cells_of};

/// The most characters in a marquee or teletype text.
pub const MAX_MOVING_TEXT: usize = 1024;

/// The time of a marquee's step, unless a program chooses another.
pub const MARQUEE_STEP_MS: u32 = 200;

/// A whole row, in which nothing is interpreted.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Row {
    /// A label and an amount. Without `right`, `left` is a text that may end with an amount.
    Line {
        left: String,
        right: String,
    },
    Centre(String),
    Marquee {
        text: String,
        step_ms: u32,
    },
}

/// What could not be shown, from the least serious to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, thiserror::Error)]
pub enum LeftOut {
    #[error(
        "left out an amount that was not wholly in view; if it should have been seen, give it \
         more room"
    )]
    Blanked,
    #[error("showed # for an amount that does not fit its row; give it more room")]
    Masked,
    #[error("showed # for a right text that is too wide; shorten it to {0} characters")]
    TooWide(usize),
    #[error("showed # for a marquee that is too long; shorten it to {MAX_MOVING_TEXT} characters")]
    TooLong,
}

/// The cells of a row, and what had to be left out of them.
#[derive(Clone, Debug)]
pub struct Fitted<C> {
    pub cells: Vec<C>,
    pub left_out: Option<LeftOut>,
}

impl<C: Fill> Fitted<C> {
    pub fn masked(width: usize, cause: LeftOut) -> Self {
        Self {
            cells: vec![MASK.into(); width],
            left_out: Some(cause),
        }
    }

    /// Why the program's call has failed, if the row shows nothing of what it gave.
    pub fn refusal(&self) -> Option<LeftOut> {
        self.left_out.filter(|it| *it > LeftOut::Masked)
    }
}

impl Row {
    pub fn line(left: impl Into<String>, right: impl Into<String>) -> Self {
        let (left, right) = (left.into(), right.into());
        Self::Line { left, right }
    }

    pub fn marquee(text: String) -> Self {
        let step_ms = MARQUEE_STEP_MS;
        Self::Marquee { text, step_ms }
    }

    /// How many characters its texts have.
    pub fn length(&self) -> usize {
        match self {
            Self::Line { left, right } => left.chars().count() + right.chars().count(),
            Self::Centre(text) | Self::Marquee { text, .. } => text.chars().count(),
        }
    }

    /// The row in `width` cells. A marquee gets the cells of its whole text.
    pub fn lay_out(&self, style: Style, width: usize, wrap: Wrap) -> Fitted<Cell> {
        let cells = |text: &str| cells_of(text, style);
        let mut row = match self {
            Self::Line { left, right } => fit(&cells(left), &cells(right), width, wrap),
            Self::Centre(text) => {
                let mut row = fit(&cells(text.trim()), &[], width, wrap);
                let margin = (width - trim_end(&row.cells).len()) / 2;
                row.cells.rotate_right(margin);
                row
            }
            Self::Marquee { text, .. } => match cells(text) {
                cells if cells.len() > MAX_MOVING_TEXT => Fitted::masked(width, LeftOut::TooLong),
                cells => {
                    let left_out = None;
                    return Fitted { cells, left_out };
                }
            },
        };
        (row.cells.iter_mut().take(1)).for_each(|it| it.style.begins_whole_row = true);
        row
    }
}

/// A row of `width` cells, with `label` at its start and `amount` at its end. If `amount` is blank,
/// the price that `label` ends with is kept in the same way.
pub fn fit<C: Fill>(label: &[C], amount: &[C], width: usize, wrap: Wrap) -> Fitted<C> {
    if !amount.iter().all(is_blank) {
        let left_out = None;
        return match wrap.justify(label, amount, width) {
            Some(cells) => Fitted { cells, left_out },
            None => Fitted::masked(width, LeftOut::TooWide(width)),
        };
    }
    let mut cells = wrap.shorten(label, width);
    let is_cut = wrap == Wrap::Amounts && label.len() > width;
    let left_out = match is_cut && amount::count(&cells) < amount::count(label) {
        true if hides_amount(label, cells.iter()) => Some(LeftOut::Masked),
        true => Some(LeftOut::Blanked),
        false => None,
    };
    cells.resize(width, ' '.into());
    Fitted { cells, left_out }
}

impl Wrap {
    /// `None` if `right` does not fit. `left` is shortened, and keeps a space from `right`.
    fn justify<C: Fill>(self, left: &[C], right: &[C], columns: usize) -> Option<Vec<C>> {
        let start = match self {
            Self::Amounts => columns.checked_sub(right.len())?,
            Self::Terminal => columns.saturating_sub(right.len()),
        };
        let room = start.saturating_sub(1);
        let mut length = self.amount_across(left, left.len().min(room)).start;
        let mut row = Vec::with_capacity(columns);
        row.extend_from_slice(&left[..length]);
        row.resize(start, ' '.into());
        row.extend_from_slice(&right[..columns - start]);
        if self == Self::Amounts {
            // `Eggs 6` one space before `299.00` would read as 6 299.00.
            length = length.min(amount::across(&row, start).start);
            if !left[length..].iter().all(is_blank) {
                length = label_end(left, length);
            }
            row[length..start].fill(' '.into());
        }
        Some(row)
    }

    /// `text` in at most `room` cells. A price that would be lost or cut stays whole at the right,
    /// and the label before it is shortened. One that is wider than the room becomes `#`.
    pub fn shorten<C: Fill>(self, text: &[C], room: usize) -> Vec<C> {
        let lost = (self == Self::Amounts).then(|| lost_price(text, room));
        let Some(price) = lost.flatten() else {
            return text[..text.len().min(room)].to_vec();
        };
        let unit_end = match amount::is_unit(&text[price.end..]) {
            true => trim_end(text).len(),
            false => price.end,
        };
        let label = &text[..price.start];
        let value = amount::value(text, price.clone());
        let mut forms = [price.start..unit_end, price, value].into_iter();
        let row = forms.find_map(|kept| self.justify(label, &text[kept], room));
        row.unwrap_or_else(|| vec![MASK.into(); room])
    }
}

/// Where `label` may end, at `limit` or before. A size keeps its unit, since `Cola 2` for `Cola 2L`
/// reads as a quantity. An `x`, `@` or dash keeps what comes after it.
fn label_end(label: &[impl Character], limit: usize) -> usize {
    let word_end = |from| (from..label.len()).find(|&at| is_blank(&label[at]));
    let word_end = |from| word_end(from).unwrap_or(label.len());
    let size_end = |number: &Range<usize>| {
        let (end, next) = (word_end(number.end), word_end(number.end + 1));
        let is_word = |it: &[_]| it.iter().all(|it| Character::character(it).is_alphabetic());
        let unit = label
            .get(number.end + 1..next)
            .filter(|_| end == number.end);
        match unit.is_some_and(|it| !it.is_empty() && is_word(it) && amount::is_unit(it)) {
            true => next,
            false => end,
        }
    };
    let cut = amount::all(label).find(|it| it.start < limit && limit < size_end(it));
    let mut label = trim_end(&label[..cut.map_or(limit, |it| it.start)]);
    while let [rest @ .., last] = label {
        let is_times = matches!(last.character(), 'x' | 'X') && rest.last().is_none_or(is_blank);
        if !is_times && !"×*@=/(+-−–".contains(last.character()) {
            break;
        }
        label = trim_end(rest);
    }
    label.len()
}

/// The last amount that reaches beyond `room` and is cut there, or has decimals. A whole number may
/// be a count, so it is the price only if it ends a line that has no other.
fn lost_price(text: &[impl Character], room: usize) -> Option<Range<usize>> {
    let decimals = |it: &Range<usize>| amount::decimals(&text[it.clone()]);
    let has_cents = amount::amounts(text).any(|it| decimals(&it) == Some(2));
    let matters = |it: &Range<usize>| {
        it.start < room
            || amount::has_decimal_sign(&text[amount::value(text, it.clone())])
            || decimals(it) > Some(0)
            || !has_cents && amount::is_unit(&text[it.end..])
    };
    amount::amounts(text)
        .filter(|it| it.end > room && matters(it))
        .last()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn laid_out(row: Row, width: usize) -> (String, Option<LeftOut>) {
        let Fitted { cells, left_out } = row.lay_out(Style::PLAIN, width, Wrap::Amounts);
        (cells.iter().map(|it| it.text.as_str()).collect(), left_out)
    }

    #[test]
    fn label_is_never_cut_inside_a_number_or_a_size() {
        for (label, amount, row) in [
            ("Chocolate bar", "1.29", "Chocola 1.29"),
            ("2 @ 12.50", "25.00", "2      25.00"),
            ("x", "123456789.00", "123456789.00"),
            ("Coca-Cola Max 2L", "2.49", "Coca-Cola Max   2.49"),
            ("Coca-Cola Max 2L 2.49", "", "Coca-Cola Max   2.49"),
            ("Coca-Cola 1.5 L", "12.49", "Coca-Cola     12.49"),
            ("Flour 500gram", "0.99", "Flour      0.99"),
            ("Cola 2L bottle", "2.49", "Cola 2L b 2.49"),
            ("2 x Espresso", "5.00", "2 x Espr 5.00"),
            ("Total to pay today 129.50", " ", "Total to pay  129.50"),
        ] {
            assert_eq!(laid_out(Row::line(label, amount), row.len()).0, row);
        }
    }

    #[test]
    fn what_is_left_out_is_returned() {
        let masked = |cause| ("#####".to_owned(), Some(cause));
        assert_eq!(
            laid_out(Row::line("", "129.50"), 5),
            masked(LeftOut::TooWide(5))
        );
        assert_eq!(
            laid_out(Row::Centre("129.50".into()), 5),
            masked(LeftOut::Masked)
        );
        for (text, row) in [("129.50 CR", "######"), ("129.50 SCR", "129.50")] {
            assert_eq!(laid_out(Row::line(text, ""), 6).0, row);
        }
        for text in ["129.50 CRC", "CRC 129.50"] {
            assert_eq!(laid_out(Row::line(text, ""), 9).0.trim(), "129.50");
        }
        assert_eq!(
            laid_out(Row::marquee("x".repeat(1025)), 5),
            masked(LeftOut::TooLong)
        );
        let one_of_two = laid_out(Row::line("1.50 3.00", ""), 5);
        assert_eq!(one_of_two, (" 3.00".into(), Some(LeftOut::Blanked)));
        assert_eq!(
            laid_out(Row::Centre(" Hi ".into()), 5),
            (" Hi  ".into(), None)
        );
    }
}
