//! How many of our bytes the kernel still holds, judged from `TIOCOUTQ`.
//!
//! That figure means different things (Linux 6.12):
//!
//! - 8250 (`uart_chars_in_buffer`): the bytes that have not entered the UART's FIFO.
//! - ftdi_sio, pl2303, ch341 and cp210x (`usb_serial_generic_chars_in_buffer`): the bytes that wait,
//!   and all bytes of each unfinished USB transfer. The chip's own buffer is not counted.
//! - cdc_acm (`acm_tty_chars_in_buffer`): 20 packets, usually 1280, for each unfinished transfer.
//!
//! So only three things are assumed: the figure is an upper bound, zero means empty, and a fall
//! means progress. The figure is never turned into a time. On cdc_acm it also tells how many of the
//! latest writes are unfinished, as each write is one transfer.

use std::collections::VecDeque;

use crate::time::Moment;

/// cdc_acm's figure is a multiple of this: 20 packets of at least 8 bytes.
const ACM_STEP: usize = 160;
/// The most transfers that cdc_acm has under way.
const ACM_TRANSFERS: usize = 16;

#[derive(Debug, Default)]
pub struct KernelQueue {
    held: usize,
    /// The latest figure, plus the bytes written since.
    figure: usize,
    moved_at: Moment,
    /// The lengths of the latest writes, the newest first.
    writes: VecDeque<usize>,
    /// cdc_acm's figure for one transfer: the least so far that exceeded the bytes written.
    per_transfer: Option<usize>,
}

impl KernelQueue {
    pub fn wrote(&mut self, bytes: usize, now: Moment) {
        if self.held == 0 {
            self.moved_at = now;
        }
        self.held += bytes;
        if bytes > 0 {
            self.writes.push_front(bytes);
            self.writes.truncate(ACM_TRANSFERS);
        }
        self.figure = self.figure.saturating_add(bytes);
    }

    pub fn observe(&mut self, figure: usize, now: Moment) {
        if figure < self.figure {
            self.moved_at = now;
        }
        if figure > self.held && figure.is_multiple_of(ACM_STEP) {
            let unit = figure.min(self.per_transfer.unwrap_or(figure));
            self.per_transfer = Some(unit);
            let unfinished = self.writes.iter().take(figure.div_ceil(unit));
            self.held = self.held.min(unfinished.sum());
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
