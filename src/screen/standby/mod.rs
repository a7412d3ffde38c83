//! What the glass shows while no application is using it: the greeting, the idle screens, and
//! what stands there while the shop is closed.

#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{Cell, Frame, Grid, Screen, grid};
use crate::text::amount;
use crate::time::{Moment, earliest};

/// The longest pause within one repaint, as between a clear and each row.
const REPAINT_PAUSE: Duration = Duration::from_millis(500);

/// The screens that stand in for an application's, and their times.
#[derive(Debug, Default)]
pub struct StandIns {
    /// Shown until the first text.
    pub greeting: Option<Screen>,
    /// Shown in turn after `idle_after` without text.
    pub idle: Vec<Screen>,
    /// Also how long a sale shows while the shop is closed.
    pub idle_after: Duration,
    pub idle_each: Duration,
    /// Without it, the glass is dark while the shop is closed.
    pub closed: Option<Screen>,
    /// The brightness, at most, after this long without text.
    pub dim: Option<(Duration, u8)>,
}

/// Which screen is on the glass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Showing {
    Text,
    Greeting,
    Idle,
    Closed,
}

/// The kinds of edit that a screen has had since the last [`Standby::notice`]. Comparing pictures
/// is not enough: rewriting the same text changes no cell, but counts as text.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Edits {
    pub drew: bool,
    pub cleared: bool,
}

/// When applications last wrote, and what. The next daemon takes this over with the screen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Activity {
    /// The latest write that [`Standby::notice`] has classified.
    write: Option<Moment>,
    /// The latest write that drew or erased text, even the same as before.
    text: Option<Moment>,
    /// The latest write that showed new text, rather than repainting the old.
    sale: Option<Moment>,
    /// The shop has been closed since the latest text.
    is_overnight: bool,
}

/// What a customer reads on a screen, apart from the steps of its marquees and clock.
#[derive(Clone, Debug, PartialEq)]
struct Readout {
    grid: Grid,
    marquees: Vec<(usize, Vec<Cell>)>,
    has_clock: bool,
}

impl Readout {
    fn of(screen: &Screen) -> Self {
        let marquees = screen.marquees().map(|(row, cells)| (row, cells.to_vec()));
        Self {
            grid: screen.grid.clone(),
            marquees: marquees.collect(),
            has_clock: screen.clock.is_some(),
        }
    }

    /// Whether this equals `whole`, except that some rows may be blank.
    fn is_part_of(&self, whole: &Self) -> bool {
        let is_old = |row| {
            let cells = self.grid.row(row);
            grid::is_blank(cells) || (row < whole.grid.rows() && cells == whole.grid.row(row))
        };
        (0..self.grid.rows()).all(is_old)
            && self.marquees.iter().all(|it| whole.marquees.contains(it))
            && self.has_clock <= whole.has_clock
    }

    fn has_amount(&self) -> bool {
        (0..self.grid.rows()).any(|row| amount::count(self.grid.row(row)) > 0)
    }
}

/// Decides when one display shows its stand-ins.
#[derive(Debug)]
pub struct Standby {
    pub stand_ins: StandIns,
    pub is_closed: bool,
    /// The highest brightness, in percent.
    pub ceiling: u8,
    activity: Activity,
    /// When the display was set up, which counts as the latest text until there is any.
    since: Moment,
    readout: Readout,
    /// The last complete readout. A repaint in several writes passes through parts of it, and those
    /// are no new sale.
    whole: Readout,
    /// A write that the screen holds back is classified once it shows, or at this time at the
    /// latest.
    classify_at: Option<Moment>,
}

impl Standby {
    /// Without the `activity` of an earlier daemon, the screen's latest write counts as a sale.
    pub fn new(screen: &Screen, activity: Option<Activity>, now: Moment) -> Self {
        let write = screen.last_write;
        Self {
            stand_ins: StandIns::default(),
            is_closed: false,
            ceiling: 100,
            activity: activity.filter(|it| it.write == write).unwrap_or(Activity {
                write,
                text: write,
                sale: write,
                is_overnight: false,
            }),
            since: now,
            readout: Readout::of(screen),
            whole: Readout::of(screen),
            classify_at: None,
        }
    }

    pub fn activity(&self) -> Activity {
        self.activity
    }

