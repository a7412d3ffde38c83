//! The loop's heartbeat, and the guard that frees the serial ports' clients when the heartbeat
//! stops.
//!
//! A client's call on a CUSE device waits for the daemon beyond the reach of any signal. systemd's
//! watchdog replaces a daemon that hangs, but the next one may not start, and one that is stuck in
//! the kernel cannot be killed. So the guard is a process and a unit of its own.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use sd_notify::NotifyState;

use super::node::directory::{Directory, LOCK_NAME};
use crate::protocol::SYSTEM_DIRECTORY;
use crate::time::{Moment, earliest};

/// In the run directory: a link for each serial port, to its directory in sysfs. The guard and
/// `packaging/sleep-hook` read it, and the guard of an earlier release may still be running.
const PORTS: &str = "serial-ports";
const CUSE_CLASS: &str = "/sys/class/cuse";

const BEAT: Duration = Duration::from_secs(4);
const TICK: Duration = Duration::from_secs(3);
/// Long enough for `WatchdogSec=` and a restart, which lose no client. The guard counts ticks
/// rather than time, so that a pause of the whole machine is not taken for silence.
const SILENT_TICKS: u32 = 8;

/// Feeds systemd's watchdog, and touches the lock file for the guard.
pub(super) struct Heartbeat {
    lock: File,
    is_watched: bool,
    /// `None` if nothing watches the daemon, which can then sleep without end.
    period: Option<Duration>,
    last: Moment,
}

impl Heartbeat {
    pub fn new(directory: &Directory) -> io::Result<Self> {
        let limit = sd_notify::watchdog_enabled();
        let for_guard = directory.is_system().then_some(BEAT);
        Ok(Self {
            lock: File::open(directory.run.join(LOCK_NAME))?,
            is_watched: limit.is_some(),
            period: earliest([limit.map(|limit| limit / 3), for_guard]),
            last: Moment::ZERO,
        })
    }

    pub fn due(&self) -> Option<Moment> {
        self.period.map(|period| self.last + period)
    }

    /// Call this only once a turn is complete.
    pub fn beat(&mut self, now: Moment) {
        if self.due().is_some_and(|at| at <= now) {
            self.last = now;
            let _ = self.lock.set_modified(SystemTime::now());
            if self.is_watched {
                let _ = sd_notify::notify(&[NotifyState::Watchdog]);
            }
        }
    }
}

/// The link for the serial port at `path`, and its target.
fn port_link(directory: &Directory, path: &Path) -> (PathBuf, PathBuf) {
    let name = path.strip_prefix(&directory.nodes).unwrap_or(path);
    // sysfs writes a slash in a device's name as `!`.
    let name = name.to_string_lossy().replace('/', "!");
    let link = directory.run.join(PORTS).join(&name);
    (link, Path::new(CUSE_CLASS).join(name))
}

pub(super) fn add_port(directory: &Directory, path: &Path) {
    let (link, target) = port_link(directory, path);
    let made = fs::create_dir_all(directory.run.join(PORTS)).and_then(|()| symlink(target, &link));
    if let Some(error) = made.err().filter(|_| !link.is_symlink()) {
        let (path, link) = (path.to_string_lossy(), link.display());
        log::warn!(target: &path, "{path} is not guarded against a hang: cannot make {link}: {error}");
    }
}

pub(super) fn remove_port(directory: &Directory, path: &Path) {
    let _ = fs::remove_file(port_link(directory, path).0);
}

struct Guard {
    run: PathBuf,
    last_beat: Option<SystemTime>,
    silent_ticks: u32,
}

impl Guard {
    fn new(run: &Path) -> Self {
        Self {
            run: run.into(),
            last_beat: None,
            silent_ticks: 0,
        }
    }

    fn tick(&mut self) {
        let beat = fs::metadata(self.run.join(LOCK_NAME)).and_then(|it| it.modified());
        let is_silent = std::mem::replace(&mut self.last_beat, beat.ok()) == self.last_beat;
        self.silent_ticks = if is_silent { self.silent_ticks + 1 } else { 0 };
        if self.silent_ticks == SILENT_TICKS {
            self.silent_ticks = 0;
            let links = fs::read_dir(self.run.join(PORTS)).into_iter().flatten();
            links.flatten().for_each(|link| cut_off(&link.path()));
        }
    }
}

/// Fails every call on a port, now and until a daemon makes the port again.
fn cut_off(link: &Path) {
    let abort = fs::read_link(link).map(|device| device.join("abort"));
    // The link goes first, as a daemon that finds its port cut off makes both again.
    let _ = fs::remove_file(link);
    let name = link.file_name().unwrap_or_default().to_string_lossy();
    match abort.and_then(|abort| fs::write(abort, "1")) {
        Ok(()) => log::error!(
            "vfdd hangs or cannot start, so calls on {name} fail until it runs; see \
             `systemctl status vfdd`"
        ),
        Err(error) if error.kind() == io::ErrorKind::NotFound => {}
        Err(error) => log::error!("cannot free the programs that wait on {name}: {error}"),
    }
}

/// Guards the system's daemon until a signal comes.
pub fn guard() -> ! {
    let mut guard = Guard::new(SYSTEM_DIRECTORY.as_ref());
    loop {
        guard.tick();
        std::thread::sleep(TICK);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn guard_waits_for_a_restart_but_acts_within_30_seconds() {
        let unit = include_str!("../../packaging/vfdd.service.in");
        let seconds = |key| unit.lines().find_map(|it| it.strip_prefix(key)).unwrap();
        let restart = ["WatchdogSec=", "TimeoutAbortSec=", "RestartSec="]
            .map(|key| Duration::from_secs(seconds(key).parse().unwrap()));
        assert!(restart.iter().sum::<Duration>() + BEAT < TICK * SILENT_TICKS);
        assert!(TICK * (SILENT_TICKS + 1) < Duration::from_secs(30));
    }

    #[test]
    fn port_is_cut_off_only_after_unbroken_silence() {
        let (run, device) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
        let lock = File::create(run.path().join(LOCK_NAME)).unwrap();
        let (link, abort) = (
            run.path().join(PORTS).join("a"),
            device.path().join("abort"),
        );
        fs::create_dir(run.path().join(PORTS)).unwrap();
        symlink(&device, &link).unwrap();
        let mut guard = Guard::new(run.path());
        // The clock may be set back between beats.
        for second in [20, 10, 30] {
            lock.set_modified(SystemTime::UNIX_EPOCH + Duration::from_secs(second))
                .unwrap();
            (0..SILENT_TICKS).for_each(|_| guard.tick());
        }
        assert!(!abort.exists());
        guard.tick();
        assert!(abort.exists() && !link.is_symlink());

        // A daemon makes the port again, and hangs before its first beat.
        fs::remove_file(&abort).unwrap();
        symlink(&device, &link).unwrap();
        (0..SILENT_TICKS).for_each(|_| guard.tick());
        assert!(abort.exists());
    }
}
