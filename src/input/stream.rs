//! The bytes of one node: hands them to its dialect, and deals with opens, closes and pauses.

use std::time::Duration;

use serde_json::{Value, json};

use super::dialects::ascii::{CR, HT, LF, NUL, SPACE};
use super::portion::{self, MESSAGE, PORTION, plain_lines};
use super::recognition::{Contender, Contenders, Sample};
use super::unknown::Unknown;
use super::{Dialect, Output, Page, Setup};
use crate::screen::{Panel, Screen, Version};
use crate::text::row::LeftOut;
use crate::time::{Moment, earliest};

/// How long an unfinished command waits before it is shown as it stands.
const BYTE_WAIT: Duration = Duration::from_millis(100);

/// **Latch.** A sample ends when its bytes have this [cost](portion::take), and its leader then goes first.
const MAX_SAMPLE: usize = 512;
/// **Noise.** Random bytes of that length have about 220 different values, and no program's have.
const NOISE_VALUES: usize = 192;
/// An image is as varied, but has fewer bytes than this that are no command.
const NOISE_UNKNOWN: usize = 8;

#[derive(Clone)]
pub struct Stream {
    dialect: Dialect,
    setup: Setup,
    contenders: Contenders,
    sample: Option<Sample>,
    /// The screen as this node left it. Another's edit ends the sample, which would undo it.
    left: Option<(Version, Panel)>,
    /// A program has opened or closed the node since the last byte.
    follows_open: bool,
    /// The last byte was LF.
    follows_line: bool,
    /// When to guess at an unfinished command, or to complain of an unknown one.
    due: Option<Moment>,
    /// The state from before such a guess, which the next bytes take back, and its doubts.
    before_guess: Option<(Contenders, Screen, isize)>,
    /// What the sample has had that was no command.
    unknown: Unknown,
    /// The log has yet to be told of such bytes.
    owes_complaint: bool,
    is_noise: bool,
    /// The state from before a close that came inside a command's text.
    before_close: Option<Box<Stream>>,
}

impl Stream {
    pub fn new(dialect: Dialect, setup: &Setup) -> Self {
        Self {
            dialect,
            setup: setup.clone(),
            contenders: Contenders {
                leader: Contender::new(dialect, setup),
                reserve: None,
            },
            sample: None,
            left: None,
            follows_open: true,
            follows_line: false,
            due: None,
            before_guess: None,
            unknown: Unknown::default(),
            owes_complaint: false,
            is_noise: false,
            before_close: None,
        }
    }

    /// How many of `bytes` one call of [`Stream::feed`] can take with little work. That is at least
    /// one, and all of an ordinary message.
    pub fn portion(&self, bytes: &[u8], screen: &Screen) -> usize {
        if portion::take(NUL, bytes, MESSAGE).0 == bytes.len() {
            return bytes.len();
        }
        let leader = &self.contenders.leader;
        if self.is_between_lines()
            && let Ok(lines) = str::from_utf8(&bytes[..plain_lines(bytes)])
            && (1..=2 * MESSAGE).contains(&leader.interpreter.lasting_length(lines, screen))
        {
            return lines.len();
        }
        let part = &bytes[..portion::take(NUL, bytes, PORTION).0];
        // Such lines may begin after the next LF. Otherwise it is best to stop after a text.
        let line_end = (part.iter().position(|&byte| byte == LF))
            .filter(|_| self.sample.is_some() && !leader.is_pole());
        let ends_text = |&at: &usize| part[at - 1] >= SPACE && part[at] < SPACE;
        let text_end = || (PORTION / 2..part.len()).rfind(ends_text);
        (line_end.map(|at| at + 1).or_else(text_end)).unwrap_or(part.len())
    }

    /// Whether only text has been seen, and none of it is still in doubt.
    fn is_between_lines(&self) -> bool {
        let Contenders { leader, reserve } = &self.contenders;
        let is_text = self.sample.is_none() && reserve.is_none() && !leader.is_pole();
        is_text && !leader.interpreter.is_mid_command()
    }

