//! The installer's commands, which stay off the text path.

pub mod sequence;

use serde::Serialize;

pub use crate::protocol::{DeviceCommand, DeviceReport, FontStore, LargeGlyph};

/// A subcommand of `vfdctl device`, as the model table lists it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum CommandKind {
    SelfTest,
    Reset,
    Identity,
    Status,
    EcLevel,
    Checksum,
    Cursor,
    Data,
    Indicator,
    StartupMessage,
    UserFont,
    UserTable,
}

impl std::fmt::Display for CommandKind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.serialize(f)
    }
}

/// Why a device command failed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DeviceError {
    #[error("this model has no such command; `vfdctl models` lists the ones that it has")]
    Unsupported,
    #[error(
        "timed out: the display did not answer; check its power and that the cable carries its \
         transmit line"
    )]
    Timeout,
    /// The request cannot be sent as it is, or the display turned it down; the text says the fix.
    #[error("{0}")]
    Refused(String),
}

/// The progress or the end of the running device command.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DeviceEvent {
    Progress { done: usize, total: usize },
    Finished(Result<DeviceReport, DeviceError>),
}
