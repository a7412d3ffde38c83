//! NCR's 5972, 5975, 5976 and 5977, on RS-232 or in HID reports. Every byte but ESC is a glyph.

use std::ops::Range;

use crate::charset::{Page, Paging, Rom, Table};
use crate::driver::command::CommandSequence;
use crate::driver::model::inferred;
use crate::driver::paint::{
    self, Character, CommandSet, Mode, Profile, Step, Target, TextModes, Wrap,
};
use crate::driver::{
    Answers, CommandKind, DeviceCommand, DeviceError, Driver, Features, Model, Options, Support,
};
use crate::wire::{Binding, Command, HidInterface, Line, Reports, Serial, UsbId};

const ESC: u8 = 0x1B;
const CLEAR: u8 = 0x02;
const DISPLAY_ON: u8 = 0x05;
const CURSOR_ON: u8 = 0x07;
const CURSOR_OFF: u8 = 0x08;
const NO_SCREEN_SAVER: u8 = 0x0C;
const STEADY: u8 = 0x0E;
const LEFT: u8 = 0x0F;
const UP: u8 = 0x11;
const DOWN: u8 = 0x12;
const MOVE: u8 = 0x13;
const SET_BRIGHTNESS: u8 = 0x17;
const SEND_ID: u8 = 0x18;

const COLUMNS: usize = 20;
const BRIGHTNESS_LEVELS: u8 = 5;
/// The first setting; the other is the cursor.
const BRIGHTNESS: usize = 0;

const STEPS: &[(Step, &[u8])] = &[
    (Step::Rewrite, b" "),
    (Step::Left, &[ESC, LEFT]),
    (Step::Up, &[ESC, UP]),
    (Step::Down, &[ESC, DOWN]),
];

const VENDOR: u16 = 0x0404;
const HID: Binding = Binding::Hid(&Reports {
    interface: HidInterface::UsagePage(0xFF7F),
    header: &[],
    size: 64,
    // The most that a working driver is known to send.
    max_data: 42,
    whole_commands,
});

pub const MODELS: &[Model] = &[Model {
    // The 5977 drops an ESC whose command byte is late.
    line: Line::Serial(Serial {
        unbroken: true,
        ..Serial::USUAL
    }),
    rom: &Rom {
        // A page's number is the byte after ESC that selects it.
        pages: &[
            Page::new(0x20, "PC858", &[Table::CodePage(858)]),
            Page::new(0x22, "PC866", &[Table::CodePage(866)]),
            Page {
                lost_ascii: "\\~",
                ..inferred(0x21, "Katakana", &[Table::Katakana])
            },
        ],
        paging: Paging::PerCell,
        slots: 0,
    },
    features: FEATURES,
    device_commands: &[CommandKind::Reset, CommandKind::Identity],
    // The layout of its HID input reports is not known.
    answers: Answers::Perhaps,
    keys: &["unverified"],
    usb: &[
        UsbId::new(VENDOR, 0x0335, "NCR 5976", HID),
        UsbId::new(VENDOR, 0x035F, "NCR 5977", HID),
    ],
    ..Model::new(
        "ncr-5976",
        "NCR 5972, 5975, 5976 and 2x20 5977, RS-232 or USB",
        build,
    )
}];

const FEATURES: Features = Features {
    brightness: Support::Native,
    cursor: Support::Native,
    ..Features::TEXT_ONLY
};

/// How many of `bytes`, which start with a command or a glyph, end with a whole one.
fn whole_commands(bytes: &[u8]) -> usize {
    let mut whole = 0;
    loop {
        whole += match bytes[whole..] {
            [] | [ESC] | [ESC, MOVE | SET_BRIGHTNESS] => return whole,
            [ESC, MOVE | SET_BRIGHTNESS, ..] => 3,
            [ESC, ..] => 2,
            _ => 1,
        };
    }
}

struct Ncr;

fn build(model: &'static Model, options: &Options) -> Result<Box<dyn Driver>, String> {
    paint::driver(model, options, Ncr, &[])
}

