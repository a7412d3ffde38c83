//! The VFD II against its manual, and against frames captured from a working till.

use std::time::Duration;

use super::{FLAG, Noisy, frame};
use crate::sim::dice::Dice;
use crate::sim::tests::{Bench, assert_mentions, assert_rows, bytes, dots};
use crate::sim::{Word, for_model};

const SNRM: &str = "25 83 5F E4";
const ROL: &str = "25 0F 3B AA";
const NSA: &str = "25 63 51 03";
const INFORMATION_REQUEST: &str = "25 00 00 00 01 3B 98";
const INFORMATION: &str = "25 20 10 20 06 00 02 12 F9 A8";
const EOP: [Word; 1] = [Word {
    byte: 0x5A,
    marked: true,
}];

/// A frame that already has its CRC.
fn captured(script: &str) -> Vec<Word> {
    let words = bytes(script).into_iter().enumerate();
    words
        .map(|(index, byte)| Word {
            byte,
            marked: index == 0,
        })
        .chain([Word::marked(FLAG)])
        .collect()
}

fn built(script: &str) -> Vec<Word> {
    frame(&bytes(script))
}

fn line(head: &str, text: &[u8]) -> Vec<Word> {
    let mut codes = text.to_vec();
    codes.resize(20, b' ');
    codes.push(
        codes
            .iter()
            .fold(0, |sum: u8, &code| sum.wrapping_add(code)),
    );
    frame(&[bytes(head), codes].concat())
}

impl Bench {
    fn put(&mut self, words: &[Word]) -> Vec<String> {
        words.iter().for_each(|&word| self.0.receive(word, None));
        self.0.violations()
    }

    #[track_caller]
    fn poll(&mut self, address: u8) -> Vec<Word> {
        assert_eq!(self.put(&[Word::marked(address | 0x80); 2]), [""; 0]);
        self.0.replies()
    }

    /// Sends a good frame to the display at 25h, and polls.
    #[track_caller]
    fn exchange(&mut self, words: Vec<Word>) -> Vec<Word> {
        assert_eq!(self.put(&words), [""; 0]);
        assert_eq!(self.0.replies(), []);
        self.poll(0x25)
    }
}

fn offline() -> Bench {
    Bench::with("ibm-vfd2", |setup| setup.second_address = true)
}

fn online() -> Bench {
    let mut display = offline();
    assert_eq!(display.poll(0x25), captured(ROL));
    assert_eq!(
        display.shows(["", "U001"]).exchange(captured(SNRM)),
        captured(NSA)
    );
    display
}

#[test]
fn captured_conversation_is_reproduced() {
    let mut display = online();
    display.shows(["", "U003"]);
    assert_eq!(
        display.exchange(captured(INFORMATION_REQUEST)),
        captured(INFORMATION)
    );
    assert_eq!(display.exchange(captured("25 21 47 62")), EOP);
    assert_eq!(
        display.exchange(captured("25 22 41 0A 00 4D 9E")),
        captured("25 41 41 01")
    );
    let euro = "25 24 40 01 06 09 1C 08 1C 09 06 00 A3 82";
    assert_eq!(display.exchange(captured(euro)), captured("25 61 43 20"));
    let u007 = format!("25 26 82 28 55 30 30 37 {} EC 86 FD", "20 ".repeat(16));
    assert_eq!(display.exchange(captured(&u007)), captured("25 81 4D C7"));
    display.exchange(line("25 28 81 00", b"\x01\x02\x86\xB0"));
    display.shows(["▒�Ж�", "U007"]);
    assert_eq!(
        display.cell(0, 0).shape,
        dots("..##. .#..# ###.. .#... ###.. .#..# ..##.")
    );
}

#[test]
fn only_its_own_address_is_answered() {
    let mut display = Bench::new("ibm-vfd2");
    assert_eq!(display.exchange(captured(SNRM)), []);
    assert_eq!(display.poll(0x24), captured("24 0F E3 B3"));
}

