//! USB displays that are recognised but cannot be driven.

/// A USB display for which no protocol is known, or whose id does not name only displays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UnsupportedUsb {
    pub vendor: u16,
    pub product: u16,
    pub name: &'static str,
    /// The cause and, where there is one, another way to use the display.
    pub why: &'static str,
}

const IBM_HID: &str = "the layout of its HID reports is not published";
const TOSHIBA_HID: &str = "the layout of its HID reports is not published; Toshiba's vsd service \
                           offers a serial port for it, which takes the model ibm-surepos";
const POSIFLEX: &str = "Posiflex's cash drawers have the same id, and a wrong report opens one, so \
                        nothing is sent; its serial versions take the model posiflex";
const UNKNOWN: &str = "its USB protocol is not known";
const WINCOR: &str = "only the BA63's and BA66's reports are known; if it has the same, name its \
                      hidraw device in the config with the model wincor-ba63 or wincor-ba66";

const fn display(
    vendor: u16,
    product: u16,
    name: &'static str,
    why: &'static str,
) -> UnsupportedUsb {
    UnsupportedUsb {
        vendor,
        product,
        name,
        why,
    }
}

/// The displays to name in a message, and then leave alone.
pub const UNSUPPORTED_USB: &[UnsupportedUsb] = &[
    display(0x03F0, 0x2624, "HP 522", UNKNOWN),
    display(0x04B3, 0x4524, "IBM 40-character VFD", IBM_HID),
    display(0x04B3, 0x4525, "IBM two-sided display", IBM_HID),
    display(0x073C, 0x0305, "IEE 2x20 pole display", UNKNOWN),
    display(0x073C, 0x0322, "IEE 2x20 pole display", UNKNOWN),
    display(0x073C, 0x0324, "IEE 4x20 pole display", UNKNOWN),
    display(0x073C, 0x0330, "IEE 2x20 pole display", UNKNOWN),
    display(0x073C, 0x0424, "IEE 4x20 pole display", UNKNOWN),
    display(0x073C, 0x0505, "IEE 2x20 pole display", UNKNOWN),
    display(0x073C, 0x0522, "IEE 2x20 pole display", UNKNOWN),
    display(0x073C, 0x0624, "IEE 4x20 pole display", UNKNOWN),
    display(0x0AA7, 0x0202, "Wincor Nixdorf display", WINCOR),
    display(0x0AA7, 0x0203, "Wincor Nixdorf display", WINCOR),
    display(0x0AA7, 0x0204, "Wincor Nixdorf display", WINCOR),
    display(0x0D3A, 0x0200, "Posiflex PD2601U", POSIFLEX),
    display(0x0F66, 0x4524, "Toshiba TCx 2x20", TOSHIBA_HID),
];
