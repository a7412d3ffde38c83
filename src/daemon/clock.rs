//! The clocks whose time the pure modules are handed.

use std::cell::Cell;
use std::time::Duration;

use nix::time::{ClockId, clock_gettime};

use crate::time::{Moment, Now};

thread_local! {
    /// A minute of universal time, and by how many seconds local time is ahead in it. Looking that
    /// up for each write would be a tenth of the daemon's share of the latency.
    static ZONE: Cell<Option<(u64, i32)>> = const { Cell::new(None) };
}

fn read(clock: ClockId) -> Duration {
    clock_gettime(clock).map_or(Duration::ZERO, Duration::from)
}

pub fn moment() -> Moment {
    Moment::ZERO + read(ClockId::CLOCK_MONOTONIC)
}

pub fn now() -> Now {
    let universal = read(ClockId::CLOCK_REALTIME);
    let minute = universal.as_secs() / 60;
    let known = ZONE.get().filter(|zone| zone.0 == minute);
    let zone = known.unwrap_or_else(|| (minute, chrono::Local::now().offset().local_minus_utc()));
    ZONE.set(Some(zone));
    let seconds = universal.as_secs().saturating_add_signed(zone.1.into());
    Now {
        moment: moment(),
        local: Duration::new(seconds, universal.subsec_nanos()),
    }
}
