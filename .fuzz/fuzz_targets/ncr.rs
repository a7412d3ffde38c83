//! Any bytes into the `ncr` dialect, and on to a display.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| vfd_fuzz::dialect("ncr", input));
