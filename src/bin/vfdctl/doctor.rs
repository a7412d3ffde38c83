//! `doctor`: names the cause of a dark display, and the fix.

use std::fs;
use std::io::ErrorKind;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};

use nix::sys::socket::{getsockopt, sockopt::PeerCredentials};
use nix::unistd::{self, AccessFlags, Gid, Group, User};
use vfd::internal::client::connection::chosen_directory;
use vfd::internal::client::{Client, DisplayInfo, Error};
use vfd::internal::config::{self, Config, Sources};
use vfd::internal::daemon::check::service_can_read;
use vfd::internal::discovery::taken;
use vfd::internal::discovery::udev::{self, Device, Usb};
use vfd::internal::driver::{Answers, Binding, CommandKind, DeviceCommand};
use vfd::internal::port::{LINK_BUSY, is_parallel};
use vfd::internal::wire::Line;

use crate::remote::Remote;
use crate::{Result, device};

#[derive(Default)]
struct Findings {
    problems: usize,
}

impl Findings {
    fn problem(&mut self, text: &str) -> Result {
        self.problems += 1;
        say!("PROBLEM  {text}");
        Ok(())
    }
}

/// The config that was named, or else the usual one.
pub fn sources(config: Option<PathBuf>) -> Sources {
    Sources {
        required: config.is_some(),
        file: config.unwrap_or_else(|| config::usual_file(chosen_directory().as_deref())),
        attach: Vec::new(),
    }
}

pub fn run(config: Option<PathBuf>) -> Result {
    let mut findings = Findings::default();
    let sources = sources(config);
    if let Err(error) = service_can_read(&sources.file).and_then(|()| Config::load(&sources)) {
        findings.problem(&error.to_string())?;
    }
    match Client::default().list() {
        Err(Error::NotPermitted(socket)) => findings.problem(&group_problem(&socket))?,
        Err(error) => findings.problem(&error.to_string())?,
        Ok(displays) => {
            say!("ok       vfdd is running");
            if displays.is_empty() {
                findings.problem("there is no display; plug one in, or run `vfdctl add`")?;
            }
            for display in &displays {
                examine(display, &mut findings)?;
            }
        }
    }
    let ports = udev::ports().unwrap_or_default();
    // A real braille display looks the same, so this is a problem only where a display is lacking.
    if Client::default().list().is_ok_and(|all| all.is_empty()) {
        for usb in taken::adapters(&ports) {
            findings.problem(&format!("USB {}: {}", usb.id(), taken::PROBLEM))?;
        }
    }
    for usb in udev::usb_devices().unwrap_or_default() {
        if let Some(problem) = usb.unsupported().or_else(|| driver_problem(&usb, &ports)) {
            findings.problem(&problem)?;
        }
    }
    match findings.problems {
        0 => Ok(()),
        1 => Err("found 1 problem".into()),
        count => Err(format!("found {count} problems").into()),
    }
}

fn examine(display: &DisplayInfo, findings: &mut Findings) -> Result {
    let DisplayInfo { name, port, .. } = display;
    let before = findings.problems;
    let model = config::model(&display.model)?;
    for node in std::iter::once(&display.node).chain(&display.other_nodes) {
        if let Some(problem) = node_problem(node) {
            findings.problem(&format!("{name}: {problem}"))?;
        }
    }
    if display.node.exists() && unistd::access(&display.node, AccessFlags::W_OK).is_err() {
        findings.problem(&group_problem(&display.node))?;
    }
    if let Some(problem) = &display.problem {
        findings.problem(&format!("{name}: {problem}"))?;
    }
    if let Some(problem) = &display.serial_problem {
        let port = name.to_uppercase();
        say!("note     {name}: there is no /dev/tty{port} for serial libraries: {problem}");
    }
    if let Some(dialect) = &display.detected_dialect {
        say!(
            "note     {name}: its last writer was recognised as `{dialect}`; if the text is wrong, set `dialect`"
        );
    }
    for finding in &display.findings {
        findings.problem(finding)?;
    }
    let remote = Remote::open(name)?;
    let daemon = getsockopt(&remote.connection, PeerCredentials)?.pid();
    let node = fs::canonicalize(port).unwrap_or_default();
    // Cash drawer and receipt programs belong on a shared port, and the far end of a pty holds it too.
    let may_be_shared =
        matches!(model.line, Line::Serial(serial) if serial.shared) || node.starts_with("/dev/pts");
    let holder_matters = match display.printer {
        true => display.problem.as_deref() == Some(LINK_BUSY),
        false => !(display.online && may_be_shared),
    };
    if holder_matters {
        let fix = match display.printer {
            true => "have it close or unlock the port after each receipt".into(),
            false => format!(
                "stop it, or have it write to {} instead",
                display.node.display()
            ),
        };
        for (process, command) in holders(&node).filter(|(process, _)| *process != daemon) {
            findings.problem(&format!(
                "{name}: {port} is held by {command} (process {process}); {fix}"
            ))?;
        }
    }
    let answers = match model.answers {
        Answers::Always => true,
        Answers::OverPins => is_parallel(&node),
        // A clone that does not know the query would print it over the price.
        Answers::Perhaps => false,
    };
    let can_ask =
        display.online && model.device_commands.contains(&CommandKind::Identity) && answers;
    let answer = can_ask.then(|| device::perform(remote, DeviceCommand::Identity));
    match answer {
        Some(Err(error)) => findings.problem(&format!("{name} is silent: {error}"))?,
        _ if findings.problems > before => {}
        Some(Ok(_)) => say!("ok       {name}: {} on {port} answers", model.name),
        _ => say!(
            "ok       {name}: {port} is open; {} need not answer, so if the glass is dark, check \
             its power, cable and baud",
            model.name
        ),
    }
    Ok(())
}

