//! Keeps the display's buffer and registers equal to an image.

use super::word::{self, DigitTime, FLAG, Mode};
use super::{COLUMNS, FEATURES};
use crate::charset::{Charset, Code, Image, Symbol};
use crate::driver::blinker::Blinker;
use crate::driver::{
    DeviceCommand, DeviceError, DeviceEvent, DeviceReport, Driver, Features, Options, TEXT,
};
use crate::screen::Frame;
use crate::time::Moment;
use crate::wire::{Command, Op};

/// The bytes of a move.
const MOVE_COST: usize = 2;

/// What the display holds, or should.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct State {
    cells: [u8; COLUMNS],
    mode: Mode,
    lit_cycles: u8,
}

pub struct Encoder {
    charset: Charset,
    image: Image,
    digits: usize,
    digit_time: DigitTime,
    reset_line: bool,
    reset_on_refresh: bool,
    target: State,
    changes_at: Option<Moment>,
    /// `None` has everything sent.
    held: Option<State>,
    pointer: usize,
    /// The display is to be reset, and then owed its one start-refresh word.
    halted: bool,
    /// A user waits for that reset.
    asked: bool,
}

impl Encoder {
    pub fn new(mut charset: Charset, digits: usize, time: DigitTime, options: &Options) -> Self {
        let mut encoder = Self {
            image: charset.render(&Frame::blank(1, digits)),
            charset,
            digits,
            digit_time: time,
            reset_line: options.parallel,
            reset_on_refresh: options.reset_on_refresh.unwrap_or(options.parallel),
            target: State {
                cells: [b' '; COLUMNS],
                mode: Mode::Normal,
                lit_cycles: 0,
            },
            changes_at: None,
            held: None,
            pointer: 0,
            halted: true,
            asked: false,
        };
        encoder.aim(Moment::ZERO);
        encoder
    }

    /// Works out the target at `now`. The flag serves inverse cells if there are any, since only
    /// blinking can also be done by rewriting.
    fn aim(&mut self, now: Moment) {
        let mut blinker = Blinker::at(now);
        let mut lit = |period| blinker.is_on(period);
        let (panel, tiles) = (&self.image.panel, &self.image.tiles);
        let dark = panel.brightness == 0 || panel.power_save;
        let on = !dark && panel.flash.is_none_or(&mut lit);
        let inverse = tiles.iter().any(|tile| tile.style.reverse);
        let hidden = !dark && tiles.iter().any(|it| it.style.blink) && !lit(panel.blink_period);
        let mut cells = [b' '; COLUMNS];
        for (cell, tile) in cells.iter_mut().zip(tiles).take(self.digits) {
            if inverse && hidden && tile.style.blink {
                continue;
            }
            *cell = self.code(tile.symbol);
            if tile.style.reverse || (tile.style.blink && !inverse) {
                *cell |= FLAG;
            }
        }
        let mode = match (inverse, hidden) {
            (true, _) => Mode::Inverse,
            (false, true) => Mode::Blank,
            (false, false) => Mode::Normal,
        };
        let lit_cycles = (self.digit_time).lit_cycles(if on { panel.brightness } else { 0 });
        self.target = State {
            cells,
            mode,
            lit_cycles,
        };
        self.changes_at = blinker.changes_at;
    }

    fn code(&self, symbol: Symbol) -> u8 {
        let code = match symbol {
            Symbol::Rom(character) => self.charset.code(0, character),
            Symbol::Raw { code, .. } => Some(Code::Single(code)),
            Symbol::Drawn(_) => None,
        };
        match code {
            Some(Code::Single(code @ b' '..FLAG)) => code,
            _ => b'?',
        }
    }

