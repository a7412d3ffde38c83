//! Blinking that is done in software.

use std::time::Duration;

use crate::time::Moment;

/// Faster blinking than this would only keep the line busy.
const SHORTEST_PHASE: Duration = Duration::from_millis(25);

/// Tells the phase of everything that blinks, and keeps the time of the next change.
pub struct Blinker {
    now: Moment,
    pub changes_at: Option<Moment>,
}

impl Blinker {
    pub fn at(now: Moment) -> Self {
        let changes_at = None;
        Self { now, changes_at }
    }

    pub fn is_on(&mut self, period: Duration) -> bool {
        let phase = (period / 2).max(SHORTEST_PHASE).as_nanos();
        let passed = self.now.uptime().as_nanos() / phase;
        let end = Moment::ZERO
            + Duration::from_nanos(u64::try_from((passed + 1) * phase).unwrap_or(u64::MAX));
        self.changes_at = Some(self.changes_at.map_or(end, |other| other.min(end)));
        passed.is_multiple_of(2)
    }
}
