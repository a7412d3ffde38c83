//! Reads the clocks for the modules without I/O, and notices when they jump.

use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::time::{Duration, SystemTime};

use nix::sys::timerfd::{self, Expiration, TimerFd, TimerFlags, TimerSetTimeFlags};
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
