//! The part of `add` that finds an unknown display: its command set, its line and its pages.

use std::path::Path;
use std::thread::sleep;
use std::time::{Duration, Instant};

use vfd::internal::config::{DisplayConfig, Locator};
use vfd::internal::daemon::clock;
use vfd::internal::driver::Model;
use vfd::internal::driver::search::{self, Trial};
use vfd::internal::port::{self, Port};
use vfd::internal::wire::Op;

use crate::output::{self, Typed};
use crate::{Result, add};

/// How long a number stays on the glass before the next trial begins.
const READING_TIME: Duration = Duration::from_millis(1500);
/// How long the last trial's port may take to close. A PL2303 takes a quarter of a second.
const CLOSING_TIME: Duration = Duration::from_secs(1);
/// Enough for the longest trial at the lowest rate.
const SENDING_TIME: Duration = Duration::from_secs(15);
const STEP: Duration = Duration::from_millis(1);

const NO_ANSWER: &str = "the input has ended, and nothing was saved; the search needs somebody to \
                         read the glass, so run it in a terminal, or give --model";
const NOT_FOUND: &str = "no number was read, and nothing was saved; check the display's power and \
                         cable, or try another port. RS-485 and parallel displays are not \
                         searched for: name their model";

/// The port that is being searched, open on the line of the latest trial.
struct Searched<'a> {
    node: &'a Path,
    port: Option<Box<dyn Port>>,
}

/// Finds the display on `node`. Returns its model, and `settings` with those that were found.
pub fn run(node: &Path, settings: &[String]) -> Result<(String, Vec<String>)> {
    let given = |key: &str| {
        let mut pairs = settings.iter().flat_map(|it| it.split(','));
        pairs.find(|it| {
            it.split('=')
                .next()
                .is_some_and(|it| it.trim().eq_ignore_ascii_case(key))
        })
    };
    let line: Vec<_> = ["baud", "parity", "printer"]
        .into_iter()
        .filter_map(given)
        .collect();
    let known = DisplayConfig::new("epson", &Locator::Simulated, &line.join(","), "--set")?.port;
    if known.printer {
        return Err("the printer would print the search's trials; give --model epson".into());
    }
    let mut searched = Searched { node, port: None };
    let trial = find(&mut searched, &search::trials(known.baud, known.parity))?;
    let model = pick_model(trial.family)?;

    let mut found = vec![
        ("baud", trial.baud.to_string()),
        ("parity", trial.parity.name().into()),
    ];
    if given("pages").is_none() {
        found.extend(find_pages(&mut searched, model, trial.baud)?.map(|it| ("pages", it)));
    }
    found.retain(|(key, _)| given(key).is_none());
    let found = found.iter().map(|(key, value)| format!("{key}={value}"));
    let settings: Vec<_> = settings.iter().cloned().chain(found).collect();
    say!("Found {} with {}.", model.name, settings.join(","));
    Ok((model.name.into(), settings))
}

/// Runs `trials` until the installer has typed the number of one, and has confirmed it.
fn find(searched: &mut Searched, trials: &[Trial]) -> Result<Trial> {
    let example = search::trial_text("NNN");
    say!("Watch the glass. When it shows {example}, with a number between the arrows, type the");
    say!(
        "number and Enter. The likeliest of the {} settings come first; q gives up.",
        trials.len()
    );
    let mut rest = trials.iter();
    loop {
        let answer = match rest.next() {
            Some(trial) => {
                say!("Trying {}", describe(trial));
                match searched.open(trial) {
                    Ok(()) => searched.send(trial.ops().unwrap_or_default())?,
                    // Not every adapter has every rate and parity.
                    Err(error) if trial.number != trials[0].number && searched.node.exists() => {
                        say!("Skipped: {error}");
                    }
                    Err(error) => return Err(error),
                }
                match output::typed_within(READING_TIME)? {
                    Typed::Line(answer) => answer,
                    Typed::Nothing => continue,
                    Typed::End => return Err(NO_ANSWER.into()),
                }
            }
            None => ask("That was the last. The number, or q:")?,
        };
        if answer.eq_ignore_ascii_case("q") {
            return Err(NOT_FOUND.into());
        }
        let Some(trial) = trials.iter().find(|it| answer.parse() == Ok(it.number)) else {
            say!("Type the three digits between the arrows, or q.");
            continue;
        };
        searched.open(trial)?;
        searched.send(trial.ops_again().unwrap_or_default())?;
        say!(
            "That is {}: {}.",
            describe(trial),
            trial.model().description
        );
        if looks_right(&search::trial_text(trial.number))? {
            return Ok(*trial);
        }
    }
}

