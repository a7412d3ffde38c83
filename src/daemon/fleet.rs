//! All displays, kept in step with the config and with udev.

use mio::{Interest, Token};

use super::clients::Queue;
use super::host::{self, Access, Host};
use super::hotplug::Monitor;
use super::numbering::{Numbering, Owner};
use super::unit::Unit;
use super::{clock, roster};
use crate::config::{self, Config, Sources};
use crate::screen::{Moment, Now};

pub struct Fleet {
    pub host: Host,
    pub units: Vec<Unit>,
    sources: Sources,
    config: Config,
    numbering: Numbering,
    monitor: Option<Monitor>,
}

impl Fleet {
    pub fn open(host: Host, sources: Sources, config: Config, udev: bool) -> Self {
        let monitor = udev.then(|| {
            let monitor = Monitor::start()?;
            host.watch(&monitor, Interest::READABLE).map(|()| monitor)
        });
        let monitor = monitor.transpose().unwrap_or_else(|error| {
            log::error!("cannot follow udev ({error}); only displays with a `port` will work");
            None
        });
        let mut fleet = Self {
            numbering: Numbering::load(&host.directory.state),
            host,
            units: Vec::new(),
            sources,
            config,
            monitor,
        };
        fleet.arrange();
        let host = &mut fleet.host;
        host.store.discard_untaken();
        host.directory.sweep(|pty| host.ptys.contains(pty));
        if fleet.units.is_empty() {
            log::info!("no display yet; plug one in, or name one with `vfdctl add`");
        }
        fleet
    }

    /// Reads the config again. A bad one changes nothing.
    pub fn reload(&mut self) -> Result<(), config::Error> {
        self.config = Config::load(&self.sources).inspect_err(|error| {
            log::error!("{error} (the running config is kept)");
        })?;
        log::info!("the config is reloaded");
        self.host.access = Access::new(self.config.group.as_ref());
        self.monitor.iter_mut().for_each(Monitor::rescan);
        self.arrange();
        Ok(())
    }

    /// Frees `number`, unless it belongs to a display that the config names.
    pub fn forget(&mut self, number: usize) -> bool {
        let mut forgotten = false;
        self.numbering.records.retain_mut(|record| {
            let found = record.number == number && matches!(record.owner, Owner::Found(_));
            forgotten |= found || record.back.take_if(|back| *back == number).is_some();
            !found
        });
        self.arrange();
        forgotten
    }

    /// Makes the units those that the config, udev and the numbering call for.
    fn arrange(&mut self) {
        let devices = self.monitor.as_ref().map(|it| it.devices.as_slice());
        let plan = roster::plan(&self.config.displays, devices, &mut self.numbering.records);
        let host = &mut self.host;
        for mut unit in std::mem::take(&mut self.units) {
            match plan.iter().find(|it| Some(it.number) == unit.number()) {
                Some(placement) => {
                    unit.make_way(host, placement);
                    self.units.push(unit);
                }
                None => unit.close(host),
            }
        }
        for placement in plan {
            let number = Some(placement.number);
            match self.units.iter_mut().find(|unit| unit.number() == number) {
                Some(unit) => unit.place(host, placement),
                None => (self.units).extend(
                    Unit::open(host, placement)
                        .inspect_err(|error| log::error!("{error}"))
                        .ok(),
                ),
            }
        }
        // Text must not wait for the disk.
        self.serve_units(clock::now());
        self.numbering.save();
    }

    /// Notes an event of the poller, if it is about the fleet.
    pub fn signal(&mut self, token: Token) -> bool {
        if (self.host.watcher.as_ref()).is_some_and(|it| host::is_about(token, it)) {
            self.notice_clients();
        } else if let Some(monitor) = (self.monitor.as_mut()).filter(|it| host::is_about(token, it))
        {
            if monitor.update() {
                self.arrange();
            }
        } else {
            return self.units.iter_mut().any(|unit| unit.signal(token));
        }
        true
    }

    /// Tells the nodes who has come, written and gone.
    pub fn notice_clients(&mut self) {
        Queue::BOTH.into_iter().for_each(|queue| self.notice(queue));
    }

    fn notice(&mut self, queue: Queue) {
        let Some(watcher) = &self.host.watcher else {
            return;
        };
        watcher.drain(queue, |events| {
            for unit in &mut self.units {
                let mut concerned = false;
                for node in unit.faces.iter_mut().flat_map(|face| &mut face.nodes) {
                    (events.iter()).for_each(|it| concerned |= node.notice(queue, it));
                }
                if concerned {
                    unit.wake();
                }
            }
        });
    }

    /// Gives a turn to each unit that is due.
    pub fn serve(&mut self, now: Now) {
        let two_sided = self.serve_units(now);
        self.notice(Queue::Writes);
        let Some(number) = two_sided else {
            return;
        };
        let records = &mut self.numbering.records;
        if let Some(back) = roster::free_number(records) {
            let record = records.iter_mut().find(|record| record.number == number);
            record.into_iter().for_each(|it| it.back = Some(back));
            self.arrange();
        }
    }

    /// Returns the number of a display that has turned out to have a second side.
    fn serve_units(&mut self, mut now: Now) -> Option<usize> {
        let mut two_sided = None;
        for unit in &mut self.units {
            if unit.due.is_some_and(|due| due <= now.moment) {
                unit.serve(&mut self.host, now);
                two_sided = two_sided.or(unit.number().filter(|_| unit.lacks_back()));
                // Pauses on a line count from the true time, however long that turn took.
                now.moment = clock::moment();
            }
        }
        two_sided
    }

    pub fn due(&self) -> Option<Moment> {
        clock::earliest(self.units.iter().map(|unit| unit.due))
    }

    /// The number of each face, with the index of its unit and its side, in order.
    pub fn faces(&self) -> Vec<(usize, usize, usize)> {
        let mut faces = Vec::new();
        for (index, unit) in self.units.iter().enumerate() {
            let sides = unit.faces.iter().enumerate();
            faces.extend(sides.map(|(side, face)| (face.number, index, side)));
        }
        faces.sort_unstable();
        faces
    }

    /// The unit and side of the face that has this number.
    pub fn face(&mut self, number: usize) -> Option<(&mut Unit, usize)> {
        self.units.iter_mut().find_map(|unit| {
            let side = unit.faces.iter().position(|face| face.number == number)?;
            Some((unit, side))
        })
    }

    /// Under systemd the nodes stay for the next daemon; otherwise they go.
    pub fn close(mut self) {
        for mut unit in self.units {
            if self.host.store.is_active() {
                unit.faces.iter_mut().for_each(|face| face.save());
            } else {
                unit.close(&mut self.host);
            }
        }
    }
}
