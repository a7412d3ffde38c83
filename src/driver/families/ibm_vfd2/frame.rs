//! The characters, control bytes and frames of IBM's Serial I/O link.

use std::collections::VecDeque;
use std::time::Duration;

use crc::{CRC_16_IBM_SDLC, Crc};

use crate::wire::{Command, Op, Word};

pub const BAUD: u32 = 187_500;
pub const BROADCAST: u8 = 0x7A;
const POLL: u8 = 0x80;
const END_OF_POLL: u8 = 0x5A;
const FLAG: u8 = 0x7E;

const RECEIVE_READY: u8 = 0x01;
const NON_SEQUENCED_INFORMATION: u8 = 0x03;
const REQUEST_ON_LINE: u8 = 0x0F;
const NON_SEQUENCED_ACKNOWLEDGE: u8 = 0x63;
const SET_NORMAL_RESPONSE_MODE: u8 = 0x83;
const COMMAND_REJECT: u8 = 0x87;
/// The bits that are clear in the control byte of an information frame.
const NOT_INFORMATION: u8 = 0x11;
/// The bits of a supervisory control byte that are not the receive count.
const SUPERVISORY: u8 = 0x1F;
/// Send and receive counts run modulo 8.
pub const COUNT_MASK: u8 = 7;

const CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_IBM_SDLC);

/// The manual asks for a wait of 60h after an address, which we take for bit times.
const ADDRESS_WAIT: Duration = bit_times(0x60);
const IDLE_BEFORE_POLL: Duration = bit_times(24);

/// Address, control, status, five bytes of device information and the CRC.
const MAX_REPLY: usize = 10;
/// The most frames and polls whose echo is awaited.
const MAX_ECHOES: usize = 16;

const fn bit_times(bits: u64) -> Duration {
    Duration::from_nanos(bits * 1_000_000_000 / BAUD as u64)
}

/// The byte after a frame's address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    Information { sent: u8, received: u8 },
    ReceiveReady { received: u8 },
    SetNormalResponseMode,
    Acknowledge,
    RequestOnLine,
    NonSequenced,
    Reject,
}

impl Control {
    fn byte(self) -> u8 {
        match self {
            Self::Information { sent, received } => received << 5 | sent << 1,
            Self::ReceiveReady { received } => received << 5 | RECEIVE_READY,
            Self::SetNormalResponseMode => SET_NORMAL_RESPONSE_MODE,
            Self::Acknowledge => NON_SEQUENCED_ACKNOWLEDGE,
            Self::RequestOnLine => REQUEST_ON_LINE,
            Self::NonSequenced => NON_SEQUENCED_INFORMATION,
            Self::Reject => COMMAND_REJECT,
        }
    }

    /// `None` for what a display never sends.
    fn from_display(byte: u8) -> Option<Self> {
        let (sent, received) = (byte >> 1 & COUNT_MASK, byte >> 5);
        match byte {
            NON_SEQUENCED_ACKNOWLEDGE => Some(Self::Acknowledge),
            REQUEST_ON_LINE => Some(Self::RequestOnLine),
            COMMAND_REJECT => Some(Self::Reject),
            _ if byte & NOT_INFORMATION == 0 => Some(Self::Information { sent, received }),
            _ if byte & SUPERVISORY == RECEIVE_READY => Some(Self::ReceiveReady { received }),
            _ => None,
        }
    }
}

pub fn frame(meaning: &'static str, address: u8, control: Control, data: &[u8]) -> Command {
    let mut bytes = [&[address, control.byte()], data].concat();
    bytes.extend(CRC.checksum(&bytes).to_le_bytes());
    let mut ops = vec![Op::marked(address), Op::Pause(ADDRESS_WAIT)];
    ops.extend(bytes[1..].iter().copied().map(Op::byte));
    ops.push(Op::marked(FLAG));
    Command::of(meaning, ops)
}

/// Each of a poll's two characters follows an idle line. A pause costs the daemon a wake-up, so
/// the first is left out where the line is known to be `idle`.
pub fn poll(address: u8, idle: bool) -> Command {
    let calls = [Op::Pause(IDLE_BEFORE_POLL), Op::marked(address | POLL)].repeat(2);
    Command::of("poll", calls[usize::from(idle)..].to_vec())
}

/// A display's answer to a poll.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reply {
    EndOfPoll,
    Frame {
        address: u8,
        control: Control,
        data: Vec<u8>,
    },
}

/// Finds replies among noise and the echo of our own characters.
///
/// A frame is known by its flag and CRC, whatever its address bits: an FTDI adapter reports a
/// parity error for a whole USB packet, and some others report none.
#[derive(Debug, Default)]
pub struct Receiver {
    recent: Vec<u8>,
    /// The commands whose echo is awaited, since some adapters receive what they send.
    echo: VecDeque<Vec<u8>>,
    /// The index in `echo` of the command now arriving, and of its next character.
    expected: Option<(usize, usize)>,
    /// The adapter has echoed a whole poll, so it will echo every command, however late.
    echoing: bool,
}

