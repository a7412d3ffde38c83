//! Joins a node to its dialect: turns the bytes that clients write into edits of the screen.

use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::Deserialize;

use crate::config::NodeConfig;
use crate::daemon::clock;
use crate::daemon::recording::{Input, Tap};
use crate::input::{Dialect, Output, Page, Stream, likely_readings};
use crate::screen::Screen;
use crate::time::Moment;

/// How long `vfdctl doctor` tells of something that went wrong, and of how many such things.
const FINDING_LIFE: Duration = Duration::from_secs(3600);
const MAX_FINDINGS: usize = 4;
/// How long a turn may work on a program's bytes before the other displays get theirs.
pub const TURN_TIME: Duration = Duration::from_micros(100);
/// Where an unfinished command is saved, beside the modes.
const UNFINISHED: &str = "unfinished";

pub struct Reader {
    /// The node's path, for the log.
    path: PathBuf,
    config: NodeConfig,
    marks: bool,
    stream: Stream,
    /// Bytes that have been taken from the program, and that no turn has had time for yet.
    backlog: Vec<u8>,
    last_write: Option<Moment>,
    /// The command set that the log last named.
    logged: Option<&'static str>,
    /// What has gone wrong, oldest first, each with the time when it last did.
    findings: Vec<(String, Moment)>,
    /// While the display is being recorded.
    pub tap: Option<Tap>,
    /// The latest text whose code page had to be assumed, with its time and that page.
    legacy_text: Option<(Moment, Page, Vec<u8>)>,
}

impl Reader {
    pub fn new(path: &Path, config: &NodeConfig, marks: bool) -> Self {
        Self {
            path: path.into(),
            config: config.clone(),
            marks,
            stream: Stream::new(config.dialect, &config.setup(marks)),
            backlog: Vec::new(),
            last_write: None,
            logged: None,
            findings: Vec::new(),
            tap: None,
            legacy_text: None,
        }
    }

    pub fn config(&self) -> &NodeConfig {
        &self.config
    }

    /// Takes on changed settings. The modes stay, unless the dialect or the encoding is another.
    pub fn configure(&mut self, config: &NodeConfig, marks: bool) {
        if (&self.config, self.marks) != (config, marks) {
            let old = std::mem::replace(self, Self::new(&self.path, config, marks));
            if (old.config.dialect, old.config.encoding) == (config.dialect, config.encoding) {
                self.restore(old.modes());
            }
            (self.backlog, self.tap) = (old.backlog, old.tap);
        }
    }

    /// Begins, renews or ends the noting of input for a recording.
    pub fn set_tap(&mut self, tap: Option<&Tap>, screen: &Screen) {
        let earlier = self.tap.take();
        self.tap = tap.map(|it| it.on(&self.stream, screen, earlier));
    }

    fn note(&self, input: impl FnOnce() -> Input) {
        if let Some(tap) = &self.tap {
            tap.note(input());
        }
    }

    /// Edits `screen` by a program's next bytes, and returns the replies for that program. Unless
    /// `all` are wanted, those that would take longer than a turn are kept for [`Reader::catch_up`].
    pub fn feed(&mut self, bytes: &[u8], screen: &mut Screen, all: bool) -> Vec<u8> {
        screen.touch();
        self.last_write = Some(screen.now().moment);
        self.backlog.extend_from_slice(bytes);
        self.catch_up(screen, all)
    }

    /// Whether bytes are kept. Take no more from the program until they are done.
    pub fn is_behind(&self) -> bool {
        !self.backlog.is_empty()
    }

    /// Goes on with the bytes that are kept: with `all` of them, or for one turn.
    pub fn catch_up(&mut self, screen: &mut Screen, all: bool) -> Vec<u8> {
        let (mut backlog, end) = (
            std::mem::take(&mut self.backlog),
            clock::moment() + TURN_TIME,
        );
        let mut done = 0;
        let replies = self.run(screen, |stream, screen, out| {
            while done < backlog.len() && (all || done == 0 || clock::moment() < end) {
                let rest = &backlog[done..];
                let length = stream.portion(rest, screen);
                stream.feed(&rest[..length], screen, out);
                done += length;
            }
        });
        self.backlog = backlog.split_off(done);
        if done > 0 {
            self.note(|| Input::Write(backlog));
        }
        replies
    }

