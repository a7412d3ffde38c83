//! The master's side of the link to one address: counts, acknowledgements and resends.

use std::time::Duration;

use super::frame::{COUNT_MASK, Control, frame};
use super::message::Message;
use crate::time::Moment;
use crate::wire::Command;

/// How long a frame waits for its acknowledgement before it goes again.
const ACKNOWLEDGE_TIMEOUT: Duration = Duration::from_millis(300);
/// How often one frame is sent before the link is set up afresh.
const MAX_SENDS: u8 = 8;
/// The unanswered polls in a row that mean a display has gone.
const MAX_MISSES: u8 = 16;
/// After this many frames in a row without an acknowledgement, the display hears only polls.
const MAX_FUTILE_FRAMES: u8 = 24;
/// Between polls while an answer is due, and between repeats that a display asks for.
const BUSY_INTERVAL: Duration = Duration::from_millis(10);
/// Between polls of an idle display. The display needs no polls, so this only limits how long a
/// reset goes unnoticed.
const IDLE_INTERVAL: Duration = Duration::from_millis(500);
/// Between polls of an address that stays silent. A display that has just started tries each
/// polarity for 50 ms, so the polls must not keep step with its 100 ms cycle.
const SEARCH_INTERVAL: Duration = Duration::from_millis(230);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Absent,
    /// The next "set normal response mode" goes out at `next`. `asked` is true after the first.
    Linking {
        next: Moment,
        asked: bool,
    },
    Online,
}

#[derive(Debug)]
struct Unacknowledged {
    message: Message,
    send_at: Moment,
    sends: u8,
}

/// What a frame meant for the layer above.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LinkEvent {
    /// The display has restarted and erased its memory.
    Reset,
    /// The link is up, and frames sent before may not have arrived.
    Linked,
    /// The frame's data is new.
    Data,
}

#[derive(Debug)]
pub struct DataLink {
    pub address: u8,
    state: State,
    /// The send count of our frame under way, or else of the next.
    sent: u8,
    received: u8,
    unacknowledged: Option<Unacknowledged>,
    acknowledge_at: Option<Moment>,
    polled_at: Option<Moment>,
    misses: u8,
    /// The frames sent since a message was last acknowledged.
    futile_frames: u8,
}

impl DataLink {
    pub fn new(address: u8) -> Self {
        Self {
            address,
            state: State::Absent,
            sent: 0,
            received: 0,
            unacknowledged: None,
            acknowledge_at: None,
            polled_at: None,
            misses: 0,
            futile_frames: 0,
        }
    }

    pub fn is_absent(&self) -> bool {
        self.state == State::Absent
    }

    pub fn is_online(&self) -> bool {
        self.state == State::Online
    }

    pub fn is_silent(&self) -> bool {
        self.misses >= MAX_MISSES
    }

    pub fn is_deaf(&self) -> bool {
        self.futile_frames >= MAX_FUTILE_FRAMES
    }

    /// Whether all messages have arrived, so that another may go.
    pub fn is_free(&self) -> bool {
        self.is_online() && self.unacknowledged.is_none()
    }

    pub fn submit(&mut self, message: Message, now: Moment) {
        self.unacknowledged = Some(Unacknowledged {
            message,
            send_at: now,
            sends: 0,
        });
    }

    /// When the address next needs a poll, with or without a frame before it.
    pub fn due(&self, answer_expected: bool) -> Moment {
        let interval = match self.misses {
            MAX_MISSES.. => SEARCH_INTERVAL,
            0 if self.is_free() && !answer_expected => IDLE_INTERVAL,
            _ => BUSY_INTERVAL,
        };
        let poll = self.polled_at.map_or(Moment::ZERO, |at| at + interval);
        let frame = match (self.state, &self.unacknowledged) {
            (State::Linking { next, .. }, _) => Some(next),
            (_, pending) => pending.as_ref().map(|pending| pending.send_at),
        };
        let times = [frame, self.acknowledge_at].into_iter().flatten();
        times.fold(poll, Moment::min)
    }

