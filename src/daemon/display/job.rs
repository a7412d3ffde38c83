//! The device command that is under way on a display, and what its client has yet to be told.

use std::time::Duration;

use super::lifecycle::STALL_TIME;
use super::link::Link;
use crate::driver::{DeviceError, DeviceEvent};
use crate::time::Moment;
use crate::upos::service::ClientId;

/// A line that is never idle cannot show when a command has left. After this long without a stall,
/// the command surely has.
const SURELY_SENT: Duration = STALL_TIME.saturating_mul(2);

#[derive(Default)]
pub struct Job {
    client: Option<ClientId>,
    /// The driver's report of success, and when it came. The port may still hold the last bytes.
    success: Option<(Moment, DeviceEvent)>,
    /// Progress and results, with the client that began each command.
    pub events: Vec<(ClientId, DeviceEvent)>,
}

impl Job {
    pub fn begin(&mut self, client: ClientId) {
        self.client = Some(client);
    }

    pub fn is_running(&self) -> bool {
        self.client.is_some()
    }

    /// Collects the driver's events.
    pub fn follow(&mut self, link: &mut Link, now: Moment) {
        while self.is_running()
            && let Some(event) = link.driver.event()
        {
            match event {
                DeviceEvent::Finished(Ok(_)) => self.success = Some((now, event)),
                event => self.report(event),
            }
        }
        let sent = |at| link.drained_at().is_some() || now >= at + SURELY_SENT;
        if let Some((_, event)) = self.success.take_if(|(at, _)| sent(*at)) {
            self.report(event);
        }
    }

    pub fn fail(&mut self, cause: &str) {
        self.success = None;
        let failure = DeviceError::Refused(format!("the command broke off: {cause}"));
        self.report(DeviceEvent::Finished(Err(failure)));
    }

    fn report(&mut self, event: DeviceEvent) {
        let client = match event {
            DeviceEvent::Finished(_) => self.client.take(),
            _ => self.client,
        };
        self.events.extend(client.map(|client| (client, event)));
    }
}
