//! A running `vfd-web`, and HTTP written by hand, so that any header can be wrong.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::process::{Child, Command};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use serde_json::Value;
use tempfile::NamedTempFile;

use crate::common::{Daemon, PATIENCE, command, wait_for};

#[derive(Debug)]
pub struct Answer {
    pub status: u16,
    head: String,
    pub body: String,
}

impl Answer {
    pub fn read(stream: &TcpStream) -> Self {
        let (mut stream, mut head) = (BufReader::new(stream), String::new());
        while !head.ends_with("\r\n\r\n") {
            assert_ne!(stream.read_line(&mut head).unwrap(), 0, "only {head:?}");
        }
        let mut answer = Self {
            status: head.split(' ').nth(1).unwrap().parse().unwrap(),
            head,
            body: String::new(),
        };
        let length = answer.header("content-length").unwrap_or("0");
        let mut body = stream.take(length.parse().unwrap());
        body.read_to_string(&mut answer.body).unwrap();
        answer
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        let mut headers = self.head.lines().filter_map(|line| line.split_once(':'));
        let found = headers.find(|header| header.0.eq_ignore_ascii_case(name));
        found.map(|header| header.1.trim())
    }

    /// The JSON of a request that must have worked.
    #[track_caller]
    pub fn ok(&self) -> Value {
        assert_eq!(self.status, 200, "{self:?}");
        serde_json::from_str(&self.body).unwrap()
    }

    /// Asserts an error with a cause and a fix, one of which has `part`.
    #[track_caller]
    pub fn fails_with(&self, status: u16, part: &str) {
        assert_eq!(self.status, status, "{self:?}");
        let problem: Value = serde_json::from_str(&self.body).unwrap();
        let texts = ["cause", "fix"].map(|field| problem[field].as_str().unwrap());
        assert!(texts.iter().all(|text| !text.is_empty()), "{problem}");
        assert!(texts.iter().any(|text| text.contains(part)), "{problem}");
    }
}

pub struct Server(pub SocketAddr);

impl Server {
    pub fn connect(&self) -> TcpStream {
        let stream = TcpStream::connect(self.0).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        stream
    }

    /// `line` is the method and the path. `Host` is right unless `headers` have one.
    pub fn request(&self, line: &str, headers: &[&str], body: &[u8]) -> Vec<u8> {
        let mut head = format!("{line} HTTP/1.1\r\nContent-Length: {}\r\n", body.len());
        if !headers.iter().any(|header| header.starts_with("Host:")) {
            head += &format!("Host: {}\r\n", self.0);
        }
        head.extend(headers.iter().flat_map(|&header| [header, "\r\n"]));
        [head.as_bytes(), b"\r\n", body].concat()
    }

    pub fn ask(&self, line: &str, headers: &[&str], body: impl AsRef<[u8]>) -> Answer {
        let mut stream = self.connect();
        let request = self.request(line, headers, body.as_ref());
        stream.write_all(&request).unwrap();
        Answer::read(&stream)
    }
}

/// A program that serves HTTP on a port of its choice. Its log is printed if the test fails.
pub struct Service {
    pub server: Server,
    child: Child,
    log: NamedTempFile,
}

impl Service {
    /// The program tells its port right after `announcement`.
    pub fn start(command: &mut Command, announcement: &str) -> Self {
        let log = NamedTempFile::new().unwrap();
        let output = || log.as_file().try_clone().unwrap();
        let mut child = command.stdout(output()).stderr(output()).spawn();
        let child_ref = child.as_mut().expect("`make test` installs missing tools");
        let port = wait_for("a server to listen", || {
            let log = fs::read_to_string(&log).unwrap();
            assert_eq!(child_ref.try_wait().unwrap(), None, "{log}");
            let rest = log.split_once(announcement)?.1;
            rest.split_once(['.', '\n'])?.0.parse().ok()
        });
        Self {
            server: Server(([127, 0, 0, 1], port).into()),
            child: child.unwrap(),
            log,
        }
    }

    pub fn signal(&self, signal: Signal) {
        kill(Pid::from_raw(self.child.id() as i32), signal).unwrap();
    }

    pub fn log(&self) -> String {
        fs::read_to_string(&self.log).unwrap()
    }
}

impl std::ops::Deref for Service {
    type Target = Server;

    fn deref(&self) -> &Server {
        &self.server
    }
}

impl Drop for Service {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
        if std::thread::panicking() {
            eprintln!("The server's log:\n{}", self.log());
        }
    }
}

pub fn vfd_web() -> Command {
    command(env!("CARGO_BIN_EXE_vfd-web"))
}

/// `vfd-web` for `daemon`, with these origins listed.
pub fn serve(daemon: &Daemon, origins: &[&str]) -> Service {
    serve_at("127.0.0.1:0", daemon, origins)
}

pub fn serve_at(address: &str, daemon: &Daemon, origins: &[&str]) -> Service {
    let mut web = vfd_web();
    web.env("VFD_DIR", daemon.dir());
    web.args(["--listen", address]);
    web.args(origins.iter().flat_map(|it| ["--allow-origin", it]));
    Service::start(&mut web, "listening on http://127.0.0.1:")
}
