//! Text with no escape in it, taken in bulk so that a flood costs little.

use vte::Perform;

use super::terminal::Terminal;
use crate::dialect::ascii::{BEL, FF};

impl Terminal<'_> {
    /// Does what the parser would do with `text` between two escapes.
    pub fn plain_text(&mut self, text: &str) {
        let mut rest = self.lasting_part(text);
        while let Some(character) = rest.chars().next() {
            rest = &rest[character.len_utf8()..];
            match character {
                '\0'..='\x1F' | '\u{80}'..='\u{9F}' => self.execute(character as u8),
                ' '..='~' => {
                    self.print(character);
                    rest = &rest[self.continue_row(rest.as_bytes())..];
                }
                _ => self.print(character),
            }
        }
    }

    /// `text` without the lines that would scroll away and leave no trace.
    fn lasting_part<'t>(&self, text: &'t str) -> &'t str {
        if self.modes.region.is_some() || self.screen.is_held() || self.screen.has_effects() {
            return text;
        }
        // From any row, this many new lines reach the bottom and then replace every row.
        let mut line_ends = text.rmatch_indices('\n');
        let Some((start, _)) = line_ends.nth(2 * self.screen.rows()) else {
            return text;
        };
        let skipped = &text.as_bytes()[..start];
        let leaves_trace = skipped.contains(&BEL) || skipped.contains(&FF);
        if leaves_trace { text } else { &text[start..] }
    }

    /// Writes as much of the ASCII at the start of `bytes` as fits the row, and says how much.
    fn continue_row(&mut self, bytes: &[u8]) -> usize {
        let (row, column) = (self.screen.cursor.row, self.screen.cursor.column);
        let fitting = bytes.iter().take(self.screen.columns() - column);
        let count = fitting.take_while(|it| matches!(it, b' '..=b'~')).count();
        if count > 0 {
            (self.screen).put_ascii(row, column, &bytes[..count], self.modes.pen);
            self.screen.cursor.column += count;
            self.modes.latest = Some((row, column + count - 1));
        }
        count
    }
}
