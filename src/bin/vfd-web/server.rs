//! Accepts connections, and bounds their number, their time and the size of their headers.

use std::convert::Infallible;
use std::io::{Read, Write};
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use hyper::StatusCode;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio::time::{sleep, timeout};

use crate::problem::Problem;
use crate::routes::Routes;
use crate::socket::{Arrival, Socket};

const MAX_CONNECTIONS: usize = 64;
/// Room for the cookies of other servers on this machine, which browsers send to every port.
const MAX_HEAD_BYTES: usize = 32 << 10;
/// How long a connection may take over the headers of its next request.
const HEAD_TIMEOUT: Duration = Duration::from_secs(10);
/// A connection ends when it has got to no further request in this time, as when its client reads no
/// answers. One that is in use never ends, since the latest price may be among its waiting requests.
const STALL_TIMEOUT: Duration = Duration::from_secs(30);
/// The pause after a failed `accept`, which would otherwise spin while descriptors are short.
const ACCEPT_RETRY: Duration = Duration::from_millis(100);

pub async fn serve(listener: TcpListener, routes: Routes) -> ! {
    let routes = Arc::new(routes);
    let places = Arc::new(Semaphore::new(MAX_CONNECTIONS));
    loop {
        match (listener.accept().await, places.clone().try_acquire_owned()) {
            (Ok((stream, _)), Ok(place)) => {
                let routes = routes.clone();
                tokio::spawn(async move {
                    converse(stream, &routes).await;
                    drop(place);
                });
            }
            (Ok((stream, _)), Err(_)) => turn_away(stream),
            (Err(error), _) => {
                log::warn!("cannot accept a connection: {error}");
                sleep(ACCEPT_RETRY).await;
            }
        }
    }
}

async fn converse(stream: TcpStream, routes: &Routes) {
    stream.set_nodelay(true).ok();
    let (stream, arrival) = (TokioIo::new(stream), &Arrival::new());
    let in_use = &AtomicBool::new(false);
    let answer = |request| async {
        in_use.store(true, Relaxed);
        Ok::<_, Infallible>(routes.answer(request, arrival).await)
    };
    let connection = http1::Builder::new()
        .timer(TokioTimer::new())
        .header_read_timeout(HEAD_TIMEOUT)
        .max_header_size(MAX_HEAD_BYTES)
        // A till that does not wait for the answer still means its price to be shown.
        .half_close(true)
        .serve_connection(Socket { stream, arrival }, service_fn(answer));
    let mut connection = pin!(connection);
    while timeout(STALL_TIMEOUT, &mut connection).await.is_err() && in_use.swap(false, Relaxed) {}
}

/// Answers without waiting for the client, so that it takes no place.
fn turn_away(stream: TcpStream) {
    let problem = Problem::new(
        StatusCode::SERVICE_UNAVAILABLE,
        format!("vfd-web has {MAX_CONNECTIONS} connections already"),
        "close those that are unused, and try again",
    );
    log::warn!("{problem}");
    let json = problem.json();
    let answer = format!(
        "HTTP/1.1 {}\r\ncontent-type: application/json\r\ncontent-length: {}\r\n\
         connection: close\r\n\r\n{json}",
        problem.status,
        json.len()
    );
    if let Ok(mut stream) = stream.into_std() {
        // Closing with a request unread would reset the connection, and might lose the answer.
        let _unread = stream.read(&mut [0; MAX_HEAD_BYTES]);
        stream.write_all(answer.as_bytes()).ok();
    }
}
