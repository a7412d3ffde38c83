//! The files of one display's history, and finding records in them.
//!
//! A file is named after the time of its first record. It has a line with the version, and then a
//! record a line, all of one UTC day and in the order of their times. A clock that is set back
//! begins a new file, so the files of a day may overlap.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, ErrorKind, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use chrono::{DateTime, NaiveDateTime, Utc};
use serde::{Deserialize, Serialize};

use super::Record;

const VERSION: u32 = 1;
const NAME_FORMAT: &str = "%Y-%m-%dT%H%M%S%.3fZ.jsonl";
/// Room is made by removing whole files, so each is small.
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

    /// The file; `None` if it has just expired.
    fn open(&self) -> io::Result<Option<BufReader<File>>> {
        let mut file = match File::open(&self.path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            result => BufReader::new(result?),
        };
        let first = file.fill_buf()?.split(|&byte| byte == b'\n').next();
        match serde_json::from_slice(first.unwrap_or_default()) {
            Ok(Header { version }) if version > VERSION => {
                let message = format!("{} is from a later vfd; upgrade it", self.path.display());
                Err(io::Error::other(message))
            }
            _ => Ok(Some(file)),
        }
    }

    fn around(&self, time: DateTime<Utc>) -> io::Result<[Option<Record>; 2]> {
        (self.open()?).map_or(Ok([None, None]), |file| around(file, time))
    }
}

/// The records in `bytes`. A line that a power cut has torn is passed over.
fn records(bytes: &[u8]) -> impl Iterator<Item = Record> {
    let lines = bytes.split(|&byte| byte == b'\n' || byte == 0);
    lines.filter_map(|line| serde_json::from_slice(line).ok())
}

/// The last record in `file` up to `time`, and the first after it, by bisection.
fn around(mut file: impl BufRead + Seek, time: DateTime<Utc>) -> io::Result<[Option<Record>; 2]> {
    let (mut low, mut high) = (0, file.seek(SeekFrom::End(0))?);
    let mut first_from = |offset| {
        file.seek(SeekFrom::Start(offset))?;
        let mut lines = file.by_ref().split(b'\n');
        let found = lines.find_map(|line| line.map(|it| records(&it).next()).transpose());
        found.transpose()
    };
    let (mut before, mut after) = (None, None);
    while low < high {
        let middle = (low + high) / 2;
        match first_from(middle)? {
            Some(record) if record.time <= time => (low, before) = (middle + 1, Some(record)),
            record => (high, after) = (middle, record),
        }
    }
    Ok([before, after])
}

fn days(all: &[Segment]) -> impl DoubleEndedIterator<Item = &[Segment]> {
    all.chunk_by(|one, other| one.start.date_naive() == other.start.date_naive())
}

/// The record that was in force at `time`.
pub fn at(directory: &Path, time: DateTime<Utc>) -> io::Result<Option<Record>> {
    let mut all = Segment::all(directory)?;
    all.retain(|segment| segment.start <= time);
    for day in days(&all).rev() {
        let mut found = Vec::new();
        for segment in day {
            let [record, next] = segment.around(time)?;
            let goes_on = next.is_some();
            // Where files overlap, prefer one that has records on both sides of `time`. Failing
            // that, prefer the file that began last.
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
        if let [_, Some(next)] = segment.around(time)? {
            return Ok(Some(next));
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
        let mut bytes = Vec::new();
        if let Some(mut file) = segment.open()? {
            file.read_to_end(&mut bytes)?;
        }
        all.extend(records(&bytes));
    }
    Ok(all)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bisection_agrees_with_reading_every_record_of_a_damaged_file() {
        let second = |count| DateTime::from_timestamp(count, 0).unwrap();
        let mut text = header();
        for count in 0..40 {
            let mut record = Record::lost(second(count / 2 * 2));
            record.picture.rows = vec![line(&record), count.to_string()];
            text += &line(&record);
            text += ["", "", "{\"time\":\"19\0\0\0", "\n"][count as usize % 4];
        }
        let all: Vec<_> = records(text.as_bytes()).collect();
        assert_eq!(all.len(), 40);
        for time in (-1..42).map(second) {
            let (before, after) = all.split_at(all.partition_point(|it| it.time <= time));
            let expected = [before.last().cloned(), after.first().cloned()];
            assert_eq!(around(io::Cursor::new(&text), time).unwrap(), expected);
        }
    }
}
