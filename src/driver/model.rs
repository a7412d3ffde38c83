//! Display models as data.

use super::{CommandKind, Driver, Options};
use crate::charset::{Page, Rom, Table};
use crate::wire::{Interface, Line, Pins, Serial, UsbId};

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

/// Whether a display answers the device commands that ask it something.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answers {
    Always,
    /// Its serial interface only listens.
    OverPins,
    /// The model stands for clones, many of which only listen.
    Perhaps,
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
    /// The most screens that one display shows.
    pub sides: usize,
    pub line: Line,
    /// Its parallel interface, if it has one.
    pub pins: Option<Pins>,
    pub rom: &'static Rom,
    pub features: Features,
    /// The subcommands of `vfdctl device` that it has.
    pub device_commands: &'static [CommandKind],
    pub answers: Answers,
    /// Which of the config keys with the scope `SomeModels` it takes.
    pub keys: &'static [&'static str],
    pub usb: &'static [UsbId],
    /// Makes the driver, or says which option is wrong and how to fix it.
    pub build: Build,
}

impl Model {
    /// A plain 20x2 display on RS-232. A row of the model table gives what differs from this.
    pub(super) const fn new(name: &'static str, description: &'static str, build: Build) -> Self {
        Self {
            name,
            simulated_as: name,
            description,
            rows: 2,
            columns: 20,
            sides: 1,
            line: Line::Serial(Serial::USUAL),
            pins: None,
            rom: &Rom::ASCII,
            features: Features::TEXT_ONLY,
            device_commands: &[CommandKind::Reset],
            answers: Answers::Always,
            keys: &[],
            usb: &[],
            build,
        }
    }

    /// The same model in another size.
    pub(super) const fn sized(
        self,
        name: &'static str,
        description: &'static str,
        columns: usize,
        rows: usize,
    ) -> Self {
        Self {
            name,
            simulated_as: name,
            description,
            rows,
            columns,
            ..self
        }
    }

    /// What a port needs to know of the model.
    pub fn interface(&self) -> Interface {
        Interface {
            model: self.name,
            simulated_as: self.simulated_as,
            line: self.line,
            pins: self.pins,
            usb: self.usb,
        }
    }

    /// The model's features, with the marks if the config says that the tube has them.
    pub(super) fn features_with(&self, options: &Options) -> Features {
        let mut features = self.features;
        if options.marks {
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
