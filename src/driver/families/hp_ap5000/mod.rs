//! What the display of HP's ap5000 till needs beside its model file: two-byte sets, set-up and flash.
//! Section numbers are those of its programming guide.

mod flash;
mod setup;

use std::ops::Range;

use super::{Family, PLAIN};
use crate::charset::Code;
use crate::driver::command::CommandSequence;
use crate::driver::described::{self, Additions};
use crate::driver::paint::{Character, Mode, TextModes};
use crate::driver::{CommandKind, DeviceCommand, DeviceError, FontAction, FontStore, Model};
use crate::wire::Command;

const ESC: u8 = 0x1B;
const US: u8 = 0x1F;

/// The two-byte sets have no page numbers, so each is numbered 80h plus its type (9.3.32).
const TWO_BYTE_PAGES: Range<u8> = 0x80..0x84;

/// The ASCII codes that the Japanese and Korean standards give to other signs.
const NATIONAL_CODES: &[u8] = b"\\~";

pub const FAMILY: Family = Family {
    model: Model {
        device_commands: &[
            CommandKind::Reset,
            CommandKind::Identity,
            CommandKind::Status,
            CommandKind::Checksum,
            CommandKind::StartupMessage,
            CommandKind::UserFont,
            CommandKind::UserTable,
        ],
        keys: &["user-font"],
        ..Model::new(|model, options| {
            let user_font = options.user_font;
            described::driver(model, options, Ap5000 { user_font })
        })
    },
    has_two_byte_sets: true,
    ..PLAIN
};

struct Ap5000 {
    user_font: bool,
}

impl Additions for Ap5000 {
    fn modes(&self) -> Option<Command> {
        Some(Command::new(
            "user characters",
            &[ESC, b'%', self.user_font.into()],
        ))
    }

    fn text_modes(&self, character: &Character, modes: TextModes) -> TextModes {
        match (character.page, character.code) {
            (Some(page), _) if TWO_BYTE_PAGES.contains(&page) => {
                let modes = modes.without(Mode::Page).with(Mode::TwoByte, true);
                modes.with(Mode::TwoByteSet, page - TWO_BYTE_PAGES.start)
            }
            (Some(_), _) => modes.with(Mode::TwoByte, false),
            (_, Code::Single(code)) if NATIONAL_CODES.contains(&code) => {
                modes.with(Mode::TwoByte, false)
            }
            _ => modes,
        }
    }

    fn switch(&self, mode: Mode, value: u8) -> Option<Command> {
        let (meaning, function) = match mode {
            Mode::TwoByte => ("two-byte mode", 2),
            Mode::TwoByteSet => ("two-byte set", 3),
            _ => return None,
        };
        Some(Command::new(meaning, &[US, b'(', b'g', function, value]))
    }

    fn sequence(&self, command: DeviceCommand) -> Result<CommandSequence, DeviceError> {
        use setup::{CHECKSUM, FIRMWARE, FONTS, PRODUCT};
        let font = |store, action| match action {
            FontAction::Write(glyphs) => flash::write(store, &glyphs),
            FontAction::Read => Ok(flash::read(store)),
            FontAction::Delete => Ok(flash::delete(store)),
        };
        Ok(match command {
            DeviceCommand::Reset => setup::software_reset(),
            DeviceCommand::Identity => setup::status(&[PRODUCT, FIRMWARE, FONTS]),
            DeviceCommand::Status => setup::status(&[PRODUCT, FIRMWARE, FONTS, CHECKSUM]),
            DeviceCommand::Checksum => setup::status(&[CHECKSUM]),
            DeviceCommand::StartupMessage { text } => setup::startup_message(&text)?,
            DeviceCommand::UserFont(action) => font(FontStore::UserFont, action)?,
            DeviceCommand::UserTable(action) => font(FontStore::UserTable, action)?,
            _ => return Err(DeviceError::Unsupported),
        })
    }
}
