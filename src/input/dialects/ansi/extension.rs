//! What only a VFD does: the `ESC ] vfd ; NAME ; ARGS BEL` commands.

use std::ops::RangeInclusive;
use std::time::Duration;

use vte::Perform;

use super::sequence::MAX_COMMAND_BYTES;
use super::terminal::Terminal;
use crate::input::Ending;
use crate::screen::{
    Alignment, Annunciator, Bitmap, Cell, CursorStyle, MIN_BLINK_PERIOD, MIN_STEP, Movement,
    cells_of,
};
use crate::text::justify::MASK;

const MAX_SEMICOLONS: usize = 14;

/// Inside a command's text these show as spaces, like any control character.
const BLANKS: [char; 4] = ['\t', '\n', '\x0B', '\r'];

const MAX_MILLISECONDS: usize = 60_000;

type Outcome<T = ()> = Result<T, String>;

impl Terminal<'_> {
    /// Carries out what follows `ESC ] vfd ;`.
    pub fn extension(&mut self, command: &[u8]) {
        let command = String::from_utf8_lossy(command);
        let words: Vec<&str> = command
            .split(';')
            .map(|word| word.trim_matches(BLANKS))
            .collect();
        let (name, args) = words.split_first().unwrap_or((&"", &[]));
        if !name.eq_ignore_ascii_case("mark") {
            self.show_text(Ending::Command);
        }
        let outcome = if "vfd".len() + command.len() - args.len() >= MAX_COMMAND_BYTES {
            Err(format!(
                "it is {MAX_COMMAND_BYTES} bytes or longer; shorten it"
            ))
        } else if words.len() > MAX_SEMICOLONS {
            Err(format!("it has more than {MAX_SEMICOLONS} semicolons"))
        } else {
            self.command(&name.to_ascii_lowercase(), args)
        };
        if let Err(reason) = outcome {
            if name.eq_ignore_ascii_case("line")
                && let Some(Ok(row)) = args.first().map(|row| self.row(row))
            {
                self.overflow(row);
            }
            self.out.complaint = Some(format!("ignored the escape `vfd;{name:.20}`: {reason}"));
        }
    }

    fn command(&mut self, name: &str, args: &[&str]) -> Outcome {
        let arg = |index: usize| args.get(index).copied().unwrap_or("");
        let text_from = |index: usize| args.get(index..).unwrap_or_default().join(";");
        let off = arg(0).trim().eq_ignore_ascii_case("off");
        let panel = &mut self.screen.panel;
        match name {
            "brightness" if arg(1).is_empty() => panel.brightness = percent(arg(0))?,
            "brightness" => {
                let columns = places(arg(1), "column", panel.column_brightness.len())?;
                panel.column_brightness[columns].fill(percent(arg(0))?);
            }
            "power-save" => panel.power_save = choose(arg(0), &[("on", true), ("off", false)])?,
            "blink-rate" => panel.blink_period = milliseconds(arg(0), MIN_BLINK_PERIOD)?,
            "flash" if off || arg(0) == "0" => panel.flash = None,
            "flash" => panel.flash = Some(milliseconds(arg(0), MIN_BLINK_PERIOD)?),
            "annunciator" => {
                use Annunciator::{Blink, Off, On};
                let state = choose(arg(1), &[("on", On), ("off", Off), ("blink", Blink)])?;
                let columns = places(arg(0), "column", panel.annunciators.len())?;
                panel.annunciators[columns].fill(state);
            }
            "cursor" => {
                use CursorStyle::{Block, Underline};
                let styles = [
                    ("off", None),
                    ("block", Some(Block)),
                    ("underline", Some(Underline)),
                ];
                self.screen.cursor.show(choose(arg(0), &styles)?);
            }
            "glyph" => self.glyph(arg(0), arg(1))?,
            "mark" => self.mark(arg(0))?,
            "align" => {
                use Alignment::{Centre, Left, Right};
                let ways = [
                    ("left", Left),
                    ("right", Right),
                    ("centre", Centre),
                    ("center", Centre),
                ];
                let alignment = choose(arg(1), &ways)?;
                let rows = places(arg(0), "row", self.screen.rows())?;
                rows.for_each(|row| self.screen.align(row, alignment));
            }
            "line" => self.line(args)?,
            "centre" | "center" => self.centre(arg(0), &text_from(1))?,
            "marquee" => self.motion(arg(0), Movement::Leftward, &text_from(1))?,
            "marquee-right" => self.motion(arg(0), Movement::Rightward, &text_from(1))?,
            "teletype" => self.motion(arg(0), Movement::Teletype, &text_from(1))?,
            "marquee-speed" => self.modes.marquee_step = milliseconds(arg(0), MIN_STEP)?,
            "teletype-speed" => self.modes.teletype_step = milliseconds(arg(0), MIN_STEP)?,
            "clock" if off => self.screen.stop_clock(),
            "clock" => self.clock(arg(0), arg(1), &text_from(2))?,
            _ => return Err("there is no such command; docs/escapes.md lists them".into()),
        }
        Ok(())
    }

    fn row(&self, word: &str) -> Outcome<usize> {
        Ok(number(word, "row", 1..=self.screen.rows())? - 1)
    }

    fn glyph(&mut self, character: &str, dots: &str) -> Outcome {
        let by_number =
            || char::from_u32(u32::from_str_radix(character.strip_prefix("U+")?, 16).ok()?);
        let character = character.parse().ok().or_else(by_number);
        let character = character.ok_or("name one character, as itself or like U+E000")?;
        let wrong = "give seven rows from the top, each 00 to 1F in hex, like 04,0E,0E,0E,1F,00,04";
        let bitmap = (!dots.is_empty())
            .then(|| bitmap(dots).ok_or(wrong))
            .transpose()?;
        self.screen
            .define_glyph(character, bitmap)
            .map_err(|refusal| refusal.to_string())
    }

    fn mark(&mut self, kind: &str) -> Outcome {
        let mark = choose(kind, &[("point", '.'), ("comma", ','), ("both", ';')])?;
        match self.text.run.last_mut().filter(|_| self.setup.marks) {
            Some(cell) => {
                cell.style.point |= mark != ',';
                cell.style.comma |= mark != '.';
            }
            None => self.print(mark),
        }
        Ok(())
    }

    /// The last field is the right-hand text, so that an item's name may hold semicolons.
    fn line(&mut self, args: &[&str]) -> Outcome {
        let (row, left, right) = match args {
            [row, left @ .., right] if !left.is_empty() => (row, left.join(";"), *right),
            [row, left @ ..] => (row, left.concat(), ""),
            [] => (&"", String::new(), ""),
        };
        let (row, pen, columns) = (self.row(row)?, self.modes.pen, self.screen.columns());
        let (left, right) = (cells_of(&left, pen), cells_of(right, pen));
        self.screen.left_out_amount |= self.setup.wrap.loses_amount(&left, &right, columns);
        match self.setup.wrap.justify(&left, &right, columns) {
            Some(cells) => self.screen.put_cells(row, 0, &cells),
            None => {
                self.overflow(row);
                self.out.hid_amount = true;
            }
        }
        Ok(())
    }

    fn centre(&mut self, row: &str, text: &str) -> Outcome {
        let (row, columns) = (self.row(row)?, self.screen.columns());
        let cells = self.screen.centre(text, self.modes.pen, columns);
        self.screen.put_cells(row, 0, &cells);
        Ok(())
    }

    /// The row's old price must not stay up in place of one that cannot be shown.
    fn overflow(&mut self, row: usize) {
        let cells = vec![Cell::new(MASK, self.modes.pen); self.screen.columns()];
        self.screen.put_cells(row, 0, &cells);
    }

    fn motion(&mut self, row: &str, movement: Movement, text: &str) -> Outcome {
        let step = match movement {
            Movement::Teletype => self.modes.teletype_step,
            _ => self.modes.marquee_step,
        };
        let (row, cells) = (self.row(row)?, cells_of(text, self.modes.pen));
        self.screen
            .start_motion(row, movement, cells, step)
            .map_err(|refusal| refusal.to_string())
    }

    fn clock(&mut self, row: &str, column: &str, format: &str) -> Outcome {
        let column = match column {
            "" => None,
            _ => Some(number(column, "column", 1..=self.screen.columns())? - 1),
        };
        let format = if format.is_empty() { "%H:%M" } else { format };
        let row = self.row(row)?;
        self.screen
            .start_clock(row, column, format, 0)
            .map_err(|refusal| refusal.to_string())
    }
}

