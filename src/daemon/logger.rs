//! Logs to standard error, with a rate limit. Never blocks, and prints no control characters.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::sync::{LazyLock, Mutex, OnceLock};
use std::time::Duration;

use log::{Level, LevelFilter, Log, Metadata, Record};
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};

use super::clock;
use crate::text::printable;
use crate::time::Moment;

/// How many lines one kind of message about one display may write in each [`PERIOD`].
const BURST: u32 = 20;
const PERIOD: Duration = Duration::from_secs(60);
/// A pipe that has any room takes this much without blocking.
const MAX_LINE_BYTES: usize = 2048;

#[derive(Default)]
struct Allowance {
    renewed: Option<Moment>,
    used: u32,
    dropped: u64,
}

impl Allowance {
    /// How many lines were dropped before this one, or `None` to drop this one too.
    fn take(&mut self, now: Moment) -> Option<u64> {
        if self.renewed.is_none_or(|renewed| now >= renewed + PERIOD) {
            (self.renewed, self.used) = (Some(now), 0);
        }
        if self.used == BURST {
            self.dropped += 1;
            return None;
        }
        self.used += 1;
        Some(std::mem::take(&mut self.dropped))
    }
}

/// A line of source that logs, and the record's target, which names the display or the node.
type Source = (&'static str, u32, String);

struct Logger(Mutex<BTreeMap<Source, Allowance>>);

static LOGGER: Logger = Logger(Mutex::new(BTreeMap::new()));
/// Finding out takes a descriptor, which may be lacking later.
static JOURNAL: LazyLock<bool> = LazyLock::new(goes_to_journal);
static PROGRAM: OnceLock<&str> = OnceLock::new();

/// `JOURNAL_STREAM` may be inherited from a parent, so it counts only if it names standard error.
fn goes_to_journal() -> bool {
    let named = std::env::var("JOURNAL_STREAM").ok();
    // On a 32-bit system `fstat` fails for a large inode number, and `metadata` does not.
    let stream = io::stderr().as_fd().try_clone_to_owned();
    let actual = stream.and_then(|stream| File::from(stream).metadata());
    actual.is_ok_and(|it| named == Some(format!("{}:{}", it.dev(), it.ino())))
}

/// Outside the journal, each line starts with the name of the `program`.
pub fn install(program: &'static str) {
    PROGRAM.get_or_init(|| program);
    LazyLock::force(&JOURNAL);
    if log::set_logger(&LOGGER).is_ok() {
        log::set_max_level(LevelFilter::Info);
    }
}

impl Log for Logger {
    fn enabled(&self, _: &Metadata<'_>) -> bool {
        true
    }

    fn log(&self, record: &Record<'_>) {
        let file = record.file_static().unwrap_or_default();
        let source = (
            file,
            record.line().unwrap_or_default(),
            record.target().into(),
        );
        let Ok(mut allowances) = self.0.lock() else {
            return;
        };
        let allowance = allowances.entry(source).or_default();
        let Some(dropped) = allowance.take(clock::moment()) else {
            return;
        };
        let journal = *JOURNAL;
        let prefix = match (record.level(), journal) {
            (Level::Error, true) => "<3>",
            (Level::Warn, true) => "<4>",
            (_, true) => "<6>",
            (Level::Error, false) => ": error: ",
            (Level::Warn, false) => ": warning: ",
            (_, false) => ": ",
        };
        let program = PROGRAM.get().filter(|_| !journal).unwrap_or(&"");
        let mut line = format!("{program}{prefix}{}", printable(&record.args().to_string()));
        line.truncate(line.floor_char_boundary(MAX_LINE_BYTES));
        if dropped > 0 {
            line += &format!(" (after {dropped} such lines that were not logged)");
        } else if allowance.used == BURST {
            line += " (no more such lines will be logged for up to a minute)";
        }
        line.push('\n');
        let stderr = io::stderr();
        let mut watched = [PollFd::new(stderr.as_fd(), PollFlags::POLLOUT)];
        if poll(&mut watched, PollTimeout::ZERO) == Ok(1) {
            let _ = stderr.lock().write_all(line.as_bytes());
        }
    }

    fn flush(&self) {}
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dropped_lines_are_counted_in_the_next_period() {
        let mut allowance = Allowance::default();
        let logged = (0..100).filter_map(|_| allowance.take(Moment::ZERO));
        assert_eq!(logged.count(), 20);
        assert_eq!(allowance.take(Moment::ZERO + PERIOD), Some(80));
        assert_eq!(allowance.take(Moment::ZERO + PERIOD), Some(0));
    }
}
