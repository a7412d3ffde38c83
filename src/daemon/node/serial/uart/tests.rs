use std::time::Duration;

use libc::{O_NONBLOCK, O_RDONLY, O_RDWR, O_WRONLY};

use super::fuse::{u32_at, words};
use super::termios::{Layout, Termios};
use super::*;

const TENTH: Duration = Duration::from_millis(100);
const ADDRESS: u64 = 0x7FFF_1234_5678;

/// Keeps what it gets, and answers `?TEXT` with `TEXT`.
#[derive(Default)]
struct Display {
    received: Vec<u8>,
    hung_up: Vec<u64>,
}

impl Peer for Display {
    fn receive(&mut self, _: u64, bytes: &[u8]) -> Vec<u8> {
        self.received.extend(bytes);
        bytes.strip_prefix(b"?").unwrap_or_default().into()
    }

    fn hang_up(&mut self, client: u64) {
        self.hung_up.push(client);
    }

    fn size(&self) -> [u16; 2] {
        [2, 20]
    }
}

type Outcome = Result<Vec<u8>, Errno>;

/// Plays the kernel, for a daemon that restarts after every request.
#[derive(Default)]
struct Kernel {
    uart: Uart,
    display: Display,
    now: Moment,
    user: u32,
    thread: u32,
    ioctl_flags: u32,
    last_id: u64,
    last_request: Vec<u8>,
    replies: BTreeMap<u64, Outcome>,
    woken: Vec<u64>,
}

impl Kernel {
    fn with_client() -> (Self, u64) {
        let mut kernel = Self::default();
        let client = kernel.open(O_RDWR).unwrap();
        (kernel, client)
    }

    fn send(&mut self, opcode: u32, body: &[&[u8]]) -> u64 {
        self.last_id += 2;
        let body = body.concat();
        let head = words(&[40 + body.len() as u32, opcode]);
        let caller = words(&[0, 0, self.user, 0, self.thread, 0]);
        self.last_request = [head, self.last_id.to_ne_bytes().into(), caller, body].concat();
        (self.uart).handle(&self.last_request, &mut self.display, self.now);
        self.collect();
        self.last_id
    }

    fn collect(&mut self) {
        for message in self.uart.outbox.drain(..) {
            assert_eq!(u32_at(&message, 0), Some(message.len() as u32));
            let number = |at| u64::from(u32_at(&message, at).unwrap());
            let outcome = match number(4) as i32 {
                1 => {
                    self.woken.push(number(16));
                    continue;
                }
                0 => Ok(message[16..].into()),
                error => Err(Errno::from_raw(-error)),
            };
            assert_eq!(self.replies.insert(number(8), outcome), None);
        }
        self.uart = serde_json::from_value(serde_json::to_value(&self.uart).unwrap()).unwrap();
    }

    fn call(&mut self, opcode: u32, body: &[&[u8]]) -> Outcome {
        let id = self.send(opcode, body);
        self.reply(id).unwrap()
    }

    fn reply(&self, id: u64) -> Option<Outcome> {
        self.replies.get(&id).cloned()
    }

    fn wait(&mut self, time: Duration) {
        self.now += time;
        if self.uart.deadline().is_some_and(|at| at <= self.now) {
            self.uart.expire(self.now);
            self.collect();
        }
    }

    fn open(&mut self, flags: i32) -> Result<u64, Errno> {
        let body = self.call(fuse::OPEN, &[&words(&[flags as u32, 0])])?;
        assert_eq!(body.len(), 16);
        Ok(u64::from_ne_bytes(*body.first_chunk().unwrap()))
    }

    fn close(&mut self, client: u64) {
        let body: [&[u8]; 2] = [&client.to_ne_bytes(), &[0; 16]];
        assert_eq!(self.call(fuse::RELEASE, &body), Ok(vec![]));
    }

    fn write(&mut self, client: u64, bytes: &[u8]) {
        let written = self.call(fuse::WRITE, &[&client.to_ne_bytes(), &[0; 32], bytes]);
        assert_eq!(written, Ok(words(&[bytes.len() as u32, 0])));
    }

    fn begin_read(&mut self, client: u64, size: u32, flags: i32) -> u64 {
        let rest = words(&[0, 0, size, 0, 0, 0, flags as u32, 0]);
        self.send(fuse::READ, &[&client.to_ne_bytes(), &rest])
    }

    fn read_now(&mut self, client: u64) -> Outcome {
        let id = self.begin_read(client, 4096, O_NONBLOCK);
        self.reply(id).unwrap()
    }

    fn interrupt(&mut self, id: u64) {
        let interrupt = self.send(fuse::INTERRUPT, &[&id.to_ne_bytes()]);
        assert_eq!(self.reply(interrupt), None);
    }