    /// Whether `bytes` begin as an `echo` does. A program that sends only what has changed begins
    /// with a command, or goes on from where it was.
    fn begins_line_of_text(&self, bytes: &[u8]) -> bool {
        let leader = &self.contenders.leader;
        matches!(bytes.first(), Some(&(SPACE..|HT| LF)))
            && (self.follows_open || self.follows_line && !leader.is_pole())
            && !leader.interpreter.is_mid_command()
            && !leader.interpreter.is_printing()
    }

    /// Takes the next bytes, which may end anywhere.
    pub fn feed(&mut self, mut bytes: &[u8], screen: &mut Screen, out: &mut Output) {
        if let Some(earlier) = self.before_close.take()
            && earlier.is_as_left(screen)
            && may_continue_text(bytes)
        {
            *self = *earlier;
        }
        if screen.is_covered() && self.begins_line_of_text(bytes) {
            screen.clear();
            screen.move_to(0, 0);
            screen.release();
        }
        self.follows_line = bytes.last().map_or(self.follows_line, |&byte| byte == LF);
        self.check_screen(screen);
        if let Some((contenders, earlier, doubts)) = self.before_guess.take() {
            (self.contenders, *screen) = (contenders, screen.rewound_to(&earlier));
            self.sample.iter_mut().for_each(|it| it.doubts = doubts);
        }
        while !bytes.is_empty() {
            bytes = &bytes[self.read_some(bytes, screen, out)..];
        }
        let is_open = self.owes_complaint || self.contenders.leader.interpreter.is_mid_command();
        self.due = is_open.then(|| screen.now().moment + BYTE_WAIT);
        self.note_screen(screen);
    }

    /// Reads as far as the sample may end, and says how far that was.
    fn read_some(&mut self, bytes: &[u8], screen: &mut Screen, out: &mut Output) -> usize {
        let follows_open = std::mem::take(&mut self.follows_open);
        if self.is_between_lines()
            && let length @ 1.. = plain_lines(bytes)
        {
            let leader = &mut self.contenders.leader.interpreter;
            leader.feed(&bytes[..length], screen, out);
            return length;
        }
        let sample = (self.sample)
            .get_or_insert_with(|| Sample::new(screen, &self.contenders, follows_open));
        // Choosing anew at each line is costly, and needed only while a line can end the sample.
        let piece = &bytes[..bytes.len().min(MAX_SAMPLE)];
        let mut lines = piece.split_inclusive(|&byte| byte == LF && sample.may_be_text());
        let piece = lines.next().unwrap_or(piece);
        let previous = sample.bytes.last().copied().unwrap_or(NUL);
        let (length, cost) = portion::take(previous, piece, MAX_SAMPLE - sample.cost);
        let piece = &piece[..length];
        sample.bytes.extend_from_slice(piece);
        sample.cost += cost;
        let mut said = Output::default();
        self.contenders
            .leader
            .interpreter
            .feed(piece, screen, &mut said);
        self.choose(said, false, screen, out);
        if let Some(sample) = &self.sample {
            let leader = &self.contenders.leader;
            let is_sound =
                !leader.is_pole() && sample.doubts <= 0 && !leader.interpreter.is_mid_command();
            if sample.cost >= MAX_SAMPLE {
                let is_senseless = self.is_noise || self.unknown.bytes >= NOISE_UNKNOWN;
                self.is_noise = is_senseless && count_values(&sample.bytes) >= NOISE_VALUES;
                self.complain(screen, out);
                self.end_sample();
            } else if is_sound && piece.ends_with(&[LF]) && !self.is_noise {
                // A line that `ansi` has read without a doubt is text for good.
                self.end_sample();
            }
        }
        piece.len()
    }