fn number(word: &str, what: &str, range: RangeInclusive<usize>) -> Outcome<usize> {
    let number = word
        .trim()
        .parse()
        .ok()
        .filter(|number| range.contains(number));
    number.ok_or_else(|| format!("the {what} must be {} to {}", range.start(), range.end()))
}

fn percent(word: &str) -> Outcome<u8> {
    Ok(number(word.trim_end_matches('%'), "percentage", 0..=100)? as u8)
}

fn milliseconds(word: &str, least: Duration) -> Outcome<Duration> {
    let range = least.as_millis() as usize..=MAX_MILLISECONDS;
    let count = number(word, "time in milliseconds", range)?;
    Ok(Duration::from_millis(count as u64))
}

/// One row or column counted from 1, or `all`, as indices.
fn places(word: &str, what: &str, count: usize) -> Outcome<RangeInclusive<usize>> {
    if word.eq_ignore_ascii_case("all") {
        return Ok(0..=count - 1);
    }
    let index = number(word, what, 1..=count)? - 1;
    Ok(index..=index)
}

fn choose<T: Copy>(word: &str, choices: &[(&str, T)]) -> Outcome<T> {
    let found = choices
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(word.trim()));
    found.map(|&(_, value)| value).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|&(name, _)| name).collect();
        format!("it takes one of {}", names.join(", "))
    })
}

fn bitmap(dots: &str) -> Option<Bitmap> {
    let row = |hex: &str| {
        u8::from_str_radix(hex.trim(), 16)
            .ok()
            .filter(|row| row >> Bitmap::WIDTH == 0)
    };
    let rows: Option<Vec<u8>> = dots.split(',').map(row).collect();
    Some(Bitmap(rows?.try_into().ok()?))
}
