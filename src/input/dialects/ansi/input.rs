//! Makes valid UTF-8 of any bytes, reading those that are not UTF-8 in a legacy encoding.

use crate::text::Encoding;
use crate::text::encoding::FIRST_TRAIL_BYTE;

#[derive(Clone, Debug)]
pub struct Input {
    fallback: Encoding,
    /// The start of a character that the last bytes left unfinished.
    partial: Vec<u8>,
}

impl Input {
    pub fn new(fallback: Encoding) -> Self {
        Self {
            fallback,
            partial: Vec::new(),
        }
    }

    pub fn partial(&self) -> &[u8] {
        &self.partial
    }

    /// Hands `sink` the UTF-8 for `bytes`. Unless they are the `last`, an unfinished character
    /// waits for the next call.
    pub fn decode(&mut self, bytes: &[u8], last: bool, mut sink: impl FnMut(&str)) {
        let mut joined = std::mem::take(&mut self.partial);
        let mut rest = if joined.is_empty() {
            bytes
        } else {
            joined.extend_from_slice(bytes);
            &joined
        };
        loop {
            let error = match str::from_utf8(rest) {
                Ok(text) => return sink(text),
                Err(error) => error,
            };
            let (valid, invalid) = rest.split_at(error.valid_up_to());
            sink(str::from_utf8(valid).unwrap_or_default());
            let width = self.fallback.width(invalid[0]);
            if !last && (error.error_len().is_none() || invalid.len() < width) {
                self.partial = invalid.to_vec();
                return;
            }
            let has_trail = invalid.get(1).is_some_and(|&byte| byte >= FIRST_TRAIL_BYTE);
            let (legacy, after) = invalid.split_at(if has_trail { width } else { 1 });
            sink(&self.fallback.decode(legacy));
            rest = after;
        }
    }
}
