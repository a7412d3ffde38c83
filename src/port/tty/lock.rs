//! The two locks that programs use on a serial port: `flock` and `TIOCEXCL`.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::os::fd::{AsRawFd, FromRawFd, IntoRawFd};

use serialport::{SerialPort, TTYPort};

mod ioctl {
    nix::ioctl_read!(is_exclusive, b'T', 0x40, libc::c_int);
    nix::ioctl_none_bad!(end_exclusive, libc::TIOCNXCL);
}

/// Fails if another program has set `TIOCEXCL`. The kernel lets root open the port regardless.
pub fn check_not_exclusive(file: &File) -> io::Result<()> {
    let mut exclusive = 0;
    // SAFETY: the descriptor is open, and TIOCGEXCL fills one `c_int`.
    let _ = unsafe { ioctl::is_exclusive(file.as_raw_fd(), &mut exclusive) };
    match exclusive {
        0 => Ok(()),
        _ => Err(ErrorKind::ResourceBusy.into()),
    }
}

/// Takes both locks and raises DTR. A pty gets only `flock`: its `TIOCEXCL` would outlive a crash,
/// and shut out the next daemon.
pub fn take(file: File, pty: bool) -> io::Result<File> {
    file.try_lock().map_err(|_| ErrorKind::ResourceBusy)?;
    if pty {
        return Ok(file);
    }
    // SAFETY: `into_raw_fd` gives up the only owner of this open descriptor.
    let mut port = unsafe { TTYPort::from_raw_fd(file.into_raw_fd()) };
    port.set_exclusive(true)?;
    // Not every port has modem lines.
    let _ = port.write_data_terminal_ready(true);
    // SAFETY: as above.
    Ok(unsafe { File::from_raw_fd(port.into_raw_fd()) })
}

/// Closing clears `TIOCEXCL` only if no other program has the port open.
pub fn end_exclusive(file: &File) {
    // SAFETY: the descriptor is open, and TIOCNXCL takes no argument.
    let _ = unsafe { ioctl::end_exclusive(file.as_raw_fd()) };
}
