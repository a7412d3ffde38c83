//! Feeds a serial line at its own speed, with pauses, the handshake and the ninth bit.

use std::collections::VecDeque;
use std::io;
use std::os::fd::BorrowedFd;
use std::time::Duration;

use super::handshake::Handshake;
use super::pace::Pace;
use super::{Error, Options, Port, Wait};
use crate::time::Moment;
use crate::wire::{Line, Op, Parity, Serial, Word};

/// The rate of IBM's Serial I/O.
const NINE_BIT_BAUD: u32 = 187_500;
/// Start, eight data bits, the address bit and two stop bits.
const NINE_BIT_CHARACTER: u32 = 12;
/// The usual factory setting of a serial-to-parallel bridge.
const BRIDGE_BAUD: u32 = 9600;
/// The most bytes in one write, which is more than any batch of commands for a shared port.
const MAX_RUN: usize = 512;
/// The most bytes to write without asking the kernel whether the earlier ones have left.
const MAX_UNCHECKED: usize = 64;
/// A USB adapter may start on a write up to one bus frame late.
const USB_FRAME: Duration = Duration::from_millis(1);
/// A USB adapter reports its transmitter's state this late; one that takes longer never will.
const STATUS_LATENCY: Duration = Duration::from_millis(20);
/// The longest time between two looks at a transmitter that has stopped.
const STUCK_INTERVAL: Duration = Duration::from_millis(250);
/// How often to look at a low DSR.
const DSR_INTERVAL: Duration = Duration::from_millis(4);

/// A model's line with the site's choices applied.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub serial: Serial,
    pub nine_bit: bool,
}

impl Settings {
    pub fn new(line: Line, options: &Options) -> Self {
        let plain = |baud| Serial {
            baud,
            parity: Parity::None,
            dsr_handshake: false,
            shared: false,
        };
        let mut serial = match line {
            Line::Serial(serial) => serial,
            Line::NineBit => plain(NINE_BIT_BAUD),
            Line::Strobed => plain(BRIDGE_BAUD),
        };
        serial.baud = options.baud.unwrap_or(serial.baud);
        serial.parity = options.parity.unwrap_or(serial.parity);
        let nine_bit = line == Line::NineBit;
        Self { serial, nine_bit }
    }

    pub fn pace(&self) -> Pace {
        let bits = match (self.nine_bit, self.serial.parity) {
            (true, _) => NINE_BIT_CHARACTER,
            (false, Parity::None) => 10,
            (false, _) => 11,
        };
        Pace::new(self.serial.baud, bits)
    }
}

/// What a transmitter has yet to send.
#[derive(Clone, Copy, Debug, Default)]
pub struct Backlog {
    pub queued: usize,
    pub shifting: bool,
}

/// What carries the characters of a [`SerialPort`].
pub trait Wire: Send {
    /// Makes sure that no other program has changed the line's settings.
    fn check_settings(&mut self) -> Result<(), Error> {
        Ok(())
    }

    /// Writes characters that go on the line from `start`, and returns how many were taken. After
    /// a short write, the descriptor becomes writable when there is room.
    fn write(&mut self, bytes: &[u8], marked: bool, start: Moment) -> io::Result<usize>;

    fn read(&mut self, words: &mut Vec<Word>) -> io::Result<()>;

    fn descriptor(&self) -> Option<BorrowedFd<'_>>;

    /// Whether there is a real transmitter, which may run late.
    fn is_uart(&self) -> bool {
        false
    }

    fn backlog(&mut self) -> Backlog {
        Backlog::default()
    }

    /// False also where there is no such line.
    fn dsr(&mut self) -> bool {
        false
    }

    /// The ninth bit, on a wire that sends it as parity. Changing it spoils unsent characters.
    fn ninth_bit(&self) -> Option<bool> {
        None
    }

    fn set_ninth_bit(&mut self, _marked: bool) -> io::Result<()> {
        Ok(())
    }

    fn violations(&mut self) -> Vec<String> {
        Vec::new()
    }
}

/// A paced line.
pub struct SerialPort<W> {
    wire: W,
    pace: Pace,
    handshake: Option<Handshake>,
    shared: bool,
    idle_until: Moment,
    /// Bytes written since the kernel's queue was last looked at.
    unchecked: usize,
    /// When the transmitter was seen empty, if nothing has been written since.
    empty_at: Option<Moment>,
    /// The length of the kernel's queue and since when, if nothing has been written since.
    held: Option<(usize, Moment)>,
}

impl<W: Wire> SerialPort<W> {
    pub fn new(wire: W, settings: &Settings) -> Self {
        Self {
            wire,
            pace: settings.pace(),
            handshake: settings.serial.dsr_handshake.then(Handshake::default),
            shared: settings.serial.shared,
            idle_until: Moment::ZERO,
            unchecked: 0,
            empty_at: Some(Moment::ZERO),
            held: None,
        }
    }

