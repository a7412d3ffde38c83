//! The descriptor that becomes readable when a display's power state may have changed.

use std::os::fd::{AsFd, AsRawFd, BorrowedFd, RawFd};
use std::time::{Duration, Instant};

use nix::errno::Errno;
use nix::sys::epoll::{Epoll, EpollCreateFlags, EpollEvent, EpollFlags};
use nix::sys::timerfd::{ClockId, Expiration, TimerFd, TimerFlags, TimerSetTimeFlags};

use super::fork::Private;
use super::session::Address;
use crate::client::Error;
use crate::client::connection::Connection;
use crate::protocol::pos::Fault;
use crate::protocol::pos::constants::VFD_E_FAILURE;
use crate::protocol::{Action, Topic};

/// How often the host is woken to look for a daemon that is away: no thread of ours can do it.
const RETRY: Duration = Duration::from_millis(500);

/// An epoll set, so that the host's descriptor stays the same while connections come and go.
pub struct PowerWatch {
    set: Private<Set>,
    retry: Private<TimerFd>,
    connection: Option<Private<Connection>>,
}

struct Set(Epoll);

impl AsFd for Set {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.0.as_fd()
    }
}

impl PowerWatch {
    pub fn new() -> Result<Self, Fault> {
        let set = || {
            Epoll::new(EpollCreateFlags::EPOLL_CLOEXEC)
                .map(Set)
                .map_err(failure)
        };
        let timer =
            || TimerFd::new(ClockId::CLOCK_MONOTONIC, TimerFlags::TFD_CLOEXEC).map_err(failure);
        let watch = Self {
            set: Private::open(set)?,
            retry: Private::open(timer)?,
            connection: None,
        };
        watch.add(&*watch.retry)?;
        Ok(watch)
    }

    pub fn descriptor(&self) -> RawFd {
        self.set.as_fd().as_raw_fd()
    }

    /// Makes the descriptor quiet until the next change.
    pub fn rearm(&mut self, address: &Address, deadline: Instant) -> Result<(), Fault> {
        if let Some(mut connection) = self.connection.take() {
            let now = Some(Instant::now());
            let end = std::iter::repeat_with(|| connection.receive(now)).find_map(Result::err);
            if matches!(end, Some(Error::Timeout)) {
                self.connection = Some(connection);
                return Ok(());
            }
            self.set.0.delete(&*connection).map_err(failure)?;
        }
        self.connection = self.subscribe(address, deadline).ok();
        let timer = match self.connection {
            Some(_) => self.retry.unset(),
            None => self.retry.set(
                Expiration::OneShot(RETRY.into()),
                TimerSetTimeFlags::empty(),
            ),
        };
        timer.map_err(failure)
    }

    fn subscribe(
        &self,
        address: &Address,
        deadline: Instant,
    ) -> Result<Private<Connection>, Fault> {
        let mut connection = address.connect(deadline)?;
        connection.ask(&Action::Watch(Topic::Power).of(&address.display), deadline)?;
        self.add(&*connection)?;
        Ok(connection)
    }

    fn add(&self, source: impl AsFd) -> Result<(), Fault> {
        self.set
            .0
            .add(source, EpollEvent::new(EpollFlags::EPOLLIN, 0))
            .map_err(failure)
    }
}

fn failure(errno: Errno) -> Fault {
    Fault::new(
        VFD_E_FAILURE,
        format!("cannot watch the power state: {errno}; check `ulimit -n`"),
    )
}
