//! Either end of a control socket, in raw JSON.

use std::io::{BufRead, BufReader, Write};
use std::net::Shutdown;
use std::os::unix::net::UnixStream;

use serde_json::Value;

use super::{Daemon, PATIENCE};

pub struct Socket(BufReader<UnixStream>);

impl Socket {
    pub fn new(stream: UnixStream) -> Self {
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        Self(BufReader::new(stream))
    }

    pub fn connect(daemon: &Daemon) -> Self {
        Self::new(UnixStream::connect(daemon.path("control.sock")).unwrap())
    }

    pub fn send(&mut self, message: &Value) {
        let line = format!("{message}\n");
        self.0.get_mut().write_all(line.as_bytes()).unwrap();
    }

    /// The next message; `None` if the other end has left.
    #[track_caller]
    pub fn receive(&mut self) -> Option<Value> {
        let mut line = String::new();
        let length = self.0.read_line(&mut line).expect("a message");
        (length > 0).then(|| serde_json::from_str(&line).unwrap())
    }

    #[track_caller]
    pub fn ask(&mut self, request: &Value) -> Value {
        self.send(request);
        self.receive().expect("a reply")
    }
}

impl Drop for Socket {
    /// A process that another test is starting may hold a copy, so closing alone is not enough.
    fn drop(&mut self) {
        let _ = self.0.get_ref().shutdown(Shutdown::Both);
    }
}
