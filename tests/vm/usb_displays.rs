//! USB displays that are not serial ports: HID reports, raw transfers and a printer's link.

use vfd::internal::sim::{BulkLink, ControlRequest, Setup};

use crate::common;
use crate::till::{Product, Till};

const NCR: Product = Product {
    model: "ncr-5976",
    gadget: "0404 0335 ncr-hid",
};
const PD3000: Product = Product {
    model: "logic-controls",
    gadget: "0fa8 a030 bulk",
};
const VF60: Product = Product {
    model: "fujitsu-vf60",
    gadget: "1008 1004 vendor",
};

/// Plugs in, writes, unplugs, writes and plugs in again, all without a config.
fn sell_and_replug(till: &mut Till, product: &Product) {
    let mut display = till.plug(product, 0, "");
    till.show("vfd0", "Milk 1L         1.29TOTAL           1.29");
    display.assert_glass(&["Milk 1L         1.29", "TOTAL           1.29"]);
    till.assert_listed(&[("vfd0", true)]);

    till.unplug(display);
    till.assert_listed(&[("vfd0", false)]);
    till.show("vfd0", "Thank you");
    till.plug(product, 0, "").assert_glass(&["Thank you", ""]);
    till.assert_listed(&[("vfd0", true)]);
}

#[test]
fn ncr_is_driven_on_the_interface_with_its_usage_page() {
    let mut till = Till::new();
    sell_and_replug(&mut till, &NCR);
    assert_eq!(till.list()[0].port, "/dev/hidraw1");
}

#[test]
fn logic_controls_takes_raw_transfers_from_inside_the_sandbox() {
    let mut till = Till::new();
    sell_and_replug(&mut till, &PD3000);
    let port = till.list().remove(0).port;
    assert_eq!(till.run(&format!("stat -c '%a %G' {port}")), "660 dialout");
    till.run(&format!(
        "vfdctl add --list | grep '{port}.*0fa8:a030.*logic-controls'"
    ));
}

#[test]
fn fujitsu_gets_its_three_requests_and_then_text() {
    let mut till = Till::new();
    let mut display = till.plug(&VF60, 0, "");
    till.show("vfd0", "TOTAL 1.29");
    display.assert_glass(&["TOTAL 1.29", ""]);
    let mut link = BulkLink::for_model(VF60.model).unwrap();
    for line in till.run("cat /run/gadget0.requests").lines() {
        let numbers: Vec<u8> = line
            .split_whitespace()
            .map(|it| it.parse().unwrap())
            .collect();
        let request = ControlRequest {
            request_type: numbers[0],
            request: numbers[1],
            value: numbers[2].into(),
            index: numbers[3].into(),
            data: &numbers[4..],
        };
        link.control(request).unwrap();
    }
    link.bulk_out(1).unwrap();
}

#[test]
fn posiflex_id_is_left_alone_even_where_a_config_names_it() {
    const DRAWER: Product = Product {
        model: "posiflex",
        gadget: "0d3a 0200 bulk",
    };
    let mut till = Till::new();
    let mut drawer = till.plug(&DRAWER, 0, "");
    till.wait_for("vfdctl list 2>&1 | grep '0d3a:0200.*cash drawers'");
    till.assert_listed(&[]);
    let device = "$(dirname $(grep -l 0d3a /sys/bus/usb/devices/*/idVendor))";
    let node = till.run(&format!("udevadm info -r -q name {device}"));
    let add = format!("vfdctl add --model logic-controls --port {node} --yes");
    let refusal = till.attempt(&add).unwrap_err();
    assert!(
        refusal.contains("0d3a:0200 is not an id of logic-controls"),
        "{refusal}"
    );
    assert_eq!(drawer.received(), b"");
}

#[test]
fn usb_printer_takes_receipts_and_the_displays_text_in_turn() {
    const PRINTER: Product = Product {
        model: "epson",
        gadget: "04b8 0202 printer",
    };
    let config = "[[display]]\nmodel = \"epson\"\nport = \"/dev/usb/lp0\"\nprinter = true";
    let mut till = Till::with_config(config);
    let mut display = till.plug(&PRINTER, 0, "");
    let setup = Setup {
        printer: true,
        ..Setup::default()
    };
    display.simulated = common::Display::with_setup("epson", &setup);
    till.show("vfd0", "Milk 1.29");
    display.assert_glass(&["Milk 1.29", ""]);

    // The total comes while the receipt program is inside an image.
    let receipt = r"printf '\035v0\000\002\000\002\000ab'; printf '\fTOTAL 1.29' > /dev/vfd0; sleep 1; printf cd";
    till.wait_for(&format!("({receipt}) > /dev/usb/lp0"));
    display.assert_glass(&["TOTAL 1.29", ""]);
    let state = display.simulated.state();
    let printed = &state.far_end.display.printer().unwrap().received;
    assert_eq!(printed, b"\x1Dv0\x00\x02\x00\x02\x00abcd");
}
