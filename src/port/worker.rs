//! One thread for each device, on which its blocking calls are made in order.
//!
//! On a hung USB device, a request waits for seconds, and so does `open` whatever its flags. Closing
//! a tty waits up to 30 s (`closing_wait`) for output that will never leave, and a PL2303 always
//! takes a quarter of a second. Since the calls keep their order, a port is closed before it is
//! opened again.

use std::collections::BTreeMap;
use std::io;
use std::sync::mpsc::{self, Receiver, Sender, TryRecvError};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::thread;

const STACK: usize = 256 * 1024;

type Task = Box<dyn FnOnce() + Send>;

/// The queue of each running thread, by its device's number.
static QUEUES: Mutex<BTreeMap<u64, Weak<Sender<Task>>>> = Mutex::new(BTreeMap::new());

/// A device's thread. It ends once it has neither a handle nor a call.
#[derive(Clone)]
pub struct Worker(Arc<Sender<Task>>);

/// A call that has been started. Dropping this does not stop the call.
pub struct TaskHandle<T>(Receiver<T>);

impl Worker {
    pub fn of(device: u64) -> io::Result<Self> {
        let mut queues = QUEUES.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(queue) = queues.get(&device).and_then(Weak::upgrade) {
            return Ok(Self(queue));
        }
        let (worker, tasks) = Self::without_thread();
        let thread = thread::Builder::new().name("port".into()).stack_size(STACK);
        thread.spawn(move || tasks.iter().for_each(|task| task()))?;
        queues.retain(|_, queue| queue.strong_count() > 0);
        queues.insert(device, Arc::downgrade(&worker.0));
        Ok(worker)
    }

    /// A worker whose tasks the caller runs.
    pub fn without_thread() -> (Self, Receiver<Task>) {
        let (queue, tasks) = mpsc::channel();
        (Self(Arc::new(queue)), tasks)
    }

    pub fn start<T: Send + 'static>(
        &self,
        call: impl FnOnce() -> T + Send + 'static,
    ) -> TaskHandle<T> {
        self.start_and_notify(call, || {})
    }

    /// `notify` runs on the thread, once [`TaskHandle::finish`] has the result.
    pub fn start_and_notify<T: Send + 'static>(
        &self,
        call: impl FnOnce() -> T + Send + 'static,
        notify: impl FnOnce() + Send + 'static,
    ) -> TaskHandle<T> {
        let (sender, result) = mpsc::sync_channel(1);
        let handle = self.clone();
        // If the thread has gone, `finish` says so.
        let _ = self.0.send(Box::new(move || {
            drop(sender.send(call()));
            notify();
            drop(handle);
        }));
        TaskHandle(result)
    }
}

impl<T> TaskHandle<T> {
    /// Takes the result, if the call has returned.
    pub fn finish(&self) -> io::Result<Option<T>> {
        match self.0.try_recv() {
            Ok(result) => Ok(Some(result)),
            Err(TryRecvError::Empty) => Ok(None),
            Err(error) => Err(io::Error::other(error)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stuck_close_holds_up_the_next_open_of_its_own_device_only() {
        let start = |device, call: Task| Worker::of(device).unwrap().start(call);
        let (adapter, stuck) = mpsc::channel::<()>();
        start(u64::MAX, Box::new(move || _ = stuck.recv()));
        let open = start(u64::MAX, Box::new(|| {}));
        start(u64::MAX - 1, Box::new(|| {})).0.recv().unwrap();
        assert_eq!(open.finish().unwrap(), None);
        drop(adapter);
        open.0.recv().unwrap();
    }
}