#[test]
fn two_sides_have_their_own_links_and_text_but_reset_together() {
    let mut display = Bench::with("ibm-vfd2", |setup| setup.two_sided = true);
    display.exchange(captured(SNRM));
    assert_eq!(
        display.exchange(captured(INFORMATION_REQUEST)),
        built("25 20 10 20 07 00 02 12")
    );
    display.exchange(line("25 22 81 00", b"Back"));
    assert_rows(&display.shows(["", "U001"]).0.sides()[1], ["Back", "U003"]);
    display.put(&[captured("24 83 87 FD"), built("24 00 00 40")].concat());
    assert_eq!(display.poll(0x25), captured(ROL));
    assert_rows(&display.0.sides()[1], ["", "U001"]);
}

#[test]
fn bad_crc_gets_no_answer_and_a_new_address_discards_half_a_frame() {
    let mut display = online();
    assert_mentions(&display.put(&captured("25 00 00 00 01 3B 99")), "bad CRC");
    assert_eq!(display.poll(0x25), EOP);
    let request = captured(INFORMATION_REQUEST);
    assert_eq!(
        display.exchange([&request[..3], &request].concat()),
        captured(INFORMATION)
    );
}

#[test]
fn repeated_frame_is_acknowledged_but_not_carried_out_again() {
    let mut display = online();
    display.exchange(line("25 00 81 00", b"First"));
    assert_eq!(
        display.exchange(line("25 00 81 00", b"Second")),
        captured("25 21 47 62")
    );
    assert_mentions(&display.put(&line("25 06 81 00", b"Third")), "send count");
    display.shows(["First", "U003"]);
}

#[test]
fn counts_wrap_at_eight() {
    let mut display = online();
    for count in (0..8).chain(0..2) {
        let acknowledgement = frame(&[0x25, ((count + 1) % 8) << 5 | 1]);
        assert_eq!(
            display.exchange(frame(&[0x25, count << 1, 0x20, 0x00])),
            acknowledgement
        );
    }
}

#[test]
fn own_frame_is_repeated_and_blocks_the_host_until_acknowledged() {
    let mut display = online();
    display.exchange(captured(INFORMATION_REQUEST));
    assert_eq!(
        display.exchange(built("25 02 00 05")),
        captured(INFORMATION)
    );
    assert_eq!(
        display.shows(["", "U003"]).exchange(built("25 22 00 05")),
        captured("25 41 41 01")
    );
    display.shows(["", "U005"]);
}

#[test]
fn host_out_of_step_is_a_violation() {
    assert_mentions(&online().put(&built("25 21")), "never sent");
    assert_mentions(
        &online().put(&[built("25 00 01 00"), built("25 02 02 00")].concat()),
        "before",
    );
    assert_mentions(
        &online().put(&[Word::marked(0xA5), Word::marked(0xA4)]),
        "twice",
    );
    let mut display = offline();
    assert_eq!(display.exchange(built("25 00 01 00")), captured(ROL));
    assert_mentions(&display.put(&built("25 00 01 00")), "only SNRM");
}

#[test]
fn bad_control_byte_gets_cmdr_until_snrm() {
    let mut display = online();
    assert_mentions(&display.put(&built("25 10")), "control byte");
    assert_eq!(
        [display.poll(0x25), display.poll(0x25)],
        [built("25 87"), built("25 87")]
    );
    assert_eq!(display.exchange(captured(SNRM)), captured(NSA));
}

#[test]
fn requests_are_answered_with_status() {
    for (request, answer) in [("10", "00"), ("20", "00"), ("80", "20 12")] {
        let reply = online().exchange(built(&format!("25 00 00 {request}")));
        assert_eq!(reply, built(&format!("25 20 {answer}")));
    }
}

#[test]
fn bad_commands_are_rejected() {
    let wrong_sum = format!("81 00 {} 81", "20 ".repeat(20));
    for command in [
        "00 0A",
        "41 02",
        "40 08 00 00 00 00 00 00 00 00",
        "81 00 41 41",
        &wrong_sum,
    ] {
        let mut display = online();
        assert_eq!(display.put(&built(&format!("25 00 {command}"))).len(), 1);
        assert_eq!(display.shows(["", "U003"]).poll(0x25), built("25 20 80"));
    }
}

