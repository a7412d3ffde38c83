//! One client of the control socket, and what it is waiting for.

use std::ops::ControlFlow::{Break, Continue};
use std::time::Duration;

use super::channel::{Channel, Incoming};
use super::request::{self, Caller, Step, failed};
use crate::daemon::clock;
use crate::daemon::display::Display;
use crate::daemon::displays::Displays;
use crate::driver::DeviceEvent;
use crate::protocol::{Action, Failure, MAX_MESSAGE_BYTES, Reply, Shown, Topic, WireEvent};
use crate::text::excerpt;
use crate::time::Moment;

/// The least time between two pictures for a watcher.
const PICTURE_INTERVAL: Duration = Duration::from_millis(20);
/// A tracer that is this many bytes behind loses events.
const MAX_TRACE_BACKLOG: usize = 256 << 10;

enum State {
    Ready,
    Waiting { action: Action, asked: Moment },
    Job,
    Screen(ScreenWatch),
    Power { told: Option<bool> },
    Wire { dropped: u64 },
    Closing,
}

#[derive(Default)]
struct ScreenWatch {
    /// The side's revision, and whether it was online, at the last look.
    seen: Option<(u64, bool)>,
    told: Option<Box<Shown>>,
    not_before: Moment,
}

pub struct Session {
    pub channel: Channel,
    pub caller: Caller,
    /// When it next needs a turn, although nothing else happens.
    pub due: Option<Moment>,
    /// The displays on which it may have left a claim or an overlay.
    pub used: Vec<usize>,
    /// The display of the latest request.
    number: usize,
    state: State,
}

impl Session {
    pub fn new(channel: Channel, caller: Caller) -> Self {
        Self {
            channel,
            caller,
            due: Some(Moment::ZERO),
            used: Vec::new(),
            number: 0,
            state: State::Ready,
        }
    }

    pub fn is_over(&self) -> bool {
        let finished = match self.state {
            State::Closing => true,
            State::Ready => self.channel.ended,
            _ => return self.channel.broken,
        };
        finished && self.channel.backlog() == 0
    }

    /// The display whose wire it traces.
    pub fn traced(&self) -> Option<usize> {
        matches!(self.state, State::Wire { .. }).then_some(self.number)
    }

    /// Takes the next request, once the last is answered and the answer has left.
    pub fn listen(&mut self, displays: &mut Displays) {
        self.channel.flush();
        if self.due.take().is_none() || self.channel.backlog() > 0 {
            return;
        }
        let State::Ready = self.state else { return };
        let request = match self.channel.receive() {
            Incoming::Nothing => return,
            Incoming::Line(line) => serde_json::from_slice(&line).map_err(|error| {
                let cause = excerpt(&error.to_string());
                format!("the request is not understood ({cause}); restart vfdd if it was upgraded")
            }),
            Incoming::TooLong => {
                self.state = State::Closing;
                Err(format!(
                    "the request is over {MAX_MESSAGE_BYTES} bytes; send less"
                ))
            }
        };
        let refusal = |message| Break(failed(Failure::Invalid, message));
        match request.map_or_else(refusal, |request| request::begin(displays, request)) {
            Continue((number, action)) => {
                self.number = number;
                let leaves_traces = matches!(action, Action::Pos(_) | Action::Overlay { .. });
                if leaves_traces && !self.used.contains(&number) {
                    self.used.push(number);
                }
                self.attempt(displays, action, None);
            }
            Break(reply) => self.finish(&reply),
        }
    }

    fn attempt(&mut self, displays: &mut Displays, action: Action, asked: Option<Moment>) {
        let now = clock::now();
        let asked = asked.unwrap_or(now.moment);
        self.state = State::Ready;
        match request::attempt(displays, self.caller, (self.number, &action), asked, now) {
            Step::Done(reply) => self.finish(&reply),
            Step::Wait(until) => (self.state, self.due) = (State::Waiting { action, asked }, until),
            Step::Job => self.state = State::Job,
            Step::Watch(Topic::Screen) => self.state = State::Screen(ScreenWatch::default()),
            Step::Watch(Topic::Power) => self.state = State::Power { told: None },
            Step::Watch(Topic::Wire) => {
                self.channel.send(&Reply::Done);
                self.state = State::Wire { dropped: 0 };
            }
        }
    }

    fn finish(&mut self, reply: &Reply) {
        self.channel.send(reply);
        self.due = Some(Moment::ZERO);
    }

    /// Tells the client what has come of the displays' turn.
    pub fn follow(&mut self, displays: &mut Displays) {
        self.state = match std::mem::replace(&mut self.state, State::Ready) {
            state @ (State::Ready | State::Closing) => state,
            State::Waiting { action, asked } => {
                self.attempt(displays, action, Some(asked));
                return self.channel.flush();
            }
            state => match displays.side(self.number) {
                Some((display, side_index)) => self.tell(state, display, side_index),
                None => {
                    self.channel.send(&request::removed(self.number));
                    State::Closing
                }
            },
        };
        self.channel.flush();
    }

    fn tell(&mut self, mut state: State, display: &mut Display, side_index: usize) -> State {
        let online = display.problem(side_index).is_none();
        let has_room = self.channel.backlog() == 0;
        match &mut state {
            State::Job => return self.tell_of_job(display),
            State::Power { told } if has_room && *told != Some(online) => {
                self.channel.send(&Reply::Online(*told.insert(online)));
            }
            State::Screen(watch) if has_room => self.tell_of_screen(watch, display, side_index),
            State::Wire { dropped } => {
                let events = display.link.trace.iter().flatten();
                events.for_each(|event| self.tell_of_wire(event, dropped));
            }
            _ => {}
        }
        state
    }

    fn tell_of_job(&mut self, display: &Display) -> State {
        let id = self.caller.id;
        for (_, event) in display.news.iter().filter(|(client, _)| *client == id) {
            match event.clone() {
                DeviceEvent::Progress { done, total } => {
                    self.channel.send(&Reply::Progress { done, total });
                }
                DeviceEvent::Finished(result) => {
                    let failure = |error: _| failed(Failure::Other, format!("{error}"));
                    self.finish(&result.map_or_else(failure, Reply::Report));
                    return State::Ready;
                }
            }
        }
        State::Job
    }

    fn tell_of_screen(
        &mut self,
        watch: &mut ScreenWatch,
        display: &mut Display,
        side_index: usize,
    ) {
        let now = clock::now();
        let sight = |display: &Display| {
            (
                display.sides[side_index].revision(),
                display.problem(side_index).is_none(),
            )
        };
        if watch.seen == Some(sight(display)) {
            return;
        }
        if now.moment < watch.not_before {
            self.due = Some(watch.not_before);
            return;
        }
        display.sides[side_index].advance(now);
        let shown = Box::new(display.shown(side_index));
        (watch.seen, watch.not_before) = (Some(sight(display)), now.moment + PICTURE_INTERVAL);
        if watch.told.as_ref() != Some(&shown) {
            self.channel.send(&Reply::Shown(shown.clone()));
            watch.told = Some(shown);
        }
    }

    fn tell_of_wire(&mut self, event: &WireEvent, dropped: &mut u64) {
        if self.channel.backlog() > MAX_TRACE_BACKLOG {
            *dropped += 1;
            return;
        }
        if *dropped > 0 {
            self.channel.send(&Reply::Wire(WireEvent {
                words: Vec::new(),
                meaning: format!("{} events are missing", std::mem::take(dropped)),
                ..*event
            }));
        }
        self.channel.send(&Reply::Wire(event.clone()));
    }
}
