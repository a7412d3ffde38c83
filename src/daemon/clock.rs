//! Reads the clocks, for the modules without I/O.

use std::time::{Duration, SystemTime};

use nix::time::{ClockId, clock_gettime};

use crate::time::{Moment, Now};

pub fn moment() -> Moment {
    Moment::ZERO + clock_gettime(ClockId::CLOCK_MONOTONIC).map_or(Duration::ZERO, Duration::from)
}

pub fn now() -> Now {
    // On a 32-bit system `clock_gettime` ends in 2038; `SystemTime` uses the 64-bit call if it can.
    let universal = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
    let zone = chrono::Local::now().offset().local_minus_utc();
    let seconds = universal.as_secs().saturating_add_signed(zone.into());
    Now {
        moment: moment(),
        local: Duration::new(seconds, universal.subsec_nanos()),
    }
}
