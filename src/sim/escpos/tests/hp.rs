//! The HP ap5000 against its Programming Guide.

use std::time::Duration;

use crate::sim::Shape;
use crate::sim::tests::{Bench, assert_mentions, dots};

const FULL: &str = "'ABCDEFGHIJKLMNOPQRSTabcdefghijklmnopqrst'";
const ENTER_SETUP: &str = "1F 28 65 01 'IN'";
const LEAVE_SETUP: &str = "1F 28 65 02 'OUT'";

fn hp() -> Bench {
    Bench::new("hp-ap5000")
}

fn writable() -> Bench {
    Bench::with("hp-ap5000", |setup| setup.allow_flash = true)
}

fn enter_setup(hp: &mut Bench) -> &mut Bench {
    hp.send(ENTER_SETUP).answers("28 65 01 00")
}

#[test]
fn startup_message_stays_until_the_first_byte() {
    let mut hp = hp();
    hp.shows(["HP ap5000 All-in-One", ".... Thank You and H"])
        .send("'A'")
        .shows(["A", ""]);
    assert_eq!(
        (hp.glass().cursor, hp.glass().brightness),
        (None, vec![100; 20])
    );
}

#[test]
fn last_cell_wraps_to_the_first_in_overwrite_mode() {
    hp().send(FULL)
        .send("'*'")
        .shows(["*BCDEFGHIJKLMNOPQRST", "abcdefghijklmnopqrst"]);
    hp().send("08 '1' 0A '2' 1F 0A '3'")
        .shows([" 3", "2                  1"]);
}

#[test]
fn last_cell_scrolls_at_once_in_vertical_mode() {
    let mut hp = hp();
    hp.send("1F 02")
        .send(FULL)
        .shows(["abcdefghijklmnopqrst", ""]);
    hp.send("0B 08 '1'")
        .shows(["                   1", "abcdefghijklmnopqrst"]);
}

#[test]
fn horizontal_mode_shifts_from_the_character_after_the_last_column() {
    let mut hp = hp();
    hp.send("1F 03 'ABCDEFGHIJKLMNOPQRST'")
        .shows(["ABCDEFGHIJKLMNOPQRST", ""]);
    hp.send("'U'").shows(["BCDEFGHIJKLMNOPQRSTU", ""]);
    hp.send("1F 0D 'V'").shows(["BCDEFGHIJKLMNOPQRSTV", ""]);
    hp.send("0D 08 0A 0A '1'")
        .shows([" BCDEFGHIJKLMNOPQRST", "1"]);
}

#[test]
fn cursor_set_outside_the_glass_is_ignored() {
    hp().send("1F 24 03 02")
        .breach("1F 24 15 01", "range")
        .send("'A' 1F 42 'B'")
        .shows(["", "B A"]);
}

#[test]
fn half_a_command_swallows_the_next_bytes() {
    hp().send("1F 24")
        .breach("'Milk'", "1F 24 4D 69")
        .shows(["lk", ""]);
}

#[test]
fn page_change_leaves_shown_cells() {
    hp().send("9B 1B 74 13 D5 1B 74 10 80 81 1B 74 11 86 1B 74 01 B1 80")
        .shows(["¢€€�Жｱ�", ""]);
    hp().breach("1B 74 06", "range");
}

#[test]
fn national_letters_are_only_inferred() {
    let script = "1B 52 03 '#$' 1B 52 0D 5C 1B 52 00 '#'";
    hp().send(script).shows(["�$�#", ""]);
    Bench::with("hp-ap5000", |setup| setup.unverified = true)
        .send(script)
        .shows(["£$₩#", ""]);
}

#[test]
fn four_two_byte_sets_mix_on_one_row() {
    hp().send("1F 28 67 02 01 89 7E 5C 1F 28 67 03 01 BF F8 1F 28 67 03 02 D4 AA")
        .send("1F 28 67 0F 03 B6 EA 9C")
        .shows(["円\\원元圓£", ""]);
}

#[test]
fn bad_second_byte_shows_nothing_and_vendor_codes_are_unknown() {
    hp().send("1F 28 67 02 01")
        .breach("89 31", "second byte")
        .send("87 40")
        .shows(["�", ""]);
}

#[test]
fn attributes_reach_the_glass_until_initialised() {
    let mut hp = hp();
    hp.send("1F 72 01 'A' 1F 72 00 'B' 1F 45 05 1F 58 02 1F 43 01");
    assert_eq!(
        (hp.cell(0, 0).reverse, hp.cell(0, 1).reverse),
        (true, false)
    );
    assert_eq!(hp.cell(1, 19).blink, Some(Duration::from_millis(500)));
    assert_eq!(
        (hp.glass().cursor, hp.glass().brightness[0]),
        (Some((0, 2)), 50)
    );
    assert_eq!(hp.send("1F 28 61 40 00").glass().brightness[0], 0);
    assert_eq!(hp.send("1B 40").glass(), self::hp().send("0C").glass());
}

