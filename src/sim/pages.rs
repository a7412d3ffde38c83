//! The look of each code in the standard code pages and national sets.

use encoding_rs::Encoding;
use oem_cp::code_table::DECODING_TABLE_CP_MAP;

use super::Shape;

/// The characters at 80h to FFh.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Page {
    /// An IBM PC code page, by its number.
    Pc(u16),
    Windows(&'static Encoding),
    /// JIS X 0201 at A1h to DFh. Makers fill the rest as they please.
    Katakana,
    /// The same, filled as on sheet 21 of the DM-D110's specification.
    EpsonKatakana,
    /// From page 19 of the CD5220's manual. Its Kazakh letters are inferred from their shapes.
    Cd5220Russian {
        kazakh: bool,
    },
    /// From the same page. Most accented capitals are drawn like their small letters.
    Cd5220Slavonic,
    /// A table that no manual or capture gives.
    Lost,
}

impl Page {
    /// This page, where only inference says that the display has it.
    pub fn inferred(self, unverified: bool) -> Self {
        if unverified { self } else { Self::Lost }
    }

    pub fn character(self, code: u8) -> Option<char> {
        let character = match (self, code) {
            (_, ..0x80) => Some(char::from(code)),
            (Self::Pc(number), _) => DECODING_TABLE_CP_MAP
                .get(&number)?
                .decode_char_checked(code),
            (Self::Windows(encoding), _) => decode(encoding, &[code]),
            (Self::Katakana | Self::EpsonKatakana, 0xA1..=0xDF) => {
                char::from_u32(0xFF61 + u32::from(code - 0xA1))
            }
            // The bars and shades before these have no exact look in the sheet.
            (Self::EpsonKatakana, ..=0xA0) => look_up("█??→←↑↓×÷±≤≥ ", 0x94, code),
            (Self::EpsonKatakana, _) => look_up(
                "□■▪○●◇◆⬩▶◀▲▼≪≫½¼日月火水木金土年円分人大中小〒℃",
                0xE0,
                code,
            ),
            (Self::Cd5220Russian { .. }, 0xB0..=0xDF | 0xFF) => Some(' '),
            (Self::Cd5220Russian { kazakh }, 0xF0..) => {
                look_up("ӘҒҚҢӨҰҮҺәғқңөұү", 0xF0, code).filter(|_| kazakh)
            }
            (Self::Cd5220Russian { .. }, _) => Self::Pc(866).character(code),
            (Self::Cd5220Slavonic, 0xAA | 0xB9..=0xBC | 0xBF..=0xC3) => Some(' '),
            (Self::Cd5220Slavonic, 0xC8..=0xCC | 0xCE | 0xD9 | 0xDA) => Some(' '),
            (Self::Cd5220Slavonic, _) => Self::Pc(852).character(code),
            (Self::Katakana | Self::Lost, _) => None,
        };
        character.filter(|character| !character.is_control())
    }

    /// The look of `code`, with ASCII in the lower half.
    pub fn shape(self, code: u8) -> Shape {
        shape(self.character(code), code)
    }
}

pub fn shape(character: Option<char>, code: u8) -> Shape {
    character.map_or(Shape::Unknown(code), Shape::Char)
}

pub fn decode(encoding: &'static Encoding, bytes: &[u8]) -> Option<char> {
    encoding
        .decode_without_bom_handling_and_without_replacement(bytes)?
        .chars()
        .next()
}

/// The character for `code` in a table that starts at `first`, with `?` for each gap.
pub fn look_up(table: &str, first: u8, code: u8) -> Option<char> {
    table
        .chars()
        .nth(code.checked_sub(first)?.into())
        .filter(|&character| character != '?')
}

/// The twelve ASCII codes that a national set may replace, as that set has them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct National(&'static str);

impl National {
    pub const USA: Self = Self("#$@[\\]^`{|}~");
    pub const GERMANY: Self = Self("#$§ÄÖÜ^`äöüß");
    /// A set whose table no manual or capture gives.
    pub const LOST: Self = Self("????????????");

    /// In the order of `ESC R`.
    const NUMBERED: [Self; 14] = [
        Self::USA,
        Self("#$à°ç§^`éùè¨"),
        Self::GERMANY,
        Self("£$@[\\]^`{|}~"),
        Self("#$@ÆØÅ^`æøå~"),
        Self("#¤ÉÄÖÅÜéäöåü"),
        Self("#$@°\\é^ùàòèì"),
        Self("₧$@¡Ñ¿^`¨ñ}~"),
        Self("#$@[¥]^`{|}~"),
        Self("#¤ÉÆØÅÜéæøåü"),
        Self("#$ÉÆØÅÜéæøåü"),
        Self("#$á¡Ñ¿é`íñóú"),
        Self("#$á¡Ñ¿éüíñóú"),
        Self("#$@[₩]^`{|}~"),
    ];

    pub fn numbered(number: u8) -> Option<Self> {
        Self::NUMBERED.get(usize::from(number)).copied()
    }

    /// The look of `code` where this set replaces it. The tables are those of printers, so a
    /// character shows only if they are `trusted` for the display.
    pub fn replacement(self, code: u8, trusted: bool) -> Option<Shape> {
        let place = Self::USA.0.bytes().position(|ascii| ascii == code)?;
        match self.0.chars().nth(place)? {
            character if character == char::from(code) => None,
            character if trusted && character != '?' => Some(Shape::Char(character)),
            _ => Some(Shape::Unknown(code)),
        }
    }
}

/// The block of scientific signs at 80h to 9Fh, as drawn in the CD5220's manual.
pub fn scientific(code: u8) -> Option<char> {
    look_up("αβΓΔεηθλµπρστΦΩΣ£§??∫???²³ˣ½?√±■", 0x80, code)
}

/// One of IBM's "modified" code pages, by its number on the SurePOS.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IbmPage(u8);

impl IbmPage {
    pub const FIRST: Self = Self(0x00);
    pub const KATAKANA: Self = Self(0x01);
    pub const RUSSIAN: Self = Self(0x0A);
    const ARABIC: Self = Self(0x08);

    const UNMODIFIED: [Page; 12] = [
        Page::Pc(437),
        Page::Katakana,
        Page::Pc(858),
        Page::Pc(852),
        Page::Pc(855),
        Page::Pc(857),
        Page::Pc(862),
        Page::Pc(863),
        Page::Pc(864),
        Page::Pc(865),
        Page::Pc(866),
        Page::Pc(869),
    ];

    pub fn numbered(number: u8) -> Option<Self> {
        (usize::from(number) < Self::UNMODIFIED.len()).then_some(Self(number))
    }

    /// IBM does not say what it modified. In doubt are the boxes and blocks, which the SurePOS's
    /// power-on font lacks, and that font's whole range from B0h on the first page.
    pub fn shape(self, code: u8, unverified: bool) -> Shape {
        let character = match (self, code) {
            // Code pages 897 and 864 have their own signs in place of these.
            (Self::KATAKANA, b'\\' | b'~') | (Self::ARABIC, b'%') => None,
            (Self::FIRST, 0xB0..) if !unverified => None,
            // Code page 808 is 866 with this one change.
            (Self::RUSSIAN, 0xFD) => Some('€'),
            _ => Self::UNMODIFIED[usize::from(self.0)].character(code),
        };
        let boxes_and_blocks = '\u{2500}'..='\u{25A0}';
        shape(
            character.filter(|character| unverified || !boxes_and_blocks.contains(character)),
            code,
        )
    }
}
