//! The messages of a CUSE channel, as `linux/fuse.h` lays them out. They are the same for 32-bit
//! and 64-bit programs.

use nix::errno::Errno;

/// The most bytes in one read or write. The kernel splits a longer one.
pub const MAX_TRANSFER: usize = 4096;
/// The kernel refuses to give a request to a smaller buffer (`FUSE_MIN_READ_BUFFER`).
pub const REQUEST_BUFFER: usize = 8192;

/// 7.16 is the first version whose ioctl vectors have one size on every processor.
const VERSION: [u32; 2] = [7, 16];
const IN_HEADER_BYTES: usize = 40;
const OUT_HEADER_BYTES: usize = 16;
const WRITE_IN_BYTES: usize = 40;
const IOCTL_IN_BYTES: usize = 32;

pub const OPEN: u32 = 14;
pub const READ: u32 = 15;
pub const WRITE: u32 = 16;
pub const RELEASE: u32 = 18;
pub const INTERRUPT: u32 = 36;
pub const IOCTL: u32 = 39;
pub const POLL: u32 = 40;

const CUSE_UNRESTRICTED_IOCTL: u32 = 1;
const IOCTL_RETRY: u32 = 1 << 2;
const IOCTL_32BIT: u32 = 1 << 3;
const NOTIFY_POLL: i32 = 1;

pub struct Request<'a> {
    /// The kernel never gives two requests of one channel the same id.
    pub id: u64,
    pub user: u32,
    pub thread: u32,
    pub operation: Operation<'a>,
}

/// A `client` is one open file, by the number that the reply to `Open` gave it.
pub enum Operation<'a> {
    Open {
        readable: bool,
    },
    Read {
        client: u64,
        size: usize,
        blocking: bool,
    },
    Write {
        client: u64,
        bytes: &'a [u8],
    },
    Release {
        client: u64,
    },
    /// A signal has come for the thread that waits for the request with this id.
    Interrupt(u64),
    Ioctl {
        client: u64,
        call: Ioctl<'a>,
    },
    Poll {
        client: u64,
        handle: u64,
    },
    Unknown,
}

pub struct Ioctl<'a> {
    pub command: libc::Ioctl,
    /// A number, or an address in the caller's memory.
    pub argument: u64,
    pub from_32_bits: bool,
    /// What is at that address. It is empty until a retry has asked for it.
    pub input: &'a [u8],
    /// How many bytes the reply may put at that address. It is 0 until a retry has asked for more.
    pub room: usize,
}

pub fn u32_at(bytes: &[u8], at: usize) -> Option<u32> {
    Some(u32::from_ne_bytes(*bytes.get(at..)?.first_chunk()?))
}

fn u64_at(bytes: &[u8], at: usize) -> Option<u64> {
    Some(u64::from_ne_bytes(*bytes.get(at..)?.first_chunk()?))
}

pub fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|it| it.to_ne_bytes()).collect()
}

impl<'a> Request<'a> {
    /// The request at the start of `buffer`.
    pub fn parse(buffer: &'a [u8]) -> Option<Self> {
        let body = buffer.get(IN_HEADER_BYTES..u32_at(buffer, 0)? as usize)?;
        Some(Self {
            id: u64_at(buffer, 8)?,
            user: u32_at(buffer, 24)?,
            thread: u32_at(buffer, 32)?,
            operation: Operation::parse(u32_at(buffer, 4)?, body).unwrap_or(Operation::Unknown),
        })
    }
}

impl<'a> Operation<'a> {
    fn parse(opcode: u32, body: &'a [u8]) -> Option<Self> {
        let client = u64_at(body, 0)?;
        Some(match opcode {
            OPEN => Self::Open {
                readable: u32_at(body, 0)? as i32 & libc::O_ACCMODE != libc::O_WRONLY,
            },
            READ => Self::Read {
                client,
                size: u32_at(body, 16)? as usize,
                blocking: u32_at(body, 32)? as i32 & libc::O_NONBLOCK == 0,
            },
            WRITE => Self::Write {
                client,
                bytes: body.get(WRITE_IN_BYTES..)?,
            },
            RELEASE => Self::Release { client },
            INTERRUPT => Self::Interrupt(u64_at(body, 0)?),
            IOCTL => Self::Ioctl {
                client,
                call: Ioctl {
                    from_32_bits: u32_at(body, 8)? & IOCTL_32BIT != 0,
                    command: u32_at(body, 12)? as libc::Ioctl,
                    argument: u64_at(body, 16)?,
                    room: u32_at(body, 28)? as usize,
                    input: body.get(IOCTL_IN_BYTES..)?,
                },
            },
            POLL => Self::Poll {
                client,
                handle: u64_at(body, 8)?,
            },
            _ => return None,
        })
    }
}

fn message(id: u64, code: i32, body: &[u8]) -> Vec<u8> {
    let length = (OUT_HEADER_BYTES + body.len()) as u32;
    [&words(&[length, code as u32]), &id.to_ne_bytes()[..], body].concat()
}

pub fn reply(id: u64, outcome: Result<Vec<u8>, Errno>) -> Vec<u8> {
    match outcome {
        Ok(body) => message(id, 0, &body),
        Err(error) => message(id, -(error as i32), &[]),
    }
}

/// Tells the kernel that a client may have become readable.
pub fn wake_poll(handle: u64) -> Vec<u8> {
    message(0, NOTIFY_POLL, &handle.to_ne_bytes())
}

/// The reply to the first request of a channel, which makes the kernel create `/dev/NAME`.
pub fn init_reply(id: u64, name: &[u8]) -> Vec<u8> {
    let ([major, minor], most) = (VERSION, MAX_TRANSFER as u32);
    let settings = words(&[major, minor, 0, CUSE_UNRESTRICTED_IOCTL, most, most]);
    // The device number 0 leaves the choice to the kernel. Ten spare words follow it.
    let body = [&settings[..], &words(&[0; 12]), b"DEVNAME=", name, b"\0"];
    message(id, 0, &body.concat())
}

pub fn open_out(client: u64) -> Vec<u8> {
    [client, 0].map(u64::to_ne_bytes).concat()
}

pub fn ioctl_out(output: &[u8]) -> Vec<u8> {
    [&words(&[0; 4]), output].concat()
}

/// Asks for `call` again, with `length` bytes at its address as its `input`, or else as its room.
/// The numbers of most tty ioctls do not tell the kernel that length.
pub fn ioctl_retry(call: &Ioctl<'_>, length: usize, input: bool) -> Vec<u8> {
    let vector = [call.argument, length as u64].map(u64::to_ne_bytes);
    let head = words(&[0, IOCTL_RETRY, input.into(), (!input).into()]);
    [head, vector.concat()].concat()
}
