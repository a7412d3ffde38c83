//! The one rule for what an amount is: the characters that a customer reads as one number, so
//! that any part of them alone would read as another.
//!
//! A *number* is digits with their separators and the signs that touch them. An *amount* is a
//! number that could be a price, with its currency, sign and brackets.

mod affix;

pub use affix::{is_unit, value, whole};

use std::ops::Range;

/// The most characters in an amount, with its signs and separators.
pub const MAX_LENGTH: usize = 24;
/// No currency has more decimals.
pub const MAX_DECIMALS: usize = 3;
/// The most digits in an amount that has no separator.
const MAX_BARE_DIGITS: usize = 9;
/// The most digits in one that has separators, not counting its decimals.
const MAX_DIGITS: usize = 13;
/// The most characters in a date, a time or a fraction, which read as one number too.
const MAX_DATE: usize = 10;

/// The escudo's sign, which stands in place of the decimal point.
const CIFRAO: char = '$';

/// Anything that a reader takes for one character, such as a cell.
pub trait Character {
    fn character(&self) -> char;
}

impl Character for char {
    fn character(&self) -> char {
        *self
    }
}

fn is_decimal_sign(character: char) -> bool {
    matches!(character, '.' | ',' | '٫' | '．' | '，' | '․')
}

/// The other signs that join two digits. A plain space joins only groups of thousands.
fn is_joiner(character: char) -> bool {
    matches!(
        character,
        '\'' | '’' | '٬' | '،' | '/' | '⁄' | ':' | CIFRAO | '\u{A0}' | '\u{2009}' | '\u{202F}'
    )
}

/// Whether `character` stands between two numbers of a fraction, a time or a range.
pub fn is_divider(character: char) -> bool {
    matches!(character, '/' | '⁄' | ':') || is_trailing_sign(character)
}

/// A plus or a minus. Japanese accounts write a triangle for the minus, always before the number.
fn is_sign(character: char) -> bool {
    is_trailing_sign(character) || matches!(character, '▲' | '△')
}

/// The signs that may also follow their number.
fn is_trailing_sign(character: char) -> bool {
    matches!(character, '-' | '−' | '‐'..='–' | '－' | '+' | '＋')
}

fn is_percent_sign(character: char) -> bool {
    matches!(character, '%' | '٪' | '％')
}

pub fn is_currency(character: char) -> bool {
    matches!(
        character,
        '$' | '¢'..='¥' | '֏' | '؋' | '৳' | '฿' | '៛' | '\u{20A0}'..='\u{20CF}' | '﷼'
    ) || matches!(character, '＄' | '￠' | '￡' | '￥' | '￦' | '円')
}

/// Whether `character` changes the value of the digits beside it.
pub fn is_sign_or_point(character: char) -> bool {
    is_sign(character) || is_decimal_sign(character)
}

/// Whether `character` belongs to an amount in some place. Accountants bracket a negative one.
pub fn may_be_part(character: char) -> bool {
    character.is_numeric()
        || is_sign_or_point(character)
        || is_currency(character)
        || is_joiner(character)
        || is_percent_sign(character)
        || matches!(character, '(' | ')')
}

/// Some text, with blanks beyond both ends.
struct Text<'a, C>(&'a [C]);

impl<C: Character> Text<'_, C> {
    fn at(&self, index: isize) -> char {
        let found = usize::try_from(index).ok().and_then(|it| self.0.get(it));
        found.map_or(' ', C::character)
    }

    fn is(&self, index: isize, test: fn(char) -> bool) -> bool {
        test(self.at(index))
    }

    fn digit(&self, index: isize) -> bool {
        self.at(index).is_numeric()
    }

    /// A digit, or a separator between two.
    fn inner(&self, index: isize) -> bool {
        let separator = || match self.at(index) {
            ' ' => self.parts_thousands(index),
            _ => self.is(index, is_decimal_sign) || self.is(index, is_joiner),
        };
        self.digit(index) || self.digit(index - 1) && self.digit(index + 1) && separator()
    }

    /// Whether three digits follow a space, and the digits before it are not decimals or minutes.
    fn parts_thousands(&self, space: isize) -> bool {
        let before = (space - 3..space).rfind(|&at| !self.digit(at));
        let is_fraction =
            |at| self.digit(at - 1) && (self.is(at, is_decimal_sign) || self.at(at) == ':');
        (1..=3).all(|n| self.digit(space + n))
            && !self.digit(space + 4)
            && !before.is_some_and(is_fraction)
    }

    /// What opens a number: the `-` and the `$` of `-$5`, the point of `.50`.
    fn prefix(&self, index: isize) -> bool {
        let symbol = |at| !self.at(at).is_alphanumeric() && !self.at(at).is_whitespace();
        let before_digit = |at| symbol(at) && self.digit(at + 1);
        // Not the hyphen of a code, the end of a rule, or the point of `No.12`.
        let sign = |at| self.is(at, is_sign) && !self.digit(at - 1) && !self.is(at - 1, is_sign);
        let point = self.is(index, is_decimal_sign) && !self.at(index - 1).is_alphanumeric();
        // In `1.29 €2` the sign is the first number's.
        let is_taken = self.digit(index - 1) || self.at(index - 1) == ' ' && self.digit(index - 2);
        let currency = is_currency(self.at(index)) && !is_taken;
        sign(index) && before_digit(index + 1)
            || before_digit(index) && (sign(index) || point || currency || sign(index - 1))
    }

    /// What closes a number: the sign of `12.50-`, the end of `12,-`, a percent or currency sign.
    fn suffix(&self, index: isize) -> bool {
        let is_unit = self.is(index, is_percent_sign) || is_currency(self.at(index));
        let no_cents = |at| {
            let is_point = self.is(at, is_decimal_sign) || self.at(at) == ':';
            self.digit(at - 1) && is_point && self.is(at + 1, is_sign) && !self.digit(at + 2)
        };
        self.digit(index - 1) && (self.is(index, is_trailing_sign) || is_unit)
            || no_cents(index)
            || no_cents(index - 1)
    }
}

