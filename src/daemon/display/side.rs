//! One `vfdN`: a screen, with the nodes and clients that write to it.

use std::path::Path;
use std::time::Duration;

use crate::config::{DisplayConfig, StandbyConfig};
use crate::daemon::clock;
use crate::daemon::context::Context;
use crate::daemon::node::{FLOOD_BYTES, Node};
use crate::daemon::persist::snapshot::{Snapshot, SnapshotFile};
use crate::driver::Driver;
use crate::screen::{Frame, Screen, Standby};
use crate::time::{Moment, Now, earliest};
use crate::upos::Call;
use crate::upos::service::{ClientId, LineDisplay, Outcome, Status};

/// During a flood, the screen is saved only once the input has paused for this long.
const FLOOD_SAVE_DELAY: Duration = Duration::from_millis(10);

pub struct Side {
    pub number: usize,
    pub name: String,
    pub nodes: Vec<Node>,
    /// Why a node is missing.
    pub node_problem: Option<String>,
    screen: Screen,
    pos: LineDisplay,
    standby: Standby,
    standby_config: StandbyConfig,
    /// An installer's test picture, which hides the screen.
    overlay: Option<(ClientId, Frame)>,
    /// Counts the changes that may have altered the frame.
    revision: u64,
    /// The revision that the driver has.
    shown: Option<u64>,
    next_change: Option<Moment>,
    snapshot: Option<SnapshotFile>,
    save_at: Moment,
}

impl Side {
    /// A side with the screen that the last daemon left, if any. Only the front has further nodes.
    pub fn open(context: &mut Context, number: usize, config: &DisplayConfig, front: bool) -> Self {
        let name = format!("vfd{number}");
        let snapshot = SnapshotFile::open(&mut context.store, &snapshot_name(&name));
        let mut saved = snapshot.as_ref().and_then(SnapshotFile::load);
        let mut modes = saved.as_mut().map(|it| std::mem::take(&mut it.modes));
        let (screen, pos) = saved.map_or_else(
            || (Screen::new(1, 1), LineDisplay::default()),
            |saved| (saved.screen.into_owned(), saved.pos.into_owned()),
        );
        let mut side = Self {
            number,
            name,
            nodes: Vec::new(),
            node_problem: None,
            screen,
            pos,
            standby: Standby {
                since: clock::moment(),
                ..Standby::default()
            },
            standby_config: StandbyConfig::default(),
            overlay: None,
            revision: 0,
            shown: None,
            next_change: None,
            snapshot,
            save_at: Moment::ZERO,
        };
        side.configure(context, config, front);
        for node in &mut side.nodes {
            if let Some(modes) = modes.as_mut().and_then(|it| it.remove(&node.modes_key())) {
                node.reader.restore(modes);
            }
        }
        side
    }

    /// Changes only what differs from `config`.
    pub fn configure(&mut self, context: &mut Context, config: &DisplayConfig, front: bool) {
        let (rows, columns) = (config.model.rows, config.columns());
        let resized = (self.screen.rows(), self.screen.columns()) != (rows, columns);
        if resized {
            self.change();
            self.screen = self.screen.resized(rows, columns);
            (self.pos, self.overlay) = (LineDisplay::default(), None);
        }
        if resized || self.standby_config != config.standby {
            self.change();
            let StandbyConfig { greeting, idle, .. } = &config.standby;
            self.standby.greeting = greeting.as_ref().map(|text| config.screen_of(text).0);
            self.standby.idle = (idle.as_ref()).map(|(at, text)| (*at, config.screen_of(text).0));
            self.standby.dim = config.standby.dim;
            self.standby_config = config.standby.clone();
        }
        self.close_other_nodes(context, config);
        let mut old = std::mem::take(&mut self.nodes);
        let mut problem = None;
        for wanted in (config.nodes.iter()).filter(|node| front || node.path.is_none()) {
            let node = match old
                .iter()
                .position(|it| it.reader.config().path == wanted.path)
            {
                Some(index) => Ok(old.swap_remove(index)),
                None => Node::open(context, &self.name, wanted),
            };
            let node = node.map_err(|error| {
                format!("cannot make a pty: {error}; check /dev/pts and kernel.pty.max")
            });
            let published = node.and_then(|mut node| {
                node.reader.configure(wanted, config.driver.marks);
                self.nodes.push_mut(node).publish(context, &self.screen)
            });
            problem = problem.or(published.err());
        }
        if let Some(new) = problem.as_ref().filter(|_| problem != self.node_problem) {
            log::error!(target: &self.name, "{}: {new}", self.name);
        }
        self.node_problem = problem;
    }

    /// Closes the nodes that `config` does not have.
    pub fn close_other_nodes(&mut self, context: &mut Context, config: &DisplayConfig) {
        let gone = |node: &mut Node| {
            config
                .nodes
                .iter()
                .all(|it| it.path != node.reader.config().path)
        };
        for node in self.nodes.extract_if(.., gone) {
            node.close(context);
        }
    }

