//! A serial port or a pty as a wire.
#![allow(unsafe_code)]

mod line;

use std::fs::File;
use std::io::{self, ErrorKind};
use std::mem::ManuallyDrop;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, FromRawFd, IntoRawFd};
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use libc::{c_int, termios2};
use nix::sys::termios::{FlowArg, FlushArg, tcflow, tcflush};
use serialport::{SerialPort, TTYPort};

use super::open::open_plainly;
use super::serial::{Backlog, Settings, Wire};
use super::{Error, NinthBit, closing, stream};
use crate::time::Moment;
use crate::wire::escaped::{self, Decoder};
use crate::wire::{Parity, Word};

/// How far from the wanted rate a UART may be, in percent.
const BAUD_TOLERANCE: u64 = 2;
/// `TIOCSER_TEMT`: the transmitter is empty.
const TRANSMITTER_EMPTY: c_int = 1;
/// The stop and parity bits of a marked character. Idle time follows each one, so it needs no
/// second stop bit, and replies are received more reliably without.
const MARK: libc::tcflag_t = libc::PARENB | libc::CMSPAR | libc::PARODD;
const SPACE: libc::tcflag_t = libc::PARENB | libc::CMSPAR | libc::CSTOPB;

/// `ASYNC_LOW_LATENCY`, which any user may set.
const LOW_LATENCY: c_int = 1 << 13;

/// `serial_struct` of linux/serial.h as far as its flags, and more than enough room for the rest.
#[repr(C)]
#[derive(Default)]
pub struct SerialStruct {
    type_line_port_irq: [c_int; 4],
    flags: c_int,
    rest: [u64; 16],
}

mod ioctl {
    nix::ioctl_read_bad!(queued, libc::TIOCOUTQ, libc::c_int);
    nix::ioctl_read_bad!(line_status, libc::TIOCSERGETLSR, libc::c_int);
    nix::ioctl_read_bad!(modem_lines, libc::TIOCMGET, libc::c_int);
    nix::ioctl_read_bad!(get_serial, libc::TIOCGSERIAL, super::SerialStruct);
    nix::ioctl_write_ptr_bad!(set_serial, libc::TIOCSSERIAL, super::SerialStruct);
    nix::ioctl_none_bad!(end_exclusive, libc::TIOCNXCL);
}

type Query = unsafe fn(c_int, *mut c_int) -> nix::Result<c_int>;

/// How characters become bytes.
enum Coding {
    Plain,
    /// `written` counts the bytes sent so far of a character that did not fit in one write.
    Escaped {
        written: usize,
    },
    Parity {
        marked: bool,
    },
}

pub struct Tty {
    file: ManuallyDrop<File>,
    device: u64,
    pty: bool,
    shared: bool,
    /// The settings as the driver took them.
    termios: termios2,
    coding: Coding,
    decoder: Decoder,
}

impl Tty {
    pub fn open(path: &Path, pty: bool, settings: &Settings, ninth: NinthBit) -> io::Result<Self> {
        let by_parity = settings.nine_bit && ninth == NinthBit::Parity;
        if by_parity && pty {
            return Err(unsupported(
                "a pty has no parity bit to carry the address bit; add ninth-bit=escaped".into(),
            ));
        }
        let serial = settings.serial;
        let parity = if pty { Parity::None } else { serial.parity };
        let device = path.metadata()?.rdev();
        if !pty {
            closing::check_closed(device)?;
        }
        let file = open_plainly(path)?;
        let file = if serial.shared { file } else { lock(file)? };
        let mut tty = Self {
            termios: line::set_up(&file, serial.baud, parity)?,
            file: ManuallyDrop::new(file),
            device,
            pty,
            shared: serial.shared,
            coding: Coding::Plain,
            decoder: Decoder::default(),
        };
        if !pty {
            check_rate(serial.baud, tty.termios.c_ospeed)?;
        } else if open_plainly(path).is_err_and(|it| it.kind() == ErrorKind::ResourceBusy) {
            // On a pty the flag would outlive a crash, and shut out the next daemon.
            tty.end_exclusive();
        }
        // An earlier user may have stopped the output.
        tcflow(&*tty.file, FlowArg::TCOON)?;
        if by_parity {
            tty.use_parity_as_ninth_bit()?;
            check_mark_parity(&tty.termios)?;
            tty.ask_for_low_latency();
        } else if settings.nine_bit {
            tty.coding = Coding::Escaped { written: 0 };
        }
        if !serial.shared {
            tcflush(&*tty.file, FlushArg::TCIFLUSH)?;
        }
        Ok(tty)
    }

    fn use_parity_as_ninth_bit(&mut self) -> io::Result<()> {
        self.termios.c_iflag &= !(libc::IGNPAR | libc::ISTRIP);
        self.termios.c_iflag |= libc::INPCK | libc::PARMRK | libc::IGNBRK;
        self.set_ninth_bit(true)
    }

    /// An FTDI adapter otherwise holds back each reply, and its transmitter status, for up
    /// to 16 ms. The bus works without, only slower.
    fn ask_for_low_latency(&self) {
        let (fd, mut serial) = (self.file.as_raw_fd(), SerialStruct::default());
        // SAFETY: the descriptor is open, and TIOCGSERIAL fills less than one `SerialStruct`.
        if unsafe { ioctl::get_serial(fd, &mut serial) }.is_ok() {
            serial.flags |= LOW_LATENCY;
            // SAFETY: TIOCSSERIAL reads what TIOCGSERIAL has filled.
            let _ = unsafe { ioctl::set_serial(fd, &serial) };
        }
    }

