//! One physical display: its line, which comes and goes, and its faces, which stay.

use std::io::{self, ErrorKind};

use mio::{Interest, Token};

use super::clock;
use super::dialer::Dialer;
use super::face::Face;
use super::host::{self, Host};
use super::link::Link;
use super::pos::{ClientId, Facts};
use super::roster::{Placement, Route};
use crate::client::protocol::{DisplayInfo, Shown};
use crate::config::DisplayConfig;
use crate::driver::{DeviceCommand, DeviceError, DeviceEvent};
use crate::port::Wait;
use crate::screen::{Moment, Now};

const SILENT: &str = "the display does not answer; check its power and its cable";
const ONE_SIDED: &str = "the display on this port has no second side now";

pub struct Unit {
    pub config: DisplayConfig,
    pub faces: Vec<Face>,
    pub link: Link,
    /// When it next needs a turn.
    pub due: Option<Moment>,
    /// News of device commands, for the clients that began them.
    pub news: Vec<(ClientId, DeviceEvent)>,
    dialer: Dialer,
    /// The state that the log last told of.
    logged: Option<Option<String>>,
    refresh_at: Option<Moment>,
    port_signalled: bool,
    /// The port takes no more bytes, and is watched for room.
    stalled: bool,
    /// The client whose device command is under way.
    job: Option<ClientId>,
}

impl Unit {
    pub fn open(host: &mut Host, placement: Placement) -> Result<Self, String> {
        let mut unit = Self {
            link: Link::new(placement.config.build_driver()?),
            config: placement.config.clone(),
            faces: Vec::new(),
            due: None,
            news: Vec::new(),
            dialer: Dialer::new(placement.route.clone(), clock::moment()),
            logged: None,
            refresh_at: None,
            port_signalled: false,
            stalled: false,
            job: None,
        };
        unit.place(host, placement);
        Ok(unit)
    }

    pub fn number(&self) -> Option<usize> {
        self.faces.first().map(|face| face.number)
    }

    /// Gives up all that `placement` does not have, which another unit may be about to take.
    pub fn make_way(&mut self, host: &mut Host, placement: &Placement) {
        let same_line = self.config.same_line(&placement.config);
        if !same_line || self.dialer.route != placement.route {
            self.disconnect(clock::moment(), "the port has changed".into());
        }
        if !same_line && let Ok(driver) = placement.config.build_driver() {
            (self.link.driver, self.logged) = (driver, None);
            self.faces.iter_mut().for_each(Face::show_anew);
        }
        let back = self.faces.get(1).map(|face| face.number);
        if let Some(face) = self
            .faces
            .pop_if(|_| back.is_some() && back != placement.back)
        {
            face.close(host);
        }
        for face in &mut self.faces {
            face.close_other_nodes(host, &placement.config);
        }
    }

    /// Takes on `placement`, after [`Unit::make_way`].
    pub fn place(&mut self, host: &mut Host, placement: Placement) {
        let now = clock::moment();
        if self.config.refresh != placement.config.refresh {
            self.refresh_at = placement.config.refresh.map(|period| now + period);
        }
        self.config = placement.config;
        let numbers = [Some(placement.number), placement.back];
        for (side, number) in numbers.into_iter().flatten().enumerate() {
            match self.faces.get_mut(side) {
                Some(face) => face.configure(host, &self.config, side == 0),
                None => (self.faces).push(Face::open(host, number, &self.config, side == 0)),
            }
        }
        self.dialer.direct(placement.route, now);
        self.wake();
    }

    pub fn close(self, host: &mut Host) {
        self.faces.into_iter().for_each(|face| face.close(host));
    }

    pub fn wake(&mut self) {
        self.due = Some(Moment::ZERO);
    }

    /// Notes an event of the poller, if it is about this unit.
    pub fn signal(&mut self, token: Token) -> bool {
        let mut nodes = self.faces.iter_mut().flat_map(|face| &mut face.nodes);
        let port = (self.link.descriptor()).is_some_and(|it| host::is_about(token, &it));
        let ours = port || nodes.any(|node| node.signal(token));
        self.port_signalled |= port;
        if ours {
            self.wake();
        }
        ours
    }

    /// Takes a turn: reads the nodes, feeds the line, and only then does the chores.
    pub fn serve(&mut self, host: &mut Host, now: Now) {
        for face in &mut self.faces {
            face.read(now, false);
        }
        let now = now.moment;
        let line_due = self.feed_line(host, now).unwrap_or_else(|error| {
            self.dialer.retry_later(now, error.kind());
            self.disconnect(now, error.to_string());
            None
        });
        while let Some((client, event)) = self.job.zip(self.link.driver.event()) {
            self.job
                .take_if(|_| matches!(event, DeviceEvent::Finished(_)));
            self.news.push((client, event));
        }
        self.log_state();
        let timer = match self.link.is_connected() {
            true => self.refresh_at,
            false => self.dialer.due,
        };
        let faces = self.faces.iter_mut().map(|face| face.tidy(host));
        self.due = clock::earliest(faces.chain([line_due, timer]));
    }

