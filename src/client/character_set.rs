//! The character set in which a program holds its strings.

use crate::protocol::pos::Fault;
use crate::protocol::pos::constants::{VFD_CS_ANSI, VFD_CS_ASCII, VFD_CS_UNICODE};
use crate::text::Encoding;
use crate::text::grapheme::is_invisible;

/// No code page that [`Encoding`] knows has a higher number.
const LAST_CODE_PAGE: i32 = 1258;
const SHIFT_JIS: i32 = 932;

/// A value of the CharacterSet property.
#[derive(Clone, Copy)]
pub struct CharacterSet {
    pub number: i32,
    /// `None` for Unicode and ASCII.
    page: Option<Encoding>,
}

impl CharacterSet {
    pub const UNICODE: Self = Self {
        number: VFD_CS_UNICODE,
        page: None,
    };

    pub fn numbered(number: i32) -> Option<Self> {
        let page = match number {
            VFD_CS_UNICODE | VFD_CS_ASCII => None,
            VFD_CS_ANSI => Some(Encoding::default()),
            _ => Some(Encoding::code_page(number.try_into().ok()?)?),
        };
        Some(Self { number, page })
    }

    /// CharacterSetList.
    pub fn list() -> String {
        let sets = (0..=LAST_CODE_PAGE).filter_map(Self::numbered);
        sets.map(|set| set.number.to_string())
            .collect::<Vec<_>>()
            .join(",")
    }

    pub fn decode(self, bytes: &[u8]) -> String {
        if let Some(page) = self.page {
            // Japanese programs write the yen sign with the backslash's code.
            let yen = if self.number == SHIFT_JIS { "¥" } else { "\\" };
            return page.decode(bytes).replace('\\', yen);
        }
        if self.number == VFD_CS_ASCII {
            let ascii = |&byte: &u8| {
                if byte.is_ascii() {
                    char::from(byte)
                } else {
                    '?'
                }
            };
            return bytes.iter().map(ascii).collect();
        }
        Encoding::default().decode_mixed(bytes)
    }

    /// The character of a code. A two-byte code has its first byte in bits 8 to 15.
    pub fn character(self, code: i32) -> Result<char, Fault> {
        let undefined = || {
            Fault::illegal(format!(
                "{code:#X} is no character of set {}; see VFD_PROP_CUSTOM_GLYPH_LIST",
                self.number
            ))
        };
        self.lookup(code).ok_or_else(undefined)
    }

    /// The code of a Unicode character, or that of `?` if the set lacks it.
    pub fn code(self, unicode: i32) -> i32 {
        if self.number == VFD_CS_UNICODE {
            return unicode;
        }
        let mut codes = 0..=i32::from(u16::MAX);
        codes
            .find(|&code| {
                self.lookup(code)
                    .is_some_and(|found| found as i32 == unicode)
            })
            .unwrap_or(b'?'.into())
    }

    /// CustomGlyphList.
    pub fn glyph_codes(self) -> String {
        if self.number == VFD_CS_UNICODE {
            return "21-7E,A1-AC,AE-FF,E000-F8FF".into();
        }
        let visible = |c: char| c != ' ' && !c.is_control() && !is_invisible(c);
        let codes: Vec<i32> = (0..=0xFF)
            .filter(|&code| self.lookup(code).is_some_and(visible))
            .collect();
        let range = |run: &[i32]| match run {
            [first, .., last] => format!("{first:02X}-{last:02X}"),
            _ => run.iter().map(|code| format!("{code:02X}")).collect(),
        };
        codes
            .chunk_by(|a, b| a + 1 == *b)
            .map(range)
            .collect::<Vec<_>>()
            .join(",")
    }

    fn lookup(self, code: i32) -> Option<char> {
        let Some(page) = self.page else {
            let character = char::from_u32(code.try_into().ok()?)?;
            return (self.number == VFD_CS_UNICODE || character.is_ascii()).then_some(character);
        };
        let pair = u16::try_from(code).ok()?.to_be_bytes();
        let bytes = pair.strip_prefix(&[0]).unwrap_or(&pair);
        let text = (page.width(*bytes.first()?) == bytes.len()).then(|| self.decode(bytes))?;
        text.parse()
            .ok()
            .filter(|character| *character != char::REPLACEMENT_CHARACTER)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn set(number: i32) -> CharacterSet {
        CharacterSet::numbered(number).unwrap()
    }

    #[test]
    fn stray_byte_in_utf8_is_windows_1252() {
        assert_eq!(
            CharacterSet::UNICODE.decode(b"\xE2\x82\xAC \x80 Caf\xE9 1"),
            "€ € Café 1"
        );
        assert_eq!(set(VFD_CS_ASCII).decode(b"\x801"), "?1");
    }

    #[test]
    fn codes_go_both_ways() {
        for (number, code, character) in [
            (437, 0x9C, '£'),
            (VFD_CS_ANSI, 0x80, '€'),
            (932, 0x897E, '円'),
            (932, 0x5C, '¥'),
        ] {
            assert_eq!(set(number).character(code), Ok(character));
            assert_eq!(set(number).code(character as i32), code);
        }
        assert_eq!(set(437).code('€' as i32), 0x3F);
        for code in [-1, 0x89, 0x4142, 0x10000] {
            assert!(set(932).character(code).is_err(), "{code:X}");
        }
    }

    #[test]
    fn lists_name_what_works() {
        assert_eq!(set(437).glyph_codes(), "21-7E,80-FF");
        let all = (0..=u16::MAX.into()).filter_map(CharacterSet::numbered);
        assert_eq!(CharacterSet::list().split(',').count(), all.count());
    }
}
