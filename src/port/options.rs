//! A site's choices for one display, as far as they concern its port.

use std::path::{Path, PathBuf};

use super::bus::Protocol;
use super::bus::wiring::Wiring;
use super::kind::Kind;
use crate::driver::{Binding, Model};
use crate::wire::{Line, Parity};

/// The rates that Linux has names for span this range.
pub const BAUD_RANGE: std::ops::RangeInclusive<u32> = 50..=4_000_000;

/// How the ninth bit travels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum NinthBit {
    /// As mark or space parity.
    #[default]
    Parity,
    /// In the byte stream: `FF 00 xx` when set, and a plain FF as `FF FF`.
    Escaped,
}

/// The style of the IEE's parallel interface, as its jumper sets it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Bus {
    #[default]
    Intel,
    Motorola,
}

/// `None` leaves a choice to the model.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// `baud`
    pub baud: Option<u32>,
    /// `parity`
    pub parity: Option<Parity>,
    /// `ninth-bit`
    pub ninth_bit: NinthBit,
    /// `schmitt`: the Vorne has the Schmitt trigger board, and its slower timing.
    pub schmitt: bool,
    /// `bus`
    pub bus: Bus,
    /// `pins`: signal names and their GPIO line offsets.
    pub pins: Vec<(String, u32)>,
    /// `gpio`: the chip with the Vorne's LD and POR lines, when the port is an SPI device.
    pub gpio: Option<PathBuf>,
}

impl Options {
    /// Says what is wrong with these choices for `model` on `path`, and the fix. The device need
    /// not be there.
    pub fn check(&self, model: &Model, path: &Path) -> Result<(), String> {
        self.check_for(model, Kind::expected(path))
    }

    pub(super) fn check_for(&self, model: &Model, kind: Option<Kind>) -> Result<(), String> {
        if let Some(baud) = self.baud.filter(|baud| !BAUD_RANGE.contains(baud)) {
            return Err(format!(
                "baud {baud} is not between {} and {}; give the rate that the display is set to",
                BAUD_RANGE.start(),
                BAUD_RANGE.end()
            ));
        }
        if model.line == Line::NineBit && self.parity.is_some() {
            let name = model.name;
            return Err(format!(
                "{name} uses the parity bit itself; remove `parity`"
            ));
        }
        match kind {
            Some(kind) if !suits(model, kind) => Err(format!(
                "{} cannot be driven through {}; name {}",
                model.name,
                kind.name(),
                suitable_ports(model)
            )),
            _ => self.check_pins(Protocol::new(model, self), kind),
        }
    }

    fn check_pins(&self, protocol: Protocol, kind: Option<Kind>) -> Result<(), String> {
        let spi = kind.map_or(self.gpio.is_some(), |kind| kind == Kind::Spi);
        match (&self.gpio, spi) {
            (None, true) => {
                return Err(
                    "an SPI device has no LD and POR lines; name their chip, as in \
                            gpio = \"/dev/gpiochip0\""
                        .into(),
                );
            }
            (Some(_), false) => return Err("`gpio` goes only with an SPI port; remove it".into()),
            (Some(chip), true) if Kind::expected(chip).is_some_and(|it| it != Kind::Gpio) => {
                return Err("`gpio` is not a GPIO chip; name one such as /dev/gpiochip0".into());
            }
            _ => {}
        }
        match kind {
            Some(Kind::Gpio | Kind::Spi) => {}
            _ if self.pins.is_empty() && !spi => return Ok(()),
            None => {}
            Some(kind) => {
                let kind = kind.name();
                return Err(format!("{kind} has fixed wiring; remove `pins`"));
            }
        }
        Wiring::new(&self.pins, protocol, spi).map(drop)
    }
}

fn suits(model: &Model, kind: Kind) -> bool {
    let is_hid = |id: &crate::driver::UsbId| matches!(id.binding, Binding::Hid { .. });
    match kind {
        Kind::Tty | Kind::Pty => true,
        Kind::Hidraw => model.usb.iter().any(is_hid),
        Kind::Parport | Kind::Gpio => model.keys.contains(&"pins"),
        Kind::Spi => model.line == Line::Strobed,
        Kind::Usblp => model.line != Line::NineBit,
    }
}

/// Examples of the devices that can lead to `model`.
pub(super) fn suitable_ports(model: &Model) -> String {
    const EXAMPLES: [(Kind, &str); 5] = [
        (Kind::Tty, "/dev/ttyUSB0"),
        (Kind::Hidraw, "/dev/hidraw0"),
        (Kind::Parport, "/dev/parport0"),
        (Kind::Gpio, "/dev/gpiochip0"),
        (Kind::Spi, "/dev/spidev0.0"),
    ];
    let suitable = EXAMPLES.iter().filter(|(kind, _)| suits(model, *kind));
    let names = suitable.map(|(kind, path)| format!("{} such as {path}", kind.name()));
    names.collect::<Vec<_>>().join(", or ")
}