    fn feed_line(&mut self, host: &Host, mut now: Moment) -> io::Result<Option<Moment>> {
        let opening = !self.link.is_connected();
        if opening {
            let Some(port) = self.dialer.dial(&self.config, host, now)? else {
                return Ok(None);
            };
            now = clock::moment();
            self.link.connect(port, now);
            self.watch_port(host, false)?;
            self.refresh_at = self.config.refresh.map(|period| now + period);
        }
        if self.refresh_at.is_some_and(|at| at <= now) {
            self.refresh_at = self.config.refresh.map(|period| now + period);
            if self.job.is_none() {
                self.link.driver.refresh();
            }
        }
        let lost = |error: io::Error| {
            // This one names its own cause and fix.
            if error.kind() == ErrorKind::Unsupported && error.get_ref().is_some() {
                return error;
            }
            let message = format!("the port was lost ({error}); check the cable");
            io::Error::new(ErrorKind::NotFound, message)
        };
        if std::mem::take(&mut self.port_signalled) {
            self.link.receive(now).map_err(lost)?;
        }
        let wait = self.link.pump(now, |driver| {
            for (side, face) in self.faces.iter_mut().enumerate() {
                face.show_on(driver, side);
            }
        });
        let wait = wait.map_err(lost)?;
        if self.stalled != (wait == Wait::Writable) {
            self.watch_port(host, !self.stalled)?;
        }
        if opening {
            self.dialer.succeed();
        }
        Ok(match wait {
            Wait::Until(moment) => Some(moment),
            Wait::Ready | Wait::Writable => None,
        })
    }

    /// Room is asked for only when it is lacking, since it would be told after every write.
    fn watch_port(&mut self, host: &Host, stalled: bool) -> io::Result<()> {
        self.stalled = stalled;
        let interest = match stalled {
            true => Interest::READABLE | Interest::WRITABLE,
            false => Interest::READABLE,
        };
        (self.link.descriptor()).map_or(Ok(()), |it| host.watch(&it, interest))
    }

    fn disconnect(&mut self, now: Moment, why: String) {
        self.link.disconnect();
        if let Some(client) = self.job.take() {
            let failure = DeviceError::Refused(format!("the command broke off: {why}"));
            (self.news).push((client, DeviceEvent::Finished(Err(failure))));
        }
        self.dialer.fail(now, why);
    }

    fn log_state(&mut self) {
        for violation in self.link.violations() {
            let model = self.config.model.name;
            log::error!("the simulated {model} reports: {violation}");
        }
        let problem = self.problem(0);
        if self.logged.as_ref().map(Option::as_deref) != Some(problem) {
            let name = self.faces.first().map_or("", |face| &face.name);
            let (model, port) = (self.config.model.name, self.port_name());
            match problem {
                None => log::info!("{name}: {model} on {port} is online"),
                Some(problem) => log::warn!("{name}: {model} on {port} is offline: {problem}"),
            }
            self.logged = Some(problem.map(Into::into));
        }
    }

    /// Why `side` is not online.
    pub fn problem(&self, side: usize) -> Option<&str> {
        let driver = &self.link.driver;
        (self.dialer.problem.as_deref())
            .or((!driver.answering()).then_some(SILENT))
            .or((side >= driver.sides()).then_some(ONE_SIDED))
    }

    fn port_name(&self) -> String {
        match &self.dialer.route {
            Route::Device { node, .. } => node.display().to_string(),
            _ => self.config.locator.to_string(),
        }
    }

    /// Whether the display has turned out to have a side that has no face yet.
    pub fn lacks_back(&self) -> bool {
        self.config.may_have_back() && self.link.driver.sides() > self.faces.len()
    }

    pub fn info(&self, side: usize) -> DisplayInfo {
        let face = &self.faces[side];
        let further = face.nodes.iter().skip(1);
        DisplayInfo {
            name: face.name.clone(),
            node: face.node_path().into(),
            model: self.config.model.name.into(),
            port: self.port_name(),
            rows: face.screen().rows(),
            columns: face.screen().columns(),
            online: self.problem(side).is_none(),
            problem: (self.problem(side).map(Into::into)).or(face.trouble.clone()),
            dialect: self.config.nodes[0].language.name.into(),
            other_nodes: further.map(|node| node.path.clone()).collect(),
        }
    }

    /// Takes in all that was written to the nodes of `side`, so that a request that was made
    /// after a write also acts after it.
    pub fn catch_up(&mut self, side: usize, now: Now) {
        self.faces[side].read(now, true);
        self.wake();
    }

    pub fn shown(&mut self, side: usize) -> Shown {
        self.wake();
        let face = &mut self.faces[side];
        let frame = face.show_on(self.link.driver.as_mut(), side);
        Shown {
            frame: frame.unwrap_or_else(|| face.frame()),
            image: self.link.driver.image(side).clone(),
            online: self.problem(side).is_none(),
        }
    }

    pub fn facts(&self, side: usize, now: Moment) -> Facts {
        let drained = self.link.drained_at().is_some_and(|at| at <= now);
        Facts {
            features: self.link.driver.features(),
            glyph_slots: self.config.model.rom.slots,
            online: self.problem(side).is_none(),
            settled: drained && self.faces[side].is_shown() && self.link.driver.settled(side),
        }
    }

    pub fn has_job(&self) -> bool {
        self.job.is_some()
    }

    pub fn start_job(
        &mut self,
        client: ClientId,
        command: DeviceCommand,
        now: Moment,
    ) -> Result<(), DeviceError> {
        self.link.driver.start(command, now)?;
        self.job = Some(client);
        self.wake();
        Ok(())
    }

    /// Whether stopping now would neither cut a command nor leave text unsent that could be sent.
    pub fn is_at_rest(&self, now: Moment) -> bool {
        let done = |side| self.problem(side).is_some() || self.facts(side, now).settled;
        self.stalled || (self.job.is_none() && (0..self.faces.len()).all(done))
    }
}
