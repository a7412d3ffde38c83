//! Finds room in a row's blank cells for transliterations longer than one cell.
//!
//! A transliteration takes only blanks on its own side of the nearest digits, so no digit moves. No
//! blank is added, so a sign stays next to its digit.

use super::spelling::{MISSING, Spelling};

/// How many letters each transliteration is offered before any is offered more.
const FIRST_PASS_WIDTH: usize = 2;

/// What a cell is to the layout.
#[derive(Clone, Debug)]
pub enum Piece {
    /// Stays in its column.
    Fixed,
    /// May be pushed aside.
    Loose,
    Blank,
    Currency(Spelling),
    Spelled(Spelling),
}

/// How many columns each piece of a row gets. They add up to the row's length.
pub fn widths(row: &[Piece]) -> Vec<usize> {
    let mut widths = vec![1; row.len()];
    for (at, piece) in row.iter().enumerate() {
        if let Piece::Currency(spelling) = piece {
            grow(row, &mut widths, at, spelling, usize::MAX);
        }
    }
    for most in [FIRST_PASS_WIDTH, usize::MAX] {
        for (at, piece) in row.iter().enumerate() {
            if let Piece::Spelled(spelling) = piece {
                grow(row, &mut widths, at, spelling, most);
            }
        }
    }
    widths
}

/// The pairs of pieces to swap, so that each currency that would show as `?` for lack of room stands
/// in the blanks on the other side of its amount.
pub fn currency_moves(row: &[Piece], is_sign: impl Fn(usize) -> bool) -> Vec<(usize, usize)> {
    let (mut row, mut moves) = (row.to_vec(), Vec::new());
    for at in 0..row.len() {
        let wanted = match &row[at] {
            Piece::Currency(it)
                if it.short == Some(MISSING) && widths(&row)[at] < it.full.len() =>
            {
                it.full.len()
            }
            _ => continue,
        };
        let is_digit = |at: &usize| matches!(row.get(*at), Some(Piece::Fixed));
        let is_blank = |at: &usize| matches!(row.get(*at), Some(Piece::Blank));
        let is_part =
            |at: &usize| is_digit(at) || matches!(row.get(*at), Some(Piece::Loose)) && is_sign(*at);
        // The blank that is one away from the amount, and then the one that touches it.
        let mut places = Vec::new();
        for step in [1, -1] {
            let mut cells =
                (1..row.len() as isize).filter_map(|far| at.checked_add_signed(far * step));
            let near: Vec<_> = cells.clone().take(2).collect();
            if near.iter().any(is_digit) {
                cells.next();
                let beyond: Vec<_> = cells
                    .skip_while(|at| {
                        is_part(at) || is_blank(at) && is_digit(&at.saturating_add_signed(step))
                    })
                    .take_while(is_blank)
                    .take(2)
                    .collect();
                places.extend(beyond.into_iter().rev());
            }
        }
        // The minus of `-£5.00` closes up with its digits.
        let sign = at
            .checked_sub(1)
            .filter(|before| is_part(before) && !is_digit(before));
        let swaps = |place| {
            [Some((at, place)), sign.map(|sign| (sign, at))]
                .into_iter()
                .flatten()
        };
        let moved = |place| {
            swaps(place).fold(row.clone(), |mut row, (from, to)| {
                row.swap(from, to);
                row
            })
        };
        if let Some(place) = places
            .into_iter()
            .find(|&place| widths(&moved(place))[place] == wanted)
        {
            moves.extend(swaps(place));
            row = moved(place);
        }
    }
    moves
}

fn grow(row: &[Piece], widths: &mut [usize], at: usize, spelling: &Spelling, most: usize) {
    if spelling.full.len().min(most) <= widths[at] {
        return;
    }
    let movable = |other: &usize| !matches!(row[*other], Piece::Fixed);
    let right = (at + 1..row.len()).take_while(movable);
    let left = (0..at).rev().take_while(movable);
    let mut spare: Vec<_> = right
        .chain(left)
        .filter(|&other| widths[other] == 1 && is_spare(row, other))
        .collect();
    // "5.00Rs" says more than "5.00 ?".
    if let [.., Piece::Fixed, Piece::Blank, Piece::Currency(_)] = row
        && at == row.len() - 1
    {
        spare.push(at - 1);
    }
    let width = spelling.within(most.min(widths[at] + spare.len())).len();
    for &blank in spare.iter().take(width - widths[at]) {
        widths[blank] = 0;
    }
    widths[at] = width;
}

/// Whether a blank can go without joining two words: any but the last of a gap, or any at an end of
/// the row.
fn is_spare(row: &[Piece], at: usize) -> bool {
    let blank = |piece: &Piece| matches!(piece, Piece::Blank);
    blank(&row[at]) && (row.get(at + 1).is_none_or(blank) || row[..at].iter().all(blank))
}
