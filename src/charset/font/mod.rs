//! The built-in 5x7 font.
//!
//! `glyphs.txt` holds it as strips of pictures: a line of labels, each a character or its code
//! point in hex, and then seven lines of dots. THIRD-PARTY.md says where they come from.

use std::sync::LazyLock;

use crate::screen::Bitmap;

const SOURCE: &str = include_str!("glyphs.txt");

/// Read when a character outside the ROM first appears, and shared by all displays.
static FONT: LazyLock<Font> = LazyLock::new(Font::read);

struct Font {
    by_character: Vec<(char, Bitmap)>,
    by_shape: Vec<(char, Bitmap)>,
}

impl Font {
    fn read() -> Self {
        let mut by_character: Vec<_> = SOURCE.split("\n\n").flat_map(strip).collect();
        by_character.sort_unstable_by_key(|glyph| glyph.0);
        let mut by_shape = by_character.clone();
        by_shape.sort_unstable_by_key(|&(character, bitmap)| (bitmap.0, character));
        Self {
            by_character,
            by_shape,
        }
    }
}

fn strip(text: &str) -> impl Iterator<Item = (char, Bitmap)> {
    let mut lines = text.lines().map(str::split_ascii_whitespace);
    let labels = lines.next().into_iter().flatten();
    let mut rows: Vec<_> = lines.collect();
    labels.filter_map(move |label| {
        let mut bitmap = Bitmap::default();
        for (bits, row) in bitmap.0.iter_mut().zip(&mut rows) {
            let dots = row.next()?.bytes();
            *bits = dots.fold(0, |bits, dot| bits << 1 | u8::from(dot == b'#'));
        }
        let in_hex = || char::from_u32(u32::from_str_radix(label, 16).ok()?);
        Some((label.parse().ok().or_else(in_hex)?, bitmap))
    })
}

/// The font's picture of `character`.
pub fn glyph(character: char) -> Option<Bitmap> {
    let glyphs = &FONT.by_character;
    let at = glyphs.binary_search_by_key(&character, |glyph| glyph.0);
    Some(glyphs[at.ok()?].1)
}

/// Every character of the font, in order.
pub fn characters() -> impl Iterator<Item = char> {
    FONT.by_character.iter().map(|glyph| glyph.0)
}

/// The other characters with the same picture, those of the same case first. Digits are left out.
pub(super) fn look_alikes(character: char) -> impl Iterator<Item = char> {
    let same = glyph(character).map_or(&[][..], |bitmap| {
        let from = &FONT.by_shape[FONT.by_shape.partition_point(|g| g.1.0 < bitmap.0)..];
        &from[..from.iter().take_while(|glyph| glyph.1 == bitmap).count()]
    });
    let others = same.iter().map(|glyph| glyph.0);
    let others = others.filter(move |&other| other != character && !other.is_numeric());
    let same_case = move |other: &char| other.is_uppercase() == character.is_uppercase();
    let first = others.clone().filter(same_case);
    first.chain(others.filter(move |other| !same_case(other)))
}