/// Whether a cut before `text[at]` falls inside a number such as `-1 299.00`.
pub fn splits(text: &[impl Character], at: usize) -> bool {
    let (text, at) = (Text(text), at as isize);
    text.inner(at - 1) && text.inner(at) || text.prefix(at - 1) || text.suffix(at)
}

/// The number that a cut before `text[at]` would split; empty, and at `at`, if there is none.
pub fn across(text: &[impl Character], at: usize) -> Range<usize> {
    let whole = |&at: &usize| !splits(text, at);
    (0..=at).rfind(whole).unwrap_or(0)..(at..).find(whole).unwrap_or(at)
}

/// The amount that a cut before `text[at]` would split; empty, and at `at`, if there is none.
pub fn amount_across(text: &[impl Character], at: usize) -> Range<usize> {
    let start = at.saturating_sub(2 * MAX_LENGTH).min(text.len());
    let (near, edge) = (
        &text[start..text.len().min(at + 2 * MAX_LENGTH)],
        at - start,
    );
    // No affix has a digit, so only the nearest number on each side can reach the cut.
    let is_digit = |&at: &usize| near.get(at).is_some_and(|it| it.character().is_numeric());
    let after = (edge..edge + MAX_LENGTH).find(is_digit);
    let before = (edge.saturating_sub(MAX_LENGTH)..edge).rfind(is_digit);
    let mut nearest = after.into_iter().chain(before);
    let mut known = 0..0;
    let cut = nearest.find_map(|digit| {
        if known.contains(&digit) {
            return None;
        }
        known = across(near, digit).start..across(near, digit + 1).end;
        let amount = (!is_code(&near[known.clone()])).then(|| whole(near, known.clone()))?;
        (amount.start < edge && edge < amount.end).then_some(amount)
    });
    cut.map_or(at..at, |it| start + it.start..start + it.end)
}

/// Whether `number` is a bar code, an address, a list or the like: no price is written so.
fn is_code(number: &[impl Character]) -> bool {
    let digits = number
        .iter()
        .filter(|it| it.character().is_numeric())
        .count();
    match number {
        [first, _, ..] if digits == number.len() => {
            digits > MAX_BARE_DIGITS || first.character() == '0'
        }
        _ if number.len() <= MAX_DATE => false,
        _ => decimals(number).is_none_or(|it| digits > MAX_DIGITS + it.min(MAX_DECIMALS)),
    }
}

/// How many decimals `number` has, or `None` if it is no one number, as `1.2912.50` is not.
pub fn decimals(number: &[impl Character]) -> Option<usize> {
    let text: String = number.iter().map(Character::character).collect();
    let is_separator = |character: char| !character.is_numeric();
    let digits = text.trim_matches(is_separator);
    let separators: Vec<char> = digits.chars().filter(|&it| is_separator(it)).collect();
    let mut groups: Vec<usize> = digits
        .split(is_separator)
        .map(|it| it.chars().count())
        .collect();
    let (decimals, grouping) = match separators.split_last() {
        Some((&last, before))
            if (is_decimal_sign(last) || last == CIFRAO) && !before.contains(&last) =>
        {
            (groups.pop()?, before)
        }
        _ => (0, &separators[..]),
    };
    let is_grouped = match groups[..] {
        [size] => size > 0,
        [1..=3, ref middle @ .., 3] if middle.iter().all(|size| *size == 3) => true,
        // India groups in twos above the thousands.
        [1..=2, ref middle @ .., 3] => grouping[0] != '.' && middle.iter().all(|size| *size == 2),
        _ => false,
    };
    let is_alike = grouping
        .iter()
        .all(|&it| it == grouping[0] && !is_divider(it));
    (is_grouped && is_alike).then_some(decimals)
}

