//! What all displays share: the poller, the directory, the descriptor store and the permissions.

use std::collections::BTreeSet;
use std::fs::{self, Permissions};
use std::io;
use std::os::fd::{AsFd, AsRawFd, RawFd};
use std::os::unix::fs::{PermissionsExt, chown};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use mio::unix::SourceFd;
use mio::{Interest, Registry, Token, Waker};
use nix::unistd::{Gid, Group, getgroups, setgroups};

use crate::daemon::node::directory::Directory;
use crate::daemon::node::watcher::Watcher;
use crate::daemon::persist::store::Store;

pub const DEFAULT_GROUP: &str = "dialout";

/// The token of the event that some attempt to open a port has finished.
pub const OPENED: Token = Token(usize::MAX);

fn default_group() -> Option<Gid> {
    Some(Group::from_name(DEFAULT_GROUP).ok()??.gid)
}

/// Lets the service open the ports that root does not own. The unit cannot ask for the group, as
/// systemd refuses to start a service whose group is missing.
pub fn join_default_group() {
    if let (Some(group), Ok(mut groups)) = (default_group(), getgroups()) {
        groups.push(group);
        // Only root may, and any other user has the groups that the administrator gave it.
        let _ = setgroups(&groups);
    }
}

/// Who may use the nodes and the socket: the daemon's user, and one group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Access(Option<Gid>);

impl Access {
    pub fn new(group: Option<&Group>) -> Self {
        Self(group.map(|group| group.gid).or_else(default_group))
    }

    /// Lets the group read and write `path`.
    pub fn apply(self, path: &Path) -> io::Result<()> {
        self.share(path, 0o660)
    }

    /// Lets the group read a file, or list a directory.
    pub fn let_read(self, path: &Path) -> io::Result<()> {
        self.share(path, if path.is_dir() { 0o750 } else { 0o640 })
    }

    /// A daemon that may not give a file to the group keeps it to its own user.
    fn share(self, path: &Path, mode: u32) -> io::Result<()> {
        let give = |group: Gid| chown(path, None, Some(group.as_raw())).is_ok();
        let mask = if self.0.is_some_and(give) {
            0o770
        } else {
            0o700
        };
        fs::set_permissions(path, Permissions::from_mode(mode & mask))
    }
}

pub struct Context {
    registry: Registry,
    /// Raises [`OPENED`].
    pub waker: Arc<Waker>,
    pub directory: Directory,
    pub store: Store,
    pub access: Access,
    pub watcher: Option<Watcher>,
    /// The devices behind our own nodes.
    pub own_nodes: BTreeSet<PathBuf>,
}

impl Context {
    pub fn new(
        registry: Registry,
        directory: Directory,
        store: Store,
        access: Access,
    ) -> io::Result<Self> {
        let mut context = Self {
            waker: Arc::new(Waker::new(&registry, OPENED)?),
            registry,
            directory,
            store,
            access,
            watcher: None,
            own_nodes: BTreeSet::new(),
        };
        match Watcher::new().and_then(|it| context.watch(&it, Interest::READABLE).map(|()| it)) {
            Ok(watcher) => context.watcher = Some(watcher),
            Err(error) => log::warn!(
                "cannot tell when clients leave ({error}), so their settings will outlast them; \
                 raise the sysctl fs.inotify.max_user_instances and restart vfdd"
            ),
        }
        Ok(context)
    }

    /// Asks for edge-triggered events. Their token is the descriptor's number.
    pub fn watch(&self, source: &impl AsFd, interest: Interest) -> io::Result<()> {
        let descriptor = source.as_fd().as_raw_fd();
        let (source, token) = (&mut SourceFd(&descriptor), Token(descriptor as usize));
        match self.registry.register(source, token, interest) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                self.registry.reregister(source, token, interest)
            }
            result => result,
        }
    }

    /// Closing a descriptor ends its events, unless systemd's store has a copy. Then call this.
    pub fn unwatch(&self, source: &impl AsFd) {
        let descriptor = source.as_fd().as_raw_fd();
        let _ = self.registry.deregister(&mut SourceFd(&descriptor));
    }
}

/// Whether an event with this token is about `source`.
pub fn is_about(token: Token, source: &impl AsFd) -> bool {
    source.as_fd().as_raw_fd() == token.0 as RawFd
}
