//! The two orders in which a Century takes a glyph's dots (manual, table 4-1).

use crate::driver::paint;
use crate::screen::Bitmap;

/// The dot that each bit of the five bytes lights, from bit 7. Dots count from 1 along the rows.
pub type Order = [[u8; 8]; 5];

pub const USUAL: Order = [
    [33, 15, 34, 16, 35, 17, 0, 18],
    [29, 11, 30, 12, 31, 13, 32, 14],
    [25, 7, 26, 8, 27, 9, 28, 10],
    [21, 3, 22, 4, 23, 5, 24, 6],
    [0, 0, 0, 0, 19, 1, 20, 2],
];

pub const MODEL_151: Order = [
    [29, 20, 11, 2, 28, 19, 10, 1],
    [31, 22, 13, 4, 30, 21, 12, 3],
    [33, 24, 15, 6, 32, 23, 14, 5],
    [35, 26, 17, 8, 34, 25, 16, 7],
    [0, 0, 0, 0, 0, 27, 18, 9],
];

pub fn bytes(glyph: &Bitmap, order: &Order) -> [u8; 5] {
    let bit = |(row, column)| 1_u64 << (row * Bitmap::WIDTH + column + 1);
    let lit: u64 = paint::dots(glyph).map(bit).sum();
    order.map(|dots| {
        dots.iter()
            .fold(0, |byte, dot| byte << 1 | (lit >> dot & 1) as u8)
    })
}
