//! Puts whole rows on a screen, with nothing in their text interpreted.

use std::time::Duration;

use crate::protocol::Row;
use crate::screen::{Alignment, Cell, Movement, Screen, Style, cells_of};
use crate::text::justify::MASK;

const MARQUEE_STEP: Duration = Duration::from_millis(200);

/// Replaces every row, also after one has failed, and gives the first failure.
pub fn replace(screen: &mut Screen, rows: &[Row]) -> Result<(), String> {
    // A clear would restart a marquee that the till sends again with each item.
    screen.stop_clock();
    screen.move_to(0, 0);
    let blank = Row::line("", "");
    let rows = rows.iter().chain(std::iter::repeat(&blank));
    let outcomes: Vec<_> = (0..screen.rows())
        .zip(rows)
        .map(|(index, row)| put(screen, index, row, Style::PLAIN))
        .collect();
    screen.release();
    outcomes.into_iter().collect()
}

/// Replaces one row. One that cannot be shown fills with `#`, so that no old price stays up.
pub fn put(screen: &mut Screen, index: usize, row: &Row, style: Style) -> Result<(), String> {
    screen.touch();
    screen.align(index, Alignment::Left);
    draw(screen, index, row, style).map_err(|cause| {
        screen.hid_amount = true;
        screen.put_cells(index, 0, &vec![Cell::new(MASK, style); screen.columns()]);
        format!("row {} shows # because {cause}", index + 1)
    })
}

fn draw(screen: &mut Screen, index: usize, row: &Row, style: Style) -> Result<(), String> {
    let (columns, wrap) = (screen.columns(), screen.wrap);
    let mut cells = match row {
        Row::Line { left, right } if right.is_empty() => {
            screen.fit(left.trim_end(), style, columns)
        }
        Row::Line { left, right } => {
            let too_wide =
                || format!("its right text is too wide; keep it to {columns} characters");
            let (left, right) = (cells_of(left, style), cells_of(right, style));
            wrap.justify(&left, &right, columns).ok_or_else(too_wide)?
        }
        Row::Centre(text) => screen.centre(text, style, columns),
        Row::Marquee(text) => {
            let cells = cells_of(text, style);
            let started = screen.start_motion(index, Movement::Leftward, cells, MARQUEE_STEP);
            return started.map_err(|refusal| refusal.to_string());
        }
    };
    cells.resize(columns, Cell::BLANK);
    screen.put_cells(index, 0, &cells);
    Ok(())
}
