//! The dialect of a node that has none in its config: `ansi`, until a writer's bytes show that they
//! are meant for a pole display.
//!
//! The writer's recent bytes are kept, with the screen from before them. When the dialect in use
//! meets a command that it does not know, every dialect reads those bytes on a copy of that screen.
//! The one with the fewest doubts takes over, with its copy.

mod trial;

#[cfg(test)]
mod tests;

use std::time::Duration;

use serde_json::{Value, json};

use super::ansi::Ansi;
use super::emulator::{Emulation, is_noise};
use super::{BYTE_WAIT, Dialect, Language, Output, Setup};
use crate::screen::{Contents, Screen};
use crate::time::{Moment, earliest};
use trial::{History, Reading};

/// Bytes from before a pause this long are not read again.
const PAUSE: Duration = Duration::from_secs(1);
/// A history that has grown this long is begun anew.
const MAX_HISTORY: usize = 1024;
/// Each write of a new program is tried in every dialect until it has sent this many bytes.
const FIRST_BYTES: usize = 64;
/// The most bytes a second to try in every dialect, so that noise holds up no other display.
const TRIAL_BYTES: usize = 32 << 10;

/// An emulated display, with all that its program has set.
struct Pole {
    language: Language,
    emulation: Box<dyn Emulation>,
}

impl Clone for Pole {
    fn clone(&self) -> Self {
        Self {
            language: self.language,
            emulation: self.emulation.duplicate(),
        }
    }
}

pub struct Recogniser {
    setup: Setup,
    ansi: Ansi,
    /// The pole display that the latest bytes were for; `None` if they were `ansi`.
    current: Option<Pole>,
    /// The last one before the history. Its program may open the node anew for each message.
    remembered: Option<Pole>,
    /// `None` until the next write.
    history: Option<History>,
    /// The screen after the last write, and the time of that.
    left: Option<(Contents, Moment)>,
    writer: Writer,
}

/// What is known of the client that is writing.
#[derive(Default)]
struct Writer {
    has_written: bool,
    bytes: usize,
    unknown: usize,
    /// The doubts of the dialect in use, within the history.
    doubts: usize,
    /// When to decide without the end of an unfinished command.
    due: Option<Moment>,
    /// The start of a second, and the bytes that have been tried in it.
    tried: (Moment, usize),
}

impl Recogniser {
    pub fn new(setup: &Setup) -> Self {
        Self {
            setup: *setup,
            ansi: Ansi::new(setup, true),
            current: None,
            remembered: None,
            history: None,
            left: None,
            writer: Writer::default(),
        }
    }

    fn in_use(&self) -> &dyn Dialect {
        self.current
            .as_ref()
            .map_or(&self.ansi, |pole| pole.emulation.as_ref())
    }

    fn in_use_mut(&mut self) -> &mut dyn Dialect {
        self.current
            .as_mut()
            .map_or(&mut self.ansi, |pole| pole.emulation.as_mut())
    }

    /// The history that `bytes` continue, which is a new one after a pause or another's edit.
    fn history_for(&mut self, bytes: &[u8], screen: &mut Screen) -> History {
        let now = screen.now().moment;
        let is_echo = |pole: &Pole| {
            !pole.emulation.is_printing()
                && pole.emulation.unfinished().is_empty()
                && trial::is_utf8_line(bytes)
        };
        let is_new = !self.writer.has_written || self.current.as_ref().is_some_and(is_echo);
        let is_unchanged = self
            .left
            .as_ref()
            .is_some_and(|(left, at)| screen.has(left) && now - *at < PAUSE);
        if let Some(history) = self
            .history
            .take()
            .filter(|it| !is_new && is_unchanged && it.bytes.len() < MAX_HISTORY)
        {
            return history;
        }
        self.writer.doubts = 0;
        let follows_pole = self.current.is_some();
        self.remembered = self.current.clone().or(self.remembered.take());
        self.current.take_if(|_| is_new);
        let history = History {
            screen: screen.clone(),
            ansi: self.ansi.between_sequences(),
            follows_pole,
            same_writer: self.current.is_some(),
            is_echo: follows_pole && is_new && trial::is_line(bytes),
            bytes: self.ansi.unfinished(),
            answered: 0,
        };
        if history.is_echo {
            trial::begin_line(screen);
        }
        history
    }

    /// Lets the dialect that reads `history` best take over. Returns what it has to say.
    fn choose(&mut self, history: &History, last: bool, screen: &mut Screen) -> Option<Output> {
        let (now, tried) = (screen.now().moment, &mut self.writer.tried);
        if now - tried.0 >= Duration::from_secs(1) {
            *tried = (now, 0);
        }
        tried.1 += history.bytes.len();
        let tries_all = tried.1 <= TRIAL_BYTES;
        let remembered = self.remembered.as_ref();
        let best = history.best(remembered, tries_all, last, &self.setup, screen);
        let name = |pole: Option<&Pole>| pole.map(|pole| pole.language.name);
        if name(best.reading.pole()) == name(self.current.as_ref())
            || !tries_all && best.doubts >= self.writer.doubts.max(1)
        {
            return None;
        }
        (*screen, self.writer.doubts) = (best.screen, best.doubts);
        (self.ansi, self.current) = match best.reading {
            Reading::Ansi(ansi) => (*ansi, None),
            Reading::Pole(pole) => (history.ansi.between_sequences(), Some(pole)),
        };
        Some(best.out)
    }

