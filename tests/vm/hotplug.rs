//! Displays that come and go, and the numbers that they get.

use std::time::Instant;

use crate::machine::eventually;
use crate::till::{BA63, DM_D110, Till};

const HP_ON_ADAPTER: &str = r#"
[[display]]
model = "hp-ap5000"
usb-serial = "FRONT"
"#;

#[test]
fn text_written_while_unplugged_appears_under_another_tty_name() {
    let mut till = Till::with_config(HP_ON_ADAPTER);
    let mut display = till.plug_adapter("hp-ap5000", 1, "FRONT");
    till.assert_listed(&[("vfd0", true)]);
    assert_eq!(till.list()[0].port, "/dev/ttyUSB0");
    till.run("echo 'Milk 1L         1.29' > /dev/vfd0");
    display.assert_glass(&["Milk 1L         1.29", ""]);

    till.unplug(display);
    till.assert_listed(&[("vfd0", false)]);
    till.run("echo 'TOTAL           1.29' > /dev/vfd0");

    let mut scale = till.plug_adapter("hp-ap5000", 1, "SCALE");
    till.wait_for("udevadm info /dev/ttyUSB0 | grep SCALE");
    let mut display = till.plug_adapter("hp-ap5000", 2, "FRONT");
    display.assert_glass(&["Milk 1L         1.29", "TOTAL           1.29"]);
    assert_eq!(till.list()[0].port, "/dev/ttyUSB1");
    assert_eq!(scale.received(), b"");
}

#[test]
fn generic_adapter_is_left_alone() {
    let mut till = Till::new();
    let mut scale = till.plug_adapter("epson", 1, "SCALE");
    till.wait_for("udevadm info /dev/ttyUSB0 | grep SCALE");
    // Events come in order, so once this display works the adapter has been passed over.
    let mut display = till.plug(&DM_D110, 0, "");
    till.show("vfd0", "Hello");
    display.assert_glass(&["Hello", ""]);

    till.run("systemctl restart vfdd");
    till.assert_listed(&[("vfd0", true)]);
    till.run("! udevadm info /dev/ttyUSB0 | grep ID_MM_.*IGNORE");
    assert_eq!(scale.received(), b"");
}

#[test]
fn display_with_its_own_id_needs_no_config() {
    let mut till = Till::new();
    let mut display = till.plug(&DM_D110, 0, "");
    till.show("vfd0", "TOTAL         € 4.79");
    display.assert_glass(&["TOTAL         € 4.79", ""]);
    till.run("udevadm info /dev/ttyUSB0 | grep ID_MM_DEVICE_IGNORE=1");

    till.unplug(display);
    till.assert_listed(&[("vfd0", false)]);
    let mut display = till.plug(&DM_D110, 0, "");
    display.assert_glass(&["TOTAL         € 4.79", ""]);
    let added_ids = till.run("cat /sys/bus/usb-serial/drivers/ftdi_sio/new_id");
    assert_eq!(added_ids, "1208 0780");
}

#[test]
fn hid_display_is_driven_on_its_one_interface() {
    let mut till = Till::new();
    let mut display = till.plug(&BA63, 0, "");
    till.show("vfd0", "Milk 1L         1.29TOTAL           1.29");
    display.assert_glass(&["Milk 1L         1.29", "TOTAL           1.29"]);
    till.assert_listed(&[("vfd0", true)]);
    assert_eq!(till.run("stat -c '%a %G' /dev/hidraw1"), "660 dialout");

    till.unplug(display);
    till.assert_listed(&[("vfd0", false)]);
    till.show("vfd0", "Thank you");
    till.plug(&BA63, 0, "").assert_glass(&["Thank you", ""]);
}

