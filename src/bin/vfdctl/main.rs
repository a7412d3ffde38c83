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
mod list;
mod output;
mod picture;
mod remote;
mod report;
mod screen;
mod search;
mod sim;
mod trace;

use std::io::{self, ErrorKind};
use std::process::ExitCode;

use clap::Parser;
use vfd::internal::protocol::{Action, Request};

use args::{Args, Command};
use remote::Remote;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> ExitCode {
    let closed_pipe = |error: &io::Error| error.kind() == ErrorKind::BrokenPipe;
    match run(Args::parse().command) {
        Err(error) if !error.downcast_ref().is_some_and(closed_pipe) => {
            output::warn(&error.to_string());
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

fn run(command: Command) -> Result {
    let remote = |display: Option<String>| Remote::open(&display.unwrap_or_default());
    match command {
        Command::List { json } => list::displays(json),
        Command::Models { model, json } => list::models(model.as_deref(), json),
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
        Command::Clear { display } => screen::write_text(&display.unwrap_or_default(), ""),
        Command::Brightness { display, percent } => Ok(Remote::open(&display)?
            .ask(Action::Ceiling(percent))
            .map(drop)?),
        Command::Watch { display } => screen::watch(remote(display)?),
        Command::Trace { display } => trace::run(remote(display)?),
        Command::Sim(args) => sim::run(&args),
        Command::Test(args) => codes::run(&args),
        Command::Add(args) => add::run(&args),
        Command::Doctor { config } => doctor::run(config),
        Command::Report { config } => report::run(config),
        Command::Device { display, command } => device::run(&display, command),
        Command::Reload => remote(None)?
            .request(&Request::Reload)
            .map(drop)
            .map_err(Into::into),
        Command::Forget { display } => Ok(Remote::open(&display)?.ask(Action::Forget).map(drop)?),
    }
}
