//! The calls to `vfdd`. They block, so each runs on a thread of the runtime's pool.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Instant;

use serde_json::Value;
use tokio::sync::Mutex;
use tokio::time::timeout;
use vfd::internal::client::TIMEOUT;
use vfd::internal::client::connection::{Connection, default_directory};
use vfd::internal::daemon::metrics;
use vfd::internal::protocol::{Action, Row, Shown};
use vfd::{Client, DisplayInfo, Error, Failure};

use crate::problem::Problem;
use crate::view;

#[derive(Default)]
pub struct Daemon {
    /// When the latest write to each display arrived. Each write holds the lock throughout.
    latest: Arc<Mutex<HashMap<String, Instant>>>,
}

/// What decides whether a write is still the latest.
#[derive(Clone, Copy)]
pub struct Order {
    pub arrived: Instant,
    /// As in [`Action::Rows`].
    pub unless_written_since: Option<u64>,
}

impl Daemon {
    pub async fn list(&self) -> Result<Value, Problem> {
        blocking(|| {
            let displays = Client::default().list()?;
            let mut exchange = Exchange::open()?;
            let views = displays
                .iter()
                .map(|info| Ok(view::whole(info, &exchange.shown(info)?)));
            let was_removed =
                |view: &_| matches!(view, Err(Error::Refused(Failure::NoSuchDisplay, _)));
            let views: Result<Value, Error> = views.filter(|view| !was_removed(view)).collect();
            Ok(views?)
        })
        .await
    }

    /// A daemon that is down is a metric too.
    pub async fn metrics(&self) -> String {
        let displays = tokio::task::spawn_blocking(|| Client::default().list().ok()).await;
        metrics::text(displays.ok().flatten().as_deref())
    }

    pub async fn read(&self, name: &str) -> Result<Value, Problem> {
        let name = name.to_owned();
        blocking(move || {
            let mut exchange = Exchange::open()?;
            let info = exchange.info(&name)?;
            Ok(view::whole(&info, &exchange.shown(&info)?))
        })
        .await
    }

    /// Shows the rows, unless a later request has overtaken this one, and reads the display back.
    /// `rows` is given the display's height.
    pub async fn write(
        &self,
        name: &str,
        order: Order,
        rows: impl FnOnce(usize) -> Vec<Row> + Send + 'static,
    ) -> Result<Value, Problem> {
        let turn = timeout(TIMEOUT, self.latest.clone().lock_owned()).await;
        let mut latest = turn.or(Err(Error::Timeout))?;
        let name = name.to_owned();
        blocking(move || {
            let mut exchange = Exchange::open()?;
            let info = exchange.info(&name)?;
            if latest.get(&info.name) <= Some(&order.arrived) {
                let written = exchange.write(&info, rows(info.rows), order.unless_written_since);
                if written.as_ref().err().is_none_or(|it| it.replaced) {
                    latest.insert(info.name.clone(), order.arrived);
                }
                written?;
            }
            Ok(view::summary(&info, &exchange.shown(&info)?))
        })
        .await
    }
}

async fn blocking(
    call: impl FnOnce() -> Result<Value, Problem> + Send + 'static,
) -> Result<Value, Problem> {
    let outcome = tokio::task::spawn_blocking(call).await;
    outcome.unwrap_or(Err(Error::Protocol.into()))
}

/// One connection, with one deadline for all that it asks.
struct Exchange {
    connection: Connection,
    deadline: Instant,
}

impl Exchange {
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

    fn write(
        &mut self,
        info: &DisplayInfo,
        rows: Vec<Row>,
        unless_written_since: Option<u64>,
    ) -> Result<(), Problem> {
        let fits = rows.len() <= info.rows;
        let request = Action::Rows {
            rows,
            unless_written_since,
        }
        .of(&info.name);
        let reply = self.connection.ask(&request, self.deadline);
        reply.map(drop).map_err(|error| {
            let replaced = fits && matches!(error, Error::Refused(Failure::Invalid, _));
            let mut problem = Problem::from(error);
            problem.replaced = replaced;
            problem
        })
    }

    fn shown(&mut self, info: &DisplayInfo) -> Result<Shown, Error> {
        (self.connection).shown(&Action::Show.of(&info.name), self.deadline)
    }
}