#[test]
fn udev_property_names_the_model_and_its_options() {
    let mut till = Till::new();
    till.save(
        "/run/udev/rules.d/70-display.rules",
        r#"SUBSYSTEM=="tty", ATTRS{serial}=="POLE", ENV{VFD_MODEL}="cd5220", ENV{VFD_OPTIONS}="dialect=epson,baud=19200""#,
    );
    till.run("udevadm control --reload");
    let mut display = till.plug_adapter("cd5220", 1, "POLE");
    till.show("vfd0", r"\037$\001\002Second row");
    display.assert_glass(&["", "Second row"]);
    assert_eq!(till.run("stty -F /dev/ttyUSB0 speed"), "19200");
    till.run("udevadm info /dev/ttyUSB0 | grep ID_MM_PORT_IGNORE=1");
}

#[test]
fn swapped_displays_keep_their_numbers_by_serial_number() {
    let mut till = Till::new();
    let front = till.plug(&DM_D110, 0, "FRONT");
    till.show("vfd0", "front");
    let back = till.plug(&DM_D110, 1, "BACK");
    till.show("vfd1", "back");
    till.unplug(front);
    till.unplug(back);
    till.assert_listed(&[("vfd0", false), ("vfd1", false)]);

    till.plug(&DM_D110, 0, "BACK").assert_glass(&["back", ""]);
    till.plug(&DM_D110, 1, "FRONT").assert_glass(&["front", ""]);
}

#[test]
fn identical_displays_keep_their_numbers_by_socket_over_a_reboot() {
    let mut till = Till::new();
    let first = till.plug(&DM_D110, 0, "");
    till.assert_listed(&[("vfd0", true)]);
    let second = till.plug(&DM_D110, 1, "");
    till.assert_listed(&[("vfd0", true), ("vfd1", true)]);
    till.unplug(first);
    till.unplug(second);

    till.reboot();
    till.run("printf first > /dev/vfd0 && printf second > /dev/vfd1");
    till.plug(&DM_D110, 1, "").assert_glass(&["second", ""]);
    till.plug(&DM_D110, 0, "").assert_glass(&["first", ""]);
}

#[test]
fn replacement_in_the_same_socket_takes_over_the_node() {
    let mut till = Till::new();
    let broken = till.plug(&DM_D110, 0, "OLD");
    till.show("vfd0", "TOTAL           1.29");
    till.unplug(broken);
    till.assert_listed(&[("vfd0", false)]);

    let mut replacement = till.plug(&DM_D110, 0, "NEW");
    replacement.assert_glass(&["TOTAL           1.29", ""]);
    till.assert_listed(&[("vfd0", true)]);
}

#[test]
fn display_plugged_in_before_the_service_starts_is_found() {
    let mut till = Till::new();
    till.run("systemctl stop vfdd");
    let mut display = till.plug(&DM_D110, 0, "");
    till.wait_for("udevadm info /dev/ttyUSB0 | grep ID_PATH");
    till.run("systemctl start vfdd && echo Ready > /dev/vfd0");
    display.assert_glass(&["Ready", ""]);
}

#[test]
fn every_replug_brings_the_text_back() {
    let mut till = Till::with_config(&HP_ON_ADAPTER.replace("hp-ap5000", "epson"));
    till.show("vfd0", "Milk 1L         1.29TOTAL           1.29");
    let monitor = till.run("udevadm monitor -u -s tty > /dev/virtio-ports/events & echo $!");
    let events = till.file("events");
    let await_events = |text: &str, count: usize| {
        let seen = || {
            std::fs::read_to_string(&events)
                .unwrap()
                .matches(text)
                .count()
        };
        eventually(|| (seen() >= count).then_some(()).ok_or(format!("no {text}"))).unwrap();
    };
    await_events("monitor will print", 1);

    let mut delays = Vec::new();
    for round in 1..=9 {
        let mut display = till.plug_adapter("epson", 1, "FRONT");
        await_events(" add ", round);
        let event = Instant::now();
        display.assert_glass(&["Milk 1L         1.29", "TOTAL           1.29"]);
        delays.push(event.elapsed().as_millis());
        till.unplug(display);
        await_events(" remove ", round);
    }
    till.run(&format!("kill {monitor}"));
    delays.sort();
    println!("from udev event to a full glass at 9600 bit/s, in ms: {delays:?}");
}
