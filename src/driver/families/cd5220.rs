//! Partner Tech's CD5220, whose commands many pole displays also take.

use std::ops::Range;

use super::escpos::{self, BACKSPACE, ESC, HOME, LINE_FEED, RETURN, TAB};
use crate::charset::{Page, Paging, Rom, Table};
use crate::driver::paint::{self, CommandSet, Erase, Mode, Profile, Step, Target};
use crate::driver::{Driver, Features, Model, Options, Support};
use crate::screen::Bitmap;
use crate::wire::Command;

const OVERWRITE: u8 = 0x11;
const USA: u8 = b'A';

/// The first setting; the other is the cursor.
const BRIGHTNESS: usize = 0;

/// What happens at the edges of the glass is not documented.
const STEPS: &[(Step, &[u8])] = &[
    (Step::Home, &[HOME]),
    (Step::RowStart, &[RETURN]),
    (Step::Right, &[TAB]),
    (Step::Left, &[BACKSPACE]),
    (Step::Down, &[LINE_FEED]),
    (Step::Up, &[ESC, b'[', b'A']),
    (Step::RowEnd, &[ESC, b'[', b'R']),
];

/// The letters of PC866, without Ё and ё.
const RUSSIAN: &[Table] = &[
    Table::Run(0x80, "АБВГДЕЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯабвгдежзийклмноп"),
    Table::Run(0xE0, "рстуфхцчшщъыьэюя"),
];
/// Named from their shapes in the manual.
const KAZAKH: Table = Table::Run(0xF0, "ӘҒҚҢӨҰҮҺәғқңөұү");

pub const MODELS: &[Model] = &[Model {
    rom: &Rom {
        pages: &[
            Page::new(b'A', "PC437", &[Table::CodePage(437)]),
            Page::new(b'P', "PC858", &[Table::CodePage(858)]),
            Page::new(b'W', "WPC1252", &[Table::CodePage(1252)]),
            Page::new(b'J', "Katakana", &[Table::Katakana]),
            // Many of its line-drawing codes are blank.
            Page::new(b'L', "Slavonic", &[Table::CodePageText(852)]),
            Page {
                unverified: &[KAZAKH],
                ..Page::new(b'R', "Russian", RUSSIAN)
            },
        ],
        paging: Paging::WholeScreen,
        slots: escpos::SLOTS.len(),
    },
    features: Features {
        brightness: Support::Native,
        cursor: Support::Native,
        ..Features::TEXT_ONLY
    },
    keys: &["glyphs", "whole-rows", "unverified"],

    ..Model::new(
        "cd5220",
        "Partner Tech CD5220, and any 2x20 pole display in CD5220 mode",
        build,
    )
}];

struct Cd5220(Profile);

fn build(model: &'static Model, options: &Options) -> Result<Box<dyn Driver>, String> {
    let profile = Profile {
        steps: STEPS,
        optional_modes: &[Mode::Page],
        any_page: true,
        erase: Some(Erase::CursorRowAnyColumn),
        slots: paint::slots(escpos::SLOTS, options, false),
        ..Profile::new(model.features)
    };
    // Turning the user set off might alter cells already shown, so it stays on.
    let options = paint::without_codes(profile.slots, options);
    let command_set = Cd5220(profile.in_whole_rows(options.whole_rows));
    paint::driver(model, &options, command_set, &[])
}

impl CommandSet for Cd5220 {
    fn profile(&self) -> Profile {
        self.0
    }

    fn padding(&self) -> Command {
        escpos::padding_for(self.0.slots)
    }

    fn reset(&self) -> Vec<Command> {
        // A display that another program left in string mode obeys nothing but a clear.
        let mut commands = escpos::reset(self.0.slots);
        commands.insert(commands.len() - 1, escpos::clear_line());
        commands
    }

    fn fixed_modes(&self) -> Vec<Command> {
        let mut modes = vec![
            escpos::select_display(),
            Command::new("overwrite mode", &[ESC, OVERWRITE]),
            Command::new("international set", &[ESC, b'f', USA]),
        ];
        // Manuals differ on whether `ESC %` has a parameter, so it is not sent without need.
        modes.extend(self.0.slots.first().map(|_| escpos::user_set(1)));
        modes
    }

    fn locate(&self, row: usize, column: usize) -> Option<Command> {
        let bytes = [ESC, b'l', column as u8 + 1, row as u8 + 1];
        Some(Command::new("move cursor", &bytes))
    }

    fn erase(&self, _row: usize) -> Option<Command> {
        Some(escpos::clear_line())
    }

    fn select_page(&self, page: u8) -> Option<Command> {
        Some(Command::new("code page", &[ESC, b'c', page]))
    }

    fn define(&self, slot: u8, glyph: &Bitmap) -> Option<Command> {
        let columns = escpos::columns(glyph, escpos::top_high);
        Some(escpos::define(slot, true, &columns))
    }

    fn settings(&self, target: &Target) -> Vec<u8> {
        let level = paint::level(target.brightness, escpos::BRIGHTNESS_LEVELS);
        vec![level, target.cursor.is_some().into()]
    }

    fn set(&self, index: usize, settings: &[u8]) -> Option<(Command, Range<usize>)> {
        let (meaning, name) = match index {
            BRIGHTNESS => ("brightness", b'*'),
            _ => ("show or hide cursor", b'_'),
        };
        let command = Command::new(meaning, &[ESC, name, settings[index]]);
        Some((command, index..index + 1))
    }
}

#[cfg(test)]
mod tests {
    use crate::driver::tests::tap::{Tap, assert_bytes};

    #[test]
    fn a_cd5220_is_not_trusted_to_wrap() {
        let mut tap = Tap::new("cd5220");
        let sent = tap.write(&["                   a", "€"]);
        assert_bytes(sent, b"\x0B\x1BcP\x0B  \x1B[Ra\x0B\n\xD5");
    }

    #[test]
    fn a_cd5220_with_glyphs_draws_the_ascii_that_they_hide() {
        let mut tap = Tap::with("cd5220", |it| it.glyphs = Some(true));
        assert_bytes(
            tap.write(&["_"]),
            b"\x1B&\x01``\x05\x01\x01\x01\x01\x01\x0B`",
        );
    }

    #[test]
    fn russian_polish_and_czech_come_from_the_rom() {
        for (text, page, codes) in [
            ("Щи я", b"\x1BcR", &b"\x99\xA8\x09\xEF"[..]),
            ("Żółć", b"\x1BcL", b"\xBD\xA2\x88\x86"),
            ("Řůž", b"\x1BcL", b"\xFC\x85\xA7"),
        ] {
            let bytes = Tap::new("cd5220").write(&[text]);
            assert!(bytes.windows(3).any(|it| it == page), "{text}");
            assert!(
                bytes.windows(codes.len()).any(|it| it == codes),
                "{bytes:02X?}"
            );
        }
    }
}
