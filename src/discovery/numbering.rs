//! The saved record of which display has which number.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::config::MAX_DISPLAYS;
use crate::text::{file, replace};

const FILE_NAME: &str = "numbering.json";
const VERSION: u32 = 1;
const MAX_FILE_BYTES: usize = 1 << 20;

/// A display that udev found, as it was last seen.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Found {
    /// The USB id; `None` on a built-in port.
    pub id: Option<String>,
    pub serial: Option<String>,
    pub path: String,
    pub model: String,
    pub options: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Owner {
    /// A display of the config or the flags, by its port as written there.
    Named(String),
    Found(Found),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Record {
    pub number: usize,
    /// The number of the display's second side.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub back: Option<usize>,
    /// The USB socket in which it was last seen.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub socket: Option<String>,
    pub owner: Owner,
}

impl Record {
    pub fn numbers(&self) -> impl Iterator<Item = usize> + use<> {
        std::iter::once(self.number).chain(self.back)
    }
}

#[derive(Serialize, Deserialize)]
struct Contents {
    version: u32,
    displays: Vec<Record>,
}

pub struct Numbering {
    pub records: Vec<Record>,
    saved: Vec<Record>,
    path: PathBuf,
}

impl Numbering {
    /// A file that cannot be used is set aside, and never stops the daemon.
    pub fn load(directory: &Path) -> Self {
        let path = directory.join(FILE_NAME);
        let records = match read(&path) {
            Ok(records) => records,
            Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
            Err(error) => {
                let aside = path.with_added_extension("damaged");
                let _ = fs::rename(&path, &aside);
                let (path, aside) = (path.display(), aside.display());
                log::warn!(
                    "{path} cannot be used ({error}) and is now {aside}; displays are numbered \
                     anew, so check `vfdctl list`"
                );
                Vec::new()
            }
        };
        Self {
            saved: records.clone(),
            records,
            path,
        }
    }

    /// Writes any changes. After a failure, the next call tries again.
    pub fn save(&mut self) {
        if self.records == self.saved {
            return;
        }
        let contents = Contents {
            version: VERSION,
            displays: self.records.clone(),
        };
        let json = serde_json::to_string_pretty(&contents).unwrap_or_default() + "\n";
        let directory = self.path.parent().unwrap_or(&self.path);
        let saved = fs::create_dir_all(directory);
        match saved.and_then(|()| replace(&self.path, json.as_bytes())) {
            Ok(()) => self.saved = contents.displays,
            Err(error) => log::warn!(
                "cannot save {} ({error}), so numbers may change at the next start; make room on \
                 its disk and reload vfdd",
                self.path.display()
            ),
        }
    }
}

fn read(path: &Path) -> io::Result<Vec<Record>> {
    let damaged = |cause| Err(io::Error::new(ErrorKind::InvalidData, cause));
    // Opening a pipe would wait for ever.
    if !fs::metadata(path)?.is_file() {
        return damaged("it is not a file");
    }
    let text = file::decode(&file::read(File::open(path)?, MAX_FILE_BYTES)?, None);
    let contents: Contents = serde_json::from_str(&text)?;
    if contents.version > VERSION {
        return damaged("it is from a later vfd");
    }
    let mut taken = [false; MAX_DISPLAYS];
    for number in contents.displays.iter().flat_map(Record::numbers) {
        if (taken.get_mut(number)).is_none_or(|taken| std::mem::replace(taken, true)) {
            return damaged("a number is too high or given twice");
        }
    }
    Ok(contents.displays)
}
