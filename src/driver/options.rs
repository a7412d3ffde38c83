//! The config keys of one display that concern its driver.

use crate::charset::SiteTable;

/// `None` leaves a choice to the model.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// `baud`, for working out how long the display needs.
    pub baud: Option<u32>,
    /// `drawer`: whether cash drawers share a SurePOS's port.
    pub drawer: Option<bool>,
    /// `glyphs`: whether to load drawn glyphs into the display.
    pub glyphs: Option<bool>,
    /// `whole-rows`: whether to resend a row in full when any of it changes.
    pub whole_rows: Option<bool>,
    /// `unverified`: also use character codes that are only inferred.
    pub unverified: bool,
    /// `marks`: the tube has point, comma and triangle marks.
    pub marks: bool,
    /// `printer`: a receipt printer shares the link.
    pub printer: bool,
    /// `user-font`: show the HP's user font in place of its own.
    pub user_font: bool,
    /// `mirror`: show one screen on both sides of a two-sided display.
    pub mirror: bool,
    /// `digit-time` of the Vorne: 16, 32 or 64 cycles.
    pub digit_time: Option<u8>,
    /// `digits`: how many of the Vorne's positions to drive.
    pub digits: Option<usize>,
    /// `reset-on-refresh`: reset the Vorne at every refresh.
    pub reset_on_refresh: Option<bool>,
    /// The port is a parallel bus, with an A0 line and reads.
    pub parallel: bool,
    /// `pages`: the code pages that the display has. An empty list leaves only ASCII.
    pub pages: Option<Vec<u8>>,
    /// `characters`: the site's corrections to the model's character table.
    pub characters: SiteTable,
}
