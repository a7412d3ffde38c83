//! Moments, as the modules without I/O are handed them.

use std::ops::{Add, AddAssign, Sub};
use std::time::Duration;

use chrono::{DateTime, NaiveDateTime};
use serde::{Deserialize, Serialize};

/// A time on the monotonic clock. It keeps its meaning when the daemon restarts, and its
/// arithmetic saturates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Moment(Duration);

impl Moment {
    /// The start of the clock, which is never in the future.
    pub const ZERO: Self = Self(Duration::ZERO);
    #[cfg(test)]
    pub const MAX: Self = Self(Duration::MAX);

    /// The time since the start of the clock.
    pub fn uptime(self) -> Duration {
        self.0
    }
}

impl Add<Duration> for Moment {
    type Output = Self;

    fn add(self, time: Duration) -> Self {
        Self(self.0.saturating_add(time))
    }
}

impl AddAssign<Duration> for Moment {
    fn add_assign(&mut self, time: Duration) {
        *self = *self + time;
    }
}

impl Sub<Duration> for Moment {
    type Output = Self;

    fn sub(self, time: Duration) -> Self {
        Self(self.0.saturating_sub(time))
    }
}

impl Sub for Moment {
    type Output = Duration;

    fn sub(self, earlier: Self) -> Duration {
        self.0.saturating_sub(earlier.0)
    }
}

/// The earliest of some times, if there is any.
pub fn earliest<T: Ord>(times: impl IntoIterator<Item = Option<T>>) -> Option<T> {
    times.into_iter().flatten().min()
}

/// The present, as the caller's clocks have it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Now {
    pub moment: Moment,
    /// The local time, counted from the start of 1970.
    pub local: Duration,
}

impl Now {
    pub fn date_time(self) -> NaiveDateTime {
        let (seconds, nanoseconds) = (self.local.as_secs() as i64, self.local.subsec_nanos());
        let time = DateTime::from_timestamp(seconds, nanoseconds);
        time.unwrap_or_default().naive_utc()
    }
}
