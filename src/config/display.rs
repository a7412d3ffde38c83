//! The settings of one display, and the meaning of each key.

use std::fmt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use unicode_normalization::UnicodeNormalization;

use super::entry::Entry;
use super::{Error, MAX_DISPLAYS, MAX_NODES};
use crate::charset::SiteCode;
use crate::dialect::{self, Language};
use crate::driver::{self, Driver, Model};
use crate::port::{self, Bus, NinthBit};
use crate::screen::Screen;
use crate::text;
use crate::text::Encoding;
use crate::wire::{Line, Parity};

const DEFAULT_REFRESH: Duration = Duration::from_secs(30);
/// More frequent refreshes would leave the line no rest.
const MIN_REFRESH: Duration = Duration::from_millis(50);
const DEFAULT_STANDBY_DELAY: Duration = Duration::from_secs(300);
const DEFAULT_DIM_PERCENT: u8 = 25;

/// Every key of a `[[display]]` table.
#[rustfmt::skip]
pub const KEYS: &[&str] = &[
    "model", "port", "usb-serial", "usb-path", "number", "baud", "parity", "refresh", "dialect",
    "encoding", "node", "greeting", "idle", "idle-after", "dim", "dim-after", "characters",
    "glyphs", "unverified", "whole-rows", "drawer", "marks", "user-font", "mirror", "ninth-bit",
    "digits", "digit-time", "reset-on-refresh", "schmitt", "bus", "pins", "gpio",
];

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
}

