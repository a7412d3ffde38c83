//! A site's choices for one display, as far as they concern its port.

use std::path::PathBuf;

use serde::Deserialize;

use crate::driver::Parity;

/// How the ninth bit travels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum NinthBit {
    /// As mark or space parity.
    #[default]
    Parity,
    /// In the byte stream: `FF 00 xx` when set, and a plain FF as `FF FF`.
    Escaped,
}

/// The style of the IEE's parallel interface, as its jumper sets it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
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
