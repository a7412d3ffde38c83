//! USB displays that take their serial protocol in HID output reports.

use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::time::Duration;

use super::blocking::{BlockingPort, Device, Usage};
use super::pace::Pace;
use super::worker::Worker;
use super::{Error, STALLED};
use crate::wire::Reports;

/// What hidraw wants in front of a report, on a device that does not number its reports.
const NO_REPORT_NUMBER: u8 = 0;

struct Hidraw {
    file: File,
    reports: &'static Reports,
}

/// No display's input reports are understood, so they are dropped.
pub fn port(
    file: File,
    reports: &'static Reports,
    worker: Worker,
    pace: Pace,
) -> io::Result<BlockingPort> {
    let usage = Usage::Exclusive {
        limit: reports.max_data,
        whole: reports.whole_commands,
        watched: Some(file.try_clone()?),
    };
    BlockingPort::new(Hidraw { file, reports }, usage, worker, pace)
}

impl Device for Hidraw {
    /// hidraw ignores `O_NONBLOCK`. The deadline is the kernel's, of five seconds.
    fn write(&mut self, data: &[u8], _line_time: Duration) -> Result<(), Error> {
        let length = [data.len() as u8];
        let mut report = [&[NO_REPORT_NUMBER], self.reports.header, &length, data].concat();
        report.resize(1 + self.reports.size, 0);
        (self.file.write_all(&report)).map_err(|error| match error.kind() {
            ErrorKind::TimedOut => Error::Stalled(STALLED),
            _ => error.into(),
        })
    }
}
