//! Slows a client that asks for the port's state without a pause, as jSSC's listener does.
//!
//! A UART answers inside the kernel, but here each call takes four task switches. Making the calls
//! cheaper would not help, since the loop would only run faster.

use std::time::Duration;

use crate::time::Moment;

/// The time that each query is charged. An ioctl with a result takes two queries.
const COST: Duration = Duration::from_millis(5);
/// The time that a client may save up, so that only a loop is ever slowed.
const CREDIT: Duration = Duration::from_millis(500);

#[derive(Debug, Default)]
pub struct Throttle {
    /// When the time charged for the queries so far has passed.
    paid_at: Moment,
}

impl Throttle {
    /// Counts a query, and says until when its reply should wait, if at all.
    pub fn charge(&mut self, now: Moment) -> Option<Moment> {
        self.paid_at = self.paid_at.clamp(now - CREDIT, now) + COST;
        Some(self.paid_at).filter(|&at| at > now)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How many queries are answered in ten seconds, with `pause` after each, and how many waited.
    fn ask(pause: Duration) -> (u32, u32) {
        let (mut throttle, mut now) = (Throttle::default(), Moment::ZERO + CREDIT);
        let (end, mut answered, mut waited) = (now + Duration::from_secs(10), 0, 0);
        while now < end {
            let until = throttle.charge(now);
            assert!(until <= Some(now + COST));
            (answered, waited) = (answered + 1, waited + u32::from(until.is_some()));
            now = until.unwrap_or(now) + pause;
        }
        (answered, waited)
    }

    #[test]
    fn only_a_tight_loop_waits() {
        assert_eq!(ask(Duration::ZERO), (2100, 2000));
        assert_eq!(ask(COST), (2000, 0));
    }
}
