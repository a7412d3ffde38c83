//! Adds a display to a config file, and keeps the rest as it was written.

use std::fs;
use std::path::Path;

use toml_edit::{ArrayOfTables, DocumentMut, InlineTable, Item, Table};

use super::entry::{Entry, Value};
use super::{Config, DisplayConfig, Error, Locator, VERSION, attach};
use crate::text;

/// A new version of a config that has passed its checks, and is not saved yet.
pub struct Draft<'a> {
    path: &'a Path,
    text: String,
    /// The display as the new config has it.
    pub display: DisplayConfig,
}

impl<'a> Draft<'a> {
    /// Adds a display with `options` in their one-line form. If the config already has a display
    /// whose port `is_same`, that display gets the model and the options, and keeps its other settings.
    pub fn with_display(
        path: &'a Path,
        (model, locator, options): (&str, &Locator, &str),
        is_same: impl Fn(&Locator) -> bool,
    ) -> Result<Self, Error> {
        const PLACE: &str = "the new display";
        let model = DisplayConfig::new(model, locator, options, PLACE)?.model;
        let (key, value) = locator.setting();
        let entries = attach::display(model.name, (key, &value), options, PLACE)?;

        let bytes = super::read_bytes(path, false)?;
        let old = super::decode(&bytes, path, None)?;
        let displays = Config::parse(&old, path, &[])?.displays;
        let existing = displays.iter().position(|it| is_same(&it.locator));
        let mut table = Table::new();
        let mut text = match existing {
            Some(index) => {
                let mut document = old.parse::<DocumentMut>().unwrap_or_default();
                let tables = document.get_mut("display");
                let table = tables.and_then(|it| it.as_array_of_tables_mut()?.get_mut(index));
                let fix = "this port is in the config already; change it here";
                let table = table.ok_or_else(|| Error::new(&displays[index].place, fix))?;
                fill(table, &entries, key);
                document.to_string()
            }
            None => {
                fill(&mut table, &entries, "");
                let mut addition = DocumentMut::new();
                addition["display"] = ArrayOfTables::from_iter([table]).into();
                match old.trim_end() {
                    "" => format!("version = {VERSION}\n\n{addition}"),
                    old => format!("{old}\n\n{addition}"),
                }
            }
        };
        let mut all = Config::parse(&text, path, &[])?.displays;
        let display = all.swap_remove(existing.unwrap_or(displays.len()));
        if bytes.contains(&b'\r') {
            text = text.replace('\n', "\r\n");
        }
        Ok(Self {
            path,
            text,
            display,
        })
    }

    /// Writes the file, as UTF-8.
    pub fn save(&self) -> Result<(), Error> {
        let directory = self.path.parent().unwrap_or(self.path);
        let saved = fs::create_dir_all(directory)
            .and_then(|()| text::replace(self.path, self.text.as_bytes()));
        saved.map_err(|error| {
            let fix = "it is unchanged; run this as root, and check that the disk has room";
            let place = self.path.to_string_lossy();
            Error::new(&place, format!("cannot write it: {error}; {fix}"))
        })
    }
}

/// Copies the entries of `display` into `table`, except the key `kept`. A comment beside a value stays.
fn fill(table: &mut Table, display: &Entry, kept: &str) {
    let entries = display.table("").unwrap_or_default();
    for entry in entries.iter().filter(|entry| entry.key != kept) {
        let mut new = value(entry);
        let spelled = |key: &str| key.to_lowercase().replace('_', "-") == entry.key;
        let old = table.iter_mut().find(|(key, _)| spelled(key));
        match (entry.key.as_str(), old, &mut new) {
            ("node", _, toml_edit::Value::InlineTable(node)) => {
                let nodes = table.entry("node").or_insert(ArrayOfTables::new().into());
                if let Some(nodes) = nodes.as_array_of_tables_mut() {
                    nodes.push(node.clone().into_table());
                }
            }
            (_, Some((_, Item::Value(old))), _) => {
                *new.decor_mut() = old.decor().clone();
                *old = new;
            }
            (key, ..) => drop(table.insert(key, new.into())),
        }
    }
}

fn value(entry: &Entry) -> toml_edit::Value {
    match &entry.value {
        Value::Text(text) if entry.key.starts_with("usb") || entry.key == "pages" => text.into(),
        Value::Text(text) => match (text.parse::<i64>(), text.parse::<bool>()) {
            (Ok(number), _) if number.to_string() == *text => number.into(),
            (_, Ok(flag)) => flag.into(),
            _ => text.into(),
        },
        Value::Table(entries) | Value::List(entries) => {
            let pairs = entries.iter().map(|entry| (&entry.key, value(entry)));
            InlineTable::from_iter(pairs).into()
        }
    }
}
