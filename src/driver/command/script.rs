//! A device command as a list of questions and answers.

use std::collections::VecDeque;
use std::ops::Range;
use std::time::Duration;

use crate::driver::{DeviceCommand, DeviceError, DeviceEvent, DeviceReport};
use crate::time::Moment;
use crate::wire::Command;

/// How long a display may stay silent while an answer is due, erasing its flash included.
const PATIENCE: Duration = Duration::from_secs(2);

/// The longest answer that ends with a terminator.
const MAX_TERMINATED: usize = 96;

/// Progress is told in percent.
const WHOLE: usize = 100;

/// What follows the header of an answer.
#[derive(Clone, Copy, Debug)]
pub enum Body {
    Bytes(usize),
    /// Anything up to a zero.
    Terminated,
    /// One byte, which is zero unless the display refuses for this reason.
    Verdict(&'static str),
}

/// A command, and the answer to wait for.
#[derive(Clone, Debug)]
pub struct Exchange {
    command: Command,
    header: &'static [u8],
    body: Body,
}

impl Exchange {
    pub fn ask(command: Command, header: &'static [u8], body: Body) -> Self {
        Self {
            command,
            header,
            body,
        }
    }

    pub fn tell(command: Command) -> Self {
        Self::ask(command, &[], Body::Bytes(0))
    }

    /// The body of the answer, once `received` holds all of it.
    fn answer<'a>(&self, received: &'a [u8]) -> Option<&'a [u8]> {
        let body = received.strip_prefix(self.header)?;
        match self.body {
            Body::Bytes(length) => body.get(..length),
            Body::Verdict(_) => body.get(..1),
            Body::Terminated => body.strip_suffix(&[0]).or(body.get(..MAX_TERMINATED)),
        }
    }

    /// Its share of the time on the line.
    fn weight(&self) -> usize {
        let expected = if let Body::Bytes(n) = self.body { n } else { 1 };
        self.command.ops.len() + expected
    }
}

/// What a script comes to.
pub enum Outcome {
    Report(DeviceReport),
    More(Script),
}

type Conclusion = Box<dyn FnOnce(Vec<Vec<u8>>) -> Outcome>;

pub struct Script {
    exchanges: VecDeque<Exchange>,
    /// Takes the body of each answer.
    conclude: Conclusion,
    /// Set where text has to wait, and the display be reset afterwards: the commands that free
    /// the display if the script breaks off.
    rescue: Option<Vec<Command>>,
    /// The part of a progress bar that the script fills.
    progress: Option<Range<usize>>,
}

impl Script {
    pub fn new(
        exchanges: impl IntoIterator<Item = Exchange>,
        conclude: impl FnOnce(Vec<Vec<u8>>) -> Outcome + 'static,
    ) -> Self {
        Self {
            exchanges: exchanges.into_iter().collect(),
            conclude: Box::new(conclude),
            rescue: None,
            progress: None,
        }
    }

    /// Asks each question, and reports its answer under its name as `read` puts it.
    pub fn facts(
        questions: impl IntoIterator<Item = (&'static str, Exchange)>,
        read: impl Fn(&[u8]) -> String + 'static,
    ) -> Self {
        let (names, exchanges): (Vec<_>, Vec<_>) = questions.into_iter().unzip();
        Self::new(exchanges, move |answers| {
            let values = answers.iter().map(|answer| read(answer));
            report(names.into_iter().zip(values))
        })
    }

    /// Sends `commands` while text waits, and then resets the display.
    pub fn interlude(commands: impl IntoIterator<Item = Command>) -> Self {
        let exchanges = commands.into_iter().map(Exchange::tell);
        Self::new(exchanges, |_| report([])).exclusive(Vec::new())
    }

    /// The script of a display whose only device command is the reset.
    pub fn reset_only(command: DeviceCommand) -> Result<Self, DeviceError> {
        match command {
            DeviceCommand::Reset => Ok(Self::interlude([])),
            _ => Err(DeviceError::Unsupported),
        }
    }

    pub fn exclusive(self, rescue: Vec<Command>) -> Self {
        let rescue = Some(rescue);
        Self { rescue, ..self }
    }

    pub fn with_progress(self, percent: Range<usize>) -> Self {
        let progress = Some(percent);
        Self { progress, ..self }
    }

    fn weight(&self) -> usize {
        self.exchanges.iter().map(Exchange::weight).sum()
    }
}

pub fn report(facts: impl IntoIterator<Item = (&'static str, String)>) -> Outcome {
    let facts = facts.into_iter().map(|(name, value)| (name.into(), value));
    Outcome::Report(DeviceReport {
        facts: facts.collect(),
        glyphs: Vec::new(),
    })
}

/// An answer as text if it is printable ASCII, else in hex.
pub fn legible(answer: &[u8]) -> String {
    let end = answer.iter().rposition(|&byte| byte != 0);
    let text = &answer[..end.map_or(answer.len(), |last| last + 1)];
    if text.iter().all(|byte| matches!(byte, b' '..=b'~')) {
        return String::from_utf8_lossy(text).trim_end().into();
    }
    let bytes: Vec<_> = answer.iter().map(|byte| format!("{byte:02X}")).collect();
    bytes.join(" ")
}

/// Where the first exchange of a script stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Unsent,
    /// The port has it, with any pause that it holds.
    Leaving,
    AwaitedUntil(Moment),
}

/// A script under way.
pub struct Job {
    script: Script,
    weight: usize,
    stage: Stage,
    received: Vec<u8>,
    answers: Vec<Vec<u8>>,
    /// The display has been sent part of an exclusive script.
    taken_over: bool,
    percent: usize,
}

impl Job {
    pub fn new(script: Script) -> Self {
        Self {
            weight: script.weight(),
            script,
            stage: Stage::Unsent,
            received: Vec::new(),
            answers: Vec::new(),
            taken_over: false,
            percent: 0,
        }
    }

