//! Nine-bit characters in a stream of bytes: `FF 00 xx` is marked, and a plain FF is `FF FF`.
//!
//! It is also how a tty under `PARMRK` reports a parity error.

use crate::wire::Word;

const ESCAPE: u8 = 0xFF;
const MARK: u8 = 0x00;

/// Appends one character to `out`.
pub fn encode(Word { byte, marked }: Word, out: &mut Vec<u8>) {
    if marked {
        out.extend([ESCAPE, MARK]);
    } else if byte == ESCAPE {
        out.push(ESCAPE);
    }
    out.push(byte);
}

/// Reads characters from bytes that may be split anywhere.
#[derive(Clone, Copy, Debug, Default)]
pub struct Decoder(State);

#[derive(Clone, Copy, Debug, Default)]
enum State {
    #[default]
    Plain,
    Escape,
    Mark,
}

impl Decoder {
    /// The character that `byte` completes. An FF before anything but FF or 00 is dropped.
    pub fn push(&mut self, byte: u8) -> Option<Word> {
        let (state, marked) = match (self.0, byte) {
            (State::Plain, ESCAPE) => (State::Escape, None),
            (State::Escape, MARK) => (State::Mark, None),
            (State::Mark, _) => (State::Plain, Some(true)),
            _ => (State::Plain, Some(false)),
        };
        self.0 = state;
        marked.map(|marked| Word { byte, marked })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ff_is_doubled_only_when_plain() {
        let mut bytes = Vec::new();
        encode(Word::plain(0xFF), &mut bytes);
        encode(Word::marked(0xFF), &mut bytes);
        encode(Word::plain(0x00), &mut bytes);
        assert_eq!(bytes, [0xFF, 0xFF, 0xFF, 0x00, 0xFF, 0x00]);
    }

    #[test]
    fn every_character_survives_the_round_trip() {
        let both = |byte| [false, true].map(|marked| Word { byte, marked });
        let words: Vec<_> = (0..=0xFF).flat_map(both).collect();
        let mut bytes = Vec::new();
        for word in &words {
            encode(*word, &mut bytes);
        }
        let mut decoder = Decoder::default();
        let decoded: Vec<_> = bytes.iter().filter_map(|&b| decoder.push(b)).collect();
        assert_eq!(decoded, words);
    }
}
