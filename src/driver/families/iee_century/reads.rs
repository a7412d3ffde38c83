//! The device commands: the self-test, and the reads of the parallel interface (manual, 4.4).

use std::time::Duration;

use super::codes::{self, Interface, Screen};
use crate::driver::command::script::{self, Body, Exchange, Outcome, Script};
use crate::driver::{DeviceCommand, DeviceError, DeviceReport, Model};
use crate::wire::{Command, Op};

const IDENTITY_BYTES: usize = 19;
const CHECKSUM_BYTES: usize = 4;

/// The self-test runs until it is told to stop.
const TEST_TIME: Duration = Duration::from_secs(10);

pub fn script(
    model: &'static Model,
    interface: Interface,
    command: DeviceCommand,
) -> Result<Script, DeviceError> {
    let script = match command {
        DeviceCommand::SelfTest => {
            // The reset that follows ends it.
            let test = interface.screen("self-test", Screen::BeginTest, &[]);
            return Ok(Script::interlude([test.pause(TEST_TIME)]));
        }
        DeviceCommand::Identity => text("identity", codes::READ_IDENTITY, IDENTITY_BYTES),
        DeviceCommand::Checksum => text("checksum", codes::READ_CHECKSUM, CHECKSUM_BYTES),
        DeviceCommand::ReadCursor => cursor(model.columns),
        DeviceCommand::ReadData => data(model),
        other => return Script::reset_only(other),
    };
    if !interface.parallel {
        return Err(DeviceError::Refused(
            "an IEE display cannot answer on its serial input; connect its parallel interface to \
             a parallel port or GPIO lines"
                .into(),
        ));
    }
    Ok(script)
}

fn ask(ops: Vec<Op>) -> Exchange {
    let length = ops.iter().filter(|&&op| op == Op::Read).count();
    let meaning = "read";
    Exchange::ask(Command { ops, meaning }, &[], Body::Bytes(length))
}

fn read(code: u8, length: usize) -> Exchange {
    ask([vec![Op::Byte(code)], vec![Op::Read; length]].concat())
}

fn text(name: &'static str, code: u8, length: usize) -> Script {
    Script::facts([(name, read(code, length))], script::legible)
}

fn cursor(columns: usize) -> Script {
    Script::new([read(codes::READ_CURSOR, 1)], move |answers| {
        let cell = usize::from(answers[0][0]);
        let (row, column) = (cell / columns + 1, cell % columns + 1);
        script::report([("row", row.to_string()), ("column", column.to_string())])
    })
}

fn data(model: &'static Model) -> Script {
    let cells = [Op::Byte(codes::READ_AND_ADVANCE), Op::Read].repeat(model.rows * model.columns);
    let exchange = ask([vec![Op::Byte(codes::HOME)], cells].concat());
    Script::new([exchange], |answers| {
        let rows = answers[0].chunks(model.columns).zip(1..);
        let facts = rows.map(|(codes, row)| (format!("row {row}"), script::legible(codes)));
        Outcome::Report(DeviceReport {
            facts: facts.collect(),
            glyphs: Vec::new(),
        })
    })
}