    pub fn has_taken_over(&self) -> bool {
        self.taken_over
    }

    /// What to send in place of the rest of the script.
    pub fn rescue(self) -> Vec<Command> {
        let rescue = self.script.rescue.filter(|_| self.taken_over);
        rescue.unwrap_or_default()
    }

    pub fn deadline(&self) -> Option<Moment> {
        match self.stage {
            Stage::AwaitedUntil(deadline) => Some(deadline),
            _ => None,
        }
    }

    /// Drops whatever comes before the header, and after the answer.
    pub fn receive(&mut self, byte: u8, now: Moment) {
        let exchange = self.script.exchanges.front();
        let Some(exchange) = exchange.filter(|_| self.stage != Stage::Unsent) else {
            return;
        };
        if exchange.answer(&self.received).is_some() {
            return;
        }
        self.received.push(byte);
        while (self.received.iter().zip(exchange.header)).any(|(got, wanted)| got != wanted) {
            self.received.remove(0);
        }
        if self.received.len() > exchange.header.len() {
            self.stage = Stage::AwaitedUntil(now + PATIENCE);
        }
    }

    /// The progress since the last call, if any.
    pub fn progress(&mut self) -> Option<DeviceEvent> {
        let span = self.script.progress.as_ref()?;
        let done = span.end - span.len() * self.script.weight() / self.weight.max(1);
        let total = WHOLE;
        (done > self.percent).then(|| {
            self.percent = done;
            DeviceEvent::Progress { done, total }
        })
    }

    /// Appends the next command, if it is time for one, or gives the result.
    pub fn next(
        &mut self,
        now: Moment,
        out: &mut Vec<Command>,
    ) -> Option<Result<DeviceReport, DeviceError>> {
        loop {
            let Some(exchange) = self.script.exchanges.front() else {
                self.taken_over |= self.script.rescue.is_some();
                let spent: Conclusion = Box::new(|_| report([]));
                let conclude = std::mem::replace(&mut self.script.conclude, spent);
                match conclude(std::mem::take(&mut self.answers)) {
                    Outcome::Report(report) => return Some(Ok(report)),
                    Outcome::More(script) => (self.weight, self.script) = (script.weight(), script),
                }
                continue;
            };
            match (self.stage, exchange.answer(&self.received), exchange.body) {
                (Stage::Unsent, ..) => {
                    out.push(exchange.command.clone());
                    self.taken_over |= self.script.rescue.is_some();
                    self.stage = Stage::Leaving;
                }
                (_, Some([1..=u8::MAX]), Body::Verdict(reason)) => {
                    return Some(Err(DeviceError::Refused(reason.into())));
                }
                (_, Some(answer), _) => {
                    self.answers.push(answer.to_vec());
                    self.received.clear();
                    self.script.exchanges.pop_front();
                    self.stage = Stage::Unsent;
                    continue;
                }
                (Stage::Leaving, ..) => self.stage = Stage::AwaitedUntil(now + PATIENCE),
                (Stage::AwaitedUntil(deadline), ..) if now >= deadline => {
                    return Some(Err(DeviceError::Timeout));
                }
                (Stage::AwaitedUntil(_), ..) => {}
            }
            return None;
        }
    }
}
