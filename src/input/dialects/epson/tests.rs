//! Epson's and the ap5000's commands as input.

use std::time::Duration;

use crate::input::Setup;
use crate::input::tests::Node;
use crate::screen::{Annunciator, Bitmap};

const FORTY: &str = "Milk 1L         1.29TOTAL           1.29";
const SALE: [&str; 2] = ["Milk 1L         1.29", "TOTAL           1.29"];

/// The example in Epson's specification, as a width and five columns, and what it draws.
const FORK: &[u8] = b"\x05\x20\x41\x3F\x41\x20";
const FORK_DOTS: Bitmap = Bitmap([0x0A, 0x15, 0x04, 0x04, 0x04, 0x04, 0x0E]);

/// A zero without its slash, and a seven.
const OPEN_ZERO: &[u8] = b"\x05\x3E\x41\x41\x41\x3E";
const SEVEN: &[u8] = b"\x05\x40\x47\x48\x50\x60";

fn epson() -> Node {
    Node::two_by_twenty("epson")
}

fn define(code: u8, glyph: &[u8]) -> Vec<u8> {
    [b"\x1B&\x01", &[code, code][..], glyph].concat()
}

#[test]
fn unicenta_repaints_forty_cells_with_a_euro_sign() {
    let mut node = epson();
    node.write(b"\x1B@\x1B=\x02\x1Bt\x13\x1FC\x00\x0C\x0B");
    node.write(b"\x1B=\x02\x0C\x0B").write(FORTY).shows(&SALE);
    node.close()
        .write(b"\x1B=\x02\x0C\x0BCaf\x82          \xD5 2.50Total         \xD5 3.79")
        .shows(&["Café          € 2.50", "Total         € 3.79"]);
}

#[test]
fn repaint_in_several_writes_keeps_the_old_picture_until_it_is_whole() {
    let mut node = epson();
    node.write(FORTY)
        .write(b"\x0C")
        .write("Eggs            2.10");
    assert_eq!(node.screen.frame().grid.lines(), SALE);
    node.write("TOTAL           3.39");
    assert_eq!(node.screen.frame().grid.lines()[1], "TOTAL           3.39");
}

#[test]
fn overwrite_mode_is_a_ring() {
    let mut node = epson();
    node.write(FORTY).write("S");
    node.shows(&["Silk 1L         1.29", SALE[1]]);
    node.write(b"\x08\x085\n\nX\x1F\nY");
    node.shows(&["Xilk 1L         1.29", "TYTAL           1.25"]);
}

#[test]
fn vertical_mode_scrolls_at_the_last_cell_and_before_the_first() {
    let mut node = epson();
    node.write(b"\x1F\x02").write(FORTY).shows(&[SALE[1], ""]);
    node.write(b"\x0B\x08!");
    node.shows(&["                   !", SALE[1]]);
    node.write(b"\nA").shows(&[SALE[1], "A"]);
}

#[test]
fn horizontal_mode_shifts_only_for_the_character_after_the_last() {
    let mut node = epson();
    node.write(b"\x1F\x03").write(SALE[0]).shows(&[SALE[0], ""]);
    node.write("!").shows(&["ilk 1L         1.29!", ""]);
    node.write(b"\t").shows(&["lk 1L         1.29!", ""]);
    node.write(b"\r\x08\n\nA");
    node.shows(&[" lk 1L         1.29!", "A"]);
}

#[test]
fn position_off_the_display_is_ignored() {
    epson()
        .write(b"\x1F$\x0A\x02A\x1F$\x15\x01B\x1F$\x01\x03C\x1F$\x00\x01D\x1F\rE\x1FBF")
        .shows(&["", "         ABCD      F"]);
}

#[test]
fn decimal_position_of_lcdproc_is_understood() {
    epson()
        .write(b"\x1F$0302\x00A\x00\x1F$0101\x00B\x1F$011.29")
        .shows(&["B1.29", "  A"]);
}

#[test]
fn line_clear_spares_the_other_line() {
    let mut node = epson();
    node.write(FORTY).write(b"\n\t\x18A").shows(&[SALE[0], "A"]);
}

