//! The life of a display's port, as a state machine without I/O.

use std::time::Duration;

use crate::port::Error;
use crate::time::Moment;

/// The delay before a retry starts at the minimum, and doubles with each failure.
const MIN_DELAY: Duration = Duration::from_millis(10);
const MAX_DELAY: Duration = Duration::from_secs(1);
/// Looking for a missing path is cheap, so early in an outage the delay has a lower limit.
const EAGER_DELAY: Duration = Duration::from_millis(100);
const EAGER_FOR: Duration = Duration::from_secs(60);
/// An attempt to open the port that takes longer than this is a problem.
const OPEN_TIME: Duration = Duration::from_millis(250);
/// So is a port that takes no byte for this long.
pub const STALL_TIME: Duration = Duration::from_secs(2);

const SLOW: &str = "the port is slow to open; if that lasts, replug its adapter";
const STALLED: &str = "the port takes no bytes, so the display may show old text; check its power \
    and cable, or replug its adapter";

/// `A` is an attempt to open the port.
enum State<A> {
    /// There is no device to open until udev reports one.
    Absent,
    /// `slow_at` is `None` once it has passed.
    Opening {
        attempt: A,
        slow_at: Option<Moment>,
    },
    /// `stalls_at` is set while output is waiting for the device.
    Online {
        stalls_at: Option<Moment>,
    },
    /// The port is open, but has taken no byte for [`STALL_TIME`].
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

    pub fn opening(&mut self, attempt: A, now: Moment) {
        let slow_at = Some(now + OPEN_TIME);
        self.state = State::Opening { attempt, slow_at };
    }

    pub fn attempt(&self) -> Option<&A> {
        match &self.state {
            State::Opening { attempt, .. } => Some(attempt),
            _ => None,
        }
    }

    /// The attempt has not finished by `now`.
    pub fn still_opening(&mut self, now: Moment) {
        if let State::Opening { slow_at, .. } = &mut self.state
            && slow_at.take_if(|at| *at <= now).is_some()
        {
            self.outage.get_or_insert((now, SLOW.into()));
        }
    }

    /// The open port was offered commands. Any output that waits has done so since `waiting_since`.
    pub fn sent(&mut self, waiting_since: Option<Moment>, now: Moment) {
        (self.outage, self.delay) = (None, MIN_DELAY);
        self.state = match waiting_since.map(|since| since + STALL_TIME) {
            Some(at) if at <= now => State::Stalled,
            stalls_at => State::Online { stalls_at },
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
        matches!(self.state, State::Online { .. } | State::Stalled)
    }

    pub fn is_stalled(&self) -> bool {
        matches!(self.state, State::Stalled)
    }

    /// Whether a first attempt is about to show if the port works. An answer about the port's state
    /// should wait for that, which takes [`OPEN_TIME`] at most.
    pub fn is_undecided(&self) -> bool {
        let in_time = matches!(
            self.state,
            State::Opening {
                slow_at: Some(_),
                ..
            }
        );
        in_time && self.delay == MIN_DELAY
    }

    /// Why the port does not work.
    pub fn problem(&self) -> Option<&str> {
        let outage = self.outage.as_ref().map(|(_, cause)| cause.as_str());
        outage.or(self.is_stalled().then_some(STALLED))
    }

    /// When the state changes although nothing happens.
    pub fn deadline(&self) -> Option<Moment> {
        match self.state {
            State::Opening { slow_at: at, .. } | State::Online { stalls_at: at } => at,
            State::WaitingToRetry { until } => Some(until),
            State::Absent | State::Stalled => None,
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
        assert_eq!(port.attempt(), Some(&"attempt"));
        assert_eq!(port.problem(), Some("unplugged"));
        port.sent(None, now);
        assert!(port.is_open() && port.problem().is_none());
    }

    #[test]
    fn only_a_first_attempt_is_waited_for_and_only_until_it_is_slow() {
        let mut port = Lifecycle::new();
        port.opening((), Moment::ZERO);
        port.still_opening(Moment::ZERO + OPEN_TIME / 2);
        assert!(port.is_undecided() && port.problem().is_none());
        let now = port.deadline().unwrap();
        port.still_opening(now);
        assert!(!port.is_undecided());
        assert_eq!((port.problem(), port.deadline()), (Some(SLOW), None));
        port.failed(&Error::Unusable("sick".into()), now);
        port.opening((), now);
        assert!(!port.is_undecided());
    }

    #[test]
    fn port_stalls_after_two_seconds_without_progress_and_recovers() {
        let (mut port, start) = (Lifecycle::<()>::new(), Moment::ZERO);
        port.sent(Some(start), start + STALL_TIME / 2);
        assert_eq!(port.problem(), None);
        let now = port.deadline().unwrap();
        assert_eq!(now - start, Duration::from_secs(2));
        port.sent(Some(start), now);
        assert!(port.is_open() && port.problem() == Some(STALLED));
        port.sent(Some(now), now);
        assert_eq!(port.problem(), None);
    }
}
