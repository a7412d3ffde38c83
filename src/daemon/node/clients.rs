//! Follows the clients of the nodes through inotify: who has come, written and gone.

use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::path::Path;
use std::time::Duration;

use nix::sys::inotify::{AddWatchFlags, InitFlags, Inotify, InotifyEvent, WatchDescriptor};

use crate::time::Moment;

/// A read that gives fewer events than this has taken all there were.
const FEW_EVENTS: usize = 64;
/// When to look whether the last client has left, after a close. inotify tells of a close before
/// the pty knows of it.
const LOOKS: [Duration; 3] = [
    Duration::ZERO,
    Duration::from_millis(5),
    Duration::from_millis(100),
];

/// One of the two queues of events.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Queue {
    /// Opens and closes, which wake the daemon.
    Visits,
    /// Writes and the closes of writers, in their order. It is read once the lines have been fed:
    /// a write is told of before its bytes are there, so waking for it would mean a second sleep.
    Writes,
}

impl Queue {
    pub const BOTH: [Self; 2] = [Self::Visits, Self::Writes];

    fn events(self) -> AddWatchFlags {
        match self {
            Self::Visits => AddWatchFlags::IN_OPEN | AddWatchFlags::IN_CLOSE,
            Self::Writes => AddWatchFlags::IN_MODIFY | AddWatchFlags::IN_CLOSE_WRITE,
        }
    }
}

/// The queues of all nodes. Its descriptor is that of [`Queue::Visits`].
pub struct Watcher([Inotify; 2]);

/// A node's name in each queue.
pub type Watch = [WatchDescriptor; 2];

impl Watcher {
    pub fn new() -> io::Result<Self> {
        let queue = || Inotify::init(InitFlags::IN_NONBLOCK | InitFlags::IN_CLOEXEC);
        Ok(Self([queue()?, queue()?]))
    }

    pub fn watch(&self, path: &Path) -> Option<Watch> {
        let add = |queue: Queue| self.0[queue as usize].add_watch(path, queue.events()).ok();
        Some([add(Queue::Visits)?, add(Queue::Writes)?])
    }

    pub fn unwatch(&self, watch: Watch) {
        for (queue, watch) in self.0.iter().zip(watch) {
            let _ = queue.rm_watch(watch);
        }
    }

    /// Hands `take` all that waits in `queue`.
    pub fn drain(&self, queue: Queue, mut take: impl FnMut(&[InotifyEvent])) {
        while let Ok(events) = self.0[queue as usize].read_events() {
            take(&events);
            if events.len() < FEW_EVENTS {
                break;
            }
        }
    }
}

impl AsFd for Watcher {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0[Queue::Visits as usize].as_fd()
    }
}

/// Where writers have left, among the bytes that wait in one node.
#[derive(Debug, Default)]
pub struct Writes {
    /// Bytes have been written since the node was last found empty.
    pub unread: bool,
    pub left_before: bool,
    pub left_after: bool,
}

impl Writes {
    pub fn written(&mut self, unread: bool) {
        // With two writers' bytes waiting, the place between them cannot be told.
        (self.unread, self.left_after) = (unread, false);
        // Once the next writer's bytes are read, the unfinished sequence may be its own.
        self.left_before &= unread;
    }

    pub fn closed(&mut self) {
        self.left_before |= !self.unread;
        self.left_after = self.unread;
    }
}

/// The opens and closes of one node.
#[derive(Debug)]
pub struct Visits {
    closed: bool,
    /// Somebody opened the node just after another had closed it.
    pub succeeded: bool,
    /// Our own close and open have yet to be told of.
    pub own: (bool, bool),
    /// When a client last left, and how many of [`LOOKS`] have followed.
    departure: Option<(Moment, usize)>,
}

impl Visits {
    /// One look is due, since an earlier daemon's client may have left.
    pub fn new() -> Self {
        Self {
            closed: false,
            succeeded: false,
            own: (false, false),
            departure: Some((Moment::ZERO, LOOKS.len() - 1)),
        }
    }

    pub fn notice(&mut self, event: AddWatchFlags) {
        if event.contains(AddWatchFlags::IN_CLOSE_NOWRITE) {
            self.closed |= !std::mem::take(&mut self.own.0);
        } else if event.contains(AddWatchFlags::IN_CLOSE_WRITE) {
            self.closed = true;
        } else if !event.contains(AddWatchFlags::IN_OPEN) {
            // The queue has overflowed.
            (self.closed, self.own) = (true, (false, false));
        } else if !std::mem::take(&mut self.own.1) {
            let just_left = self.departure.is_some_and(|(_, looks)| looks == 1);
            self.succeeded |= self.closed || just_left;
        }
    }

    /// Whether it is time to look if the last client has left. That counts as a look.
    pub fn take_look(&mut self, now: Moment) -> bool {
        if std::mem::take(&mut self.closed) {
            self.departure = Some((now, 0));
        }
        let due = self.next_look().is_some_and(|at| at <= now);
        if let Some((_, looks)) = self.departure.as_mut().filter(|_| due) {
            *looks += 1;
        }
        due
    }

    pub fn next_look(&self) -> Option<Moment> {
        let (left, looks) = self.departure?;
        Some(left + *LOOKS.get(looks)?)
    }

    /// The node is as new, so no further look is needed.
    pub fn settle(&mut self) {
        self.departure = None;
    }
}