    /// Whether the writer's dialect is still in question after a write that raised these doubts.
    fn is_in_question(&self, history: &History, doubts: usize) -> bool {
        let is_young = history.bytes.len() <= FIRST_BYTES && !history.same_writer;
        match (&self.current, &self.remembered) {
            _ if doubts > 0 => true,
            (None, Some(_)) => self.writer.doubts > 0 || history.remembered_may_differ(),
            (None, None) => self.writer.doubts > 0 || history.begins_as_aedex(),
            (Some(current), Some(remembered)) if current.language == remembered.language => {
                self.writer.doubts > 0 && is_young
                    || !history.same_writer && history.looks_like_text()
            }
            (Some(_), _) => is_young,
        }
    }

    fn report_unknown(&self, out: &mut Output) {
        let names: Vec<_> = Language::all().map(|language| language.name).collect();
        let name = self
            .current
            .as_ref()
            .map_or("ansi", |pole| pole.language.name);
        out.complaint.get_or_insert_with(|| format!(
            "some commands make no sense as `{name}`, and no other dialect reads them better; set \
             the node's `dialect` to the display that the program is written for: {}",
            names.join(", ")
        ));
    }

    /// Decides with what has come, since the rest of a command has not.
    fn settle(&mut self, screen: &mut Screen, out: &mut Output) {
        let is_unchanged = self.left.as_ref().is_some_and(|(left, _)| screen.has(left));
        if let Some(history) = self.history.take().filter(|_| is_unchanged) {
            if !self.in_use().unfinished().is_empty() && !history.same_writer {
                self.choose(&history, true, screen);
            }
            self.history = Some(history);
        }
        if self.writer.unknown > 0 && self.writer.doubts > 0 {
            self.report_unknown(out);
        }
    }

    fn note_screen(&mut self, screen: &Screen) {
        self.left = Some((screen.contents(), screen.now().moment));
    }
}

impl Dialect for Recogniser {
    fn feed(&mut self, bytes: &[u8], screen: &mut Screen, out: &mut Output) {
        let mut history = self.history_for(bytes, screen);
        history.bytes.extend_from_slice(bytes);
        self.writer.has_written = true;
        self.writer.bytes = self.writer.bytes.saturating_add(bytes.len());

        let mut said = Output::default();
        self.in_use_mut().feed(bytes, screen, &mut said);
        let doubts = said.unknown + said.unusual;
        self.writer.doubts += doubts;
        if self.is_in_question(&history, doubts) {
            said = self.choose(&history, false, screen).unwrap_or(said);
        }
        history.answered += said.replies.len();
        self.writer.unknown = self.writer.unknown.saturating_add(said.unknown);
        out.replies.extend(said.replies);
        out.hid_amount |= said.hid_amount;
        out.complaint = said.complaint.or(out.complaint.take());

        let is_open = self.writer.doubts > 0
            || self.current.is_some() && !self.in_use().unfinished().is_empty();
        let due = screen.now().moment + BYTE_WAIT;
        self.writer.due = is_open.then_some(due);
        self.history = Some(history);
        self.note_screen(screen);
    }

    fn hang_up(&mut self, screen: &mut Screen, out: &mut Output) {
        if self.writer.due.is_some() {
            self.settle(screen, out);
        }
        self.in_use_mut().hang_up(screen, out);
        let writer = std::mem::take(&mut self.writer);
        if is_noise(writer.unknown, writer.bytes) {
            (self.current, self.remembered) = (None, None);
            screen.cursor.visible = false;
            screen.panel.reset();
        }
        if let Some(pole) = self.remembered.as_mut().filter(|_| self.current.is_none()) {
            pole.emulation
                .hang_up(&mut screen.clone(), &mut Output::default());
        }
        self.history = None;
    }

    fn deadline(&self) -> Option<Moment> {
        earliest([self.writer.due, self.in_use().deadline()])
    }

    fn expire(&mut self, screen: &mut Screen, out: &mut Output) {
        if self
            .writer
            .due
            .take_if(|due| *due <= screen.now().moment)
            .is_some()
        {
            self.settle(screen, out);
        }
        let is_unchanged = self.left.as_ref().is_some_and(|(left, _)| screen.has(left));
        self.in_use_mut().expire(screen, out);
        self.history.take_if(|_| !is_unchanged);
        self.note_screen(screen);
    }

    fn unfinished(&self) -> Vec<u8> {
        self.in_use().unfinished()
    }

    fn detected(&self) -> Option<&'static str> {
        self.current.as_ref().map(|pole| pole.language.name)
    }

    fn modes(&self) -> Value {
        let mut modes = self.ansi.modes();
        if let Some(pole) = self.current.as_ref().or(self.remembered.as_ref()) {
            let is_current = self.current.is_some();
            modes["recognised"] = json!({"dialect": pole.language.name, "current": is_current, "modes": pole.emulation.modes()});
        }
        modes
    }

    fn restore(&mut self, modes: Value) {
        let saved = &modes["recognised"];
        let language = saved["dialect"].as_str().and_then(Language::named);
        self.remembered = language.and_then(|language| {
            let mut emulation = language.emulate(&self.setup)?;
            emulation.restore(saved["modes"].clone());
            Some(Pole {
                language,
                emulation,
            })
        });
        self.current = self.remembered.clone().filter(|_| saved["current"] == true);
        self.ansi.restore(modes);
    }
}
