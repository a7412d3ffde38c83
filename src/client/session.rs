//! One handle's connection to the daemon, which outlasts the daemon's restarts.

use std::hash::{BuildHasher, RandomState};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::fork::Private;
use crate::client::connection::Connection;
use crate::client::{DisplayInfo, Error, Failure};
use crate::protocol::pos::constants::*;
use crate::protocol::pos::{Answer, Call, Edit, Fault, Operation, Query};
use crate::protocol::{Action, Reply, Request};

/// How often to look for a daemon that has just gone.
const RECONNECT_PAUSE: Duration = Duration::from_millis(20);

/// How long a call waits for a daemon that has not answered an earlier one.
const HUNG_PATIENCE: Duration = Duration::from_millis(20);
/// The most requests that are left for such a daemon. The socket's buffer has room for them.
const MAX_UNANSWERED: usize = 32;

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

/// Sleeps before another try for the daemon. Returns false if there is no time for one.
pub fn pause_before(deadline: Instant) -> bool {
    let has_time = Instant::now() + 2 * RECONNECT_PAUSE < deadline;
    if has_time {
        std::thread::sleep(RECONNECT_PAUSE);
    }
    has_time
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
    pub id: u64,
    connection: Option<Private<Connection>>,
    /// How many requests have timed out. Their connection is kept, since closing it would end the
    /// claim.
    unanswered: usize,
    /// One of them hides the amounts, so later rows are not sent.
    has_hidden: bool,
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
            unanswered: 0,
            has_hidden: false,
            awaited_until: None,
            last_number: 0,
            applied: None,
        }
    }

    pub fn info(&mut self) -> Result<DisplayInfo, Fault> {
        Ok(self.ask(Action::Info)?.into_info()?)
    }

    /// The daemon's name and version, which is the first fact of its report.
    pub fn daemon_version(&mut self) -> Result<String, Fault> {
        let Reply::Report(report) = self.ask(Action::Report)? else {
            return Err(Error::Protocol.into());
        };
        let (name, version) = report.facts.first().ok_or(Error::Protocol)?;
        Ok(format!("{name} {version}"))
    }

    /// Makes a request that is no UnifiedPOS call, and whose reply says only that it is done.
    pub fn tell(&mut self, action: Action) -> Result<(), Fault> {
        self.ask(action).map(drop)
    }

    /// The rows that the customer sees.
    pub fn shown_rows(&mut self) -> Result<Vec<String>, Fault> {
        Ok(self.ask(Action::Show)?.into_shown()?.frame.grid.lines())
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

    /// Tells the daemon that the handle is gone, unless that would mean waiting for its restart.
    pub fn close(&mut self) {
        self.waits_for_restart = false;
        if self.connection.is_some() {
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
        match self.ask(self.action(operation))? {
            Reply::Pos(answer) => Ok(answer),
            _ => Err(Error::Protocol.into()),
        }
    }

    fn action(&self, operation: Operation) -> Action {
        Action::Pos(Call {
            handle: self.id,
            after: self.applied.as_ref().map_or(0, |(number, _)| *number),
            claiming: self.claiming,
            outdated: self.outdated,
            operation,
        })
    }

    /// Asks until a daemon answers. Every request is one that does no harm if it arrives twice.
    fn ask(&mut self, action: Action) -> Result<Reply, Fault> {
        let request = action.of(&self.address.display);
        loop {
            let was_connected = self.connection.is_some();
            match self.ask_once(&request) {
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
                    if !pause_before(until) {
                        return Err(fault);
                    }
                }
                result => {
                    self.awaited_until.take_if(|_| result.is_ok());
                    return result;
                }
            }
        }
    }

    fn ask_once(&mut self, request: &Request) -> Result<Reply, Fault> {
        let mut patience = Some(Instant::now() + HUNG_PATIENCE);
        while self.unanswered > 0 {
            let deadline = patience.take().unwrap_or(self.deadline).min(self.deadline);
            if let Err(error @ Error::Timeout) = self.receive(deadline) {
                self.leave_for_hung_daemon(request.clone());
                return Err(error.into());
            }
        }
        if Instant::now() >= self.deadline {
            return Err(Error::Timeout.into());
        }
        let mut connection = match self.connection.take() {
            Some(connection) => connection,
            None => self.address.connect(self.deadline)?,
        };
        match connection.send(request, self.deadline) {
            // A daemon that turns a client away says why before it closes the socket.
            Ok(()) | Err(Error::Disconnected) => self.connection = Some(connection),
            Err(error) => return Err(error.into()),
        }
        self.unanswered += 1;
        Ok(self.receive(self.deadline)?)
    }

    /// Sends `request` without waiting, if the display would be wrong without it once the daemon goes
    /// on. When there is no more room for rows, a last request hides the amounts.
    fn leave_for_hung_daemon(&mut self, mut request: Request) {
        let Request::Display { action, .. } = &mut request else {
            return;
        };
        let replaces =
            |edit: &Edit| matches!(edit, Edit::HideAmounts(_)) || edit.after_failure().is_some();
        let limit = match action {
            Action::Pos(Call {
                operation: Operation::Apply { edits, .. },
                ..
            }) if edits.iter().any(replaces) => {
                if self.unanswered >= MAX_UNANSWERED {
                    *edits = vec![Edit::HideAmounts(None)];
                }
                if std::mem::replace(&mut self.has_hidden, self.unanswered >= MAX_UNANSWERED) {
                    0
                } else {
                    usize::MAX
                }
            }
            Action::Notice { .. } => MAX_UNANSWERED,
            Action::EndNotice(_)
            | Action::Pos(Call {
                operation: Operation::Close,
                ..
            }) => 2 * MAX_UNANSWERED,
            _ => 0,
        };
        if let Some(connection) = self.connection.as_mut().filter(|_| self.unanswered < limit) {
            match connection.send(&request, Instant::now()) {
                Ok(()) => self.unanswered += 1,
                Err(_) => (self.connection, self.unanswered) = (None, 0),
            }
        }
    }

    fn receive(&mut self, deadline: Instant) -> Result<Reply, Error> {
        let connection = self.connection.as_mut().ok_or(Error::Disconnected);
        let reply = connection.and_then(|it| it.receive(Some(deadline)));
        match reply {
            Err(Error::Timeout) => return reply,
            Err(Error::Disconnected | Error::Protocol) => {
                (self.connection, self.unanswered) = (None, 0)
            }
            _ => self.unanswered -= 1,
        }
        self.has_hidden = false;
        reply
    }
}
