//! One connection to the control socket. It raises no signal and no wait outlasts its deadline.

use std::io::{self, ErrorKind, Read};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::socket::{self, AddressFamily, MsgFlags, SockFlag, SockType, UnixAddr};

use super::Error;
use crate::protocol::{
    Action, DisplayInfo, MAX_MESSAGE_BYTES, Reply, Request, SOCKET_NAME, SYSTEM_DIRECTORY, Shown,
    with_socket_path,
};

/// How soon to try again while the daemon's queue of new connections is full.
const CONNECT_RETRY: Duration = Duration::from_millis(5);

/// The directory that `VFD_DIR` names.
pub fn chosen_directory() -> Option<PathBuf> {
    let chosen = std::env::var_os("VFD_DIR").filter(|directory| !directory.is_empty());
    chosen.map(PathBuf::from)
}

/// Where the daemon's socket is: `VFD_DIR`, or the system's directory.
pub fn default_directory() -> PathBuf {
    chosen_directory().unwrap_or(SYSTEM_DIRECTORY.into())
}

/// The daemon's directory for a display that a user has named, and how to name it to the daemon.
/// The path of a device file leads to its daemon even without `VFD_DIR`.
pub fn locate(display: &str) -> (PathBuf, String) {
    if !display.contains('/') {
        return (default_directory(), display.into());
    }
    let path = std::path::absolute(display).unwrap_or(display.into());
    let beside = path
        .parent()
        .filter(|parent| parent.join(SOCKET_NAME).exists());
    let directory = beside.map_or_else(default_directory, Path::to_path_buf);
    let terminal = path.canonicalize().unwrap_or(path);
    (directory, terminal.to_string_lossy().into_owned())
}

/// After any error but [`Error::Refused`], replies may be out of step: connect anew.
#[derive(Debug)]
pub struct Connection {
    stream: UnixStream,
    received: Vec<u8>,
}

impl Connection {
    pub fn open(directory: &Path, deadline: Instant) -> Result<Self, Error> {
        loop {
            match with_socket_path(directory, connect) {
                Ok(stream) => {
                    return Ok(Self {
                        stream,
                        received: Vec::new(),
                    });
                }
                Err(error) if error.kind() == ErrorKind::PermissionDenied => {
                    return Err(Error::NotPermitted(directory.join(SOCKET_NAME)));
                }
                Err(error) if error.kind() != ErrorKind::WouldBlock => {
                    return Err(Error::NoDaemon(directory.join(SOCKET_NAME), error));
                }
                Err(_) if Instant::now() >= deadline => return Err(Error::Timeout),
                Err(_) => std::thread::sleep(CONNECT_RETRY),
            }
        }
    }

    pub fn info(&mut self, display: &str, deadline: Instant) -> Result<DisplayInfo, Error> {
        self.ask(&Action::Info.of(display), deadline)?.into_info()
    }

    pub fn shown(&mut self, request: &Request, deadline: Instant) -> Result<Shown, Error> {
        self.ask(request, deadline)?.into_shown()
    }

    /// Sends `request` and waits for its first reply.
    pub fn ask(&mut self, request: &Request, deadline: Instant) -> Result<Reply, Error> {
        match self.send(request, deadline) {
            // A daemon that turns a client away says why before it closes the socket.
            Ok(()) | Err(Error::Disconnected) => self.receive(Some(deadline)),
            Err(error) => Err(error),
        }
    }

    pub fn send(&mut self, request: &Request, deadline: Instant) -> Result<(), Error> {
        let mut line = serde_json::to_vec(request).map_err(|_| Error::Protocol)?;
        line.push(b'\n');
        if line.len() > MAX_MESSAGE_BYTES {
            let limit = format!("the request is over {MAX_MESSAGE_BYTES} bytes; send less");
            return Err(Error::Refused(super::Failure::Invalid, limit));
        }
        let mut rest = line.as_slice();
        while !rest.is_empty() {
            match socket::send(self.stream.as_raw_fd(), rest, MsgFlags::MSG_NOSIGNAL) {
                Ok(sent) => rest = &rest[sent..],
                Err(Errno::EAGAIN | Errno::EINTR) => {
                    self.wait(PollFlags::POLLOUT, Some(deadline))?
                }
                Err(_) => return Err(Error::Disconnected),
            }
        }
        Ok(())
    }

    /// The next reply; with no deadline, however long it takes.
    pub fn receive(&mut self, deadline: Option<Instant>) -> Result<Reply, Error> {
        loop {
            if let Some(end) = self.received.iter().position(|&byte| byte == b'\n') {
                let reply = serde_json::from_slice(&self.received[..end]);
                self.received.drain(..=end);
                return match reply.map_err(|_| Error::Protocol)? {
                    Reply::Failed { kind, message } => Err(Error::Refused(kind, message)),
                    reply => Ok(reply),
                };
            }
            if self.received.len() > MAX_MESSAGE_BYTES {
                return Err(Error::Protocol);
            }
            self.wait(PollFlags::POLLIN, deadline)?;
            let mut chunk = [0; 4096];
            match self.stream.read(&mut chunk) {
                Ok(count @ 1..) => self.received.extend_from_slice(&chunk[..count]),
                Err(e) if matches!(e.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {}
                Ok(0) | Err(_) => return Err(Error::Disconnected),
            }
        }
    }

    fn wait(&self, events: PollFlags, deadline: Option<Instant>) -> Result<(), Error> {
        loop {
            let left = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
            let timeout = left.map_or(PollTimeout::NONE, |left| {
                PollTimeout::try_from(left.as_micros().div_ceil(1000)).unwrap_or(PollTimeout::MAX)
            });
            match poll(&mut [PollFd::new(self.as_fd(), events)], timeout) {
                Ok(1..) => return Ok(()),
                Ok(_) | Err(Errno::EINTR) if left != Some(Duration::ZERO) => {}
                Ok(_) | Err(Errno::EINTR) => return Err(Error::Timeout),
                Err(_) => return Err(Error::Disconnected),
            }
        }
    }
}

/// Any other reply means that the daemon is out of step with its client.
impl Reply {
    pub fn into_displays(self) -> Result<Vec<DisplayInfo>, Error> {
        match self {
            Self::Displays(displays) => Ok(displays),
            _ => Err(Error::Protocol),
        }
    }

    pub fn into_info(self) -> Result<DisplayInfo, Error> {
        match self {
            Self::Info(info) => Ok(*info),
            _ => Err(Error::Protocol),
        }
    }

    pub fn into_shown(self) -> Result<Shown, Error> {
        match self {
            Self::Shown(shown) => Ok(*shown),
            _ => Err(Error::Protocol),
        }
    }
}

impl AsFd for Connection {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.stream.as_fd()
    }
}

fn connect(path: &Path) -> io::Result<UnixStream> {
    let flags = SockFlag::SOCK_CLOEXEC | SockFlag::SOCK_NONBLOCK;
    let socket = socket::socket(AddressFamily::Unix, SockType::Stream, flags, None)?;
    socket::connect(socket.as_raw_fd(), &UnixAddr::new(path)?)?;
    Ok(socket.into())
}
