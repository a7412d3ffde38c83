//! A character device that the kernel makes for the daemon through CUSE, and its requests.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileTypeExt, OpenOptionsExt};
use std::path::Path;

use mio::Interest;

use super::journal::Journal;
use super::uart::{Peer, Uart, fuse};
use crate::daemon::clock;
use crate::daemon::context::Context;
use crate::daemon::node::stored_name;
use crate::daemon::persist::store::{CHANNEL_SUFFIX, memory_file};
use crate::time::Moment;

const CUSE: &str = "/dev/cuse";

/// Whether the kernel lays termios out as `asm-generic` does.
const KNOWN_PROCESSOR: bool = cfg!(any(
    target_arch = "x86",
    target_arch = "x86_64",
    target_arch = "arm",
    target_arch = "aarch64",
    target_arch = "riscv64"
));

pub struct Device {
    channel: File,
    journal: Journal,
    uart: Uart,
    /// The journal may hold a request that an earlier daemon did not carry out.
    inherited: bool,
}

/// What keeps the daemon from making any device, and the fix.
pub fn obstacle(context: &Context) -> Option<String> {
    if !context.directory.is_system() {
        return Some("vfdd makes no devices under --dir; run it as the service".into());
    }
    if !KNOWN_PROCESSOR {
        return Some("vfdd does not know the tty ioctls of this processor".into());
    }
    let error = open_channel().err()?;
    let fix = match error.kind() {
        ErrorKind::PermissionDenied => "run vfdd as root, and allow it that device",
        _ => "run `modprobe cuse && systemctl reload vfdd` as root",
    };
    Some(format!("cannot open {CUSE}: {error}; {fix}"))
}

fn open_channel() -> io::Result<File> {
    let mut options = File::options();
    options.read(true).write(true);
    options.custom_flags(libc::O_NONBLOCK).open(CUSE)
}

/// The names of a device's channel and journal in the descriptor store.
fn stored_names(path: &Path) -> [String; 2] {
    [CHANNEL_SUFFIX, ".journal"].map(|suffix| stored_name(path) + suffix)
}

fn is_device(path: &Path) -> bool {
    fs::symlink_metadata(path).is_ok_and(|it| it.file_type().is_char_device())
}

/// Frees `path` of the device that an earlier daemon left there, if it did.
pub fn remove_inherited(context: &mut Context, path: &Path) {
    if context.store.take(&stored_names(path)[0]).is_some() {
        remove(context, path);
    }
}

/// The kernel would remove the name too, but only once systemd has closed its copy of the channel.
fn remove(context: &Context, path: &Path) {
    (stored_names(path).iter()).for_each(|name| context.store.discard(name));
    if is_device(path) {
        let _ = fs::remove_file(path);
    }
}

impl Device {
    /// Takes over the device at `path` from the last daemon, or else makes it. `own_name` says that
    /// the name is vfdd's rather than a user's choice.
    pub fn open(context: &mut Context, path: &Path, own_name: bool) -> io::Result<Self> {
        let device = match Self::adopt(context, path) {
            Some(device) => device,
            None => {
                context.directory.vacate(path, own_name)?;
                Self::create(context, path)?
            }
        };
        context.watch(&device, Interest::READABLE)?;
        context.own_nodes.insert(path.into());
        Ok(device)
    }

    fn adopt(context: &mut Context, path: &Path) -> Option<Self> {
        let [channel, journal] = stored_names(path).map(|name| context.store.take(&name));
        let channel = channel?.into();
        let journal = journal.filter(|_| is_device(path));
        let Some((journal, uart)) = journal.and_then(|it| Journal::adopt(it.into())) else {
            // Without its journal, only the end of the channel frees the clients that wait.
            remove(context, path);
            return None;
        };
        Some(Self {
            channel,
            journal,
            uart,
            inherited: true,
        })
    }

    fn create(context: &Context, path: &Path) -> io::Result<Self> {
        let name = path.strip_prefix(&context.directory.nodes);
        let name = name.map_err(|_| io::Error::other("a serial port must be in /dev"))?;
        let [channel_name, journal_name] = stored_names(path);
        let memory = memory_file(&journal_name).ok_or_else(io::Error::last_os_error)?;
        let mut journal = Journal::create(memory.into())?;
        let mut channel = open_channel()?;
        let mut first = [0; fuse::REQUEST_BUFFER];
        let length = channel.read(&mut first)?;
        let init = fuse::Request::parse(&first[..length]).ok_or(ErrorKind::InvalidData)?;
        channel.write_all(&fuse::init_reply(init.id, name.as_os_str().as_bytes()))?;
        if !is_device(path) {
            let cause = "the kernel made no device; choose another name, and see `dmesg`";
            return Err(io::Error::other(cause));
        }
        let uart = Uart::default();
        journal.save(&uart);
        context.store.keep(&journal_name, journal.as_fd());
        context.store.keep(&channel_name, channel.as_fd());
        Ok(Self {
            channel,
            journal,
            uart,
            inherited: false,
        })
    }

    /// Removes the device. The calls of clients that hold it fail from then on.
    pub fn close(self, context: &mut Context, path: &Path) {
        context.unwatch(&self);
        context.own_nodes.remove(path);
        remove(context, path);
    }

    /// Carries out the next request. Fails with `WouldBlock` if there is none.
    pub fn serve(&mut self, peer: &mut impl Peer) -> io::Result<()> {
        if std::mem::take(&mut self.inherited) {
            // If this request crashed the last daemon and crashes this one, the next must not try.
            let mut skipped = self.uart.clone();
            skipped.handle(
                self.journal.request(),
                &mut Deaf(peer.size()),
                clock::moment(),
            );
            self.journal.save(&skipped);
        } else if self.channel.read(self.journal.request())? == 0 {
            return Err(ErrorKind::UnexpectedEof.into());
        }
        // The request may be newer than the turn, and `VTIME` must not run out early.
        self.uart
            .handle(self.journal.request(), peer, clock::moment());
        self.commit();
        Ok(())
    }

    pub fn deadline(&self) -> Option<Moment> {
        self.uart.deadline()
    }

    pub fn expire(&mut self, now: Moment) {
        if self.deadline().is_some_and(|at| at <= now) {
            self.uart.expire(now);
            self.commit();
        }
    }

    fn commit(&mut self) {
        self.journal.save(&self.uart);
        for message in self.uart.outbox.drain(..) {
            // The kernel refuses a reply that it has had from the last daemon.
            let _ = self.channel.write_all(&message);
        }
    }
}

impl AsFd for Device {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.channel.as_fd()
    }
}

/// A display of this size that ignores everything.
struct Deaf([u16; 2]);

impl Peer for Deaf {
    fn receive(&mut self, _: u64, _: &[u8]) -> Vec<u8> {
        Vec::new()
    }

    fn hang_up(&mut self, _: u64) {}

    fn size(&self) -> [u16; 2] {
        self.0
    }
}