    fn end_exclusive(&self) {
        if !self.shared {
            // SAFETY: the descriptor is open, and TIOCNXCL takes no argument.
            let _ = unsafe { ioctl::end_exclusive(self.file.as_raw_fd()) };
        }
    }

    /// `None` where the driver lacks the request. A lost device shows in reads and writes.
    fn ask(&self, query: Query) -> Option<c_int> {
        let mut value = 0;
        // SAFETY: the descriptor is open, and each query in `ioctl` fills one `c_int`.
        unsafe { query(self.file.as_raw_fd(), &mut value) }.ok()?;
        Some(value)
    }
}

/// Takes both kinds of lock that programs use on a serial port, and raises DTR.
fn lock(file: File) -> io::Result<File> {
    file.try_lock().map_err(|_| ErrorKind::ResourceBusy)?;
    // SAFETY: `into_raw_fd` gives up the only owner of this open descriptor.
    let mut port = unsafe { TTYPort::from_raw_fd(file.into_raw_fd()) };
    port.set_exclusive(true)?;
    // A pty has no modem lines.
    let _ = port.write_data_terminal_ready(true);
    // SAFETY: as above.
    Ok(unsafe { File::from_raw_fd(port.into_raw_fd()) })
}

fn unsupported(message: String) -> io::Error {
    io::Error::new(ErrorKind::Unsupported, message)
}

fn check_rate(wanted: u32, got: u32) -> io::Result<()> {
    if u64::from(wanted.abs_diff(got)) * 100 <= u64::from(wanted) * BAUD_TOLERANCE {
        return Ok(());
    }
    Err(unsupported(format!(
        "this UART cannot reach {wanted} bit/s (it chose {got}); use a USB adapter that can, such \
         as one with an FTDI chip"
    )))
}

fn check_mark_parity(termios: &termios2) -> io::Result<()> {
    if termios.c_cflag & MARK == MARK {
        return Ok(());
    }
    Err(unsupported(
        "this UART has no mark and space parity to carry the address bit; use a USB RS-485 \
         adapter that has, such as one with an FTDI chip"
            .into(),
    ))
}

fn write_escaped(file: &File, bytes: &[u8], marked: bool, done: &mut usize) -> io::Result<usize> {
    let mut encoded = Vec::new();
    let mut ends = Vec::new();
    for &byte in bytes {
        escaped::encode(Word { byte, marked }, &mut encoded);
        ends.push(encoded.len());
    }
    *done += stream::write_some(file, encoded.get(*done..).unwrap_or_default())?;
    ends.retain(|&end| end <= *done);
    *done -= ends.last().unwrap_or(&0);
    Ok(ends.len())
}

impl Wire for Tty {
    /// Another rate, or a CR added to each LF, would put digits in the wrong cells.
    fn check_settings(&mut self) -> Result<(), Error> {
        if self.shared {
            line::restore(&self.file, &self.termios)?;
        } else if line::has_changed(&self.file, &self.termios)? {
            let cause = "another program has changed the port's settings; keep it off this port";
            return Err(Error::Unusable(cause.into()));
        }
        Ok(())
    }

    fn write(&mut self, bytes: &[u8], ninth: bool, _start: Moment) -> io::Result<usize> {
        match &mut self.coding {
            Coding::Escaped { written } => write_escaped(&self.file, bytes, ninth, written),
            _ => stream::write_some(&self.file, bytes),
        }
    }

    fn read(&mut self, words: &mut Vec<Word>) -> io::Result<()> {
        if self.shared {
            return stream::check_present(&self.file);
        }
        let mut decode = |&byte: &u8| match self.coding {
            Coding::Plain => Some(Word {
                byte,
                marked: false,
            }),
            Coding::Escaped { .. } => self.decoder.push(byte),
            // A reply follows its poll too closely for a switch, so it meets mark parity: the
            // characters with a parity error are the ones without the address bit.
            Coding::Parity { .. } => self.decoder.push(byte).map(|word| Word {
                marked: !word.marked,
                ..word
            }),
        };
        stream::read_all(&self.file, |bytes| {
            words.extend(bytes.iter().filter_map(&mut decode));
        })
    }

    fn descriptor(&self) -> Option<BorrowedFd<'_>> {
        Some(self.file.as_fd())
    }

    fn is_uart(&self) -> bool {
        !self.pty
    }

    fn backlog(&mut self) -> Backlog {
        let status = self.ask(ioctl::line_status);
        Backlog {
            queued: self.ask(ioctl::queued).unwrap_or(0).max(0) as usize,
            shifting: status.is_some_and(|status| status & TRANSMITTER_EMPTY == 0),
        }
    }

    fn dsr(&mut self) -> bool {
        !self.pty && self.ask(ioctl::modem_lines).unwrap_or(0) & libc::TIOCM_DSR != 0
    }

    fn ninth_bit(&self) -> Option<bool> {
        match self.coding {
            Coding::Parity { marked } => Some(marked),
            _ => None,
        }
    }

    fn set_ninth_bit(&mut self, ninth: bool) -> io::Result<()> {
        self.termios.c_cflag &= !(MARK | SPACE);
        self.termios.c_cflag |= if ninth { MARK } else { SPACE };
        self.termios = line::set(&self.file, &self.termios)?;
        self.coding = Coding::Parity { marked: ninth };
        Ok(())
    }
}

impl Drop for Tty {
    fn drop(&mut self) {
        self.end_exclusive();
        // SAFETY: the field is not used again.
        let file = unsafe { ManuallyDrop::take(&mut self.file) };
        if !self.pty {
            closing::close(self.device, file);
        }
    }
}

#[cfg(test)]
mod tests;
