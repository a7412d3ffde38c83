//! One handle's connection to the daemon, which outlasts the daemon's restarts.

use std::hash::{BuildHasher, RandomState};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::fork::Private;
use crate::client::connection::Connection;
use crate::client::{DisplayInfo, Error, Failure};
use crate::protocol::pos::constants::*;
use crate::protocol::pos::{Answer, Call, Edit, Fault, Operation, Query};
use crate::protocol::{Action, Reply};

/// How often to look for a daemon that has just gone.
const RECONNECT_PAUSE: Duration = Duration::from_millis(20);

/// A display and its daemon.
#[derive(Clone)]
pub struct Address {
    pub directory: PathBuf,
    pub display: String,
}

impl Address {
    pub fn connect(&self, deadline: Instant) -> Result<Private<Connection>, Fault> {
        Private::open(|| Ok(Connection::open(&self.directory, deadline)?))
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        let code = match error {
            Error::NoDaemon(..)
            | Error::NotPermitted(_)
            | Error::Disconnected
            | Error::Refused(Failure::NotPermitted, _) => VFD_E_NOSERVICE,
            Error::Timeout => VFD_E_TIMEOUT,
            Error::Refused(Failure::NoSuchDisplay, _) => VFD_E_NOEXIST,
            Error::Refused(Failure::Invalid, _) => VFD_E_ILLEGAL,
            Error::Refused(Failure::Busy, _) => VFD_E_BUSY,
            Error::Refused(Failure::Offline, _) => VFD_E_NOHARDWARE,
            Error::Protocol | Error::Refused(..) => VFD_E_FAILURE,
        };
        Self::new(code, error)
    }
}

/// A random number that stands for one handle.
pub fn new_handle() -> u64 {
    RandomState::new().hash_one((std::process::id(), Instant::now()))
}

/// One handle's session with a display.
pub struct Session {
    pub address: Address,
    pub claiming: bool,
    /// When the present call must end.
    pub deadline: Instant,
    /// Whether the present call waits for a daemon that has just gone.
    pub waits_for_restart: bool,
    /// A change has failed since the last edits that succeeded, so their text is out of date.
    pub outdated: bool,
    id: u64,
    connection: Option<Private<Connection>>,
    /// The last request timed out. Its connection is kept, since closing it would end the claim.
    reply_pending: bool,
    /// The deadline of the first call that missed the daemon. Later calls do not wait for it
    /// beyond that, so that a till is not slowed down for as long as it stays away.
    awaited_until: Option<Instant>,
    last_number: u64,
    /// The number and the state of the last edits that succeeded.
    applied: Option<(u64, String)>,
}

impl Session {
    pub fn new(address: Address, deadline: Instant) -> Self {
        Self {
            address,
            claiming: false,
            deadline,
            waits_for_restart: false,
            outdated: false,
            id: new_handle(),
            connection: None,
            reply_pending: false,
            awaited_until: None,
            last_number: 0,
            applied: None,
        }
    }

    pub fn info(&mut self) -> Result<DisplayInfo, Fault> {
        match self.ask(Action::Info)? {
            Reply::Info(info) => Ok(*info),
            _ => Err(Error::Protocol.into()),
        }
    }

    /// The daemon's name and version, which is the first fact of its report.
    pub fn daemon_version(&mut self) -> Result<String, Fault> {
        let Reply::Report(report) = self.ask(Action::Report)? else {
            return Err(Error::Protocol.into());
        };
        let (name, version) = report.facts.first().ok_or(Error::Protocol)?;
        Ok(format!("{name} {version}"))
    }

    pub fn apply(&mut self, edits: Vec<Edit>) -> Result<(), Fault> {
        self.last_number += 1;
        let number = self.last_number;
        let Answer::Applied(state) = self.send_in_step(Operation::Apply { number, edits })? else {
            return Err(Error::Protocol.into());
        };
        (self.applied, self.outdated) = (Some((number, state)), false);
        Ok(())
    }

