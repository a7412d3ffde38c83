//! A port whose calls block, and so are made on its device's thread: HID, raw USB or a printer's link.
//!
//! One transfer is under way at a time. A shared link is taken before the driver is asked for
//! commands, so no command ever waits for a receipt.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use nix::sys::eventfd::{EfdFlags, EventFd};

use super::pace::Pace;
use super::worker::{TaskHandle, Worker};
use super::{Error, Pending, Port, STALLED, Wait, next_check, stream};
use crate::time::Moment;
use crate::wire::{Op, Word};

/// A shared link stays free for this many times as long as it was held, within the limits below.
const REST_FACTOR: u32 = 3;
/// The limits after an update: a busy program cannot crowd out receipts, and a price waits little.
const REST: (Duration, Duration) = (Duration::from_millis(30), Duration::from_millis(300));
/// The limits after an attempt that found the link busy.
const RETRY: (Duration, Duration) = (Duration::from_millis(50), Duration::from_secs(1));

/// The outcome of an attempt to take a shared link.
pub enum Acquisition {
    Granted,
    /// Holds the problem to report if the refusals go on.
    Refused(&'static str),
}

/// The calls that may block. Each has a deadline. Dropping the device frees a shared link at once.
pub trait BlockingDevice: Send + 'static {
    /// Takes a shared link, if it is free.
    fn acquire(&mut self) -> Result<Acquisition, Error> {
        Ok(Acquisition::Granted)
    }

    /// Returns once the device has taken `bytes`, which need `line_time` at the line's rate.
    fn write(&mut self, bytes: &[u8], line_time: Duration) -> Result<(), Error>;

    fn release(&mut self) {}
}

/// How a kind of device is used.
pub enum Usage {
    Exclusive {
        /// The most bytes in one transfer.
        limit: usize,
        /// How many of the given bytes go into the transfer, so that no command is cut.
        whole: fn(&[u8]) -> usize,
        /// A descriptor on which the device's removal shows. Its input is dropped.
        watched: Option<File>,
    },
    /// The link is held for one update. Only a pause splits the update into several transfers.
    Shared {
        allows_refresh: Box<dyn FnMut() -> bool + Send>,
    },
}

enum State {
    /// Another program may have the link.
    Released,
    Acquiring {
        call: TaskHandle<Result<Acquisition, Error>>,
        began: Moment,
    },
    Held,
    /// The transfer's ops stay queued until it has succeeded.
    Writing {
        call: TaskHandle<Result<(), Error>>,
        began: Moment,
        length: usize,
    },
}

/// `None` once the port has been dropped.
type OpenDevice = Mutex<Option<Box<dyn BlockingDevice>>>;

pub struct BlockingPort {
    device: Arc<OpenDevice>,
    worker: Worker,
    usage: Usage,
    /// On a shared link, wakes the caller when an attempt to take the link has ended.
    event: Option<Arc<File>>,
    state: State,
    pending: Option<Pending>,
    delivered: usize,
    pace: Pace,
    idle_until: Moment,
}

impl BlockingPort {
    pub fn new(
        device: impl BlockingDevice,
        usage: Usage,
        worker: Worker,
        pace: Pace,
    ) -> io::Result<Self> {
        let (state, event) = match usage {
            Usage::Exclusive { .. } => (State::Held, None),
            Usage::Shared { .. } => {
                let event = EventFd::from_flags(EfdFlags::EFD_NONBLOCK | EfdFlags::EFD_CLOEXEC)?;
                (State::Released, Some(Arc::new(OwnedFd::from(event).into())))
            }
        };
        Ok(Self {
            device: Arc::new(Mutex::new(Some(Box::new(device)))),
            worker,
            usage,
            event,
            state,
            pending: None,
            delivered: 0,
            pace,
            idle_until: Moment::ZERO,
        })
    }

    fn is_shared(&self) -> bool {
        matches!(self.usage, Usage::Shared { .. })
    }

    fn watched(&self) -> Option<&File> {
        match &self.usage {
            Usage::Exclusive { watched, .. } => watched.as_ref(),
            Usage::Shared { .. } => self.event.as_deref(),
        }
    }

    /// `call` as a task for the worker.
    fn on_device<T, F>(&self, call: F) -> impl FnOnce() -> Result<T, Error> + use<T, F>
    where
        F: FnOnce(&mut dyn BlockingDevice) -> Result<T, Error>,
    {
        let device = self.device.clone();
        move || match device.lock().as_deref_mut() {
            Ok(Some(device)) => call(device.as_mut()),
            _ => Err(io::Error::from(ErrorKind::NotConnected).into()),
        }
    }

