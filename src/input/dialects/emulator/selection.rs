//! Whether bytes are for the display, or for a printer that would be plugged into it.
//!
//! A real display stays deaf for good when a program dies with the printer selected. Yet a script
//! may select the printer with one command and print with the next. So the selection outlives its
//! client, but gives way to a later one that begins by addressing the display, or does so after
//! a pause.

use serde::{Deserialize, Serialize};

use crate::input::Output;
use crate::input::dialects::ascii::{ESC, FF};

/// Receipts and programs for the display both begin with this.
const INITIALIZE: &[u8] = &[ESC, b'@'];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Selection {
    #[default]
    Display,
    /// This client has selected the printer, and sent it nothing yet.
    Selected,
    /// This client has selected the printer, and is using it.
    Printing,
    /// An earlier client selected the printer and left at once, so a receipt may follow.
    HandedOver,
    /// An earlier client left while it was using the printer.
    Abandoned,
}

impl Selection {
    pub fn select_printer(&mut self) {
        *self = Self::Selected;
    }

    /// Records that the printer was sent something, which may be a client's first text.
    pub fn print(&mut self, is_first_text: bool, out: &mut Output) {
        let complaint = match self {
            Self::Selected => {
                "dropped bytes meant for a printer behind the display; give the program the printer's own port"
            }
            Self::HandedOver | Self::Abandoned if is_first_text => {
                "dropped text that may be a receipt, since an earlier program left the printer \
                 selected; if it is for the display, begin it with `ESC = 2` or a form feed"
            }
            _ => return,
        };
        out.complaint = Some(complaint.into());
        if *self == Self::Selected {
            *self = Self::Printing;
        }
    }

    /// A client that holds the node has paused, so it may next address the display.
    pub fn pause(&mut self) {
        if matches!(self, Self::Selected | Self::Printing) {
            *self = Self::HandedOver;
        }
    }

    pub fn hang_up(&mut self) {
        *self = match *self {
            Self::Selected => Self::HandedOver,
            Self::Printing => Self::Abandoned,
            other => other,
        };
    }

    /// Ends an earlier client's selection if `bytes` start with one of `openings`. `None` if more
    /// are needed to tell.
    pub fn reclaim(&mut self, bytes: &[u8], openings: &[&[u8]]) -> Option<()> {
        let common: &[&[u8]] = match self {
            Self::HandedOver => &[&[FF]],
            Self::Abandoned => &[&[FF], INITIALIZE],
            _ => return Some(()),
        };
        for opening in openings.iter().chain(common) {
            if bytes.starts_with(opening) {
                *self = Self::Display;
            } else if opening.starts_with(bytes) {
                return None;
            }
        }
        Some(())
    }
}
