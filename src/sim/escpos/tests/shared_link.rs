//! An Epson display on one link with a receipt printer.

use crate::sim::Selected;
use crate::sim::tests::{Bench, assert_mentions, bytes};

const UPDATE: &str = "1B 3D 02 1B 40 1F 01 1F 24 10 01 '12.95' 1B 3D 01";

fn link() -> Bench {
    Bench::with("epson", |setup| setup.printer = true)
}

#[track_caller]
fn assert_printer(link: &Bench, selected: Selected, script: &str) {
    let printer = link.0.printer().unwrap();
    assert_eq!(
        (printer.selected, &printer.received),
        (selected, &bytes(script))
    );
}

#[test]
fn each_device_gets_only_its_own_bytes() {
    let receipt = "1B 40 'Milk' 0A 10 14 01 00 01 1D 56 00";
    let mut link = link();
    assert!(link.try_write(UPDATE).is_empty());
    link.send(receipt).shows(["               12.95", ""]);
    assert_printer(link.send(UPDATE), Selected::Printer, receipt);
}

#[test]
fn receipt_goes_to_the_glass_if_the_display_is_left_selected() {
    let mut link = link();
    assert_mentions(&link.try_write("1B 3D 02 'A'"), "ends without");
    link.send("1B 40 'Milk'").shows(["Milk", ""]);
    assert_printer(&link, Selected::Display, "");
}

#[test]
fn update_inside_an_image_becomes_part_of_it() {
    for image in [
        "1D 76 30 00 02 00 03 00",
        "1B 2A 21 02 00",
        "1D 28 4C 06 00",
    ] {
        let script = format!("{image} 1B 3D 02 1B 3D 01");
        let mut link = link();
        link.send("1B 3D 01").send(&script).send("1B 3D 02 'A'");
        assert_printer(&link, Selected::Display, &script);
    }
}

#[test]
fn display_traffic_must_not_spell_a_command_to_the_printer() {
    link().breach("1B 26 01 41 41 02 10 14", "real-time");
    link().breach("1B 26 01 41 41 03 1B 3D 01", "takes for ESC =");
    link().send("1B 26 01 41 41 05 90 94 9B BD 81");
}

#[test]
fn selecting_both_and_asking_the_display_are_violations() {
    let mut both = link();
    both.breach("1B 3D 03 'A' 1B 40 'B'", "both");
    assert_printer(&both, Selected::Display, "'A' 1B 40");
    link().breach("1F 28 42 02 00 30 43", "query").answers("");
}
