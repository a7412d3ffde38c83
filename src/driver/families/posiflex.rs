//! Posiflex's PD-2600 family in Epson mode, which has pages and a glyph command of its own.

use std::ops::Range;
use std::time::Duration;

use super::escpos::{self, ESC};
use crate::charset::{Page, Paging, Rom, Table};
use crate::driver::model::inferred;
use crate::driver::paint::{self, CommandSet, Erase, Mode, Profile, Target, Wrap};
use crate::driver::{Driver, Features, Model, Options, Support};
use crate::screen::Bitmap;
use crate::wire::Command;

/// Glyphs may have the codes from A0h. These hide no katakana, and little that a receipt uses.
const SLOTS: &[u8] = &[0xF8, 0xF9, 0xFA, 0xFB, 0xFC, 0xFD, 0xFE, 0xFF];
/// How long a working driver waits after each glyph.
const GLYPH_TIME: Duration = Duration::from_millis(50);

/// The first setting; the other is the cursor.
const BRIGHTNESS: usize = 0;

pub const MODELS: &[Model] = &[Model {
    rom: &Rom {
        pages: &[
            Page::new(0, "PC437", &[Table::CodePage(437)]),
            Page::new(19, "PC858", &[Table::CodePage(858)]),
            Page::new(1, "Katakana", &[Table::Katakana]),
            Page::new(2, "PC850", &[Table::CodePage(850)]),
            Page::new(3, "PC860", &[Table::CodePage(860)]),
            Page::new(4, "PC863", &[Table::CodePage(863)]),
            Page::new(5, "PC865", &[Table::CodePage(865)]),
            Page::new(6, "PC866", &[Table::CodePage(866)]),
            Page::new(254, "WPC1257", &[Table::CodePage(1257)]),
            Page::new(255, "WPC1253", &[Table::CodePage(1253)]),
            inferred(253, "PC737", &[Table::CodePage(737)]),
        ],
        paging: Paging::WholeScreen,
        slots: SLOTS.len(),
    },
    features: Features {
        brightness: Support::Native,
        cursor: Support::Native,
        ..Features::TEXT_ONLY
    },
    keys: &["glyphs", "whole-rows", "unverified"],
    ..Model::new(
        "posiflex",
        "Posiflex PD-2300, PD-2600 and PD-2800 in Epson mode, RS-232 or USB serial",
        build,
    )
}];

struct Posiflex(Profile);

fn build(model: &'static Model, options: &Options) -> Result<Box<dyn Driver>, String> {
    let profile = Profile {
        steps: escpos::STEPS,
        wrap: Wrap::Ring,
        erase: Some(Erase::CursorRowAnyColumn),
        // So slow a definition may be a write to EEPROM.
        slots: paint::slots(SLOTS, options, false),
        ..Profile::new(model.features)
    };
    // Turning the user set off might alter cells already shown, so it stays on.
    let options = paint::without_codes(profile.slots, options);
    let command_set = Posiflex(profile.in_whole_rows(options.whole_rows));
    paint::driver(model, &options, command_set, &[])
}

impl CommandSet for Posiflex {
    fn profile(&self) -> Profile {
        self.0
    }

    fn padding(&self) -> Command {
        escpos::padding_for(self.0.slots)
    }

    fn reset(&self) -> Vec<Command> {
        escpos::reset(self.0.slots)
    }

    fn fixed_modes(&self) -> Vec<Command> {
        vec![
            escpos::select_display(),
            escpos::overwrite_mode(),
            escpos::ascii_set(),
            escpos::user_set((!self.0.slots.is_empty()).into()),
        ]
    }

    fn locate(&self, row: usize, column: usize) -> Option<Command> {
        Some(escpos::locate(row, column))
    }

    fn erase(&self, _row: usize) -> Option<Command> {
        Some(escpos::clear_line())
    }

    fn select_page(&self, page: u8) -> Option<Command> {
        escpos::switch(Mode::Page, page)
    }

    fn define(&self, slot: u8, glyph: &Bitmap) -> Option<Command> {
        let command = Command::new("define glyph", &[ESC, b'&', slot]);
        Some(command.then(&paint::packed_rows(glyph)).pause(GLYPH_TIME))
    }

    fn settings(&self, target: &Target) -> Vec<u8> {
        let level = paint::level(target.brightness, escpos::BRIGHTNESS_LEVELS);
        vec![level, target.cursor.is_some().into()]
    }

    fn set(&self, index: usize, settings: &[u8]) -> Option<(Command, Range<usize>)> {
        let command = match index {
            BRIGHTNESS => escpos::brightness(settings[index]),
            _ => escpos::cursor(settings[index]),
        };
        Some((command, index..index + 1))
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use crate::driver::tests::tap::{Tap, assert_bytes, bytes_of};
    use crate::screen::Bitmap;
    use crate::wire::Op;

    #[test]
    fn russian_and_greek_come_from_its_own_pages() {
        let mut tap = Tap::new("posiflex");
        assert_bytes(tap.write(&["Щи"]), b"\x1Bt\x06\x0B\x99\xA8");
        let mut tap = Tap::new("posiflex");
        assert_bytes(tap.write(&["Ψωμί"]), b"\x1Bt\xFF\x0B\xD8\xF9\xEC\xDF");
    }

    #[test]
    fn a_glyph_is_five_packed_bytes_and_a_pause() {
        let rouble = [
            0b01110, 0b01001, 0b01001, 0b11110, 0b01000, 0b11110, 0b01000,
        ];
        let mut tap = Tap::with("posiflex", |it| it.glyphs = Some(true));
        tap.frame.glyphs.insert('\u{E000}', Bitmap(rouble));
        tap.frame.grid.row_mut(0)[0].text = "\u{E000}".into();
        let ops = tap.ops();
        assert_bytes(bytes_of(&ops), b"\x1B&\xF8\x4E\xCA\x27\x9E\x00\x0B\xF8");
        assert_eq!(ops[8], Op::Pause(Duration::from_millis(50)));
    }
}
