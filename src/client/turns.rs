//! A lock that threads get in the order in which they came, and wait for only until a deadline.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

/// A value that threads take turns with. Under a plain mutex, one that calls in a loop could keep
/// the others out until their time ran out.
pub struct Turns<T> {
    next_ticket: AtomicU64,
    /// The first has the turn.
    queue: Mutex<VecDeque<u64>>,
    moved: Condvar,
    value: Mutex<T>,
}

/// A place in the queue, given up when it is dropped, also by a panic.
struct Ticket<'a, T>(&'a Turns<T>, u64);

impl<T> Turns<T> {
    pub fn new(value: T) -> Self {
        Self {
            next_ticket: AtomicU64::new(0),
            queue: Mutex::default(),
            moved: Condvar::new(),
            value: Mutex::new(value),
        }
    }

    /// Runs `action` in this thread's turn, unless `deadline` comes first.
    pub fn take<R>(&self, deadline: Instant, action: impl FnOnce(&mut T) -> R) -> Option<R> {
        let ticket = Ticket(self, self.next_ticket.fetch_add(1, Ordering::Relaxed));
        let mut queue = lock(&self.queue);
        queue.push_back(ticket.1);
        let time = deadline.saturating_duration_since(Instant::now());
        let waited = self
            .moved
            .wait_timeout_while(queue, time, |queue| queue.front() != Some(&ticket.1));
        let (queue, wait) = waited.unwrap_or_else(PoisonError::into_inner);
        drop(queue);
        (!wait.timed_out()).then(|| action(&mut lock(&self.value)))
    }
}

impl<T> Drop for Ticket<'_, T> {
    fn drop(&mut self) {
        lock(&self.0.queue).retain(|ticket| *ticket != self.1);
        self.0.moved.notify_all();
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn waiter_that_gives_up_does_not_block_the_next() {
        let turns = Turns::new(1);
        let now = Instant::now();
        assert_eq!(
            turns.take(now, |_| turns.take(now, |value| *value)),
            Some(None)
        );
        assert_eq!(turns.take(now, |value| *value), Some(1));
    }
}
