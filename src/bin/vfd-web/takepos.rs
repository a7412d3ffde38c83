//! The request of Dolibarr's TakePOS: `GET /display/index.php?text=`, with two padded rows in one text.

use std::ops::Range;

use html_escape::decode_html_entities;
use hyper::StatusCode;
use vfd::internal::protocol::Row;
use vfd::internal::screen::{Cell, Style, cells_of};
use vfd::internal::text::amount;

use crate::guard::Caller;
use crate::problem::Problem;

/// TakePOS cuts and pads each row to this many UTF-16 units, in which HTML entities count in full.
const WIDTH: usize = 20;
/// What Dolibarr puts between the digits of an amount.
const SEPARATORS: &str = ".,'’\u{A0}\u{202F}";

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

/// The rows for a display that has `height` of them. The price goes at the right end of a display
/// with only one.
pub fn rows(text: &str, height: usize) -> Vec<Row> {
    let [name, price] = split(text).map(|row| row.trim_end().to_owned());
    match height {
        1 => vec![Row::line(name, price.trim_start())],
        _ => vec![Row::line(name, ""), Row::line(price, "")],
    }
}

fn split(text: &str) -> [String; 2] {
    let units: Vec<_> = text.encode_utf16().collect();
    if units.len() != 2 * WIDTH {
        // This text was not laid out in rows, so the first may end inside a number.
        let cells = cells_of(&decode_html_entities(text), Style::PLAIN);
        let (name, price) =
            cells.split_at(amount::amount_across(&cells, WIDTH).start.min(cells.len()));
        return [name, price].map(|row: &[Cell]| row.iter().map(|it| it.text.as_str()).collect());
    }
    let rows = [&units[..WIDTH], &units[WIDTH..]].map(String::from_utf16_lossy);
    let [(mut name, name_end), (price, price_end)] = rows.map(|row| decode(&row));
    // Plain digits at the end of a name are a size or a model number.
    if name_end.chars().all(char::is_numeric) {
        name += &name_end;
    }
    [name, price + &"#".repeat(price_end.chars().count())]
}

/// Splits a row into the part that is surely whole, and a final amount that TakePOS may have cut.
fn decode(row: &str) -> (String, String) {
    if row.ends_with(' ') {
        return (decode_html_entities(row).into(), String::new());
    }
    let whole = row.rsplit_once('&').filter(|it| is_cut_entity(it.1));
    let text = decode_html_entities(whole.map_or(row, |it| it.0));
    let text: Vec<char> = text.chars().collect();
    let may_go_on = |number: &Range<usize>| {
        let is_last = text[number.end..].iter().all(|it| SEPARATORS.contains(*it));
        is_last && amount::decimals(&text[number.clone()]) != Some(2)
    };
    let doubtful = amount::all(&text).last().filter(may_go_on);
    let start = doubtful.map_or(text.len(), |it| amount::whole(&text, it).start);
    (
        String::from_iter(&text[..start]),
        String::from_iter(&text[start..]),
    )
}

/// Whether the text after a row's last `&` begins an entity, unlike that of `AT&T`.
fn is_cut_entity(rest: &str) -> bool {
    let is_open = rest
        .chars()
        .all(|it| it == '#' || it.is_ascii_alphanumeric());
    is_open && (rest.is_empty() || !rest.chars().all(|it| it.is_ascii_uppercase()))
}
