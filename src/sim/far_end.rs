//! A simulated display at the far end of a pty.

use super::{Setup, Simulator, Word, for_model};
use crate::wire::Line;
use crate::wire::escaped::{self, Decoder};

pub struct FarEnd {
    pub display: Box<dyn Simulator>,
    /// For a nine-bit line.
    decoder: Option<Decoder>,
}

impl FarEnd {
    pub fn new(name: &str, line: Line, setup: &Setup) -> Option<Self> {
        Some(Self {
            display: for_model(name, setup)?,
            decoder: (line == Line::NineBit).then(Decoder::default),
        })
    }

    /// Takes bytes from the host, and returns the display's. A pty keeps no timing to check.
    pub fn exchange(&mut self, bytes: &[u8]) -> Vec<u8> {
        let mut replies = Vec::new();
        for &byte in bytes {
            let word = match &mut self.decoder {
                Some(decoder) => decoder.push(byte),
                None => Some(Word::plain(byte)),
            };
            let Some(word) = word else { continue };
            self.display.receive(word, None);
            for reply in self.display.replies() {
                match self.decoder {
                    Some(_) => escaped::encode(reply, &mut replies),
                    None => replies.push(reply.byte),
                }
            }
        }
        replies
    }
}
