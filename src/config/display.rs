//! The settings of one display.

use std::fmt;
use std::path::PathBuf;
use std::time::Duration;

use super::entry::Entry;
use super::key::{self, Form, Scope};
use super::keys::{DISPLAY, NODE, TOP};
use super::{Error, MAX_NODES, values};
use crate::driver::{self, Driver, Model};
use crate::input::{self, Language, PageNumbers, Setup};
use crate::port;
use crate::screen::Screen;
use crate::text::{self, Encoding};

const DEFAULT_REFRESH: Duration = Duration::from_secs(30);

/// How to find a display.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Locator {
    Simulated,
    Port(PathBuf),
    UsbSerial(String),
    UsbPath(String),
}

impl Locator {
    /// The key and the value that name it in a config.
    pub fn setting(&self) -> (&'static str, String) {
        match self {
            Self::Simulated => ("port", "sim".into()),
            Self::Port(path) => ("port", path.to_string_lossy().into_owned()),
            Self::UsbSerial(serial) => ("usb-serial", serial.clone()),
            Self::UsbPath(path) => ("usb-path", path.clone()),
        }
    }
}

impl fmt::Display for Locator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.setting() {
            ("port", port) => f.write_str(&port),
            (key, value) => write!(f, "{key}={value}"),
        }
    }
}

/// A place where applications write.
#[derive(Clone, Debug, PartialEq)]
pub struct NodeConfig {
    /// `None` is the display's own `vfdN`. A relative path starts in the directory of the nodes.
    pub path: Option<PathBuf>,
    pub language: Language,
    pub encoding: Option<Encoding>,
    /// Whether a further node is a serial port, and not a pty.
    pub serial: bool,
    pub terminal_wrap: bool,
    pub page_numbers: Option<PageNumbers>,
}

impl NodeConfig {
    /// What its dialect needs to know, on a tube that may have `marks`.
    pub fn setup(&self, marks: bool) -> Setup {
        Setup {
            encoding: self.encoding,
            marks,
            terminal_wrap: self.terminal_wrap,
            page_numbers: self.page_numbers,
        }
    }
}

impl Default for NodeConfig {
    fn default() -> Self {
        Self {
            path: None,
            language: Language::DEFAULT,
            encoding: None,
            serial: false,
            terminal_wrap: false,
            page_numbers: None,
        }
    }
}

/// What to show while no application writes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct StandbyConfig {
    pub greeting: Option<String>,
    pub idle: Option<(Duration, String)>,
    pub dim: Option<(Duration, u8)>,
}

#[derive(Clone, Debug)]
pub struct DisplayConfig {
    pub model: &'static Model,
    pub locator: Locator,
    pub number: Option<usize>,
    pub driver: driver::Options,
    pub port: port::Options,
    pub refresh: Option<Duration>,
    /// The first is the display's own `vfdN`.
    pub nodes: Vec<NodeConfig>,
    pub standby: StandbyConfig,
    /// The file and line, or the flag, for messages.
    pub place: String,
    /// The settings as they were written, without any text for the screen.
    pub(super) redacted: String,
}

impl DisplayConfig {
    /// Reads a `[[display]]` table.
    pub(super) fn read(table: &Entry) -> Result<Self, Error> {
        let entries = table.table("a [[display]] table with `model` and `port`")?;
        let model = check_keys(table, entries)?;
        let mut config = Self {
            model,
            locator: Locator::Simulated,
            number: None,
            driver: driver::Options::default(),
            port: port::Options::default(),
            refresh: Some(DEFAULT_REFRESH),
            nodes: vec![NodeConfig::default()],
            standby: StandbyConfig::default(),
            place: table.place.clone(),
            redacted: super::report::redacted(table),
        };
        let (of_node, of_display): (Vec<_>, Vec<_>) =
            (entries.iter()).partition(|entry| key::find(NODE, &entry.key).is_some());
        key::read_all(NODE, of_node, &mut config.nodes[0], not_a_node_key)?;
        key::read_all(DISPLAY, of_display, &mut config, not_a_display_key)?;
        config.driver.baud = config.port.baud;
        config.driver.printer = config.port.printer;
        if let Locator::Port(path) = &config.locator {
            config.driver.parallel = port::is_parallel(path);
            config
                .port
                .check(model.interface(), path)
                .map_err(|error| {
                    let culprit = entries.iter().find(|entry| entry.key == error.key);
                    culprit.unwrap_or(table).error(error.message)
                })?;
        }
        config
            .build_driver()
            .map_err(|message| table.error(message))?;
        Ok(config)
    }