#[test]
fn window_has_its_own_mode_and_is_cleared_alone() {
    let mut node = epson();
    node.write(FORTY);
    node.write(b"\x1BW\x01\x01\x01\x01\x04\x01\x1F\x03Butter");
    node.shows(&["tter 1L         1.29", SALE[1]]);
    node.write(b"\x0CA")
        .shows(&["A    1L         1.29", SALE[1]]);
    node.write(b"\x1F$\x01\x02\x0C").shows(&["A", ""]);
    node.write(b"\x1BW\x010Butter").shows(&["Butter", ""]);
}

#[test]
fn overlapping_window_is_ignored() {
    epson()
        .write(b"\x1BW\x01\x01\x01\x01\x04\x01\x1BW\x02\x01\x04\x01\x06\x01\x1F$\x05\x01Butter")
        .shows(&["    Butter", ""]);
}

#[test]
fn page_and_set_leave_shown_cells_alone() {
    let mut node = epson();
    node.write(b"\x9C#\x1BR\x03#\x1Bt\x10\x80\x1Bt\x11\x80\x1Bt\x01\xB1\x1BR\x02[\x1Bt\xFE\xB1");
    node.shows(&["£#£€АｱÄｱ", ""]);
    assert!(node.out.complaint.take().unwrap().contains("ESC t 254"));
    node.write(b"\x1B@[\x80").shows(&["[Ç", ""]);
}

#[test]
fn encoding_replaces_only_the_power_on_page() {
    let mut node = Node::encoded("epson", "windows-1251");
    node.write(b"\xC0\x1Bt\x00\x9C").shows(&["А£", ""]);
    node.write(b"\x1B@\xC1").shows(&["Б", ""]);
    let mut node = Node::encoded("epson", "utf-8");
    node.write(b"\xE2\x82")
        .write(b"\xAC1\xE22")
        .shows(&["€1\u{FFFD}2", ""]);
}

#[test]
fn two_byte_character_of_the_hp_never_swallows_a_digit() {
    epson()
        .write(b"\x1F(g\x02\x01\x89\x7E\x891\x1F(g\x03\x01\xB0\xA1\x1F(g\x02\x00\x9C")
        .shows(&["円\u{FFFD}1가£", ""]);
}

#[test]
fn glyph_commands_leave_shown_cells_alone() {
    let mut node = epson();
    node.write("A").write(define(b'A', FORK));
    node.write(b"A\x1B%\x01A").write(define(b'A', SEVEN));
    node.write(b"A\x1B?AA").shows(&["AA▒▒A", ""]);
    assert_eq!(node.drawing(0), None);
    assert_eq!(node.drawing(2), Some(FORK_DOTS));
    assert_ne!(node.drawing(3), Some(FORK_DOTS));
    node.write(b"\x0C").shows(&["", ""]);
    assert!(node.screen.frame().glyphs.is_empty());
}

#[test]
fn digit_keeps_its_character_only_if_it_is_drawn_as_itself() {
    let mut node = epson();
    node.write(define(b'0', OPEN_ZERO))
        .write(define(b'1', SEVEN));
    node.write(b"\x1B%\x0101").shows(&["0▒", ""]);
    assert!(node.drawing(0).is_some());
    node.other_writes("\n1.29").write("").shows(&["0▒", "1.29"]);
    assert!(!node.screen.frame().glyphs.contains_key(&'1'));
}

#[test]
fn point_takes_a_blank_and_not_the_last_digit() {
    let mut node = epson();
    node.write(b"TOTAL            \x1F.129");
    node.shows(&["TOTAL           1.29", ""]);
    node.write(b"\x1F$\x12\x01\x1F,250").write(b"\r\x1F;1");
    node.shows(&["TOTAL           2,50", "1;"]);
}

#[test]
fn point_in_a_full_line_shortens_the_name() {
    let mut node = epson();
    node.write(b"Semi-skimmed 500 \x1F.129");
    node.shows(&["Semi-skimme 500 1.29", ""]);
    node.write(b"12345678901234567\x1F.890");
    node.shows(&["Semi-skimme 500 1.29", "####################"]);
}

