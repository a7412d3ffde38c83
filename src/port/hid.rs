//! Wincor's USB displays, which take their serial protocol in HID output reports.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::Arc;

use super::pace::Pace;
use super::worker::Worker;
use super::{Error, Pending, Port, Wait, next_check, stream};
use crate::time::Moment;
use crate::wire::{Op, Word};

/// hidraw's report number 0, then the display's "write data" command.
const HEADER: [u8; 3] = [0x00, 0x02, 0x00];
const MAX_DATA: usize = 29;
/// The header, the length and the data, padded with zeros.
const REPORT_SIZE: usize = HEADER.len() + 1 + MAX_DATA;

/// A write to hidraw ignores `O_NONBLOCK` and waits up to five seconds for a hung device.
pub struct HidPort {
    file: Arc<File>,
    writer: Worker<()>,
    pace: Pace,
    idle_until: Moment,
}

impl HidPort {
    pub fn new(file: File, pace: Pace) -> io::Result<Self> {
        Ok(Self {
            file: Arc::new(file),
            writer: Worker::new("hidraw")?,
            pace,
            idle_until: Moment::ZERO,
        })
    }

    fn transfer(&mut self, ops: &mut VecDeque<Op>, now: Moment) {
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
        let file = self.file.clone();
        self.writer.start(now, move || (&*file).write_all(&report));
        self.pace.sent(length, now);
        self.idle_until = self.pace.free_at();
    }
}

impl Port for HidPort {
    fn send(&mut self, ops: &mut VecDeque<Op>, now: Moment) -> Result<Wait, Error> {
        while now >= self.idle_until {
            self.writer.finish()?;
            if let Some(since) = self.writer.busy_since() {
                return Ok(Wait::Until(next_check(since, now)));
            }
            match ops.front() {
                None => return Ok(Wait::Ready),
                Some(Op::Send(_)) => self.transfer(ops, now),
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

    fn pending(&self) -> Option<Pending> {
        let (since, check_at) = (self.writer.busy_since()?, None);
        Some(Pending { since, check_at })
    }

    fn descriptor(&self) -> Option<BorrowedFd<'_>> {
        Some(self.file.as_fd())
    }
}
