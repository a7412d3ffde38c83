//! Joins a node to its dialect: turns the bytes that clients write into edits of the screen.

use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::config::NodeConfig;
use crate::dialect::{Dialect, Output, Setup};
use crate::screen::Screen;
use crate::time::Moment;

/// How long the start of a character waits for its end.
const CHARACTER_WAIT: Duration = Duration::from_millis(100);

pub struct Reader {
    /// The node's path, for the log.
    path: PathBuf,
    config: NodeConfig,
    marks: bool,
    dialect: Box<dyn Dialect>,
    character_due: Option<Moment>,
    pub finding: Option<String>,
}

impl Reader {
    pub fn new(path: &Path, config: &NodeConfig, marks: bool) -> Self {
        let encoding = config.encoding;
        Self {
            path: path.into(),
            config: config.clone(),
            marks,
            dialect: config.language.create(&Setup { encoding, marks }),
            character_due: None,
            finding: None,
        }
    }

    pub fn config(&self) -> &NodeConfig {
        &self.config
    }

    /// Starts afresh if the settings have changed, and otherwise keeps the modes.
    pub fn configure(&mut self, config: &NodeConfig, marks: bool) {
        if (&self.config, self.marks) != (config, marks) {
            *self = Self::new(&self.path, config, marks);
        }
    }

    /// Edits `screen` by a writer's next bytes, and returns the replies for that writer.
    pub fn feed(&mut self, bytes: &[u8], screen: &mut Screen) -> Vec<u8> {
        let mut out = Output::default();
        screen.touch();
        self.dialect.feed(bytes, screen, &mut out);
        let due = screen.now().moment + CHARACTER_WAIT;
        self.character_due = self.dialect.mid_character().then_some(due);
        if let Some(complaint) = out.complaint {
            let node = self.path.to_string_lossy();
            log::warn!(target: &node, "{node}: {complaint}");
        }
        out.replies
    }

    /// The writer has left: its unfinished command is dropped, and the modes stay.
    pub fn hang_up(&mut self, screen: &mut Screen) {
        self.dialect.hang_up(screen);
        self.character_due = None;
    }

    pub fn report(&mut self, message: String) {
        log::warn!("{}: {message}", self.path.display());
        self.finding = Some(format!("{}: {message}", self.path.display()));
    }

    /// When [`Reader::expire`] next has work to do.
    pub fn deadline(&self) -> Option<Moment> {
        self.character_due
    }

    /// Shows an unfinished character that has waited long enough, and says whether there was one.
    pub fn expire(&mut self, screen: &mut Screen) -> bool {
        let now = screen.now().moment;
        let expired = self.character_due.take_if(|due| *due <= now).is_some();
        if expired {
            self.dialect.finish_character(screen);
        }
        expired
    }

    /// The modes that writers have set, such as the code page.
    pub fn modes(&self) -> serde_json::Value {
        self.dialect.modes()
    }

    /// Takes back what [`Reader::modes`] gave, in this release or an earlier one.
    pub fn restore(&mut self, modes: serde_json::Value) {
        self.dialect.restore(modes);
    }
}
