//! A connection to the daemon, about one display.

use std::time::Instant;

use vfd::internal::client::connection::{Connection, locate};
use vfd::internal::client::{DisplayInfo, Error, TIMEOUT};
use vfd::internal::protocol::{Action, Reply, Request, Shown};

pub struct Remote {
    pub connection: Connection,
    display: String,
}

impl Remote {
    /// An empty `display` is the first.
    pub fn open(display: &str) -> Result<Self, Error> {
        let (directory, display) = locate(display);
        Ok(Self {
            connection: Connection::open(&directory, deadline())?,
            display,
        })
    }

    pub fn request(&mut self, request: &Request) -> Result<Reply, Error> {
        self.connection.ask(request, deadline())
    }

    pub fn ask(&mut self, action: Action) -> Result<Reply, Error> {
        self.request(&action.of(&self.display))
    }

    /// Sends an action whose replies may be long in coming.
    pub fn begin(&mut self, action: Action) -> Result<(), Error> {
        self.connection.send(&action.of(&self.display), deadline())
    }

    pub fn info(&mut self) -> Result<DisplayInfo, Error> {
        self.connection.info(&self.display, deadline())
    }

    pub fn shown(&mut self, action: Action) -> Result<Shown, Error> {
        self.connection.shown(&action.of(&self.display), deadline())
    }
}

fn deadline() -> Instant {
    Instant::now() + TIMEOUT
}
