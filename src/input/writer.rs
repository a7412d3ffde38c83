//! What a writer's text has shown of how it draws.

use serde::{Deserialize, Serialize};

use super::Ending;

/// How a writer gets its text into place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Habit {
    /// It begins each text in the first column, as `echo` does.
    #[default]
    Lines,
    /// It has placed text inside a row, so it may send fields or only the cells that change.
    Cells,
    /// It has set a scroll region, as curses does, which keeps its own copy of the screen.
    FullScreen,
}

/// Whether a writer has shown that it counts columns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Counting {
    #[default]
    Unknown,
    /// A text has filled one row exactly. That may be chance, so it holds only until the close.
    OneRow,
    /// A text has gone on from a row that it had laid out.
    SeveralRows,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Writer {
    #[serde(rename = "writer")]
    pub habit: Habit,
    pub counting: Counting,
    /// The column where the last text ended. Text that begins there continues it.
    pub column: usize,
    /// The last command was CR or LF.
    pub is_at_line_start: bool,
    /// The node has been closed since the last text. Many tills open it for each message.
    pub has_closed: bool,
}

impl Writer {
    /// Notes what has come after a text.
    pub fn note(&mut self, ending: Ending) {
        // An `echo` after a close is another program, which inherits nothing.
        if self.has_closed && ending == Ending::LineFeed {
            *self = Self::default();
        }
        self.is_at_line_start = ending.ends_line();
    }

    /// A writer that begins with a clear has no cells left to send differences against.
    pub fn note_clear(&mut self) {
        if self.has_closed {
            self.habit = Habit::Lines;
        }
    }

    pub fn hang_up(&mut self) {
        self.has_closed = true;
        self.habit = self.habit.min(Habit::Cells);
        if self.counting == Counting::OneRow {
            self.counting = Counting::Unknown;
        }
    }
}
