//! Opens the port that a display's endpoint leads to.

use super::lifecycle::Lifecycle;
use crate::config::DisplayConfig;
use crate::daemon::context::Context;
use crate::discovery::assignment::Endpoint;
use crate::port::{Error, Opening, Port};
use crate::time::Moment;

/// Begins or continues to open the port, and returns it once it is open. Never waits.
pub fn open(
    lifecycle: &mut Lifecycle<Opening>,
    endpoint: &Endpoint,
    config: &DisplayConfig,
    context: &Context,
    now: Moment,
) -> Result<Option<Box<dyn Port>>, Error> {
    let is_opening = lifecycle.attempt().is_some();
    if !is_opening && !lifecycle.should_open(now) {
        return Ok(None);
    }
    let node = match endpoint {
        Endpoint::Simulated => return super::simulated::open(config).map(Some),
        Endpoint::Absent(why) => return Err(Error::Absent(why)),
        // The node's name may already belong to another device that udev has not reported yet.
        Endpoint::Device { syspath, .. } if !syspath.exists() => {
            return Err(Error::Missing(Endpoint::UNPLUGGED.into()));
        }
        Endpoint::Path(node) | Endpoint::Device { node, .. } => node,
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
