//! Device commands, against the simulators.

use super::edits::painted;
use crate::driver::FontAction::{Delete, Read, Write};
use crate::driver::FontStore::{self, UserFont, UserTable};
use crate::driver::tests::rig::Rig;
use crate::driver::{CommandKind, DeviceCommand, DeviceError, LargeGlyph, Options};
use crate::sim::Setup;
use crate::wire::Op;

const STORES: [FontStore; 2] = [UserFont, UserTable];

/// A rig that shows a price, and whose flash may be written.
fn till(name: &str, parallel: bool) -> Rig {
    let options = Options {
        parallel,
        ..Options::default()
    };
    let setup = Setup {
        allow_flash: true,
        ..Setup::default()
    };
    let mut rig = Rig::with(name, &options, &setup);
    rig.show_lines(&["Milk 1.29"]);
    rig.settle();
    rig
}

#[track_caller]
fn assert_text_flows(rig: &mut Rig) {
    rig.show_lines(&["Milk 1.29", "TOTAL 1.29"]);
    rig.settle();
    rig.assert_shows_image();
}

fn slash(shift: u16) -> LargeGlyph {
    std::array::from_fn(|row| 1 << ((row as u16 + shift) % 15))
}

#[test]
fn a_model_has_exactly_the_commands_that_it_lists() {
    let commands = [
        DeviceCommand::SelfTest,
        DeviceCommand::Reset,
        DeviceCommand::Identity,
        DeviceCommand::Status,
        DeviceCommand::EcLevel,
        DeviceCommand::Checksum,
        DeviceCommand::Cursor,
        DeviceCommand::Data,
        DeviceCommand::StartupMessage { text: "Hi".into() },
        UserFont.command(Read),
        UserTable.command(Read),
    ];
    for model in painted() {
        for command in &commands {
            let name = CommandKind::from(command);
            let mut rig = till(model.name, model.pins.is_some());
            let listed = model.device_commands.contains(&name);
            let expected = (!listed).then_some(DeviceError::Unsupported);
            let failure = rig.perform(command.clone()).err();
            assert_eq!(failure, expected, "{} {name}", model.name);
            assert_text_flows(&mut rig);
            rig.assert_no_violation();
        }
    }
}

#[test]
fn a_reset_takes_a_logic_controls_out_of_pass_through() {
    let mut rig = till("logic-controls", false);
    rig.send(Op::byte(0x01));
    rig.perform(DeviceCommand::Reset).unwrap();
    assert_text_flows(&mut rig);
    rig.assert_no_violation();
}

#[test]
fn an_iee_with_the_self_test_jumper_shows_text() {
    let setup = Setup {
        self_test_jumper: true,
        ..Setup::default()
    };
    let mut rig = Rig::with("iee-century-105", &Options::default(), &setup);
    assert_text_flows(&mut rig);
    rig.perform(DeviceCommand::Reset).unwrap();
    assert_text_flows(&mut rig);
    rig.assert_no_violation();
}

#[test]
fn a_silent_display_times_out_and_then_shows_text() {
    for command in [
        DeviceCommand::Identity,
        DeviceCommand::StartupMessage { text: "Hi".into() },
        UserTable.command(Write(vec![(0x80, slash(0))])),
    ] {
        let mut rig = till("hp-ap5000", false);
        rig.hears = false;
        assert_eq!(rig.perform(command), Err(DeviceError::Timeout));
        assert_text_flows(&mut rig);
        assert_eq!(rig.display.flash_writes(), 0);
    }
}

#[test]
fn a_price_does_not_wait_for_an_answer() {
    let mut rig = till("hp-ap5000", false);
    rig.hears = false;
    rig.driver.start(DeviceCommand::Identity, rig.now).unwrap();
    rig.step();
    assert_text_flows(&mut rig);
    assert_eq!(rig.driver.event(), None);
}

