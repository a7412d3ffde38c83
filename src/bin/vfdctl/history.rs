//! `history`: what a display showed. It reads the daemon's files, so the daemon need not run.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use chrono::{DateTime, Local, SecondsFormat, TimeDelta, Utc};
use serde_json::json;
use unicode_width::UnicodeWidthStr;
use vfd::internal::client::connection::locate;
use vfd::internal::config::node_number;
use vfd::internal::daemon::history::{self, Record, State, files};
use vfd::internal::protocol::SYSTEM_DIRECTORY;
use vfd::internal::text::excerpt;

use crate::remote::Remote;
use crate::when::{self, Edge};
use crate::{Result, args, doctor, drawing, output};

const NONE_KEPT: &str = "put `history = 30` in the config to keep 30 days";
const TIME_FORMAT: &str = "%Y-%m-%d %H:%M:%S %:z";

pub fn run(args: &args::History) -> Result {
    let time = |text: &Option<String>, edge| text.as_deref().map(|it| when::parse(it, edge));
    let at = time(&args.at, Edge::Only).transpose()?;
    let since = time(&args.since, Edge::First).transpose()?;
    let until = time(&args.until, Edge::Last).transpose()?;
    let display = args.display.as_deref().unwrap_or_default();
    let (name, directory) = find(display)?;
    let unreadable = |error| unreadable(&directory, error);
    let print = |record: &Record, is_uncertain| match args.json {
        true => print_json(&name, record, is_uncertain),
        false => draw(&name, record, is_uncertain),
    };
    if let Some(at) = at {
        if at > Utc::now() {
            output::warn(&format!("{} is yet to come; this is the latest", local(at)));
        }
        let record = files::at(&directory, at).map_err(unreadable)?;
        let missing = || format!("the history of {name} begins after {}", local(at));
        let record = record.ok_or_else(missing)?;
        let recording_ended = match files::after(&directory, at).map_err(unreadable)? {
            Some(next) => next.first,
            None => Remote::open(display).is_err(),
        };
        return print(
            &record,
            recording_ended && record.picture.state != State::Stopped,
        );
    }
    let since = since.unwrap_or_else(|| until.unwrap_or_else(Utc::now) - TimeDelta::days(1));
    let range = since..=until.unwrap_or(DateTime::<Utc>::MAX_UTC);
    if range.is_empty() {
        return Err(format!("--since is {}, which is after --until", local(since)).into());
    }
    let (days, mut is_empty) = (range.start().date_naive()..=range.end().date_naive(), true);
    for day in files::by_day(&directory).map_err(unreadable)? {
        if days.contains(&day[0].start.date_naive()) {
            let records = files::read(&day).map_err(unreadable)?;
            for record in records.iter().filter(|it| range.contains(&it.time)) {
                is_empty = false;
                print(record, false)?;
            }
        }
    }
    if is_empty {
        output::warn(&format!(
            "{name} has no record in that time; --at says what stood on it"
        ));
    }
    Ok(())
}

/// The name of a display that has a history, and its directory.
fn find(display: &str) -> Result<(String, PathBuf)> {
    let (daemon, _) = locate(display);
    let all = history::directory(Some(&*daemon).filter(|it| *it != Path::new(SYSTEM_DIRECTORY)));
    let entries = fs::read_dir(&all).map_err(|error| unreadable(&all, error))?;
    let mut kept: Vec<_> = (entries.flatten())
        .filter_map(|entry| node_number(entry.file_name().to_str()?))
        .collect();
    kept.sort();
    let own_name = display
        .rsplit('/')
        .next()
        .unwrap_or_default()
        .to_lowercase();
    let number = match node_number(own_name.trim_start_matches("tty")) {
        _ if display.is_empty() => kept.first().copied(),
        None if display.starts_with(|c: char| c.is_ascii_digit()) => {
            let fix = "give a time after --at, in quotes if it has a space";
            return Err(format!("there is no display {}; {fix}", excerpt(display)).into());
        }
        None => node_number(&Remote::open(display)?.info()?.name),
        number => number,
    };
    let number = number.filter(|number| kept.contains(number));
    let missing = || format!("no history is kept of that display; {NONE_KEPT}");
    let name = format!("vfd{}", number.ok_or_else(missing)?);
    Ok((name.clone(), all.join(name)))
}

fn unreadable(directory: &Path, error: io::Error) -> String {
    let path = directory.display();
    match error.kind() {
        ErrorKind::NotFound => format!("there is no history in {path}; {NONE_KEPT}"),
        ErrorKind::PermissionDenied => doctor::group_problem(directory),
        _ => format!("cannot read the history in {path}: {error}"),
    }
}

fn local(time: DateTime<Utc>) -> String {
    time.with_timezone(&Local).format(TIME_FORMAT).to_string()
}

pub fn rfc_3339(time: DateTime<Utc>) -> String {
    (time.with_timezone(&Local)).to_rfc3339_opts(SecondsFormat::Millis, false)
}

fn print_json(name: &str, record: &Record, is_uncertain: bool) -> Result {
    let mut object = json!(record);
    if is_uncertain {
        object["uncertain"] = true.into();
    }
    (object["time"], object["display"]) = (rfc_3339(record.time).into(), name.into());
    Ok(output::json_line(&object)?)
}

fn draw(name: &str, record: &Record, is_uncertain: bool) -> Result {
    let (time, picture) = (&record.time, &record.picture);
    let state = match picture.state {
        State::Text => "",
        State::Greeting => ", greeting",
        State::Idle => ", idle",
        State::Closed => ", closed",
        State::Test => ", test picture",
        State::Stopped => ", recording stopped",
        State::Lost => {
            say!(
                "{name} from {}: not known, since the disk took no records",
                local(*time)
            );
            return Ok(());
        }
    };
    let brightness = drawing::brightness_note(picture.brightness);
    let moving = if picture.moving { ", moving" } else { "" };
    let delivery = match (record.delivered, picture.online) {
        (true, _) => "",
        (false, true) => " meant for the glass, but not delivered",
        (false, false) => " meant for the glass, but not delivered: the display was offline",
    };
    let width = picture
        .rows
        .iter()
        .map(|row| row.width())
        .max()
        .unwrap_or(0);
    let edge = "─".repeat(width);
    say!(
        "┌{edge}┐ {name} from {}{state}{brightness}{moving}",
        local(*time)
    );
    for row in &picture.rows {
        say!("│{row}{}│", " ".repeat(width - row.width()));
    }
    say!("└{edge}┘{delivery}");
    for (wanted, shown) in &record.substitutions {
        say!("\"{wanted}\" was shown as \"{shown}\"");
    }
    if is_uncertain {
        say!(
            "vfdd ended without warning after this picture, so the glass may have lost it by then"
        );
    }
    Ok(())
}
