//! An Epson display and a receipt printer that both hear every byte on one link.

use std::time::Duration;

use super::{Epson, INITIALISE, SELECT_DEVICE};
use crate::sim::outputs::Outputs;
use crate::sim::stream::{ESC, Stream};
use crate::sim::{Glass, Setup, Simulator, Word};

const DLE: u8 = 0x10;
const GS: u8 = 0x1D;

/// After DLE: send status, recover from an error, and pulse the drawer.
const REAL_TIME: [u8; 3] = [0x04, 0x05, 0x14];
/// After ESC.
const COLUMN_IMAGE: u8 = 0x2A;
// After GS.
const WITH_LENGTH: u8 = 0x28;
const RASTER_IMAGE: u8 = 0x76;

/// The devices that `ESC =` has selected.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Selected {
    Neither,
    Printer,
    /// As at power-on, for a printer whose switch says that a display is attached.
    #[default]
    Display,
    Both,
}

/// A receipt printer. It parses only enough to tell commands from the data of images.
#[derive(Debug, Default)]
pub struct Printer {
    pub selected: Selected,
    /// Every byte that came while the printer was selected, but for the `ESC =` commands.
    pub received: Vec<u8>,
    /// The start of a command that matters here.
    header: Vec<u8>,
    /// How many bytes of an image are still to come.
    data_left: usize,
}

impl Printer {
    fn is_selected(&self) -> bool {
        matches!(self.selected, Selected::Printer | Selected::Both)
    }

    fn take(&mut self, byte: u8) {
        let listening = self.is_selected();
        if listening {
            self.received.push(byte);
        }
        if self.data_left > 0 {
            self.data_left -= 1;
            return;
        }
        self.header.push(byte);
        let number = |low, high| usize::from(u16::from_le_bytes([low, high]));
        match self.header[..] {
            [ESC] | [ESC, SELECT_DEVICE] => return,
            [ESC, SELECT_DEVICE, devices] => {
                use Selected::{Both, Display, Neither, Printer};
                self.selected = [Neither, Printer, Display, Both][usize::from(devices & 3)];
                if listening {
                    self.received
                        .truncate(self.received.len().saturating_sub(3));
                }
            }
            [ESC, ESC] => return self.header.truncate(1),
            _ if !listening => {}
            [ESC, INITIALISE] if self.selected == Selected::Both => {
                self.selected = Selected::default();
            }
            [ESC, COLUMN_IMAGE, mode, low, high] => {
                // Modes 32 and 33 have 24 dots in a column.
                self.data_left = number(low, high) * if mode < 32 { 1 } else { 3 };
            }
            [GS, WITH_LENGTH, _, low, high] => self.data_left = number(low, high),
            [GS, RASTER_IMAGE, _, _, x_low, x_high, y_low, y_high] => {
                self.data_left = number(x_low, x_high) * number(y_low, y_high);
            }
            [GS] | [GS, WITH_LENGTH | RASTER_IMAGE, ..] | [ESC, COLUMN_IMAGE, ..] => return,
            _ => {}
        }
        self.header.clear();
    }
}

pub struct SharedLink {
    display: Stream<Epson>,
    printer: Printer,
    outputs: Outputs,
    /// The latest byte, and whether it was a parameter of a command to the display.
    previous: (u8, bool),
}

impl SharedLink {
    pub fn boxed(display: Epson, setup: &Setup) -> Box<dyn Simulator> {
        Box::new(Self {
            display: Stream::new(display, setup),
            printer: Printer::default(),
            outputs: Outputs::default(),
            previous: (0, false),
        })
    }

    /// Why the printer must not hear `byte` after the previous one in the display's traffic.
    fn harm(&self, byte: u8) -> Option<&'static str> {
        match (self.previous, byte) {
            ((DLE, _), _) if REAL_TIME.contains(&byte) => {
                Some("a real-time command, which the printer obeys even when deselected")
            }
            ((ESC, true), SELECT_DEVICE) => Some("parameters that the printer takes for ESC ="),
            _ => None,
        }
    }
}

impl Simulator for SharedLink {
    fn receive(&mut self, word: Word, at: Option<Duration>) {
        let (byte, before) = (word.byte, self.printer.selected);
        let for_display = before != Selected::Printer;
        if let Some(why) = self.harm(byte).filter(|_| for_display) {
            self.outputs.refuse(&[self.previous.0, byte], why);
        }
        self.previous = (byte, !self.display.is_between_commands());

        self.printer.take(byte);
        if self.printer.selected == Selected::Both && before != Selected::Both {
            self.outputs
                .violation("both devices are selected, so the printer prints the text");
        }

        // A receipt's image can select the display by chance, which is no fault of its driver.
        self.display.receive(word, at);
        let (violations, replies) = (self.display.violations(), self.display.replies());
        if for_display {
            for violation in violations {
                self.outputs.violation(violation);
            }
            if !replies.is_empty() {
                self.outputs
                    .violation("a query, whose reply would go to the receipt's program");
            }
        }
    }

    fn end_of_write(&mut self) {
        if self.printer.selected != Selected::Printer {
            self.outputs
                .violation("a write ends without the printer alone selected");
        }
    }

    fn replies(&mut self) -> Vec<Word> {
        Vec::new()
    }

    fn sides(&self) -> Vec<Glass> {
        self.display.sides()
    }

    fn violations(&mut self) -> Vec<String> {
        self.outputs.take_violations()
    }

    fn power_cycle(&mut self) {
        self.display.power_cycle();
        self.printer = Printer {
            received: std::mem::take(&mut self.printer.received),
            ..Printer::default()
        };
    }

    fn flash_writes(&self) -> u32 {
        self.display.flash_writes()
    }

    fn printer(&self) -> Option<&Printer> {
        Some(&self.printer)
    }
}