    /// Notes that a poll goes out, and gives the frame to send before it.
    pub fn turn(&mut self, now: Moment) -> Option<Command> {
        self.polled_at = Some(now);
        let frame = self.frame_due(now)?;
        self.futile_frames = self.futile_frames.saturating_add(1);
        Some(frame)
    }

    fn frame_due(&mut self, now: Moment) -> Option<Command> {
        let received = self.received;
        if self.acknowledge_at.take_if(|at| *at <= now).is_some() {
            // Nothing answers an acknowledgement.
            self.futile_frames = 0;
            let control = Control::ReceiveReady { received };
            return Some(frame("receive ready", self.address, control, &[]));
        }
        if let Some(pending) = self.unacknowledged.as_mut().filter(|it| it.send_at <= now) {
            if pending.sends < MAX_SENDS {
                pending.sends += 1;
                pending.send_at = now + ACKNOWLEDGE_TIMEOUT;
                let (sent, Message { meaning, bytes }) = (self.sent, &pending.message);
                let control = Control::Information { sent, received };
                return Some(frame(meaning, self.address, control, bytes));
            }
            self.relink(now);
        }
        matches!(self.state, State::Linking { next, .. } if next <= now).then(|| {
            let (next, asked) = (now + ACKNOWLEDGE_TIMEOUT, true);
            self.state = State::Linking { next, asked };
            let control = Control::SetNormalResponseMode;
            frame("set normal response mode", self.address, control, &[])
        })
    }

    /// Notes a poll without an answer.
    pub fn missed(&mut self) {
        self.misses = self.misses.saturating_add(1);
        if self.is_silent() {
            self.enter(State::Absent);
        }
    }

    /// Notes an answer of any kind. An absent display that answers has unknown counts, so its link
    /// is set up afresh.
    pub fn answered(&mut self, now: Moment) {
        self.misses = 0;
        if self.is_absent() {
            self.relink(now);
        }
    }

    pub fn receive(&mut self, control: Control, now: Moment) -> Option<LinkEvent> {
        self.answered(now);
        match (control, self.state) {
            (Control::RequestOnLine, _) => {
                self.relink(now);
                return Some(LinkEvent::Reset);
            }
            (Control::Reject, _) => self.relink(now),
            (Control::Acknowledge, State::Linking { asked: true, .. }) => {
                self.enter(State::Online);
                return Some(LinkEvent::Linked);
            }
            (Control::ReceiveReady { received }, State::Online) => self.acknowledged(received, now),
            (Control::Information { sent, received }, State::Online) => {
                self.acknowledged(received, now);
                return self.is_online().then(|| self.information(sent, now))?;
            }
            // Some displays acknowledge a broadcast while on line.
            _ => {}
        }
        None
    }

    fn acknowledged(&mut self, count: u8, now: Moment) {
        match &mut self.unacknowledged {
            Some(pending) if pending.sends > 0 && count == following(self.sent) => {
                (self.sent, self.futile_frames) = (count, 0);
                self.unacknowledged = None;
            }
            Some(pending) if count == self.sent => pending.send_at = now,
            None if count == self.sent => {}
            _ => self.relink(now),
        }
    }

    fn information(&mut self, count: u8, now: Moment) -> Option<LinkEvent> {
        if count == self.received {
            self.received = following(count);
            self.acknowledge_at = Some(now);
            return Some(LinkEvent::Data);
        }
        if following(count) == self.received {
            self.acknowledge_at.get_or_insert(now + BUSY_INTERVAL);
        } else {
            self.relink(now);
        }
        None
    }

    fn relink(&mut self, now: Moment) {
        // A display that hears polls but no frames must not be asked at the speed of the line.
        let (next, asked) = match self.state {
            State::Linking { next, asked } => (next.min(now + BUSY_INTERVAL), asked),
            _ => (now, false),
        };
        self.enter(State::Linking { next, asked });
    }

    fn enter(&mut self, state: State) {
        *self = Self {
            state,
            polled_at: self.polled_at,
            misses: self.misses,
            futile_frames: self.futile_frames,
            ..Self::new(self.address)
        };
    }
}

fn following(count: u8) -> u8 {
    (count + 1) & COUNT_MASK
}
