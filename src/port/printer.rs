//! A link that also carries another program's receipts, and so is held only for one update.

use std::fs::{File, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use nix::fcntl::{FcntlArg, OFlag, fcntl};

use super::kind::Kind;
use super::serial::Settings;
use super::threaded::{Schedule, ThreadedPort, Transfers, leading_bytes};
use super::tty;
use crate::wire::{Op, Serial};

/// After an update the link stays free for three times as long, within these limits. So a busy
/// program cannot crowd out receipts, and a price still waits little.
const REST_FACTOR: u32 = 3;
const MIN_REST: Duration = Duration::from_millis(30);
const MAX_REST: Duration = Duration::from_millis(300);

struct SharedLink {
    path: PathBuf,
    /// `None` for a USB printer, which has no line settings.
    serial: Option<Serial>,
}

pub fn port(path: &Path, kind: Kind, settings: &Settings) -> io::Result<ThreadedPort> {
    // Opening the device only to try it could turn a receipt away.
    nix::unistd::eaccess(path, nix::unistd::AccessFlags::W_OK)?;
    let serial = (kind != Kind::Usblp).then_some(settings.serial);
    let schedule = Schedule {
        length: Box::new(<[Op]>::len),
        rest: |line_time| (line_time * REST_FACTOR).clamp(MIN_REST, MAX_REST),
    };
    let link = SharedLink {
        path: path.into(),
        serial,
    };
    ThreadedPort::new(link, schedule, None, settings.pace())
}

impl SharedLink {
    /// Fails with `ResourceBusy` during a receipt: usblp allows one opener, and on a tty the
    /// receipt program holds the lock.
    fn take(&self) -> io::Result<File> {
        let flags = libc::O_NONBLOCK | libc::O_NOCTTY;
        let file = File::options()
            .write(true)
            .custom_flags(flags)
            .open(&self.path)?;
        tty::check_not_exclusive(&file)?;
        file.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => ErrorKind::ResourceBusy.into(),
            TryLockError::Error(error) => error,
        })?;
        // An update that stopped half-way would leave the printer deselected, and closing usblp
        // cancels a write that was not waited for.
        fcntl(&file, FcntlArg::F_SETFL(OFlag::empty()))?;
        Ok(file)
    }
}

impl Transfers for SharedLink {
    fn write(&mut self, ops: &[Op]) -> io::Result<()> {
        let file = self.take()?;
        for piece in ops.split_inclusive(|op| matches!(op, Op::Pause(_))) {
            let write = || (&file).write_all(&leading_bytes(piece));
            match self.serial {
                Some(serial) => tty::with_borrowed_line(&file, serial, write)?,
                None => write()?,
            }
            if let Some(&Op::Pause(time)) = piece.last() {
                thread::sleep(time);
            }
        }
        Ok(())
    }
}
