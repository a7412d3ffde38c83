//! The `US ( e` commands: status, and the set-up mode in which flash is written.

use std::time::Duration;

use crate::driver::command::sequence::{self, Body, CommandSequence, Exchange, Outcome};
use crate::driver::families::escpos::US;
use crate::driver::paint;
use crate::wire::Command;

/// The guide gives no time for the software reset, during which bytes are dropped (9.3.26).
const RESTART: Duration = Duration::from_millis(500);

/// The first bytes of an answer: a header, the family, and the function that was asked for.
pub type Function = &'static [u8; 3];

const ENTER: Function = b"(e\x01";
const LEAVE: Function = b"(e\x02";
const STATUS: Function = b"(e@";

/// An item of the status (9.3.30): its name, its parameters and the length of its answer.
pub type Item = (&'static str, &'static [u8], usize);

pub const PRODUCT: Item = ("product", &[0x30], 15);
pub const FIRMWARE: Item = ("firmware", &[0x02], 4);
pub const FONTS: Item = ("fonts", &[0x03], 15);
/// Over all 32 blocks, from the first.
pub const CHECKSUM: Item = ("checksum", &[0x20, 0x00, 0x20], 4);

pub fn command(meaning: &'static str, function: Function, parameters: &[u8]) -> Command {
    Command::new(meaning, &[&[US], &function[..], parameters].concat())
}

pub fn ask((_, parameters, length): Item) -> Exchange {
    let question = command("read status", STATUS, parameters);
    Exchange::ask(question, STATUS, Body::Bytes(length))
}

pub fn status(items: &[Item]) -> CommandSequence {
    let questions = items.iter().map(|&item| (item.0, ask(item)));
    CommandSequence::queries(questions, sequence::legible)
}

fn enter() -> Command {
    command("enter set-up mode", ENTER, b"IN")
}

fn leave() -> Command {
    command("leave set-up mode", LEAVE, b"OUT").pause(RESTART)
}

/// Needs no answer, and also frees a display that was left in set-up mode.
pub fn software_reset() -> CommandSequence {
    CommandSequence::then_reset([enter(), leave()]).exclusive(vec![leave()])
}

/// Enters set-up mode, which clears the glass.
pub fn open() -> Exchange {
    let refusal = "the display refused to enter set-up mode; turn it off and on, and try again";
    Exchange::ask(enter(), ENTER, Body::Status(refusal))
}

/// What frees a display in set-up mode, whose last command may lack some of its `longest` bytes.
pub fn recovery(longest: usize) -> Vec<Command> {
    vec![paint::returns(longest - 1), leave()]
}

/// Runs `writes`, of which none is longer than `longest` bytes, and then leaves set-up mode.
pub fn close_after(writes: Vec<Exchange>, longest: usize, result: Outcome) -> CommandSequence {
    let exchanges = writes.into_iter().chain([Exchange::tell(leave())]);
    CommandSequence::new(exchanges, |_| result).exclusive(recovery(longest))
}
