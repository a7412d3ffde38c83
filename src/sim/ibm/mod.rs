//! IBM's 40 Character VFD II as a secondary station on the Serial I/O bus: characters to frames.

mod link;
#[cfg(test)]
mod noisy;
mod side;
#[cfg(test)]
mod tests;

use std::time::Duration;

use crc::{CRC_16_IBM_SDLC, Crc};
use link::{Reset, Station};
#[cfg(test)]
pub use noisy::{NoiseSwitch, Noisy};

use super::outputs::{Hex, Outputs};
use super::{Glass, Setup, Simulator, Word};

const FIRST_ADDRESS: u8 = 0x24;
const SECOND_ADDRESS: u8 = 0x25;
const END_OF_POLL: u8 = 0x5A;
const BROADCAST: u8 = 0x7A;
const FLAG: u8 = 0x7E;
const POLL: u8 = 0x80;

const CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_IBM_SDLC);
/// Address, control, 256 bytes of data and the CRC.
const LONGEST_FRAME: usize = 260;

/// The prefix of the violations that noise on the line can cause too.
const LINK: &str = "link: ";

/// Counted from one character's last bit to the next one's, so with that character's start, data
/// and address bits. The manual's 60h has no unit, and is read as bit times.
const ADDRESS_WAIT: Duration = bit_times(0x60 + 10);
const BEFORE_POLL: Duration = bit_times(24 + 10);
/// Until it is first polled, the display swaps the two wires this often.
const SWAP_TIME: Duration = Duration::from_millis(50);

const fn bit_times(bits: u64) -> Duration {
    Duration::from_nanos(bits * 1_000_000_000 / 187_500)
}

/// The characters of a frame, from its address, control byte and data.
fn frame(bytes: &[u8]) -> Vec<Word> {
    let crc = CRC.checksum(bytes).to_le_bytes();
    let words = bytes.iter().chain(&crc).enumerate();
    words
        .map(|(index, &byte)| Word {
            byte,
            marked: index == 0,
        })
        .chain([Word::marked(FLAG)])
        .collect()
}

enum Receiving {
    Nothing,
    /// The first of the two characters of a poll for this display.
    Poll(u8),
    Frame(Vec<u8>),
    /// A frame that is for another device, or already lost.
    Ignored,
}

pub struct Vfd2 {
    setup: Setup,
    stations: Vec<Station>,
    receiving: Receiving,
    last_heard: Option<Duration>,
    polled: bool,
    outputs: Outputs,
}

impl Vfd2 {
    pub fn new(setup: &Setup) -> Self {
        let addresses: &[u8] = match (setup.two_sided, setup.second_address) {
            (true, _) => &[FIRST_ADDRESS, SECOND_ADDRESS],
            (false, false) => &[FIRST_ADDRESS],
            (false, true) => &[SECOND_ADDRESS],
        };
        Self {
            setup: setup.clone(),
            stations: addresses
                .iter()
                .map(|&address| Station::new(address, setup))
                .collect(),
            receiving: Receiving::Nothing,
            last_heard: None,
            polled: false,
            outputs: Outputs::default(),
        }
    }

    fn has(&self, address: u8) -> bool {
        self.stations
            .iter()
            .any(|station| station.address == address)
    }

    fn poll(&mut self, address: u8, at: Option<Duration>) {
        let swapped = at.is_some_and(|at| at.as_millis() / SWAP_TIME.as_millis() % 2 == 1);
        self.polled |= !swapped;
        let station = self
            .stations
            .iter_mut()
            .find(|station| station.address == address);
        if let Some(station) = station.filter(|_| self.polled) {
            self.outputs.send(station.answer_poll());
        }
    }

    fn end_frame(&mut self, bytes: &[u8]) {
        let checked = bytes
            .split_last_chunk()
            .filter(|(body, crc)| CRC.checksum(body).to_le_bytes() == **crc);
        let Some((&[address, control, ref data @ ..], _)) = checked else {
            return self
                .outputs
                .violation(format_args!("{LINK}{}: bad CRC", Hex(bytes)));
        };
        let result = self
            .stations
            .iter_mut()
            .try_for_each(|station| match address {
                BROADCAST => station.take_broadcast(control, data, &mut self.outputs),
                _ if address == station.address => station.take(control, data, &mut self.outputs),
                _ => Ok(()),
            });
        if result == Err(Reset) {
            self.power_cycle();
        }
    }

    /// Takes a character that has the address bit.
    fn take_marked(&mut self, byte: u8, before: Receiving, at: Option<Duration>) -> Receiving {
        match (byte, before) {
            (_, Receiving::Poll(first)) if byte == first => self.poll(byte & !POLL, at),
            (FLAG, Receiving::Frame(bytes)) => self.end_frame(&bytes),
            (POLL.., _) if self.has(byte & !POLL) => return Receiving::Poll(byte),
            (FLAG | END_OF_POLL | POLL.., _) => {}
            _ if byte == BROADCAST || self.has(byte) => return Receiving::Frame(vec![byte]),
            _ => return Receiving::Ignored,
        }
        Receiving::Nothing
    }

    fn take_data(&mut self, byte: u8, before: Receiving, gap: Duration) -> Receiving {
        match before {
            Receiving::Frame(bytes) if bytes.len() == 1 && gap < ADDRESS_WAIT => {
                self.outputs.violation(format_args!(
                    "{byte:02X}: came {gap:?} after the address, within the address wait time"
                ));
            }
            Receiving::Frame(mut bytes) if bytes.len() < LONGEST_FRAME => {
                bytes.push(byte);
                return Receiving::Frame(bytes);
            }
            Receiving::Frame(_) => self.outputs.violation(format_args!("{LINK}frame too long")),
            Receiving::Nothing => {
                self.outputs
                    .violation(format_args!("{LINK}{byte:02X}: outside any frame"));
            }
            Receiving::Poll(_) | Receiving::Ignored => {}
        }
        Receiving::Ignored
    }
}

impl Simulator for Vfd2 {
    fn receive(&mut self, word: Word, at: Option<Duration>) {
        let before = std::mem::replace(&mut self.receiving, Receiving::Nothing);
        let last_heard = std::mem::replace(&mut self.last_heard, at);
        let gap = at
            .zip(last_heard)
            .map_or(Duration::MAX, |(at, last)| at.saturating_sub(last));
        if let Receiving::Poll(first) = before
            && word != Word::marked(first)
        {
            self.outputs
                .violation(format_args!("{LINK}{first:02X}: a poll must be sent twice"));
        }
        if word.marked && word.byte >= POLL && gap < BEFORE_POLL {
            self.outputs
                .refuse(&[word.byte], "a poll must follow 24 idle bits");
        }
        self.receiving = if word.marked {
            self.take_marked(word.byte, before, at)
        } else {
            self.take_data(word.byte, before, gap)
        };
    }

    fn replies(&mut self) -> Vec<Word> {
        self.outputs.take_replies()
    }

    fn sides(&self) -> Vec<Glass> {
        self.stations
            .iter()
            .map(|station| station.side.glass())
            .collect()
    }

    fn violations(&mut self) -> Vec<String> {
        self.outputs.take_violations()
    }

    fn power_cycle(&mut self) {
        let outputs = std::mem::take(&mut self.outputs);
        // It may wake in the middle of a frame, through no fault of the host's.
        *self = Self {
            outputs,
            receiving: Receiving::Ignored,
            ..Self::new(&self.setup)
        };
    }
}