    /// A program has opened the node, which another may be holding.
    pub fn open(&mut self) {
        self.stream.open();
        self.note(|| Input::Open);
    }

    /// The program has left: its unfinished command is dropped, and the modes stay.
    pub fn hang_up(&mut self, screen: &mut Screen) {
        self.catch_up(screen, true);
        self.run(screen, |stream, screen, out| stream.hang_up(screen, out));
        self.note(|| Input::Close);
    }

    /// A flush may have dropped the end of a price, or all of a new one. Call [`Reader::hang_up`] first.
    pub fn hide_cut_text(&mut self, screen: &mut Screen) {
        self.stream.note_loss();
        screen.hide_amounts(0..screen.rows());
        self.note(|| Input::Flush);
    }

    /// When [`Reader::expire`] next has work to do.
    pub fn deadline(&self) -> Option<Moment> {
        (self.is_behind().then_some(Moment::ZERO)).or(self.stream.deadline())
    }

    /// Stops waiting for bytes that are overdue, and says whether there were any.
    pub fn expire(&mut self, screen: &mut Screen) -> bool {
        let is_due = self
            .deadline()
            .is_some_and(|due| due <= screen.now().moment);
        if self.is_behind() {
            self.catch_up(screen, false);
        } else if is_due {
            self.run(screen, |stream, screen, out| stream.expire(screen, out));
        }
        is_due
    }

    fn run(
        &mut self,
        screen: &mut Screen,
        action: impl FnOnce(&mut Stream, &mut Screen, &mut Output),
    ) -> Vec<u8> {
        let mut out = Output::default();
        action(&mut self.stream, screen, &mut out);
        let page = self.stream.page();
        let legacy_text = out
            .legacy_text
            .take()
            .map(|it| (screen.now().moment, page, it));
        self.legacy_text = (legacy_text.or(self.legacy_text.take())).filter(|_| page.is_assumed());
        // A command that is still unfinished may yet turn out to be another display's.
        let detected = self.detected().1.filter(|_| !self.is_mid_command());
        if let Some(name) = detected.filter(|&name| self.logged.replace(name) != Some(name)) {
            let (node, fix) = (
                self.path.to_string_lossy(),
                "if the text is wrong, set `dialect`",
            );
            log::info!(target: &node, "{node}: recognised the commands of `{name}`; {fix}");
        }
        if let Some(complaint) = out.complaint {
            self.report(complaint, screen.now().moment);
        }
        out.replies
    }

    /// Logs something that went wrong, and keeps it for `vfdctl doctor`.
    pub fn report(&mut self, message: String, now: Moment) {
        let node = self.path.to_string_lossy();
        log::warn!(target: &node, "{node}: {message}");
        self.findings.retain(|(old, _)| *old != message);
        if self.findings.len() == MAX_FINDINGS {
            self.findings.remove(0);
        }
        self.findings.push((message, now));
    }

    /// What has gone wrong lately.
    pub fn findings(&self, now: Moment) -> impl Iterator<Item = String> {
        let recent = self
            .findings
            .iter()
            .filter(move |(_, at)| now - *at < FINDING_LIFE);
        recent.map(move |(message, at)| {
            format!(
                "{}, {} s ago: {message}",
                self.path.display(),
                (now - *at).as_secs()
            )
        })
    }

    /// The code page in use and the reason, unless there is only a terminal's usual one.
    pub fn code_page(&self) -> Option<String> {
        let dialect = self.stream.detected().unwrap_or(self.config.dialect);
        let page = self.stream.page();
        let is_plain = dialect.name == Dialect::ANSI.name && matches!(page, Page::Default(_));
        (!is_plain).then(|| self.describe(page))
    }