    /// Classifies the writes since the last call as a command, a repaint or a sale. Call it also
    /// before and after an edit that is no application's write, such as a step of a window's
    /// marquee.
    pub fn notice(&mut self, screen: &mut Screen) {
        let now = screen.now.moment;
        let is_written = screen.last_write != self.activity.write;
        if let Some(hold) = screen.hold.as_ref().filter(|_| is_written)
            && now < *self.classify_at.get_or_insert(hold.until)
        {
            return;
        }
        let edits = std::mem::take(&mut screen.edits);
        if is_written || edits.drew {
            let old = std::mem::replace(&mut self.readout, Readout::of(screen));
            let activity = &mut self.activity;
            let has_paused = |time| activity.text.is_none_or(|at| at + time <= now);
            if !is_written {
                self.whole.clone_from(&self.readout);
            } else if edits.drew || old != self.readout {
                // A till that repaints never pauses for long. So the same total, after a pause and
                // a clear, belongs to the next customer.
                let is_next_customer =
                    edits.cleared && has_paused(self.stand_ins.idle_after) && old.has_amount();
                if has_paused(REPAINT_PAUSE) {
                    self.whole = old;
                }
                let is_new = !self.readout.is_part_of(&self.whole);
                if is_new {
                    self.whole.clone_from(&self.readout);
                }
                if is_new || is_next_customer {
                    activity.sale = screen.last_write;
                }
                (activity.text, activity.is_overnight) = (screen.last_write, false);
            }
            (activity.write, self.classify_at) = (screen.last_write, None);
        }
        self.activity.is_overnight |= self.showing(now) == Showing::Closed;
    }

    fn idle_at(&self) -> Option<Moment> {
        let at = self.activity.text.unwrap_or(self.since) + self.stand_ins.idle_after;
        (!self.stand_ins.idle.is_empty()).then_some(at)
    }

    fn closed_at(&self) -> Option<Moment> {
        let sale_ends = self.activity.sale.map(|at| at + self.stand_ins.idle_after);
        self.is_closed.then(|| sale_ends.unwrap_or(Moment::ZERO))
    }

    /// When dimming begins, and to what.
    fn dim(&self) -> Option<(Moment, u8)> {
        let (after, percent) = self.stand_ins.dim?;
        Some((self.activity.text.unwrap_or(self.since) + after, percent))
    }

    pub fn showing(&self, now: Moment) -> Showing {
        let is_due = |at: Option<Moment>| at.is_some_and(|at| at <= now);
        // Yesterday's last total must not greet today's first customer.
        let is_stale = self.activity.is_overnight && self.readout.has_amount();
        if is_due(self.closed_at()) {
            Showing::Closed
        } else if is_due(self.idle_at()) {
            Showing::Idle
        } else if (is_stale || self.activity.text.is_none()) && self.stand_ins.greeting.is_some() {
            Showing::Greeting
        } else if is_stale {
            Showing::Idle
        } else {
            Showing::Text
        }
    }

    /// How many idle screens have had their turn, and when the next one's comes.
    fn idle_turn(&self, now: Moment) -> (u128, Option<Moment>) {
        let (each, Some(at)) = (self.stand_ins.idle_each, self.idle_at()) else {
            return (0, None);
        };
        let (idle, period) = ((now - at).as_nanos(), each.as_nanos().max(1));
        let next = now + each - Duration::from_nanos((idle % period) as u64);
        let is_turning = self.stand_ins.idle.len() > 1 && self.showing(now) == Showing::Idle;
        (idle / period, is_turning.then_some(next))
    }

    /// When the glass next passes to another screen, or dims.
    pub fn next_change(&self, now: Moment) -> Option<Moment> {
        let dim_at = self.dim().map(|(at, _)| at);
        let turn = self.idle_turn(now).1;
        let times = [
            self.idle_at(),
            self.closed_at(),
            dim_at,
            turn,
            self.classify_at,
        ];
        earliest(times.map(|at| at.filter(|at| *at > now)))
    }

    /// The screen to show, which is `screen` or a stand-in. `None` is a blank glass.
    pub fn shown<'a>(&'a self, screen: &'a Screen) -> Option<Cow<'a, Screen>> {
        let (now, all) = (screen.now, &self.stand_ins);
        let stand_in = match self.showing(now.moment) {
            Showing::Text => return Some(Cow::Borrowed(screen)),
            Showing::Greeting => all.greeting.as_ref(),
            Showing::Closed => all.closed.as_ref(),
            Showing::Idle => {
                let turn = self.idle_turn(now.moment).0 % all.idle.len().max(1) as u128;
                all.idle.get(turn as usize)
            }
        };
        let mut stand_in = stand_in?.clone();
        stand_in.is_still = screen.is_still;
        stand_in.tick(now);
        Some(Cow::Owned(stand_in))
    }

    /// What to show for `screen`, and when its effects next move.
    pub fn frame(&self, screen: &Screen) -> (Frame, Option<Moment>) {
        let (now, shown) = (screen.now.moment, self.shown(screen));
        let blank = || Frame::blank(screen.rows(), screen.columns());
        let mut frame = shown.as_deref().map_or_else(blank, Screen::frame);
        let (panel, showing) = (&mut frame.panel, self.showing(now));
        if showing != Showing::Text {
            panel.bells = screen.panel.bells;
            panel.brightness = panel.brightness.min(screen.panel.brightness);
            panel.power_save |= screen.panel.power_save;
        }
        if showing == Showing::Closed && shown.is_none() {
            (panel.brightness, panel.power_save) = (0, true);
        }
        let dim = self.dim().filter(|(at, _)| *at <= now);
        let ceiling = dim.map_or(self.ceiling, |(_, percent)| percent.min(self.ceiling));
        panel.brightness = panel.brightness.min(ceiling);
        (frame, shown.and_then(|it| it.deadline()))
    }
}
