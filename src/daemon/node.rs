//! A place where applications write: a pty, its links and its dialect.

use std::io;
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use mio::{Interest, Token};
use nix::sys::inotify::{AddWatchFlags, InotifyEvent, WatchDescriptor};

use super::directory::FURTHER_NODE_PREFIX;
use super::host::{self, Host};
use super::pty::Pty;
use super::{clock, snapshot};
use crate::config::NodeConfig;
use crate::dialect::{Dialect, Output, Setup};
use crate::screen::{Moment, Screen};

/// The most that one read of a pty gives.
const READ_SIZE: usize = 4096;
/// The most bytes to take before other displays get their turn.
const TURN_BYTES: usize = 8 << 10;
/// More than a pty can hold, so reading this much takes all that was written before.
const BACKLOG_BYTES: usize = 128 << 10;
/// A read that gives this much is part of a flood.
pub const FLOOD_BYTES: usize = 2 << 10;
const FLOOD_WAIT: Duration = Duration::from_millis(2);
/// How long the start of a character waits for its end.
const CHARACTER_WAIT: Duration = Duration::from_millis(100);
/// When to look whether the last client has left, after a close. inotify tells of a close before
/// the pty knows of it.
const LOOKS: [Duration; 3] = [
    Duration::ZERO,
    Duration::from_millis(5),
    Duration::from_millis(100),
];

/// What clients have done since the node was last read.
#[derive(Debug, Default)]
struct News {
    /// Bytes may be waiting.
    unread: bool,
    /// A writer left before the waiting bytes were written.
    left_before: bool,
    /// A writer left after the last of the waiting bytes.
    left_after: bool,
    /// Somebody closed the node.
    closed: bool,
    /// Somebody opened the node just after another had closed it.
    succeeded: bool,
}

pub struct Node {
    /// Its name in the run directory and in the descriptor store.
    name: String,
    pub path: PathBuf,
    pub config: NodeConfig,
    marks: bool,
    pub dialect: Box<dyn Dialect>,
    pty: Pty,
    watch: Option<WatchDescriptor>,
    /// A read is due. Unlike `news`, this says nothing of who wrote when.
    readable: bool,
    /// In a flood, when to read again if the poller has not told of more by then.
    flood_due: Option<Moment>,
    news: News,
    /// Replies have been sent that may be unread.
    replied: bool,
    /// When a client last left, and how many of [`LOOKS`] have followed.
    departure: Option<(Moment, usize)>,
    /// inotify has yet to tell of our own close and open.
    own_events: (bool, bool),
    character_due: Option<Moment>,
}

impl Node {
    /// Makes a node of the display called `display`, on its stored pty if there is one.
    pub fn open(host: &mut Host, display: &str, config: &NodeConfig) -> io::Result<Self> {
        let own = Path::new(display);
        let path = (host.directory.nodes).join(config.path.as_deref().unwrap_or(own));
        let name = config.path.as_ref().map_or(display.into(), |_| {
            let checksum = snapshot::CRC.checksum(path.as_os_str().as_bytes());
            format!("{FURTHER_NODE_PREFIX}{checksum:08x}")
        });
        let stored = host.store.take(&name).and_then(|it| Pty::adopt(it).ok());
        let mut node = Self {
            pty: stored.map_or_else(|| new_pty(host, &name), Ok)?,
            name,
            path,
            config: NodeConfig::default(),
            marks: false,
            dialect: NodeConfig::default().language.create(&Setup::default()),
            watch: None,
            readable: true,
            flood_due: None,
            news: News::default(),
            replied: true,
            departure: Some((Moment::ZERO, LOOKS.len() - 1)),
            own_events: (false, false),
            character_due: None,
        };
        node.attend(host)?;
        Ok(node)
    }

    fn attend(&mut self, host: &mut Host) -> io::Result<()> {
        host.watch(&self.pty, Interest::READABLE)?;
        host.ptys.insert(self.pty.path().into());
        let events = AddWatchFlags::IN_OPEN | AddWatchFlags::IN_MODIFY | AddWatchFlags::IN_CLOSE;
        let inotify = host.inotify.as_ref();
        self.watch = inotify.and_then(|it| it.add_watch(self.pty.path(), events).ok());
        Ok(())
    }

    fn ignore(&mut self, host: &mut Host) {
        host.unwatch(&self.pty);
        host.ptys.remove(self.pty.path());
        if let Some((inotify, watch)) = host.inotify.as_ref().zip(self.watch) {
            let _ = inotify.rm_watch(watch);
        }
    }

    /// A dialect that stays the same keeps its modes.
    pub fn configure(&mut self, config: &NodeConfig, marks: bool) {
        if (&self.config, self.marks) != (config, marks) {
            (self.config, self.marks) = (config.clone(), marks);
            let encoding = config.encoding;
            self.dialect = config.language.create(&Setup { encoding, marks });
        }
    }

    /// Makes or mends the links, the permissions and the window size.
    pub fn publish(&self, host: &Host, screen: &Screen) -> Result<(), String> {
        self.pty.resume(screen.rows(), screen.columns());
        let _ = host.access.apply(self.pty.path());
        (host.directory).link(&self.path, &self.name, self.pty.path())
    }

    pub fn close(mut self, host: &mut Host) {
        host.directory.unlink(&self.path, &self.name);
        host.store.discard(&self.name);
        self.ignore(host);
    }

    /// What the dialect's modes are saved under.
    pub fn modes_key(&self) -> String {
        format!("{}/{}", self.name, self.config.language.name)
    }

    pub fn is_at(&self, path: &Path) -> bool {
        path == self.path || path == self.pty.path()
    }

    /// Notes an event of the poller, if it is about this node.
    pub fn signal(&mut self, token: Token) -> bool {
        let ours = host::is_about(token, &self.pty);
        self.readable |= ours;
        ours
    }

