//! Reads the clocks for the modules without I/O, and notices when they jump.

use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::time::{Duration, SystemTime};

use chrono::{DateTime, Local, TimeDelta, TimeZone, Utc};
use nix::sys::timerfd::{self, Expiration, TimerFd, TimerFlags, TimerSetTimeFlags};
use nix::time::{ClockId, clock_gettime};

use crate::time::{Moment, Now};

pub fn moment() -> Moment {
    Moment::ZERO + clock_gettime(ClockId::CLOCK_MONOTONIC).map_or(Duration::ZERO, Duration::from)
}

pub fn now() -> Now {
    // On a 32-bit system `clock_gettime` ends in 2038; `SystemTime` uses the 64-bit call if it can.
    let universal = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
    let zone = Local::now().offset().local_minus_utc();
    let seconds = universal.as_secs().saturating_add_signed(zone.into());
    Now {
        moment: moment(),
        local: Duration::new(seconds, universal.subsec_nanos()),
    }
}

/// The time of day at which an earlier `moment` was.
pub fn time_of(moment: Moment) -> DateTime<Utc> {
    let (now, age) = (Utc::now(), TimeDelta::from_std(self::moment() - moment));
    age.ok()
        .and_then(|age| now.checked_sub_signed(age))
        .unwrap_or(now)
}

/// How long to sleep until the local time is later by `wait`. The sleep ends early where summer
/// time begins or ends, since the kernel reports no jump then.
pub fn local_wait(wait: Duration) -> Duration {
    let now = Utc::now().naive_utc();
    let offset = |after: Duration| Local.offset_from_utc_datetime(&(now + after));
    let (mut same, mut other) = (Duration::ZERO, wait);
    if offset(same) != offset(other) {
        while other - same > Duration::from_millis(10) {
            let middle = (same + other) / 2;
            match offset(middle) == offset(same) {
                true => same = middle,
                false => other = middle,
            }
        }
    }
    other
}

/// Becomes readable when the time of day jumps against the monotonic clock, which happens when the
/// clock is set and when the machine resumes.
pub struct Jumps(TimerFd);

impl Jumps {
    pub fn watch() -> io::Result<Self> {
        let flags = TimerFlags::TFD_NONBLOCK | TimerFlags::TFD_CLOEXEC;
        let timer = TimerFd::new(timerfd::ClockId::CLOCK_REALTIME, flags)?;
        // The kernel reports a jump even to a timer that is not running.
        let flags =
            TimerSetTimeFlags::TFD_TIMER_ABSTIME | TimerSetTimeFlags::TFD_TIMER_CANCEL_ON_SET;
        timer.set(Expiration::OneShot(Duration::ZERO.into()), flags)?;
        Ok(Self(timer))
    }

    /// Takes the event, so that the next jump raises another.
    pub fn acknowledge(&self) {
        let _ = self.0.wait();
    }
}

impl AsFd for Jumps {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}
