//! A node and its screen, for the tests of every dialect.

use std::time::Duration;

use super::{Dialect, Language, Output, Setup};
use crate::screen::{Bitmap, Screen};
use crate::text::Encoding;
use crate::time::Now;

pub struct Node {
    pub dialect: Box<dyn Dialect>,
    pub screen: Screen,
    pub out: Output,
}

impl Node {
    pub fn with(name: &str, rows: usize, columns: usize, setup: Setup) -> Self {
        Self {
            dialect: Language::named(name).unwrap().create(&setup),
            screen: Screen::new(rows, columns),
            out: Output::default(),
        }
    }

    pub fn sized(name: &str, rows: usize, columns: usize) -> Self {
        Self::with(name, rows, columns, Setup::default())
    }

    pub fn two_by_twenty(name: &str) -> Self {
        Self::sized(name, 2, 20)
    }

    pub fn encoded(name: &str, encoding: &str) -> Self {
        let encoding = Some(Encoding::named(encoding).unwrap());
        let marks = false;
        Self::with(name, 2, 20, Setup { encoding, marks })
    }

    pub fn write(&mut self, bytes: impl AsRef<[u8]>) -> &mut Self {
        self.dialect
            .feed(bytes.as_ref(), &mut self.screen, &mut self.out);
        self
    }

    /// Writes through a second node, which speaks `ansi`.
    pub fn other_writes(&mut self, text: &str) -> &mut Self {
        let mut other = Language::ANSI.create(&Setup::default());
        other.feed(text.as_bytes(), &mut self.screen, &mut Output::default());
        self
    }

    pub fn close(&mut self) -> &mut Self {
        self.dialect.hang_up(&mut self.screen);
        self
    }

    pub fn wait(&mut self, milliseconds: u64) -> &mut Self {
        let (now, time) = (self.screen.now(), Duration::from_millis(milliseconds));
        self.screen.tick(Now {
            moment: now.moment + time,
            local: now.local + time,
        });
        self
    }

    /// Blanks at the ends of `lines` may be left out, and `▒` stands for any private glyph.
    #[track_caller]
    pub fn shows(&mut self, lines: &[&str]) -> &mut Self {
        self.screen.release();
        let columns = self.screen.columns();
        let wanted: Vec<_> = lines.iter().map(|l| format!("{l:columns$}")).collect();
        let found = self.screen.frame().grid.lines();
        let found = found.iter().map(|l| l.replace(|c| c >= '\u{F0000}', "▒"));
        assert_eq!(found.collect::<Vec<_>>(), wanted);
        self
    }

    /// The glyph that is shown in a cell of the top row.
    pub fn drawing(&mut self, column: usize) -> Option<Bitmap> {
        self.screen.release();
        let frame = self.screen.frame();
        let key = frame.grid.row(0)[column].text.as_str().parse().unwrap();
        frame.glyphs.get(&key).copied()
    }

    pub fn replies(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.out.replies)
    }
}
