//! A port whose writes block, and so are made one at a time on a thread of its own.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, ErrorKind};
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::pace::Pace;
use super::worker::Worker;
use super::{Error, Pending, Port, Wait, next_check, stream};
use crate::time::Moment;
use crate::wire::{Op, Word};

/// The time between two attempts on a device that another program holds.
const BUSY_RETRY: Duration = Duration::from_millis(50);

/// How a kind of device is written to.
pub trait Transfers: Send + 'static {
    /// Makes one transfer, and may block. After `ResourceBusy`, nothing of it has been sent.
    fn write(&mut self, ops: &[Op]) -> io::Result<()>;
}

type Length = Box<dyn Fn(&[Op]) -> usize + Send>;

/// How a kind of device wants its transfers cut and spaced.
pub struct Schedule {
    /// How many of the waiting ops go in the next transfer. The first is a byte.
    pub length: Length,
    /// The idle time after a transfer that has taken this long on the line.
    pub rest: fn(Duration) -> Duration,
}

impl Schedule {
    /// Runs of at most `limit` bytes with no rest, shortened to what `whole` allows.
    pub fn runs(limit: usize, whole: fn(&[u8]) -> usize) -> Self {
        let length = move |ops: &[Op]| whole(&leading_bytes(&ops[..limit.min(ops.len())]));
        Self {
            length: Box::new(length),
            rest: |_| Duration::ZERO,
        }
    }
}

/// The bytes before the first op that is not one.
pub fn leading_bytes(ops: &[Op]) -> Vec<u8> {
    ops.iter().map_while(|op| Some(op.word()?.byte)).collect()
}

pub struct ThreadedPort {
    /// `None` once the port has been dropped.
    device: Arc<Mutex<Option<Box<dyn Transfers>>>>,
    /// A descriptor on which the device's removal shows. Its input is dropped.
    watched: Option<File>,
    schedule: Schedule,
    writer: Worker<io::Result<()>>,
    /// The length of the transfer under way. Its ops stay queued until it has succeeded.
    length: usize,
    /// When the first attempt at that transfer should have ended.
    due: Option<Moment>,
    pace: Pace,
    idle_until: Moment,
}

impl ThreadedPort {
    pub fn new(
        device: impl Transfers,
        schedule: Schedule,
        watched: Option<File>,
        pace: Pace,
    ) -> io::Result<Self> {
        Ok(Self {
            device: Arc::new(Mutex::new(Some(Box::new(device)))),
            watched,
            schedule,
            writer: Worker::new("write")?,
            length: 0,
            due: None,
            pace,
            idle_until: Moment::ZERO,
        })
    }

    fn line_time(&self) -> Duration {
        self.pace.byte_time() * self.length as u32
    }

    fn begin(&mut self, ops: &[Op], now: Moment) {
        self.length = (self.schedule.length)(ops).max(1);
        let (device, transfer) = (self.device.clone(), ops[..self.length].to_vec());
        self.writer.start(now, move || {
            let mut device = device.lock().map_err(|_| ErrorKind::Other)?;
            Ok(device
                .as_mut()
                .ok_or(ErrorKind::NotConnected)?
                .write(&transfer))
        });
        self.idle_until = now + self.line_time();
        self.due.get_or_insert(self.idle_until);
    }
}

impl Drop for ThreadedPort {
    /// Closing can block too, so the thread does it.
    fn drop(&mut self) {
        let device = self.device.clone();
        let close = move || {
            Ok(device
                .lock()
                .map(|mut it| *it = None)
                .map_err(|_| ErrorKind::Other.into()))
        };
        self.writer.start(Moment::ZERO, close);
    }
}

impl Port for ThreadedPort {
    fn send(&mut self, ops: &mut VecDeque<Op>, now: Moment) -> Result<Wait, Error> {
        while now >= self.idle_until {
            if let Some(began) = self.writer.busy_since() {
                match self.writer.finish()? {
                    None => return Ok(Wait::Until(next_check(began + self.line_time(), now))),
                    Some(Err(error)) if error.kind() == ErrorKind::ResourceBusy => {
                        self.idle_until = now + BUSY_RETRY;
                    }
                    Some(result) => {
                        result?;
                        ops.drain(..self.length.min(ops.len()));
                        self.pace.sent(self.length, began);
                        self.idle_until = now + (self.schedule.rest)(self.line_time());
                        self.due = None;
                    }
                }
                continue;
            }
            match ops.front() {
                None => return Ok(Wait::Ready),
                Some(Op::Send(_)) => self.begin(ops.make_contiguous(), now),
                Some(_) => {
                    if let Some(Op::Pause(time)) = ops.pop_front() {
                        self.idle_until = now + time;
                    }
                }
            }
        }
        Ok(Wait::Until(self.idle_until))
    }

    fn pending(&self) -> Option<Pending> {
        let (since, check_at) = (self.due?, None);
        Some(Pending { since, check_at })
    }

    fn receive(&mut self, _words: &mut Vec<Word>) -> io::Result<()> {
        (self.watched.as_ref()).map_or(Ok(()), |file| stream::read_all(file, |_| {}))
    }

    fn drained_at(&self) -> Moment {
        self.pace.free_at()
    }

    fn descriptor(&self) -> Option<BorrowedFd<'_>> {
        self.watched.as_ref().map(File::as_fd)
    }
}
