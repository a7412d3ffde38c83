//! A USB printer, or a USB printer cable. The kernel makes one transfer at a time, which closing cancels.
//!
//! Every open of a two-way printer starts a read, whatever its flags, and the next open drops what
//! was read (`usblp_open`). That may be the receipt program's status reply, so opens are kept few.

use std::fs::File;
use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use super::printer::PrinterFile;
use super::serial::SerialDevice;
use super::stream;
use crate::time::Moment;
use crate::wire::Word;

pub struct Usblp(pub File);

/// Tells, without opening the device, whether the printer has come or gone since the last call.
/// The display has then probably lost its power, which makes a refresh worth an open.
pub fn replug_detector(path: &Path) -> impl FnMut() -> bool + use<> {
    let (path, mut last) = (path.to_owned(), None);
    move || {
        let node = path.metadata().ok().map(|it| it.ino());
        std::mem::replace(&mut last, node) != node
    }
}

impl PrinterFile for Usblp {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        stream::write_some(&self.0, bytes)
    }

    fn unsent(&mut self) -> io::Result<usize> {
        stream::check_present(&self.0)?;
        Ok(usize::from(!stream::is_writable(&self.0)))
    }
}

/// A printer cable that leads to a display alone.
impl SerialDevice for Usblp {
    fn write(&mut self, bytes: &[u8], _marked: bool, _start: Moment) -> io::Result<usize> {
        stream::write_some(&self.0, bytes)
    }

    fn read(&mut self, _words: &mut Vec<Word>) -> io::Result<()> {
        stream::check_present(&self.0)
    }

    fn descriptor(&self) -> Option<BorrowedFd<'_>> {
        Some(self.0.as_fd())
    }

    fn is_uart(&self) -> bool {
        true
    }

    /// The device is not writable during a transfer.
    fn queued(&mut self) -> usize {
        if stream::is_writable(&self.0) {
            0
        } else {
            usize::MAX
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_new_or_a_missing_node_is_worth_a_refresh() {
        let directory = tempfile::tempdir().unwrap();
        let [path, old] = ["lp0", "old"].map(|name| directory.path().join(name));
        let mut has_changed = replug_detector(&path);
        let mut two_looks = || [has_changed(), has_changed()];
        File::create(&path).unwrap();
        assert_eq!(two_looks(), [true, false]);
        std::fs::rename(&path, old).unwrap();
        File::create(&path).unwrap();
        assert_eq!(two_looks(), [true, false]);
        std::fs::remove_file(&path).unwrap();
        assert_eq!(two_looks(), [true, false]);
    }
}
