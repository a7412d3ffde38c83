//! Keys and values as the user wrote them, in a TOML file or a flag, each with its place.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::Error;
use crate::text::{self, excerpt};

/// The longest time that a setting can have: a year.
const MAX_SECONDS: f64 = 366.0 * 86_400.0;

/// Every scalar is kept as text, so that `baud = 9600`, `baud = "9600"` and a flag read alike.
#[derive(Clone, Debug)]
pub enum Value {
    Text(String),
    Table(Vec<Entry>),
    /// Each item has the key of the list.
    List(Vec<Entry>),
}

#[derive(Clone, Debug)]
pub struct Entry {
    /// In lower case, with hyphens for underscores.
    pub key: String,
    pub value: Value,
    /// `FILE:LINE`, or the flag.
    pub place: String,
    /// Where a relative port starts; empty for the working directory.
    pub directory: PathBuf,
}

impl Entry {
    pub fn new(key: &str, value: Value, place: &str) -> Self {
        Self {
            key: key.trim().to_lowercase().replace('_', "-"),
            value,
            place: place.into(),
            directory: PathBuf::new(),
        }
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::new(&self.place, message)
    }

    /// Says that the value is not `wanted`.
    pub fn expected(&self, wanted: impl Display) -> Error {
        let given = match &self.value {
            Value::Text(text) => format!("\"{}\"", excerpt(text)),
            Value::Table(_) => "a table".into(),
            Value::List(_) => "a list".into(),
        };
        self.error(format!("`{}` is {given}; give {wanted}", self.key))
    }

    /// The value with its spaces.
    pub fn text(&self) -> Result<&str, Error> {
        match &self.value {
            Value::Text(text) => Ok(text),
            _ => Err(self.expected("a single value")),
        }
    }

    /// The value without surrounding spaces, and never empty.
    pub fn word(&self) -> Result<&str, Error> {
        let word = Some(self.text()?.trim()).filter(|word| !word.is_empty());
        word.ok_or_else(|| self.error(format!("`{}` is empty; give it a value", self.key)))
    }

    pub fn flag(&self) -> Result<bool, Error> {
        match self.text()?.trim().to_lowercase().as_str() {
            "true" | "yes" | "on" | "1" => Ok(true),
            "false" | "no" | "off" | "0" => Ok(false),
            _ => Err(self.expected("true or false")),
        }
    }

    pub fn number<T>(&self, range: RangeInclusive<T>) -> Result<T, Error>
    where
        T: FromStr + PartialOrd + Display,
    {
        let number = self.text()?.trim().parse().ok();
        let (least, most) = (range.start(), range.end());
        (number.filter(|number| range.contains(number)))
            .ok_or_else(|| self.expected(format_args!("a whole number from {least} to {most}")))
    }

    pub fn seconds(&self) -> Result<Duration, Error> {
        let seconds = self.text()?.trim().parse().ok();
        let seconds = seconds.filter(|seconds| (0.0..=MAX_SECONDS).contains(seconds));
        (seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()))
            .ok_or_else(|| self.expected("a number of seconds, such as 30 or 0.5"))
    }

    /// The value that goes with the name given, in any letter case.
    pub fn choice<T>(&self, all: impl IntoIterator<Item = (&'static str, T)>) -> Result<T, Error> {
        let given = self.word()?;
        let spelled = given.replace(['_', ' '], "-");
        let mut names = Vec::new();
        for (name, value) in all {
            if name.eq_ignore_ascii_case(&spelled) {
                return Ok(value);
            }
            names.push(name);
        }
        Err(self.error(text::unknown(&self.key, given, names)))
    }

    /// The items of a list; anything else is a list of one.
    pub fn items(&self) -> &[Entry] {
        match &self.value {
            Value::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    pub fn table(&self, example: &str) -> Result<&[Entry], Error> {
        match &self.value {
            Value::Table(entries) => Ok(entries),
            _ => Err(self.expected(example)),
        }
    }
}

/// The top-level entries of the TOML in `text`, which came from `file`.
pub fn from_toml(text: &str, file: &Path) -> Result<Vec<Entry>, Error> {
    let line_ends = text.match_indices('\n').map(|(at, _)| at).collect();
    let source = Source { file, line_ends };
    match DeTable::parse(text) {
        Ok(table) => Ok(source.table(table.get_ref())),
        Err(error) => {
            let at = error.span().map_or(0, |span| span.start);
            let line = text.lines().nth(source.line(at) - 1).unwrap_or_default();
            let (cause, fix) = (error.message(), syntax_fix(line));
            let message = format!("{cause}, in `{}`; {fix}", excerpt(line.trim()));
            Err(Error::new(&source.place(at), message))
        }
    }
}

fn syntax_fix(line: &str) -> &'static str {
    let line = line.trim_start_matches([' ', '\t']);
    // A line that is good TOML by itself most likely repeats an earlier key.
    let repeats = DeTable::parse(line).is_ok_and(|alone| !alone.get_ref().is_empty());
    if repeats && line.starts_with('[') {
        "begin each display with [[display]], in double brackets"
    } else if repeats {
        "remove one of the two, or begin the next display with [[display]]"
    } else if line.contains(['“', '”', '„', '‘', '’']) {
        "use straight quotes (\")"
    } else if line.contains(|c: char| c.is_whitespace() && !c.is_ascii()) {
        "the line has a no-break or other special space; use plain ones"
    } else if line.starts_with(';') || line.starts_with("//") {
        "begin a comment with #"
    } else if line.contains('\\') {
        "write a backslash as \\\\, and ESC as \\u001B"
    } else {
        "write each setting as key = \"value\", with text in double quotes"
    }
}

struct Source<'a> {
    file: &'a Path,
    line_ends: Vec<usize>,
}

impl Source<'_> {
    fn line(&self, at: usize) -> usize {
        self.line_ends.partition_point(|&end| end < at) + 1
    }

    fn place(&self, at: usize) -> String {
        format!("{}:{}", self.file.display(), self.line(at))
    }

    fn table(&self, table: &DeTable<'_>) -> Vec<Entry> {
        let mut pairs: Vec<_> = table.iter().collect();
        pairs.sort_by_key(|(key, _)| key.span().start);
        let entries = pairs.iter();
        (entries.map(|(key, value)| self.entry(key.get_ref(), key.span().start, value))).collect()
    }

    fn entry(&self, key: &str, at: usize, value: &Spanned<DeValue<'_>>) -> Entry {
        let value = match value.get_ref() {
            DeValue::String(text) => Value::Text(text.to_string()),
            DeValue::Integer(number) => {
                let decimal = i128::from_str_radix(number.as_str(), number.radix());
                Value::Text(decimal.map_or_else(|_| number.to_string(), |it| it.to_string()))
            }
            DeValue::Float(number) => Value::Text(number.as_str().into()),
            DeValue::Boolean(flag) => Value::Text(flag.to_string()),
            DeValue::Datetime(time) => Value::Text(time.to_string()),
            DeValue::Table(table) => Value::Table(self.table(table)),
            DeValue::Array(items) => {
                let item = |item: &Spanned<_>| self.entry(key, item.span().start, item);
                Value::List(items.iter().map(item).collect())
            }
        };
        Entry {
            directory: self.file.parent().unwrap_or(self.file).into(),
            ..Entry::new(key, value, &self.place(at))
        }
    }
}