#[test]
fn broadcast_works_offline_and_nsi_leaves_the_counts() {
    let mut display = offline();
    assert_eq!(
        display.exchange(built("7A 03 00 00 00 02 'W1'")),
        captured(ROL)
    );
    assert_mentions(
        &display.shows(["", "W1"]).put(&built("7A 03 01 00")),
        "system command",
    );
    let mut display = online();
    assert_eq!(display.exchange(built("7A 03 00 07")), captured(NSA));
    assert_eq!(
        display.shows(["", "U007"]).exchange(built("25 03 02 00")),
        captured(NSA)
    );
    assert_eq!(
        display
            .shows(["", ""])
            .exchange(captured(INFORMATION_REQUEST)),
        captured(INFORMATION)
    );
}

#[test]
fn triangles_run_from_the_highest_bit_on_the_left() {
    let mut display = online();
    display.exchange(built("25 00 21 FE 01 01 81"));
    let lit: Vec<_> = (0..20)
        .filter(|&column| display.glass().triangles[column])
        .collect();
    assert_eq!(lit, [0, 9, 11, 12, 19]);
}

#[test]
fn address_and_polls_need_their_idle_time() {
    let timed = |words: Vec<Word>, from: u64, step: u64| {
        let mut display = offline();
        for (index, word) in (0..).zip(words) {
            display
                .0
                .receive(word, Some(Duration::from_micros(from + index * step)));
        }
        (display.0.violations(), display.0.replies())
    };
    assert_mentions(&timed(captured(SNRM), 0, 560).0, "address wait");
    assert_eq!(timed(captured(SNRM), 0, 576), (vec![], vec![]));
    let poll = || vec![Word::marked(0xA5); 2];
    assert_mentions(&timed(poll(), 0, 64).0, "idle bits");
    assert_eq!(timed(poll(), 0, 192), (vec![], captured(ROL)));
    assert_eq!(
        timed(poll(), 60_000, 192),
        (vec![], vec![]),
        "the wires are swapped"
    );
}

#[test]
fn noise_strikes_both_ways_without_blaming_the_host_and_can_be_turned_off() {
    let noisy = Noisy::new(offline().0, 1);
    let switch = noisy.switch();
    let mut display = Bench(Box::new(noisy));
    let replies: Vec<_> = (0..2000)
        .map(|_| display.exchange(captured(SNRM)))
        .collect();
    let count = |reply: Vec<Word>| replies.iter().filter(|&other| *other == reply).count();
    assert!((1100..1400).contains(&count(captured(NSA))));
    assert!(count(vec![]) > 0 && count(captured(NSA).repeat(2)) > 0 && count(captured(ROL)) > 0);
    assert!(
        replies
            .iter()
            .any(|reply| reply.len() == 5 && reply[0].byte & 0xFE != 0x24)
    );

    switch.set(false);
    assert!((0..100).all(|_| display.exchange(captured(SNRM)) == captured(NSA)));
    assert_mentions(&display.put(&captured("25 83 00 00")), "bad CRC");
}

#[test]
fn noise_does_not_excuse_a_bad_command() {
    let mut display = Bench(Box::new(Noisy::new(offline().0, 2)));
    let words = [captured(SNRM), built("25 00 77")].concat().repeat(10);
    assert_mentions(&display.put(&words), "not a display command");
}

#[test]
fn random_frames_with_good_crcs_never_panic() {
    let mut dice = Dice(3);
    let mut display = Bench(for_model("ibm-vfd2", &dice.setup()).unwrap());
    for _ in 0..20_000 {
        let address = [0x24, 0x24, 0x7A][dice.below(3)];
        let control = [0x83, 0x03, 0x03, dice.byte()][dice.below(4)];
        let command = [0x00, 0x21, 0x40, 0x41, 0x81, dice.byte()][dice.below(6)];
        let mut message = vec![address, control, command];
        message.resize_with(2 + [0, 2, 3, 5, 10, 23, 300][dice.below(7)], || dice.byte());
        display.put(&frame(&message));
        assert!(!display.poll(0x24).is_empty());
    }
}
