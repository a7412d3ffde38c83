//! The clocks whose time the pure modules are handed.

use nix::time::{ClockId, clock_gettime};

use crate::screen::{Moment, Now};

pub fn moment() -> Moment {
    clock_gettime(ClockId::CLOCK_MONOTONIC).map_or(Moment::ZERO, Moment::from)
}

pub fn now() -> Now {
    Now {
        moment: moment(),
        local: chrono::Local::now().naive_local(),
    }
}

/// The earliest of some times, if there is any.
pub fn earliest(times: impl IntoIterator<Item = Option<Moment>>) -> Option<Moment> {
    times.into_iter().flatten().min()
}
