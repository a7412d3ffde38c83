//! The bytes and pauses of the IEE Century.

use std::time::Duration;

use crate::driver::tests::tap::{Tap, assert_bytes};
use crate::screen::{Annunciator, Bitmap, CursorStyle, VisibleCursor};
use crate::time::Moment;
use crate::wire::Op::{self, Pause};

const BUSY: Op = Pause(Duration::from_millis(3));

#[test]
fn nothing_is_sent_during_the_power_up_cycle() {
    let opening = Tap::new("iee-century-105").opening;
    assert_eq!(opening[0], Pause(Duration::from_millis(500)));
    let reset = [Op::byte(0x14), Pause(Duration::from_millis(100))];
    assert!(opening.windows(2).any(|ops| ops == reset));
}

#[test]
fn a_move_is_followed_by_a_pause_unless_the_line_is_slow() {
    for (baud, expected) in [
        (
            19_200,
            &[Op::byte(0x1B), Op::byte(45), BUSY, Op::byte(b'x')][..],
        ),
        (1200, &[Op::byte(0x1B), Op::byte(45), Op::byte(b'x')]),
    ] {
        let mut tap = Tap::with("iee-century-100", |it| it.baud = Some(baud));
        tap.frame.grid.row_mut(2)[5].text = "x".into();
        assert_eq!(tap.ops(), expected);
    }
}

#[test]
fn no_character_follows_the_last_cell_without_a_move() {
    let mut tap = Tap::new("iee-century-105");
    tap.write(&["", "                   a"]);
    assert_bytes(tap.write(&["b", "                   a"]), b"\x16b");
}

#[test]
fn glyphs_are_those_of_drivers_for_real_displays() {
    let bell = [0x04, 0x0E, 0x0E, 0x0E, 0x1F, 0x00, 0x04];
    let heart = [0x1F, 0x15, 0x00, 0x00, 0x00, 0x11, 0x1B];
    for (model, rows, dots) in [
        ("iee-century-105", bell, b"\x85\x15\xD4\xEA\x08"),
        ("iee-century-105", [0x10; 7], b"\x10\x48\x20\x81\x04"),
        ("iee-century-105", heart, b"\x28\x2A\x31\x55\x05"),
        // Dots 1, 6, 11, 16, 21, 26 and 31 of table 4-1.
        ("iee-century-151", [0x10; 7], b"\x21\x84\x10\x42\0"),
    ] {
        let mut tap = Tap::new(model);
        tap.frame.glyphs.insert('x', Bitmap(rows));
        let expected = [b"\x18\xF6", &dots[..], b"\x16\xF6"].concat();
        assert_bytes(tap.write(&["x"]), &expected);
    }
}

#[test]
fn one_column_is_dimmed_alone() {
    let mut tap = Tap::new("iee-century-151");
    tap.frame.panel.column_brightness[39] = 1;
    let expected = [
        Op::byte(0x19),
        Op::byte(0x30),
        BUSY,
        Op::byte(39),
        Op::byte(7),
        BUSY,
    ];
    assert_eq!(tap.ops(), expected);
    tap.frame.panel.column_brightness.fill(50);
    assert_bytes(tap.bytes(), b"\x19\x30\xFF\x04");
}

#[test]
fn the_parallel_bus_has_a_real_address_line() {
    let mut tap = Tap::with("iee-century-122", |it| it.parallel = true);
    assert_eq!(tap.opening[0], Op::Reset);
    tap.frame.panel.power_save = true;
    assert_eq!(tap.ops(), [Op::marked(0x33)]);
}

#[test]
fn only_its_three_rates_blink_without_the_daemon() {
    let mut tap = Tap::new("iee-century-105");
    tap.write(&["x"]);
    tap.frame.grid.row_mut(0)[0].style.blink = true;
    tap.frame.panel.blink_period = Duration::from_millis(250);
    assert_bytes(tap.bytes(), b"\x16\x19\x31\x04x");
    assert_eq!(tap.driver.deadline(), None);
    tap.frame.panel.blink_period = Duration::from_millis(600);
    assert_bytes(tap.bytes(), b"\x16\x19\x32x");
    assert_eq!(
        tap.driver.deadline(),
        Some(Moment::ZERO + Duration::from_millis(300))
    );
}

#[test]
fn only_the_151_has_underbars() {
    let cursor = VisibleCursor {
        row: 0,
        column: 1,
        style: CursorStyle::Underline,
    };
    for (model, expected) in [
        ("iee-century-151", &b"\x0F\x0C\x16\x19\x38 "[..]),
        ("iee-century-124", b"\x0F\x16\x09"),
    ] {
        let mut tap = Tap::new(model);
        tap.frame.grid.row_mut(0)[0].style.underline = true;
        tap.frame.cursor = Some(cursor);
        assert_bytes(tap.bytes(), expected);
    }
}

#[test]
fn a_point_goes_before_a_triangle() {
    let mut tap = Tap::with("iee-century-105", |it| it.marks = true);
    tap.frame.panel.annunciators[5..7].fill(Annunciator::On);
    tap.frame.grid.row_mut(1)[6].style.point = true;
    assert_bytes(tap.bytes(), b"\x1B\x19\x19\x35\x04 \x19\x35\x01 ");
}

#[test]
fn the_bell_rings_once_for_each_change() {
    let mut tap = Tap::new("iee-century-105");
    tap.frame.panel.bells = u32::MAX;
    assert_bytes(tap.bytes(), b"\x07");
    assert_bytes(tap.bytes(), b"");
}
