//! The daemon's settings, from its TOML file and its flags.

mod attach;
mod display;
pub mod edit;
mod entry;
pub mod key;
pub mod keys;
mod report;
#[cfg(test)]
mod tests;
mod values;

pub use display::{DisplayConfig, Locator, NodeConfig, StandbyConfig};

use std::fs::File;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use crate::driver::{self, Model};
use crate::text::{self, file};
use entry::Entry;

const SYSTEM_DIRECTORY: &str = "/etc/vfd";
const FILE_NAME: &str = "vfdd.toml";

/// The most displays; their numbers start at 0.
pub const MAX_DISPLAYS: usize = 256;
/// The most nodes of one display, its own included.
const MAX_NODES: usize = 8;
const MAX_FILE_BYTES: usize = 1 << 20;
/// The latest format of the file.
const VERSION: u32 = 1;

/// What is wrong, where, and how to mend it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{place}: {message}")]
pub struct Error {
    place: String,
    message: String,
}

impl Error {
    pub fn new(place: &str, message: impl Into<String>) -> Self {
        Self {
            place: place.into(),
            message: message.into(),
        }
    }
}

/// Where the settings come from.
#[derive(Clone, Debug)]
pub struct Sources {
    pub file: PathBuf,
    /// Whether a missing file is an error.
    pub required: bool,
    /// The values of `--attach`.
    pub attach: Vec<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Config {
    /// Who may use the nodes and the socket, if not `dialout`.
    pub group: Option<nix::unistd::Group>,
    pub displays: Vec<DisplayConfig>,
}

/// The config of a daemon that runs with this `--dir`, or with none.
pub fn usual_file(directory: Option<&Path>) -> PathBuf {
    (directory.unwrap_or(SYSTEM_DIRECTORY.as_ref())).join(FILE_NAME)
}

/// The model that a user has named. The error suggests a similar name.
pub fn model(name: &str) -> Result<&'static Model, String> {
    let names = driver::models().map(|model| model.name);
    let model = driver::model(&name.trim().replace(['_', ' '], "-"));
    model.ok_or_else(|| text::unknown("model", name, names))
}

/// The N of a name `vfdN`.
pub fn node_number(name: &str) -> Option<usize> {
    let number = name.strip_prefix("vfd")?.parse().ok()?;
    (name == format!("vfd{number}")).then_some(number)
}

impl DisplayConfig {
    /// A display from the one-line form of its `options`; `place` names their source.
    pub fn new(model: &str, locator: &Locator, options: &str, place: &str) -> Result<Self, Error> {
        let (key, value) = locator.setting();
        let table = attach::display(model, (key, &value), options, place)?;
        Self::read(&table)
    }
}

impl Config {
    pub fn load(sources: &Sources) -> Result<Self, Error> {
        let bytes = read_bytes(&sources.file, sources.required)?;
        let text = decode(&bytes, &sources.file, Some(b'#'))?;
        Self::parse(&text, &sources.file, &sources.attach)
    }

    /// The displays of the `attach` flags, then the settings in `text`, which came from `file`.
    pub fn parse(text: &str, file: &Path, attach: &[String]) -> Result<Self, Error> {
        let mut config = Self::default();
        for flag in attach {
            config.add(&attach::entries(flag)?)?;
        }
        let stranger = |name: &str| match key::is_display_key(name) {
            true => format!("put a [[display]] line above `{name}`"),
            false => text::unknown("key", name, key::names(keys::TOP)),
        };
        key::read_all(
            keys::TOP,
            &entry::from_toml(text, file)?,
            &mut config,
            stranger,
        )?;
        config.number_in_order(attach.len());
        Ok(config)
    }

    fn add(&mut self, table: &Entry) -> Result<(), Error> {
        if self.displays.len() >= MAX_DISPLAYS {
            let message = format!("there can be {MAX_DISPLAYS} displays at most; remove some");
            return Err(table.error(message));
        }
        let new = DisplayConfig::read(table)?;
        let clash = |what: String, other: &DisplayConfig| {
            let other = &other.place;
            Err(table.error(format!(
                "{what} is also used at {other}; change one of them"
            )))
        };
        for old in &self.displays {
            // Displays can share a GPIO chip, each on lines of its own.
            let shareable = new.locator == Locator::Simulated || new.port.pins != old.port.pins;
            if new.locator == old.locator && !shareable {
                return clash(format!("the port {}", new.locator), old);
            }
            if let Some(number) = new.number.filter(|_| new.number == old.number) {
                return clash(format!("the number {number}"), old);
            }
        }
        for (index, node) in new.nodes.iter().enumerate().skip(1) {
            let has_it = |nodes: &[NodeConfig]| nodes.iter().any(|it| it.path == node.path);
            let earlier = self.displays.iter().find(|old| has_it(&old.nodes));
            let other = earlier.or(has_it(&new.nodes[..index]).then_some(&new));
            if let Some((other, path)) = other.zip(node.path.as_ref()) {
                return clash(format!("the node {}", path.display()), other);
            }
        }
        self.displays.push(new);
        Ok(())
    }

    /// Gives each of the first `count` displays that has no number the lowest free one.
    fn number_in_order(&mut self, count: usize) {
        let taken: Vec<_> = self.displays.iter().filter_map(|it| it.number).collect();
        let mut free = (0..).filter(|number| !taken.contains(number));
        for display in self.displays.iter_mut().take(count) {
            display.number = display.number.or_else(|| free.next());
        }
    }
}

/// The bytes of a config; none if it is missing and not `required`.
fn read_bytes(path: &Path, required: bool) -> Result<Vec<u8>, Error> {
    match File::open(path).and_then(|source| file::read(source, MAX_FILE_BYTES)) {
        Err(error) if error.kind() == ErrorKind::NotFound && !required => Ok(Vec::new()),
        Err(error) => {
            let fix = match error.kind() {
                ErrorKind::FileTooLarge => "",
                _ => "; check the path and its permissions",
            };
            let place = path.to_string_lossy();
            Err(Error::new(&place, format!("cannot read it: {error}{fix}")))
        }
        Ok(bytes) => Ok(bytes),
    }
}

/// Refuses text in an unknown code page, except after the `comment` sign.
fn decode(bytes: &[u8], path: &Path, comment: Option<u8>) -> Result<String, Error> {
    if let Some(line) = file::foreign_line(bytes, comment) {
        let message = "this text is in an unknown code page; save the file as UTF-8";
        return Err(Error::new(&format!("{}:{line}", path.display()), message));
    }
    Ok(file::decode(bytes, None))
}
