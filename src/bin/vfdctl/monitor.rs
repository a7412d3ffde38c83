//! `check`, a plugin for Nagios and its kin, and `metrics`, for Prometheus.

use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use vfd::internal::client::{Client, DisplayInfo, Error};
use vfd::internal::daemon::metrics;

use crate::remote::Remote;
use crate::{Result, doctor, list, output};

/// In the order of the exit codes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Ok,
    Warning,
    Critical,
    Unknown,
}

/// Prints the plugin's one line.
pub fn conclude(status: Status, text: &str, performance: &str) -> ExitCode {
    let word = ["OK", "WARNING", "CRITICAL", "UNKNOWN"][status as usize];
    // The bar begins the performance data.
    let line = format!("VFD {word} - {}", text.replace('|', "/"));
    let _ = match performance {
        "" => output::line(&line),
        data => output::line(&format!("{line} | {data}")),
    };
    ExitCode::from(status as u8)
}

pub fn check(display: Option<String>, seconds: u32) -> ExitCode {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || sender.send(examine(display.as_deref())));
    match receiver.recv_timeout(Duration::from_secs(seconds.into())) {
        Ok((status, text, performance)) => conclude(status, &text, &performance),
        Err(_) => conclude(Status::Critical, &format!("no answer in {seconds} s"), ""),
    }
}

/// The status, its text and the performance data.
fn examine(display: Option<&str>) -> (Status, String, String) {
    let displays = match display {
        Some(name) => Remote::open(name).and_then(|mut it| Ok(vec![it.info()?])),
        None => Client::default().list(),
    };
    let displays = match displays {
        Ok(displays) => displays,
        Err(error @ (Error::NotPermitted(_) | Error::Protocol)) => {
            return (Status::Unknown, error.to_string(), String::new());
        }
        Err(error) => return (Status::Critical, error.to_string(), String::new()),
    };
    // A silent display takes a time-out to detect, so all are asked at once.
    let mut verdicts: Vec<_> = thread::scope(|scope| {
        let threads: Vec<_> = (displays.iter())
            .map(|it| scope.spawn(move || judge(it, display.unwrap_or(&it.name))))
            .collect();
        threads.into_iter().flat_map(|it| it.join()).collect()
    });
    verdicts.sort_by_key(|(status, _)| std::cmp::Reverse(*status));
    let working = verdicts.iter().filter(|it| it.0 < Status::Critical).count();
    let mut data = format!("online={working};;;0;{}", displays.len());
    for it in &displays {
        let counters = [
            ("bytes", it.bytes_sent),
            ("errors", it.port_errors),
            ("reconnections", it.reconnections),
            ("hidden_amounts", it.hidden_amounts),
        ];
        data.extend(counters.map(|(name, count)| format!(" {}_{name}={count}c", it.name)));
    }
    let texts: Vec<_> = verdicts.iter().map(|(_, text)| text.as_str()).collect();
    match verdicts.first() {
        Some(&(worst, _)) => (worst, texts.join("; "), data),
        None => (Status::Critical, doctor::NO_DISPLAY.into(), data),
    }
}

/// `address` is the name or the path by which the display is reached.
fn judge(display: &DisplayInfo, address: &str) -> (Status, String) {
    let title = list::title(display);
    let warning = (display.problem.as_ref()).or(display.findings.last());
    if !display.online {
        let cause = display.problem.as_deref().unwrap_or_default();
        (Status::Critical, format!("{title} is offline: {cause}"))
    } else if let Some(problem) = doctor::node_problems(display).next() {
        (Status::Critical, format!("{title}: {problem}"))
    } else if let Some(Err(error)) = doctor::ask_identity(display, address) {
        (Status::Critical, format!("{title} is silent: {error}"))
    } else if let Some(warning) = warning {
        (Status::Warning, format!("{title}: {warning}"))
    } else {
        (Status::Ok, format!("{title} is online"))
    }
}

/// Prints `vfd_up 0` before it fails, so that a file of metrics never keeps an old state.
pub fn metrics() -> Result {
    let displays = Client::default().list();
    io::stdout().write_all(metrics::text(displays.as_deref().ok()).as_bytes())?;
    Ok(displays.map(drop)?)
}
