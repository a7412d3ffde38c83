//! The request of Dolibarr's TakePOS: `GET /display/index.php?text=`, with two padded rows in one text.

use hyper::StatusCode;
use vfd::internal::screen::{Cell, Style, cells_of, label_length};

use crate::body::Row;
use crate::guard::Caller;
use crate::problem::Problem;

/// TakePOS cuts and pads each row to this many UTF-16 units.
const WIDTH: usize = 20;

pub fn text(query: Option<&str>, caller: Caller) -> Result<String, Problem> {
    if caller != Caller::Listed {
        return Err(Problem::new(
            StatusCode::FORBIDDEN,
            "a GET that writes needs a listed Origin, since any site's image could send one without",
            "list the till with --allow-origin, or use PUT /displays/NAME",
        ));
    }
    let mut pairs = form_urlencoded::parse(query.unwrap_or_default().as_bytes());
    let text = pairs.find(|(name, _)| name == "text").ok_or_else(|| {
        let fix = "add ?text= and two rows of 20 characters";
        Problem::new(StatusCode::BAD_REQUEST, "the query has no text", fix)
    })?;
    Ok(text.1.into_owned())
}

/// The rows for a display that has `height` of them. The second, which holds the amount, goes at
/// the right end of a display with only one.
pub fn rows(text: &str, height: usize) -> Vec<Row> {
    let [first, second] = split(text).map(|row| row.trim_end().to_owned());
    match height {
        1 => vec![Row {
            left: first,
            right: second,
        }],
        _ => vec![first.into(), second.into()],
    }
}

fn split(text: &str) -> [String; 2] {
    let units: Vec<_> = text.encode_utf16().collect();
    if units.len() == 2 * WIDTH {
        return [&units[..WIDTH], &units[WIDTH..]].map(String::from_utf16_lossy);
    }
    // Any other text was not laid out in rows, so the first may end inside a number.
    let cells = cells_of(text, Style::PLAIN);
    let (first, second) = cells.split_at(label_length(&cells, WIDTH));
    [first, second].map(|row: &[Cell]| row.iter().map(|cell| cell.text.as_str()).collect())
}
