//! A place where applications write: a pty, its links and its dialect.

pub mod clients;
pub mod directory;
mod pty;
mod reader;

use std::io;
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use mio::{Interest, Token};
use nix::sys::inotify::{AddWatchFlags, InotifyEvent};

use crate::config::NodeConfig;
use crate::daemon::context::{self, Context};
use crate::daemon::persist::snapshot;
use crate::screen::Screen;
use crate::time::{Moment, earliest};
use clients::{Queue, Visits, Watch, Writes};
use directory::FURTHER_NODE_PREFIX;
use pty::Pty;
use reader::Reader;

/// The most that one read of a pty gives.
const READ_SIZE: usize = 4096;
/// The most bytes to take before other displays get their turn.
const TURN_BYTES: usize = 8 << 10;
/// More than a pty can hold, so reading this much takes all that was written before.
const BACKLOG_BYTES: usize = 128 << 10;
/// A read that gives this much is part of a flood.
pub const FLOOD_BYTES: usize = 2 << 10;
const FLOOD_WAIT: Duration = Duration::from_millis(2);

/// Whether a node has bytes to read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Input {
    /// The poller will tell of the next.
    Drained,
    Waiting,
    /// Reading an empty pty waits for the kernel to hand over what is on its way, which in a flood
    /// holds up every display. So the next read is when the poller tells of more, or at this time.
    Flooding(Moment),
}

pub struct Node {
    /// Its name in the run directory and in the descriptor store.
    name: String,
    pub path: PathBuf,
    pub reader: Reader,
    pty: Pty,
    watch: Option<Watch>,
    input: Input,
    writes: Writes,
    visits: Visits,
    /// Replies have been sent that may be unread.
    replied: bool,
}

impl Node {
    /// Makes a node of the side called `side`, on its stored pty if there is one.
    pub fn open(context: &mut Context, side: &str, config: &NodeConfig) -> io::Result<Self> {
        let own = Path::new(side);
        let path = (context.directory.nodes).join(config.path.as_deref().unwrap_or(own));
        let name = config.path.as_ref().map_or(side.into(), |_| {
            let checksum = snapshot::CRC.checksum(path.as_os_str().as_bytes());
            format!("{FURTHER_NODE_PREFIX}{checksum:08x}")
        });
        let stored = context.store.take(&name).and_then(|it| Pty::adopt(it).ok());
        let mut node = Self {
            pty: stored.map_or_else(|| new_pty(context, &name), Ok)?,
            reader: Reader::new(&path, config, false),
            name,
            path,
            watch: None,
            input: Input::Waiting,
            writes: Writes::default(),
            visits: Visits::new(),
            replied: true,
        };
        node.register(context)?;
        Ok(node)
    }

    fn register(&mut self, context: &mut Context) -> io::Result<()> {
        context.watch(&self.pty, Interest::READABLE)?;
        context.ptys.insert(self.pty.path().into());
        self.watch = (context.watcher.as_ref()).and_then(|it| it.watch(self.pty.path()));
        Ok(())
    }

    fn unregister(&mut self, context: &mut Context) {
        context.unwatch(&self.pty);
        context.ptys.remove(self.pty.path());
        if let Some((watcher, watch)) = context.watcher.as_ref().zip(self.watch) {
            watcher.unwatch(watch);
        }
    }

    /// Makes or restores the links, the permissions and the window size.
    pub fn publish(&self, context: &Context, screen: &Screen) -> Result<(), String> {
        self.pty.resume(screen.rows(), screen.columns());
        let _ = context.access.apply(self.pty.path());
        (context.directory).link(&self.path, &self.name, self.pty.path())
    }

    pub fn close(mut self, context: &mut Context) {
        context.directory.unlink(&self.path, &self.name);
        context.store.discard(&self.name);
        self.unregister(context);
    }

    /// What the dialect's modes are saved under.
    pub fn modes_key(&self) -> String {
        format!("{}/{}", self.name, self.reader.config().language.name)
    }

    pub fn is_at(&self, path: &Path) -> bool {
        path == self.path || path == self.pty.path()
    }

    /// Notes an event of the poller, if it is about this node.
    pub fn signal(&mut self, token: Token) -> bool {
        let ours = context::is_about(token, &self.pty);
        if ours {
            self.input = Input::Waiting;
        }
        ours
    }

