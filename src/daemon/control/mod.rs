//! The control socket, which serves `vfdctl` and the C library.

mod channel;
mod request;
mod session;

use std::fs;
use std::io;
use std::path::PathBuf;

use mio::Interest;
use mio::event::Event;
use mio::net::{UnixListener, UnixStream};
use nix::sys::socket::{getsockopt, sockopt::PeerCredentials};
use nix::unistd::geteuid;

use super::clock;
use super::context::{self, Context};
use super::displays::Displays;
use crate::protocol::with_socket_path;
use crate::protocol::{Failure, SOCKET_NAME};
use crate::time::{Moment, earliest};
use crate::upos::service::ClientId;
use channel::Channel;
use request::Caller;
use session::Session;

/// The most connections at once.
const MAX_CLIENTS: usize = 256;

pub struct Control {
    listener: UnixListener,
    path: PathBuf,
    sessions: Vec<Session>,
    last_id: ClientId,
    /// Clients may be waiting to be accepted.
    accept_pending: bool,
}

impl Control {
    pub fn open(context: &Context) -> io::Result<Self> {
        let path = context.directory.run.join(SOCKET_NAME);
        let _ = fs::remove_file(&path);
        let listener = with_socket_path(&context.directory.run, |path| UnixListener::bind(path))?;
        context.access.apply(&path)?;
        context.watch(&listener, Interest::READABLE)?;
        Ok(Self {
            listener,
            path,
            sessions: Vec::new(),
            last_id: 0,
            accept_pending: false,
        })
    }

    /// Gives the socket to the group of the latest config.
    pub fn apply_access(&self, context: &Context) {
        let _ = context.access.apply(&self.path);
    }

    pub fn handle_event(&mut self, event: &Event) {
        self.accept_pending |= context::is_about(event.token(), &self.listener);
        let mut sessions = self.sessions.iter_mut();
        if let Some(session) = sessions.find(|it| context::is_about(event.token(), &it.channel)) {
            session.channel.readable |= event.is_readable();
            session.channel.broken |= event.is_write_closed();
            session.due = Some(Moment::ZERO);
        }
    }

    /// Reads at most one request from each client, and accepts a new client.
    pub fn read_requests(&mut self, displays: &mut Displays) {
        let access = displays.context.access;
        for session in &mut self.sessions {
            session.read_requests(displays);
        }
        if displays.context.access != access {
            self.apply_access(&displays.context);
        }
        self.remove_finished(displays);
        if self.accept_pending {
            match self.listener.accept() {
                Ok((stream, _)) => self.admit(stream, &displays.context),
                Err(_) => self.accept_pending = false,
            }
        }
        for number in self.sessions.iter().filter_map(Session::traced) {
            if let Some((display, _)) = displays.side(number) {
                display.link.trace.get_or_insert_default();
            }
        }
    }

    /// Sends the clients the results of the displays' turn.
    pub fn send_updates(&mut self, displays: &mut Displays) {
        for session in &mut self.sessions {
            session.send_updates(displays);
        }
        self.remove_finished(displays);
        for display in &mut displays.all {
            display.job_events.clear();
            display.link.trace = None;
        }
    }

    pub fn due(&self) -> Option<Moment> {
        let sessions = self.sessions.iter().map(|session| session.due);
        earliest(sessions.chain([self.accept_pending.then_some(Moment::ZERO)]))
    }

    fn admit(&mut self, stream: UnixStream, context: &Context) {
        let user = getsockopt(&stream, PeerCredentials).map(|peer| peer.uid());
        let privileged = user.is_ok_and(|user| user == 0 || user == geteuid().as_raw());
        let mut channel = Channel::new(stream);
        if self.sessions.len() >= MAX_CLIENTS {
            let message = format!("vfdd has {MAX_CLIENTS} clients already; close unused handles");
            log::warn!("{message}");
            channel.send(&request::failed(Failure::Busy, message));
            channel.flush();
        } else if (context.watch(&channel, Interest::READABLE | Interest::WRITABLE)).is_ok() {
            self.last_id = self.last_id.wrapping_add(1);
            let id = self.last_id;
            (self.sessions).push(Session::new(channel, Caller { id, privileged }));
        }
    }

    fn remove_finished(&mut self, displays: &mut Displays) {
        for session in self
            .sessions
            .extract_if(.., |session| session.is_finished())
        {
            for number in session.used {
                if let Some((display, side_index)) = displays.side(number) {
                    display.sides[side_index].advance(clock::now());
                    display.sides[side_index].disconnect(session.caller.id);
                    display.wake();
                }
            }
        }
    }
}

impl Drop for Control {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}
