//! A driver joined to its port.

use std::collections::VecDeque;
use std::os::fd::BorrowedFd;

use crate::driver::Driver;
use crate::port::{Error, Pending, Port, Wait};
use crate::protocol::WireEvent;
use crate::time::Moment;
use crate::wire::{Command, Op, Word};

/// The most rounds of commands in one turn, so that a line with no pace cannot hold the loop.
const MAX_ROUNDS: usize = 64;

pub struct Link {
    pub driver: Box<dyn Driver>,
    port: Option<Box<dyn Port>>,
    /// The part of the latest commands that the port has not taken yet.
    ops: VecDeque<Op>,
    /// Collects the traffic in both directions while a client traces the line.
    pub trace: Option<Vec<WireEvent>>,
}

impl Link {
    pub fn new(driver: Box<dyn Driver>) -> Self {
        Self {
            driver,
            port: None,
            ops: VecDeque::new(),
            trace: None,
        }
    }

    pub fn connect(&mut self, port: Box<dyn Port>, now: Moment) {
        self.port = Some(port);
        self.driver.connect(now);
    }

    pub fn disconnect(&mut self) {
        self.port = None;
        self.ops.clear();
    }

    pub fn descriptor(&self) -> Option<BorrowedFd<'_>> {
        self.port.as_ref()?.descriptor()
    }

    /// When the commands handed out so far will have reached the display; `None` while some of
    /// them are still queued here or in the kernel, or there is no port.
    pub fn drained_at(&self) -> Option<Moment> {
        let port = self.port.as_ref().filter(|_| self.ops.is_empty());
        port.filter(|port| port.pending().is_none())
            .map(|port| port.drained_at())
    }

    pub fn pending(&self) -> Option<Pending> {
        self.port.as_ref()?.pending()
    }

    /// Takes the breaches of the manual that a simulated display has seen.
    pub fn violations(&mut self) -> Vec<String> {
        (self.port.as_mut()).map_or(Vec::new(), |port| port.violations())
    }

    /// Hands the driver what the display has sent.
    pub fn receive(&mut self, now: Moment) -> Result<(), Error> {
        let Some(port) = &mut self.port else {
            return Ok(());
        };
        let mut words = Vec::new();
        port.receive(&mut words)?;
        if !words.is_empty() {
            self.record(now, None, words.iter().copied());
            self.driver.receive(&words, now);
        }
        Ok(())
    }

    /// Feeds the line as far as it has room. `update` gives the driver its frames, and is called
    /// only when the driver is about to be asked for commands.
    pub fn pump(
        &mut self,
        now: Moment,
        mut update: impl FnMut(&mut dyn Driver),
    ) -> Result<Wait, Error> {
        for _ in 0..MAX_ROUNDS {
            let Some(port) = &mut self.port else {
                return Ok(Wait::Ready);
            };
            let wait = port.send(&mut self.ops, now)?;
            if port.descriptor().is_none() {
                self.receive(now)?;
            }
            if wait != Wait::Ready {
                return Ok(wait);
            }
            update(self.driver.as_mut());
            let mut commands = Vec::new();
            self.driver.next(now, &mut commands);
            let idle = commands.is_empty();
            for command in commands {
                self.record(now, Some(&command), command.words());
                self.ops.extend(command.ops);
            }
            if idle {
                return Ok(self.driver.deadline().map_or(Wait::Ready, Wait::Until));
            }
        }
        Ok(Wait::Until(now))
    }

    /// Adds to the trace. `command` is `None` for words from the display.
    fn record(
        &mut self,
        now: Moment,
        command: Option<&Command>,
        words: impl Iterator<Item = Word>,
    ) {
        if let Some(trace) = &mut self.trace {
            trace.push(WireEvent {
                microseconds: now.uptime().as_micros() as u64,
                from_display: command.is_none(),
                words: words.map(u16::from).collect(),
                meaning: command.map_or("reply", |it| it.meaning).into(),
                is_text: command.is_some_and(|it| it.is_text),
            });
        }
    }
}
