//! Makes a port's blocking calls on a thread. A USB request to a hung device waits for seconds.

use std::io;
use std::sync::mpsc::{self, Receiver, Sender, TryRecvError};
use std::thread;

use crate::time::Moment;

const STACK: usize = 64 * 1024;

type Call<T> = Box<dyn FnOnce() -> io::Result<T> + Send>;

/// Makes one call at a time. The thread ends when this is dropped and its call has returned.
pub struct Worker<T> {
    calls: Sender<Call<T>>,
    results: Receiver<io::Result<T>>,
    busy_since: Option<Moment>,
}

impl<T: Send + 'static> Worker<T> {
    pub fn new(name: &str) -> io::Result<Self> {
        let (calls, inbox) = mpsc::channel::<Call<T>>();
        let (outbox, results) = mpsc::channel();
        let work = move || inbox.iter().for_each(|call| drop(outbox.send(call())));
        let thread = thread::Builder::new().name(name.into());
        thread.stack_size(STACK).spawn(work)?;
        Ok(Self {
            calls,
            results,
            busy_since: None,
        })
    }

    pub fn start(&mut self, now: Moment, call: impl FnOnce() -> io::Result<T> + Send + 'static) {
        self.busy_since = Some(now);
        // If the thread has gone, `finish` says so.
        let _ = self.calls.send(Box::new(call));
    }

    /// Takes the call's result, if it has returned.
    pub fn finish(&mut self) -> io::Result<Option<T>> {
        match self.results.try_recv() {
            Ok(result) => {
                self.busy_since = None;
                result.map(Some)
            }
            Err(TryRecvError::Empty) => Ok(None),
            Err(error) => Err(io::Error::other(error)),
        }
    }

    /// When the call began whose result has not been taken.
    pub fn busy_since(&self) -> Option<Moment> {
        self.busy_since
    }
}