    pub fn close(self, context: &mut Context) {
        context.store.discard(&snapshot_name(&self.name));
        self.nodes.into_iter().for_each(|node| node.close(context));
    }

    /// Whether `name` is this side's name, or the path of one of its nodes.
    pub fn is_named(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name) || self.nodes.iter().any(|it| it.is_at(name.as_ref()))
    }

    pub fn advance(&mut self, now: Now) {
        self.screen.tick(now);
        if self.next_change.take_if(|at| *at <= now.moment).is_some() {
            self.revision += 1;
        }
    }

    /// Applies the nodes' input to the screen: all of it if `all` is set, or else one turn's share.
    pub fn read(&mut self, now: Now, all: bool) {
        self.advance(now);
        for index in 0..self.nodes.len() {
            if all || self.nodes[index].has_input(now.moment) {
                self.outdate_snapshot();
                let (read, cut) = self.nodes[index].read(&mut self.screen, all);
                self.revision += u64::from(read > 0 || cut);
                if read >= FLOOD_BYTES {
                    self.save_at = now.moment + FLOOD_SAVE_DELAY;
                }
            }
        }
    }

    /// The screen, for a client of the socket to change.
    pub fn edit(&mut self) -> &mut Screen {
        self.change();
        &mut self.screen
    }

    /// Makes a UnifiedPOS call. A call that has to wait leaves the screen unchanged.
    pub fn call(
        &mut self,
        client: ClientId,
        call: &Call,
        requested_at: Moment,
        status: &Status,
    ) -> Outcome {
        self.pos.tick(&mut self.screen);
        let outcome = self
            .pos
            .call(client, call, requested_at, &mut self.screen, status);
        if matches!(outcome, Outcome::Done(_)) {
            self.change();
        }
        outcome
    }

    pub fn screen(&self) -> &Screen {
        &self.screen
    }

    pub fn holder(&self) -> Option<ClientId> {
        self.pos.holder()
    }

    pub fn set_overlay(&mut self, client: ClientId, frame: Frame) {
        self.overlay = Some((client, frame));
        self.revision += 1;
    }

    pub fn disconnect(&mut self, client: ClientId) {
        self.overlay.take_if(|(owner, _)| *owner == client);
        self.change();
        self.pos.disconnect(client);
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// Whether the driver has the latest frame, and the screen is holding back no edit.
    pub fn is_shown(&self) -> bool {
        self.shown == Some(self.revision) && !self.screen.is_held()
    }

    /// Makes the next [`Side::show_on`] send a frame, as a new driver needs.
    pub fn invalidate(&mut self) {
        self.revision += 1;
    }

    /// Gives `driver` the latest frame and returns it, or `None` if the driver already has it.
    pub fn show_on(&mut self, driver: &mut dyn Driver, index: usize) -> Option<Frame> {
        (self.shown.replace(self.revision) != Some(self.revision)).then(|| {
            let frame = self.frame();
            driver.show(index, &frame, self.screen.now().moment);
            frame
        })
    }

    /// What the customer should see now.
    pub fn frame(&mut self) -> Frame {
        let pos_change = self.pos.tick(&mut self.screen);
        let (frame, change) = self.standby.frame(&self.screen);
        self.next_change = earliest([pos_change, change]);
        self.overlay.as_ref().map_or(frame, |(_, it)| it.clone())
    }

    /// Saves the screen and tidies the nodes. Returns when the side next needs a turn.
    pub fn clean_up(&mut self, context: &mut Context) -> Option<Moment> {
        if self.save_at <= self.screen.now().moment {
            self.save();
        }
        let unsaved = self.snapshot.as_ref().is_some_and(|it| !it.is_current());
        let nodes = self
            .nodes
            .iter_mut()
            .map(|it| it.clean_up(context, &self.screen));
        earliest(nodes.chain([self.next_change, unsaved.then_some(self.save_at)]))
    }

    pub fn save(&mut self) {
        if let Some(file) = self.snapshot.as_mut().filter(|it| !it.is_current()) {
            let mut snapshot = Snapshot::new(&self.screen, &self.pos);
            let modes = |node: &Node| (node.modes_key(), node.reader.modes());
            snapshot.modes.extend(self.nodes.iter().map(modes));
            file.save(&snapshot);
        }
    }

    /// The path of the display's own node.
    pub fn node_path(&self) -> &Path {
        self.nodes.first().map_or(Path::new(""), |it| &it.path)
    }

    fn change(&mut self) {
        self.outdate_snapshot();
        self.revision += 1;
    }

    fn outdate_snapshot(&mut self) {
        if let Some(snapshot) = &mut self.snapshot {
            snapshot.outdate();
        }
    }
}

fn snapshot_name(side: &str) -> String {
    format!("{side}.screen")
}
