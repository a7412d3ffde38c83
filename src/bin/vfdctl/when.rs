//! Times as people type them.

use chrono::{
    DateTime, Datelike, Days, Local, MappedLocalTime, NaiveDate, NaiveDateTime, NaiveTime,
    TimeDelta, Utc, Weekday,
};
use vfd::internal::text::excerpt;

const EXAMPLES: &str = "write it as 14:32, \"yesterday 14:32\", \"2026-03-01 14:32\", \
    \"10 minutes ago\" or in RFC 3339";
const DATES: [&str; 5] = ["%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%d %B %Y", "%B %d %Y"];

/// Which instant to take when a text names a whole day or minute, or a time that came twice as
/// summer time ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edge {
    First,
    Last,
    /// The first instant of a day or a minute. A repeated time is refused.
    Only,
}

pub fn parse(text: &str, edge: Edge) -> Result<DateTime<Utc>, String> {
    let (now, given) = (Local::now(), excerpt(text.trim()));
    let with_zone = DateTime::parse_from_rfc3339(text.trim())
        .or_else(|_| DateTime::parse_from_str(text.trim(), "%Y-%m-%dT%H:%M%#z"))
        .or_else(|_| DateTime::parse_from_str(text.trim(), "%Y-%m-%d %H:%M:%S %#z"));
    let text = text.to_lowercase().replace(',', " ");
    let words: Vec<_> = text.split_whitespace().filter(|it| *it != "at").collect();
    let instant = with_zone.ok().map(|time| time.to_utc());
    if let Some(time) = instant.or_else(|| now.to_utc().checked_sub_signed(ago(&words)?)) {
        // No record is older, and arithmetic near chrono's earliest time panics.
        return Ok(time.max(DateTime::UNIX_EPOCH));
    }
    let (start, length) = local(&words.join(" "), now.date_naive())
        .ok_or_else(|| format!("\"{given}\" is not understood as a time; {EXAMPLES}"))?;
    let time = match edge {
        Edge::Last => start + length - TimeDelta::milliseconds(1),
        Edge::First | Edge::Only => start,
    };
    match time.and_local_timezone(Local) {
        MappedLocalTime::Single(time) => Ok(time.to_utc()),
        MappedLocalTime::Ambiguous(one, other) => {
            let (first, last) = (one.min(other), one.max(other));
            match edge {
                Edge::First => Ok(first.to_utc()),
                Edge::Last => Ok(last.to_utc()),
                Edge::Only => Err(format!(
                    "{given} came twice, as summer time ended; give {} or {}",
                    first.to_rfc3339(),
                    last.to_rfc3339()
                )),
            }
        }
        MappedLocalTime::None => Err(format!(
            "the clocks skipped {given}, as summer time began; give a time an hour later"
        )),
    }
}

/// Reads `now`, `10 minutes ago` or `2h ago`.
fn ago(words: &[&str]) -> Option<TimeDelta> {
    let span = match words {
        ["now"] => return Some(TimeDelta::zero()),
        [span @ .., "ago"] => span.concat(),
        _ => return None,
    };
    let (count, unit) = span.split_at(span.find(char::is_alphabetic)?);
    let units = [
        ("seconds", 1),
        ("secs", 1),
        ("minutes", 60),
        ("mins", 60),
        ("hours", 3600),
        ("days", 86_400),
    ];
    let (_, seconds) = units.iter().find(|(name, _)| name.starts_with(unit))?;
    TimeDelta::try_seconds(i64::from(count.parse::<u32>().ok()?) * seconds)
}

/// The start and the length of the day, minute or second that `text` names.
fn local(text: &str, today: NaiveDate) -> Option<(NaiveDateTime, TimeDelta)> {
    if let Some(date) = date(text, today) {
        return Some((date.into(), TimeDelta::days(1)));
    }
    let is_iso = |(day, _): &(&str, &str)| day.ends_with(|c: char| c.is_ascii_digit());
    let splits = (text.match_indices(' ')).map(|(at, _)| (&text[..at], &text[at + 1..]));
    let splits = splits.flat_map(|(one, other)| [(one, other), (other, one)]);
    let mut splits = splits
        .chain(text.split_once('t').filter(is_iso))
        .chain([("today", text)]);
    splits.find_map(|(day, clock)| {
        let (time, length) = time(&clock.replace(' ', ""))?;
        Some((date(day, today)?.and_time(time), length))
    })
}

fn date(text: &str, today: NaiveDate) -> Option<NaiveDate> {
    let back = |days: u32| today.checked_sub_days(Days::new(days.into()));
    match (text, text.parse::<Weekday>()) {
        ("today", _) => Some(today),
        ("yesterday", _) => back(1),
        (_, Ok(weekday)) => back(today.weekday().days_since(weekday)),
        // A year of two digits, as in 01/02/03, leaves the order open.
        _ => (DATES.iter())
            .filter_map(|format| NaiveDate::parse_from_str(text, format).ok())
            .find(|date| (1970..=9999).contains(&date.year())),
    }
}

fn time(text: &str) -> Option<(NaiveTime, TimeDelta)> {
    let [hour, minute, second] = [3600, 60, 1].map(TimeDelta::seconds);
    let formats = [
        ("%H:%M", minute),
        ("%H.%M", minute),
        ("%Hh%M", minute),
        ("%I:%M%p", minute),
        ("%H:%M:%S%.f", second),
        ("%I:%M:%S%p", second),
    ];
    let read = |text: &str, (format, length)| {
        Some((NaiveTime::parse_from_str(text, format).ok()?, length))
    };
    let found = formats.into_iter().find_map(|format| read(text, format));
    found.or_else(|| read(&format!("00 {text}"), ("%M %I%p", hour)))
}
