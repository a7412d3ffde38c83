//! What the customer should see: Unicode cells, attributes, the cursor and effects.

mod cell;
mod frame;
mod grid;

pub use cell::{Bitmap, Cell, DEFAULT_BLINK_PERIOD, Grapheme, Style};
pub use frame::{Annunciator, CursorStyle, Frame, Panel, RawCodes, VisibleCursor};
pub use grid::Grid;

/// A time on the monotonic clock. It keeps its meaning when the daemon restarts.
pub type Moment = std::time::Duration;