    fn polls_readable(&mut self, client: u64) -> bool {
        let body = [client, client + 100, 1].map(u64::to_ne_bytes).concat();
        let events = u32_at(&self.call(fuse::POLL, &[&body]).unwrap(), 0).unwrap() as i16;
        assert_ne!(events & libc::POLLOUT, 0);
        events & libc::POLLIN != 0
    }

    fn begin_ioctl(&mut self, to: (u64, libc::Ioctl, u64), input: &[u8], room: u32) -> u64 {
        let (client, command, argument) = to;
        let kind = words(&[self.ioctl_flags, command as u32]);
        let sizes = words(&[input.len() as u32, room]);
        let (client, argument) = (client.to_ne_bytes(), argument.to_ne_bytes());
        self.send(fuse::IOCTL, &[&client, &kind, &argument, &sizes, input])
    }

    /// Makes an ioctl with its retry. `memory` is what `argument` points to.
    fn ioctl(
        &mut self,
        client: u64,
        command: libc::Ioctl,
        argument: u64,
        memory: &[u8],
    ) -> Outcome {
        let mut id = self.begin_ioctl((client, command, argument), &[], 0);
        let first = self.reply(id).unwrap()?;
        if first[4..8] != [0; 4] {
            assert_eq!(first[16..24], argument.to_ne_bytes());
            let [inputs, outputs, length] = [8, 12, 24].map(|at| u32_at(&first, at).unwrap());
            let input = &memory[..(inputs * length) as usize];
            id = self.begin_ioctl((client, command, argument), input, outputs * length);
        }
        let body = self.reply(id).unwrap()?;
        assert_eq!(body[..16], [0; 16]);
        Ok(body[16..].into())
    }

    fn get(&mut self, client: u64, command: libc::Ioctl) -> Vec<u8> {
        self.ioctl(client, command, ADDRESS, &[]).unwrap()
    }

    fn number(&mut self, client: u64, command: libc::Ioctl) -> i32 {
        i32::from_ne_bytes(self.get(client, command).try_into().unwrap())
    }

    fn set(&mut self, client: u64, command: libc::Ioctl, memory: &[u8]) {
        assert_eq!(self.ioctl(client, command, ADDRESS, memory), Ok(vec![]));
    }

    /// Sets the input, output and local flags, and `VMIN` and `VTIME`.
    fn set_termios(&mut self, client: u64, [input, output, local]: [u32; 3], limits: [u8; 2]) {
        let mut bytes = words(&[input, output, libc::B9600 | libc::CS8, local, 0, 0, 0, 0, 0]);
        [bytes[17 + libc::VMIN], bytes[17 + libc::VTIME]] = limits;
        self.set(client, libc::TCSETS, &bytes);
    }
}

fn text(text: &str) -> Outcome {
    Ok(text.into())
}

#[test]
fn first_reply_has_the_kernels_layout() {
    let reply = fuse::init_reply(2, b"ttyVFD0");
    assert_eq!(reply[..40], words(&[104, 0, 2, 0, 7, 16, 0, 1, 4096, 4096]));
    assert_eq!(&reply[16 + 72..], b"DEVNAME=ttyVFD0\0");
}

#[test]
fn flush_drops_replies_but_never_text() {
    let (mut kernel, client) = Kernel::with_client();
    kernel.write(client, b"?125.50");
    for (queue, unread) in [(libc::TCOFLUSH, 6), (libc::TCIOFLUSH, 0)] {
        kernel
            .ioctl(client, libc::TCFLSH, queue as u64, &[])
            .unwrap();
        assert_eq!(kernel.number(client, libc::FIONREAD), unread);
    }
    kernel.close(client);
    assert_eq!(kernel.display.received, b"?125.50");
    assert_eq!(kernel.display.hung_up, [client]);
}

#[test]
fn request_that_the_next_daemon_finds_again_is_carried_out_once() {
    let (mut kernel, client) = Kernel::with_client();
    kernel.write(client, b"12");
    (kernel.uart).handle(&kernel.last_request, &mut kernel.display, kernel.now);
    assert_eq!(kernel.display.received, b"12");
    assert!(kernel.uart.outbox.is_empty());
}

#[test]
fn reply_reaches_only_the_client_that_asked() {
    let (mut kernel, asker) = Kernel::with_client();
    let other = kernel.open(O_RDWR).unwrap();
    assert!(!kernel.polls_readable(asker) && !kernel.polls_readable(other));
    kernel.write(asker, b"?yes");
    assert_eq!(kernel.woken, [asker + 100]);
    assert!(kernel.polls_readable(asker));
    assert_eq!(kernel.read_now(other), Err(Errno::EAGAIN));
    kernel.close(asker);
    let next = kernel.open(O_RDWR).unwrap();
    assert_eq!(kernel.read_now(next), Err(Errno::EAGAIN));
}

