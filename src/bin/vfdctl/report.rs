//! `report`: what a bug report or a first test on hardware needs. It sends nothing to a display.

use std::fs;
use std::path::{Path, PathBuf};

use vfd::internal::client::{Client, DisplayInfo, Error};
use vfd::internal::config::Config;
use vfd::internal::discovery::udev::{self, Device};
use vfd::internal::protocol::{Action, Reply};

use crate::remote::Remote;
use crate::{Result, doctor, output};

type Facts = Vec<(String, String)>;

pub fn run(config: Option<PathBuf>) -> Result {
    let sources = doctor::sources(config);
    let (config, displays) = (Config::load(&sources), Client::default().list());
    let state = match &config {
        _ if !sources.file.exists() => "does not exist",
        Ok(_) => "is good",
        // The error may quote a greeting.
        Err(_) => "has an error, which `vfdctl doctor` prints",
    };
    let mut facts = system();
    facts.push(fact(
        "config",
        format!("{} {state}", sources.file.display()),
    ));
    facts.extend(displays.as_ref().err().map(|error| fact("vfdd", error)));
    section("System", facts)?;

    match displays {
        Ok(displays) => {
            for display in &displays {
                section(&display.name, running(display))?;
            }
        }
        Err(_) => {
            for display in config.iter().flat_map(|config| &config.displays) {
                section(&display.place, display.report())?;
            }
        }
    }
    let ports = udev::ports().unwrap_or_default();
    let ports = ports
        .iter()
        .filter(|it| it.kind == udev::Kind::Serial || it.recognised().is_some());
    section("Ports", ports.map(port).collect())?;
    let devices = udev::usb_devices().unwrap_or_default();
    section(
        "USB devices",
        devices.iter().map(|it| fact(it.id(), &it.name)).collect(),
    )
}

fn fact(name: impl ToString, value: impl ToString) -> (String, String) {
    (name.to_string(), value.to_string())
}

fn section(title: &str, facts: Facts) -> Result {
    say!("{title}");
    let row = |(name, value)| vec![format!("  {name}"), value];
    let rows: Vec<_> = facts.into_iter().map(row).collect();
    if rows.is_empty() {
        say!("  none");
    }
    Ok(output::table(&rows)?)
}

fn system() -> Facts {
    let read = |path: &str| {
        fs::read_to_string(path)
            .unwrap_or_default()
            .trim()
            .to_owned()
    };
    let release = read("/etc/os-release");
    let distribution = release
        .lines()
        .find_map(|it| it.strip_prefix("PRETTY_NAME="));
    let machine = ["sys_vendor", "product_name"].map(|it| read(&format!("/sys/class/dmi/id/{it}")));
    let mut facts = vec![
        fact("vfdctl", env!("CARGO_PKG_VERSION")),
        fact("kernel", read("/proc/sys/kernel/osrelease")),
        fact("processor", std::env::consts::ARCH),
        fact(
            "distribution",
            distribution.unwrap_or_default().trim_matches('"'),
        ),
        fact("machine", machine.join(" ").trim()),
    ];
    facts.retain(|(_, value)| !value.is_empty());
    facts
}

fn running(display: &DisplayInfo) -> Facts {
    let node = fs::canonicalize(&display.port).ok();
    let mut facts = vec![
        fact("model", &display.model),
        fact("port", &display.port),
        fact("state", display.problem.as_deref().unwrap_or("online")),
    ];
    let node = node.filter(|node| node != Path::new(&display.port));
    facts.extend(node.map(|node| fact("device", node.display())));
    match Remote::open(&display.name).and_then(|mut it| it.ask(Action::Report)) {
        Ok(Reply::Report(report)) => facts.extend(report.facts),
        other => facts.push(fact("vfdd", other.err().unwrap_or(Error::Protocol))),
    }
    facts
}

fn port(device: &Device) -> (String, String) {
    // Since Linux 6.5 the serial core's own devices, bound as `port` and `ctrl`, lie in between.
    let driver = |path: &Path| {
        let link = fs::read_link(path.join("driver")).ok()?;
        let name = link.file_name()?.to_str()?.to_owned();
        (name != "port" && name != "ctrl").then_some(name)
    };
    let driver = device.syspath.ancestors().find_map(driver);
    let mut text = format!("kernel driver {}", driver.as_deref().unwrap_or("unknown"));
    if let Some(usb) = &device.usb {
        text += &format!(", USB {} at {}", usb.id(), device.path);
    }
    fact(device.node.display(), text)
}
