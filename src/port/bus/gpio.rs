//! The bus on the lines of a GPIO chip, with the data on those lines or on SPI.

use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use gpiocdev::line::{Bias, Value, Values};
use gpiocdev::{Chip, Request};
use spidev::{SpiModeFlags, Spidev, SpidevOptions};

use super::wiring::Wiring;
use super::{ControlLines, Pins};

pub struct Gpio {
    /// The data lines have a request of their own, so turning them round disturbs no strobe.
    data: Option<Request>,
    control: Request,
    wiring: Wiring,
    driving: bool,
}

impl Gpio {
    pub fn open(chip: &Path, wiring: Wiring, idle: ControlLines) -> io::Result<Self> {
        check_lines(chip, &wiring)?;
        let builder = || {
            let mut builder = Request::builder();
            builder.on_chip(chip).with_consumer("vfdd");
            builder
        };
        let mut control = builder();
        control.with_output_lines(&control_values(&wiring, idle));
        if let Some(busy) = wiring.busy {
            control.with_line(busy).as_input().with_bias(Bias::PullUp);
        }
        let control = control.request().map_err(io_error)?;
        let data = (!wiring.data.is_empty()).then(|| {
            let values = data_values(&wiring, 0);
            builder().with_output_lines(&values).request()
        });
        Ok(Self {
            data: data.transpose().map_err(io_error)?,
            control,
            wiring,
            driving: true,
        })
    }

    fn data(&self) -> io::Result<&Request> {
        self.data.as_ref().ok_or(ErrorKind::Unsupported.into())
    }
}

fn control_values(wiring: &Wiring, levels: ControlLines) -> Values {
    let lines = [
        (wiring.write, levels.write),
        (wiring.read, levels.read),
        (wiring.address, levels.address),
        (wiring.reset, levels.reset),
    ];
    let wired = |(line, high): (Option<u32>, bool)| Some((line?, Value::from(high)));
    lines.into_iter().filter_map(wired).collect()
}

fn data_values(wiring: &Wiring, byte: u8) -> Values {
    let level = |(bit, &line): (usize, &u32)| (line, Value::from(byte >> bit & 1 == 1));
    wiring.data.iter().enumerate().map(level).collect()
}

fn io_error(error: gpiocdev::Error) -> io::Error {
    match error {
        gpiocdev::Error::Os(errno) => io::Error::from_raw_os_error(errno.0),
        _ => io::Error::other(error),
    }
}

/// A refused request does not say which line is at fault, so each is looked at first.
fn check_lines(chip: &Path, wiring: &Wiring) -> io::Result<()> {
    let chip = Chip::from_path(chip).map_err(io_error)?;
    let count = chip.info().map_err(io_error)?.num_lines;
    let control = [
        wiring.write,
        wiring.read,
        wiring.address,
        wiring.reset,
        wiring.busy,
    ];
    for &line in wiring.data.iter().chain(control.iter().flatten()) {
        if line >= count {
            let fix = format!("there is no line {line}; use offsets below {count} in `pins`");
            return Err(io::Error::new(ErrorKind::InvalidInput, fix));
        }
        let info = chip.line_info(line).map_err(io_error)?;
        if info.used {
            let user = info.consumer;
            let fix = format!("line {line} is held by {user:?}; free it or change `pins`");
            return Err(io::Error::new(ErrorKind::ResourceBusy, fix));
        }
    }
    Ok(())
}

impl Pins for Gpio {
    fn control(&mut self, levels: ControlLines) -> io::Result<()> {
        let values = control_values(&self.wiring, levels);
        self.control.set_values(&values).map_err(io_error)
    }

    fn put(&mut self, byte: u8) -> io::Result<()> {
        let values = data_values(&self.wiring, byte);
        let driving = std::mem::replace(&mut self.driving, true);
        let data = self.data()?;
        let result = if driving {
            data.set_values(&values)
        } else {
            data.reconfigure(data.config().with_output_lines(&values))
        };
        result.map_err(io_error)
    }

    fn release(&mut self) -> io::Result<bool> {
        if std::mem::take(&mut self.driving) {
            let data = self.data()?;
            data.reconfigure(data.config().with_lines(&self.wiring.data).as_input())
                .map_err(io_error)?;
        }
        Ok(true)
    }

    fn get(&mut self) -> io::Result<u8> {
        let mut values = Values::from_offsets(&self.wiring.data);
        self.data()?.values(&mut values).map_err(io_error)?;
        let bit = |&line| u8::from(values.get(line) == Some(Value::Active));
        let from_the_top = self.wiring.data.iter().rev().map(bit);
        Ok(from_the_top.fold(0, |byte, bit| byte << 1 | bit))
    }

    fn busy(&mut self) -> io::Result<bool> {
        let level = self.wiring.busy.map(|line| self.control.value(line));
        Ok(level.transpose().map_err(io_error)? == Some(Value::Active))
    }
}

/// High for 5 µs, which leaves room for a controller that rounds the rate down.
pub const SPI_CLOCK_HZ: u32 = 100_000;

/// The Vorne's clocked serial mode. Its clock may be high for 20 µs at most, which needs hardware.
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
            .max_speed_hz(SPI_CLOCK_HZ)
            .build();
        device.configure(&options)?;
        Ok(Self { device, lines })
    }
}

impl Pins for Spi {
    fn control(&mut self, levels: ControlLines) -> io::Result<()> {
        self.lines.control(levels)
    }

    fn put(&mut self, byte: u8) -> io::Result<()> {
        self.device.write_all(&[byte])
    }

    fn is_clocked_serial(&self) -> bool {
        true
    }
}
