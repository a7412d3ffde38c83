//! Logic Controls' pole displays, and IBM's SurePOS display, whose commands grew out of theirs.

use std::ops::Range;
use std::time::Duration;

use crate::charset::{Page, Paging, Rom, Table};
use crate::driver::command::CommandSequence;
use crate::driver::paint::{self, CommandSet, Profile, Step, Target, Wrap};
use crate::driver::{
    CommandKind, DeviceCommand, DeviceError, Driver, Features, Model, Options, Support,
};
use crate::screen::Bitmap;
use crate::wire::{Binding, Bulk, Command, Line, Serial, UsbId};

const EMULATION: u8 = 0x00;
const CHARACTER_SET: u8 = 0x02;
const DEFINE: u8 = 0x03;
const BRIGHTNESS: u8 = 0x04;
const TAB: u8 = 0x09;
const LINE_FEED: u8 = 0x0A;
const RETURN: u8 = 0x0D;
const TEST: u8 = 0x0F;
const POSITION: u8 = 0x10;
const NORMAL_MODE: u8 = 0x11;
const CURSOR_ON: u8 = 0x13;
const CURSOR_OFF: u8 = 0x14;
const ESC: u8 = 0x1B;
const RESET: u8 = 0x1F;
/// The LDX1000's page command, before the page's number.
const LDX_PAGE: [u8; 2] = [ESC, b'%'];

/// The parameter of [`EMULATION`] that gives a SurePOS its pages and nine glyphs.
const IBM_MODE: u8 = 0x01;

/// On a SurePOS's port 06h asks for the drawers' status and 07h opens one.
pub const DRAWER_BYTES: [u8; 2] = [0x06, 0x07];
/// After 1Bh, 06h and 07h mean the second drawer. If one of our writes ended with 1Bh, the drawer
/// program's next 07h would open the wrong drawer, so 1Bh is never sent either.
const DRAWER_COMMANDS: [u8; 3] = [DRAWER_BYTES[0], DRAWER_BYTES[1], ESC];

/// Hands the line to a printer. It is never sent as a parameter, since it would become a command if
/// the byte before it were lost.
const PASS_THROUGH: u8 = 0x01;
/// Takes the line back (LD9100-PT manual). Outside pass-through, the display prints `!#`.
pub const END_PASS_THROUGH: &[u8] = b"!#\x02";

const IBM_SLOTS: &[u8] = &[0x15, 0x16, 0x17, 0x18, 0x19, 0x1A, 0x1C, 0x1D, 0x1E];
/// Only one code can be redefined, and text never needs this one.
const SLOT: &[u8] = &[0x7F];

/// The bit of an IBM glyph's row that is its leftmost dot.
const IBM_LEFTMOST: usize = 3;
const IBM_GLYPH_BYTES: usize = 8;
const GLYPH_BYTES: usize = 5;

/// The manual does not give the length of the test.
const TEST_TIME: Duration = Duration::from_secs(5);

const COLUMNS: usize = 20;

/// Backspace erases, so it is no move.
const IBM_STEPS: &[(Step, &[u8])] = &[
    (Step::RowStart, &[RETURN]),
    (Step::Forward, &[TAB]),
    (Step::NextRow, &[LINE_FEED]),
];
const STEPS: &[(Step, &[u8])] = &[
    (Step::RowStart, &[RETURN]),
    (Step::Right, &[TAB]),
    (Step::NextRow, &[LINE_FEED]),
];

/// IBM calls its pages "modified" without saying how, so only their letters are relied on.
const IBM_PAGES: &[Page] = &[
    Page {
        // Photographs of a display show other signs from B0h on.
        codes: 0..=0xAF,
        ..Page::new(0x00, "437", &[Table::CodePage(437)])
    },
    Page {
        lost_ascii: "\\~",
        ..Page::new(0x01, "897", &[Table::Katakana])
    },
    Page::new(0x02, "858", &[Table::CodePageText(858)]),
    Page::new(0x03, "852", &[Table::CodePageText(852)]),
    Page::new(0x04, "855", &[Table::CodePageText(855)]),
    Page::new(0x05, "857", &[Table::CodePageText(857)]),
    Page::new(0x06, "862", &[Table::CodePageText(862)]),
    Page::new(0x07, "863", &[Table::CodePageText(863)]),
    Page {
        lost_ascii: "%",
        ..Page::new(0x08, "864", &[Table::CodePageText(864)])
    },
    Page::new(0x09, "865", &[Table::CodePageText(865)]),
    Page::new(0x0A, "808", &[Table::CodePageText(808)]),
    Page::new(0x0B, "869", &[Table::CodePageText(869)]),
];

