//! The sequencing of a real UART, against a stand-in on a virtual clock.

use super::handshake::PATIENCE;
use super::*;

const MS: Duration = Duration::from_millis(1);

/// A transmitter that starts `lag` late and fails a test that changes parity under a character.
#[derive(Default)]
struct Uart {
    now: Moment,
    byte_time: Duration,
    lag: Duration,
    dsr: bool,
    ninth_bit: Option<bool>,
    /// Each character and when it has left.
    sent: Vec<(u8, bool, Moment)>,
    queries: usize,
    /// Counts its queue as cdc_acm does.
    acm: bool,
    /// When each write has left.
    writes: Vec<Moment>,
    /// Takes a millisecond to read DSR, and when it began to.
    slow_dsr: bool,
    request: Option<Moment>,
}

impl Uart {
    fn unsent(&self) -> usize {
        self.sent.iter().filter(|sent| sent.2 > self.now).count()
    }
}

impl SerialDevice for Uart {
    fn write(&mut self, bytes: &[u8], marked: bool, _start: Moment) -> io::Result<usize> {
        assert_ne!(self.ninth_bit, Some(!marked));
        for &byte in bytes {
            let free = self.sent.last().map_or(Moment::ZERO, |sent| sent.2);
            let left = free.max(self.now + self.lag) + self.byte_time;
            self.sent.push((byte, marked, left));
        }
        self.writes.extend(self.sent.last().map(|sent| sent.2));
        Ok(bytes.len())
    }

    fn read(&mut self, _words: &mut Vec<Word>) -> io::Result<()> {
        Ok(())
    }

    fn descriptor(&self) -> Option<BorrowedFd<'_>> {
        None
    }

    fn is_uart(&self) -> bool {
        true
    }

    fn queued(&mut self) -> usize {
        self.queries += 1;
        match self.acm {
            true => 1280 * self.writes.iter().filter(|end| **end > self.now).count(),
            false => self.unsent().saturating_sub(1),
        }
    }

    fn is_shifting(&mut self) -> bool {
        !self.acm && self.unsent() > 0
    }

    fn dsr(&mut self, now: Moment) -> Option<bool> {
        if self.slow_dsr && self.request.take().is_none() {
            self.request = Some(now);
            return None;
        }
        Some(self.dsr)
    }

    fn request_since(&mut self) -> io::Result<Option<Moment>> {
        Ok(self.request.filter(|&since| self.now < since + MS))
    }

    fn ninth_bit(&self) -> Option<bool> {
        self.ninth_bit
    }

    fn set_ninth_bit(&mut self, marked: bool, _now: Moment) -> io::Result<()> {
        assert_eq!(self.unsent(), 0, "parity changed under a character");
        self.ninth_bit = Some(marked);
        Ok(())
    }
}

fn port(line: Line) -> SerialPort<Uart> {
    let settings = LineSettings::new(line, &Options::default());
    let uart = Uart {
        byte_time: settings.pace().byte_time(),
        ninth_bit: settings.nine_bit.then_some(true),
        ..Uart::default()
    };
    SerialPort::new(uart, &settings)
}

fn rs232(baud: u32, dsr_handshake: bool) -> SerialPort<Uart> {
    port(Line::Serial(Serial {
        baud,
        parity: Parity::None,
        dsr_handshake,
        shared: false,
        ..Serial::USUAL
    }))
}

fn text(length: usize) -> VecDeque<Op> {
    vec![Op::byte(b'x'); length].into()
}

/// Sends until the port is ready for more or `time` has passed, and gives the longest backlog.
fn run(port: &mut SerialPort<Uart>, ops: &mut VecDeque<Op>, time: Duration) -> usize {
    let end = port.device.now + time;
    let mut longest = 0;
    while port.device.now < end {
        let wait = port.send(ops, port.device.now).unwrap();
        longest = longest.max(port.device.unsent());
        let Wait::Until(at) = wait else { break };
        assert!(at > port.device.now, "the caller would spin");
        port.device.now = at;
    }
    longest
}

#[test]
fn cdc_acm_sends_a_sale_at_the_pace_of_the_line() {
    // Devices that take a transfer at once, as fast as their line runs, and always late.
    let none = Duration::ZERO;
    for (lag, byte_time) in [(MS / 2, none), (MS / 2, MS * 25 / 24), (6 * MS, none)] {
        let mut port = rs232(9600, false);
        (port.device.acm, port.device.lag, port.device.byte_time) = (true, lag, byte_time);
        assert!(run(&mut port, &mut text(48), 5000 * MS) <= 8);
        let time = port.device.sent[47].2.uptime();
        assert!(time <= 50 * MS * 5 / 4, "{time:?}");
    }
}

