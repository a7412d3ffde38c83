//! The message that the display scrolls from power-on until its first byte (9.3.29).

use super::setup::{self, Function};
use crate::driver::DeviceError;
use crate::driver::command::sequence::{self, Body, CommandSequence, Exchange};

const REGISTER: Function = b"(e2";
const LENGTH: usize = 64;
const END: u8 = 0x00;
/// The code for a quarter of a second is 1, up to 4.
const HOLD: u8 = 0x00;
/// The code for the highest speed; each of the next four takes a quarter of a second more.
const SPEED: u8 = 0x10;
/// The most quarters of a second in one code.
const MAX_QUARTERS: usize = 4;

pub fn sequence(text: &str) -> Result<CommandSequence, DeviceError> {
    let message = encode(text).map_err(DeviceError::Refused)?;
    let command = setup::command("write startup message", REGISTER, &message);
    let length = command.ops.len();
    let refusal = "the display could not store the message; its flash may be worn out";
    let write = Exchange::ask(command, REGISTER, Body::Status(refusal));
    let report = sequence::report([("flash", "written".into())]);
    Ok(setup::close_after(
        vec![setup::open(), write],
        length,
        report,
    ))
}

/// The stored form of ASCII with `{hold S}` and `{speed S}`; `{{` is a brace.
fn encode(text: &str) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    let mut rest = text.trim_end_matches(['\r', '\n']);
    while let Some(character) = rest.chars().next() {
        rest = &rest[character.len_utf8()..];
        match character {
            '{' if rest.starts_with('{') => {
                bytes.push(b'{');
                rest = &rest[1..];
            }
            '{' => {
                let (order, after) = rest.split_once('}').unwrap_or_default();
                bytes.extend(timing(order).ok_or(
                    "a brace begins {hold S} with 0.25 to 16 seconds, or {speed S} with 0 to 1, \
                     both in steps of 0.25; write {{ for the brace itself",
                )?);
                rest = after;
            }
            ' '..='~' => bytes.push(character as u8),
            '\r' | '\n' => {
                return Err("the startup message is one scrolling line; join its lines".into());
            }
            _ => {
                let number = u32::from(character);
                return Err(format!(
                    "the startup message holds only printable ASCII; replace U+{number:04X}"
                ));
            }
        }
        if bytes.len() > LENGTH {
            return Err(format!(
                "the startup message holds {LENGTH} characters, of which each change of speed \
                 and each second of hold takes one; shorten it"
            ));
        }
    }
    bytes.resize(LENGTH, END);
    Ok(bytes)
}

fn timing(order: &str) -> Option<Vec<u8>> {
    const MAX_HOLD: usize = 16 * MAX_QUARTERS;
    let (name, seconds) = order.trim().split_once(' ')?;
    let quarters = seconds.trim().parse::<f32>().ok()? * 4.0;
    let quarters = Some(quarters as usize).filter(|&whole| whole as f32 == quarters)?;
    match (name, quarters) {
        ("speed", 0..=MAX_QUARTERS) => Some(vec![SPEED + quarters as u8]),
        ("hold", 1..=MAX_HOLD) => {
            let starts = (0..quarters).step_by(MAX_QUARTERS);
            let code = |start: usize| HOLD + (quarters - start).min(MAX_QUARTERS) as u8;
            Some(starts.map(code).collect())
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn holds_and_speeds_become_their_codes() {
        let message = encode("{speed 0}Hi{hold 1.25}{speed 0.75}{{x}\r\n").unwrap();
        assert_eq!(message[..10], *b"\x10Hi\x04\x01\x13{x}\0");
        assert_eq!(message.len(), 64);
    }

    #[test]
    fn a_full_message_needs_no_end_code() {
        assert_eq!(encode(&"x".repeat(64)).unwrap(), [b'x'; 64]);
    }

    #[test]
    fn a_refusal_names_the_fix() {
        let long = "x".repeat(65);
        for (text, fix) in [
            (long.as_str(), "shorten it"),
            ("Café", "replace U+00E9"),
            ("a\x1B@", "replace U+001B"),
            ("one\ntwo", "join its lines"),
            ("{hold 0.3}", "steps of 0.25"),
            ("{hold -1}", "steps of 0.25"),
            ("{speed 2}", "0 to 1"),
            ("{speed NaN}", "0 to 1"),
            ("{", "write {{"),
        ] {
            assert!(encode(text).unwrap_err().contains(fix), "{text}");
        }
    }
}
