//! `device`: a display's own commands.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use vfd::internal::charset::bdf;
use vfd::internal::client::Error;
use vfd::internal::driver::{DeviceCommand, DeviceReport, FontAction, FontStore};
use vfd::internal::protocol::{Action, Reply};
use vfd::internal::text::{Encoding, file};

use crate::args::{Device, Font};
use crate::remote::Remote;
use crate::{Result, screen};

/// The daemon times the display out itself; this is for a daemon that hangs.
const PATIENCE: Duration = Duration::from_secs(60);
const BAR_WIDTH: usize = 30;

pub fn run(display: &str, command: Device) -> Result {
    let mut font_file = None;
    let mut font = |store: FontStore, action| -> Result<_> {
        Ok(store.command(match action {
            Font::Write { file, first } => {
                FontAction::Write(glyphs(store, &file, first.as_deref())?)
            }
            Font::Read { file } => {
                font_file = Some(file);
                FontAction::Read
            }
            Font::Delete => FontAction::Delete,
        }))
    };
    let command = match command {
        Device::Plain(command) => command,
        Device::UserFont { action } => font(FontStore::UserFont, action)?,
        Device::UserTable { action } => font(FontStore::UserTable, action)?,
    };
    let report = perform(Remote::open(display)?, command)?;
    match font_file {
        Some(None) => return Ok(write!(io::stdout(), "{}", bdf::write(&report.glyphs))?),
        Some(Some(path)) => std::fs::write(&path, bdf::write(&report.glyphs))
            .map_err(|error| format!("cannot write {}: {error}", path.display()))?,
        None => {}
    }
    if report.facts.is_empty() {
        say!("done");
    }
    for (name, value) in report.facts {
        say!("{name}: {value}");
    }
    Ok(())
}

/// Runs `command`, with a progress bar on a terminal.
pub fn perform(mut remote: Remote, command: DeviceCommand) -> Result<DeviceReport> {
    remote.begin(Action::Device(command))?;
    let draw = |bar: &str| {
        if io::stderr().is_terminal() {
            let _ = write!(io::stderr(), "\r{bar}\x1B[K");
        }
    };
    loop {
        let reply = remote.connection.receive(Some(Instant::now() + PATIENCE));
        if let Ok(Reply::Progress { done, total }) = reply {
            let share = |whole: usize| done.min(total).saturating_mul(whole) / total.max(1);
            let bar = "#".repeat(share(BAR_WIDTH));
            draw(&format!("[{bar:<BAR_WIDTH$}] {}%", share(100)));
            continue;
        }
        draw("");
        return match reply? {
            Reply::Report(report) => Ok(report),
            _ => Err(Error::Protocol.into()),
        };
    }
}

/// The glyphs of a font file for `store`, whose first code is the font's `first`.
fn glyphs(
    store: FontStore,
    path: &Path,
    first: Option<&str>,
) -> Result<Vec<(u8, bdf::LargeGlyph)>> {
    let lowest = store.first_code();
    let first = first.map_or(Ok(lowest.into()), |text| {
        let lower = text.to_lowercase();
        let digits = lower.trim_start_matches("u+").trim_start_matches("0x");
        let fix = |_| format!("--first {text} is not a code; give one in hex, such as U+0410");
        u32::from_str_radix(digits, 16).map_err(fix)
    })?;
    let last = first.saturating_add((u8::MAX - lowest).into());
    let bytes = screen::read(path, bdf::MAX_FILE_BYTES)?;
    let path = path.display();
    // A font is ASCII but for its comments, which are often in Latin-1.
    let text = file::decode(&bytes, Encoding::default().into())
        .map_err(|error| format!("{path}: {error}; give a BDF font, saved as ASCII or UTF-8"))?;
    let glyphs = bdf::read(&text, first..=last).map_err(|error| format!("{path}:{error}"))?;
    if glyphs.is_empty() {
        let fix = "say with --first where its glyphs begin";
        return Err(format!("{path} has no glyph from {first:X} to {last:X} (hex); {fix}").into());
    }
    let place = |(code, glyph): (u32, _)| (lowest + (code - first) as u8, glyph);
    Ok(glyphs.into_iter().map(place).collect())
}