#[test]
fn setup_mode_takes_no_text_and_ends_with_a_reset() {
    let mut hp = hp();
    hp.send("'A'")
        .send(ENTER_SETUP)
        .answers("28 65 01 00")
        .breach("'B'", "setup")
        .shows(["", ""]);
    hp.send(LEAVE_SETUP).send("'C'").shows(["C", ""]);
}

#[test]
fn status_replies_have_the_manuals_lengths() {
    for (request, length) in [("02", 4), ("03", 15), ("20 80 01", 4), ("30", 15)] {
        assert_eq!(
            hp().send("1F 28 65 40").send(request).0.replies().len(),
            3 + length
        );
    }
    hp().breach("1F 28 65 40 20 20 01", "range").answers("");
}

#[test]
fn user_font_takes_effect_after_setup_and_needs_deleting_between_writes() {
    let pattern = format!("80 00 {} 00 01", "00 ".repeat(26));
    let register = format!("1F 28 65 30 02 01 'A' {pattern}");
    let mut hp = writable();
    enter_setup(&mut hp)
        .send(&register)
        .answers("28 65 30 00")
        .send(&register)
        .answers("28 65 30 FF");
    hp.send("1F 28 65 30 02 02 'A'")
        .answers(&format!("28 65 30 01 {pattern}"));
    hp.send(LEAVE_SETUP)
        .send("'A' 1B 40 1B 25 01 'AB'")
        .shows(["▒B", ""]);
    assert_eq!(
        hp.cell(0, 0).shape,
        dots("#.... ..... ..... ..... ..... ..... ....#")
    );
    enter_setup(&mut hp)
        .send("1F 28 65 30 02 00 55 AA")
        .answers("28 65 30 00");
    hp.send("1F 28 65 30 02 02 'A'")
        .answers(&format!("28 65 30 00 {}", "FF ".repeat(30)));
    assert_eq!(hp.0.flash_writes(), 3);
}

#[test]
fn user_table_is_all_dots_until_registered_and_outlasts_power() {
    let table = "00 ".repeat(3840);
    let mut hp = writable();
    assert_eq!(
        hp.send("1B 74 FF 80").cell(0, 0).shape,
        Shape::Dots([0x1F; 7])
    );
    enter_setup(&mut hp)
        .send("1F 28 65 31 02 01")
        .send(&table)
        .answers("28 65 31 00")
        .0
        .power_cycle();
    enter_setup(&mut hp)
        .send("1F 28 65 31 02 02")
        .answers(&format!("28 65 31 {table}"));
    hp.send(LEAVE_SETUP);
    assert_eq!(hp.send("1B 74 FF FF").cell(0, 0).shape, Shape::Dots([0; 7]));
}

#[test]
fn font_commands_outside_setup_mode_work_but_may_flicker() {
    hp().breach("1F 28 65 30 02 02 'A'", "flicker")
        .answers(&format!("28 65 30 00 {}", "FF ".repeat(30)))
        .breach("1F 28 65 31 02 02", "flicker");
    writable()
        .breach(
            &format!("1F 28 65 30 02 01 'A' {}", "FF ".repeat(30)),
            "flicker",
        )
        .send("1B 25 01 'A'")
        .shows(["A", ""]);
}

#[test]
fn startup_message_is_a_flash_write() {
    let mut hp = hp();
    hp.breach(
        &format!("1F 28 65 32 10 'Open' 04 {}", "00 ".repeat(58)),
        "flash",
    );
    hp.answers("28 65 32 00").0.power_cycle();
    hp.shows(["Open", ""]);
}

#[test]
fn rewrite_mode_is_never_allowed() {
    writable()
        .breach("1C 7C 4D D0 'MODEIN'", "rewrite")
        .breach("0C", "rewrite");
}

#[test]
fn buffer_overflows_in_a_burst_but_not_at_line_speed() {
    let mut hp = hp();
    for byte in 0..1000 {
        assert!(
            hp.try_at("'A'", Some(Duration::from_micros(260 * byte)))
                .is_empty()
        );
    }
    let later = Some(Duration::from_secs(1));
    assert!(hp.try_at(&"41 ".repeat(128), later).is_empty());
    assert_mentions(&hp.try_at("41", later), "buffer is full");
}

#[test]
fn buffer_overflows_behind_a_flash_write_whose_reply_is_not_awaited() {
    let mut hp = writable();
    hp.send("1F 28 65 32").send(&"00 ".repeat(64));
    let lost = (0..130).filter(|&ms| !hp.try_at("41", Some(Duration::from_millis(ms))).is_empty());
    assert_eq!(lost.collect::<Vec<_>>(), [128, 129]);
    assert!(
        hp.answers("28 65 32 00")
            .try_at("41", Some(Duration::from_secs(1)))
            .is_empty()
    );
}

#[test]
fn bytes_straight_after_setup_are_lost() {
    let violations = hp().try_at(&format!("{LEAVE_SETUP} 41"), Some(Duration::from_secs(1)));
    assert_mentions(&violations, "software reset");
}
