//! The exported functions that give whole rows or a notice. If one that gives rows fails, the old
//! amounts of those rows go.

use std::ffi::{c_char, c_int, c_uint};
use std::time::Duration;

use super::boundary::{Handle, bytes, null, with};
use crate::client::character_set::CharacterSet;
use crate::protocol::pos::constants::*;
use crate::protocol::pos::{Edit, Fault};
use crate::protocol::{Action, Lasts, Row};

/// One row for vfd_display_rows. NULL is the same as "".
#[allow(non_camel_case_types)]
#[repr(C)]
pub struct vfd_row {
    /// A label, or the whole text.
    pub text: *const c_char,
    /// What stands at the right end. Only VFD_RL_ENDS has it.
    pub amount: *const c_char,
    /// A VFD_RL_ value.
    pub layout: c_int,
}

/// Replaces all rows of the display at once, from the top; those not given become blank. Each is
/// laid out as by vfd_display_line, vfd_display_line_centred or vfd_display_marquee. A row that cannot
/// be shown fills with #, the others are shown, and the result is VFD_E_ILLEGAL. After any other
/// illegal argument, such as too many rows, the rows with an amount are blank.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vfd_display_rows(
    display: Handle,
    rows: *const vfd_row,
    count: usize,
) -> c_int {
    replace(display, None, |set| {
        let rows = match checked_count(rows, count)? {
            0 => &[],
            // SAFETY: the caller passes `count` rows.
            _ => unsafe { std::slice::from_raw_parts(rows, count) },
        };
        let row = |row: &vfd_row| {
            // SAFETY: the caller passes NULL or a string for each.
            let (text, amount) = unsafe { (decode(row.text, set)?, decode(row.amount, set)?) };
            match row.layout {
                VFD_RL_ENDS => Ok(Row::line(text, amount)),
                VFD_RL_CENTRED if amount.is_empty() => Ok(Row::Centre(text)),
                VFD_RL_MARQUEE if amount.is_empty() => Ok(Row::marquee(text)),
                _ => Err(Fault::illegal(
                    "give a VFD_RL_ layout, and an amount only with VFD_RL_ENDS",
                )),
            }
        };
        rows.iter()
            .map(row)
            .collect::<Result<_, _>>()
            .map(Edit::Rows)
    })
}

/// Like vfd_display_rows with VFD_RL_ENDS, for languages in which an array of structs is slow to
/// make. `rows` holds a text and an amount for each of `count` rows in turn, each with its NUL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vfd_display_packed_rows(
    display: Handle,
    rows: *const c_char,
    count: c_uint,
) -> c_int {
    replace(display, None, |set| {
        let mut next = rows;
        let mut text = || -> Result<_, Fault> {
            // SAFETY: the caller passes two strings for each row, and each follows the last one's NUL.
            let bytes = unsafe { bytes(next) }?.unwrap_or_default();
            next = next.wrapping_add(bytes.len() + 1);
            Ok(set.decode(bytes))
        };
        (0..checked_count(rows, count as usize)?)
            .map(|_| Ok(Row::line(text()?, text()?)))
            .collect::<Result<_, _>>()
            .map(Edit::Rows)
    })
}

/// Replaces a whole row of the current window at once, with `left` at its start and `right` at its
/// end; NULL is the same as "". `left` is shortened to fit, never inside a number. `right` is never
/// cut: if it is longer than the row, the row fills with # and the result is VFD_E_ILLEGAL. With no
/// `right`, a price at the end of `left` stays, and the words before it are shortened. Nothing is
/// interpreted: a control character shows as a space. The cursor stays.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vfd_display_line(
    display: Handle,
    row: c_int,
    left: *const c_char,
    right: *const c_char,
) -> c_int {
    // SAFETY: the caller's promises are those of the function called.
    unsafe { vfd_display_line_styled(display, row, left, right, VFD_DT_NORMAL) }
}

