//! Reads and checks the texts of `greeting`, `idle` and `closed`.

use std::ops::RangeInclusive;

use super::display::DisplayConfig;
use super::entry::{Entry, Value};
use super::error::Error;
use crate::charset::{Fallback, Substitution};
use crate::input;
use crate::screen::Screen;
use crate::time::Moment;

const MAX_IDLE_SCREENS: usize = 100;

/// Customers can read these scripts in Latin letters.
const GREEK_AND_CYRILLIC: RangeInclusive<char> = '\u{370}'..='\u{52F}';
/// From Armenian to Thai and Khmer, and the scripts of East Asia.
const OTHER_SCRIPTS: [RangeInclusive<char>; 2] = ['\u{530}'..='\u{1CFF}', '\u{2E80}'..='\u{D7FF}'];

/// The words that are a setting, and not a text for the customer.
const NO_SCREEN: [&str; 3] = ["false", "none", "off"];
const BLANK_SCREEN: [&str; 2] = ["blank", "dark"];
/// These say that there is a screen, but not what it shows.
const ON: [&str; 3] = ["true", "yes", "on"];

fn is_one_of(entry: &Entry, words: &[&str]) -> bool {
    entry.word().is_ok_and(|word| words.contains(&word))
}

/// A string, or a list of rows.
fn rows(entry: &Entry) -> Result<String, Error> {
    if is_one_of(entry, &BLANK_SCREEN) || is_one_of(entry, &ON) {
        return Ok(String::new());
    }
    let rows: Result<Vec<_>, _> = entry.items().iter().map(Entry::text).collect();
    Ok(rows?.join("\n"))
}

/// The text of one screen, unless it is turned off.
pub fn one(entry: &Entry) -> Result<Option<String>, Error> {
    (!is_one_of(entry, &NO_SCREEN))
        .then(|| rows(entry))
        .transpose()
}

/// The entry of each screen. A list of lists is several screens; a flat list is the rows of one.
fn entries(entry: &Entry) -> &[Entry] {
    let is_list = |item: &Entry| matches!(item.value, Value::List(_));
    match entry.items().iter().any(is_list) {
        true => entry.items(),
        false if is_one_of(entry, &NO_SCREEN) => &[],
        false => std::slice::from_ref(entry),
    }
}

pub fn idle(entry: &Entry) -> Result<Vec<String>, Error> {
    if entries(entry).len() > MAX_IDLE_SCREENS {
        return Err(entry.expected(format_args!("{MAX_IDLE_SCREENS} screens at most")));
    }
    entries(entry).iter().map(rows).collect()
}

/// A word such as `yes` or `OFF` may be meant as a setting or as a text.
fn setting_or_text(entry: &Entry) -> Option<Error> {
    let (word, key) = (entry.word().ok()?, &entry.key);
    let settings = [&NO_SCREEN[..], &BLANK_SCREEN].concat();
    let words = [&settings[..], &ON, &["no"]].concat();
    let is_unclear = words.contains(&&*word.to_lowercase()) && !settings.contains(&word);
    is_unclear.then(|| {
        entry.error(format!(
            "`{key}` is \"{word}\", which may be a setting or a word to show; write {key} = false \
             or {key} = \"blank\" for a setting, or {key} = [\"{word}\"] for the word"
        ))
    })
}

/// Tells of characters that the display would show as `?`, and of words in another script that it
/// would spell in Latin letters.
fn check_characters(display: &mut DisplayConfig, entry: &Entry, screen: &Screen) {
    let Ok(mut driver) = display.build_driver() else {
        return;
    };
    driver.show(0, &screen.frame(), Moment::ZERO);
    let all = &driver.image(0).substitutions;
    let missing: Vec<_> = all
        .iter()
        .filter(|it| it.how == Fallback::Missing)
        .collect();
    let spelled = |script: RangeInclusive<char>| {
        let is_letter = |it: char| it.is_alphabetic() && script.contains(&it);
        let is_latin =
            |it: &&Substitution| it.how == Fallback::Transliterated && it.shown.is_ascii();
        let all = all.iter().filter(is_latin);
        all.filter(|it| it.wanted.starts_with(is_letter))
            .collect::<Vec<_>>()
    };
    let unreadable = OTHER_SCRIPTS.map(spelled).concat();
    // One letter is likely a sign, such as that of the yen.
    let (lacking, complaints) = match spelled(GREEK_AND_CYRILLIC) {
        _ if !missing.is_empty() => (missing, &mut display.doubts),
        _ if unreadable.len() > 1 => (unreadable, &mut display.doubts),
        readable if readable.len() > 1 => (readable, &mut display.warnings),
        _ => return,
    };
    let (wanted, shown): (String, String) =
        lacking.iter().map(|it| (&*it.wanted, &*it.shown)).unzip();
    let (model, key) = (display.model.name, &entry.key);
    complaints.push(entry.error(format!(
        "{model} cannot show \"{wanted}\" in `{key}`, and would show \"{shown}\"; change the text, \
         or give the display's own codes in `pages` or `characters`"
    )));
}

/// Tells of a bad escape, and of text that the display cannot show whole.
pub fn check(display: &mut DisplayConfig, entry: &Entry) -> Result<(), Error> {
    let (height, width, key) = (display.model.rows, display.columns(), &entry.key);
    display.doubts.extend(setting_or_text(entry));
    for entry in entries(entry) {
        let text = rows(entry)?;
        let mut whole_tube = Screen::new(height, display.model.columns);
        if let Some(complaint) =
            input::show_text(&text, &mut whole_tube, &display.text_setup()).complaint
        {
            display.doubts.push(entry.error(complaint));
            continue;
        }
        // An escape that names a column beyond `digits` is only a warning, since the rest still
        // shows.
        let (screen, complaint) = display.screen_of(&text);
        let mut taller = Screen::new(height + text.len().min(1000), width);
        input::show_text(&text, &mut taller, &display.text_setup());
        let is_cut = taller.grid().lines()[..height] != screen.grid().lines();
        let cut = is_cut.then(|| {
            format!("`{key}` does not fit {height} rows of {width} characters; shorten it")
        });
        (display.warnings).extend(complaint.or(cut).map(|it| entry.error(it)));
        check_characters(display, entry, &screen);
    }
    Ok(())
}

pub fn check_closed(display: &mut DisplayConfig, entry: &Entry) -> Result<(), Error> {
    let standby = &display.standby;
    if standby.hours.is_none() && standby.closed.as_ref().is_some_and(|it| !it.is_empty()) {
        let warning = entry.error("`closed` never shows; give the opening hours in `open`");
        display.warnings.push(warning);
    }
    check(display, entry)
}
