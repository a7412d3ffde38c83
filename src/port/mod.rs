//! The lines that reach displays. No call on an open port waits for its device.

mod bus;
mod closing;
mod far_end;
mod handshake;
mod hid;
mod kind;
mod open;
mod opening;
mod options;
pub mod pace;
mod printer;
mod serial;
mod simulated;
mod stream;
mod threaded;
mod tty;
mod usb;
mod worker;

pub use far_end::FarEnd;
pub use kind::is_parallel;
pub use open::open;
pub use opening::Opening;
pub use options::{BAUD_RANGE, Bus, NinthBit, Options};
pub use simulated::simulated;

use std::collections::VecDeque;
use std::io;
use std::os::fd::BorrowedFd;
use std::time::Duration;

use crate::time::Moment;
use crate::wire::{Op, Word};

/// When a port wants [`Port::send`] called again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wait {
    /// The queue is empty and the line has room for more.
    Ready,
    /// The line is busy until then, whether or not the queue is empty.
    Until(Moment),
    /// The kernel's buffer is full; wait for the descriptor.
    Writable,
}

/// Output that a port has been given, and that its device is not known to have taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pending {
    /// When the device last took any.
    pub since: Moment,
    /// When [`Port::send`] should look again, if its [`Wait`] is not reason enough.
    pub check_at: Option<Moment>,
}

/// When to look again at a device that has been busy since `since`. The longer, the less often.
fn next_check(since: Moment, now: Moment) -> Moment {
    const SHORTEST: Duration = Duration::from_millis(1);
    const LONGEST: Duration = Duration::from_millis(250);
    now + ((now - since) / 4).clamp(SHORTEST, LONGEST)
}

/// Why a port does not work. Each message gives the cause and the fix.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// There is nothing to open until udev's devices or the config change.
    #[error("{0}")]
    Absent(&'static str),
    /// The port's path does not exist.
    #[error("{0}")]
    Missing(String),
    /// The port is there, but cannot be used as it is.
    #[error("{0}")]
    Unusable(String),
    /// An open port has failed.
    #[error("the port was lost ({0}); check the cable")]
    Lost(#[from] io::Error),
}

/// An open line to a display. Any error means that the line is lost, and the port is dropped.
pub trait Port: Send {
    /// Carries out as many of `ops` as the line has room for, taking them off the queue.
    fn send(&mut self, ops: &mut VecDeque<Op>, now: Moment) -> Result<Wait, Error>;

    /// Appends all that the display has sent. Called when the descriptor is readable and, on a
    /// port without one, after every `send`.
    fn receive(&mut self, words: &mut Vec<Word>) -> io::Result<()>;

    /// When the last byte taken so far will have reached the display.
    fn drained_at(&self) -> Moment;

    /// The output that was still waiting for the device at the last `send`.
    fn pending(&self) -> Option<Pending> {
        None
    }

    /// What to poll, edge-triggered, for input, room and hang-up.
    fn descriptor(&self) -> Option<BorrowedFd<'_>>;

    /// Takes the breaches of the manual that a simulated display has seen since the last call.
    fn violations(&mut self) -> Vec<String> {
        Vec::new()
    }
}

#[cfg(test)]
mod tests;
