//! The driver of every family that takes a plain stream of commands: a painter and its scripts.

use std::collections::VecDeque;

use super::{Painter, Protocol};
use crate::charset::Image;
use crate::driver::command::script::Job;
use crate::driver::{DeviceCommand, DeviceError, DeviceEvent, Driver, Features, Model, Options};
use crate::screen::Frame;
use crate::time::Moment;
use crate::wire::{Command, Received};

struct Painted {
    painter: Painter,
    job: Option<Job>,
    /// A command of the job went out last, so text has the next turn.
    text_is_next: bool,
    /// Frees a display from a job that broke off.
    rescue: Vec<Command>,
    events: VecDeque<DeviceEvent>,
}

/// The driver for `protocol`, which never selects one of `barred_pages`.
pub fn driver(
    model: &'static Model,
    options: &Options,
    protocol: impl Protocol + 'static,
    barred_pages: &[u8],
) -> Result<Box<dyn Driver>, String> {
    Ok(Box::new(Painted {
        painter: Painter::new(model, options, Box::new(protocol), barred_pages)?,
        job: None,
        text_is_next: false,
        rescue: Vec::new(),
        events: VecDeque::new(),
    }))
}

impl Painted {
    fn holds_text(&self) -> bool {
        self.job.as_ref().is_some_and(Job::has_taken_over)
    }

    fn work(&mut self, now: Moment, out: &mut Vec<Command>) {
        let Some(job) = &mut self.job else { return };
        let before = out.len();
        let result = job.next(now, out);
        self.events.extend(job.progress());
        if out.len() > before {
            self.text_is_next = true;
            self.painter.lose_cursor();
        }
        let Some(result) = result else { return };
        if self.holds_text() {
            self.painter.restart();
        }
        if let Some(job) = self.job.take().filter(|_| result.is_err()) {
            self.rescue = job.rescue();
        }
        // A display may have shown the question as text, or dropped text while it answered.
        self.painter.refresh();
        self.events.push_back(DeviceEvent::Finished(result));
    }

    fn paint(&mut self, now: Moment, out: &mut Vec<Command>) {
        if !self.holds_text() {
            out.append(&mut self.rescue);
            self.painter.next(now, out);
        }
    }
}

impl Driver for Painted {
    fn features(&self) -> Features {
        self.painter.features()
    }

    fn connect(&mut self, _now: Moment) {
        if let Some(job) = self.job.take() {
            self.rescue.extend(job.rescue());
        }
        self.events.clear();
        self.painter.restart();
    }

    fn refresh(&mut self) {
        self.painter.refresh();
    }

    fn show(&mut self, _side: usize, frame: &Frame, now: Moment) {
        self.painter.show(frame, now);
    }

    fn image(&self, _side: usize) -> &Image {
        self.painter.image()
    }

    fn next(&mut self, now: Moment, out: &mut Vec<Command>) {
        let before = out.len();
        if std::mem::take(&mut self.text_is_next) || self.painter.needs_reset() {
            self.paint(now, out);
        }
        if out.len() == before {
            self.work(now, out);
        }
        if out.len() == before {
            self.paint(now, out);
        }
    }

    fn deadline(&self) -> Option<Moment> {
        let blink = self.painter.deadline().filter(|_| !self.holds_text());
        let answer = self.job.as_ref().and_then(Job::deadline);
        blink.into_iter().chain(answer).min()
    }

    fn settled(&self, _side: usize) -> bool {
        !self.holds_text() && self.painter.settled()
    }

    fn receive(&mut self, words: &[Received], now: Moment) {
        if let Some(job) = &mut self.job {
            words.iter().for_each(|word| job.receive(word.byte, now));
        }
    }

    fn start(&mut self, command: DeviceCommand, _now: Moment) -> Result<(), DeviceError> {
        self.job = Some(Job::new(self.painter.protocol().script(command)?));
        Ok(())
    }

    fn event(&mut self) -> Option<DeviceEvent> {
        self.events.pop_front()
    }
}
