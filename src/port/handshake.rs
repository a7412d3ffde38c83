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
}

impl Handshake {
    /// Whether `bytes` more may go out, with `in_flight` not yet at the display. DSR is read only
    /// when the last reading does not cover them.
    pub fn allows(
        &mut self,
        bytes: usize,
        in_flight: usize,
        now: Moment,
        dsr: impl FnOnce() -> bool,
    ) -> bool {
        if self.credit < bytes {
            if dsr() {
                self.wired = true;
            } else if self.wired && now < *self.low_since.get_or_insert(now) + PATIENCE {
                return false;
            } else {
                self.wired = false;
            }
            self.low_since = None;
            self.credit = ROOM_WHEN_READY.saturating_sub(in_flight);
        }
        self.credit = self.credit.saturating_sub(bytes);
        true
    }
}
