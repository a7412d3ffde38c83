//! Ports on ptys and sockets, and the errors of those that cannot open.

use std::fs::File;
use std::io::{ErrorKind, Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixDatagram;
use std::path::{Path, PathBuf};
use std::time::Duration;

use nix::fcntl::OFlag;
use nix::poll::{PollFd, PollFlags, poll};
use nix::pty::{PtyMaster, grantpt, posix_openpt, ptsname_r, unlockpt};

use super::*;
use crate::wire::{HidInterface, Interface, Line, Parity, Pinout, Reports, Serial};

fn ibm() -> Interface {
    Interface {
        model: "ibm-vfd2",
        line: Line::NineBit,
        pins: None,
        usb: &[],
    }
}

fn rs232(shared: bool) -> Interface {
    let line = Line::Serial(Serial {
        baud: 9600,
        parity: Parity::Odd,
        dsr_handshake: true,
        shared,
        ..Serial::USUAL
    });
    Interface { line, ..ibm() }
}

fn strobed() -> Interface {
    Interface {
        line: Line::Strobed,
        pins: Some(Pinout::Vorne),
        ..ibm()
    }
}

fn escaped() -> Options {
    Options {
        ninth_bit: NinthBit::Escaped,
        ..Options::default()
    }
}

pub fn pty() -> (PtyMaster, PathBuf) {
    let master = posix_openpt(OFlag::O_RDWR | OFlag::O_NOCTTY | OFlag::O_CLOEXEC).unwrap();
    grantpt(&master).and_then(|()| unlockpt(&master)).unwrap();
    let path = ptsname_r(&master).unwrap().into();
    (master, path)
}

/// Sends on a virtual clock until the port is ready for more, or full.
pub fn send(port: &mut dyn Port, ops: &mut VecDeque<Op>) -> Wait {
    let mut now = port.drained_at();
    loop {
        match port.send(ops, now).unwrap() {
            Wait::Until(at) => now = at,
            wait => return wait,
        }
    }
}

fn bytes(text: &[u8]) -> VecDeque<Op> {
    text.iter().copied().map(Op::byte).collect()
}

pub fn read(master: &mut PtyMaster, length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    master.read_exact(&mut bytes).unwrap();
    bytes
}

pub fn await_event(port: &dyn Port, flags: PollFlags) {
    let mut watched = [PollFd::new(port.descriptor().unwrap(), flags)];
    assert_eq!(poll(&mut watched, 10_000u16), Ok(1));
}

fn error(model: Interface, path: &Path, options: &Options) -> (ErrorKind, String) {
    let error = open(model, path, options).err().unwrap();
    (error.kind(), error.to_string())
}

#[test]
fn pty_is_raw_keeps_what_was_written_and_opens_again() {
    let (mut master, path) = pty();
    let _held = File::open(&path).unwrap();
    for _ in 0..2 {
        let mut port = open(rs232(false), &path, &Options::default()).unwrap();
        send(&mut *port, &mut bytes(b"\x1F\x24\x0A\x11\xFF"));
        drop(port);
        assert_eq!(read(&mut master, 5), b"\x1F\x24\x0A\x11\xFF");
    }
}

#[test]
fn locked_port_is_busy_for_a_second_display() {
    let (_master, path) = pty();
    let _first = open(rs232(false), &path, &Options::default()).unwrap();
    let (kind, message) = error(rs232(false), &path, &Options::default());
    assert_eq!(kind, ErrorKind::ResourceBusy);
    assert!(message.contains("fuser"), "{message}");
}

#[test]
fn shared_port_leaves_the_lock_and_the_input_to_the_drawer_program() {
    let (mut master, path) = pty();
    let mut port = open(rs232(true), &path, &Options::default()).unwrap();
    let mut drawer = File::open(&path).unwrap();
    drawer.try_lock().unwrap();
    master.write_all(b"S").unwrap();
    await_event(&*port, PollFlags::POLLIN);
    let mut words = Vec::new();
    port.receive(&mut words).unwrap();
    drop(port);
    let mut status = [0];
    drawer.read_exact(&mut status).unwrap();
    assert_eq!((words, &status), (vec![], b"S"));
}

#[test]
fn closed_master_is_a_lost_port() {
    for shared in [false, true] {
        let (master, path) = pty();
        let mut port = open(rs232(shared), &path, &Options::default()).unwrap();
        drop(master);
        await_event(&*port, PollFlags::POLLIN);
        assert!(port.receive(&mut Vec::new()).is_err());
        assert!(port.send(&mut bytes(b"x"), Moment::ZERO).is_err());
    }
}

#[test]
fn full_pty_waits_and_cuts_no_escaped_character() {
    const COUNT: usize = 40_000;
    let (mut master, path) = pty();
    let mut port = open(ibm(), &path, &escaped()).unwrap();
    let mut ops = vec![Op::marked(0x24); COUNT].into();
    assert_eq!(send(&mut *port, &mut ops), Wait::Writable);
    let reader = std::thread::spawn(move || (read(&mut master, 3 * COUNT), master));
    while send(&mut *port, &mut ops) == Wait::Writable {
        await_event(&*port, PollFlags::POLLOUT);
    }
    assert!(reader.join().unwrap().0 == [0xFF, 0x00, 0x24].repeat(COUNT));
}

#[test]
fn pty_that_nobody_reads_holds_up_neither_pauses_nor_closing() {
    let (_master, path) = pty();
    let mut port = open(rs232(false), &path, &Options::default()).unwrap();
    let command = [[Op::byte(b'x'); 99].as_slice(), &[Op::Pause(pace::LEAD)]].concat();
    let mut ops = command.repeat(2000).into();
    assert_eq!(send(&mut *port, &mut ops), Wait::Writable);
    drop(port);
    open(rs232(false), &path, &Options::default()).unwrap();
}

#[test]
fn escaped_replies_carry_the_ninth_bit() {
    let (mut master, path) = pty();
    let mut port = open(ibm(), &path, &escaped()).unwrap();
    master.write_all(&[0xFF, 0x00, 0x5A, 0xFF, 0xFF]).unwrap();
    let mut words = Vec::new();
    while words.len() < 2 {
        await_event(&*port, PollFlags::POLLIN);
        port.receive(&mut words).unwrap();
    }
    let word = |byte, marked| Word { byte, marked };
    assert_eq!(words, [word(0x5A, true), word(0xFF, false)]);
}

#[test]
fn nine_bit_pty_needs_the_escaped_coding() {
    let (_master, path) = pty();
    let (_, message) = error(ibm(), &path, &Options::default());
    assert!(message.contains("ninth-bit=escaped"), "{message}");
}

#[test]
fn files_and_missing_devices_are_refused_with_the_fix() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("port");
    assert_eq!(error(ibm(), &path, &escaped()).0, ErrorKind::NotFound);
    std::fs::write(&path, "kept").unwrap();
    for wrong in [&path, directory.path(), Path::new("/dev/null")] {
        let (kind, message) = error(ibm(), wrong, &escaped());
        assert_eq!(kind, ErrorKind::InvalidInput);
        assert!(message.contains("such as /dev/ttyUSB0"), "{message}");
    }
    assert_eq!(std::fs::read(&path).unwrap(), b"kept");
}

