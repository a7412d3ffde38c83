//! Opening hours, as people write them.

use std::ops::Range;
use std::time::Duration;

use chrono::{Datelike, NaiveDateTime, Timelike};

use crate::text::excerpt;

const DAY: u32 = 24 * 60;
const NOON: u32 = DAY / 2;
const WEEK: u32 = 7 * DAY;
const DAYS: [&str; 7] = [
    "mondays",
    "tuesdays",
    "wednesdays",
    "thursdays",
    "fridays",
    "saturdays",
    "sundays",
];
const EXAMPLE: &str = "write days and hours as in \"Mon-Fri 08:00-20:00\"";

/// The times of the week at which a shop is open, by the clock on its wall.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Hours {
    /// Minutes from the start of Monday. Sunday night's span ends beyond the week.
    spans: Vec<Range<u32>>,
    /// The days that a rule calls closed. That overrides any hours given for them.
    days_off: Vec<u32>,
}

impl Hours {
    /// Adds rules such as `Mon-Fri 8-12, 13-18; Sat 9am-1pm; Sun closed`.
    pub fn add(&mut self, rules: &str) -> Result<(), String> {
        let tokens = tokens(rules)?;
        let (mut rest, mut days) = (&tokens[..], Vec::new());
        let (mut days_have_hours, mut previous_end) = (false, 0);
        while !rest.is_empty() {
            if days_have_hours && matches!(rest[0], Token::Days(..)) {
                (days, days_have_hours, previous_end) = (Vec::new(), false, 0);
            }
            rest = match *rest {
                [
                    Token::Days(first, _),
                    Token::To,
                    Token::Days(_, last),
                    ref rest @ ..,
                ]
                | [Token::Days(first, last), ref rest @ ..] => {
                    days.extend((0..=(last + 7 - first) % 7).map(|it| (first + it) % 7));
                    rest
                }
                [
                    Token::Time(start),
                    Token::To,
                    Token::Time(end),
                    ref rest @ ..,
                ] => {
                    if days.is_empty() {
                        days.extend(0..7);
                    }
                    let span = span(start, end, previous_end)?;
                    previous_end = span.end;
                    let on = |day: &u32| day * DAY + span.start..day * DAY + span.end;
                    self.spans.extend(days.iter().map(on));
                    days_have_hours = true;
                    rest
                }
                [Token::Closed, ref rest @ ..] if !days.is_empty() && !days_have_hours => {
                    self.days_off.extend(&days);
                    days_have_hours = true;
                    rest
                }
                _ => return Err(EXAMPLE.into()),
            };
        }
        if !days_have_hours {
            return Err(format!("hours must follow the days; {EXAMPLE}"));
        }
        (self.spans).retain(|span| !self.days_off.contains(&(span.start / DAY)));
        Ok(())
    }

    pub fn is_never_open(&self) -> bool {
        self.spans.is_empty()
    }

    pub fn is_open(&self, local: NaiveDateTime) -> bool {
        self.is_open_in(minute_of_week(local))
    }

    /// How long, by the clock on the wall, until the shop opens or closes.
    pub fn next_change(&self, local: NaiveDateTime) -> Option<Duration> {
        let now = minute_of_week(local);
        let edges = self.spans.iter().flat_map(|span| [span.start, span.end]);
        let is_open = self.is_open_in(now);
        let changes = edges.filter(|edge| self.is_open_in(edge % WEEK) != is_open);
        let minutes = changes.map(|edge| (edge + WEEK - now) % WEEK).min()?;
        let into_minute = Duration::new(local.second().into(), local.nanosecond());
        Some(Duration::from_secs(u64::from(minutes) * 60).saturating_sub(into_minute))
    }

    fn is_open_in(&self, minute: u32) -> bool {
        (self.spans.iter()).any(|span| span.contains(&minute) || span.contains(&(minute + WEEK)))
    }
}

fn minute_of_week(local: NaiveDateTime) -> u32 {
    local.weekday().num_days_from_monday() * DAY + local.hour() * 60 + local.minute()
}

#[derive(Clone, Copy)]
enum Token {
    /// The first and the last, with Monday as 0.
    Days(u32, u32),
    Time(Time),
    To,
    Closed,
}