    /// Starts a transfer of the bytes at the front of `ops`.
    fn begin(&mut self, ops: &VecDeque<Op>, now: Moment) {
        let bytes = ops.iter().map_while(|op| Some(op.word()?.byte));
        let bytes: Vec<_> = match self.usage {
            Usage::Exclusive { limit, whole, .. } => {
                let mut bytes: Vec<_> = bytes.take(limit).collect();
                bytes.truncate(whole(&bytes).max(1));
                bytes
            }
            Usage::Shared { .. } => bytes.collect(),
        };
        let (length, is_last) = (bytes.len(), bytes.len() == ops.len());
        let line_time = self.line_time(length);
        let call = self.worker.start(self.on_device(move |device| {
            let result = device.write(&bytes, line_time);
            if is_last || result.is_err() {
                device.release();
            }
            result
        }));
        self.idle_until = now + line_time;
        self.pending = Some(Pending::new(self.idle_until, STALLED));
        let began = now;
        self.state = State::Writing {
            call,
            began,
            length,
        };
    }

    fn line_time(&self, length: usize) -> Duration {
        self.pace.byte_time() * length as u32
    }
}

fn rest(held: Duration, (shortest, longest): (Duration, Duration)) -> Duration {
    (held * REST_FACTOR).clamp(shortest, longest)
}

impl Drop for BlockingPort {
    /// Closing can block too.
    fn drop(&mut self) {
        let device = self.device.clone();
        self.worker
            .start(move || drop(device.lock().map(|mut it| it.take())));
    }
}

impl Port for BlockingPort {
    fn acquire(&mut self, now: Moment) -> Result<Wait, Error> {
        if let State::Released = self.state {
            let event = self.event.clone();
            let notify = move || _ = event.map(|it| (&*it).write(&1u64.to_ne_bytes()));
            let task = self.on_device(|device| device.acquire());
            let call = self.worker.start_and_notify(task, notify);
            self.state = State::Acquiring { call, began: now };
            self.pending.get_or_insert(Pending::new(now, STALLED));
        }
        let State::Acquiring { ref call, began } = self.state else {
            return Ok(Wait::Ready);
        };
        match call.finish()?.transpose()? {
            None => Ok(Wait::Until(next_check(began, now))),
            Some(Acquisition::Granted) => {
                self.state = State::Held;
                Ok(Wait::Ready)
            }
            Some(Acquisition::Refused(problem)) => {
                self.state = State::Released;
                self.pending = self.pending.map(|it| Pending::new(it.since, problem));
                self.idle_until = now + rest(now - began, RETRY);
                Ok(Wait::Until(self.idle_until))
            }
        }
    }

    fn release(&mut self) {
        self.pending = None;
        if self.is_shared() && !matches!(self.state, State::Released) {
            self.state = State::Released;
            self.worker.start(self.on_device(|device| {
                device.release();
                Ok(())
            }));
        }
    }

    fn send(&mut self, ops: &mut VecDeque<Op>, now: Moment) -> Result<Wait, Error> {
        while now >= self.idle_until {
            if let State::Writing {
                ref call,
                began,
                length,
            } = self.state
            {
                if call.finish()?.transpose()?.is_none() {
                    return Ok(Wait::Until(next_check(self.idle_until, now)));
                }
                ops.drain(..length.min(ops.len()));
                self.pace.sent(length, began);
                self.delivered += length;
                (self.state, self.pending) = (State::Held, None);
                if self.is_shared() && ops.is_empty() {
                    self.state = State::Released;
                    self.idle_until = now + rest(self.line_time(length), REST);
                }
                continue;
            }
            match ops.front() {
                None => return Ok(Wait::Ready),
                Some(Op::Send(_)) => self.begin(ops, now),
                Some(_) => {
                    if let Some(Op::Pause(time)) = ops.pop_front() {
                        self.idle_until = now + time;
                    }
                }
            }
        }
        Ok(Wait::Until(self.idle_until))
    }

    fn take_delivered(&mut self) -> usize {
        std::mem::take(&mut self.delivered)
    }

    fn allows_refresh(&mut self) -> bool {
        match &mut self.usage {
            Usage::Exclusive { .. } => true,
            Usage::Shared { allows_refresh } => allows_refresh(),
        }
    }

    fn pending(&self) -> Option<Pending> {
        self.pending
    }

    fn receive(&mut self, _words: &mut Vec<Word>) -> io::Result<()> {
        (self.watched()).map_or(Ok(()), |file| stream::read_all(file, |_| {}))
    }

    fn drained_at(&self) -> Moment {
        self.pace.free_at()
    }

    fn descriptor(&self) -> Option<BorrowedFd<'_>> {
        self.watched().map(File::as_fd)
    }
}