#[test]
fn absent_parallel_port_is_known_by_the_name_behind_its_link() {
    let directory = tempfile::tempdir().unwrap();
    let link = directory.path().join("display");
    std::os::unix::fs::symlink("parport7", &link).unwrap();
    assert!(is_parallel(&link));
    assert!(!is_parallel(&pty().1));
    assert!(!is_parallel(Path::new("sim")));
}

#[test]
fn wrong_wiring_is_named_before_the_device_exists() {
    let check = |model: Interface, device: &str, pins: &[(&str, u32)], gpio: Option<&str>| {
        let options = Options {
            pins: pins
                .iter()
                .map(|&(name, line)| (name.into(), line))
                .collect(),
            gpio: gpio.map(|name| Path::new("/absent").join(name)),
            ..Options::default()
        };
        let result = options.check(model, &Path::new("/absent").join(device));
        result.err().map(|it| it.message).unwrap_or_default()
    };
    let (vorne, chip) = (strobed(), Some("gpiochip0"));
    let lines = [("LD", 5), ("por", 6)];
    assert_eq!(check(vorne, "spidev0.0", &lines, chip), "");
    assert_eq!(check(vorne, "parport0", &[], None), "");
    for (message, part) in [
        (check(vorne, "spidev0.0", &lines, None), "name their chip"),
        (check(vorne, "gpiochip0", &lines, None), "lacks d0, d1"),
        (check(vorne, "gpiochip0", &lines, chip), "only with an SPI"),
        (check(vorne, "parport0", &lines, None), "fixed wiring"),
        (
            check(vorne, "gpiochip0", &[("wr", 1)], None),
            "no pin \"wr\"",
        ),
        (
            check(vorne, "gpiochip0", &[("d0", 1), ("ld", 1)], None),
            "both on line 1",
        ),
        (check(vorne, "hidraw0", &[], None), "through a HID device"),
        (
            check(ibm(), "parport0", &[], None),
            "through a parallel port",
        ),
    ] {
        assert!(message.contains(part), "{message:?} lacks {part:?}");
    }
}

fn hid() -> (blocking::BlockingPort, UnixDatagram) {
    const REPORTS: Reports = Reports {
        interface: HidInterface::Number(1),
        header: &[2, 0],
        size: 32,
        max_data: 29,
        whole_commands: <[u8]>::len,
    };
    let (ours, device) = UnixDatagram::pair().unwrap();
    let file = OwnedFd::from(ours).into();
    let worker = worker::Worker::of(0).unwrap();
    let port = usb::hid_port(file, &REPORTS, worker, pace::Pace::new(9600, 11));
    (port.unwrap(), device)
}

#[test]
fn thirty_bytes_take_two_padded_reports() {
    let (mut port, device) = hid();
    let (mut ops, mut now) = (bytes(&[b'x'; 30]), Moment::ZERO);
    while !ops.is_empty() {
        now += Duration::from_millis(1);
        port.send(&mut ops, now).unwrap();
    }
    for length in [29, 1] {
        let mut expected = [vec![0, 2, 0, length], vec![b'x'; length.into()]].concat();
        expected.resize(33, 0);
        let mut report = [0; 64];
        let size = device.recv(&mut report).unwrap();
        assert_eq!(report[..size], expected);
    }
}

#[test]
fn failed_transfer_loses_the_hid_port() {
    let (mut port, device) = hid();
    drop(device);
    let mut ops = bytes(b"x");
    let mut times = (0..).map(Duration::from_millis);
    let end = times.find_map(|now| match port.send(&mut ops, Moment::ZERO + now) {
        Ok(Wait::Until(_)) => None,
        end => Some(end),
    });
    assert!(end.unwrap().is_err());
}