#[test]
fn thread_may_open_the_port_once_for_each_direction() {
    let mut kernel = Kernel::default();
    let [own, stranger, writer] = [(7, O_RDONLY), (8, O_RDONLY), (7, O_WRONLY)].map(|it| {
        kernel.thread = it.0;
        kernel.open(it.1).unwrap()
    });
    kernel.write(writer, b"?yes");
    assert_eq!(kernel.read_now(stranger), Err(Errno::EAGAIN));
    assert_eq!(kernel.read_now(own), text("yes"));
}

#[test]
fn read_waits_for_vmin_bytes_or_as_many_as_it_wants() {
    let (mut kernel, client) = Kernel::with_client();
    kernel.set_termios(client, [0; 3], [3, 0]);
    let read = kernel.begin_read(client, 10, 0);
    kernel.write(client, b"?ab");
    assert!(kernel.reply(read).is_none() && !kernel.polls_readable(client));
    kernel.write(client, b"?cd");
    assert_eq!(kernel.reply(read), Some(text("abcd")));
    kernel.write(client, b"?ef");
    let read = kernel.begin_read(client, 1, 0);
    assert_eq!(kernel.reply(read), Some(text("e")));
    assert_eq!(kernel.read_now(client), text("f"));
}

#[test]
fn vtime_alone_limits_the_whole_read() {
    let (mut kernel, client) = Kernel::with_client();
    kernel.set_termios(client, [0; 3], [0, 2]);
    let read = kernel.begin_read(client, 10, 0);
    kernel.wait(TENTH);
    assert_eq!(kernel.reply(read), None);
    kernel.wait(TENTH);
    assert_eq!(kernel.reply(read), Some(text("")));
    assert_eq!(kernel.read_now(client), Err(Errno::EAGAIN));
    kernel.set_termios(client, [0; 3], [0, 0]);
    assert_eq!(kernel.read_now(client), text(""));
}

#[test]
fn vtime_with_vmin_limits_the_gap_after_each_byte() {
    let (mut kernel, client) = Kernel::with_client();
    kernel.set_termios(client, [0; 3], [5, 2]);
    let read = kernel.begin_read(client, 10, 0);
    assert_eq!(kernel.uart.deadline(), None);
    for byte in [b"?a", b"?b"] {
        kernel.write(client, byte);
        kernel.wait(TENTH);
    }
    assert_eq!(kernel.reply(read), None);
    kernel.wait(TENTH);
    assert_eq!(kernel.reply(read), Some(text("ab")));
}

#[test]
fn signal_ends_a_wait_and_loses_no_byte() {
    let (mut kernel, client) = Kernel::with_client();
    kernel.set_termios(client, [0; 3], [5, 0]);
    let lines = kernel.begin_ioctl((client, libc::TIOCMIWAIT, 0), &[], 0);
    for id in [kernel.begin_read(client, 10, 0), lines] {
        assert_eq!(kernel.reply(id), None);
        kernel.interrupt(id);
        assert_eq!(kernel.reply(id), Some(Err(Errno::EINTR)));
    }
    let read = kernel.begin_read(client, 10, 0);
    kernel.write(client, b"?ab");
    kernel.interrupt(read);
    kernel.interrupt(read);
    assert_eq!(kernel.reply(read), Some(text("ab")));
}

#[test]
fn canonical_read_takes_a_line_and_nothing_is_echoed() {
    let (mut kernel, client) = Kernel::with_client();
    kernel.set_termios(client, [libc::ICRNL, 0, libc::ICANON | libc::ECHO], [0; 2]);
    kernel.write(client, b"?a\rb\nc");
    assert_eq!(kernel.number(client, libc::FIONREAD), 4);
    let reads = [(); 3].map(|()| kernel.read_now(client));
    assert_eq!(reads, [text("a\n"), text("b\n"), Err(Errno::EAGAIN)]);
    assert_eq!(kernel.display.received, b"?a\rb\nc");
}

#[test]
fn output_is_processed_as_its_writer_has_asked() {
    let cases: [(u32, &[u8]); 6] = [
        (0, b"\rab\tc\n\r"),
        (libc::ONLCR, b"\rab\tc\r\n\r"),
        (libc::OCRNL, b"\nab\tc\n\n"),
        (libc::ONOCR, b"ab\tc\n\r"),
        (libc::ONOCR | libc::ONLRET, b"ab\tc\n"),
        (libc::XTABS | libc::OLCUC, b"\rAB      C\n\r"),
    ];
    for (flags, expected) in cases {
        let (mut kernel, client) = Kernel::with_client();
        kernel.set_termios(client, [0, libc::OPOST | flags, 0], [1, 0]);
        let other = kernel.open(O_RDWR).unwrap();
        kernel.set_termios(other, [0, libc::ONLCR, 0], [1, 0]);
        kernel.write(client, b"\rab\tc\n\r");
        kernel.write(other, b"\n");
        assert_eq!(kernel.display.received, [expected, b"\n"].concat());
    }
}

