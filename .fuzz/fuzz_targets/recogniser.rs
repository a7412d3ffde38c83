//! Any bytes into the default dialect, and on to a display.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| vfd_fuzz::stream(
    vfd::internal::input::Dialect::DEFAULT,
    input
));
