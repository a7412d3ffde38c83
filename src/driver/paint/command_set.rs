//! What a family tells the painter about its commands.

use std::ops::Range;
use std::time::Duration;

use super::{Character, Mode, Target, TextModes};
use crate::charset::{Code, Image, SiteCode};
use crate::driver::command::CommandSequence;
use crate::driver::{DeviceCommand, DeviceError, Features, Options};
use crate::screen::Bitmap;
use crate::wire::Command;

/// The pause after a reset, during which a clone may drop bytes. No maker gives a figure.
pub const CLONE_RESET_TIME: Duration = Duration::from_millis(200);

/// A relative move. The painter uses one only where its effect is certain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Home,
    RowStart,
    RowEnd,
    /// Within the row.
    Left,
    /// Within the row.
    Right,
    /// Never from the top row.
    Up,
    /// Never from the bottom row.
    Down,
    /// To the right, and over a row's end as text goes.
    Forward,
    /// To the left, around the ring of all cells.
    Backward,
    /// Down, and from the bottom row to the top.
    NextRow,
    /// To the right by sending the cell's character again. The listed bytes only give the cost.
    Rewrite,
}

/// Where the cursor goes after a character in the last column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wrap {
    /// To the next row, and from the last cell to the first.
    Ring,
    /// To the next row; after the last cell it must be placed anew.
    NextRow,
    /// To some column of the same row.
    SameRow,
    Unknown,
}

/// What a family's erase command does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Erase {
    /// Clears the cursor's row, and goes to its start.
    CursorRow,
    /// Clears the cursor's row, and stays somewhere on it.
    CursorRowAnyColumn,
    /// Clears from the cursor to the end of its row, and stays.
    ToRowEnd,
    /// Clears the row that it names; the cursor must be placed anew.
    NamedRow,
}

/// The facts about one display that decide which commands are shortest.
#[derive(Clone, Copy, Debug)]
pub struct Profile {
    /// Attributes reach a [`Character`] only where they are native.
    pub features: Features,
    pub steps: &'static [(Step, &'static [u8])],
    pub wrap: Wrap,
    pub erase: Option<Erase>,
    /// The codes of the glyph slots in use.
    pub slots: &'static [u8],
    /// Selecting a page may bring other glyphs into the slots.
    pub slots_belong_to_page: bool,
    /// An annunciator is an attribute of a character, not a setting.
    pub triangles_in_cells: bool,
    /// A row is sent in full, after an absolute move, when any of it changes.
    pub whole_rows: bool,
    /// The modes whose commands a clone may lack, and then print as text. Such a command is sent only
    /// when its effect is wanted, and what it may have printed is overwritten at once.
    pub optional_modes: &'static [Mode],
    /// How likely a clone is to lack a page. A character comes from the pages with the lowest value.
    pub page_rarity: fn(u8) -> u8,
    /// The page command takes any number, so the site may name pages that the model does not list.
    pub any_page: bool,
}

impl Profile {
    /// A display that has absolute moves and nothing else.
    pub const fn new(features: Features) -> Self {
        Self {
            features,
            steps: &[],
            wrap: Wrap::Unknown,
            erase: None,
            slots: &[],
            slots_belong_to_page: false,
            triangles_in_cells: false,
            whole_rows: false,
            optional_modes: &[],
            page_rarity: |_| 0,
            any_page: false,
        }
    }

    pub fn is_optional(&self, mode: Mode) -> bool {
        self.optional_modes.contains(&mode)
    }

    /// Applies the site's `whole-rows`, for a display that mishandles anything shorter.
    pub fn in_whole_rows(self, choice: Option<bool>) -> Self {
        match choice {
            Some(true) => Self {
                steps: &[],
                wrap: Wrap::Unknown,
                erase: None,
                whole_rows: true,
                ..self
            },
            _ => self,
        }
    }
}

/// The commands of one display. `None` means that it has no such command.
pub trait CommandSet {
    fn profile(&self) -> Profile;

    /// Harmless bytes, enough to finish any command whose end was lost. They may move the cursor.
    fn padding(&self) -> Command;

    /// Leaves a display in any state with a blank glass and plain attributes.
    fn reset(&self) -> Vec<Command>;