/// PC437 is left out, since its number is [`PASS_THROUGH`] and the others have its letters.
const LDX_PAGES: &[Page] = &[
    Page::new(3, "PC858", &[Table::CodePage(858)]),
    Page::new(2, "PC850", &[Table::CodePage(850)]),
    Page::new(4, "PC863", &[Table::CodePage(863)]),
    Page::new(5, "PC865", &[Table::CodePage(865)]),
    Page::new(6, "PC852", &[Table::CodePage(852)]),
];

const fn usb(product: u16, name: &'static str) -> UsbId {
    const BULK: Bulk = Bulk {
        endpoint: Some(2),
        set_up: &[],
    };
    UsbId::new(0x0FA8, product, name, Binding::Bulk(&BULK))
}

const GENERIC: Model = Model {
    columns: COLUMNS,
    rom: &Rom {
        slots: SLOT.len(),
        ..Rom::ASCII
    },
    features: Features {
        brightness: Support::Native,
        cursor: Support::Native,
        ..Features::TEXT_ONLY
    },
    keys: &["glyphs", "whole-rows"],

    ..Model::new(
        "logic-controls",
        "Logic Controls and Bematech LD9000 and PD3000, and any 2x20 in their mode",
        |model, options| build(model, options, Variant::Plain),
    )
};

