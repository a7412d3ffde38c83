//! The copy of a handle's state that its program keeps for a daemon that starts with nothing.

use serde::{Deserialize, Serialize};

use super::Facts;
use super::edit::Editor;
use super::property::OF_THE_DISPLAY;
use crate::client::pos::numbers::VFD_E_FAILURE;
use crate::client::pos::{Edit, Fault};
use crate::screen::Screen;
use crate::screen::window::Desk;

#[derive(Serialize, Deserialize)]
struct Memento {
    desk: Desk,
    /// What sets up the display as a whole. As edits, they are checked like any others.
    settings: Vec<Edit>,
}

/// Waiting text counts as typed, as it will have been by the time of most restarts.
pub fn make(desk: &Desk, screen: &Screen, facts: &Facts) -> String {
    let (mut desk, mut screen) = (desk.clone(), screen.clone());
    screen.release();
    let settings = desk.edit(&mut screen, |desk, screen| {
        desk.finish_typing(screen);
        Editor {
            desk,
            screen,
            facts,
        }
        .settings()
    });
    serde_json::to_string(&Memento { desk, settings }).unwrap_or_default()
}

/// The handle's desk. Its picture comes back too, if `may_draw` and the screen is unused.
pub fn restore(
    memento: &str,
    may_draw: bool,
    screen: &mut Screen,
    facts: &Facts,
) -> Result<Desk, Fault> {
    let usable = |Memento { desk, .. }: &Memento| {
        !desk.is_typing() && (desk.fits(screen) || !desk.has_windows())
    };
    let lost = "this handle's windows do not fit the display as it is now; create them again";
    let memento = serde_json::from_str(memento).ok().filter(usable);
    let Memento { mut desk, settings } = memento.ok_or_else(|| Fault::new(VFD_E_FAILURE, lost))?;
    let drawn = may_draw && desk.redraw_unused(screen);
    desk.edit(screen, |desk, screen| {
        let mut editor = Editor {
            desk,
            screen,
            facts,
        };
        for setting in settings
            .iter()
            .filter(|setting| drawn && is_setting(setting))
        {
            // The display may have been replaced by a model that lacks it.
            editor.apply(setting).ok();
        }
    });
    Ok(desk)
}

/// Anything else could get round the limits on a call's work.
fn is_setting(edit: &Edit) -> bool {
    match edit {
        Edit::Set { property, .. } => OF_THE_DISPLAY.contains(property),
        _ => matches!(edit, Edit::SetDescriptor { .. } | Edit::DefineGlyph { .. }),
    }
}
