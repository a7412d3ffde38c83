//! `vfd-web`, the way from a browser till to the displays.

mod args;
mod body;
mod daemon;
mod guard;
mod problem;
mod routes;
mod server;
mod socket;
mod takepos;
mod view;

use std::io;
use std::process::ExitCode;

use clap::Parser;
use sd_notify::NotifyState;
use tokio::net::TcpListener;
use vfd::internal::daemon::logger;

use args::Args;
use daemon::Daemon;
use guard::Guard;
use routes::Routes;

fn main() -> ExitCode {
    logger::install("vfd-web");
    let args = Args::parse();
    let address = args.listen;
    let mut runtime = tokio::runtime::Builder::new_current_thread();
    let outcome = (runtime.enable_all().build()).and_then(|runtime| runtime.block_on(run(args)));
    if let Err(error) = outcome {
        log::error!("cannot listen on {address}: {error}; choose another port with --listen");
    }
    ExitCode::FAILURE
}

/// Returns only if it cannot start.
async fn run(args: Args) -> io::Result<()> {
    let listener = TcpListener::bind(args.listen).await?;
    let address = listener.local_addr()?;
    log::info!("listening on http://{address}");
    if args.allow_origin.is_empty() {
        log::info!("no till's page may write yet; list its origin with --allow-origin");
    }
    sd_notify::notify(&[NotifyState::Ready]).ok();
    let routes = Routes {
        guard: Guard::new(address, args.allow_origin),
        daemon: Daemon::default(),
    };
    server::serve(listener, routes).await
}
