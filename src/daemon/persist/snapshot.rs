//! A screen in a memory file, which the next daemon gets from the descriptor store.
//!
//! The file starts with the length and the CRC-32 of the JSON that follows, both little-endian.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fs::File;
use std::os::fd::AsFd;
use std::os::unix::fs::FileExt;

use crc::{CRC_32_ISO_HDLC, Crc};
use serde::{Deserialize, Serialize};

use super::store::{Store, memory_file};
use crate::screen::Screen;
use crate::upos::service::LineDisplay;

pub static CRC: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);

const VERSION: u32 = 1;
const HEADER_BYTES: usize = 8;
const MAX_BYTES: u32 = 16 << 20;

#[derive(Serialize, Deserialize)]
pub struct Snapshot<'a> {
    version: u32,
    pub screen: Cow<'a, Screen>,
    pub pos: Cow<'a, LineDisplay>,
    /// The modes of each node's dialect, by `NODE/DIALECT`.
    pub modes: BTreeMap<String, serde_json::Value>,
}

impl<'a> Snapshot<'a> {
    pub fn new(screen: &'a Screen, pos: &'a LineDisplay) -> Self {
        Self {
            version: VERSION,
            screen: Cow::Borrowed(screen),
            pos: Cow::Borrowed(pos),
            modes: BTreeMap::new(),
        }
    }
}

#[derive(Debug)]
pub struct SnapshotFile {
    file: File,
    /// Whether the file holds the screen as it is now.
    current: bool,
}

impl SnapshotFile {
    /// The file of this name in the store, or a new one; `None` where there is no store.
    pub fn open(store: &mut Store, name: &str) -> Option<Self> {
        let descriptor = match store.take(name) {
            Some(descriptor) => descriptor,
            None if !store.is_active() => return None,
            None => {
                let descriptor = memory_file(name)?;
                store.keep(name, descriptor.as_fd());
                descriptor
            }
        };
        Some(Self {
            file: descriptor.into(),
            current: true,
        })
    }

    pub fn is_current(&self) -> bool {
        self.current
    }

    pub fn load(&self) -> Option<Snapshot<'static>> {
        let mut header = [[0; 4]; 2];
        (self.file.read_exact_at(header.as_flattened_mut(), 0)).ok()?;
        let [length, checksum] = header.map(u32::from_le_bytes);
        let mut json = vec![0; length.min(MAX_BYTES) as usize];
        (self.file.read_exact_at(&mut json, HEADER_BYTES as u64)).ok()?;
        let json = Some(json).filter(|json| CRC.checksum(json) == checksum)?;
        let snapshot: Snapshot<'_> = serde_json::from_slice(&json).ok()?;
        (snapshot.version <= VERSION).then_some(snapshot)
    }

    /// Call this before the screen changes. If the daemon is then killed, the next one starts with
    /// a blank screen and not with an old price.
    pub fn outdate(&mut self) {
        if std::mem::take(&mut self.current) {
            let _ = self.file.write_all_at(&[0; HEADER_BYTES], 0);
        }
    }

    pub fn save(&mut self, snapshot: &Snapshot<'_>) {
        let json = serde_json::to_vec(snapshot).unwrap_or_default();
        let header = [json.len() as u32, CRC.checksum(&json)].map(u32::to_le_bytes);
        let _ = (self.file).write_all_at(&[header.as_flattened(), &json].concat(), 0);
        self.current = true;
    }
}

#[cfg(test)]
mod tests {
    use serde_json::Value;

    use super::*;

    const FIRST_FORMAT: &str = include_str!("../../../tests/formats/screen-1.json");

    fn file_of_the_first_format() -> SnapshotFile {
        let file = SnapshotFile {
            file: tempfile::tempfile().unwrap(),
            current: true,
        };
        let json = FIRST_FORMAT.as_bytes();
        let (length, checksum) = (json.len() as u32, CRC.checksum(json));
        let bytes = [&length.to_le_bytes(), &checksum.to_le_bytes(), json].concat();
        file.file.write_all_at(&bytes, 0).unwrap();
        file
    }

    #[test]
    fn first_format_opens_whole() {
        let mut file = file_of_the_first_format();
        let snapshot = file.load().unwrap();
        assert_eq!(snapshot.screen.grid().lines()[1], "TOTAL         1,29 €");
        file.save(&snapshot);
        let again = serde_json::to_value(file.load().unwrap()).unwrap();
        assert_eq!(again, serde_json::from_str::<Value>(FIRST_FORMAT).unwrap());
    }

    #[test]
    fn outdated_or_torn_screen_is_never_restored() {
        let mut outdated = file_of_the_first_format();
        outdated.outdate();
        assert!(outdated.load().is_none());

        let torn = file_of_the_first_format();
        let digit = HEADER_BYTES + FIRST_FORMAT.find("\"9\"").unwrap() + 1;
        torn.file.write_all_at(b"7", digit as u64).unwrap();
        assert!(torn.load().is_none());
    }
}