    /// Passes on what the leader has `said`, or what a better reading says in its place.
    fn choose(&mut self, mut said: Output, is_last: bool, screen: &mut Screen, out: &mut Output) {
        if let Some(sample) = &mut self.sample {
            sample.doubts += said.doubts;
            if self.dialect.recognises
                && !self.is_noise
                && let Some(better) =
                    sample.choose(&mut self.contenders, screen, is_last, &self.setup)
            {
                (said, self.unknown, self.owes_complaint) = (better, Unknown::default(), false);
            }
            sample.answered += said.replies.len();
            self.unknown.add(&said.unknown);
            // Naming the dialect is the cure for controls that do no harm.
            let is_news = self.dialect.recognises && !said.unknown.command.is_empty();
            self.owes_complaint |= is_news || said.unknown.may_show();
            self.owes_complaint &= sample.doubts > 0 || self.unknown.hid_digits;
        }
        out.replies.extend(said.replies);
        out.legacy_text = said.legacy_text.or(out.legacy_text.take());
        out.complaint = said.complaint.or(out.complaint.take());
    }

    /// **Guess.** Shows the bytes so far as though they were the last.
    fn guess(&mut self, screen: &mut Screen, out: &mut Output) {
        self.check_screen(screen);
        if self.contenders.leader.interpreter.is_mid_command() {
            let doubts = self.sample.as_ref().map_or(0, |it| it.doubts);
            self.before_guess = Some((self.contenders.clone(), screen.clone(), doubts));
            let mut said = Output::default();
            self.contenders.leader.interpreter.guess(screen, &mut said);
            self.choose(said, true, screen, out);
            self.note_screen(screen);
        }
        self.complain(screen, out);
    }

    /// Tells of an unknown command. That waits, since later bytes may show another dialect.
    fn complain(&mut self, screen: &mut Screen, out: &mut Output) {
        if std::mem::take(&mut self.owes_complaint) {
            let recent = self.sample.as_ref().map_or(&[][..], |it| &it.bytes);
            let complaint = self
                .unknown
                .complaint(self.contenders.leader.dialect, recent);
            out.complaint.get_or_insert(complaint);
            screen.report(std::mem::take(&mut self.unknown.hid_digits).then_some(LeftOut::Masked));
        }
    }

    fn note_screen(&mut self, screen: &Screen) {
        self.left = Some((screen.version(), screen.panel.clone()));
    }

    fn is_as_left(&self, screen: &Screen) -> bool {
        let left = self.left.as_ref();
        left.is_some_and(|(version, panel)| screen.version() == *version && screen.panel == *panel)
    }

    fn check_screen(&mut self, screen: &Screen) {
        if !self.is_as_left(screen) {
            self.end_sample();
        }
    }

    fn end_sample(&mut self) {
        (self.sample, self.before_guess) = (None, None);
        if !self.owes_complaint {
            self.unknown = Unknown::default();
        }
    }

    /// A program has opened the node. Another may be holding it, and in the middle of something.
    pub fn open(&mut self) {
        let leader = &mut self.contenders.leader.interpreter;
        if self.before_guess.is_none() && !leader.is_mid_command() && !leader.is_printing() {
            leader.interrupt();
            self.follows_open = true;
            self.end_sample();
        }
    }

    /// The program has closed the node: its unfinished command is dropped, and modes stay. A script
    /// opens the node for each `printf`, so the next bytes may still go on with a command's text.
    pub fn hang_up(&mut self, screen: &mut Screen, out: &mut Output) {
        if self.due.take().is_some() {
            self.guess(screen, out);
        }
        if (self.before_guess.as_ref()).is_some_and(|it| it.0.leader.interpreter.is_mid_text()) {
            self.before_close = Some(Box::new(self.clone()));
        }
        self.contenders.leader.interpreter.hang_up(screen, out);
        if let Some(reserve) = &mut self.contenders.reserve {
            reserve
                .interpreter
                .hang_up(&mut screen.clone(), &mut Output::default());
        }
        self.follows_open = true;
        self.end_sample();
        // Many programs never reset their display, so the modes that noise has set must go.
        if self.is_noise {
            *self = Self::new(self.dialect, &self.setup);
            screen.reset();
        }
    }

