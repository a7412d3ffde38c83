//! Display models as data.

use super::{Driver, Options};
use crate::charset::{Page, Rom, Table};
use crate::wire::Line;

/// How a model shows an effect.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Support {
    Native,
    Software,
    Ignored,
}

/// What a model can show beyond plain text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
pub struct Features {
    pub brightness: Support,
    pub column_brightness: Support,
    /// Going dark while the contents are kept.
    pub blank: Support,
    pub power_save: Support,
    pub cursor: Support,
    pub cursor_styles: Support,
    pub blink: Support,
    /// Blinking of the whole display.
    pub flash: Support,
    pub reverse: Support,
    pub underline: Support,
    pub bell: Support,
    pub annunciators: Support,
    /// The point and comma beside each character.
    pub punctuation_marks: Support,
}

impl Features {
    /// A display that takes text and nothing else.
    pub const TEXT_ONLY: Self = Self {
        brightness: Support::Ignored,
        column_brightness: Support::Ignored,
        blank: Support::Software,
        power_save: Support::Software,
        cursor: Support::Ignored,
        cursor_styles: Support::Ignored,
        blink: Support::Software,
        flash: Support::Software,
        reverse: Support::Ignored,
        underline: Support::Ignored,
        bell: Support::Ignored,
        annunciators: Support::Ignored,
        punctuation_marks: Support::Ignored,
    };
}

/// The kernel driver through which a USB display is reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binding {
    /// A serial driver that knows the id by itself.
    Tty,
    /// `ftdi_sio`, once it is told the id.
    Ftdi,
    /// `usbhid`, on this interface.
    Hid { interface: u8 },
}

/// A USB id that names a display, never a generic bridge chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UsbId {
    pub vendor: u16,
    pub product: u16,
    pub name: &'static str,
    pub binding: Binding,
}

impl UsbId {
    pub const fn new(vendor: u16, product: u16, name: &'static str, binding: Binding) -> Self {
        Self {
            vendor,
            product,
            name,
            binding,
        }
    }
}

/// One kind of display.
#[derive(Debug)]
pub struct Model {
    pub name: &'static str,
    /// The model whose simulator stands in for this one: itself, or one that it behaves like.
    pub simulated_as: &'static str,
    pub description: &'static str,
    pub rows: usize,
    pub columns: usize,
    pub line: Line,
    pub rom: &'static Rom,
    pub features: Features,
    /// The subcommands of `vfdctl device` that it has.
    pub device_commands: &'static [&'static str],
    /// The config keys that only some models take, and this one does.
    pub keys: &'static [&'static str],
    pub usb: &'static [UsbId],
    /// Makes the driver, or says which option is wrong and how to fix it.
    pub build: Build,
}

impl Model {
    /// Its features at a site whose tube may have marks.
    pub(super) fn features_with(&self, options: &Options) -> Features {
        let mut features = self.features;
        if options.marks && self.keys.contains(&"marks") {
            features.annunciators = Support::Native;
            features.punctuation_marks = Support::Native;
        }
        features
    }
}

/// A page of which nothing beyond ASCII is confirmed.
pub(super) const fn inferred(number: u8, name: &'static str, unverified: &'static [Table]) -> Page {
    Page {
        unverified,
        ..Page::new(number, name, &[])
    }
}

/// The constructor of a family's driver.
pub type Build = fn(&'static Model, &Options) -> Result<Box<dyn Driver>, String>;