#[test]
fn point_stays_beside_its_digit_where_the_tube_has_one() {
    let (encoding, marks) = (None, true);
    let mut node = Node::with(
        "epson",
        2,
        20,
        Setup {
            encoding,
            marks,
            ..Setup::default()
        },
    );
    node.write(b"\x1F.129").shows(&["129", ""]);
    assert!(node.screen.grid().row(0)[0].style.point);
}

#[test]
fn settings_reach_the_panel_until_initialized() {
    let mut node = epson();
    node.write(b"\x1FX\x02\x1FE\x05\x1FC\x01\x1F#\x01\x03\x1Fr\x01A\x1Fr0B");
    let frame = node.screen.frame();
    assert_eq!(frame.panel.brightness, 50);
    assert_eq!(frame.panel.flash, Some(Duration::from_millis(500)));
    assert_eq!(frame.panel.annunciators[2], Annunciator::On);
    assert_eq!(frame.cursor.unwrap().column, 2);
    assert!(frame.grid.row(0)[0].style.reverse && !frame.grid.row(0)[1].style.reverse);
    assert!(node.write(b"\x1FE\xFF").screen.panel.power_save);
    node.write(b"\x1B@").shows(&["", ""]);
    assert_eq!(node.screen.frame(), epson().screen.frame());
}

#[test]
fn clock_runs_until_the_cursor_enters_its_line() {
    let mut node = epson();
    node.write(b"old\x1FT\x17\x3BOpen").wait(61_000);
    node.shows(&["Open", "            00:00:01"]);
    node.write(b"\n").shows(&["Open", ""]);
    node.wait(1000).write(b"\x1FU").wait(100);
    node.shows(&["Open", "            00:00:02"]);
}

#[test]
fn macro_shows_until_the_next_byte() {
    let mut node = epson();
    node.write(b"\x1F:\x0CWelcome\x1B@\x1F:").shows(&["", ""]);
    node.write(b"\x1F^\x05\x3C").close().shows(&["Welcome", ""]);
    node.write("1.29").shows(&["1.29", ""]);
}

#[test]
fn macro_in_horizontal_mode_is_a_marquee() {
    let mut node = epson();
    node.write(b"\x1F:\x1F\x03Fresh bread every morning\x1F:\x1F^\x05\x00");
    node.wait(200).shows(&["esh bread every morn", ""]);
}

#[test]
fn overlong_macro_is_dropped() {
    let mut node = epson();
    node.write(b"\x1F:")
        .write([b'x'; 80])
        .write(b"AB\x1F^\x00\x00");
    node.shows(&["AB", ""]);
    assert!(node.out.complaint.is_some());
}

#[test]
fn queries_are_answered() {
    let mut node = epson();
    for (query, reply) in [
        (
            &b"\x1F(B\x02\x000C"[..],
            &b"\x57\x20\x30\x1FDM-D110\x00"[..],
        ),
        (b"\x1F(E\x03\x00\x01IN", b"\x57\x23\x1F\x00"),
        (b"\x1F(E\x02\x00\x04\x0C", b"\x57\x24\x1F00000100\x00"),
        (b"\x1F(e\x01IN", b"(e\x01\x00"),
        (b"\x1F(e@0", b"(e@vfd            "),
    ] {
        assert_eq!(node.write(query).replies(), reply);
    }
    node.shows(&["", ""]);
}

#[test]
fn flash_writes_of_the_hp_fail_and_show_nothing() {
    let mut node = epson();
    node.write(b"\x1F(e1\x02\x01").write([b'x'; 3840]);
    assert_eq!(node.replies(), b"(e1\xFF");
    node.write(b"\x1F(e0\x02\x01A").write([b'x'; 30]);
    node.write(b"\x1F(e2").write([b'x'; 64]);
    node.write("A").shows(&["A", ""]);
}

#[test]
fn unknown_command_is_skipped_by_its_length() {
    let mut node = epson();
    node.write(b"\x1F(D\x04\x01").write([b'x'; 0x104]);
    node.write(b"A\x1FzB\x1B\x1B~C\x02\x05C1\x03D")
        .shows(&["ABCD", ""]);
}

#[test]
fn disabled_display_ignores_everything_else() {
    epson()
        .write(b"A\x1F(A\x03\x0000\x00\x0CB\x1F(A\x03\x0001\x07C\x1F(A\x03\x0001\x00D")
        .shows(&["AD", ""]);
}
