//! An Epson display beside a receipt printer.

use proptest::collection::vec;

use super::edits::{Edit, edit};
use super::rig::Rig;
use super::seeded;
use super::tap::{Tap, assert_bytes};
use crate::driver::{DeviceCommand, DeviceError, Options, models};
use crate::screen::{Bitmap, Frame};
use crate::sim::Setup;
use crate::wire::Op;

fn tap() -> Tap {
    Tap::with("epson-dm-d110", |it| it.printer = true)
}

#[test]
fn an_update_selects_the_display_and_then_the_printer() {
    let mut tap = tap();
    assert_bytes(
        tap.write(&["Tea", "1.29"]),
        b"\x1B=\x02\x0BTea\x0B\x0A1.29\x1B=\x01",
    );
    assert_bytes(tap.bytes(), b"");
}

#[test]
fn a_glyph_cannot_spell_the_drawer_pulse() {
    // Its first two columns are 10h and 14h.
    let pulse = Bitmap([0, 0, 0b11000, 0, 0b01000, 0, 0]);
    let mut tap = tap();
    tap.frame.glyphs.insert('\u{E000}', pulse);
    let bytes = tap.write(&["\u{E000}"]);
    assert_bytes(&bytes[3..14], b"\x1B&\x01``\x05\x90\x94\x80\x80\x80");
}

#[test]
fn nothing_blinks_and_nothing_is_asked() {
    let mut tap = tap();
    tap.write(&["x"]);
    tap.frame.grid.row_mut(0)[0].style.blink = true;
    assert_bytes(tap.bytes(), b"");
    assert_eq!(tap.driver.deadline(), None);
    let refusal = tap.driver.start(DeviceCommand::Status, tap.now);
    assert!(matches!(refusal, Err(DeviceError::Refused(_))));
}

#[test]
fn whatever_is_written_the_printer_gets_nothing_and_ends_up_selected() {
    for model in models().filter(|model| model.keys.contains(&"printer")) {
        let options = Options {
            printer: true,
            glyphs: Some(true),
            ..Options::default()
        };
        let setup = Setup {
            printer: true,
            allow_flash: true,
            ..Setup::default()
        };
        seeded(
            20,
            vec((edit(), proptest::bool::weighted(0.2)), 1..15),
            |turns: Vec<(Edit, bool)>| {
                let mut rig = Rig::with(model.name, &options, &setup);
                let mut frame = Frame::blank(model.rows, model.columns);
                for (edit, refresh) in turns {
                    edit.apply(&mut frame);
                    rig.show(&frame);
                    if refresh {
                        rig.driver.refresh();
                    }
                    for piece in rig.take().split_inclusive(|op| matches!(op, Op::Pause(_))) {
                        piece.iter().for_each(|&op| rig.send(op));
                        rig.display.end_of_write();
                    }
                    rig.assert_shows_image();
                }
                assert_eq!(rig.display.printer().unwrap().received, b"");
                rig.assert_no_violation();
            },
        );
    }
}