#[test]
fn flash_that_holds_the_glyphs_is_not_written() {
    for store in STORES {
        let mut rig = till("hp-ap5000", false);
        rig.perform(store.command(Delete)).unwrap();
        assert_eq!(rig.display.flash_writes(), 0);
        let write = store.command(Write(vec![(0x80, slash(0)), (0xFF, slash(1))]));
        rig.perform(write.clone()).unwrap();
        assert!(rig.progress.len() > 20 && rig.progress.is_sorted());
        assert_eq!(rig.progress.last(), Some(&(100, 100)));
        let writes = rig.display.flash_writes();
        let report = rig.perform(write).unwrap();
        assert!(report.facts[0].1.starts_with("unchanged"));
        assert_eq!(rig.display.flash_writes(), writes);
    }
}

#[test]
fn replacing_one_glyph_keeps_the_others() {
    for store in STORES {
        let mut rig = till("hp-ap5000", false);
        let first = vec![(0x80, slash(0)), (0x81, slash(1))];
        rig.perform(store.command(Write(first))).unwrap();
        (rig.perform(store.command(Write(vec![(0x81, slash(2))])))).unwrap();
        let read = rig.perform(store.command(Read)).unwrap();
        assert_eq!(read.glyphs, [(0x80, slash(0)), (0x81, slash(2))]);
        rig.perform(store.command(Delete)).unwrap();
        assert_eq!(rig.perform(store.command(Read)).unwrap().glyphs, []);
        assert_text_flows(&mut rig);
        rig.assert_no_violation();
    }
}

/// Starts `command`, and sends up to the batch that begins with `prefix`, which it returns.
fn run_until(rig: &mut Rig, command: DeviceCommand, prefix: &[u8]) -> Vec<Op> {
    rig.driver.start(command, rig.now).unwrap();
    let prefix: Vec<_> = prefix.iter().copied().map(Op::byte).collect();
    loop {
        let ops = rig.take();
        assert!(!ops.is_empty());
        if ops.starts_with(&prefix) {
            return ops;
        }
        ops.into_iter().for_each(|op| rig.send(op));
    }
}

#[test]
fn a_large_glyph_goes_by_columns_with_its_top_in_bit_seven() {
    let mut corners = [0; 16];
    (corners[0], corners[15]) = (1 << 14, 1);
    let command = UserFont.command(Write(vec![(b'A', corners)]));
    let header = b"\x1F(e0\x02\x01A";
    let ops = run_until(&mut till("hp-ap5000", false), command, header);
    let expected = [&header[..], &[0x80], &[0; 28], &[0x01]].concat();
    assert_eq!(super::tap::bytes_of(&ops), expected);
}

#[test]
fn a_port_lost_inside_the_user_table_does_not_leave_the_display_in_set_up_mode() {
    let mut rig = till("hp-ap5000", false);
    let command = UserTable.command(Write(vec![(0x80, slash(0))]));
    let header = run_until(&mut rig, command, b"\x1F(e1\x02\x01");
    header.into_iter().for_each(|op| rig.send(op));
    rig.driver.connect(rig.now);
    assert_text_flows(&mut rig);
}

#[test]
fn a_glyph_outside_its_store_is_refused() {
    let command = UserTable.command(Write(vec![(0x7F, slash(0))]));
    let refusal = till("hp-ap5000", false).perform(command).unwrap_err();
    assert!(refusal.to_string().contains("use 80 to FF"));
}

#[test]
fn an_iee_is_read_only_on_its_parallel_bus() {
    let refusal = till("iee-century-105", false).perform(DeviceCommand::Identity);
    assert!(refusal.unwrap_err().to_string().contains("parallel"));

    let mut rig = till("iee-century-105", true);
    let mut values = |command| -> Vec<String> {
        let facts = rig.perform(command).unwrap().facts;
        facts.into_iter().map(|(_, value)| value).collect()
    };
    assert_eq!(values(DeviceCommand::Cursor), ["1", "10"]);
    assert_eq!(values(DeviceCommand::Data), ["Milk 1.29", ""]);
    assert_eq!(values(DeviceCommand::Identity), ["IEE,35062-01,L02C20"]);
}
