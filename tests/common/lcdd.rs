//! LCDproc's server, and a client of it.

use std::fs;
use std::io::Write;
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::path::Path;
use std::process::Child;

use super::{command, finish, wait_for};

pub struct Lcdd {
    server: Child,
    client: Option<TcpStream>,
}

impl Lcdd {
    /// Starts it on a 20x2 display at `device`.
    pub fn start(driver: &str, display_type: &str, device: &Path) -> Self {
        let free = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
        let address = free.local_addr().unwrap();
        let mut config = tempfile::NamedTempFile::new().unwrap();
        write!(
            config,
            "[server]\nDriverPath={}/\nDriver={driver}\nBind={}\nPort={}\nUser={}\n\
             Foreground=yes\nReportToSyslog=no\nReportLevel=1\nServerScreen=no\nHeartbeat=off\n\
             [{driver}]\nType={display_type}\nDevice={}\nSize=20x2\nSpeed=9600\n",
            drivers(),
            address.ip(),
            address.port(),
            finish(command("id").arg("-un"), b"").ok().trim(),
            device.display(),
        )
        .unwrap();
        drop(free);
        let mut server = command("/usr/sbin/LCDd");
        server.arg("-c").arg(config.path());
        let log = tempfile::NamedTempFile::new().unwrap();
        let mut lcdd = Self {
            server: server.stderr(log.reopen().unwrap()).spawn().unwrap(),
            client: None,
        };
        lcdd.client = Some(wait_for("LCDd to listen", || {
            let ended = lcdd.server.try_wait().unwrap();
            assert_eq!(ended, None, "{}", fs::read_to_string(&log).unwrap());
            TcpStream::connect(address).ok()
        }));
        lcdd.client().set_nodelay(true).unwrap();
        lcdd.send(b"hello\nscreen_add s\nwidget_add s 1 string\nwidget_add s 2 string\n");
        lcdd
    }

    pub fn pid(&self) -> u32 {
        self.server.id()
    }

    pub fn client(&self) -> &TcpStream {
        self.client.as_ref().unwrap()
    }

    pub fn send(&self, commands: &[u8]) {
        self.client().write_all(commands).unwrap();
    }

    /// The command that sets a row, counted from 1.
    pub fn row_command(row: usize, text: &str) -> String {
        format!("widget_set s {row} 1 {row} \"{text}\"\n")
    }

    /// Sets a row to `text`, in Latin-1.
    pub fn set(&self, row: usize, text: &str) {
        let line = Self::row_command(row, text);
        let latin1 = line.chars().map(|c| u8::try_from(c).unwrap());
        self.send(&latin1.collect::<Vec<_>>());
    }
}

/// The directory of its drivers, which is named for the architecture.
fn drivers() -> String {
    let libraries = fs::read_dir("/usr/lib").unwrap().flatten();
    let mut candidates = libraries.map(|entry| entry.path().join("lcdproc"));
    let found = candidates.find(|path| path.is_dir());
    let found = found.expect("LCDproc is not installed; run `make test`");
    found.display().to_string()
}

impl Drop for Lcdd {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}
