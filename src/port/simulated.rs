//! A line that ends in a simulated display.

use std::io;
use std::os::fd::BorrowedFd;
use std::time::Duration;

use super::serial::{SerialPort, Settings, Wire};
use super::{Options, Port};
use crate::sim::Simulator;
use crate::time::Moment;
use crate::wire::{Interface, Word};

/// A port to `display`, paced like the model's real line. The display's clock is the caller's.
pub fn simulated(
    interface: Interface,
    display: Box<dyn Simulator>,
    options: &Options,
) -> Box<dyn Port> {
    let settings = Settings::new(interface.line, options);
    let byte_time = settings.pace().byte_time();
    Box::new(SerialPort::new(Simulated { display, byte_time }, &settings))
}

struct Simulated {
    display: Box<dyn Simulator>,
    byte_time: Duration,
}

impl Wire for Simulated {
    fn write(&mut self, bytes: &[u8], marked: bool, mut at: Moment) -> io::Result<usize> {
        for &byte in bytes {
            at += self.byte_time;
            self.display
                .receive(Word { byte, marked }, Some(at.uptime()));
        }
        Ok(bytes.len())
    }

    fn read(&mut self, words: &mut Vec<Word>) -> io::Result<()> {
        words.extend(self.display.replies());
        Ok(())
    }

    fn descriptor(&self) -> Option<BorrowedFd<'_>> {
        None
    }

    fn violations(&mut self) -> Vec<String> {
        self.display.violations()
    }
}
