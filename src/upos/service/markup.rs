//! Reads the text of `displayText`: CR, LF and the `ESC |` attributes, and nothing else.

use crate::screen::{Style, cells_of};
use crate::upos::window::Stroke;

const ESC: char = '\x1B';

/// The strokes that write `text`, which starts in `style`.
pub fn strokes(text: &str, mut style: Style) -> Vec<Stroke> {
    let mut strokes = Vec::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let after_first = &rest[first.len_utf8()..];
        rest = match (first, escape(rest)) {
            ('\r', _) => {
                strokes.push(Stroke::Return);
                after_first
            }
            ('\n', _) => {
                strokes.push(Stroke::NewLine);
                after_first
            }
            (_, Some((name, after))) => {
                match name {
                    "N" => style = Style::PLAIN,
                    "kC" | "!kC" => style.blink = name == "kC",
                    "rvC" | "!rvC" => style.reverse = name == "rvC",
                    _ => {}
                }
                after
            }
            _ => {
                let run = after_first
                    .find(['\r', '\n', ESC])
                    .unwrap_or(after_first.len());
                let (plain, after) = rest.split_at(first.len_utf8() + run);
                strokes.extend(cells_of(plain, style).into_iter().map(Stroke::Put));
                after
            }
        };
    }
    strokes
}

/// What is between `ESC |` and the end of a whole escape at the start of `text`, and what follows.
fn escape(text: &str) -> Option<(&str, &str)> {
    let body = text.strip_prefix(ESC)?.strip_prefix('|')?;
    let after = (body.strip_prefix('!').unwrap_or(body))
        .trim_start_matches(|c: char| c.is_ascii_digit())
        .trim_start_matches(|c: char| c.is_ascii_lowercase())
        .strip_prefix(|c: char| c.is_ascii_uppercase())?;
    Some(body.split_at(body.len() - after.len()))
}