    fn describe(&self, page: Page) -> String {
        let locale = self.config.language.as_ref().map_or("", |it| &it.locale);
        match page {
            Page::Selected(page) => format!("{page} (selected by the program)"),
            Page::Configured(encoding) => format!("{encoding} (from the key `encoding`)"),
            Page::Local(page) => format!("{page} (from LANG={locale})"),
            Page::Default(page) => format!("{page} (the dialect's default)"),
        }
    }

    /// How a recent text reads in the likely code pages, if its program has selected none.
    pub fn advice(&self, now: Moment) -> Vec<String> {
        let recent = self.legacy_text.as_ref();
        let Some((_, page, text)) = recent.filter(|(at, ..)| now - *at < FINDING_LIFE) else {
            return Vec::new();
        };
        let node = self.path.display();
        let cause = format!(
            "{node}: a program sent text that is not UTF-8 and selected no code page, so it is read \
             in page {}; if letters are wrong, add one of these lines to the config of this device file",
            self.describe(*page)
        );
        let fix = |(name, read)| format!("{node}: `encoding = \"{name}\"` shows \"{read}\"");
        let fixes = likely_readings(text).into_iter().map(fix);
        [cause].into_iter().chain(fixes).collect()
    }

    /// The time of the latest write, and the command set that its program was recognised by.
    pub fn detected(&self) -> (Option<Moment>, Option<&'static str>) {
        (self.last_write, self.stream.detected().map(|it| it.name))
    }

    /// Takes over what `other` has to tell the log and `vfdctl doctor`.
    pub fn take_findings(&mut self, other: &mut Self) {
        self.logged = self.logged.or(other.logged);
        self.legacy_text = self.legacy_text.take().or(other.legacy_text.take());
        self.findings.append(&mut other.findings);
        self.findings.sort_by_key(|(_, at)| *at);
        let surplus = self.findings.len().saturating_sub(MAX_FINDINGS);
        self.findings.drain(..surplus);
    }

    /// What has gone wrong since the last call.
    pub fn take_complaints(&mut self) -> impl Iterator<Item = String> {
        self.findings.drain(..).map(|(message, _)| message)
    }

    pub fn is_for_printer(&self) -> bool {
        self.stream.is_for_printer()
    }

    pub fn is_mid_command(&self) -> bool {
        !self.stream.unfinished().is_empty()
    }

    /// The modes and the program's unfinished command, for the next daemon.
    pub fn save(&self) -> serde_json::Value {
        self.modes_with([&self.stream.unfinished()[..], &self.backlog].concat())
    }

    /// The same for the start of a recording, which must have no part of a receipt. The bytes that
    /// are kept are recorded when their turn comes.
    pub fn save_for_recording(&self) -> serde_json::Value {
        match self.tap.as_ref().is_none_or(Tap::is_for_printer) {
            true => self.modes(),
            false => self.modes_with(self.stream.unfinished()),
        }
    }

    fn modes_with(&self, unfinished: Vec<u8>) -> serde_json::Value {
        let mut saved = self.modes();
        if let Some(fields) = saved.as_object_mut().filter(|_| !unfinished.is_empty()) {
            fields.insert(UNFINISHED.into(), unfinished.into());
        }
        saved
    }

    /// Goes on from what [`Reader::save`] gave, in this release or an earlier one.
    pub fn resume(&mut self, saved: &serde_json::Value, screen: &mut Screen) {
        self.restore(saved.clone());
        if let Ok(bytes) = Vec::<u8>::deserialize(&saved[UNFINISHED]) {
            self.run(screen, |stream, screen, out| {
                stream.feed(&bytes, screen, out)
            });
        }
    }

    /// The modes that programs have set, such as the code page.
    pub fn modes(&self) -> serde_json::Value {
        self.stream.modes()
    }

    /// Takes back what [`Reader::modes`] gave, in this release or an earlier one.
    pub fn restore(&mut self, modes: serde_json::Value) {
        self.stream.restore(modes);
    }
}