    pub fn columns(&self) -> usize {
        self.driver.digits.unwrap_or(self.model.columns)
    }

    /// Whether a second side, if the display has one, gets a screen of its own.
    pub fn may_have_back(&self) -> bool {
        self.model.sides > 1 && !self.driver.mirror
    }

    /// Whether `other` reaches the same display in the same way.
    pub fn same_line(&self, other: &Self) -> bool {
        (self.model.name, &self.driver, &self.port)
            == (other.model.name, &other.driver, &other.port)
            && (self.locator == Locator::Simulated) == (other.locator == Locator::Simulated)
    }

    pub fn build_driver(&self) -> Result<Box<dyn Driver>, String> {
        (self.model.build)(self.model, &self.driver)
    }

    /// How text from the config or the socket is read: as on the display's own node, but in UTF-8.
    pub fn text_setup(&self) -> Setup {
        Setup {
            encoding: None,
            ..self.nodes[0].setup(self.driver.marks)
        }
    }

    /// A screen of this display that shows `text`, and what is wrong with the escapes in `text`.
    pub fn screen_of(&self, text: &str) -> (Screen, Option<String>) {
        let mut screen = Screen::new(self.model.rows, self.columns());
        let out = input::show_text(text, &mut screen, &self.text_setup());
        let hidden = out.hid_amount.then(|| input::HID_AMOUNT.into());
        (screen, out.complaint.or(hidden))
    }

    pub(super) fn add_node(&mut self, table: &Entry) -> Result<(), Error> {
        let mut node = NodeConfig::default();
        let entries = table.table("a [[display.node]] table with `path` and `dialect`")?;
        key::read_all(NODE, entries, &mut node, not_a_node_key)?;
        let Some(path) = &node.path else {
            return Err(table.error("the node has no `path`; add one, such as \"/dev/ttyS40\""));
        };
        if node.serial && !values::is_device_name(path) {
            return Err(table.error(
                "the `path` of a node with `serial = true` must be directly in /dev, and have only \
                 letters, digits, `-`, `_` and `.`; choose one like \"/dev/ttyS40\"",
            ));
        }
        if self.nodes.len() >= MAX_NODES {
            let message = format!("a display can have {MAX_NODES} nodes at most; remove some");
            return Err(table.error(message));
        }
        self.nodes.push(node);
        Ok(())
    }
}

/// Checks which keys a display has, before their values are read, and returns its model.
fn check_keys(table: &Entry, entries: &[Entry]) -> Result<&'static Model, Error> {
    for (index, entry) in entries.iter().enumerate() {
        let name = entry.key.as_str();
        if !key::is_display_key(name) {
            return Err(entry.error(not_a_display_key(name)));
        }
        if key::form(name) != Form::Node && entries[..index].iter().any(|it| it.key == name) {
            return Err(entry.error(format!("`{name}` is given twice; remove one")));
        }
    }
    let model = entries.iter().find(|entry| entry.key == "model");
    let model = values::model(model.ok_or_else(|| {
        table.error("the display has no `model`; add one of those that `vfdctl models` lists")
    })?)?;
    let in_scope = |scope| {
        let has_scope =
            move |name: &str| key::find(DISPLAY, name).is_some_and(|it| it.scope == scope);
        entries.iter().filter(move |entry| has_scope(&entry.key))
    };
    if let Some(entry) = in_scope(Scope::SomeModels).find(|it| !model.keys.contains(&&*it.key)) {
        let (model, key) = (model.name, &entry.key);
        return Err(entry.error(format!("{model} has no `{key}` setting; remove it")));
    }
    match in_scope(Scope::NamesPort).collect::<Vec<_>>()[..] {
        [] => Err(table.error("the display has no port; add `port`, `usb-serial` or `usb-path`")),
        [_] => Ok(model),
        [first, second, ..] => Err(second.error(format!(
            "`{}` and `{}` both name the port; remove one",
            first.key, second.key
        ))),
    }
}

fn not_a_display_key(name: &str) -> String {
    match key::find(TOP, name) {
        Some(_) => format!("move `{name}` above the first [[display]]"),
        None if key::find(NODE, name).is_some() => {
            format!("`{name}` is for a further node; put a [[display.node]] line above it")
        }
        None => text::unknown("key", name, key::display_names()),
    }
}

fn not_a_node_key(name: &str) -> String {
    match key::find(DISPLAY, name) {
        Some(_) => format!("move `{name}` above the first [[display.node]]"),
        None => text::unknown("key", name, key::names(NODE)),
    }
}
