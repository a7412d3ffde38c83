//! Opens ports on threads, since a hung USB adapter lets `open` wait for seconds whatever its flags.

use std::io;
use std::path::Path;
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::thread;
use std::time::Duration;

use super::{Options, Port, open};
use crate::driver::Model;

const OPENER_STACK: usize = 256 * 1024;

/// A port that is being opened. Dropping this closes the port once it is open.
pub struct Opening(Receiver<io::Result<Box<dyn Port>>>);

impl Opening {
    pub fn begin(model: &'static Model, path: &Path, options: &Options) -> io::Result<Self> {
        let (sender, receiver) = sync_channel(1);
        let (missing, path, options) = (!path.exists(), path.to_owned(), options.clone());
        let work = move || drop(sender.send(open(model, &path, &options)));
        if missing {
            // That fails at once, and is tried ten times a second.
            work();
        } else {
            let opener = thread::Builder::new().name("open".into());
            opener.stack_size(OPENER_STACK).spawn(work)?;
        }
        Ok(Self(receiver))
    }

    /// The port, if it is open within `wait`.
    pub fn finish(&self, wait: Duration) -> io::Result<Option<Box<dyn Port>>> {
        match self.0.recv_timeout(wait) {
            Ok(port) => port.map(Some),
            Err(RecvTimeoutError::Timeout) => Ok(None),
            Err(error) => Err(io::Error::other(error)),
        }
    }
}
