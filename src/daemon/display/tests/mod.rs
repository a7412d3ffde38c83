//! A real driver, link, lifecycle and blocking port, on a line that is busy, stalls and fails.

mod line;

use std::sync::{Arc, Mutex};
use std::time::Duration;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::lifecycle::Lifecycle;
use super::link::Link;
use crate::driver::{self, Options};
use crate::port::pace::Pace;
use crate::port::{self, BlockingPort, Error, Port, Usage, Wait, Worker};
use crate::screen::Frame;
use crate::sim::{self, Setup, Shape};
use crate::time::{Moment, earliest};
use line::{Cable, Event, RECEIPT, SharedCable, TICK};

const SECOND: Duration = Duration::from_secs(1);

/// A display's share of the daemon's loop. Its worker's calls run between its turns.
struct Till {
    line: SharedCable,
    link: Link,
    lifecycle: Lifecycle<()>,
    open: Box<dyn Fn() -> BlockingPort>,
    run_worker: Box<dyn Fn()>,
    due: Option<Moment>,
    /// How many totals the loop has woken for, and how many the driver has been given.
    seen: usize,
    shown: usize,
    /// The line's count of delivered bytes when the port was last opened.
    delivered_at_open: usize,
}

impl Till {
    /// Each event comes so many ticks after the one before it.
    fn new(model: &str, printer: bool, allows_refresh: bool, events: &[(u32, Event)]) -> Self {
        let setup = Setup {
            printer,
            ..Setup::default()
        };
        let script = events.iter().scan(Moment::ZERO, |at, &(ticks, event)| {
            *at += TICK * ticks;
            Some((*at, event))
        });
        let line = Cable::new(sim::for_model(model, &setup).unwrap(), script.collect());
        let line = SharedCable(Arc::new(Mutex::new(line)));
        let (worker, tasks) = Worker::without_thread();
        let device = line.clone();
        let open = move || {
            let (device, worker, pace) = (device.clone(), worker.clone(), Pace::new(10_000, 10));
            let usage = Usage::Exclusive {
                limit: 29,
                whole: <[u8]>::len,
                watched: None,
            };
            let refresh = move || allows_refresh;
            match printer {
                true => port::shared_port(move || device.open_as_tty(), refresh, worker, pace),
                false => BlockingPort::new(device, usage, worker, pace),
            }
            .unwrap()
        };
        let model = driver::model(model).unwrap();
        let options = Options {
            printer,
            ..Options::default()
        };
        Self {
            line,
            link: Link::new((model.build)(model, &options).unwrap()),
            lifecycle: Lifecycle::new(),
            open: Box::new(open),
            run_worker: Box::new(move || tasks.try_iter().for_each(|task| task())),
            due: Some(Moment::ZERO),
            seen: 0,
            shown: 0,
            delivered_at_open: 0,
        }
    }

    fn feed_line(&mut self, now: Moment) -> Result<Option<Moment>, Error> {
        if self.lifecycle.should_open(now) {
            let port: Box<dyn Port> = Box::new((self.open)());
            self.link.connect(port, now);
            self.lifecycle.opened(now);
            self.delivered_at_open = self.line.get().delivered;
        } else if !self.lifecycle.is_open() {
            return Ok(None);
        }
        let wait = self.link.pump(now, |driver| {
            let totals = &self.line.get().totals;
            if std::mem::replace(&mut self.shown, totals.len()) != totals.len() {
                let rows = [row(totals[totals.len() - 1].1)];
                driver.show(0, &Frame::of_lines(2, 20, &rows), now);
            }
        })?;
        (self.lifecycle).sent(self.link.take_delivered(), self.link.pending(), now);
        Ok(match wait {
            Wait::Until(at) => Some(at),
            _ => None,
        })
    }

    /// Takes a turn if one is due, runs the calls that it started, and lets a tick pass.
    fn step(&mut self) {
        let now = self.now();
        let totals = self.line.get().totals.len();
        if std::mem::replace(&mut self.seen, totals) != totals
            || self.due.is_some_and(|at| at <= now)
        {
            let due = self.feed_line(now).unwrap_or_else(|error| {
                self.link.disconnect();
                self.lifecycle.failed(&error, now);
                None
            });
            self.due = earliest([due, self.lifecycle.deadline()]);
        }
        if self.is_online() {
            let has_delivered = self.line.get().delivered > self.delivered_at_open;
            assert!(has_delivered, "online although nothing was delivered");
        }
        let (holds, delivered) = {
            let line = self.line.get();
            (line.holds.len(), line.delivered)
        };
        (self.run_worker)();
        let mut line = self.line.get();
        if let [(taken, freed)] = line.holds[holds..] {
            assert!(freed - taken < SECOND, "held for {:?}", freed - taken);
            if line.delivered > delivered && !line.has_given_up {
                let current = line.totals.iter().rposition(|&(at, _)| at <= taken);
                let mut allowed = line.totals[current.unwrap()..].iter();
                let glass = glass(&line);
                assert!(allowed.any(|it| row(it.1) == glass), "{glass:?} is old");
            }
        }
        line.tick();
    }