impl Default for NodeConfig {
    fn default() -> Self {
        Self {
            path: None,
            language: Language::ANSI,
            encoding: None,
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
    /// The first is the display's own.
    pub nodes: Vec<NodeConfig>,
    pub standby: StandbyConfig,
    /// Where it was written, for messages.
    pub place: String,
}

impl DisplayConfig {
    /// Reads a `[[display]]` table. Relative ports start at `base`.
    pub(super) fn read(table: &Entry, base: &Path) -> Result<Self, Error> {
        let entries = table.table("a [[display]] table with `model` and `port`")?;
        for (index, entry) in entries.iter().enumerate() {
            let key = entry.key.as_str();
            if !KEYS.contains(&key) {
                return Err(entry.error(match key {
                    "group" | "version" => format!("move `{key}` above the first [[display]]"),
                    _ => text::unknown("key", key, KEYS.iter().copied()),
                }));
            }
            if key != "node" && entries[..index].iter().any(|earlier| earlier.key == key) {
                return Err(entry.error(format!("`{key}` is given twice; remove one")));
            }
        }
        let model = entries.iter().find(|entry| entry.key == "model");
        let model = model.ok_or_else(|| {
            table.error("the display has no `model`; add one of those that `vfdctl models` lists")
        })?;
        let mut config = Self {
            model: super::model(model.word()?).map_err(|message| model.error(message))?,
            locator: locator(table, entries, base)?,
            number: None,
            driver: driver::Options::default(),
            port: port::Options::default(),
            refresh: Some(DEFAULT_REFRESH),
            nodes: vec![NodeConfig::default()],
            standby: StandbyConfig::default(),
            place: table.place.clone(),
        };
        entries.iter().try_for_each(|entry| config.set(entry))?;
        config.check().map_err(|message| {
            let named = |entry: &&Entry| {
                let key = &entry.key;
                message.starts_with(key) || message.contains(&format!("`{key}`"))
            };
            entries.iter().find(named).unwrap_or(table).error(&message)
        })?;
        Ok(config)
    }

    pub fn columns(&self) -> usize {
        self.driver.digits.unwrap_or(self.model.columns)
    }

    /// Whether a second side, if the display has one, gets a screen of its own.
    pub fn may_have_back(&self) -> bool {
        self.model.line == Line::NineBit && !self.driver.mirror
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

    /// A screen of this display that shows `text`, and the complaint about its escapes.
    pub fn screen_of(&self, text: &str) -> (Screen, Option<String>) {
        let mut screen = Screen::new(self.model.rows, self.columns());
        let complaint = dialect::show_text(text, &mut screen, self.driver.marks);
        (screen, complaint)
    }

    fn check(&mut self) -> Result<(), String> {
        if let Locator::Port(path) = &self.locator {
            self.port.check(self.model, path)?;
            self.driver.parallel = port::is_parallel(path);
        }
        self.build_driver().map(drop)
    }

    fn set(&mut self, entry: &Entry) -> Result<(), Error> {
        let key = entry.key.as_str();
        if !self.model.keys.contains(&key) && driver::models().any(|it| it.keys.contains(&key)) {
            let model = self.model.name;
            return Err(entry.error(format!("{model} has no `{key}` setting; remove it")));
        }
        let (driver, port) = (&mut self.driver, &mut self.port);
        match key {
            "number" => self.number = Some(entry.number(0..=MAX_DISPLAYS - 1)?),
            "baud" => {
                port.baud = Some(entry.number(port::BAUD_RANGE)?);
                driver.baud = port.baud;
            }
            "parity" => {
                let all = [Parity::None, Parity::Odd, Parity::Even];
                port.parity = Some(entry.choice(["none", "odd", "even"].into_iter().zip(all))?);
            }
            "refresh" => {
                let period = Some(entry.seconds()?).filter(|period| !period.is_zero());
                self.refresh = period.map(|period| period.max(MIN_REFRESH));
            }
            "dialect" | "encoding" => set_node(&mut self.nodes[0], entry)?,
            "node" => entry.items().iter().try_for_each(|it| self.add_node(it))?,
            "greeting" | "idle" | "idle-after" | "dim" | "dim-after" => self.set_standby(entry)?,
            "characters" => {
                let lines = entry.table("a table of codes, such as \"B9\" = \"°\"")?;
                driver.characters = lines.iter().map(site_code).collect::<Result<_, _>>()?;
            }
            "glyphs" => driver.glyphs = Some(entry.flag()?),
            "unverified" => driver.unverified = entry.flag()?,
            "whole-rows" => driver.whole_rows = Some(entry.flag()?),
            "drawer" => driver.drawer = Some(entry.flag()?),
            "marks" => driver.marks = entry.flag()?,
            "user-font" => driver.user_font = entry.flag()?,
            "mirror" => driver.mirror = entry.flag()?,
            "ninth-bit" => {
                let all = [("parity", NinthBit::Parity), ("escaped", NinthBit::Escaped)];
                port.ninth_bit = entry.choice(all)?;
            }
            "digits" => driver.digits = Some(entry.number(1..=self.model.columns)?),
            "digit-time" => {
                driver.digit_time = Some(entry.choice([("16", 16), ("32", 32), ("64", 64)])?);
            }
            "reset-on-refresh" => driver.reset_on_refresh = Some(entry.flag()?),
            "schmitt" => port.schmitt = entry.flag()?,
            "bus" => {
                port.bus = entry.choice([("intel", Bus::Intel), ("motorola", Bus::Motorola)])?
            }
            "pins" => {
                for pin in entry.table("a table of GPIO lines, such as { d0 = 4, d1 = 17 }")? {
                    (port.pins).push((pin.key.clone(), pin.number(0..=u16::MAX.into())?));
                }
            }
            "gpio" => port.gpio = Some(entry.word()?.into()),
            _ => {}
        }
        Ok(())
    }

    fn set_standby(&mut self, entry: &Entry) -> Result<(), Error> {
        let text = || {
            let rows: Result<Vec<_>, _> = entry.items().iter().map(Entry::text).collect();
            let text = rows?.join("\n");
            let columns = self.columns();
            // It may be a date, and must not keep the till's prices off the glass.
            if let Some(row) = crate::screen::wrapped_price(&text, columns) {
                let fix = format!("keep it to {columns} characters");
                log::warn!(
                    "{}",
                    entry.error(format!("row {row} wraps inside a number; {fix}"))
                );
            }
            let (_, complaint) = self.screen_of(&text);
            complaint.map_or(Ok(text), |complaint| Err(entry.error(complaint)))
        };
        let mut idle = (self.standby.idle.clone()).unwrap_or((DEFAULT_STANDBY_DELAY, "".into()));
        let mut dim = (self.standby.dim).unwrap_or((DEFAULT_STANDBY_DELAY, DEFAULT_DIM_PERCENT));
        match entry.key.as_str() {
            "idle" => idle.1 = text()?,
            "idle-after" if entry.seconds()?.is_zero() => {
                return Err(entry.expected("more than 0, or the idle screen hides every price"));
            }
            "idle-after" => idle.0 = entry.seconds()?,
            "dim" => dim.1 = entry.number(0..=100)?,
            "dim-after" => dim.0 = entry.seconds()?,
            _ => self.standby.greeting = Some(text()?),
        }
        if entry.key.starts_with("idle") {
            self.standby.idle = Some(idle);
        } else if entry.key.starts_with("dim") {
            self.standby.dim = Some(dim);
        }
        Ok(())
    }

    fn add_node(&mut self, table: &Entry) -> Result<(), Error> {
        let mut node = NodeConfig::default();
        for entry in table.table("a [[display.node]] table with `path` and `dialect`")? {
            set_node(&mut node, entry)?;
        }
        if node.path.is_none() {
            return Err(table.error("the node has no `path`; add one, such as \"/dev/ttyS9\""));
        }
        if self.nodes.len() >= MAX_NODES {
            let message = format!("a display can have {MAX_NODES} nodes at most; remove some");
            return Err(table.error(message));
        }
        self.nodes.push(node);
        Ok(())
    }
}

fn set_node(node: &mut NodeConfig, entry: &Entry) -> Result<(), Error> {
    match entry.key.as_str() {
        "path" => {
            let path = Path::new(entry.word()?);
            let name = path.file_name().and_then(|name| name.to_str());
            if name.is_none_or(|name| super::node_number(name).is_some()) {
                return Err(entry.expected("a name of your own, such as /dev/ttyS9 or /dev/lcd"));
            }
            node.path = Some(path.into());
        }
        "dialect" => node.language = entry.choice(Language::all().map(|it| (it.name, it)))?,
        "encoding" => {
            let encoding = Encoding::named(entry.word()?);
            node.encoding = Some(encoding.ok_or_else(|| entry.expected(Encoding::EXAMPLES))?);
        }
        key if KEYS.contains(&key) => {
            return Err(entry.error(format!("move `{key}` above the first [[display.node]]")));
        }
        key => return Err(entry.error(text::unknown("key", key, ["path", "dialect", "encoding"]))),
    }
    Ok(())
}

fn locator(table: &Entry, entries: &[Entry], base: &Path) -> Result<Locator, Error> {
    let locates = |entry: &&Entry| matches!(&*entry.key, "port" | "usb-serial" | "usb-path");
    let mut given = entries.iter().filter(locates);
    let entry = given.next().ok_or_else(|| {
        table.error("the display has no port; add `port`, `usb-serial` or `usb-path`")
    })?;
    if let Some(second) = given.next() {
        let (first, key) = (&entry.key, &second.key);
        return Err(second.error(format!(
            "`{first}` and `{key}` both name the port; remove one"
        )));
    }
    let word = entry.word()?;
    let windows_name = word.to_lowercase();
    let windows_name = windows_name.trim_matches(['\\', '.', ':']);
    let com = (windows_name.strip_prefix("com")).and_then(|number| number.parse::<u8>().ok());
    match (entry.key.as_str(), com) {
        ("usb-serial", _) => Ok(Locator::UsbSerial(word.into())),
        ("usb-path", _) => Ok(Locator::UsbPath(word.into())),
        _ if word.eq_ignore_ascii_case("sim") => Ok(Locator::Simulated),
        (_, Some(number @ 1..)) => Err(entry.expected(format_args!(
            "its Linux name: /dev/ttyS{} if it is built in; `vfdctl add` lists the ports",
            number - 1
        ))),
        _ if word.starts_with("tty") && !base.join(word).exists() => {
            Err(entry.expected(format_args!("the whole path, /dev/{}", text::excerpt(word))))
        }
        _ => Ok(Locator::Port(base.join(word))),
    }
}

/// Reads `"B9" = "°"` or `"1E:A0" = "А"`.
fn site_code(entry: &Entry) -> Result<SiteCode, Error> {
    let hex = |text: &str| {
        u8::from_str_radix(text.trim().trim_start_matches("0x"), 16).map_err(|_| {
            let key = text::excerpt(&entry.key);
            entry.error(if KEYS.contains(&key.as_str()) {
                format!("move `{key}` above [display.characters]")
            } else {
                format!("`{key}` is not a code; write CODE or PAGE:CODE in hex, as in \"1E:A0\"")
            })
        })
    };
    let (page, code) = match entry.key.split_once(':') {
        Some((page, code)) => (Some(hex(page)?), hex(code)?),
        None => (None, hex(&entry.key)?),
    };
    let mut characters = entry.text()?.nfc();
    match (characters.next(), characters.next()) {
        (shows, None) => Ok(SiteCode { page, code, shows }),
        _ => Err(entry.expected("one character, or \"\" to withdraw the code")),
    }
}