    /// Bytes may have been lost before the last close, so the next continue nothing.
    pub fn note_loss(&mut self) {
        self.before_close = None;
    }

    /// When to call [`Stream::expire`], unless more bytes come first.
    pub fn deadline(&self) -> Option<Moment> {
        earliest([self.due, self.contenders.leader.interpreter.deadline()])
    }

    /// Stops waiting for bytes that have not come by the screen's time.
    pub fn expire(&mut self, screen: &mut Screen, out: &mut Output) {
        let now = screen.now().moment;
        if self.due.take_if(|due| *due <= now).is_some() {
            self.guess(screen, out);
        }
        let leader = &mut self.contenders.leader.interpreter;
        if leader.deadline().is_some_and(|due| due <= now) {
            leader.give_up(screen, out);
            self.end_sample();
        }
    }

    /// Whether the next bytes are taken for a printer's, unless they address the display.
    pub fn is_for_printer(&self) -> bool {
        self.contenders.leader.interpreter.is_for_printer()
    }

    pub(super) fn leader(&self) -> &Contender {
        &self.contenders.leader
    }

    pub(super) fn recognises(&self) -> bool {
        self.dialect.recognises
    }

    /// The start of a command whose end has not come yet.
    pub fn unfinished(&self) -> Vec<u8> {
        self.contenders.leader.interpreter.unfinished()
    }

    /// The dialect that the latest program was recognised by, if it is not the node's own.
    pub fn detected(&self) -> Option<Dialect> {
        Some(self.contenders.leader.dialect).filter(|it| *it != self.dialect)
    }

    /// The code page in which the latest program's text is read, if it is not UTF-8.
    pub fn page(&self) -> Page {
        self.contenders.leader.interpreter.page()
    }

    /// The modes that applications have set, to carry across a restart of the daemon.
    pub fn modes(&self) -> Value {
        let own = self.contenders.find(|it| it.dialect == self.dialect);
        let mut modes = own.map_or(json!({}), |it| it.interpreter.modes());
        if let Some(pole) = self.contenders.find(|it| it.dialect != self.dialect) {
            modes["recognised"] = json!({
                "dialect": pole.dialect.name,
                "current": self.detected().is_some(),
                "modes": pole.interpreter.modes(),
            });
        }
        modes
    }

    /// Takes back what [`Stream::modes`] gave, in this release or an earlier one.
    pub fn restore(&mut self, modes: Value) {
        *self = Self::new(self.dialect, &self.setup);
        let saved = &modes["recognised"];
        let dialect = saved["dialect"].as_str().and_then(Dialect::named);
        let pole = dialect.map(|it| Contender::new(it, &self.setup));
        let Contenders { leader, reserve } = &mut self.contenders;
        leader.interpreter.restore(modes.clone());
        if let Some(mut pole) = pole.filter(|it| self.dialect.recognises && it.is_pole()) {
            pole.interpreter.restore(saved["modes"].clone());
            if saved["current"] == true {
                std::mem::swap(leader, &mut pole);
            }
            *reserve = Some(pole);
        }
    }
}

/// Whether `bytes` begin with text or with the CR that ends one, and are not the line of an `echo`.
fn may_continue_text(bytes: &[u8]) -> bool {
    let control = bytes.iter().find(|&&byte| byte < SPACE && byte != HT);
    matches!(bytes.first(), Some(&(SPACE..|CR))) && control != Some(&LF)
}

fn count_values(bytes: &[u8]) -> usize {
    let mut seen = [false; 1 << u8::BITS];
    bytes
        .iter()
        .for_each(|&byte| seen[usize::from(byte)] = true);
    seen.into_iter().filter(|&it| it).count()
}
