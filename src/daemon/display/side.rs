//! One `vfdN`: a screen, with the nodes and clients that write to it.

use std::borrow::Cow;
use std::time::Duration;

use chrono::{DateTime, Local, SecondsFormat, Utc};

use crate::charset::Image;
use crate::config::{DisplayConfig, StandbyConfig};
use crate::daemon::clock;
use crate::daemon::context::Context;
use crate::daemon::history::{History, View};
use crate::daemon::node::{FLOOD_BYTES, Nodes};
use crate::daemon::persist::snapshot::{Ceiling, Snapshot, SnapshotFile};
use crate::driver::Driver;
use crate::input::HID_AMOUNT;
use crate::protocol::DisplayInfo;
use crate::protocol::pos::Call;
use crate::screen::{Activity, Frame, Screen, Showing, Standby};
use crate::time::{Moment, Now, earliest};
use crate::upos::service::{ClientId, Outcome, Service, Status};

/// During a flood, the screen is saved only once the input has paused for this long.
const FLOOD_SAVE_DELAY: Duration = Duration::from_millis(10);
/// Text that scrolls sideways leaves out amounts all day, so the log tells of that only so often.
const LEFT_OUT_INTERVAL: Duration = Duration::from_secs(600);
const LEFT_OUT: &str = "left out an amount that was not wholly in view; if it should have been \
    seen, give it more room";

pub struct Side {
    pub number: usize,
    pub name: String,
    label: Option<String>,
    pub nodes: Nodes,
    screen: Screen,
    /// The tube has a point and a comma beside each character.
    has_marks: bool,
    pos: Service,
    standby: Standby,
    standby_config: StandbyConfig,
    /// When the glass next passes to another screen, or the shop opens or closes.
    standby_change: Option<Moment>,
    ceiling: Option<Ceiling>,
    /// The process that has the claim, while there is one.
    pub claimant: Option<u32>,
    /// The latest write on both clocks. The monotonic one alone would not do, since it stops during
    /// a suspend.
    last_write: Option<(Moment, DateTime<Utc>)>,
    /// How many writes had an amount that could not be shown.
    hidden_amounts: u64,
    pub(in crate::daemon) history: Option<History>,
    /// A window of libvfd is moving text through the screen's cells.
    windows_move: bool,
    /// An installer's test picture, which hides the screen.
    overlay: Option<(ClientId, Frame)>,
    /// Counts the changes that may have altered the frame.
    revision: u64,
    /// The revision that the driver has.
    shown: Option<u64>,
    next_change: Option<Moment>,
    snapshot: Option<SnapshotFile>,
    saved_activity: Activity,
    save_at: Moment,
    /// When the log may next tell of an amount that was left out.
    log_left_out_at: Moment,
}

impl Side {
    /// A side with the screen that the last daemon left, if any. Only the front has further nodes.
    pub fn open(context: &mut Context, number: usize, config: &DisplayConfig, front: bool) -> Self {
        let name = format!("vfd{number}");
        let snapshot = SnapshotFile::open(&mut context.store, &snapshot_name(&name));
        let mut saved = snapshot.as_ref().and_then(SnapshotFile::load);
        let modes = saved.as_mut().map(|it| std::mem::take(&mut it.modes));
        let (activity, ceiling) =
            (saved.as_ref()).map_or((None, None), |it| (it.activity, it.ceiling));
        let (screen, pos) = saved.map_or_else(
            || (Screen::new(1, 1), Service::default()),
            |saved| (saved.screen.into_owned(), saved.pos.into_owned()),
        );
        let standby = Standby::new(&screen, activity, clock::moment());
        let mut side = Self {
            number,
            name,
            label: None,
            nodes: Nodes::default(),
            screen,
            has_marks: false,
            pos,
            saved_activity: standby.activity(),
            standby,
            standby_config: StandbyConfig::default(),
            standby_change: None,
            ceiling,
            claimant: None,
            last_write: None,
            hidden_amounts: 0,
            history: None,
            windows_move: false,
            overlay: None,
            revision: 0,
            shown: None,
            next_change: None,
            snapshot,
            save_at: Moment::ZERO,
            log_left_out_at: Moment::ZERO,
        };
        side.configure(context, config, front);
        // The wait for the end of an unfinished command starts again.
        side.advance(clock::now());
        side.nodes
            .resume(&modes.unwrap_or_default(), &mut side.screen);
        side
    }

