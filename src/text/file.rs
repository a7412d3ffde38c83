//! Reads text files as people save them.

use std::io::{self, ErrorKind, Read};

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

use crate::text::Encoding;

/// What DOS programs put at the end of a file.
const END_OF_FILE: char = '\x1A';
const BYTE_ORDER_MARK: char = '\u{FEFF}';

/// All of `source`, unless that is more than `limit` bytes.
pub fn read(source: impl Read, limit: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(limit as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > limit {
        let limit = limit / 1024;
        let cause =
            format!("larger than the limit of {limit} KiB; check that it is the right file");
        return Err(io::Error::new(ErrorKind::FileTooLarge, cause));
    }
    Ok(bytes)
}

/// The text of a file, with LF for every line end. A byte order mark decides the encoding, then
/// `encoding`; without either, whatever is not UTF-8 or UTF-16 is taken for Windows-1252.
pub fn decode(bytes: &[u8], encoding: Option<Encoding>) -> String {
    let text = match (bytes, unicode_form(bytes), encoding) {
        ([0xFF, 0xFE, 0, 0, ..], ..) => utf_32(bytes, u32::from_le_bytes),
        ([0, 0, 0xFE, 0xFF, ..], ..) => utf_32(bytes, u32::from_be_bytes),
        (_, Some(form), _) if form != UTF_8 => form.decode(bytes).0.into_owned(),
        (_, None, Some(encoding)) => encoding.decode(bytes),
        _ => Encoding::default().decode_mixed(bytes),
    };
    text.trim_end_matches([END_OF_FILE, '\0'])
        .replace(BYTE_ORDER_MARK, "")
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace(['\r', '\u{85}', '\u{2028}', '\u{2029}'], "\n")
}

/// The first line, from 1, that is neither Unicode nor likely to be Windows-1252: western words do
/// not have four accented letters in a row. What follows a `comment` sign does not count.
pub fn foreign_line(bytes: &[u8], comment: Option<u8>) -> Option<usize> {
    let is_word =
        |run: &[u8]| run.len() >= 4 && run.windows(2).filter(|it| it[0] != it[1]).count() > 1;
    let is_foreign = |line: &[u8]| {
        let text = line.split(|&byte| Some(byte) == comment).next();
        let mut runs = text.unwrap_or_default().split(u8::is_ascii);
        runs.any(|run| is_word(run) && str::from_utf8(run).is_err())
    };
    let line = bytes.split(|&byte| byte == b'\n').position(is_foreign)?;
    unicode_form(bytes).is_none().then_some(line + 1)
}

/// UTF-16 without a mark gives itself away by the zero half of each ASCII character.
fn unicode_form(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    if let Some((form, _)) = encoding_rs::Encoding::for_bom(bytes) {
        return Some(form);
    }
    let (pairs, []) = bytes.as_chunks::<2>() else {
        return None;
    };
    let zeros = |half: usize| {
        let ascii = |pair: &&[u8; 2]| pair[half] == 0 && pair[1 - half] != 0;
        pairs.iter().filter(ascii).count()
    };
    let (low, high) = (zeros(0), zeros(1));
    let enough = low.max(high) > 1 && low.max(high) * 8 >= pairs.len();
    enough.then_some(if high > low { UTF_16LE } else { UTF_16BE })
}

fn utf_32(bytes: &[u8], number: fn([u8; 4]) -> u32) -> String {
    let character = |&unit| char::from_u32(number(unit)).unwrap_or(char::REPLACEMENT_CHARACTER);
    bytes.as_chunks().0.iter().map(character).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "Café 2,50 €\nTOTAL\n";

    fn utf_16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(bytes).collect()
    }

    #[test]
    fn every_way_of_saving_reads_the_same() {
        let windows = format!("\u{FEFF}{}", TEXT.replace('\n', "\r\n"));
        let wide = windows.chars().flat_map(|c| u32::from(c).to_le_bytes());
        for bytes in [
            TEXT.replace('\n', "\r").into_bytes(),
            windows.clone().into_bytes(),
            utf_16(&windows, u16::to_le_bytes),
            utf_16(&windows, u16::to_be_bytes),
            utf_16(TEXT, u16::to_le_bytes),
            utf_16(TEXT, u16::to_be_bytes),
            wide.collect(),
            b"Caf\xE9 2,50 \x80\r\nTOTAL\r\n\x1A".to_vec(),
            b"Caf\xC3\xA9 2,50 \x80\nTOTAL\n".to_vec(),
        ] {
            assert_eq!(decode(&bytes, None), TEXT, "{bytes:02X?}");
        }
    }

    #[test]
    fn byte_order_mark_goes_before_a_named_encoding() {
        let cyrillic = Encoding::named("cp1251");
        assert_eq!(decode(b"\xC4\xE0", cyrillic), "Да");
        assert_eq!(decode("\u{FEFF}Да".as_bytes(), cyrillic), "Да");
    }

    #[test]
    fn other_code_page_is_noticed_outside_comments() {
        let russian = b"a\n# \xCA\xE0\xF1\xF1\xE0\n";
        assert_eq!(foreign_line(russian, None), Some(2));
        assert_eq!(foreign_line(russian, Some(b'#')), None);
        assert_eq!(
            foreign_line(b"Gr\xFC\xDFe \x97\x97\x97\x97\x97", None),
            None
        );
        assert_eq!(foreign_line("Касса".as_bytes(), None), None);
    }

    #[test]
    fn endless_input_is_refused() {
        let error = read(io::repeat(b'x'), 2048).unwrap_err();
        assert!(error.to_string().contains("limit of 2 KiB"), "{error}");
    }
}