    /// Notes an event of inotify, if it is about this node.
    pub fn notice(&mut self, event: &InotifyEvent) -> bool {
        let is = |flags| event.mask.intersects(flags);
        let news = &mut self.news;
        if is(AddWatchFlags::IN_Q_OVERFLOW) {
            (news.unread, news.closed, self.own_events) = (true, true, (false, false));
            self.readable = true;
        } else if Some(event.wd) != self.watch {
            return false;
        } else if is(AddWatchFlags::IN_MODIFY) {
            // With two writers' bytes waiting, the place between them cannot be told.
            (news.unread, news.left_after) = (true, false);
            self.readable |= self.flood_due.is_none();
        } else if is(AddWatchFlags::IN_CLOSE_WRITE) {
            news.left_before |= !news.unread;
            (news.left_after, news.closed) = (true, true);
        } else if is(AddWatchFlags::IN_CLOSE_NOWRITE) {
            news.closed |= !std::mem::take(&mut self.own_events.0);
        } else if is(AddWatchFlags::IN_OPEN) && !std::mem::take(&mut self.own_events.1) {
            let just_left = self.departure.is_some_and(|(_, looks)| looks == 1);
            news.succeeded |= news.closed || just_left;
        }
        true
    }

    /// Whether [`Node::read`] may have something to do.
    pub fn has_input(&self, now: Moment) -> bool {
        let news = &self.news;
        let due = clock::earliest([self.character_due, self.flood_due]);
        self.readable || news.left_after || news.succeeded || due.is_some_and(|due| due <= now)
    }

    /// Edits `screen` by the waiting bytes: `all` of them, or a turn's share. Says how many there
    /// were, and whether something unfinished was ended, which may change the screen too.
    pub fn read(&mut self, screen: &mut Screen, all: bool) -> (usize, bool) {
        let mut ended = self.news.left_before || self.news.left_after;
        if std::mem::take(&mut self.news.left_before) {
            self.hang_up(screen);
        }
        // Any queries that are waiting are those of a client that has gone.
        let unheard = self.news.succeeded && self.news.left_after;
        if std::mem::take(&mut self.news.succeeded) && self.replied {
            self.pty.drop_replies();
        }
        let mut buffer = [0; READ_SIZE];
        let mut out = Output::default();
        let mut total = 0;
        self.readable = true;
        while self.readable && total < if all { BACKLOG_BYTES } else { TURN_BYTES } {
            let length = self.pty.read(&mut buffer);
            // Reading an empty pty waits for the kernel to hand over what is on its way, which in
            // a flood holds up every display. The poller tells when that has happened.
            let flooded = length >= FLOOD_BYTES && !all && !self.news.left_after;
            self.flood_due = flooded.then(|| screen.now().moment + FLOOD_WAIT);
            (self.readable, self.news.unread) = (length > 0 && !flooded, length > 0);
            if length > 0 {
                screen.touch();
                self.dialect.feed(&buffer[..length], screen, &mut out);
                total += length;
            }
        }
        if !out.replies.is_empty() && !unheard {
            self.pty.reply(&out.replies);
            self.replied = true;
        }
        if let Some(complaint) = out.complaint {
            log::warn!("{}: {complaint}", self.path.display());
        }
        if !self.readable && std::mem::take(&mut self.news.left_after) {
            self.hang_up(screen);
        }
        let now = screen.now().moment;
        if total > 0 {
            self.character_due = self.dialect.mid_character().then(|| now + CHARACTER_WAIT);
        } else if self.character_due.take_if(|due| *due <= now).is_some() {
            self.dialect.finish_character(screen);
            ended = true;
        }
        (total, ended)
    }

    fn hang_up(&mut self, screen: &mut Screen) {
        self.dialect.hang_up(screen);
        self.character_due = None;
    }

    /// Makes the pty fit for the next client once the last has left. Returns when the node next
    /// needs a turn.
    pub fn tidy(&mut self, host: &mut Host, screen: &Screen) -> Option<Moment> {
        let now = screen.now().moment;
        if self.readable {
            return Some(now);
        }
        if std::mem::take(&mut self.news.closed) {
            self.departure = Some((now, 0));
        }
        let next_look = |(left, looks): (Moment, usize)| Some(left + *LOOKS.get(looks)?);
        if let Some((left, looks)) = (self.departure).take_if(|it| next_look(*it) <= Some(now)) {
            if (self.replied || !self.pty.is_pristine()) && !self.reclaim(host, screen) {
                self.departure = Some((left, looks + 1)).filter(|it| next_look(*it).is_some());
            }
            self.pty.resume(screen.rows(), screen.columns());
        }
        clock::earliest([
            self.departure.and_then(next_look),
            self.character_due,
            self.flood_due,
        ])
    }

    fn reclaim(&mut self, host: &mut Host, screen: &Screen) -> bool {
        let had_keeper = self.pty.has_keeper();
        let alone = self.pty.reclaim();
        self.own_events = (had_keeper, self.pty.has_keeper());
        self.replied &= !alone;
        if alone && !self.pty.has_keeper() {
            // The last client left it locked against everybody, us too.
            let renewed = new_pty(host, &self.name).and_then(|pty| {
                self.ignore(host);
                self.pty = pty;
                self.own_events = (false, false);
                self.attend(host)?;
                self.publish(host, screen).map_err(io::Error::other)
            });
            if let Err(error) = renewed {
                log::error!("{} stays locked: {error}", self.path.display());
            }
        }
        alone
    }
}

fn new_pty(host: &Host, name: &str) -> io::Result<Pty> {
    let pty = Pty::create(host.access)?;
    host.store.keep(name, pty.as_fd());
    Ok(pty)
}
