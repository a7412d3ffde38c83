//! What stands beside a number and belongs to its amount: the currency, the sign and the brackets,
//! wherever a locale puts them.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::LazyLock;

use super::{
    Character, Text, across, has_decimal_sign, is_currency, is_percent_sign, is_sign,
    is_trailing_sign,
};

/// The most characters in a currency's name, such as `soʻm` or `Bs.S`.
const MAX_NAME: isize = 5;
/// The most affixes on one side, as in `(12 F CFA)`.
const MAX_AFFIXES: usize = 3;
/// The most letters in a unit, such as `kg`.
const MAX_UNIT: usize = 3;

/// The codes of ISO 4217, and the abbreviations that have no currency sign in them.
const NAMES: &str = "AED AFN ALL AMD ANG AOA ARS AUD AWG AZN BAM BBD BDT BGN BHD BIF BMD BND BOB \
    BRL BSD BTN BWP BYN BZD CAD CDF CHF CLP CNY COP CRC CUP CVE CZK DJF DKK DOP DZD EGP ERN ETB \
    EUR FJD FKP GBP GEL GHS GIP GMD GNF GTQ GYD HKD HNL HTG HUF IDR ILS INR IQD IRR ISK JMD JOD \
    JPY KES KGS KHR KMF KPW KRW KWD KYD KZT LAK LBP LKR LRD LSL LYD MAD MDL MGA MKD MMK MNT MOP \
    MRU MUR MVR MWK MXN MYR MZN NAD NGN NIO NOK NPR NZD OMR PAB PEN PGK PHP PKR PLN PYG QAR RON \
    RSD RUB RWF SAR SBD SCR SDG SEK SGD SHP SLE SOS SRD SSP STN SYP SZL THB TJS TMT TND TOP TRY \
    TTD TWD TZS UAH UGX USD UYU UZS VES VND VUV WST XAF XCD XCG XOF XPF YER ZAR ZMW ZWG \
    B/ Br Bs Bs.S CFA din FCFA Fr Ft Gs Kč KM kn kr Kr Ksh lei Lekë NIS R RM Rp Rs S/ TL TSh USh zł \
    грн ден дин лв р руб сом 元 원";

static LISTED: LazyLock<BTreeSet<&str>> = LazyLock::new(|| NAMES.split(' ').collect());

fn is_gap(character: char) -> bool {
    matches!(character, ' ' | '\u{A0}' | '\u{2009}' | '\u{202F}')
}

fn is_in_name(character: char) -> bool {
    character.is_alphabetic()
        || is_currency(character)
        || is_percent_sign(character)
        || matches!(character, '.' | '/')
}

impl<C: Character> Text<'_, C> {
    /// The end of the currency that begins at `next`, or one gap on. `step` is -1 for going left.
    fn past_currency(&self, next: isize, step: isize) -> Option<isize> {
        let first = next + step * isize::from(self.is(next, is_gap));
        let length = (0..=MAX_NAME).find(|n| !self.is(first + n * step, is_in_name))?;
        let end = first + length * step;
        let name = || (0..length).map(|n| self.at(first.min(end + 1) + n));
        let is_listed = || {
            let name: String = name().collect();
            LISTED.contains(name.trim_end_matches('.'))
        };
        // Formatters tie any currency to its number with a space that does not break.
        let is_tied = first != next && self.at(next) != ' ';
        let is_signed = step < 0 && self.is(end, is_sign) && self.is(end - 1, char::is_whitespace);
        let has_sign = name().any(|it| is_currency(it) || is_percent_sign(it));
        let is_name = length > 0 && (has_sign || is_tied || is_signed || is_listed());
        (is_name && !(step < 0 && self.is_after_price(end + 1))).then_some(end)
    }

    /// In `1,29 € 2`, the currency is the first number's.
    fn is_after_price(&self, at: isize) -> bool {
        let last = at - 1 - isize::from(self.is(at - 1, is_gap));
        self.digit(last) && has_decimal_sign(&self.0[across(self.0, last as usize)])
    }

    /// The same for a sign. One that is set off by a gap is a dash if a word follows it.
    fn past_sign(&self, next: isize, step: isize) -> Option<isize> {
        let sign = next + step * isize::from(self.is(next, is_gap));
        let is_apart = match step < 0 {
            true if sign == next => !self.digit(sign - 1) && !self.is(sign - 1, is_sign),
            true => self.is(sign - 1, char::is_whitespace),
            false => self.is(sign, is_trailing_sign) && (1..=2).all(|n| self.is(sign + n, is_gap)),
        };
        if step > 0 && self.is_ledger_sign(sign) && (2..=3).all(|n| self.is(sign + n, is_gap)) {
            return Some(sign + 2);
        }
        (self.is(sign, is_sign) && is_apart).then_some(sign + step)
    }

    /// Whether the `CR` of a credit or the `DR` of a debit begins at `at`. `CRC` is a currency.
    fn is_ledger_sign(&self, at: isize) -> bool {
        let word = (self.at(at), self.at(at + 1));
        let is_alone = [at - 1, at + 2].map(|it| self.is(it, char::is_alphabetic)) == [false; 2];
        matches!(word, ('C' | 'D', 'R')) && is_alone
    }
}

/// `number` with its currency, its sign and its brackets.
pub fn whole(text: &[impl Character], number: Range<usize>) -> Range<usize> {
    let text = Text(text);
    let (mut before, mut after) = (number.start as isize - 1, number.end as isize);
    // The sign in `US$12` is only the end of a name.
    before += isize::from(text.is(before + 1, is_currency));
    for _ in 0..MAX_AFFIXES {
        let reach = (before, after);
        for (next, step) in [(&mut before, -1), (&mut after, 1)] {
            *next = text.past_currency(*next, step).unwrap_or(*next);
            *next = text.past_sign(*next, step).unwrap_or(*next);
        }
        if (text.at(before), text.at(after)) == ('(', ')') {
            (before, after) = (before - 1, after + 1);
        }
        if reach == (before, after) {
            break;
        }
    }
    number.start.min((before + 1) as usize)..after as usize
}

/// What gives `amount` its value: all of it but a currency that stands outside its sign.
pub fn value(text: &[impl Character], amount: Range<usize>) -> Range<usize> {
    let counts = |&at: &usize| {
        let character = text[at].character();
        character.is_numeric() || is_sign(character) || matches!(character, '(' | ')')
    };
    let ends = |at: &usize| counts(at) || Text(text).is_ledger_sign(*at as isize - 1);
    let first = amount.clone().find(counts).unwrap_or(amount.start);
    let has_point = first > amount.start && across(text, first).start < first;
    let first = first - usize::from(has_point && !is_currency(text[first - 1].character()));
    first
        ..amount
            .clone()
            .rfind(ends)
            .map_or(amount.end, |last| last + 1)
}

/// Whether `text`, which follows an amount, is at most a unit.
pub fn is_unit(text: &[impl Character]) -> bool {
    let rest = text
        .iter()
        .map(Character::character)
        .skip_while(|&it| is_gap(it));
    let is_letter = |it: &char| !it.is_numeric() && *it > ' ';
    let length = rest.clone().take(MAX_UNIT).take_while(is_letter).count();
    rest.skip(length).all(is_gap)
}
