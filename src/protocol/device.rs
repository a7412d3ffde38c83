//! The messages behind `vfdctl device`.

use serde::{Deserialize, Serialize};

/// A 15x16 glyph: rows from the top, with bit 14 the leftmost dot.
pub type LargeGlyph = [u16; 16];

// The comments on the commands are the help of `vfdctl device`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[cfg_attr(
    feature = "daemon",
    derive(clap::Subcommand, strum::EnumDiscriminants),
    strum_discriminants(
        name(CommandKind),
        doc = "A device command without its arguments, as a model lists it.",
        derive(Serialize),
        serde(rename_all = "kebab-case")
    )
)]
pub enum DeviceCommand {
    /// Run the display's self-test
    SelfTest,
    /// Reset the display; its text comes back
    Reset,
    /// Ask what the display is
    Identity,
    /// Ask for the display's status
    Status,
    /// Ask for IBM's engineering change level
    EcLevel,
    /// Ask for the checksum of the display's firmware
    Checksum,
    /// Read back the cursor's position (parallel bus)
    Cursor,
    /// Read back the codes that the display shows (parallel bus)
    Data,
    /// Show one of IBM's indicator messages
    Indicator {
        /// 1 to 9 for U001 to U009, or a text
        message: String,
    },
    /// Write the text that the display shows at power-on into its flash
    StartupMessage {
        /// ASCII, in which {hold S} waits and {speed S} sets the seconds for each character
        text: String,
    },
    // On the command line these two name a file, which `vfdctl` reads or writes.
    #[cfg_attr(feature = "daemon", command(skip))]
    UserFont(FontAction),
    #[cfg_attr(feature = "daemon", command(skip))]
    UserTable(FontAction),
}

/// What to do with a set of glyphs in flash.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum FontAction {
    Write(Vec<(u8, LargeGlyph)>),
    Read,
    Delete,
}

impl DeviceCommand {
    /// Whether the command wears the display's flash.
    pub fn writes_flash(&self) -> bool {
        match self {
            Self::UserFont(action) | Self::UserTable(action) => *action != FontAction::Read,
            command => matches!(command, Self::StartupMessage { .. }),
        }
    }
}

/// The result of a device command.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct DeviceReport {
    /// Names and values, in the order to print them.
    pub facts: Vec<(String, String)>,
    pub glyphs: Vec<(u8, LargeGlyph)>,
}

/// One of the HP's two sets of glyphs in flash.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FontStore {
    /// Replaces the look of codes 20h to FFh.
    UserFont,
    /// A page of its own, codes 80h to FFh.
    UserTable,
}

impl FontStore {
    pub fn command(self, action: FontAction) -> DeviceCommand {
        match self {
            Self::UserFont => DeviceCommand::UserFont(action),
            Self::UserTable => DeviceCommand::UserTable(action),
        }
    }

    pub fn first_code(self) -> u8 {
        match self {
            Self::UserFont => 0x20,
            Self::UserTable => 0x80,
        }
    }
}
