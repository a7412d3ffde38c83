//! socat between two ptys: the least that any program between a node and a line can cost.

use std::fs::File;
use std::path::Path;
use std::process::Child;
use std::time::Duration;

use crate::common::{command, open_node, wait_until};
use crate::line::Line;

pub struct Relay {
    socat: Child,
    node: File,
    line: Line,
}

impl Relay {
    /// Starts a relay whose node is a link at `path`.
    pub fn start(path: &Path) -> Self {
        let line = Line::new();
        let ends = [
            format!("PTY,link={},rawer", path.display()),
            format!("OPEN:{}", line.path.display()),
        ];
        let socat = command("socat").arg("-u").args(ends).spawn().unwrap();
        wait_until("socat", || path.exists());
        let node = open_node(path);
        Self { socat, node, line }
    }

    /// The time from writing `text` until its first byte arrives, after `silence` on the line.
    pub fn latency(&self, text: &str, silence: Duration) -> Duration {
        self.line.drain(silence);
        self.line.latency(&self.node, text)
    }
}

impl Drop for Relay {
    fn drop(&mut self) {
        self.socat.kill().unwrap();
        self.socat.wait().unwrap();
    }
}
