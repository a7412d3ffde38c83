//! `show`, `write`, `watch` and `trace`.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use vfd::internal::charset::{Fallback, Substitution, picture};
use vfd::internal::client::protocol::{Action, MAX_WRITE_BYTES, Reply, Shown, Topic, WireEvent};
use vfd::internal::client::{DisplayInfo, Error};
use vfd::internal::dialect::Encoding;
use vfd::internal::text::file;

use crate::picture::{Live, Picture};
use crate::remote::Remote;
use crate::{Result, output};

/// Text goes out a few bytes at a time. Pieces this close make one line of a trace, up to a row.
const TEXT_GAP: Duration = Duration::from_millis(15);
const MAX_TEXT_RUN: usize = 20;

pub fn show(mut remote: Remote, plain: bool, png: Option<&Path>) -> Result {
    let shown = remote.shown(Action::Show)?;
    if let Some(path) = png {
        let mut bytes = Vec::new();
        picture::png(&shown.image, &mut bytes)?;
        let saved = fs::write(path, bytes);
        saved.map_err(|error| format!("cannot write {}: {error}", path.display()))?;
    }
    if plain {
        for line in shown.frame.grid.lines() {
            say!("{line}");
        }
        return Ok(());
    }
    for line in lines(&remote.info()?, &shown) {
        writeln!(io::stdout(), "{line}")?;
    }
    for substitution in &shown.image.substitutions {
        say!("{}", describe(substitution));
    }
    Ok(())
}

fn lines(info: &DisplayInfo, shown: &Shown) -> Vec<String> {
    let state = if shown.online { "" } else { ", offline" };
    Picture::of_shown(shown).lines(&format!("{}: {}{state}", info.name, info.model))
}

fn describe(substitution: &Substitution) -> String {
    let Substitution { wanted, shown, .. } = substitution;
    let how = match substitution.how {
        Fallback::Drawn => "is drawn as a glyph".into(),
        Fallback::Transliterated => format!("is transliterated as \"{shown}\""),
        Fallback::Missing => format!("is missing, and substituted by \"{shown}\""),
    };
    let (row, column) = (substitution.row + 1, substitution.column + 1);
    format!("row {row}, column {column}: \"{wanted}\" {how}")
}

pub fn write(display: &str, path: Option<&Path>, encoding: Option<&str>) -> Result {
    let encoding = match encoding.filter(|name| !name.to_lowercase().starts_with("utf-16")) {
        Some(name) => Some(
            Encoding::named(name)
                .ok_or_else(|| format!("unknown encoding {name}; give {}", Encoding::EXAMPLES))?,
        ),
        None => None,
    };
    let bytes = match path.filter(|path| *path != Path::new("-")) {
        Some(path) => read(path, MAX_WRITE_BYTES)?,
        None => file::read(io::stdin(), MAX_WRITE_BYTES)
            .map_err(|error| format!("cannot read standard input: {error}"))?,
    };
    if let Some(line) = file::foreign_line(&bytes, None).filter(|_| encoding.is_none()) {
        output::warn(&format!(
            "line {line} is not UTF-8, and looks wrong as Windows-1252; name its code page with \
             --encoding"
        ));
    }
    let text = file::decode(&bytes, encoding);
    // Blank lines at the end, which editors leave, would scroll the text away.
    let last = text.trim_end_matches([' ', '\t', '\n']).len();
    let end = text[last..]
        .find('\n')
        .map_or(text.len(), |at| last + at + 1);
    Remote::open(display)?.ask(Action::Write(text[..end].into()))?;
    Ok(())
}

/// The bytes of a file that the user has named.
pub fn read(path: &Path, limit: usize) -> Result<Vec<u8>> {
    let bytes = File::open(path).and_then(|source| file::read(source, limit));
    Ok(bytes.map_err(|error| format!("cannot read {}: {error}", path.display()))?)
}

pub fn watch(mut remote: Remote) -> Result {
    let info = remote.info()?;
    let mut live = Live::default();
    remote.begin(Action::Watch(Topic::Screen))?;
    while let Reply::Shown(shown) = remote.connection.receive(None)? {
        live.draw(lines(&info, &shown))?;
    }
    Err(Error::Protocol.into())
}

pub fn trace(mut remote: Remote) -> Result {
    let info = remote.info()?;
    remote.ask(Action::Watch(Topic::Wire))?;
    let (name, model, port) = (info.name, info.model, info.port);
    say!("{name}: {model} on {port}; > is to the display, < from it, and 1xx has the ninth bit");
    let (mut start, mut waiting) = (None, None);
    loop {
        let event = next_command(&mut remote, &mut waiting)?;
        let since = (event.microseconds).saturating_sub(*start.get_or_insert(event.microseconds));
        let direction = if event.from_display { '<' } else { '>' };
        let hex: Vec<_> = event.words.iter().map(|it| format!("{it:02X}")).collect();
        let ascii = event.words.iter().map(|&word| match word {
            0x20..=0x7E => char::from(word as u8),
            _ => '·',
        });
        let (hex, ascii) = (hex.join(" "), ascii.collect::<String>());
        let (seconds, meaning) = (since as f64 / 1e6, event.meaning);
        say!("{seconds:9.4} {direction} {meaning:<20} {hex}  |{ascii}|");
    }
}

/// The next event, with the pieces of one run of text joined. `waiting` is what came after it.
fn next_command(remote: &mut Remote, waiting: &mut Option<WireEvent>) -> Result<WireEvent> {
    let mut receive = |deadline| match remote.connection.receive(deadline)? {
        Reply::Wire(event) => Ok(event),
        _ => Err(Error::Protocol),
    };
    let mut event = waiting.take().map_or_else(|| receive(None), Ok)?;
    while event.meaning == "text" && event.words.len() < MAX_TEXT_RUN && waiting.is_none() {
        match receive(Some(Instant::now() + TEXT_GAP)) {
            Ok(next) if next.meaning == event.meaning => event.words.extend(next.words),
            Ok(next) => *waiting = Some(next),
            Err(_) => break,
        }
    }
    Ok(event)
}
