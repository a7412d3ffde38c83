//! The Vorne 2000B's inputs, pin by pin (manual, 2.4 to 2.6 and 3.3).

use std::time::Duration;

use super::Vorne;
use crate::sim::stream::{Firmware, Stream};
use crate::sim::{Glass, Setup, Simulator};

const SERIAL_DATA: u8 = 0x01;
const SERIAL_CLOCK: u8 = 0x02;
/// D2 to D7, any of which switches to parallel mode.
const PARALLEL_ONLY: u8 = 0xFC;

/// For POR low, and then for POR high.
const RESET_TIME: Duration = Duration::from_millis(10);
/// The least for each setup and hold time, and for each half of the clock.
const SHORTEST: Duration = Duration::from_micros(1);
const LONGEST_CLOCK: Duration = Duration::from_micros(20);

/// The least times of the load strobe (Figure 3).
struct Strobe {
    high: Duration,
    low: Duration,
    cycle: Duration,
}

impl Strobe {
    fn new(schmitt: bool) -> Self {
        let micros = if schmitt { [50, 50, 100] } else { [1, 40, 60] };
        let [high, low, cycle] = micros.map(Duration::from_micros);
        Self { high, low, cycle }
    }
}

/// The electrical levels of the display's inputs: `true` is high.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct VorneLevels {
    /// D7 to D0. In serial mode D0 is the data and D1 the clock.
    pub data: u8,
    /// LD, active high.
    pub load: bool,
    /// POR, active low.
    pub por: bool,
}

impl VorneLevels {
    /// The levels at power-on.
    pub const IDLE: Self = Self {
        data: 0,
        load: false,
        por: true,
    };
}

/// When each thing last happened, and the rest of what a reset forgets.
#[derive(Default)]
struct Since {
    por_changed: Option<Duration>,
    load_rose: Option<Duration>,
    load_fell: Option<Duration>,
    clock_rose: Option<Duration>,
    clock_fell: Option<Duration>,
    bit_changed: Option<Duration>,
    no_setup: bool,
    parallel: bool,
    shifted: u8,
    bits: u32,
}

/// A Vorne 2000B on its own pins.
pub struct VornePins {
    display: Stream<Vorne>,
    strobe: Strobe,
    levels: VorneLevels,
    since: Since,
    now: Duration,
}

impl VornePins {
    pub fn new(setup: &Setup) -> Self {
        Self {
            display: Stream::new(Vorne::new(), setup),
            strobe: Strobe::new(setup.schmitt),
            levels: VorneLevels::IDLE,
            since: Since::default(),
            now: Duration::ZERO,
        }
    }

    /// Takes the levels of all inputs from `at` on.
    pub fn set(&mut self, levels: VorneLevels, at: Duration) {
        let before = std::mem::replace(&mut self.levels, levels);
        self.now = at;
        if before.por != levels.por {
            if levels.por {
                self.at_least(RESET_TIME, self.since.por_changed, "POR low");
            }
            self.power_cycle();
            self.since.por_changed = Some(at);
        }
        let settling = self
            .since
            .por_changed
            .is_some_and(|rose| at.saturating_sub(rose) < RESET_TIME);
        if !levels.por || settling {
            if levels.load && !before.load {
                self.violation("LD rose before POR had been high for 10 ms");
            }
            return;
        }

        self.since.parallel |= (before.data ^ levels.data) & PARALLEL_ONLY != 0;
        if before.data != levels.data {
            if before.load {
                self.violation("the data changed before LD had fallen");
            }
            self.at_least(SHORTEST, self.since.load_fell, "data hold after LD");
            if !self.since.parallel {
                self.shift(before.data, levels.data);
            }
        }
        match (before.load, levels.load) {
            (false, true) => self.begin_load(),
            (true, false) => self.end_load(before.data),
            _ => {}
        }
    }

    pub fn glass(&self) -> Glass {
        self.display.firmware.glass()
    }

    /// Takes the breaches of the manual since the last call.
    pub fn violations(&mut self) -> Vec<String> {
        self.display.violations()
    }

    /// Turns the power off and on again, which has the effect of POR.
    pub fn power_cycle(&mut self) {
        self.display.power_cycle();
        self.since = Since::default();
    }

    fn violation(&mut self, what: impl std::fmt::Display) {
        self.display.board.outputs.violation(what);
    }

    fn at_least(&mut self, least: Duration, from: Option<Duration>, what: &str) {
        if let Some(time) = from
            .map(|from| self.now.saturating_sub(from))
            .filter(|&time| time < least)
        {
            self.violation(format_args!(
                "{what} was {time:?}, and must be at least {least:?}"
            ));
        }
    }

    /// Figure 3A has one setup and one hold time, but its edge is lost. So D0 must be steady while
    /// the clock is high, and for that long before it rises or after it falls.
    fn shift(&mut self, before: u8, after: u8) {
        let (was_high, is_high) = (before & SERIAL_CLOCK != 0, after & SERIAL_CLOCK != 0);
        if (before ^ after) & SERIAL_DATA != 0 {
            self.since.bit_changed = Some(self.now);
            if was_high && is_high && self.since.clock_rose.is_some() {
                self.violation("D0 changed while the clock was high");
            } else if self.since.no_setup {
                let fell = was_high.then_some(self.now).or(self.since.clock_fell);
                self.at_least(SHORTEST, fell, "D0 had no setup time, and its hold");
            }
        }
        if is_high && !was_high {
            let changed = self.since.bit_changed;
            self.since.no_setup = changed.is_some_and(|at| self.now.saturating_sub(at) < SHORTEST);
            self.at_least(SHORTEST, self.since.clock_fell, "clock low");
            self.since.clock_rose = Some(self.now);
            self.since.shifted = self.since.shifted << 1 | after & SERIAL_DATA;
            self.since.bits = self.since.bits.saturating_add(1);
        } else if was_high && !is_high {
            self.at_least(SHORTEST, self.since.clock_rose, "clock high");
            if self
                .since
                .clock_rose
                .is_some_and(|rose| self.now.saturating_sub(rose) > LONGEST_CLOCK)
            {
                self.violation("the clock was high for more than 20 µs");
            }
            self.since.clock_fell = Some(self.now);
        }
    }

    fn begin_load(&mut self) {
        self.at_least(self.strobe.low, self.since.load_fell, "LD low");
        self.at_least(self.strobe.cycle, self.since.load_rose, "LD cycle");
        self.since.load_rose = Some(self.now);
        if self.since.parallel {
            return;
        }
        let bits = std::mem::take(&mut self.since.bits);
        if bits != 8 {
            self.violation(format_args!(
                "LD rose in serial mode after {bits} clocks, not 8"
            ));
        } else if self.levels.data & SERIAL_CLOCK != 0 {
            self.violation("LD rose while the clock was high");
        }
        self.at_least(SHORTEST, self.since.clock_fell, "clock low before LD");
    }

    fn end_load(&mut self, data: u8) {
        // A strobe that was high all through the reset loads nothing.
        if self.since.load_rose.is_some() {
            self.at_least(self.strobe.high, self.since.load_rose, "LD high");
            self.since.load_fell = Some(self.now);
            self.display.take(if self.since.parallel {
                data
            } else {
                self.since.shifted
            });
        }
    }
}
