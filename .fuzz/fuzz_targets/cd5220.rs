//! Any bytes into the `cd5220` dialect, and on to a display.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| vfd_fuzz::dialect("cd5220", input));