/// What is wrong if `node` has been removed or replaced since vfdd made it.
fn node_problem(node: &Path) -> Option<String> {
    let path = node.display();
    match fs::metadata(node) {
        Ok(found) if !found.file_type().is_char_device() => Some(format!(
            "{path} has been replaced by a regular file, so text written there is lost; remove it and run \
             `vfdctl reload`"
        )),
        Err(error) if error.kind() == ErrorKind::NotFound => {
            Some(format!("{path} is missing; run `vfdctl reload`"))
        }
        _ => None,
    }
}

/// The processes that have `node` open, as far as this user may see.
fn holders(node: &Path) -> impl Iterator<Item = (i32, String)> {
    let entries = |path: &Path| fs::read_dir(path).into_iter().flatten().flatten();
    entries("/proc".as_ref()).filter_map(move |entry| {
        let process = entry.file_name().to_str()?.parse().ok()?;
        let mut open = entries(&entry.path().join("fd"));
        open.find(|it| fs::read_link(it.path()).is_ok_and(|target| target == node))?;
        let command = fs::read_to_string(entry.path().join("comm")).ok()?;
        Some((process, command.trim().into()))
    })
}

/// Why this user may not use `path`.
fn group_problem(path: &Path) -> String {
    let user = User::from_uid(unistd::getuid()).ok().flatten();
    let user = user.map_or("$USER".into(), |user| user.name);
    let shared = fs::metadata(path).ok().filter(|it| it.mode() & 0o060 != 0);
    let group = shared.and_then(|it| Group::from_gid(Gid::from_raw(it.gid())).ok()?);
    let path = path.display();
    match group {
        Some(Group { name, mem, .. }) if mem.contains(&user) => {
            format!("this login is older than {user}'s place in the group {name}; log in again")
        }
        Some(Group { name, .. }) => format!(
            "{user} is not in the group {name}, which may use {path}; run `sudo usermod -aG {name} \
             {user}` and log in again"
        ),
        None => format!(
            "only vfdd's own user may reach {path}; put that user and {user} in the group dialout, \
             and open the directory to it"
        ),
    }
}

/// What to do about a USB display that has no port.
fn driver_problem(usb: &Usb, ports: &[Device]) -> Option<String> {
    let (_, id) = usb.model()?;
    let is_its = |port: &Device| port.usb.as_ref() == Some(usb) && port.recognised().is_some();
    if ports.iter().any(is_its) {
        return None;
    }
    let fix = match id.binding {
        Binding::Ftdi => format!(
            "install vfd's udev rules and replug it, or run `modprobe ftdi_sio; echo {:04x} {:04x} \
             > /sys/bus/usb-serial/drivers/ftdi_sio/new_id` as root",
            id.vendor, id.product
        ),
        Binding::Tty => "run `sudo modprobe -a pl2303 cdc_acm` and replug it".into(),
        Binding::Bulk(_) => return None,
        Binding::Hid(_) => "run `sudo modprobe -a usbhid hid_generic` and replug it".into(),
    };
    let (name, id) = (id.name, usb.id());
    Some(format!(
        "{name} (USB {id}) has no kernel driver bound; {fix}"
    ))
}
