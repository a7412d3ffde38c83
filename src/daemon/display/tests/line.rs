//! A serial line to a display and a printer, with the kernel's queue, on a virtual clock.

use std::collections::VecDeque;
use std::io;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use crate::port::{self, Error};
use crate::sim::Simulator;
use crate::time::Moment;
use crate::wire::Word;

/// One byte leaves in each tick.
pub const TICK: Duration = Duration::from_millis(1);
pub const RECEIPT: &[u8] = b"Shop\n\x1Dv0\x00\x04\x00\x01\x00\x1B=\x00!Thanks\n";
/// The receipt program stops here, inside its image.
const RECEIPT_BREAK: usize = 15;
/// The kernel's limit on a HID report.
const HID_TIMEOUT: Duration = Duration::from_secs(5);

#[derive(Clone, Copy, Debug)]
pub enum Event {
    /// The till shows a total of so many cents.
    Total(u32),
    /// The receipt program waits for the lock, and then holds it for so many ticks.
    Receipt(u32),
    /// No byte leaves. The host sees a low CTS, but not an XOFF.
    Stall {
        visibly: bool,
    },
    /// The next so many bytes leave, and then the printer sends XOFF.
    StallAfter(usize),
    /// Opening and writing give EIO.
    Fail,
    Recover,
}

pub struct Cable {
    pub now: Moment,
    /// The events to come, in the order of their times.
    pub script: VecDeque<(Moment, Event)>,
    pub far_end: Box<dyn Simulator>,
    /// Each total that the till has shown, and when.
    pub totals: Vec<(Moment, u32)>,
    pub queue: VecDeque<u8>,
    /// How many more bytes can leave.
    allowance: usize,
    cts: bool,
    pub is_failing: bool,
    /// The lengths of the receipts that wait for the lock.
    pub receipts: VecDeque<u32>,
    /// The ticks left of the receipt under way.
    pub printing: Option<u32>,
    /// Since when the daemon has had the lock.
    pub locked_since: Option<Moment>,
    /// The times for which it had the lock.
    pub holds: Vec<(Moment, Moment)>,
    /// The daemon has dropped some of its output since it took the lock.
    pub has_given_up: bool,
    has_our_settings: bool,
    /// The daemon's attempts that met EIO, and the bytes of its finished transfers.
    pub failures: usize,
    pub delivered: usize,
}

impl Cable {
    pub fn new(far_end: Box<dyn Simulator>, script: VecDeque<(Moment, Event)>) -> Self {
        Self {
            now: Moment::ZERO,
            script,
            far_end,
            totals: vec![(Moment::ZERO, 0)],
            queue: VecDeque::new(),
            allowance: usize::MAX,
            cts: true,
            is_failing: false,
            receipts: VecDeque::new(),
            printing: None,
            locked_since: None,
            holds: Vec::new(),
            has_given_up: false,
            has_our_settings: false,
            failures: 0,
            delivered: 0,
        }
    }

    pub fn tick(&mut self) {
        self.now += TICK;
        while let Some((_, event)) = self.script.pop_front_if(|(at, _)| *at <= self.now) {
            match event {
                Event::Total(cents) => self.totals.push((self.now, cents)),
                Event::Receipt(ticks) => self.receipts.push_back(ticks),
                Event::Stall { visibly } => (self.allowance, self.cts) = (0, !visibly),
                Event::StallAfter(bytes) => (self.allowance, self.cts) = (bytes, true),
                Event::Fail => self.is_failing = true,
                Event::Recover => {
                    (self.allowance, self.cts, self.is_failing) = (usize::MAX, true, false);
                }
            }
        }
        self.printing = match self.printing {
            Some(0) => {
                self.queue.extend(&RECEIPT[RECEIPT_BREAK..]);
                None
            }
            Some(ticks) => Some(ticks - 1),
            None if self.locked_since.is_some() => None,
            None => self.receipts.pop_front().inspect(|_| {
                assert!(!self.has_our_settings, "the settings were not put back");
                self.queue.extend(&RECEIPT[..RECEIPT_BREAK]);
            }),
        };
        if let Some(byte) = self.queue.pop_front_if(|_| self.allowance > 0) {
            self.allowance -= 1;
            self.far_end.receive(Word::plain(byte), None);
        }
    }

    fn check(&mut self) -> io::Result<()> {
        self.failures += usize::from(self.is_failing);
        match self.is_failing {
            true => Err(io::Error::from_raw_os_error(libc::EIO)),
            false => Ok(()),
        }
    }
}

#[derive(Clone)]
pub struct SharedCable(pub Arc<Mutex<Cable>>);

impl SharedCable {
    pub fn get(&self) -> MutexGuard<'_, Cable> {
        self.0.lock().unwrap_or_else(|it| it.into_inner())
    }

    pub fn open_as_tty(&self) -> Result<Option<Box<dyn port::PrinterFile>>, Error> {
        let mut line = self.get();
        (line.check()).map_err(|error| Error::Unusable(error.to_string()))?;
        if line.printing.is_some() {
            return Ok(None);
        }
        (line.locked_since, line.has_given_up) = (Some(line.now), false);
        Ok(Some(Box::new(Tty {
            line: self.clone(),
            epoch: Instant::now(),
            written: 0,
        })))
    }
}

struct Tty {
    line: SharedCable,
    epoch: Instant,
    written: usize,
}

impl port::PrinterFile for Tty {
    fn is_clear(&mut self) -> bool {
        let line = self.line.get();
        line.cts && line.queue.is_empty()
    }

    fn set_up(&mut self) -> io::Result<()> {
        self.line.get().has_our_settings = true;
        Ok(())
    }

    fn restore(&mut self) -> io::Result<()> {
        let mut line = self.line.get();
        line.has_our_settings = false;
        line.delivered += std::mem::take(&mut self.written).saturating_sub(line.queue.len());
        Ok(())
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut line = self.line.get();
        assert!(line.locked_since.is_some() && line.has_our_settings);
        if self.written == 0 {
            line.check()?;
        }
        line.queue.extend(bytes);
        self.written += bytes.len();
        Ok(bytes.len())
    }

    fn unsent(&mut self) -> io::Result<usize> {
        Ok(self.line.get().queue.len())
    }

    fn discard(&mut self) {
        let mut line = self.line.get();
        line.queue.clear();
        line.has_given_up = true;
    }

    fn unlock(&mut self) -> bool {
        let mut line = self.line.get();
        let hold = line.locked_since.take().map(|since| (since, line.now));
        line.holds.extend(hold);
        true
    }

    fn clock(&self) -> Instant {
        self.epoch + self.line.get().now.uptime()
    }

    fn wait(&mut self, time: Duration) {
        (0..time.as_millis()).for_each(|_| self.line.get().tick());
    }
}

impl Drop for Tty {
    fn drop(&mut self) {
        port::PrinterFile::unlock(self);
    }
}

/// The line as a device of the display's own, whose write blocks like hidraw's.
impl port::BlockingDevice for SharedCable {
    fn write(&mut self, bytes: &[u8], _line_time: Duration) -> Result<(), Error> {
        let mut line = self.get();
        line.check()?;
        line.queue.extend(bytes);
        let deadline = line.now + HID_TIMEOUT;
        while !line.queue.is_empty() {
            if line.now >= deadline {
                line.queue.clear();
                return Err(Error::Stalled(port::STALLED));
            }
            line.tick();
        }
        line.delivered += bytes.len();
        Ok(())
    }
}
