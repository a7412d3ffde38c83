//! Fujitsu's VF60, which takes a few VT100 sequences on RS-232 or in USB bulk transfers.

use std::ops::Range;

use crate::driver::paint::{
    self, Character, CommandSet, Erase, Mode, Profile, Step, Target, TextModes,
};
use crate::driver::{Driver, Features, Model, Options, Support};
use crate::wire::{Binding, Bulk, Command, UsbId, VendorRequest};

const CLEAR: &[u8] = b"\x1B[2J";
const ERASE_TO_END: &[u8] = b"\x1B[0K";
const PLAIN: &[u8] = b"\x1B[0m";
const REVERSE: &[u8] = b"\x1B[7m";
const USA: &[u8] = b"\x1BR\x00";
const NEVER_SLEEP: &[u8] = b"\x1B\\?ST0";
/// A digit follows each of these two.
const SET_BRIGHTNESS: &[u8] = b"\x1B\\?LD";
const SET_CURSOR: &[u8] = b"\x1B\\?LC";

const DARK: u8 = 0;
const BRIGHTNESS_LEVELS: u8 = 5;
const CURSOR_OFF: u8 = 0;
const CURSOR_ON: u8 = 2;
/// The first setting; the other is the cursor.
const BRIGHTNESS: usize = 0;

const STEPS: &[(Step, &[u8])] = &[
    (Step::RowStart, b"\r"),
    (Step::Left, b"\x08"),
    (Step::Down, b"\n"),
    (Step::Rewrite, b" "),
];

const FEATURES: Features = Features {
    brightness: Support::Native,
    blank: Support::Native,
    cursor: Support::Native,
    reverse: Support::Native,
    ..Features::TEXT_ONLY
};

/// No source says what these requests mean.
const fn set_up(data: &'static [u8]) -> VendorRequest {
    VendorRequest {
        request: 0x0B,
        data,
    }
}

const BULK: Binding = Binding::Bulk(&Bulk {
    endpoint: None,
    set_up: &[set_up(&[3, 1]), set_up(&[1, 3]), set_up(&[0, 4, 1])],
});

/// Its sources disagree on the numbers of its pages, so only ASCII is used.
pub const MODELS: &[Model] = &[Model {
    features: FEATURES,
    usb: &[UsbId::new(0x1008, 0x1004, "Fujitsu VF60", BULK)],
    ..Model::new("fujitsu-vf60", "Fujitsu VF60, RS-232 or USB", build)
}];

struct Vf60;

fn build(model: &'static Model, options: &Options) -> Result<Box<dyn Driver>, String> {
    paint::driver(model, options, Vf60, &[])
}

impl CommandSet for Vf60 {
    fn profile(&self) -> Profile {
        Profile {
            steps: STEPS,
            erase: Some(Erase::ToRowEnd),
            ..Profile::new(FEATURES)
        }
    }

    fn padding(&self) -> Command {
        paint::returns(SET_BRIGHTNESS.len())
    }

    /// The display may store its sleep time, so that setting is left out of every refresh.
    fn reset(&self) -> Vec<Command> {
        vec![
            self.padding(),
            Command::new("never sleep", NEVER_SLEEP),
            Command::new("reverse", PLAIN),
            Command::new("clear", CLEAR),
        ]
    }

    fn fixed_modes(&self) -> Vec<Command> {
        vec![Command::new("international set", USA)]
    }

    fn locate(&self, row: usize, column: usize) -> Option<Command> {
        Some(paint::vt100_locate(row, column))
    }

    fn text_modes(&self, character: &Character) -> TextModes {
        TextModes::ANY.with(Mode::Reverse, character.attributes.reverse)
    }

    fn switch(&self, mode: Mode, value: u8) -> Option<Command> {
        let bytes = if value == 0 { PLAIN } else { REVERSE };
        (mode == Mode::Reverse).then(|| Command::new("reverse", bytes))
    }

    fn erase(&self, _row: usize) -> Option<Command> {
        Some(Command::new("erase to line end", ERASE_TO_END))
    }

    fn settings(&self, target: &Target) -> Vec<u8> {
        let level = paint::level(target.brightness, BRIGHTNESS_LEVELS);
        let cursor = target.cursor.map_or(CURSOR_OFF, |_| CURSOR_ON);
        vec![if target.lit { level } else { DARK }, cursor]
    }

    fn set(&self, index: usize, settings: &[u8]) -> Option<(Command, Range<usize>)> {
        let command = match index {
            BRIGHTNESS => Command::new("brightness", SET_BRIGHTNESS),
            _ => Command::new("show or hide cursor", SET_CURSOR),
        };
        Some((command.then(&[b'0' + settings[index]]), index..index + 1))
    }
}

#[cfg(test)]
mod tests {
    use crate::driver::tests::tap::{Tap, assert_bytes, bytes_of};

    #[test]
    fn opening_keeps_the_display_awake_and_hides_its_cursor() {
        assert_bytes(
            bytes_of(&Tap::new("fujitsu-vf60").opening),
            b"\r\r\r\r\r\x1B\\?ST0\x1B[0m\x1B[2J\x1BR\x00\x1B\\?LD5\x1B\\?LC0",
        );
    }

    #[test]
    fn text_is_ascii_and_reverse_and_darkness_are_native() {
        let mut tap = Tap::new("fujitsu-vf60");
        assert_bytes(tap.write(&["", "Thé"]), b"\x1B[2;1HThe");
        tap.frame.grid.row_mut(1)[2].style.reverse = true;
        assert_bytes(tap.bytes(), b"\x08\x1B[7me");
        tap.frame.panel.brightness = 0;
        assert_bytes(tap.bytes(), b"\x1B\\?LD0");
    }
}
