//! The frames of a till's bus capture (Petint/IBM_41k6814), byte for byte.

use super::super::frame::{Control, frame};
use super::super::message::Message;
use super::*;
use crate::screen::Bitmap;

const FLAG: u8 = 0x7E;

/// A frame from its bytes in hex, with the address bits and the flag.
fn captured(hex: &str) -> Vec<Word> {
    let bytes = hex.split(' ').map(|it| u8::from_str_radix(it, 16).unwrap());
    let ops = bytes.enumerate().map(|(index, byte)| match index {
        0 => Op::marked(byte),
        _ => Op::byte(byte),
    });
    ops.chain([Op::marked(FLAG)]).filter_map(Op::word).collect()
}

fn words(commands: &[Command]) -> Vec<Word> {
    let ops = commands.iter().flat_map(|command| &command.ops);
    ops.copied().filter_map(Op::word).collect()
}

fn poll(byte: u8) -> Vec<Word> {
    vec![Word { byte, marked: true }; 2]
}

fn take(driver: &mut dyn Driver, now: Moment) -> Vec<Word> {
    let mut commands = Vec::new();
    driver.next(now, &mut commands);
    words(&commands)
}

#[test]
fn start_up_and_two_lines_go_as_the_till_sent_them() {
    let mut driver = master(&Options::default());
    driver.show(0, &frame_of(&["", "U007"]), Moment::ZERO);
    assert_eq!(take(&mut *driver, Moment::ZERO), poll(0xA4));
    assert_eq!(take(&mut *driver, Moment::ZERO), []);
    let now = driver.deadline().unwrap();
    assert_eq!(take(&mut *driver, now), poll(0xA5));

    let top = format!("25 24 81 28 {}80 96 77", "20 ".repeat(20));
    let bottom = format!("25 26 82 28 55 30 30 37 {}EC 86 FD", "20 ".repeat(16));
    for (from_display, from_till) in [
        ("25 0F 3B AA", Some("25 83 5F E4")),
        ("25 63 51 03", Some("25 00 00 00 01 3B 98")),
        ("25 20 10 20 06 00 02 12 F9 A8", Some("25 21 47 62")),
        // The till chose another character set here.
        ("5A", None),
        ("25 41 41 01", Some(&top)),
        ("25 61 43 20", Some(&bottom)),
    ] {
        let mut reply = captured(from_display);
        reply.pop_if(|_| from_till.is_none());
        driver.receive(&reply, now);
        let sent = take(&mut *driver, now);
        if let Some(from_till) = from_till {
            assert_eq!(sent, [captured(from_till), poll(0xA5)].concat());
        }
    }
    driver.receive(&captured("25 81 4D C7"), now);
    let triangles = take(&mut *driver, now);
    assert_eq!([triangles[1].byte, triangles[2].byte], [0x28, 0x21]);
}

#[test]
fn euro_glyph_and_character_set_are_framed_as_captured() {
    let euro = Bitmap([0x06, 0x09, 0x1C, 0x08, 0x1C, 0x09, 0x06]);
    // The till adds a zero that the manual does not have.
    let set = [Message::character_set(0x0A).bytes, vec![0]].concat();
    for (sent, data, hex) in [
        (1, set, "25 22 41 0A 00 4D 9E"),
        (
            2,
            Message::glyph(1, &euro).bytes,
            "25 24 40 01 06 09 1C 08 1C 09 06 00 A3 82",
        ),
    ] {
        let control = Control::Information { sent, received: 1 };
        assert_eq!(words(&[frame("", 0x25, control, &data)]), captured(hex));
    }
}

#[test]
fn request_from_24h_is_answered_at_24h() {
    let mut driver = master(&Options::default());
    take(&mut *driver, Moment::ZERO);
    driver.receive(&captured("24 0F E3 B3"), Moment::ZERO + MS);
    let expected = [captured("24 83 87 FD"), poll(0xA4)].concat();
    assert_eq!(take(&mut *driver, Moment::ZERO + MS), expected);
}
