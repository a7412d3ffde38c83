//! The address of the control socket, for both of its ends.

use std::fs::OpenOptions;
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

use nix::sys::socket::UnixAddr;

use super::SOCKET_NAME;

/// Calls `action` with a path to the socket in `directory` that is short enough for an address.
pub fn with_socket_path<T>(
    directory: &Path,
    action: impl FnOnce(&Path) -> io::Result<T>,
) -> io::Result<T> {
    let path = directory.join(SOCKET_NAME);
    if UnixAddr::new(&path).is_ok() {
        return action(&path);
    }
    let handle = OpenOptions::new()
        .read(true)
        .custom_flags(libc::O_PATH)
        .open(directory)?;
    action(format!("/proc/self/fd/{}/{SOCKET_NAME}", handle.as_raw_fd()).as_ref())
}
