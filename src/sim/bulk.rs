//! The USB side of displays that take their serial commands, unframed, on a bulk endpoint.

use super::outputs::Hex;

/// A control transfer from the host.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ControlRequest<'a> {
    pub request_type: u8,
    pub request: u8,
    pub value: u16,
    pub index: u16,
    pub data: &'a [u8],
}

const fn vf60_request(data: &[u8]) -> ControlRequest<'_> {
    ControlRequest {
        request_type: 0x40,
        request: 0x0B,
        value: 0,
        index: 0,
        data,
    }
}

const VF60_SETUP: &[ControlRequest] = &[
    vf60_request(&[0x03, 0x01]),
    vf60_request(&[0x01, 0x03]),
    vf60_request(&[0x00, 0x04, 0x01]),
];

const LOGIC_CONTROLS_ENDPOINT: u8 = 2;

/// Checks the transfers from one opening of the device on. The bytes of a bulk transfer that
/// passes go to the model's [`Simulator`](super::Simulator) as they are.
pub struct BulkLink {
    /// The requests that must still come, in this order, before any data.
    awaited: &'static [ControlRequest<'static>],
    /// The bulk OUT endpoint, where a source gives its number.
    endpoint: Option<u8>,
}

impl BulkLink {
    pub fn for_model(name: &str) -> Option<Self> {
        let (awaited, endpoint) = match name {
            "fujitsu-vf60" => (VF60_SETUP, None),
            "logic-controls" | "logic-controls-ldx1000" => (&[][..], Some(LOGIC_CONTROLS_ENDPOINT)),
            _ => return None,
        };
        Some(Self { awaited, endpoint })
    }

    pub fn control(&mut self, request: ControlRequest) -> Result<(), String> {
        match self.awaited {
            [next, rest @ ..] if *next == request => self.awaited = rest,
            _ => return Err(format!("the display does not await {request:02X?}")),
        }
        Ok(())
    }

    pub fn bulk_out(&self, endpoint: u8) -> Result<(), String> {
        if let Some(right) = self.endpoint.filter(|&right| right != endpoint) {
            return Err(format!("the display's endpoint is {right}, not {endpoint}"));
        }
        if let [next, ..] = self.awaited {
            let data = Hex(next.data);
            return Err(format!(
                "data for endpoint {endpoint} came before the request {data}"
            ));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::{BulkLink, ControlRequest};

    fn vendor_request(data: &[u8]) -> ControlRequest<'_> {
        ControlRequest {
            request_type: 0x40,
            request: 0x0B,
            value: 0,
            index: 0,
            data,
        }
    }

    #[test]
    fn vf60_takes_data_only_after_its_three_requests_in_order() {
        let mut link = BulkLink::for_model("fujitsu-vf60").unwrap();
        assert!(link.control(vendor_request(&[0x01, 0x03])).is_err());
        for data in [&[0x03, 0x01][..], &[0x01, 0x03], &[0x00, 0x04, 0x01]] {
            assert!(link.bulk_out(1).is_err());
            assert_eq!(link.control(vendor_request(data)), Ok(()));
        }
        assert_eq!(link.bulk_out(1), Ok(()));
    }

    #[test]
    fn logic_controls_takes_data_on_endpoint_2_and_no_request() {
        let mut link = BulkLink::for_model("logic-controls").unwrap();
        assert_eq!(link.bulk_out(2), Ok(()));
        assert!(link.bulk_out(1).is_err());
        assert!(link.control(vendor_request(&[0x03, 0x01])).is_err());
    }
}
