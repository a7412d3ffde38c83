//! Reads the clocks, for the modules without I/O.

use std::time::Duration;

use nix::time::{ClockId, clock_gettime};

use crate::time::{Moment, Now};

fn read(clock: ClockId) -> Duration {
    clock_gettime(clock).map_or(Duration::ZERO, Duration::from)
}

pub fn moment() -> Moment {
    Moment::ZERO + read(ClockId::CLOCK_MONOTONIC)
}

pub fn now() -> Now {
    let universal = read(ClockId::CLOCK_REALTIME);
    let zone = chrono::Local::now().offset().local_minus_utc();
    let seconds = universal.as_secs().saturating_add_signed(zone.into());
    Now {
        moment: moment(),
        local: Duration::new(seconds, universal.subsec_nanos()),
    }
}
