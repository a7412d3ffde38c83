//! The journal, from which the next daemon answers every request that this one has read, even if
//! this one is killed.
//!
//! The kernel gives out a request once, and its thread waits for the reply beyond the reach of any
//! signal. So requests are read straight into a memory file in the descriptor store, and the port's
//! state goes into that file, with its replies, before they are sent. The next daemon sends those
//! replies again, which the kernel ignores if it has had them, and carries out the last request
//! unless the state includes it. A request that changes nothing needs no entry, since it may be
//! carried out twice.
//!
//! After the request come two slots for the state. They are used in turn, so one is always whole.
#![allow(unsafe_code)]

use std::borrow::Cow;
use std::fs::File;
use std::io;
use std::num::NonZeroUsize;
use std::os::fd::{AsFd, BorrowedFd};
use std::ptr::NonNull;

use nix::sys::mman::{MapFlags, ProtFlags, mmap, munmap};
use serde::{Deserialize, Serialize};

use super::uart::Uart;
use super::uart::fuse::REQUEST_BUFFER;
use crate::daemon::persist::record;

const VERSION: u32 = 1;
/// Where the slots start. The gap after the first takes no memory until it is written.
const SLOTS: [u64; 2] = [REQUEST_BUFFER as u64, record::MAX_BYTES as u64];

type Buffer = [u8; REQUEST_BUFFER];

#[derive(Serialize, Deserialize)]
struct Entry<'a> {
    version: u32,
    number: u64,
    uart: Cow<'a, Uart>,
}

pub struct Journal {
    file: File,
    request: NonNull<Buffer>,
    /// The number of the latest entry.
    number: u64,
    /// The state in that entry.
    saved: Option<Uart>,
}

impl Journal {
    pub fn create(file: File) -> io::Result<Self> {
        file.set_len(REQUEST_BUFFER as u64)?;
        Self::map(file, 0)
    }

    /// Takes over an earlier daemon's journal, with the state that it holds.
    pub fn adopt(file: File) -> Option<(Self, Uart)> {
        let entries = SLOTS.map(|at| record::read::<Entry<'_>>(&file, at));
        let latest = entries.into_iter().flatten().max_by_key(|it| it.number);
        let entry = latest.filter(|it| it.version <= VERSION)?;
        Some((Self::map(file, entry.number).ok()?, entry.uart.into_owned()))
    }

    fn map(file: File, number: u64) -> io::Result<Self> {
        const LENGTH: NonZeroUsize = NonZeroUsize::new(REQUEST_BUFFER).unwrap();
        let access = ProtFlags::PROT_READ | ProtFlags::PROT_WRITE;
        // A page fault in a daemon that is being killed would leave half a request.
        let flags = MapFlags::MAP_SHARED | MapFlags::MAP_POPULATE;
        // SAFETY: the kernel chooses the address, so no other memory is affected.
        let request = unsafe { mmap(None, LENGTH, access, flags, &file, 0) }?.cast();
        Ok(Self {
            file,
            request,
            number,
            saved: None,
        })
    }

    /// Where requests are read to. It starts with the last one.
    pub fn request(&mut self) -> &mut [u8] {
        // SAFETY: the mapping lasts as long as `self`, and the file is at least as long as it. No
        // other process writes to the file, and `save` writes only beyond the mapping.
        unsafe { self.request.as_mut() }
    }

    /// Adds an entry if the state has changed, and says whether it has.
    pub fn save(&mut self, uart: &Uart) -> bool {
        if self.saved.as_ref().is_some_and(|it| it.has_state_of(uart)) {
            return false;
        }
        self.saved = Some(uart.clone());
        self.number += 1;
        let entry = Entry {
            version: VERSION,
            number: self.number,
            uart: Cow::Borrowed(uart),
        };
        record::write(&self.file, SLOTS[self.number as usize % 2], &entry);
        true
    }
}

impl AsFd for Journal {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.file.as_fd()
    }
}

impl Drop for Journal {
    fn drop(&mut self) {
        // SAFETY: this is the mapping that `map` made, and no borrow of it outlives `self`.
        let _ = unsafe { munmap(self.request.cast(), REQUEST_BUFFER) };
    }
}

#[cfg(test)]
mod tests {
    use std::os::unix::fs::FileExt;

    use serde_json::{Value, json};

    use super::*;

    #[test]
    fn next_daemon_gets_the_request_and_the_latest_whole_state() {
        let file = tempfile::tempfile().unwrap();
        let adopt = || Journal::adopt(file.try_clone().unwrap()).unwrap();
        let mut journal = Journal::create(file.try_clone().unwrap()).unwrap();
        for reply in 1..=3 {
            let state = json!({ "outbox": [[reply]], "line_waits": [reply] });
            assert!(journal.save(&serde_json::from_value(state).unwrap()));
        }
        journal.request().fill(7);
        assert_eq!(adopt().0.request(), [7; REQUEST_BUFFER]);
        assert_eq!(adopt().1.outbox, [[3]]);

        file.write_all_at(b"torn", SLOTS[1] + 20).unwrap();
        assert_eq!(adopt().1.outbox, [[2]]);
    }

    #[test]
    fn first_format_opens_whole() {
        let json = include_str!("../../../../tests/formats/serial-1.json");
        let first: Value = serde_json::from_str(json).unwrap();
        let file = tempfile::tempfile().unwrap();
        record::write(&file, SLOTS[0], &first);
        let (_, uart) = Journal::adopt(file).unwrap();
        assert_eq!(serde_json::to_value(uart).unwrap(), first["uart"]);
    }
}