fn describe(trial: &Trial) -> String {
    let (model, baud, parity) = (trial.model().name, trial.baud, trial.parity.name());
    format!("{model} at {baud} bit/s, parity {parity}")
}

fn ask(question: &str) -> Result<String> {
    Ok(output::ask(question)?.ok_or(NO_ANSWER)?)
}

fn looks_right(text: &str) -> Result<bool> {
    loop {
        let answer = ask(&format!("Does the glass show exactly \"{text}\"? [y/n]"))?;
        match answer.to_lowercase().as_str() {
            "y" | "yes" => return Ok(true),
            "n" | "no" => return Ok(false),
            _ => {}
        }
    }
}

/// Asks which of the models that share a command set this is.
fn pick_model(family: &'static [Model]) -> Result<&'static Model> {
    if let [only] = family {
        return Ok(only);
    }
    say!("These models have that command set. If the label names none of them, press Enter.");
    add::list_models(family)?;
    loop {
        let answer = ask(&format!("Model [{}]:", family[0].name))?;
        let is_named = |it: &&Model| answer.is_empty() || it.name.eq_ignore_ascii_case(&answer);
        match family.iter().find(is_named) {
            Some(model) => return Ok(model),
            None => say!("Give one of the names above."),
        }
    }
}

/// The value of `pages`, unless the model has no page to try. A page that cannot be tried is kept.
fn find_pages(searched: &mut Searched, model: &'static Model, baud: u32) -> Result<Option<String>> {
    let samples = search::page_samples(model, baud);
    if samples.is_empty() {
        return Ok(None);
    }
    let mut lacking = Vec::new();
    for (sample, count) in samples.iter().zip(1..) {
        searched.send(sample.ops.clone())?;
        say!("Page {}, {count} of {}.", sample.page, samples.len());
        if !looks_right(&sample.text)? {
            lacking.push(sample.page.number);
        }
    }
    if lacking.len() == samples.len() {
        return Ok(Some("none".into()));
    }
    let pages = model
        .rom
        .pages
        .iter()
        .filter(|it| !lacking.contains(&it.number));
    let numbers: Vec<_> = pages.map(|it| format!("{:02X}", it.number)).collect();
    Ok(Some(numbers.join("+")))
}

impl Searched<'_> {
    fn open(&mut self, trial: &Trial) -> Result {
        let options = port::Options {
            baud: Some(trial.baud),
            parity: Some(trial.parity),
            ..port::Options::default()
        };
        let deadline = self.port.take().map(|_| Instant::now() + CLOSING_TIME);
        loop {
            match add::open(trial.model(), self.node, &options) {
                Ok(port) => break self.port = Some(port),
                Err(_) if deadline.is_some_and(|at| Instant::now() < at) => sleep(STEP * 20),
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    /// Returns once the last byte has reached the display.
    fn send(&mut self, ops: Vec<Op>) -> Result {
        let port = self.port.as_mut().ok_or("the port is not open")?;
        let (mut ops, start) = (ops.into(), clock::moment());
        loop {
            let now = clock::moment();
            port.send(&mut ops, now)?;
            if ops.is_empty() && port.pending().is_none() && port.drained_at() + STEP * 20 < now {
                return Ok(());
            }
            if now > start + SENDING_TIME {
                let node = self.node.display();
                return Err(format!("{node} takes no bytes; check its cable and adapter").into());
            }
            sleep(STEP);
        }
    }
}
