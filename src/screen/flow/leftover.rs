//! What is left of an old amount after text has been written over its start.

use super::Writer;
use crate::text::amount::{self, Character};

/// Text that ends in this many letters is a word, and no currency such as `EUR`.
const WORD_LETTERS: usize = 4;

/// How text came to its place in a row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arrival {
    Placed,
    FirstColumn,
    /// It ran over from the row before.
    Wrapped,
}

/// How many cells of `rest` would pass for an amount that nobody wrote, and must be blanked.
///
/// `new` has just replaced `old`, and `rest` is the row after them. A program that sends only the
/// changed digits leaves the others on purpose, so the evidence needed depends on the `writer`.
pub fn leftover<C: Character + Copy>(
    old: &[C],
    new: &[C],
    rest: &[C],
    arrival: Arrival,
    writer: Writer,
) -> usize {
    let (before, after) = ([old, rest].concat(), [new, rest].concat());
    let (cut, joined) = (
        amount::across(&before, old.len()),
        amount::across(&after, new.len()),
    );
    let written = amount::all(new).last().filter(|it| it.end == new.len());
    let abuts = written.is_some() && rest.first().is_some_and(|it| it.character() != ' ');
    let neighbour = amount::all(rest)
        .next()
        .filter(|it| it.start == 0)
        .map_or(0, |it| it.end);
    let end = cut.end.max(if abuts {
        joined.end.max(new.len() + neighbour)
    } else {
        0
    });
    let remains = &before[old.len()..end.max(old.len())];
    let earlier = &before[cut.start..end.max(cut.start)];
    if !remains.iter().any(|it| it.character().is_numeric()) || amount::is_code(earlier) {
        return 0;
    }
    let decimals = written.and_then(|it| amount::decimals(&new[it]));
    let is_stale = match writer {
        Writer::FullScreen => false,
        Writer::Lines => true,
        Writer::Cells => amount::decimals(earlier).is_some_and(|had| {
            let letters = new
                .iter()
                .rev()
                .take_while(|it| it.character().is_alphabetic())
                .count();
            let is_word =
                letters >= WORD_LETTERS || letters > 0 && amount::has_decimal_sign(&rest[..1]);
            let spoils_price = match amount::decimals(&after[joined.clone()]) {
                None | Some(4..) => true,
                Some(3) => arrival != Arrival::Placed && had == 2,
                Some(_) => false,
            };
            // An update in place keeps the count of decimals.
            let left = &after[amount::across(&after, new.len()).start..new.len() + remains.len()];
            let is_moved_price = decimals == Some(2) && cut != joined;
            let overran = arrival == Arrival::Wrapped
                && (letters > 0 || is_moved_price || amount::decimals(left) != Some(had));
            is_word || overran || decimals == Some(2) && spoils_price
        }),
    };
    if is_stale { remains.len() } else { 0 }
}
