//! The device commands.

use super::*;
use crate::driver::{DeviceCommand, DeviceError, DeviceEvent};

/// Runs `command` to its end, and gives its facts as lines.
pub fn perform(bus: &mut Bus, command: DeviceCommand) -> Result<Vec<String>, DeviceError> {
    bus.driver.start(command, bus.now)?;
    let mut event = None;
    bus.run_until(4 * SECOND, |bus| {
        event = bus.driver.event();
        event.is_some()
    });
    let Some(DeviceEvent::Finished(result)) = event else {
        panic!("the command never ends");
    };
    let facts = result?.facts.into_iter();
    Ok(facts
        .map(|(name, value)| format!("{name}: {value}"))
        .collect())
}

#[test]
fn questions_are_answered_and_leave_the_text_alone() {
    let mut bus = Bus::after_sale(&one_sided(true));
    let identity = "address: 25h, device type: 20h, device id: 06h, sides: 1, language: 00h, \
                    command set: 02h, EC level: 12h";
    for (command, facts) in [
        (DeviceCommand::Identity, identity),
        (DeviceCommand::Status, "address: 25h, status: 00h"),
        (DeviceCommand::SelfTest, "self-test: passed, status: 00h"),
        (DeviceCommand::EcLevel, "EC level: 12h"),
    ] {
        assert_eq!(perform(&mut bus, command).unwrap().join(", "), facts);
        bus.assert_glass(0, SALE_DRAWN);
    }
}

#[test]
fn reset_goes_once_and_both_sides_come_back() {
    let mut bus = Bus::after_sale(&two_sided());
    assert_eq!(perform(&mut bus, DeviceCommand::Reset), Ok(vec![]));
    bus.run(SECOND);
    assert_eq!((bus.count("reset"), bus.count("write glyph")), (1, 1));
    bus.assert_glass(0, SALE_DRAWN);
    bus.assert_glass(1, ["", ""]);
}

#[test]
fn indicator_stays_on_each_side_until_new_text_or_for_five_seconds() {
    let mut bus = Bus::after_sale(&two_sided());
    perform(
        &mut bus,
        DeviceCommand::Indicator {
            message: "7".into(),
        },
    )
    .unwrap();
    bus.assert_glass(1, ["", "U007"]);
    bus.show(1, &["Back"]);
    bus.run(4 * SECOND);
    bus.assert_glass(0, [SALE_DRAWN[0], "U007"]);
    bus.assert_glass(1, ["Back", ""]);
    bus.run(2 * SECOND);
    bus.assert_glass(0, SALE_DRAWN);
}

#[test]
fn indicator_text_is_put_in_capitals() {
    let mut bus = Bus::after_sale(&Setup::default());
    perform(
        &mut bus,
        DeviceCommand::Indicator {
            message: "Lane4".into(),
        },
    )
    .unwrap();
    bus.assert_glass(0, [SALE_DRAWN[0], "LANE4"]);
}

#[test]
fn what_the_display_would_reject_is_never_sent() {
    let mut bus = Bus::after_sale(&Setup::default());
    for text in ["0", "10", "", "A B", "É", &"A".repeat(21)] {
        let result = perform(
            &mut bus,
            DeviceCommand::Indicator {
                message: text.into(),
            },
        );
        assert!(matches!(result, Err(DeviceError::Refused(_))), "{result:?}");
    }
    let result = perform(&mut bus, DeviceCommand::Checksum);
    assert_eq!((result, bus.sent), (Err(DeviceError::Unsupported), vec![]));
}

#[test]
fn every_command_times_out_on_a_cut_cable_and_text_flows_afterwards() {
    for command in [
        DeviceCommand::Identity,
        DeviceCommand::Status,
        DeviceCommand::SelfTest,
        DeviceCommand::EcLevel,
        DeviceCommand::Reset,
        DeviceCommand::Indicator {
            message: "1".into(),
        },
    ] {
        let mut bus = Bus::after_sale(&Setup::default());
        bus.adapter.sends_nothing = true;
        assert_eq!(perform(&mut bus, command), Err(DeviceError::Timeout));
        bus.adapter.sends_nothing = false;
        bus.show(0, &["Next please"]);
        bus.run(SECOND);
        bus.assert_glass(0, ["Next please", ""]);
    }
}

#[test]
fn broadcast_reaches_a_display_that_cannot_be_heard() {
    let mut bus = Bus::new(&Setup::default());
    bus.adapter.hears_nothing = true;
    bus.run(2 * SECOND);
    let result = perform(
        &mut bus,
        DeviceCommand::Indicator {
            message: "9".into(),
        },
    );
    assert_eq!(result, Err(DeviceError::Timeout));
    bus.assert_glass(0, ["", "U009"]);
}

#[test]
fn question_cut_off_by_a_reset_is_asked_again() {
    let mut bus = Bus::after_sale(&Setup::default());
    bus.display.power_cycle();
    let facts = perform(&mut bus, DeviceCommand::EcLevel).unwrap();
    assert_eq!(facts, ["EC level: 12h"]);
    assert_eq!(bus.count("EC level request"), 2);
}
