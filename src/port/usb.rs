//! USB displays with no kernel driver, which take their serial protocol in bulk transfers.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::time::Duration;

use nusb::descriptors::{EndpointDescriptor, TransferType};
use nusb::transfer::{self, ControlOut, ControlType, Direction, Out, Recipient, TransferError};
use nusb::{Device, Endpoint, MaybeFuture};

use super::pace::Pace;
use super::threaded::{Schedule, ThreadedPort, Transfers, leading_bytes};
use crate::wire::{Binding, Bulk, Interface, Op};

/// Logic Controls' own kernel module allows this long for a transfer.
const TRANSFER_TIMEOUT: Duration = Duration::from_secs(10);
/// The limit for a control request with data (USB 2.0, 9.2.6.4).
const REQUEST_TIMEOUT: Duration = Duration::from_secs(5);
/// The most bytes in one transfer.
const MAX_TRANSFER: usize = 64;

/// Claims one interface of the usbfs device `file`, if the device has an id of the model. It takes
/// no interface from a kernel driver.
pub fn port(file: File, interface: Interface, pace: Pace) -> io::Result<ThreadedPort> {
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
            .map_err(|error| {
                io::Error::other(format!(
                    "the display refused its set-up ({error}); replug it"
                ))
            })?;
    }
    let endpoint: Endpoint<transfer::Bulk, Out> = claimed.endpoint(address)?;
    ThreadedPort::new(
        endpoint,
        Schedule::runs(MAX_TRANSFER, <[u8]>::len),
        None,
        pace,
    )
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

impl Transfers for Endpoint<transfer::Bulk, Out> {
    fn write(&mut self, ops: &[Op]) -> io::Result<()> {
        let status = self
            .transfer_blocking(leading_bytes(ops).into(), TRANSFER_TIMEOUT)
            .status;
        if status == Err(TransferError::Stall) {
            // The halt would outlast reopening the device.
            self.clear_halt().wait()?;
        }
        Ok(status?)
    }
}
