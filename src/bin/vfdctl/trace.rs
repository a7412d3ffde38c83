//! `trace`: the bytes on a display's wire, with their meaning.

use std::time::{Duration, Instant};

use vfd::internal::client::Error;

use vfd::internal::protocol::{Action, Reply, Topic, WireEvent};

use crate::Result;
use crate::remote::Remote;

/// Text goes out a few bytes at a time. Pieces this close in time are joined, up to a row.
const TEXT_GAP: Duration = Duration::from_millis(15);
const MAX_TEXT_RUN: usize = 20;

pub fn run(mut remote: Remote) -> Result {
    let info = remote.info()?;
    remote.ask(Action::Watch(Topic::Wire))?;
    let (name, model, port) = (info.name, info.model, info.port);
    say!("{name}: {model} on {port}; > is to the display, < from it, and 1xx has the ninth bit");
    let (mut start, mut waiting) = (None, None);
    loop {
        let event = next_command(&mut remote, &mut waiting)?;
        let since = (event.microseconds).saturating_sub(*start.get_or_insert(event.microseconds));
        let direction = if event.from_display { '<' } else { '>' };
        let words = || event.words.iter().copied();
        let hex: Vec<_> = words().map(|it| format!("{it:02X}")).collect();
        let ascii = words().map(|word| match word {
            0x20..=0x7E => char::from(word as u8),
            _ => '·',
        });
        let (hex, ascii) = (hex.join(" "), ascii.collect::<String>());
        let (seconds, meaning) = (since as f64 / 1e6, event.meaning);
        say!("{seconds:9.4} {direction} {meaning:<20} {hex}  |{ascii}|");
    }
}

/// The next event, with the pieces of one run of text joined. `waiting` holds the event read ahead.
fn next_command(remote: &mut Remote, waiting: &mut Option<WireEvent>) -> Result<WireEvent> {
    let mut receive = |deadline| match remote.connection.receive(deadline)? {
        Reply::Wire(event) => Ok(event),
        _ => Err(Error::Protocol),
    };
    let mut event = waiting.take().map_or_else(|| receive(None), Ok)?;
    while event.is_text && event.words.len() < MAX_TEXT_RUN && waiting.is_none() {
        match receive(Some(Instant::now() + TEXT_GAP)) {
            Ok(next) if next.is_text => event.words.extend(next.words),
            Ok(next) => *waiting = Some(next),
            Err(_) => break,
        }
    }
    Ok(event)
}
