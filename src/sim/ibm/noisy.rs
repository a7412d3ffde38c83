//! A bad Serial I/O line, with a display on it that keeps resetting.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::{END_OF_POLL, FLAG, LINK, LONGEST_FRAME, POLL};
use crate::sim::dice::Dice;
use crate::sim::outputs::Outputs;
use crate::sim::{Glass, Simulator, Word};

const FRAMES_PER_FAULT: usize = 5;
const FRAMES_PER_RESET: usize = 500;
/// For how many frames after a fault a correct host may still be out of step with the display.
const AFTERMATH: u32 = 16;

/// Turns the noise of a [`Noisy`] on and off, also after that has been boxed or sent to a thread.
#[derive(Clone)]
pub struct NoiseSwitch(Arc<AtomicBool>);

impl NoiseSwitch {
    pub fn set(&self, on: bool) {
        self.0.store(on, Ordering::Relaxed);
    }
}

/// Drops, corrupts or repeats one frame or poll in five, each way, and resets the display at random.
///
/// Bad commands and bad timing are still violations. Errors of framing and counting are not, until
/// the line has been quiet for a while.
pub struct Noisy {
    inner: Box<dyn Simulator>,
    dice: Dice,
    switch: NoiseSwitch,
    /// The host's frame so far, which is held back until its fate is drawn.
    frame: Vec<Word>,
    times: Vec<Option<Duration>>,
    aftermath: u32,
    outputs: Outputs,
}

impl Noisy {
    pub fn new(inner: Box<dyn Simulator>, seed: u64) -> Self {
        Self {
            inner,
            dice: Dice(seed),
            switch: NoiseSwitch(Arc::new(AtomicBool::new(true))),
            frame: Vec::new(),
            times: Vec::new(),
            aftermath: 0,
            outputs: Outputs::default(),
        }
    }

    pub fn switch(&self) -> NoiseSwitch {
        self.switch.clone()
    }

    fn strikes(&mut self, one_in: usize) -> bool {
        let strikes = self.switch.0.load(Ordering::Relaxed) && self.dice.below(one_in) == 0;
        if strikes {
            self.aftermath = AFTERMATH;
        }
        strikes
    }

    /// What arrives when `frame` is sent.
    fn carry(&mut self, frame: &[Word]) -> Vec<Word> {
        let mut words = frame.to_vec();
        if !self.strikes(FRAMES_PER_FAULT) {
            return words;
        }
        match (self.dice.below(3), &mut words[..]) {
            (0, _) | (_, []) => words.clear(),
            (1, _) => words.extend(frame),
            // Polls have no CRC, and a changed bit would make them polls for the other side.
            (_, [last] | [_, last]) => last.marked = false,
            (_, words) => words[self.dice.below(words.len())].byte ^= 1 << self.dice.below(8),
        }
        words
    }

    fn deliver(&mut self) {
        let (sent, times) = (
            std::mem::take(&mut self.frame),
            std::mem::take(&mut self.times),
        );
        self.aftermath = self.aftermath.saturating_sub(1);
        if self.strikes(FRAMES_PER_RESET) {
            self.inner.power_cycle();
        }
        let arrived = self.carry(&sent);
        let intact = arrived == sent;
        for (index, word) in arrived.into_iter().enumerate() {
            self.inner
                .receive(word, times.get(index).copied().flatten());
        }
        for violation in self.inner.violations() {
            if intact && (self.aftermath == 0 || !violation.starts_with(LINK)) {
                self.outputs.violation(violation);
            }
        }
        for reply in self
            .inner
            .replies()
            .split_inclusive(|&word| ends_frame(word))
        {
            let arrived = self.carry(reply);
            self.outputs.send(arrived);
        }
    }
}

fn ends_frame(word: Word) -> bool {
    word == Word::marked(FLAG) || word == Word::marked(END_OF_POLL)
}

impl Simulator for Noisy {
    fn receive(&mut self, word: Word, at: Option<Duration>) {
        let ends_poll = word.marked && word.byte >= POLL && self.frame.last() == Some(&word);
        self.frame.push(word);
        self.times.push(at);
        if ends_poll || ends_frame(word) || self.frame.len() > LONGEST_FRAME {
            self.deliver();
        }
    }

    fn replies(&mut self) -> Vec<Word> {
        self.outputs.take_replies()
    }

    fn sides(&self) -> Vec<Glass> {
        self.inner.sides()
    }

    fn violations(&mut self) -> Vec<String> {
        self.outputs.take_violations()
    }

    fn power_cycle(&mut self) {
        self.inner.power_cycle();
    }

    fn flash_writes(&self) -> u32 {
        self.inner.flash_writes()
    }
}