pub fn has_decimal_sign(number: &[impl Character]) -> bool {
    (number.iter()).any(|it| is_decimal_sign(it.character()))
}

/// Every number of `text`, from the left.
pub fn all(text: &[impl Character]) -> impl Iterator<Item = Range<usize>> {
    let mut from = 0;
    std::iter::from_fn(move || {
        let digit = (from..text.len()).find(|&at| text[at].character().is_numeric())?;
        from = across(text, digit + 1).end;
        Some(across(text, digit).start..from)
    })
}

/// Every amount of `text`, from the left. Two may share a currency that stands between them.
pub fn amounts(text: &[impl Character]) -> impl Iterator<Item = Range<usize>> {
    let numbers = all(text).filter(|it| !is_code(&text[it.clone()]));
    numbers.map(|it| whole(text, it))
}

pub fn count(text: &[impl Character]) -> usize {
    amounts(text).count()
}

/// `number` with the currency signs that stand beside it, or one blank away.
pub fn with_currency(text: &[impl Character], number: Range<usize>) -> Range<usize> {
    let text = Text(text);
    let reach = |next: isize, step: isize| match text.at(next) {
        ' ' if is_currency(text.at(next + step)) => 2,
        sign => usize::from(is_currency(sign) || is_percent_sign(sign)),
    };
    number.start - reach(number.start as isize - 1, -1)..number.end + reach(number.end as isize, 1)
}

/// Whether the text in `columns` runs into the digits of another number.
pub fn runs_on(row: &[impl Character], columns: Range<usize>) -> bool {
    let text = Text(row);
    let foreign = |at: usize| !columns.contains(&at) && text.digit(at as isize);
    let joins = |edge, neighbour| text.at(neighbour) != ' ' && across(row, edge).any(foreign);
    joins(columns.start, columns.start as isize - 1) || joins(columns.end, columns.end as isize)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn chars(text: &str) -> Vec<char> {
        text.chars().collect()
    }

    #[test]
    fn number_is_whole_however_it_is_written() {
        #[rustfmt::skip]
        let numbers = [
            "1,299.00", "1 299,00", "1\u{2009}299,00", "1’299.00", "-12.50", "−$12.50", "12.50-",
            ".50", "-.50", "15%", "1/2", "١٢٫٥٠", "$5", "5€", "12,-", "12:-",
            "123.456.789.000,00",
        ];
        for number in numbers {
            let text = chars(&format!("a {number} 7"));
            let end = text.len() - 2;
            assert!((3..end).all(|at| across(&text, at) == (2..end)), "{number}");
            assert!(all(&text).eq([2..end, end + 1..end + 2]), "{number}");
        }
    }

    #[test]
    fn amount_has_its_sign_and_currency_wherever_they_stand() {
        #[rustfmt::skip]
        let spellings = [
            "-R$ 1,50", "- 12.50", "12.50-", "(12.50)", "-CHF 1.50", "CHF-1'200.50", "€ -12,50",
            "-US$12.50", "12,50 €-", "(12,50 zł)", "R$ (1,50)", "-12\u{A0}F\u{202F}CFA", "12$50", "15 %",
            "▲1,200", "△¥1,200", "¥▲1,200", "▲ 1,200円", "12.50 CR", "$12.50DR", "12,50 € CR",
        ];
        for spelling in spellings {
            let text = chars(&format!("PAY {spelling}  now"));
            let amount = 4..text.len() - 5;
            assert!(amounts(&text).eq([amount.clone()]), "{spelling}");
            assert_eq!(amount_across(&text, 5), amount);
        }
    }

    #[test]
    fn lists_addresses_and_bar_codes_are_no_amounts() {
        #[rustfmt::skip]
        let codes = [
            "210 215 220 225 230", "12.5,13.1,14.0", "192.168.1.10", "192.168.100.254:50000",
            "4006381333931", "007",
        ];
        for code in codes {
            assert_eq!(count(&chars(code)), 0, "{code}");
        }
    }

    #[test]
    fn decimals_are_counted_only_in_one_number() {
        for (number, count) in [
            ("-$1,299.50", 2),
            ("1.299.000", 0),
            ("1 299,5", 1),
            ("1,29,999", 0),
        ] {
            assert_eq!(decimals(&chars(number)), Some(count), "{number}");
        }
        for number in [
            "1.2912.50",
            "21.12.2026",
            "12:30",
            "21:453",
            "1.29 100",
            "-",
            "",
        ] {
            assert_eq!(decimals(&chars(number)), None, "{number}");
        }
    }

    #[test]
    fn code_may_be_cut_after_a_hyphen() {
        let text = chars("978-3-16 No.12");
        let cuts: Vec<_> = (1..text.len()).filter(|&at| !splits(&text, at)).collect();
        assert_eq!(cuts, [4, 6, 8, 9, 10, 11, 12]);
    }
}
