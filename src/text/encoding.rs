//! The legacy encodings in which applications hold their text.

use encoding_rs::WINDOWS_1252;
use oem_cp::code_table::DECODING_TABLE_CP_MAP;

/// No encoding here has a second byte below this, so digits and controls are never swallowed.
pub const FIRST_TRAIL_BYTE: u8 = 0x40;

/// An ASCII-compatible encoding of one or two bytes a character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(Kind);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Dos(u16),
    Web(&'static encoding_rs::Encoding),
}

impl Default for Encoding {
    fn default() -> Self {
        Self(Kind::Web(WINDOWS_1252))
    }
}

/// A name that [`Encoding::named`] takes.
impl std::fmt::Display for Encoding {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.0 {
            Kind::Dos(number) => write!(f, "cp{number}"),
            Kind::Web(web) => f.write_str(&web.name().to_lowercase()),
        }
    }
}

impl Encoding {
    /// What to ask for when a name is not known.
    pub const EXAMPLES: &str = "a code page such as cp437, windows-1251, iso-8859-15 or shift-jis";

    /// The encoding that has this IBM or Windows code page number.
    pub fn code_page(number: u16) -> Option<Self> {
        let label = match number {
            932 => "shift_jis",
            936 => "gbk",
            949 => "euc-kr",
            950 => "big5",
            874 | 1250..=1258 => &format!("windows-{number}"),
            _ => {
                let known = DECODING_TABLE_CP_MAP.contains_key(&number);
                return known.then_some(Self(Kind::Dos(number)));
            }
        };
        Self::web(label)
    }

    /// The encoding of a name such as `cp437`, `windows-1251`, `ISO-8859-15` or `shift-jis`.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.trim().to_ascii_lowercase();
        let number = ["cp", "ibm", "pc", "windows", ""]
            .iter()
            .find_map(|prefix| {
                let digits = name.strip_prefix(prefix)?.trim_start_matches(['-', '_']);
                digits.parse().ok()
            });
        number
            .and_then(Self::code_page)
            .or_else(|| Self::web(&name))
    }

    fn web(label: &str) -> Option<Self> {
        let encoding = encoding_rs::Encoding::for_label(label.as_bytes())?;
        encoding
            .is_ascii_compatible()
            .then_some(Self(Kind::Web(encoding)))
    }

    /// The same encoding in `encoding_rs`, which lacks the DOS code pages.
    pub(super) fn standard(self) -> Option<&'static encoding_rs::Encoding> {
        match self.0 {
            Kind::Web(web) => Some(web),
            Kind::Dos(_) => None,
        }
    }

    /// How many bytes the character that begins with `first` has.
    pub fn width(self, first: u8) -> usize {
        let lead = match self.0 {
            Kind::Web(web) if web == encoding_rs::SHIFT_JIS => {
                matches!(first, 0x81..=0x9F | 0xE0..=0xFC)
            }
            Kind::Web(web) if !web.is_single_byte() && web != encoding_rs::UTF_8 => {
                matches!(first, 0x81..=0xFE)
            }
            _ => false,
        };
        1 + usize::from(lead)
    }

    /// Whether some characters have more than one byte.
    pub fn is_multibyte(self) -> bool {
        matches!(self.0, Kind::Web(web) if !web.is_single_byte())
    }

    /// How many of `bytes` their first character has; `None` if they end inside it.
    pub fn character_length(self, bytes: &[u8]) -> Option<usize> {
        let first = *bytes.first()?;
        let (width, lowest_trail) = match first {
            0xC2..=0xF4 if self.0 == Kind::Web(encoding_rs::UTF_8) => {
                (first.leading_ones() as usize, 0x80)
            }
            _ => (self.width(first), FIRST_TRAIL_BYTE),
        };
        for length in 1..width {
            if *bytes.get(length)? < lowest_trail {
                return Some(length);
            }
        }
        Some(width)
    }

    /// The text of `bytes` as UTF-8, with what is not UTF-8 in this encoding.
    pub fn decode_mixed(self, bytes: &[u8]) -> String {
        let mut text = String::with_capacity(bytes.len());
        for part in bytes.utf8_chunks() {
            text += part.valid();
            if !part.invalid().is_empty() {
                text += &self.decode(part.invalid());
            }
        }
        text
    }

    /// The text of `bytes`, with U+FFFD for what the encoding leaves undefined.
    pub fn decode(self, bytes: &[u8]) -> String {
        let text = match self.0 {
            Kind::Web(web) => web.decode_without_bom_handling(bytes).0.into_owned(),
            Kind::Dos(number) => DECODING_TABLE_CP_MAP
                .get(&number)
                .map(|table| table.decode_string_lossy(bytes))
                .unwrap_or_default(),
        };
        let undefined = |character| matches!(character, '\u{80}'..='\u{9F}');
        if text.contains(undefined) {
            return text.replace(undefined, "\u{FFFD}");
        }
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_spelled_many_ways() {
        for (name, bytes, text) in [
            ("CP437", &b"\x9C"[..], "£"),
            ("ibm-858", b"\xD5", "€"),
            ("1251", b"\xC0", "А"),
            ("Windows-1252", b"\x80\x81", "€\u{FFFD}"),
            ("iso-8859-15", b"\xA4", "€"),
            ("Shift-JIS", b"\x89\x7E", "円"),
        ] {
            assert_eq!(Encoding::named(name).unwrap().decode(bytes), text, "{name}");
        }
        assert_eq!(Encoding::named("utf-16"), None);
    }
}
