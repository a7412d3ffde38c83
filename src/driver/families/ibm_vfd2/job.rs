//! One device command, from its message to its report.

use std::time::Duration;

use super::message::{Answer, COLUMNS, Message};
use crate::driver::{DeviceCommand, DeviceError, DeviceReport};
use crate::time::Moment;

/// Long enough for several resends, or for the display's start-up tests.
const TIMEOUT: Duration = Duration::from_secs(3);

/// What ends a command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    Status,
    TestResult,
    EcLevel,
    Information,
    /// The display asks to come on line again.
    Restart,
    /// Every side has acknowledged the message that it now shows.
    Shown,
}

#[derive(Debug)]
pub struct Job {
    pub message: Message,
    pub goal: Goal,
    /// For each address, whether the message has gone over its present link.
    pub sent: [bool; 2],
    /// No display answers, so the message is broadcast in case only the replies are being lost.
    pub broadcast: bool,
    pub deadline: Moment,
}

impl Job {
    pub fn new(command: DeviceCommand, answering: bool, now: Moment) -> Result<Self, DeviceError> {
        let (message, goal) = match command {
            DeviceCommand::SelfTest => (Message::test(), Goal::TestResult),
            DeviceCommand::Reset => (Message::reset(), Goal::Restart),
            DeviceCommand::Identity => (Message::identify(), Goal::Information),
            DeviceCommand::Status => (Message::status(), Goal::Status),
            DeviceCommand::EcLevel => (Message::ec_level(), Goal::EcLevel),
            DeviceCommand::Indicator { message: text } => match text.parse::<u8>() {
                Ok(number @ 1..=9) => (Message::indicator(number), Goal::Shown),
                Ok(number) => {
                    return Err(DeviceError::Refused(format!(
                        "there is no indicator {number}; choose 1 to 9, for U001 to U009"
                    )));
                }
                Err(_) => (indicator_text(&text)?, Goal::Shown),
            },
            _ => return Err(DeviceError::Unsupported),
        };
        Ok(Self {
            message,
            goal,
            sent: [false; 2],
            broadcast: !answering && matches!(goal, Goal::Restart | Goal::Shown),
            deadline: now + TIMEOUT,
        })
    }

    /// Both sides share one processor, so only a message to be shown is sent to both.
    pub fn is_pending_for(&self, station: usize) -> bool {
        match self.goal {
            Goal::Shown => !self.sent[station],
            _ => self.sent == [false; 2],
        }
    }

    /// The result, if `answer` from `address` is the one awaited.
    pub fn result(&self, answer: Answer, address: u8) -> Option<Result<DeviceReport, DeviceError>> {
        let hex = |name: &str, byte: u8| (name.to_owned(), format!("{byte:02X}h"));
        let facts = match (self.goal, answer) {
            (_, Answer::Rejected) => {
                return Some(Err(DeviceError::Refused(
                    "the display rejected the command; check that it is a VFD II".into(),
                )));
            }
            (Goal::Status, Answer::Status(status)) => {
                vec![hex("address", address), hex("status", status)]
            }
            // A display that fails its tests stops talking (manual, "Power-up/Reset").
            (Goal::TestResult, Answer::Status(status)) => {
                vec![("self-test".into(), "passed".into()), hex("status", status)]
            }
            (Goal::EcLevel, Answer::EcLevel(level)) => vec![hex("EC level", level)],
            (Goal::Information, Answer::Information(about)) => {
                let sides = 1 + u8::from(about.is_two_sided());
                vec![
                    hex("address", address),
                    hex("device type", about.device_type),
                    hex("device id", about.id),
                    ("sides".into(), sides.to_string()),
                    hex("language", about.language),
                    hex("command set", about.command_set),
                    hex("EC level", about.ec_level),
                ]
            }
            _ => return None,
        };
        let glyphs = Vec::new();
        Some(Ok(DeviceReport { facts, glyphs }))
    }
}

fn indicator_text(text: &str) -> Result<Message, DeviceError> {
    if (1..=COLUMNS).contains(&text.len()) && text.bytes().all(|it| it.is_ascii_alphanumeric()) {
        return Ok(Message::indicator_text(
            text.to_ascii_uppercase().as_bytes(),
        ));
    }
    Err(DeviceError::Refused(format!(
        "an indicator message is 1 to {COLUMNS} of the characters A to Z and 0 to 9, without \
         spaces; write any other text to the display's device file"
    )))
}