/// Like vfd_display_line, with a VFD_DT_ attribute for both texts, such as VFD_DT_BLINK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vfd_display_line_styled(
    display: Handle,
    row: c_int,
    left: *const c_char,
    right: *const c_char,
    attribute: c_int,
) -> c_int {
    replace(display, Some(row), |set| {
        // SAFETY: the caller passes NULL or a string for each.
        let (left, right) = unsafe { (decode(left, set)?, decode(right, set)?) };
        Ok(Edit::Line {
            row,
            left,
            right,
            attribute,
        })
    })
}

/// Like vfd_display_line_styled, with one text in the middle of the row.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vfd_display_line_centred(
    display: Handle,
    row: c_int,
    text: *const c_char,
    attribute: c_int,
) -> c_int {
    replace(display, Some(row), |set| {
        // SAFETY: the caller passes NULL or a string.
        let text = unsafe { decode(text, set) }?;
        Ok(Edit::Centred {
            row,
            text,
            attribute,
        })
    })
}

/// Scrolls `text` through the display's row that shows `row` of the current window, a column each
/// `step_ms`, until that row is written again. The same call again lets it run on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vfd_display_marquee(
    display: Handle,
    row: c_int,
    text: *const c_char,
    step_ms: c_int,
) -> c_int {
    replace(display, Some(row), |set| {
        // SAFETY: the caller passes NULL or a string.
        let text = unsafe { decode(text, set) }?;
        Ok(Edit::Marquee { row, text, step_ms })
    })
}

/// Blanks `row` of the current window if it has an amount, or with VFD_ALL_ROWS each such row of the
/// display. Call it when your program cannot make the next rows, so that no old price stays up.
#[unsafe(no_mangle)]
pub extern "C" fn vfd_hide_amounts(display: Handle, row: c_int) -> c_int {
    with(display, |display| {
        display.hide_amounts((row != VFD_ALL_ROWS).then_some(row))
    })
}

/// Shows `text` over whatever programs write, even while another has the claim, in place of any
/// earlier notice. LF begins a new row, and any other control character shows as a space. It ends
/// after `time_ms`, which may be VFD_FOREVER or VFD_WHILE_OPEN, or with vfd_end_notice.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vfd_show_notice(
    display: Handle,
    text: *const c_char,
    time_ms: c_int,
) -> c_int {
    with(display, |display| {
        // SAFETY: the caller passes NULL or a string.
        let text = unsafe { decode(text, display.character_set) }?;
        let text =
            (text.replace("\r\n", "\n")).replace(|it: char| it.is_control() && it != '\n', " ");
        let lasts = match time_ms {
            VFD_FOREVER => Lasts::Forever,
            VFD_WHILE_OPEN => Lasts::WhileConnected,
            0.. => Lasts::For(Duration::from_millis(time_ms.unsigned_abs().into())),
            _ => {
                let fix = "it must be 0 or more, VFD_FOREVER or VFD_WHILE_OPEN";
                return Err(Fault::illegal(format!("the time is {time_ms}; {fix}")));
            }
        };
        let (id, raw) = (display.session.id, None);
        display.session.tell(Action::Notice {
            text,
            id,
            lasts,
            raw,
        })
    })
}

/// Ends this handle's notice, if that still shows.
#[unsafe(no_mangle)]
pub extern "C" fn vfd_end_notice(display: Handle) -> c_int {
    with(display, |it| {
        it.session.tell(Action::EndNotice(Some(it.session.id)))
    })
}

fn replace(
    display: Handle,
    row: Option<c_int>,
    make: impl FnOnce(CharacterSet) -> Result<Edit, Fault>,
) -> c_int {
    with(display, |it| it.replace(row, make(it.character_set)))
}

fn checked_count<T>(rows: *const T, count: usize) -> Result<usize, Fault> {
    match count {
        1.. if rows.is_null() => Err(null("rows")),
        0..=VFD_MAX_TRANSACTION_CALLS => Ok(count),
        _ => Err(Fault::illegal(format!(
            "no display has {count} rows; give fewer"
        ))),
    }
}

/// # Safety
/// `text` is NULL, which is the same as "", or ends in a NUL.
unsafe fn decode(text: *const c_char, set: CharacterSet) -> Result<String, Fault> {
    // SAFETY: the caller's promise is that of the function called.
    Ok(set.decode(unsafe { bytes(text) }?.unwrap_or_default()))
}
