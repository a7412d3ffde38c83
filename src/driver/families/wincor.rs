//! Wincor Nixdorf's BA63 and BA66, which take a few VT100 sequences on RS-232 or in HID reports.

use crate::charset::{Page, Paging, Rom, Table};
use crate::driver::model::inferred;
use crate::driver::paint::{self, CommandSet, Erase, Profile, Step, Wrap};
use crate::driver::{Binding, Driver, Features, Model, Options, UsbId};
use crate::wire::{Command, HidInterface, Line, Parity, Reports, Serial};

const SELECT_SET: &[u8] = b"\x1BR";
const CLEAR: &[u8] = b"\x1B[2J";
const ERASE_TO_END: &[u8] = b"\x1B[0K";

const WRITE_DATA: &[u8] = &[0x02, 0x00];
const VENDOR: u16 = 0x0AA7;
const HID: Binding = Binding::Hid(&Reports {
    interface: HidInterface::Number(1),
    header: WRITE_DATA,
    size: 32,
    max_data: 29,
    whole_commands: <[u8]>::len,
});

/// A line feed on the last row would scroll, and there is no move to the right or up.
const STEPS: &[(Step, &[u8])] = &[
    (Step::RowStart, b"\r"),
    (Step::Left, b"\x08"),
    (Step::Down, b"\n"),
    (Step::Rewrite, b" "),
    (Step::Home, b"\x1B[H"),
];

const BA63: Model = Model {
    line: Line::Serial(Serial {
        parity: Parity::Odd,
        ..Serial::USUAL
    }),
    rom: &Rom {
        pages: &[
            Page::new(0x00, "USA", &[]),
            Page::new(0x34, "PC858", &[Table::CodePage(858)]),
            Page::new(0x31, "PC850", &[Table::CodePage(850)]),
            inferred(0x30, "PC437", &[Table::CodePage(437)]),
            inferred(0x32, "PC852", &[Table::CodePage(852)]),
            inferred(0x33, "PC857", &[Table::CodePage(857)]),
            inferred(0x35, "PC866", &[Table::CodePage(866)]),
            inferred(0x36, "PC737", &[Table::CodePage(737)]),
            inferred(0x37, "PC862", &[Table::CodePage(862)]),
            inferred(0x63, "Katakana", &[Table::Katakana]),
        ],
        paging: Paging::WholeScreen,
        slots: 0,
    },
    keys: &["unverified"],
    usb: &[UsbId::new(VENDOR, 0x0200, "Wincor Nixdorf BA63", HID)],

    ..Model::new("wincor-ba63", "Wincor Nixdorf BA63, RS-232 or USB", build)
};

pub const MODELS: &[Model] = &[
    BA63,
    Model {
        name: "wincor-ba66",
        simulated_as: "wincor-ba66",
        description: "Wincor Nixdorf BA66, RS-232 or USB",
        rows: 4,
        usb: &[UsbId::new(VENDOR, 0x0201, "Wincor Nixdorf BA66", HID)],
        ..BA63
    },
];

struct Wincor;

fn build(model: &'static Model, options: &Options) -> Result<Box<dyn Driver>, String> {
    paint::driver(model, options, Wincor, &[])
}

impl CommandSet for Wincor {
    fn profile(&self) -> Profile {
        Profile {
            steps: STEPS,
            any_page: true,
            wrap: Wrap::SameRow,
            erase: Some(Erase::ToRowEnd),
            ..Profile::new(Features::TEXT_ONLY)
        }
    }

    /// One byte ends any sequence or serves as the parameter of `ESC R`.
    fn padding(&self) -> Command {
        paint::returns(1)
    }

    fn reset(&self) -> Vec<Command> {
        vec![self.padding(), Command::new("clear", CLEAR)]
    }

    fn fixed_modes(&self) -> Vec<Command> {
        Vec::new()
    }

    fn locate(&self, row: usize, column: usize) -> Option<Command> {
        Some(paint::vt100_locate(row, column))
    }

    fn erase(&self, _row: usize) -> Option<Command> {
        Some(Command::new("erase to line end", ERASE_TO_END))
    }

    fn select_page(&self, page: u8) -> Option<Command> {
        Some(Command::new("code page", &[SELECT_SET, &[page]].concat()))
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use crate::driver::tests::tap::{Tap, assert_bytes, bytes_of};

    #[test]
    fn a_wincor_steps_right_by_writing_a_cell_again() {
        let mut tap = Tap::new("wincor-ba66");
        assert_bytes(tap.write(&["", "", "", "       abcd"]), b"\x1B[4;8Habcd");
        assert_bytes(tap.write(&["", "", "", "       abcdx y"]), b"x y");
    }

    #[test]
    fn a_wincor_erases_the_end_of_a_row() {
        let mut tap = Tap::new("wincor-ba63");
        tap.write(&["Chocolate biscuits"]);
        assert_bytes(tap.write(&["Tea"]), b"\rTea\x1B[0K");
    }

    #[test]
    fn a_display_without_blinking_has_its_cells_rewritten() {
        let mut tap = Tap::new("wincor-ba63");
        tap.write(&["x"]);
        assert_eq!(tap.driver.deadline(), None);
        tap.frame.grid.row_mut(0)[0].style.blink = true;
        assert_bytes(tap.bytes(), b"");
        for (milliseconds, expected) in [(500, b"\r "), (1000, b"\rx")] {
            tap.now = crate::time::Moment::ZERO + Duration::from_millis(milliseconds);
            assert_eq!(tap.driver.deadline(), Some(tap.now));
            assert_bytes(bytes_of(&tap.batch()), expected);
        }
        tap.frame.panel.brightness = 0;
        assert_bytes(tap.bytes(), b"\r ");
        assert_eq!(tap.driver.deadline(), None);
    }
}
