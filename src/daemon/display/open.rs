//! Opens the port that a display's route leads to.

use super::lifecycle::Lifecycle;
use crate::config::DisplayConfig;
use crate::daemon::context::Context;
use crate::discovery::assignment::Route;
use crate::port::{self, Error, Opening, Port};
use crate::sim;
use crate::time::Moment;

/// Begins or continues to open the port, and returns it once it is open. Never waits.
pub fn open(
    lifecycle: &mut Lifecycle<Opening>,
    route: &Route,
    config: &DisplayConfig,
    context: &Context,
    now: Moment,
) -> Result<Option<Box<dyn Port>>, Error> {
    let is_opening = lifecycle.attempt().is_some();
    if !is_opening && !lifecycle.should_open(now) {
        return Ok(None);
    }
    let node = match route {
        Route::Simulated => return simulated(config).map(Some),
        Route::Absent(why) => return Err(Error::Absent(why)),
        // The node's name may already belong to another device that udev has not reported yet.
        Route::Device { syspath, .. } if !syspath.exists() => {
            return Err(Error::Missing(Route::UNPLUGGED.into()));
        }
        Route::Path(node) | Route::Device { node, .. } => node,
    };
    if !is_opening {
        if (node.canonicalize()).is_ok_and(|it| context.own_nodes.contains(&it)) {
            let node = node.display();
            let cause = format!("{node} is one of vfdd's own nodes; name the real port");
            return Err(Error::Unusable(cause));
        }
        let (interface, waker) = (config.model.interface(), context.waker.clone());
        let attempt = Opening::begin(interface, node, &config.port, move || drop(waker.wake()))?;
        lifecycle.opening(attempt, now);
    }
    lifecycle.still_opening(now);
    lifecycle.attempt().map_or(Ok(None), Opening::finish)
}

fn simulated(config: &DisplayConfig) -> Result<Box<dyn Port>, Error> {
    let setup = sim::Setup {
        no_drawer: config.driver.drawer == Some(false),
        printer: config.driver.printer,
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