#[test]
fn last_bytes_are_pending_until_the_kernel_has_sent_them() {
    for acm in [false, true] {
        let mut port = rs232(9600, false);
        (port.device.acm, port.device.lag) = (acm, 5000 * MS);
        port.send(&mut text(2), Moment::ZERO).unwrap();
        while let Some(pending) = port.pending() {
            assert!(pending.since.uptime() < 5 * MS);
            port.device.now = pending.check_at.unwrap();
            port.send(&mut text(0), port.device.now).unwrap();
        }
        assert!((5000 * MS..5300 * MS).contains(&port.device.now.uptime()));
    }
}

#[test]
fn slow_line_that_moves_is_never_pending_for_long() {
    for acm in [false, true] {
        let (mut port, mut ops) = (rs232(300, false), text(200));
        port.device.acm = acm;
        while !ops.is_empty() {
            run(&mut port, &mut ops, 10 * MS);
            let now = port.device.now;
            assert!(port.pending().is_none_or(|it| now - it.since < 200 * MS));
        }
    }
}

#[test]
fn port_shared_with_a_drawer_takes_its_commands_in_one_write() {
    let mut port = port(Line::Serial(Serial {
        shared: true,
        ..Serial::USUAL
    }));
    port.send(&mut text(30), Moment::ZERO + MS).unwrap();
    port.send(&mut text(30), Moment::ZERO + 2 * MS).unwrap();
    assert_eq!(port.device.sent.len(), 30);
}

#[test]
fn long_text_keeps_the_line_busy_and_little_ahead() {
    let mut port = rs232(9600, false);
    assert!(run(&mut port, &mut text(960), 2000 * MS) <= 5);
    assert!((999 * MS..1010 * MS).contains(&port.device.sent[959].2.uptime()));
}

#[test]
fn uart_slower_than_its_setting_builds_no_backlog() {
    let mut port = rs232(38400, false);
    port.device.byte_time *= 4;
    assert!(run(&mut port, &mut text(500), 1000 * MS) <= 31);
    assert_eq!(port.device.sent.len(), 500);
}

#[test]
fn pause_counts_from_when_a_late_byte_has_left() {
    let mut port = rs232(19200, false);
    port.device.lag = 7 * MS;
    let mut ops = [Op::byte(1), Op::byte(2), Op::Pause(3 * MS), Op::byte(3)].into();
    port.send(&mut ops, Moment::ZERO).unwrap();
    port.device.lag = Duration::ZERO;
    run(&mut port, &mut ops, 100 * MS);
    let sent = &port.device.sent;
    assert!(sent[2].2 - sent[1].2 >= 3 * MS + port.device.byte_time);
}

#[test]
fn adapter_that_stops_for_a_minute_is_seldom_asked_and_then_goes_on() {
    let paused = [Op::byte(1), Op::byte(2), Op::Pause(MS), Op::byte(3)];
    for mut ops in [text(50), paused.into()] {
        let mut port = rs232(9600, false);
        port.device.lag = 60_000 * MS;
        run(&mut port, &mut ops, 59_000 * MS);
        assert!(port.device.queries < 300, "{}", port.device.queries);
        port.device.lag = Duration::ZERO;
        run(&mut port, &mut ops, 2000 * MS);
        assert!(ops.is_empty());
    }
}

#[test]
fn dsr_that_was_never_high_is_not_wired() {
    let mut port = rs232(38400, true);
    run(&mut port, &mut text(300), 100 * MS);
    assert_eq!(port.device.sent.len(), 300);
}

#[test]
fn low_dsr_stops_the_text_within_the_displays_spare_room() {
    [false, true].into_iter().for_each(check_spare_room);
}

fn check_spare_room(slow_dsr: bool) {
    let mut port = rs232(38400, true);
    port.device.slow_dsr = slow_dsr;
    let mut ops = text(300);
    port.device.dsr = true;
    run(&mut port, &mut ops, 20 * MS);
    let arrived = port.device.sent.len() - port.device.unsent();
    port.device.dsr = false;
    run(&mut port, &mut ops, 1000 * MS);
    assert!(port.device.sent.len() <= arrived + 20);
    port.device.dsr = true;
    run(&mut port, &mut ops, 150 * MS);
    assert!(ops.is_empty());
}

#[test]
fn dsr_that_stays_low_is_given_up_on() {
    let mut port = rs232(38400, true);
    port.device.dsr = true;
    run(&mut port, &mut text(1), MS);
    port.device.dsr = false;
    run(&mut port, &mut text(300), PATIENCE + 100 * MS);
    assert_eq!(port.device.sent.len(), 301);
}

#[test]
fn parity_changes_only_once_a_late_adapter_has_drained() {
    for lag in [0, 1, 9] {
        let mut port = port(Line::NineBit);
        port.device.lag = lag * MS;
        let frame = [Op::marked(0x24), Op::byte(1), Op::byte(2), Op::marked(0x7E)];
        run(&mut port, &mut frame.into(), 100 * MS);
        let sent: Vec<_> = port.device.sent.iter().map(|it| (it.0, it.1)).collect();
        assert_eq!(sent, [(0x24, true), (1, false), (2, false), (0x7E, true)]);
    }
}
