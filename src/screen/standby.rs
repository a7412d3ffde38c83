//! What the glass shows while no application is using it.

use std::time::Duration;

use super::{Frame, Screen};
use crate::time::Moment;

/// The greeting, the idle screen and the dimming of one display.
#[derive(Debug, Default)]
pub struct Standby {
    /// Shown until the first write.
    pub greeting: Option<Screen>,
    /// Shown after this long without a write.
    pub idle: Option<(Duration, Screen)>,
    /// The brightness, at most, after this long without a write.
    pub dim: Option<(Duration, u8)>,
    /// When the display was set up, which counts as the last write until there is one.
    pub since: Moment,
}

impl Standby {
    /// What to show for `screen`, and when that will next change by itself.
    pub fn frame(&mut self, screen: &Screen) -> (Frame, Option<Moment>) {
        let now = screen.now;
        let written = screen.last_write.unwrap_or(self.since);
        let idle_at = self.idle.as_ref().map(|(after, _)| written + *after);
        let dim_at = self.dim.map(|(after, _)| written + after);
        let due = |at: Option<Moment>| at.is_some_and(|at| at <= now.moment);

        let stand_in = match &mut self.idle {
            Some((_, idle)) if due(idle_at) => Some(idle),
            _ if screen.last_write.is_none() => self.greeting.as_mut(),
            _ => None,
        };
        let shown = stand_in.map_or(screen, |stand_in| {
            stand_in.is_still = screen.is_still;
            stand_in.tick(now);
            stand_in
        });
        let mut frame = shown.frame();
        frame.panel.bells = screen.panel.bells;
        if let Some((_, percent)) = self.dim.filter(|_| due(dim_at)) {
            frame.panel.brightness = frame.panel.brightness.min(percent);
        }
        let timers = [idle_at, dim_at].into_iter().filter(|&at| !due(at));
        (frame, timers.chain([shown.deadline()]).flatten().min())
    }
}