    /// Asks the transmitter how far it is, and corrects the pace.
    fn backlog(&mut self, now: Moment) -> Backlog {
        let backlog = self.wire.backlog();
        self.pace.still_queued(backlog.queued, now);
        if self.held.is_none_or(|(queued, _)| queued != backlog.queued) {
            self.held = (backlog.queued > 0).then_some((backlog.queued, now));
        }
        backlog
    }

    /// Puts off the next look at a transmitter that does not move. It is not given up, since
    /// opening a hung USB adapter again would block for seconds.
    fn backed_off(&self, retry: Moment, now: Moment) -> Moment {
        let stuck_for = self.held.map(|(_, since)| now - since);
        retry.max(now + (stuck_for.unwrap_or_default() / 4).min(STUCK_INTERVAL))
    }

    /// `Ok` with the time at which the last byte leaves, or `Err` with the time to ask again.
    fn drain(&mut self, now: Moment) -> Result<Moment, Moment> {
        if !self.wire.is_uart() {
            return Ok(self.pace.free_at());
        }
        if let Some(empty_at) = self.empty_at {
            return Ok(empty_at);
        }
        let due = self.pace.free_at() + USB_FRAME;
        if now < due {
            return Err(due);
        }
        let backlog = self.backlog(now);
        if backlog.queued > 0 {
            return Err(self.backed_off(self.pace.free_at() + USB_FRAME, now));
        }
        if backlog.shifting && now < due + STATUS_LATENCY {
            return Err(now + USB_FRAME);
        }
        Ok(*self.empty_at.insert(now))
    }

    /// Writes characters with one ninth bit from the front of `ops`, or says what to wait for.
    fn write_run(
        &mut self,
        ops: &mut VecDeque<Op>,
        marked: bool,
        now: Moment,
    ) -> Result<Option<Wait>, Error> {
        if self.wire.ninth_bit() == Some(!marked) {
            if let Err(retry) = self.drain(now) {
                return Ok(Some(Wait::Until(retry)));
            }
            self.wire.set_ninth_bit(marked)?;
            // That takes a USB adapter milliseconds, so the pace needs a fresh `now`.
            return Ok(Some(Wait::Until(now + self.pace.byte_time())));
        }
        let busy = self.pace.free_at() > now && self.pace.room(now) > 0;
        if self.wire.is_uart() && (busy || self.unchecked >= MAX_UNCHECKED) {
            self.backlog(now);
            let stalled = self.pace.room(now) == 0;
            self.unchecked = if stalled { MAX_UNCHECKED } else { 0 };
        }
        let mut run = [0; MAX_RUN];
        let bytes = ops.iter().map_while(|op| match op {
            Op::Send(word) if word.marked == marked => Some(word.byte),
            _ => None,
        });
        let room = match self.pace.room(now) {
            // Between two writes, the other program's byte could become a command's parameter.
            1.. if self.shared => MAX_RUN,
            room => room,
        };
        let mut length = 0;
        for (slot, byte) in run.iter_mut().zip(bytes.take(room)) {
            *slot = byte;
            length += 1;
        }
        if length == 0 {
            let retry = self.backed_off(self.pace.refill_at(), now);
            return Ok(Some(Wait::Until(retry)));
        }
        let start = self.pace.free_at().max(now);
        if let Some(handshake) = &mut self.handshake {
            let in_flight = (start - now).div_duration_f32(self.pace.byte_time()).ceil();
            if !handshake.allows(length, in_flight as usize, now, || self.wire.dsr()) {
                return Ok(Some(Wait::Until(now + DSR_INTERVAL)));
            }
        }
        self.wire.check_settings()?;
        let taken = self.wire.write(&run[..length], marked, start)?;
        ops.drain(..taken);
        self.pace.sent(taken, now);
        self.unchecked = self.unchecked.saturating_add(taken);
        (self.empty_at, self.held) = (None, None);
        Ok((taken < length).then_some(Wait::Writable))
    }
}

impl<W: Wire> Port for SerialPort<W> {
    fn send(&mut self, ops: &mut VecDeque<Op>, now: Moment) -> Result<Wait, Error> {
        while now >= self.idle_until {
            match ops.front().copied() {
                None if self.pace.room(now) > 0 => return Ok(Wait::Ready),
                None => return Ok(Wait::Until(self.pace.refill_at())),
                Some(Op::Send(word)) => {
                    if let Some(wait) = self.write_run(ops, word.marked, now)? {
                        return Ok(wait);
                    }
                    continue;
                }
                Some(Op::Pause(time)) => match self.drain(now) {
                    Ok(left) => self.idle_until = left.max(now) + time,
                    Err(retry) => return Ok(Wait::Until(retry)),
                },
                Some(Op::Reset | Op::Read) => {}
            }
            ops.pop_front();
        }
        Ok(Wait::Until(self.idle_until))
    }

    fn receive(&mut self, words: &mut Vec<Word>) -> io::Result<()> {
        self.wire.read(words)
    }

    fn drained_at(&self) -> Moment {
        self.pace.free_at()
    }

    fn descriptor(&self) -> Option<BorrowedFd<'_>> {
        self.wire.descriptor()
    }

    fn violations(&mut self) -> Vec<String> {
        self.wire.violations()
    }
}

#[cfg(test)]
mod tests;
