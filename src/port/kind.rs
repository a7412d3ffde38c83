//! Tells what kind of device a path is, without opening it.

use std::fs;
use std::io;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::Path;

use nix::sys::stat::{major, minor};

/// The longest chain of links to follow to a device that is absent.
const MAX_LINKS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DeviceKind {
    Tty,
    Pty,
    Parport,
    Gpio,
    Spi,
    Hidraw,
    /// A USB printer, or a USB printer cable.
    Usblp,
    /// A whole USB device, under /dev/bus/usb.
    Usbfs,
}

impl DeviceKind {
    /// `None` for anything that cannot lead to a display.
    pub fn of(path: &Path) -> io::Result<Option<Self>> {
        let metadata = fs::metadata(path)?;
        if !metadata.file_type().is_char_device() {
            return Ok(None);
        }
        let (major, minor) = (major(metadata.rdev()), minor(metadata.rdev()));
        // The numbers are from the kernel's devices.txt.
        Ok(match (major, minor) {
            // Consoles, /dev/tty and /dev/ptmx.
            (4, 0..64) | (5, _) => None,
            // The printer driver, whose writes block.
            (6, _) => None,
            (189, _) => Some(Self::Usbfs),
            (3 | 136..=143, _) => Some(Self::Pty),
            _ => {
                // A node can have any name; sysfs has the kernel's.
                let entry = format!("/sys/dev/char/{major}:{minor}");
                let class = fs::read_link(format!("{entry}/subsystem"));
                if class.is_ok_and(|class| class.ends_with("tty")) {
                    return Ok(Some(Self::Tty));
                }
                Self::by_name(&fs::read_link(entry).or_else(|_| path.canonicalize())?)
            }
        })
    }

    /// The kind that `path` is, or will be once its device is there.
    pub fn expected(path: &Path) -> Option<Self> {
        Self::of(path).unwrap_or_else(|_| {
            let follow = |link: &std::path::PathBuf| {
                let target = fs::read_link(link).ok()?;
                Some(link.parent()?.join(target))
            };
            let chain = std::iter::successors(Some(path.to_owned()), follow);
            Self::by_name(&chain.take(MAX_LINKS).last()?)
        })
    }

    fn by_name(path: &Path) -> Option<Self> {
        const PREFIXES: [(&str, DeviceKind); 6] = [
            ("tty", DeviceKind::Tty),
            ("parport", DeviceKind::Parport),
            ("gpiochip", DeviceKind::Gpio),
            ("spidev", DeviceKind::Spi),
            ("hidraw", DeviceKind::Hidraw),
            ("lp", DeviceKind::Usblp),
        ];
        let name = path.file_name()?.to_str()?;
        let found = PREFIXES.iter().find(|(prefix, _)| name.starts_with(prefix));
        found.map(|&(_, kind)| kind)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Tty => "a serial port",
            Self::Pty => "a pty",
            Self::Parport => "a parallel port",
            Self::Gpio => "a GPIO chip",
            Self::Spi => "an SPI device",
            Self::Hidraw => "a HID device",
            Self::Usbfs => "a raw USB device",
            Self::Usblp => "a USB printer cable",
        }
    }
}

/// Whether `path` reaches the display's pins, its reset line included. A device that is absent is
/// judged by its name.
pub fn is_parallel(path: &Path) -> bool {
    matches!(
        DeviceKind::expected(path),
        Some(DeviceKind::Parport | DeviceKind::Gpio | DeviceKind::Spi)
    )
}
