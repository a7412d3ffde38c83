//! The bus on a PC parallel port, through ppdev.
#![allow(unsafe_code)]

use std::fs::File;
use std::io::{self, ErrorKind};
use std::os::fd::AsRawFd;

use libc::c_int;
use nix::errno::Errno;

use super::{ControlLines, Pins};

/// Bits of the control register. All but INIT drive their pins low when set.
const STROBE: u8 = 0x01;
const AUTO_FEED: u8 = 0x02;
const INIT: u8 = 0x04;
const SELECT: u8 = 0x08;
/// The bit of the status register that is set while the BUSY pin is low.
const NOT_BUSY: u8 = 0x80;
/// `PARPORT_MODE_TRISTATE`: the data lines can be inputs.
const TRISTATE: u32 = 1 << 1;

/// From linux/ppdev.h.
mod ioctl {
    nix::ioctl_read!(read_status, b'p', 0x81, u8);
    nix::ioctl_write_ptr!(write_control, b'p', 0x84, u8);
    nix::ioctl_read!(read_data, b'p', 0x85, u8);
    nix::ioctl_write_ptr!(write_data, b'p', 0x86, u8);
    nix::ioctl_none!(claim, b'p', 0x8B);
    nix::ioctl_none!(exclusive, b'p', 0x8F);
    nix::ioctl_write_ptr!(data_direction, b'p', 0x90, libc::c_int);
    nix::ioctl_read!(modes, b'p', 0x97, u32);
}

type Getter<T> = unsafe fn(c_int, *mut T) -> nix::Result<c_int>;
type Setter<T> = unsafe fn(c_int, *const T) -> nix::Result<c_int>;

/// Closing the file releases the claim.
pub struct Parport {
    file: File,
    bidirectional: bool,
    driving: bool,
}

impl Parport {
    /// A shared claim sleeps until the port is free, so only an exclusive one will do.
    pub fn claim(file: File, idle: ControlLines) -> io::Result<Self> {
        let fd = file.as_raw_fd();
        // SAFETY: the descriptor is open, and neither request takes an argument.
        match unsafe { ioctl::exclusive(fd).and_then(|_| ioctl::claim(fd)) } {
            Err(Errno::ENXIO) => {
                return Err(io::Error::new(
                    ErrorKind::ResourceBusy,
                    "the port is absent or another driver has it; unload the printer driver with \
                     `modprobe -r lp`",
                ));
            }
            result => result?,
        };
        let mut port = Self {
            file,
            bidirectional: false,
            driving: false,
        };
        // A claim leaves LD and E high, and an IEE in Motorola mode then drives the data lines.
        port.control(idle)?;
        port.bidirectional = port.read(ioctl::modes)? & TRISTATE != 0;
        Ok(port)
    }

    fn read<T: Default>(&self, request: Getter<T>) -> io::Result<T> {
        let mut value = T::default();
        // SAFETY: the descriptor is open, and each getter in `ioctl` fills one `T`.
        unsafe { request(self.file.as_raw_fd(), &mut value) }?;
        Ok(value)
    }

    fn write<T>(&self, request: Setter<T>, value: T) -> io::Result<()> {
        // SAFETY: the descriptor is open, and each setter in `ioctl` reads one `T`.
        unsafe { request(self.file.as_raw_fd(), &value) }?;
        Ok(())
    }

    fn drive(&mut self, driving: bool) -> io::Result<()> {
        if std::mem::replace(&mut self.driving, driving) != driving {
            self.write(ioctl::data_direction, c_int::from(!driving))?;
        }
        Ok(())
    }
}

fn control_register(levels: ControlLines) -> u8 {
    let bit = |mask, set| if set { mask } else { 0 };
    bit(STROBE, !levels.write)
        | bit(AUTO_FEED, !levels.read)
        | bit(INIT, levels.reset)
        | bit(SELECT, !levels.address)
}

impl Pins for Parport {
    fn control(&mut self, levels: ControlLines) -> io::Result<()> {
        self.write(ioctl::write_control, control_register(levels))
    }

    fn put(&mut self, byte: u8) -> io::Result<()> {
        self.drive(true)?;
        self.write(ioctl::write_data, byte)
    }

    fn release(&mut self) -> io::Result<bool> {
        if self.bidirectional {
            self.drive(false)?;
        }
        Ok(self.bidirectional)
    }

    fn get(&mut self) -> io::Result<u8> {
        self.read(ioctl::read_data)
    }

    fn busy(&mut self) -> io::Result<bool> {
        Ok(self.read(ioctl::read_status)? & NOT_BUSY == 0)
    }
}

#[cfg(test)]
mod tests {
    use super::super::Signalling;
    use super::*;

    #[test]
    fn low_load_line_is_the_strobe_bit_set_with_init_and_select() {
        let idle = Signalling::Vorne { schmitt: false }.idle();
        assert_eq!(control_register(idle), 0x0F);
        let (write, reset) = (true, false);
        assert_eq!(control_register(ControlLines { write, ..idle }), 0x0E);
        assert_eq!(control_register(ControlLines { reset, ..idle }), 0x0B);
    }
}
