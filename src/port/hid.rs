//! USB displays that take their serial protocol in HID output reports.

use std::fs::File;
use std::io::{self, Write};

use super::pace::Pace;
use super::threaded::{Schedule, ThreadedPort, Transfers, leading_bytes};
use crate::wire::{Op, Reports};

/// What hidraw wants in front of a report, on a device that does not number its reports.
const NO_REPORT_NUMBER: u8 = 0;

struct Hidraw {
    file: File,
    reports: &'static Reports,
}

/// A write to hidraw ignores `O_NONBLOCK`, and waits up to five seconds for a hung device. No
/// display's input reports are understood, so they are dropped.
pub fn port(file: File, reports: &'static Reports, pace: Pace) -> io::Result<ThreadedPort> {
    let schedule = Schedule::runs(reports.max_data, reports.whole_commands);
    let watched = file.try_clone()?;
    ThreadedPort::new(Hidraw { file, reports }, schedule, Some(watched), pace)
}

impl Transfers for Hidraw {
    fn write(&mut self, ops: &[Op]) -> io::Result<()> {
        let data = leading_bytes(ops);
        let mut report = [
            &[NO_REPORT_NUMBER],
            self.reports.header,
            &[data.len() as u8],
            &data,
        ]
        .concat();
        report.resize(1 + self.reports.size, 0);
        self.file.write_all(&report)
    }
}
