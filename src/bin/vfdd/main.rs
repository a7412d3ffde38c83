//! `vfdd`, the daemon.

mod args;

use std::process::ExitCode;

use clap::Parser;
use vfd::internal::config::Sources;
use vfd::internal::daemon::{Daemon, Error, Settings, check, logger, watchdog};

use args::Args;

fn main() -> ExitCode {
    logger::install("vfdd");
    match run(Args::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            log::error!("{error}");
            ExitCode::FAILURE
        }
    }
}

fn run(args: Args) -> Result<(), Error> {
    if args.guard {
        watchdog::guard();
    }
    let settings = Settings {
        sources: Sources::new(args.config, args.dir.as_deref(), args.attach),
        directory: args.dir,
        udev: !args.no_udev,
    };
    if args.check {
        let count = check::check(&settings)?.displays.len();
        log::info!("the config is good; displays named: {count}");
        return Ok(());
    }
    Daemon::start(settings)?.run()
}
