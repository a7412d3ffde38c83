//! Names the shared library `libvfd.so.1`, so that programs linked in the build tree also run
//! with the installed one.

use std::path::PathBuf;

const SONAME: &str = "libvfd.so.1";

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-link-arg-cdylib=-Wl,-soname,{SONAME}");

    // The loader looks for the soname, and cargo makes no file of that name. Only running from
    // the build tree needs it, so a failure is no reason to stop the build.
    let out = PathBuf::from(std::env::var_os("OUT_DIR").unwrap_or_default());
    if let Some(artefacts) = out.ancestors().nth(3) {
        for directory in [artefacts, &artefacts.join("deps")] {
            std::os::unix::fs::symlink("libvfd.so", directory.join(SONAME)).ok();
        }
    }
}
