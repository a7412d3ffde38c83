//! Matrix Orbital's VK modules. Every byte but FEh is a glyph.

use std::ops::Range;

use crate::charset::{Code, Page, Paging, Rom};
use crate::driver::command::CommandSequence;
use crate::driver::paint::{self, Character, CommandSet, Profile, Step, Target};
use crate::driver::{
    Answers, CommandKind, DeviceCommand, DeviceError, Driver, Features, Model, Options, Support,
};
use crate::screen::Bitmap;
use crate::wire::{Command, Line, Serial};

const PREFIX: u8 = 0xFE;
const SEND_TYPE: u8 = 0x37;
/// Its parameter is the minutes until the display turns off again, or 0 for never.
const DISPLAY_ON: u8 = 0x42;
const WRAP: u8 = 0x43;
const MOVE: u8 = 0x47;
const HOME: u8 = 0x48;
const UNDERLINE_CURSOR_OFF: u8 = 0x4B;
const DEFINE: u8 = 0x4E;
const NO_SCROLLING: u8 = 0x52;
const BLOCK_CURSOR_OFF: u8 = 0x54;
const CLEAR: u8 = 0x58;
/// Its parameter runs from 0, the brightest, to 3.
const SET_BRIGHTNESS: u8 = 0x59;
/// While this is on, every mode that is sent wears the module's memory.
const REMEMBER: u8 = 0x93;

const BRIGHTNESS_LEVELS: u8 = 4;
const SLOTS: &[u8] = &[0, 1, 2, 3, 4, 5, 6, 7];
/// The bytes that follow the first of a glyph's definition.
const GLYPH_PARAMETERS: usize = 10;

const BASE: Model = Model {
    line: Line::Serial(Serial {
        baud: 19_200,
        ..Serial::USUAL
    }),
    rom: &Rom {
        // The Japanese font has other signs at these two codes.
        pages: &[Page {
            lost_ascii: "\\~",
            ..Page::new(0, "ASCII", &[])
        }],
        paging: Paging::WholeScreen,
        slots: SLOTS.len(),
    },
    features: Features {
        brightness: Support::Native,
        ..Features::TEXT_ONLY
    },
    device_commands: &[CommandKind::Reset, CommandKind::Identity],
    // Its transmit line is often left unwired.
    answers: Answers::Perhaps,
    keys: &["glyphs"],
    ..Model::new(
        "matrix-orbital-vk",
        "Matrix Orbital VK module, such as the VK202-25",
        build,
    )
};

pub const MODELS: &[Model] = &[
    BASE,
    BASE.sized(
        "matrix-orbital-vk-16x2",
        "Matrix Orbital VK module, 16x2",
        16,
        2,
    ),
    BASE.sized(
        "matrix-orbital-vk-20x4",
        "Matrix Orbital VK module, 20x4",
        20,
        4,
    ),
    BASE.sized(
        "matrix-orbital-vk-40x2",
        "Matrix Orbital VK module, 40x2",
        40,
        2,
    ),
];

struct MatrixOrbital(Profile);

fn build(model: &'static Model, options: &Options) -> Result<Box<dyn Driver>, String> {
    let profile = Profile {
        steps: &[(Step::Rewrite, b" ")],
        slots: paint::slots(SLOTS, options, true),
        ..Profile::new(model.features)
    };
    paint::driver(
        model,
        &paint::without_codes(&[PREFIX], options),
        MatrixOrbital(profile),
        &[],
    )
}

impl CommandSet for MatrixOrbital {
    fn profile(&self) -> Profile {
        self.0
    }

    /// No single byte is harmless. After a cut command these may leave a letter, which the rest of
    /// the refresh overwrites.
    fn padding(&self) -> Command {
        Command::new(
            "resynchronise",
            &[PREFIX, HOME].repeat(GLYPH_PARAMETERS / 2),
        )
    }

    /// The Remember switch is itself saved, so a refresh leaves it out.
    fn reset(&self) -> Vec<Command> {
        vec![
            self.padding(),
            Command::new("remember off", &[PREFIX, REMEMBER, 0]),
            Command::new("clear", &[PREFIX, CLEAR]),
        ]
    }