impl CommandSet for Ncr {
    fn profile(&self) -> Profile {
        Profile {
            steps: STEPS,
            wrap: Wrap::Ring,
            ..Profile::new(FEATURES)
        }
    }

    /// No single byte is harmless. After a cut command these two leave a glyph, which the rest of
    /// the refresh overwrites.
    fn padding(&self) -> Command {
        Command::new("resynchronise", &[ESC, STEADY])
    }

    fn reset(&self) -> Vec<Command> {
        vec![self.padding(), Command::new("clear", &[ESC, CLEAR])]
    }

    /// The display powers up dark, and starts its screen saver after five idle minutes.
    fn fixed_modes(&self) -> Vec<Command> {
        vec![
            Command::new("display on", &[ESC, DISPLAY_ON]),
            Command::new("no screen saver", &[ESC, NO_SCREEN_SAVER]),
            Command::new("steady characters", &[ESC, STEADY]),
        ]
    }

    fn locate(&self, row: usize, column: usize) -> Option<Command> {
        let cell = (row * COLUMNS + column) as u8;
        Some(Command::new("move cursor", &[ESC, MOVE, cell]))
    }

    fn text_modes(&self, character: &Character) -> TextModes {
        (character.page).map_or(TextModes::ANY, |page| TextModes::ANY.with(Mode::Page, page))
    }

    fn switch(&self, mode: Mode, page: u8) -> Option<Command> {
        (mode == Mode::Page).then(|| Command::new("code page", &[ESC, page]))
    }

    fn settings(&self, target: &Target) -> Vec<u8> {
        let cursor = target.cursor.map_or(CURSOR_OFF, |_| CURSOR_ON);
        vec![paint::level(target.brightness, BRIGHTNESS_LEVELS), cursor]
    }

    fn set(&self, index: usize, settings: &[u8]) -> Option<(Command, Range<usize>)> {
        let command = match index {
            BRIGHTNESS => Command::new("brightness", &[ESC, SET_BRIGHTNESS, settings[index]]),
            _ => Command::new("show or hide cursor", &[ESC, settings[index]]),
        };
        Some((command, index..index + 1))
    }

    fn sequence(&self, command: DeviceCommand) -> Result<CommandSequence, DeviceError> {
        match command {
            DeviceCommand::Identity => Ok(CommandSequence::id_byte(&[ESC, SEND_ID])),
            other => CommandSequence::reset_only(other),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use crate::driver::tests::rig::Rig;
    use crate::driver::tests::tap::{Tap, assert_bytes, bytes_of};

    #[test]
    fn opening_lights_the_display_and_stops_its_screen_saver() {
        assert_bytes(
            bytes_of(&Tap::new("ncr-5976").opening),
            b"\x1B\x0E\x1B\x02\x1B\x05\x1B\x0C\x1B\x0E\x1B\x17\x05\x1B\x08",
        );
    }

    #[test]
    fn pages_mix_and_no_control_byte_moves_the_cursor() {
        let mut tap = Tap::new("ncr-5976");
        assert_bytes(tap.write(&["", "€"]), b"\x1B\x13\x14\x1B\x20\xD5");
        assert_bytes(tap.write(&["", "€ Щ"]), b" \x1B\x22\x99");
    }

    #[test]
    fn a_price_is_still_there_after_an_idle_hour() {
        let mut rig = Rig::new("ncr-5976");
        rig.show_lines(&["TOTAL 1.29"]);
        rig.settle();
        rig.display.idle_until(Duration::from_secs(3600));
        rig.assert_shows_image();
    }

    #[test]
    fn a_report_ends_between_commands() {
        for (bytes, whole) in [
            (&b"ab\x1B"[..], 2),
            (b"a\x1B\x13", 1),
            (b"\x1B\x13\x1B", 3),
            (b"\x1B\x13\x1B\x1B\x05\x1B\x17", 5),
        ] {
            assert_eq!(super::whole_commands(bytes), whole, "{bytes:02X?}");
        }
    }
}