    /// Changes only what differs from `config`.
    pub fn configure(&mut self, context: &mut Context, config: &DisplayConfig, front: bool) {
        let (rows, columns) = (config.model.rows, config.columns());
        let resized = (self.screen.rows(), self.screen.columns()) != (rows, columns);
        if resized {
            self.change();
            self.screen = self.screen.resized(rows, columns);
            (self.pos, self.overlay) = (Service::default(), None);
        }
        let marks_changed =
            std::mem::replace(&mut self.has_marks, config.driver.marks) != config.driver.marks;
        self.screen.wrap = config.nodes[0].wrap;
        let is_still = config.port.printer;
        let motion_changed = std::mem::replace(&mut self.screen.is_still, is_still) != is_still;
        if resized || marks_changed || motion_changed || self.standby_config != config.standby {
            self.change();
            self.standby.stand_ins = config.stand_ins();
            self.standby_config = config.standby.clone();
        }
        self.label.clone_from(&config.label);
        let configured = config.standby.ceiling;
        self.ceiling.take_if(|it| it.configured != configured);
        let ceiling = self.ceiling.map(|it| it.percent).or(configured);
        self.standby.ceiling = ceiling.unwrap_or(100);
        let (state, access) = (&context.directory.state, context.access);
        match (config.history_days, &self.history) {
            (0, _) => self.history = None,
            (days, Some(history)) => history.configure(days, access),
            (days, None) => self.history = History::start(state, &self.name, days, access),
        }
        let wanted = if front {
            &config.nodes
        } else {
            &config.nodes[..1]
        };
        (self.nodes).configure(
            context,
            &self.name,
            wanted,
            config.driver.marks,
            &self.screen,
        );
    }

    pub fn close(mut self, context: &mut Context) {
        context.store.discard(&snapshot_name(&self.name));
        self.nodes.close_others(context, &[]);
    }

