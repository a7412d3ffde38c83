//! Noritake's CU-T modules, and Futaba's and Samsung's copies of them.

use std::ops::Range;
use std::time::Duration;

use crate::charset::{Page, Paging, Rom, Table};
use crate::driver::model::inferred;
use crate::driver::paint::{self, CommandSet, Profile, Step, Target, Wrap};
use crate::driver::{Driver, Features, Model, Options, Support};
use crate::screen::Bitmap;
use crate::wire::{Command, Line, Parity, Serial};

const ESC: u8 = 0x1B;
const HOME: u8 = 0x0C;
const CLEAR: u8 = 0x0E;
const OVERWRITE: u8 = 0x11;
/// The copies also take 14h, which underlines on a Noritake.
const CURSOR_OFF: u8 = 0x16;
const DEFINE: u8 = b'C';
const MOVE: u8 = b'H';
const INITIALISE: u8 = b'I';
const SET_BRIGHTNESS: u8 = b'L';

/// The module is busy for 1.4 ms after a reset, and for 0.9 ms after a clear.
const BUSY: Duration = Duration::from_millis(2);
const BRIGHTNESS_LEVELS: u8 = 4;
const BRIGHTNESS_STEP: u8 = 0x40;
/// The bytes that follow the first of a glyph's definition.
const GLYPH_PARAMETERS: usize = 7;

/// ISO 8859-1, without ADh and BEh, where the makers' tables depart from it.
const LATIN_1: &[Table] = &[
    Table::Run(0xA1, "¡¢£¤¥¦§¨©ª«¬ ®¯°±²³´µ¶·¸¹º»¼½ ¿"),
    Table::Run(0xC0, "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÐÑÒÓÔÕÖ×ØÙÚÛÜÝÞß"),
    Table::Run(0xE0, "àáâãäåæçèéêëìíîïðñòóôõö÷øùúûüýþÿ"),
];

/// Codes that hide no ASCII, Latin-1 or katakana.
const SLOTS: &[u8] = b"\x80\x81\x82\x83\x84\x85\x86\x87\x88\x89\x8A\x8B\x8C\x8D\x8E\x8F";
/// Futaba's copy holds no more than this.
const FEWEST_SLOTS: usize = 2;

const BASE: Model = Model {
    line: Line::Serial(Serial {
        baud: 19_200,
        parity: Parity::Even,
        ..Serial::USUAL
    }),
    rom: &Rom {
        // A page's number is the byte that selects it.
        pages: &[
            Page::new(0x18, "International", LATIN_1),
            Page {
                lost_ascii: "\\~",
                ..inferred(0x19, "Katakana", &[Table::Katakana])
            },
        ],
        paging: Paging::WholeScreen,
        slots: SLOTS.len(),
    },
    features: Features {
        brightness: Support::Native,
        ..Features::TEXT_ONLY
    },
    keys: &["glyphs", "unverified"],
    ..Model::new(
        "noritake-cu",
        "Noritake CU-T module, or a copy by Futaba or Samsung",
        build,
    )
};

pub const MODELS: &[Model] = &[
    BASE,
    BASE.sized(
        "noritake-cu-16x2",
        "Noritake CU-T module or a copy, 16x2",
        16,
        2,
    ),
    BASE.sized(
        "noritake-cu-20x4",
        "Noritake CU-T module or a copy, 20x4",
        20,
        4,
    ),
    BASE.sized(
        "noritake-cu-40x2",
        "Noritake CU-T module or a copy, 40x2",
        40,
        2,
    ),
    BASE.sized(
        "noritake-cu-40x4",
        "Noritake CU-T module or a copy, 40x4",
        40,
        4,
    ),
];

struct Noritake {
    columns: usize,
    profile: Profile,
}

fn build(model: &'static Model, options: &Options) -> Result<Box<dyn Driver>, String> {
    let profile = Profile {
        steps: &[(Step::Rewrite, b" "), (Step::Home, &[HOME])],
        wrap: Wrap::Ring,
        slots: match options.glyphs {
            None => &SLOTS[..FEWEST_SLOTS],
            Some(_) => paint::slots(SLOTS, options, true),
        },
        ..Profile::new(model.features)
    };
    let (options, columns) = (paint::without_codes(profile.slots, options), model.columns);
    paint::driver(model, &options, Noritake { columns, profile }, &[])
}

impl CommandSet for Noritake {
    fn profile(&self) -> Profile {
        self.profile
    }

    fn padding(&self) -> Command {
        Command::new("resynchronise", &[OVERWRITE; GLYPH_PARAMETERS])
    }

    fn reset(&self) -> Vec<Command> {
        vec![
            self.padding(),
            Command::new("initialise", &[ESC, INITIALISE]).pause(BUSY),
            Command::new("clear", &[CLEAR]).pause(BUSY),
        ]
    }

    fn fixed_modes(&self) -> Vec<Command> {
        vec![
            Command::new("overwrite mode", &[OVERWRITE]),
            Command::new("hide cursor", &[CURSOR_OFF]),
        ]
    }

    fn locate(&self, row: usize, column: usize) -> Option<Command> {
        let cell = (row * self.columns + column) as u8;
        Some(Command::new("move cursor", &[ESC, MOVE, cell]))
    }

    fn select_page(&self, page: u8) -> Option<Command> {
        Some(Command::new("font", &[page]))
    }

    fn define(&self, slot: u8, glyph: &Bitmap) -> Option<Command> {
        Some(Command::new("define glyph", &[ESC, DEFINE, slot]).then(&paint::packed_rows(glyph)))
    }

    fn settings(&self, target: &Target) -> Vec<u8> {
        vec![(paint::level(target.brightness, BRIGHTNESS_LEVELS) - 1) * BRIGHTNESS_STEP]
    }

    fn set(&self, index: usize, settings: &[u8]) -> Option<(Command, Range<usize>)> {
        let command = Command::new("brightness", &[ESC, SET_BRIGHTNESS, settings[index]]);
        Some((command, index..index + 1))
    }
}

#[cfg(test)]
mod tests {
    use crate::driver::tests::tap::{Tap, assert_bytes, bytes_of};
    use crate::screen::Bitmap;

    #[test]
    fn opening_resets_and_hides_the_cursor_in_the_way_of_all_three_makers() {
        assert_bytes(
            bytes_of(&Tap::new("noritake-cu").opening),
            b"\x11\x11\x11\x11\x11\x11\x11\x1BI\x0E\x11\x16\x18\x1BL\xC0",
        );
    }

    #[test]
    fn the_last_of_160_cells_is_reached() {
        let mut tap = Tap::new("noritake-cu-40x4");
        assert_bytes(
            tap.write(&["", "", "", &format!("{:>40}", "1.29")]),
            b"\x1BH\x9C1.29",
        );
    }

    #[test]
    fn a_glyph_is_packed_as_in_the_datasheet() {
        let mut tap = Tap::new("noritake-cu");
        tap.frame
            .glyphs
            .insert('\u{E000}', Bitmap([4, 4, 4, 4, 0, 0, 4]));
        assert_bytes(
            tap.write(&["\u{E000}"]),
            b"\x1BC\x80\x84\x10\x02\x00\x01\x0C\x80",
        );
    }

    #[test]
    fn latin_1_comes_from_the_rom_with_all_slots_in_use() {
        let mut tap = Tap::with("noritake-cu", |it| it.glyphs = Some(true));
        assert_bytes(tap.write(&["£Äßñüÿ"]), b"\x0C\xA3\xC4\xDF\xF1\xFC\xFF");
        assert_bytes(&tap.write(&["£Äßñüÿ¾"])[..3], b"\x1BC\x80");
    }
}
