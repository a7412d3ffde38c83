//! Matrix Orbital's VK modules. Every byte but FEh is a glyph.

#[cfg(test)]
mod tests;

use std::ops::Range;

use crate::charset::{Code, Page, Paging, Rom};
use crate::driver::command::sequence::CommandSequence;
use crate::driver::paint::{self, Character, Layout, Protocol, Step, Target};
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

struct MatrixOrbital(Layout);

fn build(model: &'static Model, options: &Options) -> Result<Box<dyn Driver>, String> {
    let layout = Layout {
        steps: &[(Step::Rewrite, b" ")],
        slots: paint::slots(SLOTS, options, true),
        ..Layout::new(model.features)
    };
    paint::driver(
        model,
        &paint::without_codes(&[PREFIX], options),
        MatrixOrbital(layout),
        &[],
    )
}

impl Protocol for MatrixOrbital {
    fn layout(&self) -> Layout {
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
