//! What holds for any text.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use unicode_normalization::UnicodeNormalization;

use super::*;
use crate::text::amount::is_currency;

const COLUMNS: usize = 20;

fn config() -> ProptestConfig {
    ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn one_of(characters: &str) -> impl Strategy<Value = char> + use<> {
    select(characters.chars().collect::<Vec<_>>())
}

fn text() -> impl Strategy<Value = String> {
    let character = prop_oneof![
        3 => Just(' '),
        3 => one_of("0123456789.,-"),
        3 => one_of("€₹₽£ßœ½²①…ー←%\\ЩЗбéệ\u{301}\u{A0}−٣३３()牛ガ"),
        1 => one_of("אבלبنا"),
        1 => proptest::char::range('\0', '\u{33FF}'),
        1 => any::<char>(),
    ];
    proptest::collection::vec(character, 0..=COLUMNS).prop_map(String::from_iter)
}

fn display() -> impl Strategy<Value = Charset> {
    let rom = select(vec![&Rom::ASCII, &PAGED, &MIXING]);
    (rom, select(vec![0, 0, 2, 9])).prop_map(|(rom, slots)| charset(rom, slots))
}

fn rom_characters(image: &Image) -> Vec<char> {
    let character = |tile: &Tile| match tile.symbol {
        Symbol::Rom(character) => character,
        _ => '*',
    };
    image.tiles.iter().map(character).collect()
}

fn is_right_to_left(text: &str) -> bool {
    use unicode_bidi::BidiClass::{AL, R};
    text.chars()
        .any(|c| matches!(unicode_bidi::bidi_class(c), R | AL))
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn image_fits_the_display(mut charset in display(), rows in [text(), text()]) {
        let image = charset.render(&Frame::of_lines(2, COLUMNS, &rows));
        prop_assert_eq!(image.tiles.len(), 2 * COLUMNS);
        let mut drawn = std::collections::HashSet::new();
        for tile in &image.tiles {
            match (tile.symbol, charset.paging) {
                (Symbol::Rom(c), Paging::WholeScreen) => {
                    prop_assert!(charset.code(image.page, c).is_some());
                }
                (Symbol::Rom(c), Paging::PerCell) => {
                    prop_assert!(charset.pages().any(|p| charset.code(p.number, c).is_some()));
                }
                (other, _) => drop(drawn.insert(format!("{other:?}"))),
            }
        }
        prop_assert!(drawn.len() <= charset.slots);
    }

    #[test]
    fn text_as_written_is_what_a_plan_would_give(
        mut charset in display(),
        text in "[ a5.(€£ßéЩбμµ²אب\u{A0}\u{AD}\u{301}\u{37E}円]{0,3}",
    ) {
        let frame = Frame::of_lines(1, COLUMNS, &[text]);
        let image = charset.render(&frame);
        let mut planned = Image { tiles: Vec::new(), substitutions: Vec::new(), ..image.clone() };
        charset.render_unicode(&frame, false, &mut planned);
        prop_assert_eq!(charset.render(&frame), planned);
    }

    #[test]
    fn second_render_keeps_the_page(mut charset in display(), text in text()) {
        let frame = Frame::of_lines(1, COLUMNS, &[text]);
        prop_assert_eq!(charset.render(&frame).page, charset.render(&frame).page);
    }

    #[test]
    fn digits_stay_put_and_gain_no_neighbour(mut charset in display(), text in text()) {
        let text: String = text.chars().filter(|c| !is_right_to_left(&c.to_string())).collect();
        let frame = Frame::of_lines(1, COLUMNS, &[text]);
        let cells: Vec<_> = frame.grid.cells().iter().map(|cell| cell.text.as_str()).collect();
        let image = charset.render(&frame);
        let label_gave_way = image.substitutions.iter().any(|it| it.shown.is_empty());
        prop_assume!(!label_gave_way);
        let shown = rom_characters(&image);
        let digit = |at: usize| cells[at].chars().find_map(wanted::digit);
        let is_kept = |from: usize, to: usize| {
            let written = cells[from].chars().map(|c| similar::plain(c).unwrap_or(c));
            let written: String = written.collect();
            let same_sign = |sign| (shown[to] == sign) == written.contains(sign);
            wanted::digit(shown[to]) == digit(from) && ['-', '.', ','].into_iter().all(same_sign)
        };
        for at in (0..COLUMNS).filter(|&at| digit(at).is_some()) {
            let is_moved_by = |shift: isize| {
                let place = |from: usize| from.checked_add_signed(shift).filter(|to| *to < COLUMNS);
                let mut near = at.saturating_sub(1)..COLUMNS.min(at + 2);
                place(at).is_some() && near.all(|from| place(from).is_none_or(|to| is_kept(from, to)))
            };
            // A currency that is spelled may take blanks from beyond the digits.
            let spelled = image.substitutions.iter().filter(|it: &&Substitution| it.wanted.contains(is_currency));
            let most: isize = spelled.map(|it| it.shown.chars().count() as isize - 1).sum();
            prop_assert!((-most..=most).any(is_moved_by), "column {}: {:?}", at, shown);
        }
    }

    #[test]
    fn amount_reads_the_same_among_any_words(
        mut charset in display(),
        words in ["[אבגبناa(ß€ ]{0,6}", "[אבגبناa)ß€ ]{0,6}"],
        amount in "-?[0-9]{1,3}[.,][0-9]{2}-?",
    ) {
        let text = format!("{}{amount}{}", words[0], words[1]);
        let shown = rom_characters(&charset.render(&Frame::of_lines(1, COLUMNS, &[text])));
        prop_assert!(String::from_iter(&shown).contains(&amount), "{:?}", shown);
    }

    #[test]
    fn right_aligned_price_keeps_its_columns(mut charset in display(), name in "[אבגب a1%]{13}") {
        let shown = rom_characters(&charset.render(&line(&format!("{name} -12.50"))));
        prop_assert!(String::from_iter(&shown).ends_with(" -12.50"), "{:?}", shown);
    }

    #[test]
    fn nothing_is_dropped_silently(slots in 0..4usize, text in text()) {
        let frame = Frame::of_lines(1, COLUMNS, &[text]);
        let image = charset(&Rom::ASCII, slots).render(&frame);
        let shown = rom_characters(&image);
        for (column, cell) in frame.grid.cells().iter().enumerate() {
            let first = cell.text.as_str().nfc().next().unwrap();
            let reported = image.substitutions.iter().any(|s| s.column == column);
            let mut forms = font::look_alikes(first).chain([first]);
            let mirrored = unicode_bidi_mirroring::is_mirroring(first);
            let visible = mirrored || forms.any(|c| shown.contains(&c));
            prop_assert!(reported || visible || first.is_whitespace(), "{:?}", first);
        }
    }

    #[test]
    fn composed_and_decomposed_look_the_same(charset in display(), text in "[À-žḀ-ỹά-ώЀ-џが가 ]{20}") {
        let tiles = |text: String| charset.clone().render(&line(&text)).tiles;
        prop_assert_eq!(tiles(text.nfd().collect()), tiles(text));
    }
}

#[test]
fn no_character_adds_to_the_amounts_beside_it() {
    let mut charset = charset(&Rom::ASCII, 0);
    let mut frame = line("1x  x2");
    for character in ('\u{80}'..='\u{33FF}').chain('\u{FB00}'..='\u{FFFF}') {
        frame.grid.row_mut(0)[1].text = crate::screen::Grapheme::new(character);
        frame.grid.row_mut(0)[4].text = crate::screen::Grapheme::new(character);
        let shown = rom_characters(&charset.render(&frame));
        assert_eq!([shown[0], shown[5]], ['1', '2']);
        for beside in [shown[1], shown[4]] {
            assert_eq!(
                wanted::digit(beside),
                wanted::digit(character),
                "{character:?}"
            );
        }
    }
}
