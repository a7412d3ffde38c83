//! The Rust client of the control socket: single requests, and the sessions behind libvfd.

pub(crate) mod character_set;
pub mod connection;
pub(crate) mod fork;
pub(crate) mod line_display;
mod power;
pub(crate) mod session;
pub(crate) mod turns;

pub use crate::protocol::{DisplayInfo, Failure};

use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::protocol::{Action, Reply, Request, Row};
use connection::Connection;

/// How long the daemon may take over a request that it can answer by itself.
pub const TIMEOUT: Duration = Duration::from_secs(5);

/// Why a request failed. Its text names the fix.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Nothing listens on this socket.
    #[error(
        "vfdd is not running at {0} ({1}); start it with `systemctl start vfdd`, or set VFD_DIR \
         to the --dir that it runs with"
    )]
    NoDaemon(PathBuf, io::Error),
    /// This user may not use this socket.
    #[error(
        "no permission to use {0}; join its group with `sudo usermod -aG dialout $USER` and log \
         in again"
    )]
    NotPermitted(PathBuf),
    /// The daemon did not answer.
    #[error("vfdd did not answer in time; see `systemctl status vfdd`")]
    Timeout,
    /// The daemon went away during the request.
    #[error("vfdd closed the connection; it may be restarting, so try again")]
    Disconnected,
    /// The daemon's answer made no sense.
    #[error("vfdd's answer was not understood; restart it if it has just been upgraded")]
    Protocol,
    /// The daemon turned the request down.
    #[error("{1}")]
    Refused(Failure, String),
}

/// Talks to a running `vfdd`. Each call makes its own connection, so restarts do not matter.
#[derive(Clone, Debug)]
pub struct Client {
    directory: PathBuf,
}

impl Default for Client {
    /// The daemon that `VFD_DIR` names, or else the system's.
    fn default() -> Self {
        Self::in_directory(connection::default_directory())
    }
}

impl Client {
    /// The daemon that runs with `--dir directory`.
    pub fn in_directory(directory: impl AsRef<Path>) -> Self {
        Self {
            directory: directory.as_ref().into(),
        }
    }

    /// Every display, in the order of their numbers.
    pub fn list(&self) -> Result<Vec<DisplayInfo>, Error> {
        self.ask(&Request::List)?.into_displays()
    }

    /// The rows of a display such as `vfd0`, padded with spaces.
    pub fn show(&self, display: &str) -> Result<Vec<String>, Error> {
        Ok(self
            .ask(&Action::Show.of(display))?
            .into_shown()?
            .frame
            .grid
            .lines())
    }

    /// Clears a display and shows `text`, all at once. Escapes in it are obeyed.
    pub fn write(&self, display: &str, text: &str) -> Result<(), Error> {
        self.ask(&Action::Write(text.into()).of(display)).map(drop)
    }

    /// Clears a display and shows `rows`, all at once. Each has a text for its left end and one for
    /// its right end, such as `("Milk", "1.29")`. Nothing in them is interpreted.
    ///
    /// The left text is shortened to fit, never inside a number. A right text that is wider than
    /// the display is an error, but the rows are still replaced, with `#` in that one, so that no
    /// old price stays up. More rows than the display has are an error too, which blanks the old
    /// amounts.
    pub fn write_rows(&self, display: &str, rows: &[(&str, &str)]) -> Result<(), Error> {
        let action = Action::Rows {
            rows: Some(rows.iter().map(|row| Row::line(row.0, row.1)).collect()),
            made: None,
        };
        self.ask(&action.of(display)).map(drop)
    }

    fn ask(&self, request: &Request) -> Result<Reply, Error> {
        let deadline = Instant::now() + TIMEOUT;
        Connection::open(&self.directory, deadline)?.ask(request, deadline)
    }
}
