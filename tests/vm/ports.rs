//! What only a real kernel's serial drivers, clock and udev can show.

use crate::machine::eventually;
use crate::till::{AURES, CONFIG, DM_D110, ON_SERIAL_PORT, Till};

#[track_caller]
fn assert_problem(till: &mut Till, pattern: &str) {
    till.wait_for(&format!("vfdctl doctor | grep 'PROBLEM.*{pattern}'"));
}

#[test]
fn cdc_acm_display_that_stops_reading_is_a_problem() {
    let mut till = Till::new();
    let mut display = till.plug(&AURES, 0, "");
    till.show("vfd0", r"Milk 1L         1.29\nTOTAL           1.29");
    display.assert_glass(&["Milk 1L         1.29", "TOTAL           1.29"]);
    till.assert_listed(&[("vfd0", true)]);
    // With no reader, the gadget takes a few more transfers and then refuses them.
    till.run("kill $(cat /run/gadget0.pid); sleep 600 & echo $! > /run/gadget0.pid");
    till.wait_for("date +%N%N%N%N > /dev/vfd0; vfdctl list | grep 'takes no bytes'");
}

#[test]
fn port_without_a_uart_and_a_pretended_rate_are_explained() {
    let mut till = Till::with_config(&ON_SERIAL_PORT.replace("ttyS1", "ttyS4"));
    assert_problem(&mut till, "no UART");
    till.save(CONFIG, &format!("{ON_SERIAL_PORT}baud = 76800"));
    till.run("vfdctl reload");
    assert_problem(&mut till, "cannot reach 76800.*57600");
}

#[test]
fn root_stays_out_of_a_port_that_is_held_exclusively() {
    let mut till = Till::new();
    let mut display = till.connect("epson", "ttyS1");
    let hold = r#"open P, "+<", "/dev/ttyS1"; ioctl P, 0x540C, 0; open F, ">/run/held"; sleep"#;
    let holder = till.run(&format!("perl -e '{hold}' & echo $!"));
    till.wait_for("rm /run/held");
    let added = till.attempt("vfdctl add --model epson --port /dev/ttyS1 --yes");
    let opened = till.attempt(&crate::till::as_user("clerk", "stty -F /dev/ttyS1"));
    till.run(&format!("kill {holder}"));
    assert!(added.unwrap_err().contains("held by another program"));
    assert!(opened.unwrap_err().contains("busy"));
    assert_eq!(display.received(), b"");
}

#[test]
fn adapter_that_a_program_takes_from_the_kernel_is_explained() {
    let mut till = Till::with_config("[[display]]\nmodel = \"epson\"\nusb-serial = \"POLE\"");
    till.plug_adapter("epson", 1, "POLE");
    till.assert_listed(&[("vfd0", true)]);
    let device = "$(dirname $(grep -l POLE /sys/bus/usb/devices/*/serial))";
    // USBDEVFS_DISCONNECT_CLAIM, for interface 0.
    let claim = r#"open D, "+<", shift; ioctl D, 0x8108551B, $_ = pack "x264" or die $!; sleep"#;
    let taker = till.run(&format!(
        "perl -e '{claim}' /dev/$(udevadm info -q name {device}) & echo $!"
    ));
    assert_problem(&mut till, "brltty");
    assert!(till.run("vfdctl add --list").contains("brltty"));
    till.run(&format!("kill {taker}"));
}

#[test]
fn each_step_of_the_clock_repaints() {
    let mut till = Till::with_config(&format!("{ON_SERIAL_PORT}refresh = 0"));
    let mut display = till.connect("epson", "ttyS1");
    for word in ["First", "Second"] {
        till.show("vfd0", word);
        till.run("sleep 4");
        assert!(!display.received().is_empty());
        till.run("date -s '+1 minute'");
        let mut sent = String::new();
        eventually(|| {
            sent += &String::from_utf8_lossy(&display.received());
            sent.contains(word).then_some(()).ok_or(sent.clone())
        })
        .unwrap();
    }
}

#[test]
fn upgrade_keeps_the_daemon_if_the_service_could_not_read_the_config() {
    let mut till = Till::with_config(ON_SERIAL_PORT);
    let daemon = till.run("systemctl show -P MainPID vfdd");
    till.run(&format!("chown guest:users {CONFIG} && chmod 600 {CONFIG}"));
    assert!(till.run("dpkg -i /root/vfd.deb").contains("chown root"));
    assert_eq!(till.run("systemctl show -P MainPID vfdd"), daemon);
    till.run(&format!("chown root {CONFIG} && vfdd --check"));
    till.run(&format!(
        "mv {CONFIG} /root && ln -s /root/vfdd.toml {CONFIG}"
    ));
    assert!(till.attempt("vfdd --check").unwrap_err().contains("/root"));
}

#[test]
fn upgrade_triggers_only_displays() {
    let mut till = Till::new();
    till.plug(&DM_D110, 0, "");
    till.plug_adapter("epson", 1, "SCALE");
    till.wait_for("test -c /dev/ttyUSB1 && udevadm settle");
    let monitor = till.run("udevadm monitor -k > /run/events & echo $!");
    till.wait_for("grep -q monitor /run/events");
    till.run(&format!(
        "dpkg -i /root/vfd.deb; udevadm settle; kill {monitor}"
    ));
    let events = till.run("grep change /run/events");
    assert!(
        events.lines().all(|it| it.contains("dummy_hcd")),
        "{events}"
    );
}
