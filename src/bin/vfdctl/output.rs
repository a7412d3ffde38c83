//! Prints lines and tables. Control characters in quoted text never reach the terminal.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;
use vfd::internal::text::printable;

pub fn line(text: &str) -> io::Result<()> {
    writeln!(io::stdout(), "{}", printable(text))
}

pub fn warn(text: &str) {
    let _ = writeln!(io::stderr(), "vfdctl: {}", printable(text));
}

pub fn table(rows: &[Vec<String>]) -> io::Result<()> {
    let width = |column: usize| {
        let cells = rows.iter().filter_map(|row| row.get(column));
        cells.map(|cell| printable(cell).width()).max().unwrap_or(0)
    };
    for row in rows {
        let mut text = String::new();
        for (column, cell) in row.iter().map(|cell| printable(cell)).enumerate() {
            text += &format!("{cell}{}", " ".repeat(width(column) + 2 - cell.width()));
        }
        line(text.trim_end())?;
    }
    Ok(())
}

pub fn json(value: &impl serde::Serialize) -> io::Result<()> {
    let mut text = String::new();
    for character in serde_json::to_string_pretty(value)?.chars() {
        // JSON leaves DEL and the C1 controls unescaped.
        match character {
            '\x7F'..='\u{9F}' => text += &format!("\\u{:04x}", u32::from(character)),
            _ => text.push(character),
        }
    }
    writeln!(io::stdout(), "{text}")
}

/// Prints `question`, and reads the answer; `None` at the end of the input.
pub fn ask(question: &str) -> io::Result<Option<String>> {
    write!(io::stdout(), "{} ", printable(question))?;
    io::stdout().flush()?;
    let mut answer = String::new();
    if io::stdin().read_line(&mut answer)? == 0 {
        return line("").map(|()| None);
    }
    Ok(Some(answer.trim().into()))
}
