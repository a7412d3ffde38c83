//! Clients make any calls on a serial port. Each request gets exactly one reply, at the latest when
//! it is interrupted, although the daemon restarts in between.
#![no_main]

use std::collections::BTreeSet;
use std::time::Duration;

use vfd::internal::daemon::uart::{Peer, Uart, fuse};
use vfd::internal::time::Moment;

const OPCODES: [u32; 8] = [
    fuse::OPEN,
    fuse::READ,
    fuse::WRITE,
    fuse::RELEASE,
    fuse::IOCTL,
    fuse::POLL,
    fuse::INTERRUPT,
    0,
];
const IN_HEADER_BYTES: usize = 40;
/// Enough for the fixed part of every request.
const BODY_BYTES: usize = 40;

struct Echo;

impl Peer for Echo {
    fn receive(&mut self, _: u64, bytes: &[u8]) -> Vec<u8> {
        bytes.into()
    }

    fn hang_up(&mut self, _: u64) {}

    fn size(&self) -> [u16; 2] {
        [2, 20]
    }
}

#[derive(Default)]
struct Kernel {
    uart: Uart,
    now: Moment,
    last_id: u64,
    waiting: BTreeSet<u64>,
}

impl Kernel {
    fn send(&mut self, opcode: u32, subject: u64, rest: &[u8]) {
        self.last_id += 1;
        let mut body = [&subject.to_ne_bytes(), rest].concat();
        body.resize(body.len().max(BODY_BYTES), 0);
        let mut request = fuse::words(&[(IN_HEADER_BYTES + body.len()) as u32, opcode]);
        request.extend(self.last_id.to_ne_bytes());
        request.resize(IN_HEADER_BYTES, 1);
        request.extend(body);
        if opcode != fuse::INTERRUPT {
            self.waiting.insert(self.last_id);
        }
        self.uart.handle(&request, &mut Echo, self.now);
        for message in self.uart.outbox.drain(..) {
            assert_eq!(fuse::u32_at(&message, 0), Some(message.len() as u32));
            let id = u64::from_ne_bytes(message[8..16].try_into().unwrap());
            assert!(id == 0 || self.waiting.remove(&id), "{id} was not waiting");
        }
    }

    fn interrupt_all(&mut self) {
        for id in self.waiting.clone() {
            self.send(fuse::INTERRUPT, id, &[]);
        }
        assert_eq!(self.waiting, BTreeSet::new());
    }
}

// Each line is a request: a byte for its kind, one for its client, and the rest of its body.
libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    Uart::default().handle(input, &mut Echo, Moment::ZERO);
    let mut kernel = Kernel::default();
    for line in input.split(|&byte| byte == b'\n') {
        let [kind, subject, rest @ ..] = line else {
            let saved = serde_json::to_vec(&kernel.uart).unwrap();
            kernel.uart = serde_json::from_slice(&saved).unwrap();
            continue;
        };
        let opcode = OPCODES[usize::from(kind % 8)];
        if opcode == fuse::RELEASE {
            // The kernel releases no file that a call is still using.
            kernel.interrupt_all();
        }
        kernel.now += Duration::from_millis(10) * u32::from(kind / 8);
        kernel.send(opcode, (*subject).into(), rest);
    }
    kernel.interrupt_all();
});
