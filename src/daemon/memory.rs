//! Lets go of the code that only starting up needs, such as the parsers of flags and TOML.
#![allow(unsafe_code)]

use std::ops::Range;

/// Unmaps every page of code. Those that are used again come back from the page cache, and the
/// rest is no longer the daemon's to keep resident.
pub fn shed_code() {
    let maps = std::fs::read_to_string("/proc/self/maps").unwrap_or_default();
    for code in maps.lines().filter_map(code_from_a_file) {
        // SAFETY: the range is a whole mapping of a file that cannot be written to. It has no
        // changes of its own to lose, so the next access finds the same bytes.
        unsafe { libc::madvise(code.start as *mut _, code.len(), libc::MADV_DONTNEED) };
    }
}

fn code_from_a_file(line: &str) -> Option<Range<usize>> {
    let mut fields = line.split_whitespace();
    let (start, end) = fields.next()?.split_once('-')?;
    let wanted = fields.next()? == "r-xp" && fields.nth(3)?.starts_with('/');
    let address = |hex| usize::from_str_radix(hex, 16).ok();
    wanted.then_some(address(start)?..address(end)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn relocated_data_and_anonymous_code_are_left_alone() {
        let range = |rest: &str| code_from_a_file(&format!("1000-3000 {rest}"));
        assert_eq!(range("r-xp 0 fe:00 7 /bin/vfdd"), Some(0x1000..0x3000));
        assert_eq!(range("r--p 0 fe:00 7 /bin/vfdd"), None);
        assert_eq!(range("r-xp 0 00:00 0 [vdso]"), None);
        assert_eq!(range("r-xp 0 00:00 0"), None);
    }
}
