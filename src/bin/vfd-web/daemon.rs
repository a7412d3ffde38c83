//! The calls to `vfdd`. They block, so each runs on a thread of the runtime's pool.

use std::time::Instant;

use serde_json::Value;
use tokio::sync::Mutex;
use tokio::time::timeout;
use vfd::internal::client::TIMEOUT;
use vfd::internal::client::connection::{Connection, default_directory};
use vfd::internal::protocol::{Action, Reply, Shown};
use vfd::internal::screen::{Style, cells_of, loses_amount};
use vfd::internal::text::excerpt;
use vfd::{Client, DisplayInfo, Error, Failure};

use crate::body::Row;
use crate::problem::Problem;
use crate::view;

#[derive(Default)]
pub struct Daemon {
    /// Keeps writes in the order of their arrival, so that the latest price is the one that stays.
    writing: Mutex<()>,
}

impl Daemon {
    pub async fn list(&self) -> Result<Value, Problem> {
        blocking(|| {
            let displays = Client::default().list()?;
            let mut session = Session::open()?;
            let views = displays
                .iter()
                .map(|info| Ok(view::whole(info, &session.shown(info)?)));
            let was_removed =
                |view: &_| matches!(view, Err(Error::Refused(Failure::NoSuchDisplay, _)));
            views.filter(|view| !was_removed(view)).collect()
        })
        .await
    }

    pub async fn read(&self, name: &str) -> Result<Value, Problem> {
        let name = name.to_owned();
        blocking(move || {
            let mut session = Session::open()?;
            let info = session.info(&name)?;
            Ok(view::whole(&info, &session.shown(&info)?))
        })
        .await
    }

    /// Shows the rows that `rows` gives for the display's height, and reads the display back.
    pub async fn write(
        &self,
        name: &str,
        rows: impl FnOnce(usize) -> Vec<Row> + Send + 'static,
    ) -> Result<Value, Problem> {
        let turn = timeout(TIMEOUT, self.writing.lock()).await;
        let _turn = turn.or(Err(Error::Timeout))?;
        let name = name.to_owned();
        blocking(move || {
            let mut session = Session::open()?;
            let info = session.info(&name)?;
            let rows = rows(info.rows);
            let ends: Vec<_> = rows.iter().map(|row| (&*row.left, &*row.right)).collect();
            (session.connection).write_rows(&info, &ends, session.deadline)?;
            rows.iter().for_each(|row| log_lost_amount(row, &info));
            Ok(view::summary(&info, &session.shown(&info)?))
        })
        .await
    }
}

async fn blocking(
    call: impl FnOnce() -> Result<Value, Error> + Send + 'static,
) -> Result<Value, Problem> {
    let outcome = tokio::task::spawn_blocking(call).await;
    Ok(outcome.unwrap_or(Err(Error::Protocol))?)
}

/// One connection, with one deadline for all that it asks.
struct Session {
    connection: Connection,
    deadline: Instant,
}

impl Session {
    fn open() -> Result<Self, Error> {
        let deadline = Instant::now() + TIMEOUT;
        Ok(Self {
            connection: Connection::open(&default_directory(), deadline)?,
            deadline,
        })
    }

    fn info(&mut self, name: &str) -> Result<DisplayInfo, Error> {
        self.connection.info(name, self.deadline)
    }

    fn shown(&mut self, info: &DisplayInfo) -> Result<Shown, Error> {
        match (self.connection).ask(&Action::Show.of(&info.name), self.deadline)? {
            Reply::Shown(shown) => Ok(*shown),
            _ => Err(Error::Protocol),
        }
    }
}

fn log_lost_amount(row: &Row, info: &DisplayInfo) {
    let [left, right] = [&row.left, &row.right].map(|text| cells_of(text, Style::PLAIN));
    if loses_amount(&left, &right, info.columns) {
        log::warn!(
            "{} has no room for a number in \"{}\", and leaves it out; send an amount as \"right\"",
            info.name,
            excerpt(&row.left)
        );
    }
}
