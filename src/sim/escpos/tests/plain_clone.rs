//! The plainest copies of an Epson and a CD5220.

use std::time::Duration;

use crate::sim::tests::{Bench, assert_mentions};

fn plain_clone(model: &str, pages: &[u8]) -> Bench {
    Bench::with(model, |setup| {
        (setup.plain_clone, setup.clone_pages) = (true, pages.to_vec());
    })
}

#[test]
fn basic_commands_work_as_on_the_original() {
    plain_clone("epson", &[])
        .send("1B 3D 02 1B 40 1F 01 1F 43 00 1B 52 00 1F 58 04 1F 24 14 02 9C '['")
        .shows(["[", "                   £"]);
    plain_clone("cd5220", &[])
        .send("1B 3D 02 1B 40 1B 11 1B 5F 00 1B 66 41 1B 2A 04 1B 6C 14 02 9C '['")
        .shows(["[", "                   £"]);
}

#[test]
fn reverse_off_after_the_move_home_shifts_the_price() {
    plain_clone("epson", &[0])
        .send("1F 01 0B")
        .breach("1F 72 00 'TOTAL          12.95'", "prints what follows")
        .shows(["rTOTAL          12.9", "5"]);
}

#[test]
fn identity_query_is_printed_and_not_answered() {
    for model in ["epson", "cd5220"] {
        plain_clone(model, &[])
            .breach("1F 28 42 02 00 30 43", "not a command")
            .shows(["(B0C", ""])
            .answers("");
    }
}

#[test]
fn page_command_is_printed_by_a_clone_without_pages() {
    plain_clone("epson", &[])
        .breach("1B 74 10 80", "prints what follows")
        .shows(["tÇ", ""]);
    plain_clone("cd5220", &[])
        .breach("1B 63 50", "prints what follows")
        .shows(["cP", ""]);
}

#[test]
fn missing_page_leaves_the_previous_one() {
    plain_clone("epson", &[0, 1, 2, 3, 4, 5])
        .send("1B 74 02 9B")
        .breach("1B 74 10 80 9B", "not a page")
        .shows(["øÇø", ""]);
    plain_clone("cd5220", b"AP")
        .send("1B 63 50 D5")
        .breach("1B 63 57 80", "not a page")
        .shows(["€Ç", ""]);
}

#[test]
fn command_after_a_stray_prefix_still_works() {
    plain_clone("epson", &[])
        .breach("1B 1F 24 02 02 'A'", "prints what follows")
        .shows(["", " A"]);
}

#[test]
fn printer_data_is_not_judged() {
    plain_clone("epson", &[])
        .send("1B 3D 01 1B 61 01 'receipt' 1B 3D 02 'A'")
        .shows(["A", ""]);
}

#[test]
fn bytes_soon_after_a_reset_are_lost() {
    let at = |millis| Some(Duration::from_millis(millis));
    for model in ["epson", "cd5220"] {
        let mut display = plain_clone(model, &[]);
        assert!(display.try_at("1B 40", at(1000)).is_empty());
        assert_mentions(&display.try_at("'1'", at(1099)), "reset");
        assert!(display.try_at("'2.95'", at(1100)).is_empty());
        display.shows(["2.95", ""]);
    }
}