pub const MODELS: &[Model] = &[
    Model {
        usb: &[
            usb(0xA010, "Logic Controls display"),
            usb(0xA030, "Logic Controls PD3000"),
            usb(0xA060, "Logic Controls display"),
            usb(0xA090, "Logic Controls display"),
        ],
        ..GENERIC
    },
    Model {
        name: "ibm-surepos",
        simulated_as: "ibm-surepos",
        description: "IBM SurePOS 500/600 integrated or distributed display",
        line: Line::Serial(Serial {
            shared: true,
            ..Serial::USUAL
        }),
        rom: &Rom {
            pages: IBM_PAGES,
            paging: Paging::WholeScreen,
            slots: IBM_SLOTS.len(),
        },
        device_commands: &[CommandKind::SelfTest, CommandKind::Reset],
        keys: &["drawer", "glyphs"],
        build: |model, options| build(model, options, Variant::SurePos),
        ..GENERIC
    },
    Model {
        name: "logic-controls-ldx1000",
        simulated_as: "logic-controls-ldx1000",
        description: "Logic Controls and Bematech LDX1000, with its code pages",
        rom: &Rom {
            pages: LDX_PAGES,
            paging: Paging::WholeScreen,
            slots: SLOT.len(),
        },
        build: |model, options| build(model, options, Variant::Ldx1000),
        ..GENERIC
    },
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Variant {
    Plain,
    Ldx1000,
    SurePos,
}

struct LogicControls {
    variant: Variant,
    profile: Profile,
    /// Bytes that may not go out as a position or a page.
    barred: &'static [u8],
}

fn build(
    model: &'static Model,
    options: &Options,
    variant: Variant,
) -> Result<Box<dyn Driver>, String> {
    let ibm = variant == Variant::SurePos;
    let profile = Profile {
        steps: if ibm { IBM_STEPS } else { STEPS },
        wrap: Wrap::Ring,
        // Older displays and emulations lack the glyph command, and would show its dots as text.
        slots: paint::slots(if ibm { IBM_SLOTS } else { SLOT }, options, ibm),
        slots_belong_to_page: true,
        any_page: variant == Variant::Ldx1000,
        ..Profile::new(model.features)
    };
    let profile = profile.in_whole_rows(options.whole_rows.filter(|_| !ibm));
    let barred: &[u8] = match options.drawer {
        // Without steps, a barred cell could not be reached.
        _ if profile.whole_rows => &[],
        // A SurePOS obeys these commands too, so an installer may choose this model for one.
        _ if variant == Variant::Plain => &[PASS_THROUGH, DRAWER_BYTES[0], DRAWER_BYTES[1], ESC],
        _ if !ibm => &[PASS_THROUGH],
        Some(false) => &[],
        _ => &DRAWER_COMMANDS,
    };
    let command_set = LogicControls {
        variant,
        profile,
        barred,
    };
    paint::driver(model, options, command_set, barred)
}

fn cursor(on: bool) -> Command {
    match on {
        true => Command::new("show cursor", &[CURSOR_ON]),
        false => Command::new("hide cursor", &[CURSOR_OFF]),
    }
}

impl CommandSet for LogicControls {
    fn profile(&self) -> Profile {
        self.profile
    }

    /// A carriage return also ends the text of a marquee, which a stray 05h would begin.
    fn padding(&self) -> Command {
        paint::returns(match self.variant {
            Variant::SurePos => 1 + IBM_GLYPH_BYTES,
            _ => 1 + GLYPH_BYTES,
        })
    }

    fn reset(&self) -> Vec<Command> {
        let reset = Command::new("reset", &[RESET]);
        vec![self.padding(), reset.pause(paint::CLONE_RESET_TIME)]
    }

    fn fixed_modes(&self) -> Vec<Command> {
        let normal = Command::new("normal mode", &[NORMAL_MODE]);
        match self.variant {
            Variant::SurePos => vec![Command::new("IBM mode", &[EMULATION, IBM_MODE]), normal],
            _ => vec![normal],
        }
    }

    fn locate(&self, row: usize, column: usize) -> Option<Command> {
        let cell = (row * COLUMNS + column) as u8;
        (!self.barred.contains(&cell)).then(|| Command::new("move cursor", &[POSITION, cell]))
    }

    fn select_page(&self, page: u8) -> Option<Command> {
        let prefix: &[u8] = match self.variant {
            Variant::Plain => return None,
            Variant::Ldx1000 => &LDX_PAGE,
            Variant::SurePos => &[CHARACTER_SET],
        };
        Some(Command::new("code page", &[prefix, &[page]].concat()))
    }

    /// An IBM row leaves its three low bits clear, so it is never a drawer's byte.
    fn define(&self, slot: u8, glyph: &Bitmap) -> Option<Command> {
        let (length, row_bits, first_bit) = match self.variant {
            Variant::SurePos => (IBM_GLYPH_BYTES, u8::BITS as usize, IBM_LEFTMOST),
            _ => (GLYPH_BYTES, Bitmap::WIDTH, 0),
        };
        let dot = |(row, column)| 1_u64 << (row * row_bits + first_bit + column);
        let dots = paint::dots(glyph).map(dot).sum::<u64>().to_le_bytes();
        let bytes = [&[DEFINE, slot], &dots[..length]].concat();
        Some(Command::new("define glyph", &bytes))
    }

    fn settings(&self, target: &Target) -> Vec<u8> {
        let brightness = match target.brightness {
            0..30 => 0x20,
            30..50 => 0x40,
            50..80 => 0x60,
            _ => 0xFF,
        };
        vec![target.cursor.is_some().into(), brightness]
    }

    fn set(&self, index: usize, settings: &[u8]) -> Option<(Command, Range<usize>)> {
        let command = match index {
            0 => cursor(settings[index] != 0),
            _ => Command::new("brightness", &[BRIGHTNESS, settings[index]]),
        };
        Some((command, index..index + 1))
    }

    /// A SurePOS has been seen to turn its cursor back on at every write.
    fn epilogue(&self, target: &Target) -> Option<Command> {
        (self.variant == Variant::SurePos && target.cursor.is_none()).then(|| cursor(false))
    }

    fn sequence(&self, command: DeviceCommand) -> Result<CommandSequence, DeviceError> {
        match command {
            DeviceCommand::SelfTest if self.variant == Variant::SurePos => {
                let test = Command::new("self-test", &[TEST]);
                Ok(CommandSequence::then_reset([test.pause(TEST_TIME)]))
            }
            DeviceCommand::Reset if self.variant != Variant::SurePos => {
                let end = Command::new("end pass-through", END_PASS_THROUGH);
                Ok(CommandSequence::then_reset([end]))
            }
            other => CommandSequence::reset_only(other),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::driver::tests::tap::{Tap, assert_bytes, bytes_of};
    use crate::screen::{Bitmap, CursorStyle, VisibleCursor};

    #[test]
    fn a_surepos_starts_in_ibm_mode_without_its_cursor() {
        assert_bytes(
            bytes_of(&Tap::new("ibm-surepos").opening),
            b"\r\r\r\r\r\r\r\r\r\x1F\0\x01\x11\x02\0\x14\x04\xFF\x14",
        );
    }

    #[test]
    fn cell_seven_of_a_surepos_does_not_open_the_drawer() {
        let mut tap = Tap::new("ibm-surepos");
        assert_bytes(tap.write(&["       x"]), b"\x10\x05\t\tx\x14");
        let mut tap = Tap::with("ibm-surepos", |it| it.drawer = Some(false));
        assert_bytes(tap.write(&["       x"]), b"\x10\x07x\x14");
    }

    #[test]
    fn no_cursor_position_is_a_byte_for_the_drawers() {
        for mut tap in ["ibm-surepos", "logic-controls"].map(Tap::new) {
            for cell in (0..40).flat_map(|cell| [cell, 27]) {
                tap.frame.cursor = Some(VisibleCursor {
                    row: cell / 20,
                    column: cell % 20,
                    style: CursorStyle::Block,
                });
                assert!(!tap.bytes().iter().any(|it| [0x06, 0x07, 0x1B].contains(it)));
            }
        }
    }

    #[test]
    fn the_hebrew_page_needs_a_port_without_drawers() {
        assert!(!Tap::new("ibm-surepos").write(&["שלום"]).contains(&0x06));
        let mut tap = Tap::with("ibm-surepos", |it| it.drawer = Some(false));
        assert_bytes(&tap.write(&["שלום"])[..2], b"\x02\x06");
    }

    #[test]
    fn an_ibm_glyph_has_its_left_column_in_bit_three() {
        let mut tap = Tap::new("ibm-surepos");
        let glyph = Bitmap([0x10, 0x01, 0x1F, 0, 0, 0, 0x04]);
        tap.frame.glyphs.insert('x', glyph);
        let expected = b"\x03\x15\x08\x80\xF8\0\0\0\x20\0\x10\0\x15\x14";
        assert_bytes(tap.write(&["x"]), expected);
    }

    #[test]
    fn letters_leave_the_glass_before_their_page_does() {
        let mut tap = Tap::new("ibm-surepos");
        tap.write(&["é"]);
        assert_bytes(tap.write(&["Ж"]), b"\r \x02\x04\r\xEA\x14");
    }

    #[test]
    fn a_logic_controls_glyph_is_the_eight_of_its_manual() {
        let mut tap = Tap::with("logic-controls", |it| it.glyphs = Some(true));
        let eight = Bitmap([0x0E, 0x11, 0x11, 0x0E, 0x11, 0x11, 0x0E]);
        tap.frame.glyphs.insert('x', eight);
        assert_bytes(tap.write(&["x"]), b"\x03\x7F\x2E\x46\x17\xA3\x03\x10\0\x7F");
    }

    #[test]
    fn an_ldx1000_has_a_page_for_the_euro() {
        let sent = Tap::new("logic-controls-ldx1000").write(&["€"]);
        assert_bytes(sent, b"\x10\0\xD5");
    }

    #[test]
    fn no_position_is_the_pass_through_command() {
        assert_bytes(Tap::new("logic-controls").write(&[" x"]), b"\x10\0\tx");
    }
}
