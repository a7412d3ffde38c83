//! Which devices become which displays, and under which numbers.

use super::*;
use crate::config::Config;
use crate::discovery::udev::Kind;

const DM_D110: (u16, u16) = (0x1208, 0x0780);
const BIXOLON: (u16, u16) = (0x1504, 0x0011);
const GENERIC: [(u16, u16); 3] = [(0x0403, 0x6001), (0x067B, 0x2303), (0x1A86, 0x7523)];
const FTDI: (u16, u16) = GENERIC[0];

/// /dev/ttyUSB`tty` in USB socket `socket`; an empty `serial` is none.
fn usb((vendor, product): (u16, u16), serial: &str, socket: u8, tty: u8) -> Device {
    Device {
        node: format!("/dev/ttyUSB{tty}").into(),
        path: format!("usb-0:{socket}:1.0"),
        usb: Some(Usb {
            vendor,
            product,
            serial: Some(serial.into()).filter(|_| !serial.is_empty()),
            socket: format!("usb-0:{socket}"),
            ..Usb::default()
        }),
        ..Device::default()
    }
}

#[derive(Default)]
struct Site {
    named: Config,
    records: Vec<Record>,
}

impl Site {
    fn name(&mut self, displays: &[&str]) {
        let table = |keys: &&str| format!("[[display]]\n{}\n", keys.replace(", ", "\n"));
        let text: String = displays.iter().map(table).collect();
        self.named = Config::parse(&text, "config".as_ref(), &[]).unwrap();
    }

    /// Each display's number and port, with `-` for an absent one.
    fn sees(&mut self, devices: &[Device]) -> String {
        let describe = |assignment: Assignment| {
            let port = match assignment.endpoint {
                Endpoint::Device { node, .. } | Endpoint::Path(node) => node.display().to_string(),
                Endpoint::Simulated | Endpoint::Absent(_) => "-".into(),
            };
            format!("{}:{}", assignment.number, port.replace("/dev/tty", ""))
        };
        let assignments = plan(&self.named, Some(devices), &mut self.records).into_iter();
        assignments.map(describe).collect::<Vec<_>>().join(" ")
    }
}

#[test]
fn generic_adapters_are_never_claimed() {
    let adapters = GENERIC.map(|id| usb(id, "A", 1, 0));
    assert_eq!(Site::default().sees(&adapters), "");
}

#[test]
fn udev_property_names_an_adapter() {
    let mut adapter = usb(FTDI, "A", 1, 0);
    adapter.model = Some("no-such-model".into());
    assert_eq!(Site::default().sees(&[adapter.clone()]), "");
    (adapter.model, adapter.options) = (Some("HP-AP5000".into()), "baud=9600".into());
    let defaults = "[defaults]\nbaud = 19200\nhistory = 30\nmirror = true";
    let config = Config::parse(defaults, "config".as_ref(), &[]).unwrap();
    let plan = plan(&config, Some(&[adapter]), &mut Vec::new());
    assert_eq!(plan[0].config.model.name, "hp-ap5000");
    assert_eq!(plan[0].config.port.baud, Some(9600));
    assert_eq!(plan[0].config.history_days, 30);
}

#[test]
fn numbers_follow_serial_numbers_through_a_swap() {
    let mut site = Site::default();
    let before = [usb(DM_D110, "A", 1, 0), usb(DM_D110, "B", 2, 1)];
    assert_eq!(site.sees(&before), "0:USB0 1:USB1");
    assert_eq!(site.sees(&[]), "0:- 1:-");
    let after = [usb(DM_D110, "B", 1, 0), usb(DM_D110, "A", 2, 1)];
    assert_eq!(site.sees(&after[..1]), "0:- 1:USB0");
    assert_eq!(site.sees(&after), "0:USB1 1:USB0");
}

#[test]
fn twins_are_told_apart_by_their_sockets() {
    for serial in ["", "0000"] {
        let mut site = Site::default();
        site.sees(&[usb(DM_D110, serial, 1, 0), usb(DM_D110, serial, 2, 1)]);
        let after = [usb(DM_D110, serial, 2, 0), usb(DM_D110, serial, 1, 1)];
        assert_eq!(site.sees(&after[..1]), "0:- 1:USB0");
        assert_eq!(site.sees(&after), "0:USB1 1:USB0");
    }
}

#[test]
fn only_display_with_no_serial_number_may_change_sockets() {
    let mut site = Site::default();
    site.sees(&[usb(DM_D110, "", 1, 0)]);
    assert_eq!(site.sees(&[usb(DM_D110, "", 4, 1)]), "0:USB1");
}

