//! Single characters that can stand in for another.

use unicode_normalization::UnicodeNormalization;

/// The circumflex, breve and horn, which make a Vietnamese vowel; its other marks give the tone.
const VOWEL_MARKS: [char; 3] = ['\u{302}', '\u{306}', '\u{31B}'];

/// The character under which a two-byte ROM has the same sign.
pub fn wide(character: char) -> Option<char> {
    Some(match character {
        '〜' => '～',
        '‖' => '∥',
        '—' => '―',
        '¢' => '￠',
        '£' => '￡',
        '¥' => '￥',
        '₩' => '￦',
        _ => return None,
    })
}

/// The everyday form of a typographic variant, which is not worth a slot.
pub fn plain(character: char) -> Option<char> {
    Some(match character {
        '‐'..='―' | '−' | '﹣' | '➖' | '־' => '-',
        '‘' | '’' | '‚' | '‛' | '′' | '´' | 'ʼ' | 'ʻ' | '׳' => '\'',
        '“' | '”' | '„' | '‟' | '″' | '«' | '»' | '״' => '"',
        '‹' => '<',
        '›' => '>',
        '⁄' | '∕' => '/',
        '٫' | '․' | '。' | '｡' => '.',
        '٬' | '،' | '、' | '､' => ',',
        '٪' => '%',
        '؛' => ';',
        '؟' => '?',
        '〜' => '~',
        '！'..='～' | '￠'..='￦' => return std::iter::once(character).nfkc().next(),
        _ => return None,
    })
}

/// A letter with one mark fewer, or its nearest relative in the same alphabet.
pub fn simpler(letter: char) -> Option<char> {
    match letter {
        'ς' => return Some('σ'),
        'ґ' => return Some('г'),
        'Ґ' => return Some('Г'),
        // Without its mark a kana is another syllable.
        '\u{3000}'.. => return None,
        _ if !letter.is_alphabetic() => return None,
        _ => {}
    }
    let mut parts: Vec<char> = std::iter::once(letter).nfd().collect();
    let tone = (1..parts.len()).rfind(|&at| !VOWEL_MARKS.contains(&parts[at]));
    let dropped = tone.or((1..parts.len()).last())?;
    parts.remove(dropped);
    parts.into_iter().nfc().next()
}

/// The capital of a Greek or Cyrillic letter; Greek capitals are written without the accent.
pub fn capital(letter: char) -> char {
    let bare = simpler(letter).filter(|_| "άέήίόύώΆΈΉΊΌΎΏΐΰ".contains(letter));
    let mut capitals = bare.unwrap_or(letter).to_uppercase();
    capitals.next().unwrap_or(letter)
}
