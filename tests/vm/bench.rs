//! The time from a write to the complete glass, over the kernel's own drivers. `make bench-vm` runs
//! these, and each prints a row of the table in docs/performance.md.

use std::fs;
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::till::{AURES, BA63, Display, ON_SERIAL_PORT, Till};

const SALES: [[&str; 2]; 2] = [
    ["Milk 1L         1.29", "TOTAL          21.47"],
    ["Rye bread 750 g 3.85", "TOTAL          25.32"],
];
const ROUNDS: usize = 30;
/// The guest waits this long between writes.
const GAP: Duration = Duration::from_millis(300);
const STEP: Duration = Duration::from_micros(200);
/// The most that a sale may take, above a bare write, as a share of its bytes' time on the line.
const TARGET: f64 = 1.25;
/// All these displays run at this rate.
const BAUD: f64 = 9600.0;

/// Writes its arguments in turn, and marks the moment before each on the host. An argument is in
/// hex, with a comma between the writes of one round. No process starts while it runs.
const WRITER: &str = r#"
    ($path, $rounds, $gap, @texts) = @ARGV;
    open PORT, ">", $path or die; open MARK, ">", "/dev/virtio-ports/events" or die;
    for $round (0 .. $rounds - 1) {
        @writes = map { pack "H*", $_ } split ",", $texts[$round % @texts];
        select undef, undef, undef, $round ? $gap : 2;
        syswrite MARK, "."; syswrite PORT, $_ for @writes;
    }
    sleep 1;"#;

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Has the guest write `texts` to `path` in turn. Gives each round's time to its last byte, in
/// milliseconds, and its bytes.
fn time_writes(
    till: &mut Till,
    display: &mut Display,
    path: &str,
    texts: &[String],
) -> Vec<(f64, Vec<u8>)> {
    let marks = till.file("events");
    let marked = || fs::metadata(&marks).unwrap().len();
    let (mut seen, gap) = (marked(), GAP.as_secs_f64());
    let (script, texts) = (WRITER.replace('\n', " "), texts.join(" "));
    let writer = till.run(&format!(
        "perl -e '{script}' {path} {ROUNDS} {gap} {texts} & echo $!"
    ));
    let (mut rounds, mut start) = (Vec::<(f64, Vec<u8>)>::new(), Instant::now());
    while rounds.len() < ROUNDS || start.elapsed() < GAP {
        assert!(start.elapsed().as_secs() < 60, "the writer has stopped");
        let bytes = display.received();
        if marked() > seen {
            (seen, start) = (seen + 1, Instant::now());
            rounds.push((0.0, Vec::new()));
        }
        if let Some((time, all)) = rounds.last_mut().filter(|_| !bytes.is_empty()) {
            *time = start.elapsed().as_secs_f64() * 1e3;
            all.extend(&bytes);
        }
        display.feed(&bytes);
        sleep(STEP);
    }
    till.wait_for(&format!("! test -e /proc/{writer}/fd/0"));
    rounds
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// `bits` counts a character's start, parity and stop bits too.
fn measure(driver: &str, mut till: Till, mut display: Display, bits: f64) {
    till.assert_listed(&[("vfd0", true)]);
    let port = till.list().remove(0).port;
    till.show("vfd0", &SALES[1].join(r"\n"));
    till.run("udevadm settle; sleep 3");
    let texts = SALES.map(|rows| hex(format!("\x1B[H{}", rows.concat()).as_bytes()));
    let ours = time_writes(&mut till, &mut display, "/dev/vfd0", &texts);
    display.assert_glass(&SALES[1]);
    let bytes = median(ours.iter().map(|it| it.1.len() as f64));

    till.run("systemctl stop vfdd");
    let sale = &ours
        .iter()
        .find(|it| it.1.len() == bytes as usize)
        .unwrap()
        .1;
    let text = if port.contains("hidraw") {
        let report = |data: &[u8]| format!("000200{:02x}{:0<58}", data.len(), hex(data));
        sale.chunks(29).map(report).collect::<Vec<_>>().join(",")
    } else {
        till.run(&format!("stty -F {port} raw -echo clocal"));
        hex(sale)
    };
    let bare = time_writes(&mut till, &mut display, &port, &[text]);

    let [ours, bare] = [ours, bare].map(|rounds| median(rounds.iter().map(|it| it.0)));
    let line = bytes * bits / BAUD * 1e3;
    let share = (ours - bare) / line;
    println!("\n| {driver} | {bytes} | {line:.1} ms | {ours:.1} ms | {bare:.1} ms | {share:.2} |");
    let verdict = if share <= TARGET { "met" } else { "MISSED" };
    println!("{verdict}: (write to glass - bare write) / line time is at most {TARGET}");
}

#[test]
#[ignore = "a benchmark; run `make bench-vm`"]
fn uart_8250() {
    let mut till = Till::with_config(ON_SERIAL_PORT);
    let display = till.connect("epson", "ttyS1");
    till.run("systemctl restart vfdd");
    measure("8250", till, display, 10.0);
}

#[test]
#[ignore = "a benchmark; run `make bench-vm`"]
fn ftdi_sio() {
    let mut till = Till::with_config("[[display]]\nmodel = \"epson\"\nusb-serial = \"POLE\"");
    let display = till.plug_adapter("epson", 1, "POLE");
    measure("ftdi_sio", till, display, 10.0);
}

#[test]
#[ignore = "a benchmark; run `make bench-vm`"]
fn cdc_acm() {
    let mut till = Till::new();
    let display = till.plug(&AURES, 0, "");
    measure("cdc_acm", till, display, 10.0);
}

#[test]
#[ignore = "a benchmark; run `make bench-vm`"]
fn hid() {
    let mut till = Till::new();
    let display = till.plug(&BA63, 0, "");
    measure("HID", till, display, 11.0);
}
