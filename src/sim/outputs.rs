//! A simulator's replies and violations, each kept up to a limit.

use std::fmt::{self, Display};

use super::Word;

const MOST_VIOLATIONS: usize = 64;
/// Room for two of the longest reply, the HP's user table.
const MOST_REPLY_WORDS: usize = 8192;
const MOST_BYTES_QUOTED: usize = 12;

#[derive(Default)]
pub struct Outputs {
    replies: Vec<Word>,
    violations: Vec<String>,
    omitted: u64,
}

impl Outputs {
    /// Sends characters to the host. Those that exceed the limit are lost.
    pub fn send(&mut self, words: impl IntoIterator<Item = Word>) {
        let room = MOST_REPLY_WORDS.saturating_sub(self.replies.len());
        self.replies.extend(words.into_iter().take(room));
    }

    pub fn reply(&mut self, bytes: &[u8]) {
        self.send(bytes.iter().map(|&byte| Word::plain(byte)));
    }

    pub fn violation(&mut self, what: impl Display) {
        if self.violations.len() < MOST_VIOLATIONS {
            self.violations.push(what.to_string());
        } else {
            self.omitted = self.omitted.saturating_add(1);
        }
    }

    /// Records a violation that quotes the bytes at fault.
    pub fn refuse(&mut self, bytes: &[u8], why: &str) {
        self.violation(format_args!("{}: {why}", Hex(bytes)));
    }

    pub fn take_replies(&mut self) -> Vec<Word> {
        std::mem::take(&mut self.replies)
    }

    pub fn take_violations(&mut self) -> Vec<String> {
        let mut violations = std::mem::take(&mut self.violations);
        match std::mem::take(&mut self.omitted) {
            0 => {}
            omitted => violations.push(format!("and {omitted} more")),
        }
        violations
    }
}

/// The start of a byte string, as the manuals print it.
pub struct Hex<'a>(pub &'a [u8]);

impl Display for Hex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, byte) in self.0.iter().take(MOST_BYTES_QUOTED).enumerate() {
            write!(f, "{}{byte:02X}", if index == 0 { "" } else { " " })?;
        }
        if self.0.len() > MOST_BYTES_QUOTED {
            f.write_str(" ...")?;
        }
        Ok(())
    }
}
