//! How many of our bytes the kernel still holds, judged from `TIOCOUTQ`.
//!
//! That figure means different things (Linux 6.12):
//!
//! - 8250 (`uart_chars_in_buffer`): the bytes that have not entered the UART's FIFO.
//! - ftdi_sio, pl2303, ch341 and cp210x (`usb_serial_generic_chars_in_buffer`): the bytes that wait,
//!   and all bytes of each unfinished USB transfer. The chip's own buffer is not counted.
//! - cdc_acm (`acm_tty_chars_in_buffer`): 20 packets, usually 1280, for each unfinished transfer.
//!
//! So it is trusted for three things only: the kernel holds no more than that, zero means empty, and
//! a fall means progress. It is never turned into a time.

use crate::time::Moment;

#[derive(Debug, Default)]
pub struct Queue {
    held: usize,
    /// The latest figure, plus the bytes written since.
    figure: usize,
    moved_at: Moment,
}

impl Queue {
    pub fn wrote(&mut self, bytes: usize, now: Moment) {
        if self.held == 0 {
            self.moved_at = now;
        }
        self.held += bytes;
        self.figure = self.figure.saturating_add(bytes);
    }

    pub fn observe(&mut self, figure: usize, now: Moment) {
        if figure < self.figure {
            self.moved_at = now;
        }
        (self.held, self.figure) = (self.held.min(figure), figure);
    }

    /// The most bytes of ours that the kernel can be holding.
    pub fn held(&self) -> usize {
        self.held
    }

    /// When the queue last made progress, unless it is empty.
    pub fn waiting_since(&self) -> Option<Moment> {
        (self.held > 0).then_some(self.moved_at)
    }
}
