//! The installer's commands, which stay off the text path.

pub mod sequence;

use serde::{Deserialize, Serialize};

pub use crate::charset::bdf::LargeGlyph;

/// One of the HP's two sets of glyphs in flash.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum FontStore {
    /// Replaces the look of codes 20h to FFh.
    UserFont,
    /// A page of its own, codes 80h to FFh.
    UserTable,
}

impl FontStore {
    pub fn first_code(self) -> u8 {
        match self {
            Self::UserFont => 0x20,
            Self::UserTable => 0x80,
        }
    }
}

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

/// What `vfdctl device` can ask of a display.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum DeviceCommand {
    SelfTest,
    Reset,
    Identity,
    Status,
    EcLevel,
    /// The IEE's firmware checksum, or the HP's memory checksum.
    Checksum,
    ReadCursor,
    /// Reads back the codes on the glass.
    ReadData,
    /// IBM's "U00n", 1 to 9.
    Indicator(u8),
    IndicatorText(String),
    /// ASCII, in which `{hold S}` waits and `{speed S}` sets the seconds for each character.
    StartupMessage(String),
    WriteFont(FontStore, Vec<(u8, LargeGlyph)>),
    ReadFont(FontStore),
    DeleteFont(FontStore),
}

impl DeviceCommand {
    /// Whether the command wears the display's flash.
    pub fn writes_flash(&self) -> bool {
        matches!(
            self,
            Self::StartupMessage(_) | Self::WriteFont(..) | Self::DeleteFont(_)
        )
    }
}

/// The result of a device command.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct DeviceReport {
    /// Names and values, in the order to print them.
    pub facts: Vec<(String, String)>,
    pub glyphs: Vec<(u8, LargeGlyph)>,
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
