//! `vfdctl`, the installer's tool.

/// Like `println!`, but returns the error of a closed pipe, and prints no control characters.
macro_rules! say {
    ($($argument:tt)*) => {
        $crate::output::line(&format!($($argument)*))?
    };
}

mod add;
mod args;
mod codes;
mod device;
mod doctor;
mod drawing;
mod history;
mod list;
mod monitor;
mod output;
mod record;
mod remote;
mod replay;
mod report;
mod screen;
mod search;
mod sender;
mod sim;
mod trace;
mod watch;
mod when;

use std::io::{self, ErrorKind};
use std::process::ExitCode;

use clap::Parser;
use vfd::internal::protocol::{Action, DeviceCommand, Request};

use args::{Args, Command};
use monitor::Status;
use remote::Remote;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

const CHECK_USAGE: &str = "usage: vfdctl check [DISPLAY] [--timeout SECONDS]";

fn main() -> ExitCode {
    let closed_pipe = |error: &io::Error| error.kind() == ErrorKind::BrokenPipe;
    let command = match Args::try_parse() {
        Ok(args) => args.command,
        // To a monitor, the usual status 2 would mean that a display is down.
        Err(error) if std::env::args_os().nth(1).is_some_and(|it| it == "check") => {
            let _ = error.print();
            return match error.use_stderr() {
                true => monitor::conclude(Status::Unknown, CHECK_USAGE, ""),
                false => ExitCode::from(Status::Unknown as u8),
            };
        }
        Err(error) => error.exit(),
    };
    match run(command) {
        Ok(status) => status,
        Err(error) if error.downcast_ref().is_some_and(closed_pipe) => ExitCode::SUCCESS,
        Err(error) => {
            output::warn(&error.to_string());
            ExitCode::FAILURE
        }
    }
}

fn run(command: Command) -> Result<ExitCode> {
    let remote = |display: Option<String>| Remote::open(&display.unwrap_or_default());
    let tell = |display, action| -> Result { Ok(remote(display)?.ask(action).map(drop)?) };
    let outcome = match command {
        Command::List { json } => list::displays(json),
        Command::Models {
            model: Some(model),
            source: true,
            ..
        } => list::source(&model),
        Command::Models { model, json, .. } => list::models(model.as_deref(), json),
        Command::Show {
            display,
            plain,
            png,
        } => screen::show(remote(display)?, plain, png.as_deref()),
        Command::Write {
            display,
            text: Some(text),
            ..
        } => screen::write_text(&display.unwrap_or_default(), &screen::unescape(&text)),
        Command::Write {
            display,
            file,
            encoding,
            ..
        } => screen::write(
            &display.unwrap_or_default(),
            file.as_deref(),
            encoding.as_deref(),
        ),
        Command::Clear { display } => tell(display, Action::Write(String::new())),
        Command::Brightness { display, percent } => tell(Some(display), Action::Ceiling(percent)),
        Command::Line(args) => screen::line(&args),
        Command::Notice(args) => screen::notice(args),
        Command::Watch { display, json } => watch::run(&display.unwrap_or_default(), json),
        Command::History(args) => history::run(&args),
        Command::Record { display, output } => record::run(&display.unwrap_or_default(), &output),
        Command::Replay(args) => replay::run(args),
        Command::Check { display, timeout } => return Ok(monitor::check(display, timeout)),
        Command::Metrics => monitor::metrics(),
        Command::Trace { display } => trace::run(remote(display)?),
        Command::Sim(args) => sim::run(&args),
        Command::Test(args) => codes::run(&args),
        Command::Add(args) => add::run(&args),
        Command::Doctor { config, json } => doctor::run(config, json),
        Command::Report { config } => report::run(config),
        Command::Device { display, command } => device::run(&display, command),
        Command::Reload => remote(None)?
            .request(&Request::Reload)
            .map(drop)
            .map_err(Into::into),
        Command::Forget { display } => tell(Some(display), Action::Forget),
    };
    outcome.map(|()| ExitCode::SUCCESS)
}