    fn fixed_modes(&self) -> Vec<Command> {
        vec![
            Command::new("no scrolling", &[PREFIX, NO_SCROLLING]),
            Command::new("display on", &[PREFIX, DISPLAY_ON, 0]),
            Command::new("wrap", &[PREFIX, WRAP]),
            Command::new(
                "hide cursor",
                &[PREFIX, UNDERLINE_CURSOR_OFF, PREFIX, BLOCK_CURSOR_OFF],
            ),
        ]
    }

    fn locate(&self, row: usize, column: usize) -> Option<Command> {
        Some(Command::new(
            "move cursor",
            &[PREFIX, MOVE, column as u8 + 1, row as u8 + 1],
        ))
    }

    /// `vfdctl test` asks for every code, the prefix too.
    fn character(&self, character: &Character) -> Command {
        match character.code {
            Code::Single(PREFIX) => Command::text(b" "),
            code => paint::text(code),
        }
    }

    /// The eighth row is the cursor's.
    fn define(&self, slot: u8, glyph: &Bitmap) -> Option<Command> {
        Some(
            Command::new("define glyph", &[PREFIX, DEFINE, slot])
                .then(&glyph.0)
                .then(&[0]),
        )
    }

    fn settings(&self, target: &Target) -> Vec<u8> {
        vec![BRIGHTNESS_LEVELS - paint::level(target.brightness, BRIGHTNESS_LEVELS)]
    }

    fn set(&self, index: usize, settings: &[u8]) -> Option<(Command, Range<usize>)> {
        let command = Command::new("brightness", &[PREFIX, SET_BRIGHTNESS, settings[index]]);
        Some((command, index..index + 1))
    }

    fn sequence(&self, command: DeviceCommand) -> Result<CommandSequence, DeviceError> {
        match command {
            DeviceCommand::Identity => Ok(CommandSequence::id_byte(&[PREFIX, SEND_TYPE])),
            other => CommandSequence::reset_only(other),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::charset::SiteCode;
    use crate::driver::tests::rig::Rig;
    use crate::driver::tests::tap::{Tap, assert_bytes, bytes_of};
    use crate::screen::Bitmap;
    use crate::wire::Op;

    #[test]
    fn opening_stops_remembering_before_it_sets_any_mode() {
        assert_bytes(
            &bytes_of(&Tap::new("matrix-orbital-vk").opening)[10..],
            b"\xFE\x93\x00\xFE\x58\xFE\x52\xFE\x42\x00\xFE\x43\xFE\x4B\xFE\x54\xFE\x59\x00",
        );
    }

    #[test]
    fn a_glyph_has_eight_rows_and_a_move_gives_the_column_first() {
        let mut tap = Tap::new("matrix-orbital-vk-20x4");
        tap.frame
            .glyphs
            .insert('\u{E000}', Bitmap([16, 8, 4, 2, 1, 0, 31]));
        assert_bytes(
            tap.write(&["", "", "", "  \u{E000}"]),
            b"\xFE\x4E\x00\x10\x08\x04\x02\x01\x00\x1F\x00\xFE\x47\x03\x04\x00",
        );
    }

    #[test]
    fn a_site_table_cannot_make_text_a_command() {
        let prefix = SiteCode {
            page: None,
            code: 0xFE,
            shows: Some('é'),
        };
        let mut tap = Tap::with("matrix-orbital-vk", |it| {
            (it.characters, it.glyphs) = (vec![prefix], Some(false));
        });
        assert_bytes(tap.write(&["éX"]), b"\xFE\x47\x01\x01eX");
    }

    #[test]
    fn module_left_dark_and_remembering_is_lit_for_one_write_of_its_memory() {
        let mut rig = Rig::new("matrix-orbital-vk");
        let earlier_program = b"\xFE\x93\x01\xFE\x46";
        earlier_program
            .iter()
            .for_each(|&it| rig.send(Op::byte(it)));
        let writes = rig.display.violations().len() as u32;
        rig.show_lines(&["TOTAL 1.29"]);
        for _ in 0..3 {
            rig.power_cycle();
            rig.driver.refresh();
            rig.settle();
            rig.assert_shows_image();
        }
        rig.assert_no_violation();
        assert_eq!(rig.display.flash_writes(), writes + 1);
    }
}
