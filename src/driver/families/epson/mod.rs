//! Epson's DM-D displays, and the many others that take their ESC/POS commands.

mod printer;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::time::Duration;

use super::escpos::{self, ESC, US};
use crate::charset::{Code, Page, Paging, Rom, Table};
use crate::driver::command::{self, Body, CommandSequence, Exchange};
use crate::driver::model::inferred;
use crate::driver::paint::{
    self, Character, CommandSet, Erase, Mode, Profile, Target, TextModes, Wrap,
};
use crate::driver::{
    Answers, Binding, CommandKind, DeviceCommand, DeviceError, Driver, Model, Options, Support,
    UsbId,
};
use crate::screen::Bitmap;
use crate::wire::Command;

/// The parameter of `US E` that turns the tube off.
const DARK: u8 = 0xFF;
/// The column of `US #` that stands for all.
const ALL_COLUMNS: u8 = 0;
/// Begins a real-time command of the printer behind the display.
const DLE: u8 = 0x10;
/// The bit of a glyph's column that the display ignores.
const SPARE_BIT: u8 = 0x80;
/// No source gives the length of the self-test.
const SELF_TEST: Duration = Duration::from_secs(8);

/// The settings, by index; an annunciator for each column follows.
const FLASH: usize = 0;
const BRIGHTNESS: usize = 1;
const CURSOR: usize = 2;
const ANNUNCIATORS: usize = 3;

/// Page 1 of the DM-D110 and the LD220. Printers have other signs here, and so may a clone.
const KATAKANA_AND_SIGNS: &[Table] = &[
    Table::Katakana,
    Table::Run(0x94, "█  →←↑↓×÷±≤≥"),
    Table::Run(0xE0, "□■▪○●◇◆⬩▶◀▲▼≪≫½¼日月火水木金土年円分人大中小〒℃"),
];

const DM_D110_PAGES: [Page; 10] = {
    let mut pages = escpos::CODE_PAGES;
    pages[1].tables = KATAKANA_AND_SIGNS;
    pages
};

const ROM: Rom = Rom {
    pages: &escpos::CODE_PAGES,
    paging: Paging::PerCell,
    slots: escpos::SLOTS.len(),
};

/// One library's list, which no manual confirms.
const BIXOLON_PAGES: [Page; 21] = escpos::code_pages_and(&[
    inferred(0x0E, "WPC1250", &[Table::CodePage(1250)]),
    inferred(0x0F, "WPC1251", &[Table::CodePage(1251)]),
    inferred(0x15, "PC862", &[Table::CodePage(862)]),
    inferred(0x19, "WPC1254", &[Table::CodePage(1254)]),
    inferred(0x1A, "WPC1257", &[Table::CodePage(1257)]),
    inferred(0x1C, "PC775", &[Table::CodePage(775)]),
    inferred(0x1D, "PC737", &[Table::CodePage(737)]),
    inferred(0x1E, "WPC1253", &[Table::CodePage(1253)]),
    inferred(0x1F, "PC857", &[Table::CodePage(857)]),
    inferred(0x21, "WPC1255", &[Table::CodePage(1255)]),
    inferred(0x24, "PC855", &[Table::CodePage(855)]),
]);

/// The LD220's manual numbers its pages in two ways, which agree only on the first.
const LD220_PAGES: [Page; 3] = [
    Page::new(0, "PC437", &[Table::CodePage(437)]),
    inferred(1, "PC863", &[Table::CodePage(863)]),
    inferred(2, "Katakana", KATAKANA_AND_SIGNS),
];

const fn hp(product: u16, name: &'static str) -> UsbId {
    UsbId::new(0x03F0, product, name, Binding::Tty)
}

const GENERIC: Model = Model {
    rom: &ROM,
    features: escpos::FEATURES,
    device_commands: &[
        CommandKind::SelfTest,
        CommandKind::Reset,
        CommandKind::Identity,
    ],
    keys: &["glyphs", "whole-rows", "marks", "printer"],
    usb: &[
        UsbId::new(0x0416, 0xF011, "Oxhoo AF240", Binding::Tty),
        UsbId::new(0x0416, 0xF012, "Aures OCD 300", Binding::Tty),
    ],
    answers: Answers::Perhaps,
    ..Model::new(
        "epson",
        "Any 2x20 pole display in Epson (ESC/POS) mode, such as Aures and Oxhoo",
        |model, options| build(model, options, Maker::Unknown),
    )
};

