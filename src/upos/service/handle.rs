//! What the daemon keeps for one handle of the library, and how it answers that handle's calls.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::edit::Editor;
use super::{ClientId, Outcome, Status, restore};
use crate::screen::Screen;
use crate::time::Moment;
use crate::upos::constants::*;
use crate::upos::properties::VFD_PROP_POWER_STATE;
use crate::upos::window::WindowSet;
use crate::upos::{Answer, Call, Edit, Fault, Operation, Query};

const CLAIMED: &str = "another program has claimed the display; wait until it releases it or ends";
const OFFLINE: &str =
    "the display is not online, and will show the text when it is; run `vfdctl doctor`";
const UNSETTLED: &str = "the display has not been sent everything yet; allow more time";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Handle {
    pub id: u64,
    /// The sequence number of the last `Apply`. It is saved with the screen, so a call that is
    /// repeated after a restart takes effect exactly once.
    pub applied: u64,
    #[serde(rename = "desk")]
    pub windows: WindowSet,
    /// The handle's connection has ended. A restart of the daemon does not set this.
    pub departed: bool,
    #[serde(skip)]
    pub client: Option<ClientId>,
}

impl Handle {
    /// `claim` is `None` on an unclaimed display, and otherwise whether this handle holds it.
    pub fn call(
        &mut self,
        call: &Call,
        claim: Option<bool>,
        asked: Moment,
        screen: &mut Screen,
        status: &Status,
    ) -> Outcome {
        let now = screen.now().moment;
        let wait = |wait_ms: u16, code, message: &str| {
            let deadline = asked + Duration::from_millis(wait_ms.into());
            if now < deadline {
                return Outcome::Wait(Some(deadline));
            }
            Outcome::Done(Answer::Failed(Fault::new(code, message)))
        };
        let settled = status.settled && !screen.is_held() && !self.windows.is_typing();
        let result = match &call.operation {
            Operation::Close => Ok(Answer::Done(0)),
            Operation::Claim { .. } if claim == Some(true) => Ok(Answer::Done(0)),
            Operation::Claim { wait_ms } => return wait(*wait_ms, VFD_E_TIMEOUT, CLAIMED),
            Operation::Restore { number, state } => {
                restore::restore(state, claim != Some(false), screen, status).map(|windows| {
                    (self.windows, self.applied) = (windows, *number);
                    Answer::Done(0)
                })
            }
            _ if self.applied < call.after && !is_only_watching(call) => Ok(Answer::Behind),
            Operation::Flush { wait_ms } if !status.online => {
                return wait(*wait_ms, VFD_E_NOHARDWARE, OFFLINE);
            }
            Operation::Flush { wait_ms } if !settled => {
                return wait(*wait_ms, VFD_E_TIMEOUT, UNSETTLED);
            }
            Operation::Flush { .. } => Ok(Answer::Done(0)),
            Operation::Apply { number, edits } => self.apply(*number, edits, claim, screen, status),
            Operation::Preview { edits, query } => {
                let tried = self.try_out(edits, *query, claim, screen, status);
                tried.map(|(.., value)| Answer::Done(value))
            }
        };
        Outcome::Done(result.unwrap_or_else(Answer::Failed))
    }

    fn apply(
        &mut self,
        number: u64,
        edits: &[Edit],
        claim: Option<bool>,
        screen: &mut Screen,
        status: &Status,
    ) -> Result<Answer, Fault> {
        if number > self.applied {
            (self.windows, *screen, _) =
                self.try_out(edits, Query::Nothing, claim, screen, status)?;
            self.applied = number;
        }
        Ok(Answer::Applied(restore::make(
            &self.windows,
            screen,
            status,
        )))
    }

    /// Makes `edits` on copies, so that a failure leaves no trace.
    fn try_out(
        &self,
        edits: &[Edit],
        query: Query,
        claim: Option<bool>,
        screen: &Screen,
        status: &Status,
    ) -> Result<(WindowSet, Screen, i32), Fault> {
        if claim == Some(false) && !edits.is_empty() {
            return Err(Fault::new(VFD_E_CLAIMED, CLAIMED));
        }
        check_size(edits)?;
        let (mut windows, mut screen) = (self.windows.clone(), screen.clone());
        let value = windows.edit(&mut screen, |windows, screen| {
            let mut editor = Editor {
                windows,
                screen,
                status,
            };
            edits.iter().try_for_each(|edit| editor.apply(edit))?;
            editor.windows.check_queues()?;
            editor.answer(query, claim == Some(true))
        })?;
        // A clear among several edits would hold the picture that came just before it.
        if edits.len() > 1 {
            screen.release();
        }
        Ok((windows, screen, value))
    }
}

/// Whether the call only asks for the power state. That must not restore the handle's picture,
/// which other writers may have replaced long before the restart.
fn is_only_watching(call: &Call) -> bool {
    let Operation::Preview { edits, query } = &call.operation else {
        return false;
    };
    let about_nothing_shown = matches!(
        query,
        Query::Nothing | Query::Property(VFD_PROP_POWER_STATE)
    );
    about_nothing_shown && edits.is_empty() && !call.claiming
}

fn check_size(edits: &[Edit]) -> Result<(), Fault> {
    let characters = |edit: &Edit| match edit {
        Edit::Text { text, .. } => text.chars().count(),
        Edit::Line { left, right, .. } => left.chars().count() + right.chars().count(),
        _ => 0,
    };
    let total: usize = edits.iter().map(characters).sum();
    if edits.len() > VFD_MAX_TRANSACTION_CALLS || total > VFD_MAX_TRANSACTION_TEXT {
        return Err(Fault::illegal(format!(
            "a transaction may have {VFD_MAX_TRANSACTION_CALLS} changes and \
             {VFD_MAX_TRANSACTION_TEXT} characters; commit sooner"
        )));
    }
    Ok(())
}
