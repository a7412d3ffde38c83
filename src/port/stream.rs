//! Reads and writes on a non-blocking descriptor, and a wire that needs nothing else.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::{AsFd, BorrowedFd};

use nix::poll::{PollFd, PollFlags, PollTimeout, poll};

use super::serial::Wire;
use crate::time::Moment;
use crate::wire::Word;

/// The size of a tty's input buffer.
const READ_SIZE: usize = 4096;
/// The most reads in one turn, so that a babbling device cannot hold the caller.
const MAX_READS: usize = 32;

fn hung_up() -> io::Error {
    io::Error::new(ErrorKind::BrokenPipe, "the device has gone")
}

/// Writes what the kernel has room for.
pub fn write_some(mut file: &File, bytes: &[u8]) -> io::Result<usize> {
    loop {
        match file.write(bytes) {
            Err(error) if error.kind() == ErrorKind::WouldBlock => return Ok(0),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

/// Hands all waiting input to `take`, and fails if the device has gone.
pub fn read_all(mut file: &File, mut take: impl FnMut(&[u8])) -> io::Result<()> {
    let mut buffer = [0; READ_SIZE];
    for _ in 0..MAX_READS {
        match file.read(&mut buffer) {
            // A tty also reads as empty once another program has set VMIN to 0.
            Ok(0) => return check_present(file),
            Ok(length) => take(&buffer[..length]),
            Err(error) if error.kind() == ErrorKind::WouldBlock => break,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(())
}

/// Fails if the device has gone, and leaves its input alone.
pub fn check_present(file: &File) -> io::Result<()> {
    let mut watched = [PollFd::new(file.as_fd(), PollFlags::empty())];
    match poll(&mut watched, PollTimeout::ZERO) {
        Ok(1..) => Err(hung_up()),
        _ => Ok(()),
    }
}

/// Whether a write would not have to wait. It may still fail.
pub fn is_writable(file: &File) -> bool {
    let mut watched = [PollFd::new(file.as_fd(), PollFlags::POLLOUT)];
    poll(&mut watched, PollTimeout::ZERO) != Ok(0)
}

/// A device that only takes bytes, such as a USB printer cable.
pub struct Sink(pub File);

impl Wire for Sink {
    fn write(&mut self, bytes: &[u8], _marked: bool, _start: Moment) -> io::Result<usize> {
        write_some(&self.0, bytes)
    }

    fn read(&mut self, _words: &mut Vec<Word>) -> io::Result<()> {
        check_present(&self.0)
    }

    fn descriptor(&self) -> Option<BorrowedFd<'_>> {
        Some(self.0.as_fd())
    }

    fn is_uart(&self) -> bool {
        true
    }

    /// usblp makes one transfer at a time, and is not writable during it.
    fn queued(&mut self) -> usize {
        if is_writable(&self.0) { 0 } else { usize::MAX }
    }
}
