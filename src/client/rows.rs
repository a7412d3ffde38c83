//! Replaces all rows of a display at once, by UnifiedPOS edits that interpret nothing.

use std::time::Instant;

use super::connection::Connection;
use super::session::new_handle;
use super::{Client, Error, Failure, TIMEOUT};
use crate::protocol::pos::constants::VFD_E_CLAIMED;
use crate::protocol::pos::{Answer, Call, Edit, Operation};
use crate::protocol::{Action, DisplayInfo, Reply};
use crate::text::grapheme;

impl Client {
    /// Clears a display and shows `rows`, all at once. Each has a text for its left end and one for
    /// its right end, such as `("Milk", "1.29")`. Nothing in them is interpreted.
    ///
    /// The left text is shortened to fit, never inside a number. A right text that is wider than
    /// the display is an error, but the rows are still replaced, with `#` in that one, so that no
    /// old price stays up. After any other refusal the screen is as it was.
    pub fn write_rows(&self, display: &str, rows: &[(&str, &str)]) -> Result<(), Error> {
        let deadline = Instant::now() + TIMEOUT;
        let mut connection = Connection::open(&self.directory, deadline)?;
        let info = connection.info(display, deadline)?;
        connection.write_rows(&info, rows, deadline)
    }
}

impl Connection {
    /// [`Client::write_rows`], for the display that `info` describes.
    pub fn write_rows(
        &mut self,
        info: &DisplayInfo,
        rows: &[(&str, &str)],
        deadline: Instant,
    ) -> Result<(), Error> {
        let (name, height, columns) = (&info.name, info.rows, info.columns);
        let invalid = |message| Error::Refused(Failure::Invalid, message);
        if rows.len() > height {
            let given = rows.len();
            return Err(invalid(format!(
                "{given} rows do not fit on {name}; send {height} at most"
            )));
        }

        let is_too_wide = |right| grapheme::count(right) > columns;
        let lines = (0..).zip(rows).map(|(row, &(left, right))| {
            let (left, right) = match is_too_wide(right) {
                true => (String::new(), "#".repeat(columns)),
                false => (left.into(), right.into()),
            };
            Edit::Line { row, left, right }
        });
        let edits = [Edit::Clear].into_iter().chain(lines).collect();

        let handle = new_handle();
        let mut call = |operation| {
            let call = Call {
                handle,
                after: 0,
                claiming: false,
                operation,
            };
            self.ask(&Action::Pos(call).of(name), deadline)
        };
        let reply = call(Operation::Apply { number: 1, edits })?;
        // The daemon remembers only a few handles that left without closing, and others need those.
        call(Operation::Close).ok();
        match reply {
            Reply::Pos(Answer::Applied(_)) => {}
            Reply::Pos(Answer::Failed(fault)) if fault.code == VFD_E_CLAIMED => {
                return Err(Error::Refused(Failure::Busy, fault.message));
            }
            Reply::Pos(Answer::Failed(fault)) => return Err(invalid(fault.message)),
            _ => return Err(Error::Protocol),
        }
        match (1..).zip(rows).find(|(_, (_, right))| is_too_wide(right)) {
            None => Ok(()),
            Some((row, _)) => Err(invalid(format!(
                "the right text of row {row} is wider than {name}, which shows # in its place; \
                 keep it to {columns} characters"
            ))),
        }
    }
}
