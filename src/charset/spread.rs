//! Finds room in a row's blank cells for transliterations longer than one cell.
//!
//! A transliteration takes only blanks on its own side of the nearest digits, so no digit moves. No
//! blank is added, so a sign stays next to its digit.

use super::spelling::Spelling;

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
