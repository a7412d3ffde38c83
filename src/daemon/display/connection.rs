//! Opens a display's port, and tries again until that works.

use std::io::{self, ErrorKind};
use std::path::Path;
use std::time::Duration;

use crate::config::DisplayConfig;
use crate::daemon::context::Context;
use crate::discovery::assignment::Route;
use crate::port::{self, Opening, Port};
use crate::sim;
use crate::time::Moment;

/// The wait before opening a port again starts at the first and doubles up to the second.
const RETRY: (Duration, Duration) = (Duration::from_millis(10), Duration::from_secs(1));
/// A path that is merely missing costs little to try, so for a while it is tried this often.
const EAGER_RETRY: Duration = Duration::from_millis(100);
const EAGER_FOR: Duration = Duration::from_secs(60);
/// How long the loop waits for a port to open, unless that has been slow before; and how often it
/// looks after that.
const OPEN_WAIT: Duration = Duration::from_millis(250);
const OPEN_POLL: Duration = Duration::from_millis(20);

const SLOW: &str = "the port is slow to open; if that lasts, replug its adapter";

pub struct Connection {
    pub route: Route,
    /// Why the port is not open.
    pub problem: Option<String>,
    /// When to try next.
    pub due: Option<Moment>,
    delay: Duration,
    offline_since: Moment,
    opening: Option<Opening>,
    slow: bool,
}

impl Connection {
    pub fn new(route: Route, now: Moment) -> Self {
        Self {
            route,
            problem: None,
            due: Some(now),
            delay: RETRY.0,
            offline_since: now,
            opening: None,
            slow: false,
        }
    }

    /// Takes on a route, which may be the same, and has it tried at once.
    pub fn direct(&mut self, route: Route, now: Moment) {
        (self.route, self.due, self.delay) = (route, Some(now), RETRY.0);
    }

    /// The port, if an attempt is due and has it open.
    pub fn dial(
        &mut self,
        config: &DisplayConfig,
        context: &Context,
        now: Moment,
    ) -> io::Result<Option<Box<dyn Port>>> {
        if self.due.take_if(|at| *at <= now).is_none() {
            return Ok(None);
        }
        let opening = match (&self.route, self.opening.take()) {
            (Route::Simulated, _) => return simulated(config).map(Some),
            (Route::Absent(why), _) => return Err(absent(why)),
            // Its name may already belong to another device, of which udev has yet to tell.
            (Route::Device { syspath, .. }, _) if !syspath.exists() => {
                return Err(absent(Route::UNPLUGGED));
            }
            (_, Some(opening)) => opening,
            (Route::Path(node) | Route::Device { node, .. }, None) => begin(config, node, context)?,
        };
        let port = opening.finish(if self.slow { Duration::ZERO } else { OPEN_WAIT })?;
        if port.is_none() {
            self.problem.get_or_insert(SLOW.into());
            (self.opening, self.due, self.slow) = (Some(opening), Some(now + OPEN_POLL), true);
        }
        Ok(port)
    }

    /// The port has taken its first commands.
    pub fn succeed(&mut self) {
        (self.problem, self.delay) = (None, RETRY.0);
    }

    pub fn fail(&mut self, now: Moment, why: String) {
        self.opening = None;
        if self.problem.replace(why).is_none() {
            self.offline_since = now;
        }
    }

    pub fn retry_later(&mut self, now: Moment, cause: ErrorKind) {
        let eager = cause == ErrorKind::NotFound && now < self.offline_since + EAGER_FOR;
        let awaits_udev = matches!(self.route, Route::Absent(_));
        self.due = (!awaits_udev).then_some(now + self.delay);
        self.delay = (self.delay * 2).min(if eager { EAGER_RETRY } else { RETRY.1 });
    }
}

fn absent(why: &str) -> io::Error {
    io::Error::new(ErrorKind::NotFound, why)
}

fn simulated(config: &DisplayConfig) -> io::Result<Box<dyn Port>> {
    let setup = sim::Setup {
        no_drawer: config.driver.drawer == Some(false),
        marks: config.driver.marks,
        unverified: config.driver.unverified,
        allow_flash: true,
        ..sim::Setup::default()
    };
    let display = sim::for_model(config.model.simulated_as, &setup);
    let display = display.ok_or_else(|| absent("the model has no simulator"))?;
    Ok(port::simulated(config.model, display, &config.port))
}

fn begin(config: &DisplayConfig, node: &Path, context: &Context) -> io::Result<Opening> {
    if node
        .canonicalize()
        .is_ok_and(|it| context.ptys.contains(&it))
    {
        let node = node.display();
        let cause = format!("{node} is one of vfdd's own nodes; name the real port");
        return Err(io::Error::other(cause));
    }
    Opening::begin(config.model, node, &config.port)
}
