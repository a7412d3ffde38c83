//! The calls to `vfdd`. None blocks, so a daemon that hangs holds up only the requests that need it.

use std::collections::HashMap;
use std::io::ErrorKind;
use std::mem::take;
use std::os::fd::AsFd;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use hyper::StatusCode;
use tokio::io::Interest;
use tokio::net::UnixStream;
use tokio::time::timeout_at;
use vfd::internal::client::TIMEOUT;
use vfd::internal::client::connection::{Connection, default_directory};
use vfd::internal::daemon::metrics;
use vfd::internal::protocol::{Action, Made, Reply, Request, Row, Shown};
use vfd::{DisplayInfo, Error, Failure};

use crate::problem::Problem;
use crate::view;

#[derive(Default)]
pub struct Daemon {
    /// The connection of the last request, so that a write need not wait for a new one.
    spare: Mutex<Option<AsyncConnection>>,
    /// Each display's picture in the last list, by its name and revision. The live page asks for the
    /// list ten times a second, and most pictures stay the same.
    pictures: Mutex<HashMap<(String, u64), String>>,
}

impl Daemon {
    pub async fn list(&self) -> Result<String, Problem> {
        let exchange = self.exchange();
        let Reply::Revisions(revisions) = exchange.ask(&Request::Revisions).await? else {
            return Err(Error::Protocol.into());
        };
        let displays = exchange.list().await?;
        let mut old = take(&mut *lock(&self.pictures));
        let (mut new, mut views) = (HashMap::new(), Vec::new());
        for info in &displays {
            let key = revisions.get(&info.name).map(|it| (info.name.clone(), *it));
            let picture = match key.as_ref().and_then(|it| old.remove(it)) {
                Some(picture) => picture,
                None => match exchange.shown(info).await {
                    Err(Error::Refused(Failure::NoSuchDisplay, _)) => continue,
                    shown => view::picture(&shown?, true),
                },
            };
            views.push(view::with_state(info, &picture));
            new.extend(key.map(|key| (key, picture)));
        }
        *lock(&self.pictures) = new;
        Ok(format!("[{}]", views.join(",")))
    }

    /// A daemon that is down is a metric too.
    pub async fn metrics(&self) -> String {
        metrics::text(self.exchange().list().await.ok().as_deref())
    }

    pub async fn read(&self, name: &str) -> Result<String, Problem> {
        Ok(self.exchange().view(name, true).await?)
    }

    pub async fn height(&self, name: &str) -> Result<usize, Problem> {
        Ok(self.exchange().info(name).await?.rows)
    }

    /// Shows the rows, and reads the display back. If there are none because of a `Problem`, the old
    /// amounts go.
    pub async fn write(
        &self,
        name: &str,
        made: Made,
        rows: Result<Vec<Row>, Problem>,
    ) -> Result<String, Problem> {
        let exchange = self.exchange();
        let action = Action::Rows {
            rows: rows.as_ref().ok().cloned(),
            made: Some(made),
        };
        let reply = exchange.ask(&action.of(name)).await;
        let given = rows?.len();
        match reply {
            Ok(Reply::Overtaken) if made.may_be_late => {
                let cause = format!("{name} has had a newer text meanwhile");
                let problem = Problem::new(StatusCode::CONFLICT, cause, "look at it and try again");
                Err(problem.with("overtaken"))
            }
            Err(error @ Error::Refused(Failure::Invalid, _))
                if given <= exchange.info(name).await?.rows =>
            {
                Err(Problem::from(error).with("replaced"))
            }
            Err(error) => Err(error.into()),
            Ok(_) => Ok(exchange.view(name, false).await?),
        }
    }

    fn exchange(&self) -> Exchange<'_> {
        Exchange {
            spare: &self.spare,
            deadline: Instant::now() + TIMEOUT,
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Requests with one deadline for all.
struct Exchange<'a> {
    spare: &'a Mutex<Option<AsyncConnection>>,
    deadline: Instant,
}

impl Exchange<'_> {
    /// Asks again on a new connection if the daemon has restarted. No request is harmed by that.
    async fn ask(&self, request: &Request) -> Result<Reply, Error> {
        let spare = lock(self.spare).take();
        if let Some(connection) = spare {
            match self.ask_on(connection, request).await {
                Err(Error::Disconnected) => {}
                reply => return reply,
            }
        }
        self.ask_on(AsyncConnection::open()?, request).await
    }

    async fn ask_on(
        &self,
        mut connection: AsyncConnection,
        request: &Request,
    ) -> Result<Reply, Error> {
        let reply = timeout_at(self.deadline.into(), connection.ask(request)).await;
        let reply = reply.unwrap_or(Err(Error::Timeout));
        if matches!(reply, Ok(_) | Err(Error::Refused(..))) {
            *lock(self.spare) = Some(connection);
        }
        reply
    }

    async fn list(&self) -> Result<Vec<DisplayInfo>, Error> {
        self.ask(&Request::List).await?.into_displays()
    }

    async fn info(&self, name: &str) -> Result<DisplayInfo, Error> {
        self.ask(&Action::Info.of(name)).await?.into_info()
    }

    async fn shown(&self, info: &DisplayInfo) -> Result<Shown, Error> {
        self.ask(&Action::Show.of(&info.name)).await?.into_shown()
    }

    async fn view(&self, name: &str, with_dots: bool) -> Result<String, Error> {
        let info = self.info(name).await?;
        let picture = view::picture(&self.shown(&info).await?, with_dots);
        Ok(view::with_state(&info, &picture))
    }
}

/// A connection whose replies the runtime can wait for.
struct AsyncConnection {
    connection: Connection,
    /// The same socket, which is only watched.
    watched: UnixStream,
}

impl AsyncConnection {
    fn open() -> Result<Self, Error> {
        let connection = Connection::open(&default_directory(), Instant::now())?;
        let copy = connection.as_fd().try_clone_to_owned();
        let watched = copy.and_then(|it| UnixStream::from_std(it.into()));
        Ok(Self {
            watched: watched.or(Err(Error::Disconnected))?,
            connection,
        })
    }

    /// The socket has room for any request, so only the reply is waited for.
    async fn ask(&mut self, request: &Request) -> Result<Reply, Error> {
        match self.connection.ask(request, Instant::now()) {
            Err(Error::Timeout) => {}
            reply => return reply,
        }
        let receive = || match self.connection.receive(Some(Instant::now())) {
            Err(Error::Timeout) => Err(ErrorKind::WouldBlock.into()),
            reply => Ok(reply),
        };
        let reply = self.watched.async_io(Interest::READABLE, receive).await;
        reply.unwrap_or(Err(Error::Disconnected))
    }
}
