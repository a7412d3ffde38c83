//! Blinking and blanking in software, for displays that lack them.

use std::time::Duration;

use crate::screen::{Annunciator, Panel};
use crate::time::Moment;

/// Faster blinking than this would only keep the line busy.
const SHORTEST_PHASE: Duration = Duration::from_millis(25);

/// Says what is visible at one moment, and when any answer that it gave will change.
pub struct Blinker<'a> {
    panel: &'a Panel,
    now: Moment,
    /// False while the display is dark, or in the off phase of its flashing.
    pub lit: bool,
    pub changes_at: Option<Moment>,
}

impl<'a> Blinker<'a> {
    /// `flash` is the period of the whole display's flashing, unless the display does that itself.
    pub fn new(panel: &'a Panel, flash: Option<Duration>, now: Moment) -> Self {
        let mut blinker = Self {
            panel,
            now,
            lit: panel.brightness > 0 && !panel.power_save,
            changes_at: None,
        };
        blinker.lit = blinker.lit && flash.is_none_or(|period| blinker.is_on(period));
        blinker
    }

    /// Whether blinking cells are in their off phase. Nothing blinks in the dark.
    pub fn is_blinked_off(&mut self) -> bool {
        self.lit && !self.is_on(self.panel.blink_period)
    }

    pub fn shows_annunciator(&mut self, column: usize) -> bool {
        match self.panel.annunciators.get(column) {
            Some(Annunciator::On) => true,
            Some(Annunciator::Blink) => !self.is_blinked_off(),
            _ => false,
        }
    }

    fn is_on(&mut self, period: Duration) -> bool {
        let phase = (period / 2).max(SHORTEST_PHASE).as_nanos();
        let passed = self.now.uptime().as_nanos() / phase;
        let end = Moment::ZERO
            + Duration::from_nanos(u64::try_from((passed + 1) * phase).unwrap_or(u64::MAX));
        self.changes_at = Some(self.changes_at.map_or(end, |other| other.min(end)));
        passed.is_multiple_of(2)
    }
}
