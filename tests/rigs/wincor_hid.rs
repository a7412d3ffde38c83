//! The HID reports of Wincor's USB displays, checked to the last byte.

// The first two bytes of an output report.
const DATA_REPORT: [u8; 2] = [0x02, 0x00];
const SELF_TEST_REPORT: [u8; 2] = [0x00, 0x10];
const RESET_REPORT: [u8; 2] = [0x00, 0x40];
const REPORT_SIZE: usize = 32;

/// The serial bytes in one write to a Wincor display's hidraw node, which starts with report id 00.
///
/// The reports that ask for a self-test or a reset are valid, and carry none.
pub fn unwrap_hid_report(written: &[u8]) -> Result<Vec<u8>, String> {
    let [id, first, second, ref rest @ ..] =
        *<&[u8; 1 + REPORT_SIZE]>::try_from(written).map_err(|_| {
            format!(
                "{} bytes are not a report id and {REPORT_SIZE} bytes",
                written.len()
            )
        })?;
    if id != 0 {
        return Err(format!("the report id is {id:02X}, not 00"));
    }
    let (data, padding) = match [first, second] {
        DATA_REPORT => rest[1..]
            .split_at_checked(rest[0].into())
            .ok_or_else(|| format!("{} bytes of data do not fit in a report", rest[0]))?,
        SELF_TEST_REPORT | RESET_REPORT => rest.split_at(0),
        _ => return Err(format!("no report starts with {first:02X} {second:02X}")),
    };
    if padding.iter().any(|&byte| byte != 0) {
        return Err("the report is not padded with zeros".into());
    }
    Ok(data.to_vec())
}
