//! What `make dist` builds for other processors. `make test-dist` builds it and runs these.

mod common;

use std::path::{Path, PathBuf};
use std::process::Command;

use common::{Daemon, Display, assert_glass, command, finish, till, wait_until};
use tempfile::TempDir;

const SOURCE: &str = env!("CARGO_MANIFEST_DIR");
const VERSION: &str = env!("CARGO_PKG_VERSION");

fn dist(arch: &str) -> PathBuf {
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap();
    target.join("dist").join(arch)
}

/// Runs a script in `folder`, with `$DIST` the folder of `arch`.
#[track_caller]
fn shell(folder: &TempDir, arch: &str, script: &str) -> String {
    let mut shell = command("sh");
    shell.current_dir(folder).env_remove("MAKEFLAGS");
    shell.env("SOURCE", SOURCE).env("DIST", dist(arch));
    finish(shell.args(["-ec", script]), b"").ok()
}

fn on_armhf(program: &str, daemon: &Daemon) -> Command {
    let cache = std::env::var_os("VFD_CACHE").expect("`make test-dist` sets VFD_CACHE");
    let mut qemu = command("qemu-arm");
    qemu.arg("-L").arg(Path::new(&cache).join("armhf"));
    qemu.arg(dist("armhf").join(program));
    qemu.env("VFD_DIR", daemon.dir());
    qemu
}

#[test]
fn i386_examples_use_the_native_daemon_through_lib32vfd1() {
    let root = TempDir::new().unwrap();
    let script = r#"
        dpkg-deb --extract "$DIST"/lib32vfd1_*_amd64.deb .
        install -D "$SOURCE/include/vfd.h" usr/include/vfd.h
        export PKG_CONFIG_LIBDIR=usr/lib32/pkgconfig PKG_CONFIG_SYSROOT_DIR="$PWD"
        make -f "$SOURCE/examples-c/Makefile" CFLAGS="-m32 -Wall -Wextra -Werror"
        cc -m32 -static -o hello-static "$SOURCE/examples-c/hello.c" $(pkg-config --static --cflags --libs vfd)"#;
    shell(&root, "i386", script);
    let (daemon, display) = till("hp-ap5000", "");
    let run = |name: &str, args: &[&str]| {
        let mut program = command(root.path().join(name));
        program.env("LD_LIBRARY_PATH", root.path().join("usr/lib32"));
        finish(program.env("VFD_DIR", daemon.dir()).args(args), b"").ok();
    };
    run("hello", &[]);
    assert_glass(&display, ["Hello, world!"]);
    run("checkout", &["vfd0", "0"]);
    assert_glass(&display, ["Coffee 500g     7.99", "TOTAL          11.77"]);
    run("checkout-cpp", &["vfd0", "50"]);
    assert_glass(&display, ["Thank you!", "TOTAL           9.74"]);
    run("hello-static", &[]);
    assert_glass(&display, ["Hello, world!"]);
}

#[test]
fn armhf_daemon_drives_simulated_displays() {
    let displays = ["epson", "ibm-vfd2"].map(Display::new);
    let mut daemon = Daemon::prepare(&[]);
    let mut vfdd = on_armhf("vfdd", &daemon);
    vfdd.arg("--no-udev").arg("--dir").arg(daemon.dir());
    vfdd.args(
        displays
            .iter()
            .map(|it| format!("--attach={}", it.attach())),
    );
    daemon.spawn(&mut vfdd);
    wait_until("the daemon to answer", || daemon.client().list().is_ok());

    let sale = ["Milk 1L         1.29", "TOTAL           1.29"];
    for (node, display) in ["vfd0", "vfd1"].into_iter().zip(&displays) {
        daemon.write(node, sale.join("\n"));
        assert_glass(display, sale);
    }
    let shown = finish(
        on_armhf("vfdctl", &daemon).args(["show", "vfd0", "--plain"]),
        b"",
    );
    assert_eq!(shown.ok().lines().collect::<Vec<_>>(), sale);
}

#[test]
fn packages_and_tarballs_hold_the_files_of_their_processor() {
    for (arch, multiarch, machine) in [
        ("i386", "i386-linux-gnu", "Intel 80386"),
        ("armhf", "arm-linux-gnueabihf", "ARM"),
    ] {
        let script = format!(
            r#"dpkg-deb --field "$DIST/vfd_{VERSION}_{arch}.deb" Architecture Depends
               dpkg-deb --extract "$DIST/vfd_{VERSION}_{arch}.deb" .
               tar -xf "$DIST/vfd-{VERSION}-{arch}.tar.gz" --strip-components 1
               "$SOURCE/packaging/dist/check-symbols" 2.17 bin/* usr/bin/* lib/*.so.1 usr/lib/*/*.so.1
               LC_ALL=C readelf -h bin/vfd-web usr/bin/vfdd lib/libvfd.a usr/lib/{multiarch}/libvfd.a > headers
               sed -n 's/.*Machine: *//p' headers | uniq"#
        );
        assert_eq!(
            shell(&TempDir::new().unwrap(), arch, &script),
            format!("Architecture: {arch}\nDepends: libc6 (>= 2.17), libudev1\n{machine}\n")
        );
    }
}

#[test]
fn rpm_passes_rpmlint_and_installs_into_a_private_root() {
    for (arch, rpm_arch) in [("i386", "i686"), ("armhf", "armv7hl")] {
        // The scripts need a system, so `make test-vm` runs them.
        let script = format!(
            r#"package="$DIST/vfd-{VERSION}-1.{rpm_arch}.rpm"
               rpmlint --strict --config "$SOURCE/packaging/rpm/rpmlint.toml" "$package" >&2
               private() {{ unshare --map-root-user rpm --root "$PWD" --dbpath /db "$@"; }}
               private --install --nodeps --noscripts --ignorearch "$package"
               private --verify --nodeps vfd
               private --query --queryformat '%{{ARCH}}\n' vfd
               private --query --requires vfd | grep -x libudev.so.1
               private --query --provides vfd | grep -x libvfd.so.1
               ls usr/bin
               private --erase --noscripts vfd
               find etc usr -name '*vfd*'"#
        );
        assert_eq!(
            shell(&TempDir::new().unwrap(), arch, &script),
            format!("{rpm_arch}\nlibudev.so.1\nlibvfd.so.1\nvfd-web\nvfdctl\nvfdd\n")
        );
    }
}

#[test]
fn symbol_check_refuses_a_program_built_for_this_glibc() {
    let mut check = command(Path::new(SOURCE).join("packaging/dist/check-symbols"));
    let native = finish(check.args(["2.17", env!("CARGO_BIN_EXE_vfdd")]), b"");
    native.fails_with(&["@GLIBC_2.34"]);
}
