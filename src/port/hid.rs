//! Wincor's USB displays, which take their serial protocol in HID output reports.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::mpsc::{self, Receiver, Sender, TryRecvError};
use std::thread;
use std::time::Duration;

use super::pace::Pace;
use super::{Error, Port, Wait, stream};
use crate::time::Moment;
use crate::wire::{Op, Word};

/// hidraw's report number 0, then the display's "write data" command.
const HEADER: [u8; 3] = [0x00, 0x02, 0x00];
const MAX_DATA: usize = 29;
/// The header, the length and the data, padded with zeros.
const REPORT_SIZE: usize = HEADER.len() + 1 + MAX_DATA;
/// The least time between two checks on a transfer.
const MIN_RETRY: Duration = Duration::from_millis(1);
const WRITER_STACK: usize = 64 * 1024;

type Report = [u8; REPORT_SIZE];

/// A write to hidraw ignores `O_NONBLOCK` and waits up to five seconds for a hung device, so a
/// thread makes the transfers, one at a time. The thread ends when the port is dropped.
pub struct HidPort {
    file: File,
    reports: Sender<Report>,
    results: Receiver<io::Result<()>>,
    /// When the transfer under way began.
    started: Option<Moment>,
    pace: Pace,
    idle_until: Moment,
}

impl HidPort {
    pub fn new(file: File, pace: Pace) -> io::Result<Self> {
        let (reports, inbox) = mpsc::channel::<Report>();
        let (outbox, results) = mpsc::channel();
        let mut device = file.try_clone()?;
        let writer = move || {
            for report in inbox {
                let _ = outbox.send(device.write_all(&report));
            }
        };
        let thread = thread::Builder::new().name("hidraw".into());
        thread.stack_size(WRITER_STACK).spawn(writer)?;
        Ok(Self {
            file,
            reports,
            results,
            started: None,
            pace,
            idle_until: Moment::ZERO,
        })
    }

    fn transfer(&mut self, ops: &mut VecDeque<Op>, now: Moment) -> io::Result<()> {
        let mut report = [0; REPORT_SIZE];
        let (header, data) = report.split_at_mut(HEADER.len() + 1);
        let mut length = 0;
        while let (Some(slot), Some(&Op::Send(word))) = (data.get_mut(length), ops.front()) {
            *slot = word.byte;
            length += 1;
            ops.pop_front();
        }
        header[..HEADER.len()].copy_from_slice(&HEADER);
        header[HEADER.len()] = length as u8;
        self.reports.send(report).map_err(io::Error::other)?;
        self.started = Some(now);
        self.pace.sent(length, now);
        self.idle_until = self.pace.free_at();
        Ok(())
    }
}

impl Port for HidPort {
    fn send(&mut self, ops: &mut VecDeque<Op>, now: Moment) -> Result<Wait, Error> {
        while now >= self.idle_until {
            if let Some(started) = self.started {
                match self.results.try_recv() {
                    Ok(result) => result?,
                    Err(TryRecvError::Empty) => {
                        let retry = ((now - started) / 4).max(MIN_RETRY);
                        return Ok(Wait::Until(now + retry));
                    }
                    Err(error) => return Err(io::Error::other(error).into()),
                }
                self.started = None;
            }
            match ops.front() {
                None => return Ok(Wait::Ready),
                Some(Op::Send(_)) => self.transfer(ops, now)?,
                Some(_) => {
                    if let Some(Op::Pause(time)) = ops.pop_front() {
                        self.idle_until = now + time;
                    }
                }
            }
        }
        Ok(Wait::Until(self.idle_until))
    }

    /// The layout of input reports is unknown, so they are dropped.
    fn receive(&mut self, _words: &mut Vec<Word>) -> io::Result<()> {
        stream::read_all(&self.file, |_| {})
    }

    fn drained_at(&self) -> Moment {
        self.pace.free_at()
    }

    fn descriptor(&self) -> Option<BorrowedFd<'_>> {
        Some(self.file.as_fd())
    }
}
