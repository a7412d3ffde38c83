//! Names the shared library `libvfd.so.1`, lists the model files, and makes the shell completions
//! that `make install` takes.

use std::path::{Path, PathBuf};

const SONAME: &str = "libvfd.so.1";

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-link-arg-cdylib=-Wl,-soname,{SONAME}");

    let out = PathBuf::from(std::env::var_os("OUT_DIR").unwrap_or_default());
    list_models(&out.join("models.rs")).expect("the folder models/ can be read");

    // These files lie beside the programs. The programs do not need them, so a failure to make
    // one is no reason to stop the build.
    let Some(artefacts) = out.ancestors().nth(3) else {
        return;
    };
    // A program that is linked in the build tree looks for the soname, and cargo makes no such file.
    for directory in [artefacts, &artefacts.join("deps")] {
        std::os::unix::fs::symlink("libvfd.so", directory.join(SONAME)).ok();
    }
    #[cfg(feature = "daemon")]
    if let Err(error) = completions::write(&artefacts.join("completions")) {
        println!("cargo::warning=cannot write the shell completions: {error}");
    }
}

/// Writes the expression that builds each file of `models/` into the programs, in order of name.
fn list_models(list: &Path) -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=models");
    let mut names = Vec::new();
    for entry in std::fs::read_dir("models")? {
        let name = entry?.file_name();
        names.extend(
            name.to_string_lossy()
                .strip_suffix(".toml")
                .map(String::from),
        );
    }
    names.sort();
    let source = |name| {
        let path = format!("models/{name}.toml");
        let text = format!(r#"include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/", {path:?}))"#);
        format!("Source {{ name: {name:?}, path: {path:?}, text: {text} }},\n")
    };
    std::fs::write(
        list,
        format!("&[{}]", names.iter().map(source).collect::<String>()),
    )
}

/// Made here, since the programs of a build for another processor cannot be run.
#[cfg(feature = "daemon")]
#[allow(dead_code)]
#[path = "src/bin"]
mod completions {
    #[path = "../protocol/device.rs"]
    mod device;
    #[path = "vfd-web/args.rs"]
    mod vfd_web;
    #[path = "vfdctl/args.rs"]
    mod vfdctl;
    #[path = "vfdd/args.rs"]
    mod vfdd;

    use clap::CommandFactory;
    use clap_complete::Shell;
    use device::DeviceCommand;

    pub fn write(directory: &std::path::Path) -> std::io::Result<()> {
        std::fs::create_dir_all(directory)?;
        for mut command in [
            vfdd::Args::command(),
            vfdctl::Args::command(),
            vfd_web::Args::command(),
        ] {
            let name = command.get_name().to_owned();
            for shell in [Shell::Bash, Shell::Zsh, Shell::Fish] {
                clap_complete::generate_to(shell, &mut command, &name, directory)?;
            }
        }
        Ok(())
    }
}
