//! systemd's descriptor store, in which the ptys and screens outlive the daemon.
#![allow(unsafe_code)]

use std::collections::BTreeMap;
use std::env;
use std::ffi::CString;
use std::os::fd::{BorrowedFd, FromRawFd, OwnedFd, RawFd};
use std::sync::Once;

use sd_notify::NotifyState;

/// How the name of a CUSE channel ends.
pub const CHANNEL_SUFFIX: &str = ".cuse";

/// A new file in memory. The system call is made directly, as glibc has no function for it before
/// 2.27.
pub fn memory_file(name: &str) -> Option<OwnedFd> {
    let name = CString::new(name).ok()?;
    // SAFETY: the call only reads `name`, which ends in a NUL.
    let result = unsafe { libc::syscall(libc::SYS_memfd_create, name.as_ptr(), libc::MFD_CLOEXEC) };
    // SAFETY: a result that is no error is a new descriptor, which nothing else owns.
    (result >= 0).then(|| unsafe { OwnedFd::from_raw_fd(result as RawFd) })
}

#[derive(Debug, Default)]
pub struct Store {
    /// Whether there is a service manager to keep anything.
    active: bool,
    /// What the last daemon left, and nobody has taken yet.
    inherited: BTreeMap<String, OwnedFd>,
}

impl Store {
    /// Takes what systemd passed to this process. Call it before closing any descriptor.
    pub fn inherit() -> Self {
        static TAKEN: Once = Once::new();
        let mut inherited = BTreeMap::new();
        TAKEN.call_once(|| {
            for (descriptor, name) in sd_notify::listen_fds_with_names().into_iter().flatten() {
                // SAFETY: systemd passed this descriptor to this very process, `sd_notify` has
                // seen that it is open, and `TAKEN` makes this its only owner.
                inherited.insert(name, unsafe { OwnedFd::from_raw_fd(descriptor) });
            }
        });
        // A daemon started from another service's shell inherits only NOTIFY_SOCKET.
        let variables = ["NOTIFY_SOCKET", "RUNTIME_DIRECTORY"];
        Self {
            active: variables.iter().all(|name| env::var_os(name).is_some()),
            inherited,
        }
    }

    pub fn is_active(&self) -> bool {
        self.active
    }

    pub fn take(&mut self, name: &str) -> Option<OwnedFd> {
        self.inherited.remove(name)
    }

    /// Stores `descriptor` in place of any other of this name.
    pub fn keep(&self, name: &str, descriptor: BorrowedFd<'_>) {
        if !self.active {
            return;
        }
        self.discard(name);
        // systemd would drop a master that hangs up, which it does whenever no slave is open.
        let unwatched = NotifyState::Custom("FDPOLL=0");
        let state = [NotifyState::FdStore, NotifyState::FdName(name), unwatched];
        if let Err(error) = sd_notify::notify_with_fds(&state, &[descriptor]) {
            log::warn!(target: name, "{name} will not survive a restart: systemd did not take it: {error}");
        }
    }

    pub fn discard(&self, name: &str) {
        if self.active {
            let _ = sd_notify::notify(&[NotifyState::FdStoreRemove, NotifyState::FdName(name)]);
        }
    }

    /// Discards the descriptors of displays that no longer exist.
    pub fn discard_untaken(&mut self) {
        for name in std::mem::take(&mut self.inherited).keys() {
            self.discard(name);
        }
    }
}

/// Inherited descriptors remain here only if the daemon could not start. Ptys can wait for the next
/// try, but a CUSE channel is discarded, or its clients would hang in every call until then.
impl Drop for Store {
    fn drop(&mut self) {
        let channels = self
            .inherited
            .keys()
            .filter(|it| it.ends_with(CHANNEL_SUFFIX));
        channels.for_each(|name| self.discard(name));
    }
}
