//! Installs the library in a prefix of its own, and builds and runs programs against it.
// Each test program uses its own part of this.
#![allow(dead_code)]

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

use crate::common::{Daemon, command, wait_for, wait_until};

pub const STRICT: &str = "-Wall -Wextra -pedantic -Werror";

/// Where cargo has put the library that this test was built with.
fn artefacts() -> PathBuf {
    std::env::current_exe().unwrap().parent().unwrap().into()
}

/// What `make install` gives a C programmer.
pub struct Prefix(TempDir);

impl Prefix {
    pub fn install() -> Self {
        let prefix = Self(TempDir::new().unwrap());
        prefix.shell(concat!(
            r#"make -C "$SOURCE" -f packaging/libvfd.mk install-libvfd BUILD="$BUILD" DESTDIR= "#,
            r#"PREFIX="$PWD" LIBDIR="$PWD/lib" INCLUDEDIR="$PWD/include" VERSION="#,
            env!("CARGO_PKG_VERSION"),
        ));
        prefix
    }

    /// The output of a script that runs in the prefix, and must succeed.
    #[track_caller]
    pub fn shell(&self, script: &str) -> String {
        let mut shell = self.command("sh");
        shell
            .env("SOURCE", env!("CARGO_MANIFEST_DIR"))
            .env("BUILD", artefacts());
        let output = shell.args(["-ec", script]).output().unwrap();
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.success(),
            "{script}\n{errors}\n`make test` installs missing tools"
        );
        String::from_utf8(output.stdout).unwrap()
    }

    /// Runs a program that has been built in the prefix.
    pub fn start(&self, daemon: &Daemon, checker: Checker, name: &str, args: &[&str]) -> Program {
        let program = self.0.path().join(name);
        let mut command = match checker {
            Checker::None => self.command(program),
            Checker::Valgrind => {
                let mut valgrind = self.command("valgrind");
                valgrind.args(["--quiet", "--error-exitcode=99", "--leak-check=full"]);
                valgrind.args(["--errors-for-leak-kinds=all", "--show-leak-kinds=all"]);
                valgrind.arg(program);
                valgrind
            }
        };
        Program::start(command.args(args), daemon)
    }

    /// Builds `tests/c/FILE.c`, and starts one of its tests.
    pub fn test(&self, daemon: &Daemon, checker: Checker, file: &str, test: &str) -> Program {
        self.shell(&format!(
            r#"cc -std=gnu99 -g -pthread {STRICT} -o {file} "$SOURCE/tests/c/{file}.c" \
               $(pkg-config --cflags --libs vfd)"#
        ));
        self.start(daemon, checker, file, &[test])
    }

    /// A command that runs in the prefix, and finds the library there.
    pub fn command(&self, program: impl AsRef<Path>) -> Command {
        let (mut command, lib) = (command(program.as_ref()), self.0.path().join("lib"));
        command
            .current_dir(self.0.path())
            .env_remove("MAKEFLAGS")
            .env("LC_ALL", "C");
        command
            .env("PKG_CONFIG_PATH", lib.join("pkgconfig"))
            .env("LD_LIBRARY_PATH", lib);
        command
    }
}

/// What a program runs under.
#[derive(Clone, Copy)]
pub enum Checker {
    None,
    Valgrind,
}

/// A running program that uses the library.
pub struct Program {
    child: Child,
    files: TempDir,
    /// The steps so far, which are all that it may print.
    expected: String,
    /// How the lines begin that the program's runtime may add to its errors.
    noise: &'static [&'static str],
}

impl Program {
    pub fn start(command: &mut Command, daemon: &Daemon) -> Self {
        let files = TempDir::new().unwrap();
        let file = |name| fs::File::create(files.path().join(name)).unwrap();
        command
            .env("VFD_DIR", daemon.dir())
            .stdin(Stdio::piped())
            .stdout(file("out"))
            .stderr(file("err"));
        Self {
            child: command.spawn().expect("`make test` installs missing tools"),
            files,
            expected: String::new(),
            noise: &[],
        }
    }

    pub fn ignoring(mut self, noise: &'static [&'static str]) -> Self {
        self.noise = noise;
        self
    }

    /// Waits for the program's `stop_at(step)`.
    #[track_caller]
    pub fn reach(&mut self, step: &str) {
        self.expected += &format!("{step}\n");
        wait_until(step, || {
            self.assert_running();
            self.printed("out") == self.expected
        });
    }

    pub fn assert_running(&mut self) {
        assert_eq!(
            self.child.try_wait().unwrap(),
            None,
            "{}",
            self.printed("err")
        );
    }

    pub fn resume(&mut self) {
        self.child.stdin.as_ref().unwrap().write_all(b"\n").unwrap();
    }

    /// Runs `action` while the program stands at `step`.
    #[track_caller]
    pub fn at<T>(&mut self, step: &str, action: impl FnOnce() -> T) {
        self.reach(step);
        action();
        self.resume();
    }

    /// Asserts that the program succeeds, and that the library has printed nothing.
    #[track_caller]
    pub fn finish(mut self) {
        let status = wait_for("the program to end", || self.child.try_wait().unwrap());
        assert!(status.success(), "{status}: {}", self.printed("err"));
        assert_eq!(self.printed("out") + &self.printed("err"), self.expected);
    }

    fn printed(&self, name: &str) -> String {
        let text = fs::read_to_string(self.files.path().join(name)).unwrap();
        let is_noise = |line: &str| self.noise.iter().any(|start| line.starts_with(start));
        let lines = text.split_inclusive('\n');
        lines.filter(|line| !is_noise(line)).collect()
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