    /// Answers `query` as if `edits` had been made. The first `earlier` of them were sent in
    /// earlier previews.
    pub fn preview(&mut self, edits: &[Edit], earlier: usize, query: Query) -> Result<i32, Fault> {
        let new = edits[earlier..].to_vec();
        match self.send_in_step(Operation::Preview {
            earlier,
            edits: new,
            query,
        })? {
            Answer::Done(value) => Ok(value),
            Answer::Forgotten if earlier > 0 => self.preview(edits, 0, query),
            _ => Err(Error::Protocol.into()),
        }
    }

    pub fn call(&mut self, operation: Operation) -> Result<i32, Fault> {
        match self.send_in_step(operation)? {
            Answer::Done(value) => Ok(value),
            _ => Err(Error::Protocol.into()),
        }
    }

    /// Tells the daemon that the handle is gone, unless that would mean waiting for it again.
    pub fn close(&mut self) {
        self.waits_for_restart = false;
        if self.connection.is_some() && !self.reply_pending {
            // Closing the socket ends the claim in any case, only not before this returns.
            self.call(Operation::Close).ok();
        }
    }

    /// Sends `operation`, first restoring the handle in a daemon that has lost it.
    fn send_in_step(&mut self, operation: Operation) -> Result<Answer, Fault> {
        loop {
            match self.send(operation.clone())? {
                Answer::Behind => {}
                Answer::Failed(fault) => return Err(fault),
                answer => return Ok(answer),
            }
            let (number, state) = self.applied.clone().ok_or(Error::Protocol)?;
            if let Answer::Failed(fault) = self.send(Operation::Restore { number, state })? {
                self.applied = None;
                return Err(fault);
            }
        }
    }

    fn send(&mut self, operation: Operation) -> Result<Answer, Fault> {
        let after = self.applied.as_ref().map_or(0, |(number, _)| *number);
        let call = Call {
            handle: self.id,
            after,
            claiming: self.claiming,
            outdated: self.outdated,
            operation,
        };
        match self.ask(Action::Pos(call))? {
            Reply::Pos(answer) => Ok(answer),
            _ => Err(Error::Protocol.into()),
        }
    }

    /// Asks until a daemon answers. Every request is one that does no harm if it arrives twice.
    fn ask(&mut self, action: Action) -> Result<Reply, Fault> {
        loop {
            let was_connected = self.connection.is_some();
            match self.ask_once(action.clone()) {
                Err(fault) if matches!(fault.code, VFD_E_NOSERVICE | VFD_E_NOEXIST) => {
                    if was_connected && self.connection.is_none() {
                        continue;
                    }
                    if !self.waits_for_restart {
                        return Err(fault);
                    }
                    let until = self
                        .deadline
                        .min(*self.awaited_until.get_or_insert(self.deadline));
                    if Instant::now() + 2 * RECONNECT_PAUSE >= until {
                        return Err(fault);
                    }
                    std::thread::sleep(RECONNECT_PAUSE);
                }
                result => {
                    self.awaited_until.take_if(|_| result.is_ok());
                    return result;
                }
            }
        }
    }

    fn ask_once(&mut self, action: Action) -> Result<Reply, Fault> {
        if Instant::now() >= self.deadline {
            return Err(Error::Timeout.into());
        }
        if self.reply_pending
            && let Err(error @ Error::Timeout) = self.receive()
        {
            return Err(error.into());
        }
        let mut connection = match self.connection.take() {
            Some(connection) => connection,
            None => self.address.connect(self.deadline)?,
        };
        match connection.send(&action.of(&self.address.display), self.deadline) {
            // A daemon that turns a client away says why before it closes the socket.
            Ok(()) | Err(Error::Disconnected) => self.connection = Some(connection),
            Err(error) => return Err(error.into()),
        }
        Ok(self.receive()?)
    }

    fn receive(&mut self) -> Result<Reply, Error> {
        let connection = self.connection.as_mut().ok_or(Error::Disconnected)?;
        let reply = connection.receive(Some(self.deadline));
        self.reply_pending = matches!(reply, Err(Error::Timeout));
        self.connection
            .take_if(|_| matches!(reply, Err(Error::Disconnected | Error::Protocol)));
        reply
    }
}
