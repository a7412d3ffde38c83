//! The Century's parallel interface, pin by pin (3.2.4, 3.3, 4.4).
//!
//! The manual's figures of the bus timing are lost, so only the order of the edges is checked, with
//! the length of a reset and the execution times.

use std::collections::VecDeque;
use std::time::Duration;

use super::{A0_HIGH, Iee, POWER_UP, Variant};
use crate::sim::stream::{Firmware, Stream};
use crate::sim::{Glass, Setup, Simulator};

const SHORTEST_RESET: Duration = Duration::from_millis(15);

// The bits of the status byte.
const OUTPUT_FULL: u8 = 0x01;
const INPUT_FULL: u8 = 0x02;

/// The electrical levels of the display's inputs: `true` is high.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IeeLevels {
    /// D7 to D0, as the host drives them. Ignored while it reads.
    pub data: u8,
    /// J1-16, active low.
    pub reset: bool,
    /// J1-17. Intel: WR, active low. Motorola: RD/WR, high to read.
    pub write: bool,
    /// J1-18, active low.
    pub chip_select: bool,
    /// J1-19, which Motorola mode calls RS.
    pub a0: bool,
    /// J1-20. Intel: RD, active low. Motorola: E, active high.
    pub read: bool,
}

impl IeeLevels {
    /// A selected display that is neither written nor read.
    pub const fn idle(motorola: bool) -> Self {
        Self {
            data: 0,
            reset: true,
            write: true,
            chip_select: false,
            a0: false,
            read: !motorola,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Access {
    Write,
    Read,
    /// RD and WR at once.
    Clash,
}

/// A Century on its parallel interface. Times count from power-on.
pub struct IeePins {
    display: Stream<Iee>,
    motorola: bool,
    levels: IeeLevels,
    reset_at: Duration,
}

impl IeePins {
    /// The model called `name`, such as `iee-century-105`.
    pub fn new(name: &str, setup: &Setup) -> Option<Self> {
        let iee = Iee {
            output: Some(VecDeque::new()),
            ..Iee::new(Variant::named(name)?, setup)
        };
        Some(Self {
            display: Stream::new(iee, setup),
            motorola: setup.motorola,
            levels: IeeLevels::idle(setup.motorola),
            reset_at: Duration::ZERO,
        })
    }

    /// Takes the levels of all inputs from `at` on.
    pub fn set(&mut self, levels: IeeLevels, at: Duration) {
        let before = std::mem::replace(&mut self.levels, levels);
        if before.reset && !levels.reset {
            self.reset_at = at;
            self.display.power_cycle();
        } else if !before.reset && levels.reset {
            if at.saturating_sub(self.reset_at) < SHORTEST_RESET {
                self.violation("RST was low for less than 15 ms");
            }
            self.display.firmware.busy_until = at.saturating_add(POWER_UP);
        }

        let (ended, begun) = (self.access(before), self.access(levels));
        if ended.is_some() && before.a0 != levels.a0 {
            self.violation("A0 changed before the strobe had ended");
        }
        if ended == begun {
            return;
        }
        if begun == Some(Access::Clash) {
            self.violation("RD and WR are both low");
        } else if self.motorola && ended.is_some() && before.write != levels.write {
            self.violation("RD/WR changed before E had fallen");
        }
        match ended {
            Some(Access::Write) => {
                if before.data != levels.data {
                    self.violation("the data changed before the strobe had ended");
                }
                self.write(before, at);
            }
            Some(Access::Read) if !before.a0 => self.finish_read(at),
            _ => {}
        }
    }

    /// The level of BUSY at `at`.
    pub fn busy(&self, at: Duration) -> bool {
        !self.levels.reset || at < self.display.firmware.busy_until
    }

    /// What the display drives onto the data lines at `at`: nothing, unless it is being read.
    pub fn data(&self, at: Duration) -> Option<u8> {
        const PULLED_UP: u8 = 0xFF;
        let next = self.output().filter(|_| !self.busy(at));
        let status = next.map_or(0, |_| OUTPUT_FULL) | if self.busy(at) { INPUT_FULL } else { 0 };
        let byte = if self.levels.a0 {
            status
        } else {
            next.unwrap_or(PULLED_UP)
        };
        (self.access(self.levels) == Some(Access::Read)).then_some(byte)
    }

    pub fn glass(&self) -> Glass {
        self.display.firmware.glass()
    }

    /// Takes the breaches of the manual since the last call.
    pub fn violations(&mut self) -> Vec<String> {
        self.display.violations()
    }

    /// Turns the power off and on again.
    pub fn power_cycle(&mut self) {
        self.display.power_cycle();
    }

    fn access(&self, levels: IeeLevels) -> Option<Access> {
        match (self.motorola, levels.write, levels.read) {
            _ if levels.chip_select || !levels.reset => None,
            (false, true, true) | (true, _, false) => None,
            (false, false, false) => Some(Access::Clash),
            (_, false, _) => Some(Access::Write),
            (_, true, _) => Some(Access::Read),
        }
    }

    fn output(&self) -> Option<u8> {
        self.display.firmware.output.as_ref()?.front().copied()
    }

    fn violation(&mut self, what: &str) {
        self.display.board.outputs.violation(what);
    }

    fn write(&mut self, levels: IeeLevels, at: Duration) {
        if self.busy(at) {
            return self
                .display
                .board
                .outputs
                .refuse(&[levels.data], "written while BUSY is high");
        }
        if self.output().is_some() {
            self.violation("a byte was written before the last reply had been read");
            self.display.firmware.output = Some(VecDeque::new());
        }
        self.display.board.now = Some(at);
        if levels.a0 && self.display.is_between_commands() {
            self.display.take(A0_HIGH);
        } else if levels.a0 {
            self.violation("a parameter was written with A0 high");
        }
        self.display.take(levels.data);
    }

    fn finish_read(&mut self, at: Duration) {
        let ready = !self.busy(at);
        let output = self.display.firmware.output.as_mut();
        if output
            .filter(|_| ready)
            .and_then(VecDeque::pop_front)
            .is_none()
        {
            self.violation("data was read while none was ready");
        }
    }
}
