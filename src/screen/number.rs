//! Which cells make up one number, since a part of it would read as another.

use std::ops::Range;

use super::{Cell, Style, cells_of};

const DECIMAL_SIGNS: &str = ".,٫．，";
/// What else joins two digits, but for the plain space.
const JOINERS: &str = "'’٬/\u{A0}\u{2009}\u{202F}";
const SIGNS: &str = "-−+";
const SUFFIXES: &str = "-−%٪";

/// Cells as their first characters, with blanks beyond both ends.
#[derive(Clone, Copy)]
struct Text<'a>(&'a [Cell]);

impl Text<'_> {
    fn at(self, index: isize) -> char {
        let cell = usize::try_from(index).ok().and_then(|it| self.0.get(it));
        let first = cell.and_then(|cell| cell.text.as_str().chars().next());
        first.unwrap_or(' ')
    }

    fn is(self, index: isize, among: &str) -> bool {
        among.contains(self.at(index))
    }

    fn digit(self, index: isize) -> bool {
        self.at(index).is_numeric()
    }

    /// A digit, or a separator between two.
    fn inner(self, index: isize) -> bool {
        let thousands = || (1..=3).all(|n| self.digit(index + n)) && !self.digit(index + 4);
        let separator = || match self.at(index) {
            ' ' => thousands(),
            _ => self.is(index, DECIMAL_SIGNS) || self.is(index, JOINERS),
        };
        self.digit(index) || self.digit(index - 1) && self.digit(index + 1) && separator()
    }

    /// What opens a number: the `-` and the `$` of `-$5`, the point of `.50`.
    fn prefix(self, index: isize) -> bool {
        let symbol = |at| !self.at(at).is_alphanumeric() && !self.at(at).is_whitespace();
        let before_digit = |at| symbol(at) && self.digit(at + 1);
        // Not the hyphen of a code, nor the point of `No.12`.
        let sign = |at| self.is(at, SIGNS) && !self.digit(at - 1);
        let point = self.is(index, DECIMAL_SIGNS) && !self.at(index - 1).is_alphanumeric();
        sign(index) && before_digit(index + 1)
            || before_digit(index) && (sign(index) || point || sign(index - 1))
    }
}

/// Whether a cut before `cells[at]` falls inside a number such as `-1 299.00`.
pub fn splits(cells: &[Cell], at: usize) -> bool {
    let (text, at) = (Text(cells), at as isize);
    text.inner(at - 1) && text.inner(at)
        || text.prefix(at - 1)
        || text.digit(at - 1) && text.is(at, SUFFIXES)
}

/// The number that a cut before `cells[at]` would split; empty, and at `at`, if there is none.
pub fn across(cells: &[Cell], at: usize) -> Range<usize> {
    let whole = |&at: &usize| !splits(cells, at);
    (0..=at).rfind(whole).unwrap_or(0)..(at..).find(whole).unwrap_or(at)
}

/// The same for a number with decimals. Others may be codes, which are read in pieces.
pub fn price_across(cells: &[Cell], at: usize) -> Range<usize> {
    let (text, number) = (Text(cells), across(cells, at));
    let decimal = |at: usize| text.is(at as isize, DECIMAL_SIGNS);
    let is_price = number.clone().any(decimal);
    if is_price { number } else { at..at }
}

/// Whether the text in `columns` runs into the digits of another number.
pub fn runs_on(cells: &[Cell], columns: Range<usize>) -> bool {
    let text = Text(cells);
    let foreign = |at: usize| !columns.contains(&at) && text.digit(at as isize);
    let joins = |edge, neighbour| text.at(neighbour) != ' ' && across(cells, edge).any(foreign);
    joins(columns.start, columns.start as isize - 1) || joins(columns.end, columns.end as isize)
}

/// The first line of `text`, from 1, that rows of this width would break inside a price. Lines
/// with escapes are passed over.
pub fn wrapped_price(text: &str, columns: usize) -> Option<usize> {
    let breaks = |line: &str| {
        let cells = cells_of(line, Style::PLAIN);
        // Two rows at a time, so that an endless number is not measured at each of its breaks.
        let two_rows = |at: usize| &cells[at - columns..cells.len().min(at + columns)];
        let mut ends = (columns..cells.len()).step_by(columns.max(1));
        !line.contains('\x1B') && ends.any(|at| !price_across(two_rows(at), columns).is_empty())
    };
    Some(text.lines().position(breaks)? + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn number_is_whole_however_it_is_written() {
        #[rustfmt::skip]
        let numbers = [
            "1,299.00", "1 299,00", "1\u{2009}299,00", "1’299.00", "-12.50", "−$12.50", "12.50-",
            ".50", "-.50", "15%", "1/2", "١٢٫٥٠",
        ];
        for number in numbers {
            let cells = cells_of(&format!("a {number} 7"), Style::PLAIN);
            let end = cells.len() - 2;
            assert!(
                (3..end).all(|at| across(&cells, at) == (2..end)),
                "{number}"
            );
            assert!(!splits(&cells, 2) && !splits(&cells, end), "{number}");
        }
    }

    #[test]
    fn code_may_be_cut_after_a_hyphen() {
        let cells = cells_of("978-3-16 No.12", Style::PLAIN);
        let cuts: Vec<_> = (1..cells.len()).filter(|&at| !splits(&cells, at)).collect();
        assert_eq!(cuts, [4, 6, 8, 9, 10, 11, 12]);
    }

    #[test]
    fn only_a_break_inside_a_price_is_found() {
        assert_eq!(wrapped_price("Hello\nTV 129.50", 6), Some(2));
        assert_eq!(wrapped_price("Big red TV 129.50", 6), Some(1));
        assert_eq!(wrapped_price("Radio 129.50\n0123456789", 6), None);
    }
}
