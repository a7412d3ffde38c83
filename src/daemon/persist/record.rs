//! A value in a memory file, stored so that one which was only half written is never read.
//!
//! A record is the length and the CRC-32 of some JSON, both little-endian, and then that JSON.

use std::fs::File;
use std::os::unix::fs::FileExt;

use crc::{CRC_32_ISO_HDLC, Crc};
use serde::Serialize;
use serde::de::DeserializeOwned;

pub static CRC: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);

pub const HEADER_BYTES: usize = 8;
pub const MAX_BYTES: u32 = 16 << 20;

pub fn read<T: DeserializeOwned>(file: &File, at: u64) -> Option<T> {
    let mut header = [[0; 4]; 2];
    file.read_exact_at(header.as_flattened_mut(), at).ok()?;
    let [length, checksum] = header.map(u32::from_le_bytes);
    let mut json = vec![0; length.min(MAX_BYTES) as usize];
    (file.read_exact_at(&mut json, at + HEADER_BYTES as u64)).ok()?;
    let json = Some(json).filter(|json| CRC.checksum(json) == checksum)?;
    serde_json::from_slice(&json).ok()
}

pub fn write(file: &File, at: u64, value: &impl Serialize) {
    let json = serde_json::to_vec(value).unwrap_or_default();
    let header = [json.len() as u32, CRC.checksum(&json)].map(u32::to_le_bytes);
    let _ = file.write_all_at(&[header.as_flattened(), &json].concat(), at);
}