    /// Notes an event of `queue`, and says whether this node needs a turn for it.
    pub fn notice(&mut self, queue: Queue, event: &InotifyEvent) -> bool {
        let ours = self.watch.is_some_and(|it| it[queue as usize] == event.wd);
        if !ours && !event.mask.contains(AddWatchFlags::IN_Q_OVERFLOW) {
            return false;
        }
        match queue {
            Queue::Visits => self.visits.notice(event.mask),
            Queue::Writes if event.mask.contains(AddWatchFlags::IN_CLOSE_WRITE) => {
                self.writes.closed();
            }
            Queue::Writes => {
                // Its bytes may have been read before the write is told of.
                (self.writes).written(self.input != Input::Drained || self.pty.has_bytes());
                return false;
            }
        }
        true
    }

    /// Whether [`Node::read`] may have something to do.
    pub fn has_input(&self, now: Moment) -> bool {
        let due = self.read_due().is_some_and(|due| due <= now);
        due || self.writes.left_after || self.visits.succeeded
    }

    fn read_due(&self) -> Option<Moment> {
        let bytes = match self.input {
            Input::Drained => self.writes.left_before.then_some(Moment::ZERO),
            Input::Waiting => Some(Moment::ZERO),
            Input::Flooding(at) => Some(at),
        };
        earliest([bytes, self.reader.deadline()])
    }

    /// Edits `screen` by the waiting bytes: `all` of them, or a turn's share. Says how many there
    /// were, and whether something unfinished was ended, which may change the screen too.
    pub fn read(&mut self, screen: &mut Screen, all: bool) -> (usize, bool) {
        let ended = self.writes.left_before || self.writes.left_after;
        if std::mem::take(&mut self.writes.left_before) {
            self.reader.hang_up(screen);
        }
        // Any queries that are waiting are those of a client that has gone.
        let unheard = self.visits.succeeded && self.writes.left_after;
        if std::mem::take(&mut self.visits.succeeded) && self.replied {
            self.pty.drop_replies();
        }
        let mut buffer = [0; READ_SIZE];
        let mut replies = Vec::new();
        let mut total = 0;
        self.input = Input::Waiting;
        while self.input == Input::Waiting && total < if all { BACKLOG_BYTES } else { TURN_BYTES } {
            let length = self.pty.read(&mut buffer);
            self.writes.unread = length > 0;
            if length >= FLOOD_BYTES && !all && !self.writes.left_after {
                self.input = Input::Flooding(screen.now().moment + FLOOD_WAIT);
            }
            if length > 0 {
                replies.extend(self.reader.feed(&buffer[..length], screen));
                total += length;
            } else {
                self.input = Input::Drained;
            }
        }
        if !replies.is_empty() && !unheard {
            self.pty.reply(&replies);
            self.replied = true;
        }
        if self.input == Input::Drained && std::mem::take(&mut self.writes.left_after) {
            // The last bytes may be the next writer's, which is known by the next turn.
            match all {
                true => self.reader.hang_up(screen),
                false => self.writes.left_before = true,
            }
        }
        (total, self.reader.expire(screen) || ended)
    }

    /// Makes the pty fit for the next client once the last has left. Returns when the node next
    /// needs a turn.
    pub fn clean_up(&mut self, context: &mut Context, screen: &Screen) -> Option<Moment> {
        let now = screen.now().moment;
        if self.input == Input::Waiting {
            return Some(now);
        }
        if self.visits.take_look(now) {
            if !self.replied && self.pty.is_pristine() || self.reclaim(context, screen) {
                self.visits.settle();
            }
            self.pty.resume(screen.rows(), screen.columns());
        }
        earliest([self.visits.next_look(), self.read_due()])
    }

    fn reclaim(&mut self, context: &mut Context, screen: &Screen) -> bool {
        let had_keeper = self.pty.has_keeper();
        let alone = self.pty.reclaim();
        self.visits.own = (had_keeper, self.pty.has_keeper());
        self.replied &= !alone;
        if alone && !self.pty.has_keeper() {
            // The last client left it locked against everybody, us too.
            let renewed = new_pty(context, &self.name).and_then(|pty| {
                self.unregister(context);
                self.pty = pty;
                self.visits.own = (false, false);
                self.register(context)?;
                self.publish(context, screen).map_err(io::Error::other)
            });
            if let Err(error) = renewed {
                log::error!("{} stays locked: {error}", self.path.display());
            }
        }
        alone
    }
}

fn new_pty(context: &Context, name: &str) -> io::Result<Pty> {
    let pty = Pty::create(context.access)?;
    context.store.keep(name, pty.as_fd());
    Ok(pty)
}
