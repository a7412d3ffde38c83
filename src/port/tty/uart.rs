//! What a UART's driver tells of the hardware, and whether that can do what a display needs.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::ops::RangeInclusive;
use std::os::fd::AsRawFd;

use libc::c_int;

/// How far from the wanted rate a UART may be, in percent.
const BAUD_TOLERANCE: u64 = 2;

/// `PORT_UNKNOWN`: the kernel found no UART.
const NO_UART: c_int = 0;
/// `PORT_8250` to `PORT_STARTECH`, whose rate is `baud_base` over a whole number.
const WHOLE_DIVISOR: RangeInclusive<c_int> = 1..=9;
/// `ASYNC_LOW_LATENCY`, which any user may set.
const LOW_LATENCY: c_int = 1 << 13;
/// `ASYNC_SPD_MASK` and `ASYNC_SPD_CUST`, with which `setserial` makes one rate stand for another.
const SPEED_FLAGS: c_int = 0x1030;
const CUSTOM_SPEED: c_int = 0x0030;
const REPLACEABLE_RATE: u32 = 38_400;

/// `serial_struct` of linux/serial.h as far as `baud_base`, and more than enough room for the rest.
#[repr(C)]
#[derive(Default)]
pub struct SerialStruct {
    kind: c_int,
    line_port_irq: [c_int; 3],
    flags: c_int,
    fifo_size: c_int,
    custom_divisor: u32,
    baud_base: u32,
    rest: [u64; 16],
}

mod ioctl {
    nix::ioctl_read_bad!(get, libc::TIOCGSERIAL, super::SerialStruct);
    nix::ioctl_write_ptr_bad!(set, libc::TIOCSSERIAL, super::SerialStruct);
}

fn describe(file: &File) -> Option<SerialStruct> {
    let mut uart = SerialStruct::default();
    // SAFETY: the descriptor is open, and TIOCGSERIAL fills less than one `SerialStruct`.
    unsafe { ioctl::get(file.as_raw_fd(), &mut uart) }.ok()?;
    Some(uart)
}

/// An FTDI adapter otherwise holds back each reply, and its transmitter status, for up to 16 ms.
pub fn ask_for_low_latency(file: &File) {
    if let Some(mut uart) = describe(file) {
        uart.flags |= LOW_LATENCY;
        // SAFETY: the descriptor is open, and TIOCSSERIAL reads what TIOCGSERIAL has filled.
        let _ = unsafe { ioctl::set(file.as_raw_fd(), &uart) };
    }
}

/// Explains the failure to set up a built-in port. A `ttyS` without a UART opens, and then fails
/// every request with EIO.
pub fn explain(file: &File, error: io::Error) -> io::Error {
    match describe(file) {
        Some(uart) if uart.kind == NO_UART && error.raw_os_error() == Some(libc::EIO) => {
            unsupported(
                "there is no UART behind this name; enable the port in the BIOS, or name one that \
                 `vfdctl add --list` shows"
                    .into(),
            )
        }
        _ => error,
    }
}

/// Fails unless the line runs at `wanted`. `reported` is the rate that the driver claims.
pub fn check_rate(file: &File, usb: bool, wanted: u32, reported: u32) -> io::Result<()> {
    // The figures of a USB adapter's driver describe no divisor.
    let uart = describe(file).filter(|_| !usb);
    uart.unwrap_or_default().check_rate(wanted, reported)
}

impl SerialStruct {
    /// The 8250 driver rounds the divisor, and reports the rate that it was asked for.
    fn real_rate(&self, reported: u32) -> u32 {
        let base = self.baud_base;
        if !WHOLE_DIVISOR.contains(&self.kind) || !(1..=base).contains(&reported) {
            reported
        } else if reported == REPLACEABLE_RATE && self.flags & SPEED_FLAGS == CUSTOM_SPEED {
            base / self.custom_divisor.max(1)
        } else {
            base / (base.saturating_add(reported / 2) / reported).max(1)
        }
    }

    fn check_rate(&self, wanted: u32, reported: u32) -> io::Result<()> {
        let real = self.real_rate(reported);
        if u64::from(wanted.abs_diff(real)) * 100 <= u64::from(wanted) * BAUD_TOLERANCE {
            return Ok(());
        }
        let fix = if wanted == REPLACEABLE_RATE && self.flags & SPEED_FLAGS != 0 {
            "undo its custom speed with `setserial PORT spd_normal`"
        } else {
            "choose another `baud`, or use a USB adapter such as one with an FTDI chip"
        };
        Err(unsupported(format!(
            "this UART cannot reach {wanted} bit/s (it would run at {real}); {fix}"
        )))
    }
}

pub fn unsupported(message: String) -> io::Error {
    io::Error::new(ErrorKind::Unsupported, message)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal(uart: &SerialStruct, wanted: u32, reported: u32) -> String {
        let error = uart.check_rate(wanted, reported).err();
        error.map(|it| it.to_string()).unwrap_or_default()
    }

    #[test]
    fn uart_that_falls_back_to_another_rate_is_refused() {
        let uart = SerialStruct::default();
        assert!(refusal(&uart, 187_500, 115_200).contains("cannot reach 187500 bit/s"));
        assert_eq!(refusal(&uart, 187_500, 184_320), "");
    }

    #[test]
    fn rate_that_a_16550_only_pretends_to_take_is_refused() {
        let mut uart = SerialStruct {
            kind: 4,
            baud_base: 115_200,
            ..SerialStruct::default()
        };
        for rate in [50, 110, 9600, 14_400, 38_400, 115_200] {
            assert_eq!(refusal(&uart, rate, rate), "");
        }
        assert!(refusal(&uart, 76_800, 76_800).contains("run at 57600"));
        (uart.flags, uart.custom_divisor) = (CUSTOM_SPEED, 12);
        assert!(refusal(&uart, 38_400, 38_400).contains("9600); undo"));
        uart.baud_base = 921_600;
        assert_eq!(refusal(&uart, 187_500, 187_500), "");
        uart.baud_base = 460_800;
        assert!(refusal(&uart, 187_500, 187_500).contains("run at 230400"));
    }
}
