//! The C library, as C programs use it.

use std::fs;

#[test]
fn header_is_what_cbindgen_makes() {
    let config = cbindgen::Config::from_file("cbindgen.toml").unwrap();
    let mut builder = cbindgen::Builder::new().with_config(config);
    for source in [
        "client/pos/numbers",
        "client/pos/properties",
        "ffi/handle",
        "ffi/common",
        "ffi/line_display",
    ] {
        builder = builder.with_src(format!("src/{source}.rs"));
    }
    let mut header = Vec::new();
    builder.generate().unwrap().write(&mut header);
    if std::env::var_os("VFD_REWRITE_DOCS").is_some() {
        fs::write("include/vfd.h", &header).unwrap();
    }
    assert!(
        fs::read("include/vfd.h").unwrap() == header,
        "include/vfd.h is out of date; run `make generate`"
    );
}