    /// The commands for the modes that never change. Later commands may depend on the first.
    fn fixed_modes(&self) -> Vec<Command>;

    /// An absolute move, counted from 0.
    fn locate(&self, row: usize, column: usize) -> Option<Command>;

    /// The modes that must be in force when `character` is sent.
    fn text_modes(&self, _character: &Character) -> TextModes {
        TextModes::ANY
    }

    fn switch(&self, _mode: Mode, _value: u8) -> Option<Command> {
        None
    }

    fn character(&self, character: &Character) -> Command {
        text(character.code)
    }

    /// The command that [`Profile::erase`] describes.
    fn erase(&self, _row: usize) -> Option<Command> {
        None
    }

    /// Selects the page of the whole screen.
    fn select_page(&self, _page: u8) -> Option<Command> {
        None
    }

    fn define(&self, _slot: u8, _glyph: &Bitmap) -> Option<Command> {
        None
    }

    /// The rate in hertz at which the display itself can blink the cells of `image`.
    fn blink_rate(&self, _image: &Image) -> Option<u8> {
        None
    }

    /// The value of each setting of the whole display, such as brightness. Their number is fixed.
    fn settings(&self, _target: &Target) -> Vec<u8> {
        Vec::new()
    }

    /// Applies the setting at `index`, and says which settings the command covers.
    fn set(&self, _index: usize, _settings: &[u8]) -> Option<(Command, Range<usize>)> {
        None
    }

    fn bell(&self) -> Option<Command> {
        None
    }

    /// What has to follow every update.
    fn epilogue(&self, _target: &Target) -> Option<Command> {
        None
    }

    /// The exchanges that carry out a device command.
    fn sequence(&self, command: DeviceCommand) -> Result<CommandSequence, DeviceError> {
        CommandSequence::reset_only(command)
    }
}

/// The glyph slots to use: all of `codes` if the key `glyphs`, or else `default`, is true.
pub fn slots(codes: &'static [u8], options: &Options, default: bool) -> &'static [u8] {
    match options.glyphs.unwrap_or(default) {
        true => codes,
        false => &[],
    }
}

/// `options` for a display whose glyphs hide the ROM's characters at `slots`. Those characters
/// are then drawn, like any others that the ROM lacks.
pub fn without_codes(slots: &[u8], options: &Options) -> Options {
    let hidden = |&code| SiteCode {
        page: None,
        code,
        shows: None,
    };
    let mut options = options.clone();
    (options.characters).retain(|line| !slots.contains(&line.code));
    options.characters.extend(slots.iter().map(hidden));
    options
}

/// A glyph's 35 dots in reading order, from bit 0 of the first byte.
pub fn packed_rows(glyph: &Bitmap) -> [u8; 5] {
    let mut bytes = [0; 5];
    for dot in dots(glyph).map(|(row, column)| row * Bitmap::WIDTH + column) {
        bytes[dot / 8] |= 1 << (dot % 8);
    }
    bytes
}

/// The row and column of each lit dot.
pub fn dots(glyph: &Bitmap) -> impl Iterator<Item = (usize, usize)> {
    let places =
        (0..Bitmap::HEIGHT * Bitmap::WIDTH).map(|at| (at / Bitmap::WIDTH, at % Bitmap::WIDTH));
    places.filter(|&(row, column)| glyph.dot(row, column))
}

/// Padding by carriage returns, which as a parameter are invalid or soon overwritten.
pub fn returns(count: usize) -> Command {
    Command::new("resynchronise", &vec![b'\r'; count])
}

/// The absolute move of a VT100, `ESC [ row ; column H`.
pub fn vt100_locate(row: usize, column: usize) -> Command {
    let sequence = format!("\x1B[{};{}H", row + 1, column + 1);
    Command::new("move cursor", sequence.as_bytes())
}

/// A character without attributes.
pub fn text(code: Code) -> Command {
    match code {
        Code::Single(byte) => Command::text(&[byte]),
        Code::Double(bytes) => Command::text(&bytes),
    }
}

/// The nearest of `levels` even steps of brightness, from 1.
pub fn level(percent: u8, levels: u8) -> u8 {
    let nearest = (u16::from(percent.min(100)) * u16::from(levels) + 50) / 100;
    (nearest as u8).max(1)
}
