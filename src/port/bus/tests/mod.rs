//! A driver, the bus and a display's pins, joined over a virtual clock.

mod iee;
mod vorne;

use super::*;
use crate::driver::{self, DeviceCommand, DeviceError, DeviceEvent, DeviceReport, Driver, Model};
use crate::screen::Frame;
use crate::sim::Glass;

const MS: Duration = Duration::from_millis(1);

/// What the host drives at one moment.
#[derive(Clone, Copy)]
struct Levels {
    control: ControlLines,
    /// `None` while the lines are released.
    data: Option<u8>,
}

/// The far end of the cable.
trait Display: Send {
    fn set(&mut self, levels: Levels, at: Moment);

    fn glass(&self) -> Glass;

    fn violations(&mut self) -> Vec<String>;

    fn busy(&self, _at: Moment) -> bool {
        false
    }

    fn data(&self, _at: Moment) -> Option<u8> {
        None
    }
}

/// How the host's data lines work.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Data {
    TwoWay,
    OutputOnly,
    Spi,
}

/// Pins that take no time themselves, which is the worst case for least times.
struct Cable<D> {
    display: D,
    data: Data,
    levels: Levels,
    epoch: Instant,
    now: Moment,
}

impl<D: Display> Cable<D> {
    fn drive(&mut self, data: Option<u8>) {
        self.levels.data = data;
        self.display.set(self.levels, self.now);
        let clash = data.is_some() && self.display.data(self.now).is_some();
        assert!(!clash, "both ends drive the data lines");
    }
}

impl<D: Display> Pins for Cable<D> {
    fn control(&mut self, levels: ControlLines) -> io::Result<()> {
        self.levels.control = levels;
        self.drive(self.levels.data);
        Ok(())
    }

    fn put(&mut self, byte: u8) -> io::Result<()> {
        if self.data != Data::Spi {
            self.drive(Some(byte));
            return Ok(());
        }
        // SPI mode 1, with MOSI on D0 and the clock on D1.
        for bit in (0..8).rev().map(|place| byte >> place & 1) {
            for clock in [2, 0] {
                self.drive(Some(clock | bit));
                self.now += Duration::from_secs(1) / gpio::SPI_CLOCK_HZ / 2;
            }
        }
        Ok(())
    }

    fn release(&mut self) -> io::Result<bool> {
        if self.data == Data::TwoWay {
            self.drive(None);
        }
        Ok(self.data == Data::TwoWay)
    }

    fn get(&mut self) -> io::Result<u8> {
        Ok(self.display.data(self.now).expect("read outside a cycle"))
    }

    fn busy(&mut self) -> io::Result<bool> {
        Ok(self.display.busy(self.now))
    }

    fn is_clocked_serial(&self) -> bool {
        self.data == Data::Spi
    }

    fn clock(&self) -> Instant {
        self.epoch + self.now.uptime()
    }

    fn wait(&mut self, time: Duration) {
        self.now += time;
    }
}

struct Bench<D> {
    model: &'static Model,
    driver: Box<dyn Driver>,
    port: BusPort<Cable<D>>,
    ops: VecDeque<Op>,
}

impl<D: Display> Bench<D> {
    fn new(name: &str, signalling: Signalling, data: Data, display: D) -> Self {
        let model = driver::model(name).unwrap();
        let options = driver::Options {
            parallel: true,
            ..driver::Options::default()
        };
        let mut driver = (model.build)(model, &options).unwrap();
        driver.connect(Moment::ZERO);
        let cable = Cable {
            display,
            data,
            levels: Levels {
                control: signalling.idle(),
                data: Some(0),
            },
            epoch: Instant::now(),
            now: Moment::ZERO,
        };
        Self {
            model,
            driver,
            port: BusPort::new(cable, signalling),
            ops: VecDeque::new(),
        }
    }

    /// Does as the daemon does, until the driver has nothing to send.
    fn run(&mut self) -> Result<(), Error> {
        loop {
            let now = self.port.pins.now;
            let wait = self.port.send(&mut self.ops, now)?;
            assert!(
                self.port.pins.now - now < BATCH + MS,
                "others wait too long"
            );
            let mut words = Vec::new();
            self.port.receive(&mut words)?;
            self.driver.receive(&words, now);
            if let Wait::Until(at) = wait {
                assert!(at > self.port.pins.now, "the caller would spin");
                self.port.pins.now = at;
                continue;
            }
            let mut commands = Vec::new();
            self.driver.next(now, &mut commands);
            if commands.is_empty() {
                return Ok(());
            }
            self.ops.extend(commands.into_iter().flat_map(|it| it.ops));
        }
    }

    fn write(&mut self, lines: &[&str]) -> Result<(), Error> {
        let frame = Frame::of_lines(self.model.rows, self.model.columns, lines);
        self.driver.show(0, &frame, self.port.pins.now);
        self.run()
    }

    fn perform(&mut self, command: DeviceCommand) -> Result<DeviceReport, DeviceError> {
        self.driver.start(command, self.port.pins.now)?;
        loop {
            self.run().unwrap();
            let mut events = std::iter::from_fn(|| self.driver.event());
            match events.find(|event| matches!(event, DeviceEvent::Finished(_))) {
                Some(DeviceEvent::Finished(result)) => return result,
                _ => self.port.pins.now = self.driver.deadline().expect("the command is stuck"),
            }
        }
    }

    fn display(&mut self) -> &mut D {
        &mut self.port.pins.display
    }

    #[track_caller]
    fn assert_glass(&mut self, lines: &[&str]) {
        assert_eq!(self.display().violations(), [""; 0]);
        let shown = self.display().glass().lines();
        let shown: Vec<_> = shown.iter().map(|line| line.trim_end()).collect();
        assert_eq!(shown, lines);
    }
}
