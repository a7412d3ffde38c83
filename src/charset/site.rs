//! The checks on a site's character table.

use unicode_normalization::char::is_combining_mark;

use super::tables::UPPER_HALF;
use super::{FIRST_PRINTABLE, Page, SiteCode};

/// The characters of amounts, and the `?` for a missing one. Every display must keep them.
const ESSENTIAL: &[u8] = b" 0123456789.,-?";

/// Says what is wrong with the first bad line of `site`, and how to fix it.
pub fn check(site: &[SiteCode], pages: &[&Page]) -> Result<(), String> {
    for (index, line) in site.iter().enumerate() {
        let key = match line.page {
            Some(page) => format!("{page:02X}:{:02X}", line.code),
            None => format!("{:02X}", line.code),
        };
        check_line(line, &site[..index], pages)
            .map_err(|cause| format!("characters: \"{key}\": {cause}"))?;
    }
    Ok(())
}

fn check_line(line: &SiteCode, earlier: &[SiteCode], pages: &[&Page]) -> Result<(), String> {
    let SiteCode { page, code, shows } = *line;
    if code < FIRST_PRINTABLE {
        return Err("codes below 20 are commands; use a code from 20 to FF (hex)".into());
    }
    if ESSENTIAL.contains(&code) && shows != Some(char::from(code)) {
        let kept = char::from(code);
        return Err(format!(
            "this code is '{kept}', without which prices cannot be shown; remove the line"
        ));
    }
    if let Some(bad) = shows.filter(|&c| c.is_control() || is_combining_mark(c)) {
        return Err(format!(
            "U+{:04X} cannot fill a cell; give a printable character, or \"\" to withdraw the code",
            u32::from(bad)
        ));
    }
    let contradicts = |other: &SiteCode| (other.page, other.code) == (page, code) && other != line;
    if earlier.iter().any(contradicts) {
        return Err("the code is given twice; remove one of the lines".into());
    }
    let Some(number) = page else { return Ok(()) };
    match pages.iter().find(|page| page.number == number) {
        Some(page) if page.is_two_byte() && code >= UPPER_HALF => Err(format!(
            "this code begins a two-byte character in {}; name a single-byte page",
            page.name
        )),
        Some(_) => Ok(()),
        None => {
            let names: Vec<_> = pages.iter().map(ToString::to_string).collect();
            Err(format!(
                "this display cannot use page {number:02X}; its pages are {}",
                names.join(", ")
            ))
        }
    }
}
