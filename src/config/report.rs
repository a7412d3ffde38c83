//! A display's settings and start-up bytes for a bug report, without any text for the screen.

use super::DisplayConfig;
use super::entry::{Entry, Value};
use super::key::{self, Form};
use crate::driver;
use crate::wire::{Command, Op};

/// The value of `entry` as the user wrote it, unless it is text for the screen.
pub(super) fn redacted(entry: &Entry) -> String {
    let join = |parts: Vec<String>| parts.join(", ");
    match &entry.value {
        _ if key::form(&entry.key) == Form::Text => "(left out)".into(),
        Value::Text(text) => text.clone(),
        Value::List(items) => format!("[{}]", join(items.iter().map(redacted).collect())),
        Value::Table(entries) => {
            let pair = |it: &Entry| format!("{} = {}", it.key, redacted(it));
            format!("{{ {} }}", join(entries.iter().map(pair).collect()))
        }
    }
}

impl DisplayConfig {
    /// Names and values: the settings, and each command that a driver starts a blank screen with.
    pub fn report(&self) -> Vec<(String, String)> {
        let mut facts = vec![("settings".into(), self.redacted.clone())];
        let commands = self
            .build_driver()
            .map(|mut it| driver::start_up(it.as_mut()));
        let fact = |command: &Command| {
            let ops: Vec<_> = command.ops.iter().map(Op::to_string).collect();
            (
                "start-up".into(),
                format!("{}: {}", command.meaning, ops.join(" ")),
            )
        };
        facts.extend(commands.iter().flatten().map(fact));
        facts
    }
}
