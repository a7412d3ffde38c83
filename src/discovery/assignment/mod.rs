//! Decides which displays there are, on which ports, and under which numbers.

#[cfg(test)]
mod tests;

use std::path::PathBuf;

use crate::config::{Config, DisplayConfig, Locator, MAX_DISPLAYS};
use crate::discovery::numbering::{Found, Owner, Record};
use crate::discovery::udev::{Device, Usb};

/// How to reach a display now.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Endpoint {
    Simulated,
    Path(PathBuf),
    Device {
        node: PathBuf,
        syspath: PathBuf,
    },
    /// The display has no port until udev reports one; the text says why.
    Absent(&'static str),
}

impl Endpoint {
    pub const UNPLUGGED: &str = "it is not plugged in; `vfdctl add` lists the ports that are";
    const AMBIGUOUS: &str = "several ports have this serial number; name one with `usb-path`";
    const MISTAKE: &str = "its table in the config has a mistake; `vfdctl list` names it";
    const NO_UDEV: &str = "udev is not in use; name the display's `port`, or drop --no-udev";

    fn to(device: &Device) -> Self {
        Self::Device {
            node: device.node.clone(),
            syspath: device.syspath.clone(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Assignment {
    pub number: usize,
    pub back: Option<usize>,
    pub config: DisplayConfig,
    pub endpoint: Endpoint,
    /// Why a further node was removed from `config`.
    pub refused_node: Option<String>,
}

/// A display that has no number yet.
struct Candidate {
    /// `None` for a record that only keeps its number reserved.
    display: Option<(DisplayConfig, Endpoint)>,
    owner: Owner,
    socket: Option<String>,
    old: Option<Record>,
}

/// Ways to match a device with a saved record, the most certain first.
const MATCHERS: [fn(&Found, &Device, &Record) -> bool; 4] = [
    |old, new, _| same_device(old, new) && old.path == new.path,
    |old, new, _| same_device(old, new) && old.serial.is_some(),
    // Another device has replaced the old one.
    |old, new, _| old.path == new.path,
    |_, new, record| record.socket.as_deref() == Some(new.socket()),
];

fn same_device(old: &Found, new: &Device) -> bool {
    old.id == new.usb.as_ref().map(Usb::id) && old.serial.as_deref() == new.serial()
}

fn found(record: &Record) -> Option<&Found> {
    match &record.owner {
        Owner::Found(found) => Some(found),
        Owner::Named(_) => None,
    }
}

/// Gives a port and a number to each display of `config` and to each recognised device, and
/// updates `records`. Without udev, `devices` is `None`.
pub fn plan(
    config: &Config,
    devices: Option<&[Device]>,
    records: &mut Vec<Record>,
) -> Vec<Assignment> {
    let mut old = std::mem::take(records);
    let mut free: Vec<_> = devices.unwrap_or_default().iter().collect();
    free.sort_by_key(|device| &device.path);
    let mut candidates = place_named(&config.displays, devices.map(|_| &mut free), &mut old);
    // A number is remembered by its display's port. A dark display's port may be the mistake, so
    // that display takes any record left over.
    let is_dark = |it: &Candidate| it.display.as_ref().is_some_and(|it| it.0.mistake.is_some());
    for candidate in (candidates.iter_mut()).filter(|it| is_dark(it) && it.old.is_none()) {
        if let Some(record) = take(&mut old, |record| found(record).is_none()) {
            (candidate.owner, candidate.old) = (record.owner.clone(), Some(record));
        }
    }
    old.retain(|record| found(record).is_some());
    candidates.extend(place_found(config, &free, &mut old));
    for record in old {
        let display = found(&record).filter(|_| devices.is_some());
        let display = display.and_then(|found| config_of(config, found, "the saved numbering"));
        candidates.push(Candidate {
            display: display.map(|config| (config, Endpoint::Absent(Endpoint::UNPLUGGED))),
            owner: record.owner.clone(),
            socket: record.socket.clone(),
            old: Some(record),
        });
    }
    number(candidates, records)
}

/// The lowest number that none of `records` has.
pub fn free_number(records: &[Record]) -> Option<usize> {
    (0..MAX_DISPLAYS).find(|number| {
        !records
            .iter()
            .flat_map(Record::numbers)
            .any(|it| it == *number)
    })
}

fn take<T>(items: &mut Vec<T>, wanted: impl FnMut(&T) -> bool) -> Option<T> {
    items.iter().position(wanted).map(|at| items.remove(at))
}

fn place_named(
    named: &[DisplayConfig],
    mut free: Option<&mut Vec<&Device>>,
    old: &mut Vec<Record>,
) -> Vec<Candidate> {
    let place = |config: &DisplayConfig| {
        let owner = Owner::Named(config.locator.to_string());
        let mut record = take(old, |record| record.owner == owner);
        let device = (free.as_deref_mut())
            .ok_or(Endpoint::NO_UDEV)
            .and_then(|free| {
                locate(config, free).or_else(|why| {
                    let last_seen = record.as_ref().and_then(|it| it.socket.as_deref());
                    take(free, |device| {
                        replaces(device, config, last_seen, named, old)
                    })
                    .ok_or(why)
                })
            });
        if let (Ok(device), None) = (device, &record) {
            // A display that udev found keeps its number when it is added to the config.
            record = MATCHERS[..2].iter().find_map(|matches| {
                take(old, |it| {
                    found(it).is_some_and(|old| matches(old, device, it))
                })
            });
        }
        let endpoint = match (&config.locator, device) {
            _ if config.mistake.is_some() => Endpoint::Absent(Endpoint::MISTAKE),
            (Locator::Simulated, _) => Endpoint::Simulated,
            (Locator::Port(path), _) => Endpoint::Path(path.clone()),
            (_, device) => device.map_or_else(Endpoint::Absent, Endpoint::to),
        };
        let socket = device.ok().and_then(|it| it.usb.as_ref());
        let socket = socket.map(|usb| usb.socket.clone());
        Candidate {
            display: Some((config.clone(), endpoint)),
            owner,
            socket: socket.or_else(|| record.as_ref()?.socket.clone()),
            old: record,
        }
    };
    named.iter().map(place).collect()
}

/// Whether `device` is the one that `locator` names.
pub fn is_named(device: &Device, locator: &Locator) -> bool {
    match locator {
        Locator::Simulated => false,
        Locator::Port(path) => path.canonicalize().is_ok_and(|node| node == device.node),
        Locator::UsbSerial(serial) => {
            (device.serial()).is_some_and(|it| it.eq_ignore_ascii_case(serial))
        }
        Locator::UsbPath(path) => {
            let path = path.rsplit('/').next().unwrap_or(path);
            // udev may add the USB revision, and the buses that lead to the controller.
            let path = path.replace("-usbv2-", "-usb-").replace("-usbv3-", "-usb-");
            let path = path.trim_end_matches("-port0");
            let before = |own: &str| path.strip_suffix(own);
            let mut rests = [&*device.path, device.socket()]
                .into_iter()
                .filter_map(before);
            rests.any(|rest| rest.is_empty() || rest.ends_with('-'))
        }
    }
}

fn locate<'a>(
    config: &DisplayConfig,
    free: &mut Vec<&'a Device>,
) -> Result<&'a Device, &'static str> {
    let fits = |device: &&Device| device.suits(config.model) && is_named(device, &config.locator);
    if free.iter().copied().filter(fits).count() > 1 {
        return Err(Endpoint::AMBIGUOUS);
    }
    take(free, fits).ok_or(Endpoint::UNPLUGGED)
}

/// Whether `device` is a new unit in the socket of a display named by its serial number. Its USB id
/// or a udev rule must name the same model, since a bare adapter could lead to anything.
fn replaces(
    device: &Device,
    config: &DisplayConfig,
    last_seen: Option<&str>,
    named: &[DisplayConfig],
    old: &[Record],
) -> bool {
    matches!(config.locator, Locator::UsbSerial(_))
        && last_seen == Some(device.socket())
        && device.recognised() == Some(config.model.name)
        && !named.iter().any(|it| is_named(device, &it.locator))
        && !old
            .iter()
            .filter_map(found)
            .any(|it| same_device(it, device))
}

fn place_found(config: &Config, free: &[&Device], old: &mut Vec<Record>) -> Vec<Candidate> {
    let describe = |device: &Device| {
        let found = Found {
            id: device.usb.as_ref().map(Usb::id),
            serial: device.serial().map(Into::into),
            path: device.path.clone(),
            model: device.recognised()?.into(),
            options: device.options.clone(),
        };
        let place = format!("the udev properties of {}", device.node.display());
        Some(Candidate {
            display: Some((config_of(config, &found, &place)?, Endpoint::to(device))),
            owner: Owner::Found(found),
            socket: device.usb.as_ref().map(|usb| usb.socket.clone()),
            old: None,
        })
    };
    let displays = free.iter().filter_map(|it| Some((*it, describe(it)?)));
    let mut displays: Vec<_> = displays.collect();
    for matches in MATCHERS {
        for (device, candidate) in displays.iter_mut().filter(|(_, it)| it.old.is_none()) {
            candidate.old = take(old, |it| {
                found(it).is_some_and(|old| matches(old, device, it))
            });
        }
    }
    // A display with no serial number may have moved to another socket. It keeps its record, if
    // only one record fits.
    for (device, candidate) in displays.iter_mut().filter(|(_, it)| it.old.is_none()) {
        let twin = |record: &Record| found(record).is_some_and(|old| same_device(old, device));
        if device.usb.is_some() && old.iter().filter(|it| twin(it)).count() == 1 {
            candidate.old = take(old, twin);
        }
    }
    displays.into_iter().map(|(_, it)| it).collect()
}

fn config_of(config: &Config, found: &Found, place: &str) -> Option<DisplayConfig> {
    let locator = match found.id {
        Some(_) => Locator::UsbPath(found.path.clone()),
        None => Locator::Port(found.path.clone().into()),
    };
    config
        .found(&found.model, &locator, &found.options, place)
        .inspect_err(|error| log::error!(target: place, "{error}"))
        .ok()
}

/// Hands out the numbers in the config first, then remembered numbers, then the lowest free ones.
fn number(candidates: Vec<Candidate>, records: &mut Vec<Record>) -> Vec<Assignment> {
    let mut taken = [false; MAX_DISPLAYS];
    let mut claim = |number: &usize| {
        (taken.get_mut(*number)).is_some_and(|taken| !std::mem::replace(taken, true))
    };
    let set = |candidate: &Candidate| candidate.display.as_ref()?.0.number;
    let mut numbers: Vec<_> = (candidates.iter())
        .map(|it| (set(it).filter(&mut claim), None))
        .collect();
    for (candidate, (front, back)) in candidates.iter().zip(&mut numbers) {
        if let Some(old) = &candidate.old {
            let two_sided = (candidate.display.as_ref()).is_none_or(|it| it.0.may_have_back());
            *front = front.or_else(|| Some(old.number).filter(&mut claim));
            *back = old.back.filter(|back| two_sided && claim(back));
        }
    }
    let mut assignments = Vec::new();
    for (candidate, (front, back)) in candidates.into_iter().zip(numbers) {
        let Some(number) = front.or_else(|| (0..MAX_DISPLAYS).find(&mut claim)) else {
            log::error!("all {MAX_DISPLAYS} numbers are taken; free some with `vfdctl forget`");
            continue;
        };
        records.push(Record {
            number,
            back,
            socket: candidate.socket,
            owner: candidate.owner,
        });
        assignments.extend(candidate.display.map(|(config, endpoint)| Assignment {
            number,
            back,
            config,
            endpoint,
            refused_node: None,
        }));
    }
    records.sort_by_key(|record| record.number);
    assignments.sort_by_key(|assignment| assignment.number);
    assignments
}
