//! Opens ports on threads, since a hung USB adapter lets `open` wait for seconds whatever its flags.

use std::io::{self, ErrorKind};
use std::path::Path;
use std::sync::mpsc::{Receiver, TryRecvError, sync_channel};
use std::thread;

use super::{Error, Options, Port, open};
use crate::wire::Interface;

const OPENER_STACK: usize = 256 * 1024;

/// A port that is being opened. Dropping this closes the port once it is open.
pub struct Opening(Receiver<io::Result<Box<dyn Port>>>);

impl Opening {
    /// `done` is called, on another thread, when [`Opening::finish`] has a result that it lacked.
    pub fn begin(
        interface: Interface,
        path: &Path,
        options: &Options,
        done: impl FnOnce() + Send + 'static,
    ) -> Result<Self, Error> {
        let (sender, receiver) = sync_channel(1);
        let (missing, path, options) = (!path.exists(), path.to_owned(), options.clone());
        let work = move || drop(sender.send(open(interface, &path, &options)));
        if missing {
            // Opening a missing path cannot block, so it needs no thread.
            work();
        } else {
            let opener = thread::Builder::new().name("open".into());
            opener.stack_size(OPENER_STACK).spawn(move || {
                work();
                done();
            })?;
        }
        Ok(Self(receiver))
    }

    /// The port, if it is open by now.
    pub fn finish(&self) -> Result<Option<Box<dyn Port>>, Error> {
        match self.0.try_recv() {
            Ok(port) => port.map(Some).map_err(|error| match error.kind() {
                ErrorKind::NotFound => Error::Missing(error.to_string()),
                _ => Error::Unusable(error.to_string()),
            }),
            Err(TryRecvError::Empty) => Ok(None),
            Err(error) => Err(io::Error::other(error).into()),
        }
    }
}
