//! Carries out the C library's UnifiedPOS calls on one display.

use serde::{Deserialize, Serialize};

use crate::client::pos::{Answer, Call};
use crate::driver::Features;
use crate::screen::{Moment, Screen};

/// Tells one connection of the control socket from all others, past and present.
pub type ClientId = usize;

/// What a call may need to know of its display.
#[derive(Clone, Copy, Debug)]
pub struct Facts {
    pub features: Features,
    /// How many drawn glyphs the display holds at once.
    pub glyph_slots: usize,
    pub online: bool,
    /// Whether the glass matches the screen, with no byte still on its way.
    pub settled: bool,
}

/// How far a call got.
#[derive(Debug)]
pub enum Outcome {
    Done(Answer),
    /// Make the same call again after anything has happened, and at this time at the latest.
    Wait(Option<Moment>),
}

/// The UnifiedPOS state of one display.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct LineDisplay {}

impl LineDisplay {
    /// `asked` is when the call was first made; the present is the screen's.
    pub fn call(
        &mut self,
        _client: ClientId,
        call: &Call,
        _asked: Moment,
        _screen: &mut Screen,
        _facts: &Facts,
    ) -> Outcome {
        match *call {}
    }

    /// Advances marquees and teletype to the screen's time, and returns when they next move.
    pub fn tick(&mut self, _screen: &mut Screen) -> Option<Moment> {
        None
    }

    pub fn disconnect(&mut self, _client: ClientId, _screen: &mut Screen) {}

    /// The client that has claimed the display.
    pub fn holder(&self) -> Option<ClientId> {
        None
    }
}