    fn restore(&mut self, out: &mut Vec<Command>) {
        let halted = std::mem::take(&mut self.halted);
        out.push(if halted && self.reset_line {
            let (ops, meaning) = (vec![Op::Reset], "power-on reset");
            Command { ops, meaning }
        } else {
            // A display that was left with half a command misreads this one, and no other.
            word::buffer_pointer(0)
        });
        out.extend([
            self.digit_time.select(),
            word::digit_counter(self.digits),
            self.target.mode.select(),
            word::buffer_pointer(0),
            Command::new(TEXT, &self.target.cells[..self.digits]),
            word::duty_cycle(self.target.lit_cycles),
        ]);
        out.extend(halted.then(word::start_refresh));
        self.pointer = 0;
    }

    /// Blank mode and more light come after the cells, so that neither meets the old text.
    fn update(&mut self, held: State, out: &mut Vec<Command>) {
        let target = self.target;
        let mode = (held.mode != target.mode).then(|| target.mode.select());
        let duty =
            (held.lit_cycles != target.lit_cycles).then(|| word::duty_cycle(target.lit_cycles));
        let mut registers = [
            (mode, target.mode == Mode::Blank),
            (duty, target.lit_cycles > held.lit_cycles),
        ];
        let early = registers.iter_mut().filter(|(_, late)| !late);
        out.extend(early.filter_map(|(command, _)| command.take()));
        self.paint(&held.cells, out);
        out.extend(registers.into_iter().filter_map(|(command, _)| command));
    }

    /// Goes once round the row from the pointer, which wraps at the digit count.
    fn paint(&mut self, held: &[u8; COLUMNS], out: &mut Vec<Command>) {
        let (cells, digits) = (self.target.cells, self.digits);
        let mut text = Vec::new();
        let flush = |text: &mut Vec<u8>| {
            (!text.is_empty()).then(|| Command::new(TEXT, &std::mem::take(text)))
        };
        let mut at = self.pointer;
        for place in (at..at + digits).filter(|it| held[it % digits] != cells[it % digits]) {
            if place - at > MOVE_COST {
                out.extend(flush(&mut text));
                out.push(word::buffer_pointer(place % digits));
                at = place;
            }
            text.extend((at..=place).map(|it| cells[it % digits]));
            at = place + 1;
        }
        out.extend(flush(&mut text));
        self.pointer = at % digits;
    }
}

impl Driver for Encoder {
    fn features(&self) -> Features {
        FEATURES
    }

    fn connect(&mut self, _now: Moment) {
        (self.held, self.halted, self.asked) = (None, true, false);
    }

    /// A display that has lost power stays dark until it is started, and nothing tells whether
    /// it has. Only after a reset is the start-refresh word allowed again.
    fn refresh(&mut self) {
        self.held = None;
        self.halted |= self.reset_on_refresh;
    }

    fn show(&mut self, _side: usize, frame: &Frame, now: Moment) {
        self.image = self.charset.render(frame);
        self.aim(now);
    }

    fn image(&self, _side: usize) -> &Image {
        &self.image
    }

    fn next(&mut self, now: Moment, out: &mut Vec<Command>) {
        if self.changes_at.is_some_and(|at| at <= now) {
            self.aim(now);
        }
        match self.held.replace(self.target) {
            Some(held) => self.update(held, out),
            None => self.restore(out),
        }
    }

    fn deadline(&self) -> Option<Moment> {
        self.changes_at
    }

    fn settled(&self, _side: usize) -> bool {
        self.held == Some(self.target)
    }

    fn start(&mut self, command: DeviceCommand, _now: Moment) -> Result<(), DeviceError> {
        if command != DeviceCommand::Reset {
            return Err(DeviceError::Unsupported);
        }
        (self.held, self.halted, self.asked) = (None, true, true);
        Ok(())
    }

    fn event(&mut self) -> Option<DeviceEvent> {
        if self.halted || !std::mem::take(&mut self.asked) {
            return None;
        }
        let mut report = DeviceReport::default();
        if !self.reset_line {
            let truth = "none on this port; only the start-up sequence was sent";
            report.facts.push(("reset line".into(), truth.into()));
        }
        Some(DeviceEvent::Finished(Ok(report)))
    }
}
