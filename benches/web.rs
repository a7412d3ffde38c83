//! Measures the time from a request to `vfd-web` until the first byte on the display's line.
// The tests and the other benchmark use the rest of these modules.
#![allow(dead_code)]

#[path = "../tests/common/mod.rs"]
mod common;
#[path = "../tests/web/http.rs"]
mod http;
#[path = "compare/line.rs"]
mod line;

use std::time::{Duration, Instant};

use common::Daemon;
use http::{Answer, serve};
use line::{Line, SILENCE};

const ROUNDS: usize = 500;
const TARGET_MS: f64 = 2.0;

fn main() {
    let line = Line::new();
    let daemon = Daemon::start(&[&line.attach("refresh=0")]);
    let web = serve(&daemon, &[]);
    line.drain(Duration::from_millis(300));
    let sample = |round: usize| {
        let total = format!(r#"{{"left": "TOTAL", "right": "1{}.29"}}"#, round % 10);
        let body = format!(r#"{{"rows": ["Milk 1L", {total}]}}"#);
        let request = web.request("PUT /displays/vfd0", &[], body.as_bytes());
        let request = String::from_utf8(request).unwrap();
        let start = Instant::now();
        let stream = web.connect();
        let time = start.elapsed() + line.latency(&stream, &request);
        Answer::read(&stream).ok();
        line.drain(SILENCE);
        time
    };
    let mut times: Vec<_> = (0..ROUNDS).map(sample).collect();
    times.sort();
    let [median, p99] = [50, 99].map(|it| times[ROUNDS * it / 100].as_secs_f64() * 1e3);
    println!("| `vfd-web`: request to first byte, median | {median:.2} ms; p99 {p99:.2} ms | |");
    let verdict = if median < TARGET_MS { "met" } else { "MISSED" };
    println!("{verdict}: the median is under {TARGET_MS} ms");
}
