//! The display built into HP's ap5000 till. Section numbers are those of its programming guide.

mod flash;
mod setup;
#[cfg(test)]
mod tests;

use std::ops::Range;

use super::escpos::{self, US};
use crate::charset::{Code, Page, Paging, Rom, Table};
use crate::driver::command::CommandSequence;
use crate::driver::paint::{
    self, Character, CommandSet, Erase, Mode, Profile, Target, TextModes, Wrap,
};
use crate::driver::{
    CommandKind, DeviceCommand, DeviceError, Driver, Features, Model, Options, Support,
};
use crate::wire::{Command, Line, Serial};

/// The two-byte sets have no page numbers, so each is numbered 80h plus its type (9.3.32).
const TWO_BYTE_PAGES: Range<u8> = 0x80..0x84;
const USER_TABLE: u8 = 0xFF;

/// The ASCII codes that the Japanese and Korean standards give to other signs.
const NATIONAL_CODES: &[u8] = b"\\~";

/// The length of the commands for power and the two-byte modes.
const LONGEST_COMMAND: usize = 5;

/// The settings, by index; the cursor is the last.
const POWER: usize = 0;
const FLASH: usize = 1;
const BRIGHTNESS: usize = 2;

const PAGES: [Page; 15] = escpos::code_pages_and(&[
    Page::new(0x80, "Japanese", &[Table::Japanese]),
    Page::new(0x81, "Korean", &[Table::Korean]),
    Page::new(0x82, "Simplified Chinese", &[Table::SimplifiedChinese]),
    Page::new(0x83, "Traditional Chinese", &[Table::TraditionalChinese]),
    Page::new(USER_TABLE, "user table", &[]),
]);

const FEATURES: Features = Features {
    power_save: Support::Native,
    ..escpos::FEATURES
};

pub const MODELS: &[Model] = &[Model {
    line: Line::Serial(Serial {
        baud: 38_400,
        dsr_handshake: true,
        ..Serial::USUAL
    }),
    rom: &Rom {
        pages: &PAGES,
        paging: Paging::PerCell,
        slots: 0,
    },
    features: FEATURES,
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

    ..Model::new("hp-ap5000", "HP ap5000 built-in display", build)
}];

struct Ap5000 {
    user_font: bool,
}

fn build(model: &'static Model, options: &Options) -> Result<Box<dyn Driver>, String> {
    let user_font = options.user_font;
    paint::driver(model, options, Ap5000 { user_font }, &[])
}

impl CommandSet for Ap5000 {
    fn profile(&self) -> Profile {
        Profile {
            steps: escpos::STEPS,
            wrap: Wrap::Ring,
            erase: Some(Erase::CursorRow),
            ..Profile::new(FEATURES)
        }
    }

    fn padding(&self) -> Command {
        paint::returns(LONGEST_COMMAND - 1)
    }

    fn reset(&self) -> Vec<Command> {
        vec![self.padding(), escpos::initialise()]
    }

    fn fixed_modes(&self) -> Vec<Command> {
        let font = escpos::user_set(self.user_font.into());
        vec![escpos::overwrite_mode(), escpos::ascii_set(), font]
    }

    fn locate(&self, row: usize, column: usize) -> Option<Command> {
        Some(escpos::locate(row, column))
    }

    fn text_modes(&self, character: &Character) -> TextModes {
        let modes = TextModes::ANY.with(Mode::Reverse, character.attributes.reverse);
        match (character.page, character.code) {
            (Some(page), _) if TWO_BYTE_PAGES.contains(&page) => {
                let modes = modes.with(Mode::TwoByte, true);
                modes.with(Mode::TwoByteSet, page - TWO_BYTE_PAGES.start)
            }
            (Some(page), _) => modes.with(Mode::TwoByte, false).with(Mode::Page, page),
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
            _ => return escpos::switch(mode, value),
        };
        Some(Command::new(meaning, &[US, b'(', b'g', function, value]))
    }

    fn erase(&self, _row: usize) -> Option<Command> {
        Some(escpos::clear_line())
    }

    fn settings(&self, target: &Target) -> Vec<u8> {
        vec![
            target.lit.into(),
            escpos::flash_units(target.flash),
            paint::level(target.brightness, escpos::BRIGHTNESS_LEVELS),
            target.cursor.is_some().into(),
        ]
    }

    fn set(&self, index: usize, settings: &[u8]) -> Option<(Command, Range<usize>)> {
        let value = settings[index];
        let command = match index {
            POWER => Command::new("display power", &[US, b'(', b'a', b'@', value]),
            FLASH => escpos::flash(value),
            BRIGHTNESS => escpos::brightness(value),
            _ => escpos::cursor(value),
        };
        Some((command, index..index + 1))
    }

    fn sequence(&self, command: DeviceCommand) -> Result<CommandSequence, DeviceError> {
        use setup::{CHECKSUM, FIRMWARE, FONTS, PRODUCT};
        Ok(match command {
            DeviceCommand::Reset => setup::software_reset(),
            DeviceCommand::Identity => setup::status(&[PRODUCT, FIRMWARE, FONTS]),
            DeviceCommand::Status => setup::status(&[PRODUCT, FIRMWARE, FONTS, CHECKSUM]),
            DeviceCommand::Checksum => setup::status(&[CHECKSUM]),
            DeviceCommand::StartupMessage(text) => setup::startup_message(&text)?,
            DeviceCommand::ReadFont(store) => flash::read(store),
            DeviceCommand::WriteFont(store, glyphs) => flash::write(store, &glyphs)?,
            DeviceCommand::DeleteFont(store) => flash::delete(store),
            _ => return Err(DeviceError::Unsupported),
        })
    }
}