pub const MODELS: &[Model] = &[
    GENERIC,
    Model {
        name: "epson-dm-d110",
        simulated_as: "epson-dm-d110",
        description: "Epson DM-D110",
        rom: &Rom {
            pages: &DM_D110_PAGES,
            ..ROM
        },
        answers: Answers::Always,
        device_commands: &[
            CommandKind::SelfTest,
            CommandKind::Reset,
            CommandKind::Status,
        ],
        keys: &["glyphs", "whole-rows", "printer"],
        usb: &[UsbId::new(0x1208, 0x0780, "Epson DM-D110", Binding::Ftdi)],
        build: |model, options| build(model, options, Maker::Epson),
        ..GENERIC
    },
    Model {
        name: "epson-bixolon",
        simulated_as: "epson-bixolon",
        description: "Bixolon BCD-1000, BCD-1100 and BCD-2000 in Epson mode",
        rom: &Rom {
            pages: &BIXOLON_PAGES,
            ..ROM
        },
        device_commands: &[CommandKind::SelfTest, CommandKind::Reset],
        keys: &["glyphs", "whole-rows", "marks", "unverified", "printer"],
        usb: &[
            UsbId::new(0x1504, 0x0011, "Bixolon BCD-1100", Binding::Ftdi),
            UsbId::new(0x1504, 0x008C, "Bixolon BCD-2000", Binding::Ftdi),
        ],
        build: |model, options| build(model, options, Maker::Bixolon),
        ..GENERIC
    },
    Model {
        name: "epson-hp-ld220",
        simulated_as: "epson-hp-ld220",
        description: "HP LD220 and HP's other USB pole displays, in Epson mode",
        rom: &Rom {
            pages: &LD220_PAGES,
            // Each definition replaces the whole set.
            slots: 1,
            ..ROM
        },
        device_commands: &[CommandKind::SelfTest, CommandKind::Reset],
        keys: &["glyphs", "whole-rows", "marks", "unverified"],
        usb: &[
            hp(0x3524, "HP LD220"),
            hp(0x4349, "HP LD220TA"),
            hp(0x0F7F, "HP LD381"),
            hp(0x0183, "HP LD381GC"),
            hp(0x0B39, "HP LD960"),
            hp(0x4439, "HP LD960TA"),
            hp(0x3139, "HP LCM220"),
            hp(0x3239, "HP LCM960"),
            hp(0x026B, "HP LM920"),
            hp(0x0F9B, "HP LM930"),
            hp(0x5039, "HP LM940"),
            hp(0x0956, "HP TD620"),
        ],
        build: |model, options| build(model, options, Maker::Hp),
        ..GENERIC
    },
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Maker {
    Epson,
    Hp,
    Bixolon,
    /// Perhaps the plainest clone.
    Unknown,
}

struct Epson {
    model: &'static Model,
    maker: Maker,
    profile: Profile,
    beside_printer: bool,
}

fn build(
    model: &'static Model,
    options: &Options,
    maker: Maker,
) -> Result<Box<dyn Driver>, String> {
    // Some clones keep glyphs in EEPROM, which drawing would wear out.
    let slots = paint::slots(
        &escpos::SLOTS[..model.rom.slots],
        options,
        maker == Maker::Epson,
    );
    let mut profile = Profile {
        any_page: true,
        steps: escpos::STEPS,
        wrap: Wrap::Ring,
        erase: Some(Erase::CursorRowAnyColumn),
        slots,
        ..Profile::new(model.features_with(options))
    };
    if maker == Maker::Unknown {
        profile.optional_modes = &[Mode::Reverse, Mode::Page];
        profile.page_rarity = page_rarity;
    }
    let epson = Epson {
        model,
        maker,
        profile: profile.in_whole_rows(options.whole_rows),
        beside_printer: options.printer,
    };
    let driver = paint::driver(model, options, epson, &[])?;
    Ok(match options.printer {
        true => Box::new(printer::BesidePrinter::new(driver)),
        false => driver,
    })
}

/// Some clones have no pages, and most have 0 to 5. The POS-X XP8200 and Posiflex lack 16.
fn page_rarity(page: u8) -> u8 {
    match page {
        0 => 0,
        1..=5 => 1,
        19 => 2,
        _ => 3,
    }
}

impl CommandSet for Epson {
    fn profile(&self) -> Profile {
        self.profile
    }

    fn padding(&self) -> Command {
        escpos::padding_for(self.profile.slots)
    }

    fn reset(&self) -> Vec<Command> {
        match self.maker {
            // The DM-D110 keeps its receive buffer through the reset, and so needs no pause.
            Maker::Epson => vec![
                self.padding(),
                escpos::select_display(),
                escpos::initialise(),
            ],
            _ => escpos::reset(self.profile.slots),
        }
    }

    fn fixed_modes(&self) -> Vec<Command> {
        let mut modes = vec![
            escpos::select_display(),
            escpos::overwrite_mode(),
            escpos::ascii_set(),
        ];
        let user_set_is_off = self.profile.slots.is_empty() && self.maker != Maker::Unknown;
        modes.extend(user_set_is_off.then(|| escpos::user_set(0)));
        modes
    }

    fn locate(&self, row: usize, column: usize) -> Option<Command> {
        Some(escpos::locate(row, column))
    }

    fn text_modes(&self, character: &Character) -> TextModes {
        let modes = TextModes::ANY.with(Mode::Reverse, character.attributes.reverse);
        let modes = character
            .page
            .map_or(modes, |page| modes.with(Mode::Page, page));
        match character.code {
            _ if character.glyph().is_some() => modes.with(Mode::UserSet, true),
            Code::Single(code) if self.profile.slots.contains(&code) => {
                modes.with(Mode::UserSet, false)
            }
            _ => modes,
        }
    }

    fn switch(&self, mode: Mode, value: u8) -> Option<Command> {
        escpos::switch(mode, value)
    }

    fn character(&self, character: &Character) -> Command {
        let marks = character.attributes;
        let (mark, code) = match (marks.point, marks.comma, character.code) {
            (true, true, Code::Single(code)) => (b';', code),
            (true, _, Code::Single(code)) => (b'.', code),
            (_, true, Code::Single(code)) => (b',', code),
            _ => return paint::text(character.code),
        };
        Command::new("character with mark", &[US, mark, code])
    }

    fn erase(&self, _row: usize) -> Option<Command> {
        Some(escpos::clear_line())
    }

    fn define(&self, slot: u8, glyph: &Bitmap) -> Option<Command> {
        if self.maker == Maker::Hp {
            let columns = escpos::columns(glyph, |row| row);
            return Some(escpos::define(slot, false, &columns));
        }
        let disguise = |column| {
            if column == DLE || self.beside_printer {
                column | SPARE_BIT
            } else {
                column
            }
        };
        let columns = escpos::columns(glyph, escpos::top_high).map(disguise);
        Some(escpos::define(slot, true, &columns))
    }

    fn settings(&self, target: &Target) -> Vec<u8> {
        let flash = match escpos::flash_units(target.flash) {
            // The next byte could complete a command that the printer always obeys.
            units @ (DLE | ESC) if self.beside_printer => units + 1,
            units => units,
        };
        let mut settings = vec![
            if target.lit { flash } else { DARK },
            paint::level(target.brightness, escpos::BRIGHTNESS_LEVELS),
            target.cursor.is_some().into(),
        ];
        if self.profile.features.annunciators == Support::Native {
            settings.extend(target.triangles.iter().map(|&on| u8::from(on)));
        }
        settings
    }

    fn set(&self, index: usize, settings: &[u8]) -> Option<(Command, Range<usize>)> {
        let value = settings[index];
        let annunciator = |column| Command::new("annunciator", &[US, b'#', value, column]);
        let command = match index {
            FLASH => escpos::flash(value),
            BRIGHTNESS => escpos::brightness(value),
            CURSOR => escpos::cursor(value),
            _ if settings[ANNUNCIATORS..].iter().all(|&it| it == value) => {
                return Some((annunciator(ALL_COLUMNS), ANNUNCIATORS..settings.len()));
            }
            _ => annunciator((index - ANNUNCIATORS + 1) as u8),
        };
        Some((command, index..index + 1))
    }

    fn sequence(&self, command: DeviceCommand) -> Result<CommandSequence, DeviceError> {
        let has = |kind| self.model.device_commands.contains(&kind);
        match command {
            DeviceCommand::SelfTest => {
                let test = Command::new("self-test", &[US, b'@']);
                Ok(CommandSequence::then_reset([test.pause(SELF_TEST)]))
            }
            DeviceCommand::Identity if has(CommandKind::Identity) => Ok(identity()),
            DeviceCommand::Status if has(CommandKind::Status) => Ok(memory_switches()),
            other => CommandSequence::reset_only(other),
        }
    }
}

/// `US ( B`, function 48.
fn identity() -> CommandSequence {
    const HEADER: &[u8] = &[b'W', 0x20, b'0', US];
    let items = [
        ("maker", b'B'),
        ("model", b'C'),
        ("firmware", b'A'),
        ("serial number", b'D'),
    ];
    let ask = |(name, item)| {
        let command = Command::new("identify", &[US, b'(', b'B', 2, 0, b'0', item]);
        (name, Exchange::ask(command, HEADER, Body::Terminated))
    };
    CommandSequence::queries(items.map(ask), command::legible)
}

/// `US ( E`, function 4. The display's number and a `US` come before the eight bits.
fn memory_switches() -> CommandSequence {
    const HEADER: &[u8] = &[b'W', 0x24];
    const READ: u8 = 4;
    let switches = [
        ("memory switch 10", 10),
        ("memory switch 11", 11),
        ("memory switch 12", 12),
        ("memory switch 13", 13),
        ("memory switch 14", 14),
        ("memory switch 15", 15),
    ];
    let ask = |(name, switch)| {
        let command = Command::new("read memory switch", &[US, b'(', b'E', 2, 0, READ, switch]);
        (name, Exchange::ask(command, HEADER, Body::Terminated))
    };
    CommandSequence::queries(switches.map(ask), |answer| {
        command::legible(answer.rsplit(|&byte| byte == US).next().unwrap_or(answer))
    })
}
