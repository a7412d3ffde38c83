//! Application bytes to screen edits, with no I/O: the dialects, recognising them, and all that is
//! inferred about a program.
//!
//! A right program is shown as on the display that it was written for. Two mistakes are corrected where
//! the bytes show them: a [line that is too long](long_line), and a [row that is written
//! again](rewrite) with a shorter amount.

mod code_page;
mod corrections;
mod dialects;
mod long_line;
mod narrow;
mod portion;
mod program;
mod receipt;
mod recognition;
mod rewrite;
mod row_edge;
mod run;
mod stream;
mod tab;
mod unknown;

#[cfg(test)]
pub(crate) mod tests;

pub use code_page::{Language, Page, likely_readings};
pub use corrections::Corrections;
pub use dialects::{Dialect, NATIONAL_SETS};
pub use long_line::page_break;
pub use receipt::{Part, ReceiptFilter};
pub use run::{Edge, Ending, Run, Surface, opened_row};
pub use stream::Stream;

use std::sync::Arc;

use serde_json::Value;

use crate::screen::Screen;
use crate::text::Encoding;
use crate::text::justify::Wrap;
use crate::time::Moment;
use dialects::Characters;
use unknown::Unknown;

/// Whose numbers `ESC t` uses for the code pages on which makers disagree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PageNumbers {
    Printer,
    Bixolon,
}

/// What a dialect needs to know of its node and display.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Setup {
    /// The `encoding` key; `None` leaves it to the dialect.
    pub encoding: Option<Encoding>,
    /// The code page of the machine's language, where that is not 437.
    pub local_page: Option<u16>,
    /// The national set at power-on, as an index of [`NATIONAL_SETS`].
    pub national_set: u8,
    /// Whether the tube has a point and a comma beside each character.
    pub marks: bool,
    pub wrap: Wrap,
    /// The `page-numbers` key; `None` goes by the program's other commands.
    pub page_numbers: Option<PageNumbers>,
    pub corrections: Arc<Corrections>,
}

impl Setup {
    /// The settings for reading into `out`.
    fn for_output(&self, out: &Output) -> Self {
        let wrap = if out.is_trial {
            Wrap::Terminal
        } else {
            self.wrap
        };
        Self {
            wrap,
            ..self.clone()
        }
    }

    /// The code page at power-on, in a dialect whose own is `default`.
    fn power_on_page(&self, default: u16) -> Page {
        let local = self.local_page.map_or(Page::Default(default), Page::Local);
        self.encoding.map_or(local, Page::Configured)
    }
}

/// What a dialect has to say.
#[derive(Debug, Default)]
pub struct Output {
    /// For the application.
    pub replies: Vec<u8>,
    /// For the log and `vfdctl doctor`: the latest thing that went wrong, and the fix.
    pub complaint: Option<String>,
    /// The latest text that is not UTF-8, from a program that has selected no code page.
    pub legacy_text: Option<Vec<u8>>,
    /// How many commands a program for this dialect would hardly send. `ansi` may take some back.
    doubts: isize,
    unknown: Unknown,
    /// Only the doubts are wanted, so the dialect may spare itself the work of keeping amounts whole.
    is_trial: bool,
}

impl Output {
    fn trial() -> Self {
        Self {
            is_trial: true,
            ..Self::default()
        }
    }
}

/// One dialect at work, with all that its program has set. Others may edit the screen between calls.
trait Interpreter {
    /// Takes the next bytes, which may end anywhere.
    fn feed(&mut self, bytes: &[u8], screen: &mut Screen, out: &mut Output);

    /// Shows what it can of an unfinished command, as though no more were to come.
    fn guess(&mut self, screen: &mut Screen, out: &mut Output);

    /// Another program has opened the node, so the next text may not continue the last.
    fn interrupt(&mut self);

    /// The program has closed the node: its unfinished command is dropped, and modes stay.
    fn hang_up(&mut self, screen: &mut Screen, out: &mut Output);

    /// When to call [`Interpreter::give_up`], while it is swallowing bytes and sees no end.
    fn deadline(&self) -> Option<Moment>;

    fn give_up(&mut self, screen: &mut Screen, out: &mut Output);

    /// The start of a command whose end has not come yet.
    fn unfinished(&self) -> Vec<u8>;

    fn is_mid_command(&self) -> bool;

    /// Whether the unfinished command is one whose text ends with CR.
    fn is_mid_text(&self) -> bool {
        false
    }

    /// How much of these whole `lines` of text it would lay out. The others scroll away unread.
    fn lasting_length(&self, lines: &str, _screen: &Screen) -> usize {
        lines.len()
    }

    /// How many of its doubts the end of the present line may take back.
    fn open_doubts(&self) -> isize {
        0
    }

    /// The modes that an application has set, to carry across a restart of the daemon.
    fn modes(&self) -> Value;

    /// Takes back what [`Interpreter::modes`] gave, in this release or an earlier one.
    fn restore(&mut self, modes: Value);

    fn duplicate(&self) -> Box<dyn Interpreter>;

    /// Goes on from where another dialect has left `screen`, and with its `characters` if given.
    fn take_over(&mut self, screen: &Screen, characters: Option<&Characters>);

    /// The code page in which text is read now, if it is not UTF-8.
    fn page(&self) -> Page;

    /// The code page and national set of a pole display.
    fn characters(&self) -> Option<&Characters> {
        None
    }

    /// Whether a printer is selected, by this program or an earlier one.
    fn is_for_printer(&self) -> bool {
        false
    }

    /// Whether bytes go to a printer behind the display.
    fn is_printing(&self) -> bool {
        false
    }
}

/// Clears `screen` and shows `text`, which may hold `ansi` escapes, all at once.
pub fn show_text(text: &str, screen: &mut Screen, setup: &Setup) -> Output {
    let (mut out, national_set) = (Output::default(), 0);
    let setup = Setup {
        national_set,
        ..setup.clone()
    };
    screen.touch();
    screen.clear();
    screen.move_to(0, 0);
    (Dialect::ANSI.interpreter(&setup)).feed(text.as_bytes(), screen, &mut out);
    screen.release();
    out
}
