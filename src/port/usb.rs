//! USB displays that take their commands in bulk transfers or HID reports.

use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::time::Duration;

use nusb::descriptors::{EndpointDescriptor, TransferType};
use nusb::transfer::{self, ControlOut, ControlType, Direction, Out, Recipient, TransferError};
use nusb::{Device, Endpoint, MaybeFuture};

use super::blocking::{BlockingDevice, BlockingPort, Usage};
use super::pace::Pace;
use super::worker::Worker;
use super::{Error, STALLED};
use crate::wire::{Binding, Bulk, Interface, Reports};

/// How much longer than its line time a transfer may take. A later one may hold an old price.
const GRACE: Duration = Duration::from_secs(2);
/// The limit for a control request with data (USB 2.0, 9.2.6.4).
const REQUEST_TIMEOUT: Duration = Duration::from_secs(5);
/// The most bytes in one transfer.
const MAX_TRANSFER: usize = 64;

/// Claims one interface of the usbfs device `file`, if the device has an id of the model. It takes
/// no interface from a kernel driver.
pub fn bulk_port(
    file: File,
    interface: Interface,
    worker: Worker,
    pace: Pace,
) -> io::Result<BlockingPort> {
    let device = Device::from_fd(file.into()).wait()?;
    let bulk = binding(&device, interface)?;
    let (number, address) = find_endpoint(&device, bulk)?.ok_or_else(|| {
        io::Error::other(
            "it lacks the endpoint that this display should have; report it with `lsusb -v`",
        )
    })?;
    let claimed = device.claim_interface(number).wait().map_err(|error| match error.kind() {
        nusb::ErrorKind::Busy => io::Error::new(
            ErrorKind::ResourceBusy,
            "another program or a kernel driver has claimed it; stop the program, or unload the \
             driver that `lsusb -t` names",
        ),
        _ => error.into(),
    })?;
    for request in bulk.set_up {
        let request = ControlOut {
            control_type: ControlType::Vendor,
            recipient: Recipient::Device,
            request: request.request,
            value: 0,
            index: 0,
            data: request.data,
        };
        claimed
            .control_out(request, REQUEST_TIMEOUT)
            .wait()
            .map_err(set_up_error)?;
    }
    let endpoint: Endpoint<transfer::Bulk, Out> = claimed.endpoint(address)?;
    let usage = Usage::Exclusive {
        limit: MAX_TRANSFER,
        whole: <[u8]>::len,
        watched: None,
    };
    BlockingPort::new(endpoint, usage, worker, pace)
}

/// nusb reports a time-out as `Cancelled`, and nothing else cancels a transfer here.
fn set_up_error(error: TransferError) -> io::Error {
    io::Error::other(match error {
        TransferError::Cancelled => {
            "the display did not answer its set-up in time; replug it".into()
        }
        error => format!("the display refused its set-up ({error}); replug it"),
    })
}

fn transfer_error(error: TransferError) -> Error {
    match error {
        TransferError::Cancelled => Error::Stalled(STALLED),
        error => Error::Lost(error.into()),
    }
}

fn binding(device: &Device, interface: Interface) -> io::Result<&'static Bulk> {
    let descriptor = device.device_descriptor();
    let (vendor, product) = (descriptor.vendor_id(), descriptor.product_id());
    let id = (interface.usb.iter()).find(|id| (id.vendor, id.product) == (vendor, product));
    match id.map(|id| id.binding) {
        Some(Binding::Bulk(bulk)) => Ok(bulk),
        _ => Err(io::Error::new(
            ErrorKind::InvalidInput,
            format!(
                "USB {vendor:04x}:{product:04x} is not an id of {}, so it is left alone; `vfdctl \
                 add` lists the ports",
                interface.model
            ),
        )),
    }
}

/// The number of the interface to claim, and the address of its endpoint.
fn find_endpoint(device: &Device, bulk: &Bulk) -> io::Result<Option<(u8, u8)>> {
    let fits = |it: &EndpointDescriptor<'_>| {
        (it.transfer_type(), it.direction()) == (TransferType::Bulk, Direction::Out)
            && bulk.endpoint.is_none_or(|address| address == it.address())
    };
    let settings = device.active_configuration()?.interface_alt_settings();
    let defaults = settings.filter(|it| it.alternate_setting() == 0);
    let mut searched = defaults.take(bulk.endpoint.map_or(1, |_| usize::MAX));
    Ok(searched.find_map(|it| Some((it.interface_number(), it.endpoints().find(fits)?.address()))))
}

impl BlockingDevice for Endpoint<transfer::Bulk, Out> {
    fn write(&mut self, bytes: &[u8], line_time: Duration) -> Result<(), Error> {
        let status = (self.transfer_blocking(bytes.to_vec().into(), line_time + GRACE)).status;
        if status == Err(TransferError::Stall) {
            // The halt would outlast reopening the device.
            self.clear_halt().wait().map_err(io::Error::from)?;
        }
        status.map_err(transfer_error)
    }
}

/// What hidraw wants in front of a report, on a device that does not number its reports.
const NO_REPORT_NUMBER: u8 = 0;

struct Hidraw {
    file: File,
    reports: &'static Reports,
}

/// No display's input reports are understood, so they are dropped.
pub fn hid_port(
    file: File,
    reports: &'static Reports,
    worker: Worker,
    pace: Pace,
) -> io::Result<BlockingPort> {
    let usage = Usage::Exclusive {
        limit: reports.max_data,
        whole: reports.whole_commands,
        watched: Some(file.try_clone()?),
    };
    BlockingPort::new(Hidraw { file, reports }, usage, worker, pace)
}

impl BlockingDevice for Hidraw {
    /// hidraw ignores `O_NONBLOCK`. The deadline is the kernel's, of five seconds.
    fn write(&mut self, data: &[u8], _line_time: Duration) -> Result<(), Error> {
        let length = [data.len() as u8];
        let mut report = [&[NO_REPORT_NUMBER], self.reports.header, &length, data].concat();
        report.resize(1 + self.reports.size, 0);
        (self.file.write_all(&report)).map_err(|error| match error.kind() {
            ErrorKind::TimedOut => Error::Stalled(STALLED),
            _ => error.into(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_out_is_not_reported_as_a_cancellation() {
        let time_out = TransferError::Cancelled;
        assert_eq!(transfer_error(time_out).to_string(), STALLED);
        assert!(set_up_error(time_out).to_string().contains("in time"));
        let unplugged = transfer_error(TransferError::Disconnected);
        assert!(matches!(unplugged, Error::Lost(_)));
    }
}