#[derive(Clone, Copy)]
struct Time {
    minute: u32,
    /// Whether the time could also be twelve hours later, as the 5 of `9-5` is.
    is_vague: bool,
    is_pm: bool,
}

fn tokens(rules: &str) -> Result<Vec<Token>, String> {
    let mut text = rules.to_lowercase();
    for (phrase, plain) in [
        ("24/7", "00:00-24:00"),
        ("always", "00:00-24:00"),
        ("24 hours", "00:00-24:00"),
        ("all day", "00:00-24:00"),
        ("every day", "daily"),
        ("a.m", "am"),
        ("p.m", "pm"),
        ("noon", "12pm"),
        ("midnight", "12am"),
    ] {
        text = text.replace(phrase, plain);
    }
    let is_separator = |c: char| c.is_whitespace() || ",;&+/.:".contains(c);
    let (mut tokens, mut rest) = (Vec::new(), text.trim_start_matches(is_separator));
    while let Some(first) = rest.chars().next() {
        if first.is_ascii_digit() {
            tokens.push(Token::Time(time(&mut rest)?));
        } else if let Some(after) = rest.strip_prefix(['-', '‐', '‑', '–', '—', '−', '~'])
        {
            tokens.push(Token::To);
            rest = after;
        } else {
            let end = rest.find(|c: char| !c.is_alphabetic());
            let length = end.unwrap_or(rest.len()).max(first.len_utf8());
            tokens.extend(word(&rest[..length])?);
            rest = &rest[length..];
        }
        rest = rest.trim_start_matches(is_separator);
    }
    Ok(tokens)
}

fn word(word: &str) -> Result<Option<Token>, String> {
    let day = (0..7).find(|&day| word.len() > 1 && DAYS[day as usize].starts_with(word));
    Ok(Some(match (word, day) {
        (_, Some(day)) => Token::Days(day, day),
        ("weds", _) => Token::Days(2, 2),
        ("daily" | "everyday", _) => Token::Days(0, 6),
        ("weekday" | "weekdays", _) => Token::Days(0, 4),
        ("weekend" | "weekends", _) => Token::Days(5, 6),
        ("to" | "till" | "until" | "through" | "thru", _) => Token::To,
        ("closed" | "off", _) => Token::Closed,
        ("and" | "from" | "h" | "open", _) => return Ok(None),
        _ => {
            let word = excerpt(word);
            return Err(format!("`{word}` is not an English day; {EXAMPLE}"));
        }
    }))
}

/// Takes a time such as `8`, `08:30`, `8.30pm`, `8h30` or `0830` from the start of `text`.
fn time(text: &mut &str) -> Result<Time, String> {
    let is_part = |c: char| c.is_ascii_digit() || ":.h".contains(c);
    let (written, rest) = text.split_at(text.find(|c| !is_part(c)).unwrap_or(text.len()));
    let parts: Vec<_> = written.split_terminator([':', '.', 'h']).collect();
    let wrong = || format!("`{}` is not a time of day; {EXAMPLE}", excerpt(written));
    let (hour, minute) = match parts[..] {
        [both] if matches!(both.len(), 3 | 4) => both.split_at(both.len() - 2),
        [hour] => (hour, "00"),
        [hour, minute] | [hour, minute, "00" | ""] if minute.len() == 2 => (hour, minute),
        _ => return Err(wrong()),
    };
    let is_padded = hour.starts_with('0');
    let (Ok(hour @ 0..=24), Ok(minute @ 0..60)) = (hour.parse::<u32>(), minute.parse::<u32>())
    else {
        return Err(wrong());
    };
    let rest = rest.trim_start();
    let (am, pm) = (rest.strip_prefix("am"), rest.strip_prefix("pm"));
    *text = am.or(pm).unwrap_or(rest);
    let minute = match am.or(pm) {
        Some(_) if hour <= 12 => hour % 12 * 60 + minute + NOON * u32::from(pm.is_some()),
        None if hour * 60 + minute <= DAY => hour * 60 + minute,
        _ => return Err(wrong()),
    };
    Ok(Time {
        minute,
        is_vague: am.or(pm).is_none() && !is_padded && hour <= 12,
        is_pm: pm.is_some(),
    })
}

