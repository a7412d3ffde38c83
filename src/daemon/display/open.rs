//! Opens the port that a display's route leads to.

use std::time::Duration;

use super::lifecycle::Lifecycle;
use crate::config::DisplayConfig;
use crate::daemon::context::Context;
use crate::discovery::assignment::Route;
use crate::port::{self, Error, Opening, Port};
use crate::sim;
use crate::time::Moment;

/// How long the loop waits for a new attempt to finish.
const OPEN_WAIT: Duration = Duration::from_millis(250);

/// Begins or continues to open the port, and returns it once it is open.
pub fn open(
    lifecycle: &mut Lifecycle<Opening>,
    route: &Route,
    config: &DisplayConfig,
    context: &Context,
    now: Moment,
) -> Result<Option<Box<dyn Port>>, Error> {
    let (attempt, wait) = match (lifecycle.take_attempt(), route) {
        (None, _) if !lifecycle.should_open(now) => return Ok(None),
        (_, Route::Simulated) => return simulated(config).map(Some),
        (_, Route::Absent(why)) => return Err(Error::Absent(why)),
        // The node's name may already belong to another device that udev has not reported yet.
        (_, Route::Device { syspath, .. }) if !syspath.exists() => {
            return Err(Error::Missing(Route::UNPLUGGED.into()));
        }
        (Some(attempt), _) => (attempt, Duration::ZERO),
        (None, Route::Path(node) | Route::Device { node, .. }) => {
            if (node.canonicalize()).is_ok_and(|it| context.ptys.contains(&it)) {
                let node = node.display();
                let cause = format!("{node} is one of vfdd's own nodes; name the real port");
                return Err(Error::Unusable(cause));
            }
            (
                Opening::begin(config.model.interface(), node, &config.port)?,
                OPEN_WAIT,
            )
        }
    };
    let port = attempt.finish(wait)?;
    if port.is_none() {
        lifecycle.opening(attempt, now);
    }
    Ok(port)
}

fn simulated(config: &DisplayConfig) -> Result<Box<dyn Port>, Error> {
    let setup = sim::Setup {
        no_drawer: config.driver.drawer == Some(false),
        marks: config.driver.marks,
        unverified: config.driver.unverified,
        allow_flash: true,
        ..sim::Setup::default()
    };
    let display = sim::for_model(config.model.simulated_as, &setup);
    let display = display.ok_or(Error::Absent("the model has no simulator"))?;
    Ok(port::simulated(
        config.model.interface(),
        display,
        &config.port,
    ))
}