    /// Whether `name` is this side's name, or the path of one of its nodes.
    pub fn is_named(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name) || self.nodes.has_node_at(name.as_ref())
    }

    pub fn advance(&mut self, now: Now) {
        self.screen.tick(now);
        let hours = self.standby_config.hours.as_ref();
        let is_closed = hours.is_some_and(|hours| !hours.is_open(now.date_time()));
        let mut changed = std::mem::replace(&mut self.standby.is_closed, is_closed) != is_closed;
        for change in [&mut self.next_change, &mut self.standby_change] {
            changed |= change.take_if(|at| *at <= now.moment).is_some();
        }
        self.revision += u64::from(changed);
    }

    /// Sets the highest brightness, in place of the config's.
    pub fn set_ceiling(&mut self, percent: u8) {
        self.change();
        let configured = self.standby_config.ceiling;
        self.ceiling = Some(Ceiling {
            percent,
            configured,
        });
        self.standby.ceiling = percent;
    }

    /// Moves the text of libvfd's windows, which does not count as a write. Returns when it next
    /// moves.
    fn move_windows(&mut self) -> Option<Moment> {
        self.standby.notice(&mut self.screen);
        let next = self.pos.tick(&mut self.screen);
        self.standby.notice(&mut self.screen);
        self.windows_move = next.is_some();
        next
    }

    /// Applies the nodes' input to the screen: all of it if `all` is set, or else one turn's share.
    /// Returns whether that was part of a flood.
    pub fn read(&mut self, now: Now, all: bool) -> bool {
        self.advance(now);
        let outdate = || self.snapshot.iter_mut().for_each(SnapshotFile::outdate);
        let bytes = self.nodes.read(&mut self.screen, all, outdate);
        self.revision += u64::from(bytes.is_some());
        let is_flooded = bytes >= Some(FLOOD_BYTES);
        if is_flooded {
            self.save_at = now.moment + FLOOD_SAVE_DELAY;
        }
        is_flooded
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
        self.move_windows();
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
        let pos_change = self.move_windows();
        let (mut frame, change) = self.standby.frame(&self.screen);
        if !self.has_marks && frame.spread_marks() {
            self.screen.hid_amount |= self.is_newly_written();
            log::warn!(target: &self.name, "{}: {}", self.name, HID_AMOUNT);
        }
        self.next_change = earliest([pos_change, change]);
        self.overlay.as_ref().map_or(frame, |(_, it)| it.clone())
    }

    /// Logs, saves the screen and tidies the nodes. Returns when the side next needs a turn.
    pub fn clean_up(&mut self, context: &mut Context) -> Option<Moment> {
        let now = self.screen.now().moment;
        self.standby.notice(&mut self.screen);
        let hours = self.standby_config.hours.as_ref();
        let hours_change = hours.and_then(|it| it.next_change(self.screen.now().date_time()));
        let hours_change = hours_change.map(|wait| now + clock::local_wait(wait));
        self.standby_change = earliest([self.standby.next_change(now), hours_change]);
        self.last_write = self.last_write();
        let left_out = std::mem::take(&mut self.screen.left_out_amount);
        self.hidden_amounts += u64::from(std::mem::take(&mut self.screen.hid_amount) || left_out);
        if left_out && self.log_left_out_at <= now {
            self.log_left_out_at = now + LEFT_OUT_INTERVAL;
            log::warn!(target: &self.name, "{}: {LEFT_OUT}", self.name);
        }
        if self.saved_activity != self.standby.activity() {
            self.snapshot.iter_mut().for_each(SnapshotFile::outdate);
        }
        if self.save_at <= now {
            self.save();
        }
        let unsaved = self.snapshot.as_ref().is_some_and(|it| !it.is_current());
        let nodes = self.nodes.clean_up(context, &self.screen);
        let save_at = unsaved.then_some(self.save_at);
        earliest([nodes, self.next_change, self.standby_change, save_at])
    }

    /// Tells the history what the side shows. `sent` is the driver's image, if the display has all
    /// of it. Returns when the history next needs a turn.
    pub fn record(&mut self, online: bool, sent: Option<&Image>) -> Option<Moment> {
        let (history, seen) = (self.history.as_mut()?, (self.revision, online));
        let is_new = history.seen.replace(seen) != Some(seen);
        let mut screen = Cow::Borrowed(&self.screen);
        if is_new && self.windows_move {
            let still = screen.to_mut();
            still.is_still = true;
            self.pos.clone().tick(still);
        }
        let view = is_new.then(|| View {
            screen: &screen,
            windows_move: self.windows_move,
            standby: &self.standby,
            overlay: self.overlay.as_ref().map(|(_, frame)| frame),
            has_marks: self.has_marks,
            online,
        });
        let delivered = sent.filter(|_| self.shown == Some(self.revision));
        history.follow(view, delivered, self.screen.now().moment)
    }

    fn is_newly_written(&self) -> bool {
        self.screen.last_write() != self.last_write.map(|(moment, _)| moment)
    }

    fn last_write(&self) -> Option<(Moment, DateTime<Utc>)> {
        match self.is_newly_written() {
            true => (self.screen.last_write()).map(|moment| (moment, clock::time_of(moment))),
            false => self.last_write,
        }
    }

    /// Adds to `info` what `vfdctl list` says of the screen.
    pub fn describe(&self, mut info: DisplayInfo) -> DisplayInfo {
        (info.findings).extend(self.history.as_ref().and_then(History::problem));
        let panel = self.standby.frame(&self.screen).0.panel;
        let showing = self.standby.showing(self.screen.now().moment);
        let last_write = self
            .last_write()
            .map(|(_, time)| time.with_timezone(&Local));
        DisplayInfo {
            label: self.label.clone(),
            brightness: panel.light(),
            idle: showing == Showing::Idle,
            closed: showing == Showing::Closed,
            last_write: last_write.map(|it| it.to_rfc3339_opts(SecondsFormat::Secs, false)),
            claimed_by: self.holder().and(self.claimant),
            hidden_amounts: self.hidden_amounts,
            ..info
        }
    }

    pub fn save(&mut self) {
        if let Some(file) = self.snapshot.as_mut().filter(|it| !it.is_current()) {
            let mut snapshot = Snapshot::new(&self.screen, &self.pos);
            snapshot.modes = self.nodes.save();
            self.saved_activity = self.standby.activity();
            (snapshot.activity, snapshot.ceiling) = (Some(self.saved_activity), self.ceiling);
            file.save(&snapshot);
        }
    }

    fn change(&mut self) {
        self.snapshot.iter_mut().for_each(SnapshotFile::outdate);
        self.revision += 1;
    }
}

fn snapshot_name(side: &str) -> String {
    format!("{side}.screen")
}
