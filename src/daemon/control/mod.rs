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
use super::fleet::Fleet;
use super::host::{self, Host};
use super::pos::ClientId;
use crate::client::connection::with_socket_path;
use crate::client::protocol::{Failure, SOCKET_NAME};
use crate::screen::Moment;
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
    /// Connections may be waiting.
    called: bool,
}

impl Control {
    pub fn open(host: &Host) -> io::Result<Self> {
        let path = host.directory.run.join(SOCKET_NAME);
        let _ = fs::remove_file(&path);
        let listener = with_socket_path(&host.directory.run, |path| UnixListener::bind(path))?;
        host.access.apply(&path)?;
        host.watch(&listener, Interest::READABLE)?;
        Ok(Self {
            listener,
            path,
            sessions: Vec::new(),
            last_id: 0,
            called: false,
        })
    }

    /// Gives the socket to the group of the latest config.
    pub fn publish(&self, host: &Host) {
        let _ = host.access.apply(&self.path);
    }

    pub fn signal(&mut self, event: &Event) {
        self.called |= host::is_about(event.token(), &self.listener);
        let mut sessions = self.sessions.iter_mut();
        if let Some(session) = sessions.find(|it| host::is_about(event.token(), &it.channel)) {
            session.channel.readable |= event.is_readable();
            session.channel.broken |= event.is_write_closed();
            session.due = Some(Moment::ZERO);
        }
    }

    /// Takes new clients, and one request from each that has any.
    pub fn listen(&mut self, fleet: &mut Fleet) {
        let access = fleet.host.access;
        for session in &mut self.sessions {
            session.listen(fleet);
        }
        if fleet.host.access != access {
            self.publish(&fleet.host);
        }
        self.dismiss(fleet);
        if self.called {
            match self.listener.accept() {
                Ok((stream, _)) => self.admit(stream, &fleet.host),
                Err(_) => self.called = false,
            }
        }
        for number in self.sessions.iter().filter_map(Session::traced) {
            if let Some((unit, _)) = fleet.face(number) {
                unit.link.trace.get_or_insert_default();
            }
        }
    }

    /// Tells the clients what has come of the displays' turn.
    pub fn follow(&mut self, fleet: &mut Fleet) {
        for session in &mut self.sessions {
            session.follow(fleet);
        }
        self.dismiss(fleet);
        for unit in &mut fleet.units {
            unit.news.clear();
            unit.link.trace = None;
        }
    }

    pub fn due(&self) -> Option<Moment> {
        let sessions = self.sessions.iter().map(|session| session.due);
        clock::earliest(sessions.chain([self.called.then_some(Moment::ZERO)]))
    }

    fn admit(&mut self, stream: UnixStream, host: &Host) {
        let user = getsockopt(&stream, PeerCredentials).map(|peer| peer.uid());
        let privileged = user.is_ok_and(|user| user == 0 || user == geteuid().as_raw());
        let mut channel = Channel::new(stream);
        if self.sessions.len() >= MAX_CLIENTS {
            let message = format!("vfdd has {MAX_CLIENTS} clients already; close unused handles");
            log::warn!("{message}");
            channel.send(&request::failed(Failure::Busy, message));
            channel.flush();
        } else if (host.watch(&channel, Interest::READABLE | Interest::WRITABLE)).is_ok() {
            self.last_id = self.last_id.wrapping_add(1);
            let id = self.last_id;
            (self.sessions).push(Session::new(channel, Caller { id, privileged }));
        }
    }

    fn dismiss(&mut self, fleet: &mut Fleet) {
        for session in self.sessions.extract_if(.., |session| session.is_over()) {
            for number in session.used {
                if let Some((unit, side)) = fleet.face(number) {
                    unit.faces[side].advance(clock::now());
                    unit.faces[side].disconnect(session.caller.id);
                    unit.wake();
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