/// The minutes from the start of the day. An end that is not after the start is on the next day.
/// `previous_end` is where the same days' previous span ends, or 0.
fn span(start: Time, end: Time, previous_end: u32) -> Result<Range<u32>, String> {
    let may_end_later = end.is_vague && end.minute <= start.minute && start.minute < NOON + 60;
    let may_start_later = start.is_vague && end.is_pm && start.minute + NOON < end.minute;
    let may_end_at_midnight =
        start.is_pm && end.is_vague && end.minute >= NOON && end.minute < start.minute;
    let may_be_afternoon = start.is_vague && start.minute < previous_end.min(NOON);
    if may_end_later || may_start_later || may_end_at_midnight || may_be_afternoon {
        let fix = "use the 24-hour clock, as in 09:00-17:00, or give am and pm";
        return Err(format!("the hours can be read in two ways; {fix}"));
    }
    Ok(start.minute..end.minute + DAY * u32::from(end.minute <= start.minute))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn hours(rules: &str) -> Result<Hours, String> {
        let mut hours = Hours::default();
        hours.add(rules).map(|()| hours)
    }

    fn open_minutes(rules: &str) -> Vec<u32> {
        let hours = hours(rules).unwrap_or_else(|error| panic!("{rules}: {error}"));
        (0..WEEK).filter(|&it| hours.is_open_in(it)).collect()
    }

    #[test]
    fn spellings_of_the_same_hours_agree() {
        let expected: Vec<_> = (0..5)
            .flat_map(|day| day * DAY + 510..day * DAY + 1200)
            .collect();
        for rules in [
            "Mon-Fri 08:30-20:00",
            " MONDAY to friday: 8:30 – 20:00 ",
            "Mo.–Fr. 8.30–20.00",
            "weekdays from 8:30 a.m. until 8 p.m.",
            "Mon, Tues, Weds & Thurs 0830-2000; Fri 8h30-20h",
            "Mon-Fri 08:30:00-12:00, noon-8pm",
            "Sat/Sun closed, daily 8:30-8pm",
            "8:30-20, weekends off",
            "Mon-Thu 8:30-10, 10-20; Fri 8:30-12, 12-8pm",
            "Mon-Fri\u{A0}8:30\u{202F}AM-8\u{202F}PM",
        ] {
            assert!(open_minutes(rules) == expected, "{rules}");
        }
        for rules in ["24/7", "always", "Mon-Sun: Open 24 hours"] {
            assert_eq!(open_minutes(rules).len(), WEEK as usize);
        }
        assert!(open_minutes("Sat-Mon 18-midnight") == open_minutes("Mo,Sa,Su 18:00-24:00"));
    }

    #[test]
    fn what_is_unclear_is_refused() {
        for (rules, cause) in [
            ("Mon-Fri 9-5", "two ways"),
            ("Mon-Fri 9:00-5:30", "two ways"),
            ("Sat 1-5pm", "two ways"),
            ("Sat 6pm-12", "two ways"),
            ("Mon-Fri 8-12, 1-5", "two ways"),
            ("Mo-So 8-20", "`so` is not an English day"),
            ("Mon 8-25", "`25` is not a time"),
            ("Mon 8.5-20", "`8.5` is not a time"),
            ("Mon 8-20pm", "`20` is not a time"),
            ("8-20 Mon-Fri", "hours must follow"),
            ("Mon 08:00", "write days and hours"),
            ("", "hours must follow"),
        ] {
            let error = hours(rules).unwrap_err();
            assert!(error.contains(cause), "{rules}: {error}");
        }
    }

    #[test]
    fn sunday_night_runs_into_monday_and_touching_spans_are_one() {
        let hours = hours("Sun 18:00-02:00, Mon 02:00-03:00").unwrap();
        let at = |time: &str| {
            let local = time.parse().unwrap();
            let seconds = hours.next_change(local).unwrap().as_secs();
            (hours.is_open(local), seconds)
        };
        assert_eq!(at("2026-03-01T17:59:30"), (false, 30));
        assert_eq!(at("2026-03-01T18:00:00"), (true, 9 * 3600));
        assert_eq!(at("2026-03-02T01:00:00"), (true, 2 * 3600));
        assert_eq!(at("2026-03-02T03:00:00"), (false, (6 * 24 + 15) * 3600));
    }
}