#[test]
fn replacement_takes_over_only_in_the_old_socket() {
    let mut site = Site::default();
    site.sees(&[usb(DM_D110, "A", 1, 0)]);
    assert_eq!(site.sees(&[usb(BIXOLON, "B", 1, 0)]), "0:USB0");
    assert_eq!(site.sees(&[usb(DM_D110, "C", 2, 0)]), "0:- 1:USB0");
}

#[test]
fn named_display_is_replaced_by_its_model_but_never_by_a_bare_adapter() {
    let mut site = Site::default();
    site.name(&["model = 'epson-dm-d110', usb-serial = 'a'"]);
    assert_eq!(site.sees(&[usb(DM_D110, "A", 1, 0)]), "0:USB0");
    assert_eq!(site.sees(&[usb(FTDI, "SCALE", 1, 0)]), "0:-");
    assert_eq!(site.sees(&[usb(DM_D110, "B", 1, 0)]), "0:USB0");
}

#[test]
fn naming_a_found_display_keeps_its_number() {
    let mut site = Site::default();
    let devices = [usb(DM_D110, "A", 1, 0), usb(DM_D110, "B", 2, 1)];
    site.sees(&devices);
    site.name(&["model = 'epson', usb-path = 'usb-0:2:1.0-port0'"]);
    assert_eq!(site.sees(&devices), "0:USB0 1:USB1");
}

#[test]
fn serial_number_of_two_ports_opens_neither() {
    let mut site = Site::default();
    site.name(&["model = 'epson', usb-serial = 'A'"]);
    let twins = [usb(FTDI, "A", 1, 0), usb(FTDI, "A", 2, 1)];
    assert_eq!(site.sees(&twins), "0:-");
}

#[test]
fn removing_one_named_display_leaves_the_other_its_number() {
    let (first, second) = ("port = '/dev/ttyS1'", "port = '/dev/ttyS2'");
    let [first, second] = [first, second].map(|port| format!("model = 'epson', {port}"));
    let mut site = Site::default();
    site.name(&[&first, &second]);
    assert_eq!(site.sees(&[]), "0:S1 1:S2");
    site.name(&[&second]);
    assert_eq!(site.sees(&[]), "1:S2");
}

#[test]
fn set_number_moves_the_display_that_had_it() {
    let mut site = Site::default();
    let found = [usb(DM_D110, "A", 1, 0)];
    site.sees(&found);
    site.name(&["model = 'epson', port = '/dev/ttyS1', number = 0"]);
    assert_eq!(site.sees(&found), "0:S1 1:USB0");
}

#[test]
fn run_without_udev_keeps_the_numbers_of_found_displays() {
    let mut site = Site::default();
    site.sees(&[usb(DM_D110, "A", 1, 0), usb(DM_D110, "B", 2, 1)]);
    assert!(plan(&Config::default(), None, &mut site.records).is_empty());
    assert_eq!(site.sees(&[usb(DM_D110, "B", 3, 0)]), "0:- 1:USB0");
}

#[test]
fn socket_is_known_by_each_of_its_links() {
    let mut adapter = usb(FTDI, "", 4, 0);
    adapter.path = "pci-0000:01:00.0-usb-0:4:1.0".into();
    let names = |link: &str| is_named(&adapter, &Locator::UsbPath(link.into()));
    assert!(names("pci-0000:01:00.0-usbv2-0:4:1.0-port0"));
    assert!(names("platform-fd500000.pcie-pci-0000:01:00.0-usb-0:4:1.0"));
    assert!(!names("pci-0000:02:00.0-usb-0:4:1.0"));
    assert!(!names("pci-0000:01:00.0-usb-0:4:1.0-port1"));
}

#[test]
fn hid_and_raw_displays_are_found_only_on_the_interface_that_their_id_names() {
    let on = |kind, id| Device {
        kind,
        ..usb(id, "", 1, 0)
    };
    let (ncr, pd3000, posiflex) = ((0x0404, 0x0335), (0x0FA8, 0xA030), (0x0D3A, 0x0200));
    for (device, model) in [
        (on(Kind::Hid(vec![0xFF7F]), ncr), Some("ncr-5976")),
        (on(Kind::Hid(vec![0x0001]), ncr), None),
        (on(Kind::RawUsb, ncr), None),
        (on(Kind::RawUsb, pd3000), Some("logic-controls")),
        (on(Kind::Serial, pd3000), None),
        (on(Kind::RawUsb, (0x1008, 0x1004)), Some("fujitsu-vf60")),
        (on(Kind::RawUsb, posiflex), None),
        (on(Kind::Hid(vec![0xFFA0]), posiflex), None),
    ] {
        assert_eq!(device.recognised(), model, "{device:?}");
    }
}