    fn run_for(&mut self, time: Duration) {
        let end = self.now() + time;
        while self.now() < end {
            self.step();
        }
    }

    fn now(&self) -> Moment {
        self.line.get().now
    }

    fn is_online(&self) -> bool {
        self.lifecycle.problem().is_none() && !self.lifecycle.is_undecided()
    }
}

fn row(cents: u32) -> String {
    format!("TOTAL {:>11}.{:02}", cents / 100, cents % 100)
}

fn glass(line: &Cable) -> String {
    let cells = line.far_end.sides().remove(0).rows.remove(0).into_iter();
    let character = |shape| match shape {
        Shape::Char(character) => character,
        _ => '?',
    };
    cells.map(|cell| character(cell.shape)).collect()
}

fn event() -> impl Strategy<Value = (u32, Event)> {
    let event = prop_oneof![
        4 => (0..100_000u32).prop_map(Event::Total),
        2 => (0..1500u32).prop_map(Event::Receipt),
        1 => any::<bool>().prop_map(|visibly| Event::Stall { visibly }),
        1 => (0..40usize).prop_map(Event::StallAfter),
        1 => Just(Event::Fail),
        2 => Just(Event::Recover),
    ];
    (prop_oneof![0..30u32, 0..400u32, 0..3000u32], event)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// `Till::step` checks what must hold at every moment.
    #[test]
    fn latest_total_and_every_receipt_arrive_whatever_the_line_does(
        model in prop::sample::select(&["epson", "epson-dm-d110"][..]),
        printer in prop::bool::weighted(0.75),
        mut events in vec(event(), 0..25),
    ) {
        events.retain(|(_, event)| printer || !matches!(event, Event::Receipt(_)));
        let receipts = events.iter().filter(|it| matches!(it.1, Event::Receipt(_))).count();
        // The first update selects the printer, which starts up deselected.
        events.insert(0, (500, Event::Recover));
        events.push((0, Event::Recover));
        let mut till = Till::new(model, printer, true, &events);
        let is_busy = |it: &Cable| !it.script.is_empty() || !it.receipts.is_empty();
        while is_busy(&till.line.get()) {
            till.step();
        }
        till.run_for(4 * SECOND);

        let line = till.line.get();
        prop_assert_eq!(glass(&line), row(line.totals.last().unwrap().1));
        prop_assert!(till.is_online() && line.locked_since.is_none());
        prop_assert!(till.lifecycle.counters.bytes <= line.delivered as u64);
        if let Some(printer) = line.far_end.printer() {
            let mut printed = printer.received.escape_ascii().to_string();
            let receipt = RECEIPT.escape_ascii().to_string();
            prop_assert_eq!(printed.matches(&receipt).count(), receipts, "{}", printed);
            // A cut `ESC =` and the padding after it print nothing.
            for harmless in [&receipt, "\\x1b=", "\\x1b", "\\x00"] {
                printed = printed.replace(harmless, "");
            }
            prop_assert_eq!(printed, "");
        }
    }
}

#[test]
fn stalled_printer_has_its_link_free_most_of_the_time_and_is_blamed() {
    for visibly in [false, true] {
        let events = [(500, Event::Stall { visibly }), (0, Event::Total(129))];
        let mut till = Till::new("epson", true, true, &events);
        till.run_for(30 * SECOND);
        let holds = &till.line.get().holds;
        let held: Duration = holds.iter().map(|&(taken, freed)| freed - taken).sum();
        assert!(held < 30 * SECOND / 4, "{held:?}");
        let problem = till.lifecycle.problem().unwrap();
        assert!(problem.starts_with("the printer takes no"), "{problem}");
    }
}

#[test]
fn failing_device_is_never_online_and_is_tried_ever_less_often() {
    for (printer, most_attempts) in [(true, 12), (false, 55)] {
        let mut till = Till::new("epson", printer, true, &[]);
        till.line.get().is_failing = true;
        till.run_for(5 * SECOND);
        let attempts = till.line.get().failures;
        assert!((8..=most_attempts).contains(&attempts), "{attempts}");
        assert!(!till.is_online());
    }
}

#[test]
fn where_a_refresh_may_not_take_the_link_it_goes_with_the_next_change() {
    let mut till = Till::new("epson", true, false, &[(3000, Event::Total(129))]);
    till.run_for(SECOND);
    till.line.get().far_end.power_cycle();
    till.link.refresh();
    till.due = Some(Moment::ZERO);
    till.run_for(SECOND);
    assert_eq!(till.line.get().holds.len(), 1);
    till.run_for(2 * SECOND);
    let line = till.line.get();
    assert_eq!((line.holds.len(), glass(&line)), (2, row(129)));
}