#[test]
fn settings_outlast_their_client_and_a_lock_does_not() {
    let (mut kernel, client) = Kernel::with_client();
    let mut termios = kernel.get(client, libc::TCGETS);
    termios[8..12].copy_from_slice(&words(&[libc::B115200 | libc::CS7 | libc::PARENB]));
    kernel.set(client, libc::TCSETS, &termios);
    kernel.set(client, libc::TIOCEXCL, &[]);
    let root = kernel.open(O_RDWR).unwrap();
    kernel.user = 1000;
    assert_eq!(kernel.open(O_RDWR), Err(Errno::EBUSY));
    [client, root].into_iter().for_each(|it| kernel.close(it));
    let next = kernel.open(O_RDWR).unwrap();
    assert_eq!(kernel.number(next, libc::TIOCGEXCL), 0);
    termios.extend(words(&[115_200; 2]));
    assert_eq!(kernel.get(next, libc::TCGETS2), termios);
}

#[test]
fn termio_leaves_what_it_has_no_room_for() {
    let mut bytes = Termios::default().encode(Layout::Termios2);
    bytes[8..12].copy_from_slice(&words(&[libc::CRTSCTS | libc::BOTHER]));
    bytes[36..].copy_from_slice(&words(&[187_500; 2]));
    let termios = Termios::default().decode(Layout::Termios2, &bytes).unwrap();
    let again = termios.decode(Layout::Termio, &termios.encode(Layout::Termio));
    assert_eq!(again.unwrap().encode(Layout::Termios2), bytes);
}

#[test]
fn display_holds_its_lines_up_whatever_the_client_does() {
    let (mut kernel, client) = Kernel::with_client();
    let up = libc::TIOCM_DSR | libc::TIOCM_CTS | libc::TIOCM_CD;
    let (dtr, rts) = (libc::TIOCM_DTR, libc::TIOCM_RTS);
    assert_eq!(kernel.number(client, libc::TIOCMGET), up | dtr | rts);
    for (command, lines, left) in [
        (libc::TIOCMBIC, dtr | up, rts),
        (libc::TIOCMSET, dtr | libc::TIOCM_RI, dtr),
        (libc::TIOCMBIS, rts, dtr | rts),
    ] {
        kernel.set(client, command, &lines.to_ne_bytes());
        assert_eq!(kernel.number(client, libc::TIOCMGET), up | left);
    }
    kernel.set(client, libc::TCSETS, &[0; 36]);
    assert_eq!(kernel.number(client, libc::TIOCMGET), up);
}

#[test]
fn structures_have_the_callers_sizes() {
    let (mut kernel, client) = Kernel::with_client();
    for (flags, serial) in [(0, 72), (0b1001, 60)] {
        kernel.ioctl_flags = flags;
        let sizes = [
            (libc::TCGETA, 18),
            (libc::TCGETS, 36),
            (libc::TCGETS2, size_of::<libc::termios2>()),
            (libc::TIOCGWINSZ, size_of::<libc::winsize>()),
            (libc::TIOCGRS485, 32),
            (libc::TIOCGICOUNT, 80),
            (libc::TIOCGSERIAL, serial),
        ];
        for (command, size) in sizes {
            assert_eq!(kernel.get(client, command).len(), size, "{command:X}");
        }
    }
}

#[test]
fn bad_calls_fail_as_on_a_uart() {
    let (mut kernel, client) = Kernel::with_client();
    for (client, command, error) in [
        (client, libc::TIOCGPGRP, Errno::ENOTTY),
        (client, libc::TCFLSH, Errno::EINVAL),
        (client, libc::TIOCSETD, Errno::EINVAL),
        (99, libc::TCGETS, Errno::EBADF),
    ] {
        assert_eq!(kernel.ioctl(client, command, 9, &[1; 4]), Err(error));
    }
    assert_eq!(kernel.call(fuse::READ, &[&[0; 9]]), Err(Errno::EINVAL));
}

#[test]
fn clients_and_unread_replies_are_limited() {
    let (mut kernel, client) = Kernel::with_client();
    let opened = std::iter::from_fn(|| kernel.open(O_RDWR).ok());
    assert_eq!(opened.take(1000).count(), MAX_CLIENTS - 1);
    (0..2).for_each(|_| kernel.write(client, &[b'?'; 4096]));
    assert_eq!(kernel.read_now(client).unwrap().len(), 4095);
}
