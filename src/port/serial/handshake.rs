//! The DSR handshake, which termios does not offer.

use std::time::Duration;

use crate::time::Moment;

/// The most bytes that may follow the HP's busy signal (its guide, 7.2).
const ROOM_WHEN_READY: usize = 20;

/// A DSR that stays low for this long is taken for a cut wire, and ignored until it rises.
pub const PATIENCE: Duration = Duration::from_secs(3);

/// How many bytes a display is known to have room for.
#[derive(Debug, Default)]
pub struct Handshake {
    credit: usize,
    wired: bool,
    low_since: Option<Moment>,
    /// Set while a reading of DSR is under way.
    in_flight_when_asked: Option<usize>,
}

impl Handshake {
    /// How many of `bytes` may go out, with `in_flight` not yet at the display. DSR is read only
    /// when the last reading does not cover them. `None` if `dsr` has no answer yet.
    pub fn allowance(
        &mut self,
        bytes: usize,
        in_flight: usize,
        now: Moment,
        dsr: impl FnOnce() -> Option<bool>,
    ) -> Option<usize> {
        if self.credit < bytes || self.in_flight_when_asked.is_some() {
            let in_flight = *self.in_flight_when_asked.get_or_insert(in_flight);
            let high = dsr()?;
            self.in_flight_when_asked = None;
            if !high && self.wired && now < *self.low_since.get_or_insert(now) + PATIENCE {
                return Some(0);
            }
            (self.wired, self.low_since) = (high, None);
            self.credit = ROOM_WHEN_READY.saturating_sub(in_flight);
        }
        let allowed = if self.wired {
            bytes.min(self.credit)
        } else {
            bytes
        };
        self.credit = self.credit.saturating_sub(bytes);
        Some(allowed)
    }
}
