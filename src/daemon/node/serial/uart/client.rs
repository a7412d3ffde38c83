//! One open file of the port: the replies that it has yet to read, and its reads that wait.

use std::time::Duration;

use nix::errno::Errno;
use serde::{Deserialize, Serialize};

use super::fuse;
use super::termios::Termios;
use crate::time::{Moment, earliest};

/// As in the kernel's tty. A reply that filled a whole transfer would make the kernel ask for more,
/// and the read would go on waiting.
const MAX_INPUT: usize = fuse::MAX_TRANSFER - 1;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Client {
    /// The thread that opened the port.
    pub thread: u32,
    pub readable: bool,
    /// What this client has set. Until then it follows the port's settings.
    pub termios: Option<Termios>,
    pub column: u32,
    pub input: Vec<u8>,
    /// What the kernel knows this client by in `poll`.
    pub poll_handle: Option<u64>,
    reads: Vec<Read>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Read {
    id: u64,
    size: usize,
    /// How many bytes end the wait.
    minimum: usize,
    /// How long the read waits after each byte.
    gap: Option<Duration>,
    deadline: Option<Moment>,
}

impl Client {
    /// How many bytes reads can get now. In canonical mode those are the whole lines.
    pub fn available(&self, termios: &Termios) -> usize {
        let ends = |&byte: &u8| !termios.is_canonical() || termios.ends_line(byte);
        self.input.iter().rposition(ends).map_or(0, |at| at + 1)
    }

    pub fn polls_readable(&self, termios: &Termios) -> bool {
        let (minimum, time) = termios.read_limits();
        self.available(termios) >= if time.is_zero() { minimum.max(1) } else { 1 }
    }

    /// Queues a read, which [`Client::finish_reads`] answers.
    pub fn begin_read(
        &mut self,
        id: u64,
        size: usize,
        blocking: bool,
        termios: &Termios,
        now: Moment,
    ) -> Result<(), Errno> {
        let (minimum, time) = termios.read_limits();
        let gap = Some(time).filter(|it| !it.is_zero());
        let deadline = match self.available(termios) {
            0 if minimum == 0 && gap.is_none() => Some(now),
            0 if !blocking => return Err(Errno::EAGAIN),
            0 => gap.filter(|_| minimum == 0).map(|it| now + it),
            _ if !blocking => Some(now),
            _ => gap.map(|it| now + it),
        };
        self.reads.push(Read {
            id,
            size,
            minimum: minimum.min(size).max(1),
            gap,
            deadline,
        });
        Ok(())
    }

    /// Adds as much of a reply as there is room for.
    pub fn receive(&mut self, reply: &[u8], termios: &Termios, now: Moment) {
        let bytes = reply.iter().filter_map(|&it| termios.process_input(it));
        let room = MAX_INPUT.saturating_sub(self.input.len());
        self.input.extend(bytes.take(room));
        for read in &mut self.reads {
            read.deadline = read.gap.map(|gap| now + gap);
        }
    }

    /// Answers the reads that have their bytes or have waited long enough, and the one with the id
    /// `interrupted`.
    pub fn finish_reads(
        &mut self,
        termios: &Termios,
        now: Moment,
        interrupted: Option<u64>,
        outbox: &mut Vec<Vec<u8>>,
    ) {
        for read in std::mem::take(&mut self.reads) {
            let available = self.available(termios);
            let is_interrupted = interrupted == Some(read.id);
            let is_late = read.deadline.is_some_and(|at| at <= now);
            if is_interrupted && available == 0 {
                outbox.push(fuse::reply(read.id, Err(Errno::EINTR)));
            } else if available >= read.minimum || is_late || is_interrupted {
                let ends = |&byte: &u8| termios.is_canonical() && termios.ends_line(byte);
                let line = self.input.iter().position(ends).map(|at| at + 1);
                let bytes = self.input.drain(..line.unwrap_or(available).min(read.size));
                outbox.push(fuse::reply(read.id, Ok(bytes.collect())));
            } else {
                self.reads.push(read);
            }
        }
    }

    pub fn deadline(&self) -> Option<Moment> {
        earliest(self.reads.iter().map(|read| read.deadline))
    }
}
