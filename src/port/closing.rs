//! Closes serial ports without holding up the caller.
//!
//! Closing a tty waits up to 30 s (`closing_wait`, which only root may change) for output that a
//! stuck adapter will never take, and USB serial drivers cannot discard that output. A PL2303
//! always takes a quarter of a second. Opening the same tty meanwhile waits as well.

use std::io::{self, ErrorKind};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

/// Enough for an ordinary close, so that a port can be opened again at once.
const GRACE: Duration = Duration::from_millis(5);
const CLOSER_STACK: usize = 64 * 1024;

/// The device numbers of the ports that are being closed.
static CLOSING: Mutex<Vec<u64>> = Mutex::new(Vec::new());
static CLOSED: Condvar = Condvar::new();

fn closing() -> MutexGuard<'static, Vec<u64>> {
    CLOSING.lock().unwrap_or_else(PoisonError::into_inner)
}

fn finish(device: u64) {
    closing().retain(|&it| it != device);
    CLOSED.notify_all();
}

/// Drops `port` on a thread of its own or, if there is none to be had, here.
pub fn close(device: u64, port: impl Send + 'static) {
    closing().push(device);
    let closer = thread::Builder::new().name("close".into());
    let spawned = closer.stack_size(CLOSER_STACK).spawn(move || {
        drop(port);
        finish(device);
    });
    if spawned.is_err() {
        finish(device);
    }
}

/// Fails while opening `device` would have to wait for its close.
pub fn check_closed(device: u64) -> io::Result<()> {
    let waited = CLOSED.wait_timeout_while(closing(), GRACE, |all| all.contains(&device));
    let (all, _) = waited.unwrap_or_else(PoisonError::into_inner);
    if all.contains(&device) {
        return Err(io::Error::new(
            ErrorKind::ResourceBusy,
            "the port is still closing; if that lasts, replug its adapter",
        ));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::{Receiver, channel};

    use super::*;

    /// Closes only once its sender has gone.
    struct Stuck(Receiver<()>);

    impl Drop for Stuck {
        fn drop(&mut self) {
            self.0.recv().unwrap_err();
        }
    }

    #[test]
    fn stuck_close_keeps_only_its_own_port_shut() {
        let (adapter, stuck) = channel();
        close(u64::MAX, Stuck(stuck));
        let message = check_closed(u64::MAX).unwrap_err().to_string();
        assert!(message.contains("still closing"), "{message}");
        check_closed(u64::MAX - 1).unwrap();
        drop(adapter);
        assert!((0..10_000).any(|_| check_closed(u64::MAX).is_ok()));
    }
}
