//! Tables, pages and the site's corrections.

use super::*;

fn with_site(
    rom: &'static Rom,
    lines: &[(Option<u8>, u8, Option<char>)],
) -> Result<Charset, String> {
    let line = |&(page, code, shows)| SiteCode { page, code, shows };
    let site: Vec<_> = lines.iter().map(line).collect();
    Charset::new(
        rom,
        &Choices {
            site: &site,
            barred_pages: &[6],
            ..Choices::default()
        },
    )
}

#[test]
fn every_single_byte_character_has_a_code_that_shows_it() {
    for charset in [charset(&PAGED, 0), charset(&MIXING, 0)] {
        for (page, code) in charset
            .pages()
            .flat_map(|p| (0..=0xFF).map(|c| (p.number, c)))
        {
            if let Some(shown) = charset.shows(page, code) {
                assert!(!shown.is_control());
                assert_eq!(charset.code(page, shown), Some(Code::Single(code)));
            }
        }
    }
}

#[test]
fn pages_that_the_crate_lacks_are_filled_in() {
    let paged = charset(&PAGED, 0);
    assert_eq!(paged.code(10, '€'), Some(Code::Single(0xFD)));
    assert_eq!(paged.code(10, '¤'), None);
    assert_eq!(paged.code(1, 'ｱ'), Some(Code::Single(0xB1)));
    assert_eq!(charset(&MIXING, 0).code(16, '€'), Some(Code::Single(0x80)));
}

#[test]
fn doubtful_codes_are_not_used() {
    let paged = charset(&PAGED, 0);
    assert_eq!(paged.code(10, '│'), None);
    assert_eq!(paged.code(8, '%'), None);
    assert_eq!(paged.code(0x1E, 'é'), Some(Code::Single(0x82)));
    assert_eq!(paged.code(0x1E, 'á'), None);
    assert_eq!(paged.code(0x1E, 'γ'), None);
    let bold = Charset::new(
        &PAGED,
        &Choices {
            unverified: true,
            ..Choices::default()
        },
    )
    .unwrap();
    assert_eq!(bold.code(0x1E, 'γ'), Some(Code::Single(0xA2)));
    assert_eq!(bold.shows(0x1E, 0xA1), None);
}

#[test]
fn international_set_loses_the_ascii_that_it_replaces() {
    let mixing = charset(&MIXING, 0);
    assert_eq!(mixing.code(0x4D, '₩'), Some(Code::Single(b'\\')));
    assert_eq!(mixing.code(0x4D, '\\'), None);
    assert_eq!(mixing.code(0x4D, '#'), Some(Code::Single(b'#')));
}

#[test]
fn two_byte_tables_hold_their_standards_and_no_more() {
    let mixing = charset(&MIXING, 0);
    // The sizes of JIS X 0208-1990, KS C 5601-1987 and GB 2312-80.
    for (page, size) in [(0x80, 6879), (0x81, 8224), (0x82, 7445)] {
        let codes = ('\u{80}'..='\u{FFFF}').filter_map(|c| mixing.code(page, c));
        let codes: Vec<_> = codes.collect();
        assert!(codes.iter().all(|code| matches!(code, Code::Double(_))));
        assert_eq!(codes.len(), size, "page {page:02X}");
    }
    assert_eq!(mixing.code(0x83, '一'), Some(Code::Double([0xA4, 0x40])));
    for extension in ['€', '碁', '①', 'ぁ'] {
        assert_eq!(mixing.code(0x83, extension), None, "{extension}");
    }
}

#[test]
fn shift_jis_leaves_backslash_and_tilde_to_ascii() {
    let mixing = charset(&MIXING, 0);
    assert_eq!(mixing.code(0x80, '\\'), Some(Code::Single(0x5C)));
    for character in ['¥', '‾', '−', 'ｱ', '①'] {
        assert_eq!(mixing.code(0x80, character), None, "{character}");
    }
}

#[test]
fn site_corrects_extends_and_withdraws() {
    let lines = [
        (None, 0xB9, Some('°')),
        (Some(2), 0xB9, Some('Ж')),
        (None, 0x9B, None),
        (None, b'\\', Some('¥')),
    ];
    let mut site = with_site(&PAGED, &lines).unwrap();
    assert_eq!(site.code(0, '°'), Some(Code::Single(0xB9)));
    assert_eq!(site.code(0, '╣'), None);
    assert_eq!(site.shows(2, 0xB9), Some('Ж'));
    assert_eq!(site.code(0, '¢'), None);
    assert_eq!(glass(&site.render(&line("\\¥"))), "?¥");
}

#[test]
fn line_for_every_page_spares_two_byte_pages() {
    let site = with_site(&MIXING, &[(None, 0xB9, Some('₹'))]).unwrap();
    assert_eq!(site.code(0, '₹'), Some(Code::Single(0xB9)));
    assert_eq!(site.code(0x80, '₹'), None);
}

#[test]
fn bad_site_lines_are_refused_by_name() {
    let refusal = |rom, line| with_site(rom, &[(None, 0xA0, None), line]).unwrap_err();
    assert!(refusal(&PAGED, (None, 0x1B, Some('x'))).contains("\"1B\": codes below 20"));
    assert!(refusal(&PAGED, (None, b'5', None)).contains("'5'"));
    assert!(refusal(&PAGED, (None, 0xA1, Some('\n'))).contains("U+000A"));
    assert!(refusal(&PAGED, (None, 0xA0, Some('x'))).contains("twice"));
    assert!(refusal(&PAGED, (Some(6), 0xA0, None)).contains("pages are 00 (437), 01"));
    assert!(refusal(&MIXING, (Some(0x80), 0xA0, None)).contains("two-byte"));
}

#[test]
fn barred_page_is_never_chosen() {
    let mut barred = with_site(&PAGED, &[]).unwrap();
    assert_eq!(barred.code(6, 'א'), None);
    assert_eq!(glass(&barred.render(&line("חלב "))), "chlb");
}
