//! The life of a display's port, as a state machine without I/O.

use std::time::Duration;

use crate::port::{Error, Wait};
use crate::time::Moment;

/// The delay before a retry starts at the minimum, and doubles with each failure.
const MIN_DELAY: Duration = Duration::from_millis(10);
const MAX_DELAY: Duration = Duration::from_secs(1);
/// Looking for a missing path is cheap, so early in an outage the delay has a lower limit.
const EAGER_DELAY: Duration = Duration::from_millis(100);
const EAGER_FOR: Duration = Duration::from_secs(60);
/// How often to check on an attempt to open the port.
const OPEN_POLL: Duration = Duration::from_millis(20);

const SLOW: &str = "the port is slow to open; if that lasts, replug its adapter";

/// `A` is an attempt to open the port.
enum State<A> {
    /// There is no device to open until udev reports one.
    Absent,
    Opening {
        attempt: A,
        check_at: Moment,
    },
    Online,
    /// The port is open, but takes no bytes.
    Stalled,
    WaitingToRetry {
        until: Moment,
    },
}

pub struct Lifecycle<A> {
    state: State<A>,
    /// When the outage began, and its latest cause. It lasts through retries, until one works.
    outage: Option<(Moment, String)>,
    delay: Duration,
}

impl<A> Lifecycle<A> {
    /// A port that should be opened at once.
    pub fn new() -> Self {
        Self {
            state: State::WaitingToRetry {
                until: Moment::ZERO,
            },
            outage: None,
            delay: MIN_DELAY,
        }
    }

    /// The config or udev's devices have changed, so a closed port is worth trying at once.
    pub fn retry_now(&mut self, now: Moment) {
        self.delay = MIN_DELAY;
        if matches!(self.state, State::Absent | State::WaitingToRetry { .. }) {
            self.state = State::WaitingToRetry { until: now };
        }
    }

    pub fn should_open(&self, now: Moment) -> bool {
        matches!(self.state, State::WaitingToRetry { until } if until <= now)
    }

    /// `attempt` has not finished yet.
    pub fn opening(&mut self, attempt: A, now: Moment) {
        self.outage.get_or_insert((now, SLOW.into()));
        let check_at = now + OPEN_POLL;
        self.state = State::Opening { attempt, check_at };
    }

    /// Takes the unfinished attempt. Follow this with the event that tells its result.
    pub fn take_attempt(&mut self) -> Option<A> {
        match std::mem::replace(&mut self.state, State::Absent) {
            State::Opening { attempt, .. } => return Some(attempt),
            state => self.state = state,
        }
        None
    }

    /// The open port was offered commands, and answered `wait`.
    pub fn sent(&mut self, wait: Wait) {
        (self.outage, self.delay) = (None, MIN_DELAY);
        self.state = match wait {
            Wait::Writable => State::Stalled,
            Wait::Ready | Wait::Until(_) => State::Online,
        };
    }

    /// The port did not open, or has been closed, because of `error`.
    pub fn failed(&mut self, error: &Error, now: Moment) {
        let since = self.outage.take().map_or(now, |(since, _)| since);
        self.outage = Some((since, error.to_string()));
        let until = now + self.delay;
        let (state, limit) = match error {
            Error::Absent(_) => (State::Absent, MAX_DELAY),
            Error::Missing(_) | Error::Lost(_) if now < since + EAGER_FOR => {
                (State::WaitingToRetry { until }, EAGER_DELAY)
            }
            _ => (State::WaitingToRetry { until }, MAX_DELAY),
        };
        (self.state, self.delay) = (state, limit.min(self.delay * 2));
    }

    pub fn is_open(&self) -> bool {
        matches!(self.state, State::Online | State::Stalled)
    }

    pub fn is_stalled(&self) -> bool {
        matches!(self.state, State::Stalled)
    }

    /// Why the port does not work.
    pub fn problem(&self) -> Option<&str> {
        self.outage.as_ref().map(|(_, cause)| cause.as_str())
    }

    /// When a closed port next needs attention.
    pub fn deadline(&self) -> Option<Moment> {
        match self.state {
            State::Opening { check_at: at, .. } | State::WaitingToRetry { until: at } => Some(at),
            State::Absent | State::Online | State::Stalled => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The milliseconds between attempts that all fail with `error`.
    fn delays(error: Error, count: usize) -> Vec<u128> {
        let (mut port, mut now) = (Lifecycle::<()>::new(), Moment::ZERO);
        let fail = |_| {
            assert!(port.should_open(now));
            port.failed(&error, now);
            assert!(!port.should_open(now));
            let delay = port.deadline().unwrap() - now;
            now += delay;
            delay.as_millis()
        };
        (0..count).map(fail).collect()
    }

    #[test]
    fn retries_slow_down_and_a_missing_path_is_tried_often_for_a_minute() {
        let unusable = delays(Error::Unusable("busy".into()), 9);
        assert_eq!(unusable, [10, 20, 40, 80, 160, 320, 640, 1000, 1000]);
        let missing = delays(Error::Missing("gone".into()), 620);
        assert_eq!((missing[4], missing[600], missing[619]), (100, 100, 1000));
    }

    #[test]
    fn problem_lasts_from_unplugging_until_the_port_takes_commands() {
        let (mut port, now) = (Lifecycle::new(), Moment::ZERO);
        port.failed(&Error::Absent("unplugged"), now);
        assert_eq!(port.deadline(), None);
        port.retry_now(now);
        assert!(port.should_open(now));
        port.opening("attempt", now);
        port.retry_now(now);
        assert_eq!(port.take_attempt(), Some("attempt"));
        assert_eq!(port.problem(), Some("unplugged"));
        port.sent(Wait::Writable);
        assert!(port.is_open() && port.is_stalled() && port.problem().is_none());
    }
}
