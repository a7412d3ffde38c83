//! The files of one display's history, and finding records in them.
//!
//! A file is named after the time of its first record. It has a line with the version, and then a
//! record a line, all of one UTC day and in the order of their times. A clock that is set back
//! begins a new file, so the files of a day may overlap.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use chrono::{DateTime, NaiveDateTime, Utc};
use serde::{Deserialize, Serialize};

use super::Record;

const VERSION: u32 = 1;
const NAME_FORMAT: &str = "%Y-%m-%dT%H%M%S%.3fZ.jsonl";
/// A search reads whole files, so each is small.
pub const MAX_FILE_BYTES: u64 = 1 << 20;

#[derive(Serialize, Deserialize)]
struct Header {
    version: u32,
}

/// The first line of a file.
pub fn header() -> String {
    line(&Header { version: VERSION })
}

pub fn line(value: &impl Serialize) -> String {
    serde_json::to_string(value).unwrap_or_default() + "\n"
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Segment {
    pub start: DateTime<Utc>,
    pub path: PathBuf,
}

impl Segment {
    pub fn new(directory: &Path, start: DateTime<Utc>) -> Self {
        let path = directory.join(start.format(NAME_FORMAT).to_string());
        Self { start, path }
    }

    /// The files in `directory`, oldest first.
    pub fn all(directory: &Path) -> io::Result<Vec<Self>> {
        let mut all = Vec::new();
        for entry in fs::read_dir(directory)? {
            let entry = entry?;
            let name = entry.file_name();
            if let Ok(start) = NaiveDateTime::parse_from_str(&name.to_string_lossy(), NAME_FORMAT) {
                let (start, path) = (start.and_utc(), entry.path());
                all.push(Self { start, path });
            }
        }
        all.sort();
        Ok(all)
    }

    /// The file's bytes; none if it has just expired.
    fn read(&self) -> io::Result<Vec<u8>> {
        let bytes = match fs::read(&self.path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
            result => result?,
        };
        let first = bytes
            .split(|&byte| byte == b'\n')
            .next()
            .unwrap_or_default();
        match serde_json::from_slice(first) {
            Ok(Header { version }) if version > VERSION => {
                let path = self.path.display();
                Err(io::Error::other(format!(
                    "{path} is from a later vfd; upgrade it"
                )))
            }
            _ => Ok(bytes),
        }
    }
}

/// The records in `bytes`. A line that a power cut has torn is passed over.
fn records(bytes: &[u8]) -> impl DoubleEndedIterator<Item = Record> {
    let lines = bytes.split(|&byte| byte == b'\n' || byte == 0);
    lines.filter_map(|line| serde_json::from_slice(line).ok())
}

fn days(all: &[Segment]) -> impl DoubleEndedIterator<Item = &[Segment]> {
    all.chunk_by(|one, other| one.start.date_naive() == other.start.date_naive())
}

/// The record that held at `time`.
pub fn at(directory: &Path, time: DateTime<Utc>) -> io::Result<Option<Record>> {
    let mut all = Segment::all(directory)?;
    all.retain(|segment| segment.start <= time);
    for day in days(&all).rev() {
        let mut found = Vec::new();
        for segment in day {
            let (bytes, mut goes_on) = (segment.read()?, false);
            let mut records = records(&bytes).rev();
            let record = records.find(|it| {
                goes_on |= it.time > time;
                it.time <= time
            });
            // Where files overlap, one that goes on beyond `time` knows better than one that ended.
            let rank = |it: &Record| (goes_on, if goes_on { it.time } else { segment.start });
            found.extend(record.map(|it| (rank(&it), it)));
        }
        if let Some((_, latest)) = found.into_iter().max_by_key(|(rank, _)| *rank) {
            return Ok(Some(latest));
        }
    }
    Ok(None)
}

/// The first record after `time`, as far as the order of the files tells.
pub fn after(directory: &Path, time: DateTime<Utc>) -> io::Result<Option<Record>> {
    let all = Segment::all(directory)?;
    let begun = all.partition_point(|segment| segment.start <= time);
    for segment in &all[begun.saturating_sub(1)..] {
        let bytes = segment.read()?;
        let later = match segment.start > time {
            true => records(&bytes).next(),
            false => (records(&bytes).rev())
                .take_while(|it| it.time > time)
                .last(),
        };
        if later.is_some() {
            return Ok(later);
        }
    }
    Ok(None)
}

/// The UTC days that have records, each as its files.
pub fn by_day(directory: &Path) -> io::Result<Vec<Vec<Segment>>> {
    Ok(days(&Segment::all(directory)?).map(Vec::from).collect())
}

/// The records of some files, in the order in which they were written to each.
pub fn read(segments: &[Segment]) -> io::Result<Vec<Record>> {
    let mut all = Vec::new();
    for segment in segments {
        all.extend(records(&segment.read()?));
    }
    Ok(all)
}
