//! The Vorne's clocked serial mode. Its clock may be high for 20 µs at most, which only hardware
//! can promise.

use std::fs::File;
use std::io::{self, Write};

use spidev::{SpiModeFlags, Spidev, SpidevOptions};

use super::{Control, Gpio, Pins};

/// High for 5 µs, which leaves room for a controller that rounds the rate down.
pub const CLOCK_HZ: u32 = 100_000;

pub struct Spi {
    device: Spidev,
    lines: Gpio,
}

impl Spi {
    /// `lines` carries LD and POR.
    pub fn new(file: File, lines: Gpio) -> io::Result<Self> {
        let mut device = Spidev::new(file);
        // The clock idles low, and each bit is steady across its falling edge.
        let options = SpidevOptions::new()
            .mode(SpiModeFlags::SPI_MODE_1)
            .bits_per_word(8)
            .lsb_first(false)
            .max_speed_hz(CLOCK_HZ)
            .build();
        device.configure(&options)?;
        Ok(Self { device, lines })
    }
}

impl Pins for Spi {
    fn control(&mut self, levels: Control) -> io::Result<()> {
        self.lines.control(levels)
    }

    fn put(&mut self, byte: u8) -> io::Result<()> {
        self.device.write_all(&[byte])
    }

    fn is_clocked_serial(&self) -> bool {
        true
    }
}