impl Receiver {
    pub fn expect_echo(&mut self, command: &Command) {
        if self.echo.len() == MAX_ECHOES {
            self.echo.pop_front();
            self.expected = None;
        }
        let bytes = command.words().map(|word| word.byte);
        self.echo.push_back(bytes.collect());
    }

    /// Earlier echoes count as lost only once a later one is complete, since a reply may begin with
    /// the same bytes as an echo.
    fn is_echo(&mut self, heard: u8) -> bool {
        let holds = |&(command, at): &(usize, usize)| {
            self.echo.get(command).and_then(|bytes| bytes.get(at)) == Some(&heard)
        };
        let starts = (0..self.echo.len()).map(|command| (command, 0));
        let Some((command, at)) = self.expected.take().into_iter().chain(starts).find(holds) else {
            return false;
        };
        if at + 1 < self.echo[command].len() {
            self.expected = Some((command, at + 1));
        } else {
            self.echo.drain(..=command);
            self.echoing |= heard >= POLL;
        }
        true
    }

    pub fn push(&mut self, word: Word) -> Option<Reply> {
        // A true reply may begin like our frame, but only the echo follows it to its end.
        let echoed = self.is_echo(word.byte);
        let reply = match word.byte {
            END_OF_POLL if word.marked => Some(Reply::EndOfPoll),
            FLAG => (0..self.recent.len()).find_map(|start| parse(&self.recent[start..])),
            _ => None,
        };
        if matches!(reply, Some(Reply::Frame { .. })) {
            self.recent.clear();
        } else if self.recent.len() == MAX_REPLY {
            self.recent.remove(0);
        }
        self.recent.push(word.byte);
        let reply = reply.filter(|_| !echoed)?;
        if !self.echoing {
            self.echo.clear();
        }
        Some(reply)
    }
}

fn parse(bytes: &[u8]) -> Option<Reply> {
    let (body, crc) = bytes.split_last_chunk()?;
    let (&[address, control], data) = body.split_first_chunk()?;
    let control = Control::from_display(control)?;
    (CRC.checksum(body) == u16::from_le_bytes(*crc)).then(|| Reply::Frame {
        address,
        control,
        data: data.to_vec(),
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const REQUEST_ON_LINE_FROM_25: [u8; 5] = [0x25, 0x0F, 0x3B, 0xAA, FLAG];

    fn push_all(receiver: &mut Receiver, bytes: &[u8], marked: bool) -> Vec<Reply> {
        let push = |&byte| receiver.push(Word { byte, marked });
        bytes.iter().filter_map(push).collect()
    }

    #[test]
    fn echoed_letter_z_is_no_end_of_poll() {
        let mut receiver = Receiver::default();
        let sent = frame("", 0x24, Control::NonSequenced, b"Z");
        receiver.expect_echo(&sent);
        assert_eq!(push_all(&mut receiver, &[0x24, 0x03, b'Z'], true), []);
        assert_eq!(push_all(&mut receiver, b"Z", true), [Reply::EndOfPoll]);
    }

    #[test]
    fn echo_after_a_lost_character_is_still_no_reply() {
        let mut receiver = Receiver::default();
        receiver.expect_echo(&poll(0x25, true));
        receiver.expect_echo(&frame("", 0x25, Control::ReceiveReady { received: 1 }, &[]));
        let echo = [0xA5, 0x25, 0x21, 0x47, 0x62, FLAG];
        assert_eq!(push_all(&mut receiver, &echo, false), []);
    }

    #[test]
    fn frame_is_found_where_every_character_seems_marked() {
        let replies = push_all(&mut Receiver::default(), &REQUEST_ON_LINE_FROM_25, true);
        assert!(matches!(replies[..], [Reply::Frame { address: 0x25, .. }]));
    }

    #[test]
    fn frame_with_a_wrong_crc_is_dropped() {
        let mut bytes = REQUEST_ON_LINE_FROM_25;
        bytes[2] ^= 1;
        assert_eq!(push_all(&mut Receiver::default(), &bytes, false), []);
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::with_cases(64)
        })]

        #[test]
        fn noise_neither_grows_the_receiver_nor_hides_the_next_frame(
            noise in prop::collection::vec((any::<u8>(), prop::bool::weighted(0.05)), 0..500),
        ) {
            let mut receiver = Receiver::default();
            for (byte, marked) in noise {
                receiver.expect_echo(&poll(0x25, true));
                receiver.push(Word { byte, marked });
                prop_assert!(receiver.recent.len() <= MAX_REPLY && receiver.echo.len() <= MAX_ECHOES);
            }
            let (address, control, data) = (0x25, Control::RequestOnLine, Vec::new());
            let replies = push_all(&mut receiver, &REQUEST_ON_LINE_FROM_25, false);
            prop_assert_eq!(replies, [Reply::Frame { address, control, data }]);
        }
    }
}
