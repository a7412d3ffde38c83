//! Who is let in, and for how long.

use std::io::{Read, Write};

use crate::common::{finish, till, wait_until};
use crate::http::{Answer, serve, vfd_web};

const PUT: &str = "PUT /displays/vfd0";
const TAKEPOS: &str = "GET /display/index.php?text=Hello";
const HELLO: &str = r#"{"rows": ["Hello"]}"#;
const LISTED: &str = "Origin: https://pos.example";
const ALLOWED: &str = "access-control-allow-origin";

#[test]
fn other_origins_and_hosts_are_refused_before_acting() {
    let (daemon, _display) = till("epson", "");
    let web = serve(&daemon, &["https://pos.example"]);
    let port = web.0.port();
    let (host, origin) = (
        format!("Host: shop.example:{port}"),
        format!("Origin: http://shop.example:{port}"),
    );
    for (headers, part) in [
        (
            &["Origin: https://shop.example"][..],
            "--allow-origin https://shop.example",
        ),
        (&["Origin: https://pos.example.net"], "not listed"),
        (&["Origin: http://pos.example"], "not listed"),
        (&["Origin: https://pos.example:8443"], "not listed"),
        (&["Origin: http://127.0.0.1:1"], "not listed"),
        (&["Origin: null"], "not listed"),
        (&[LISTED, "Origin: https://shop.example"], "not listed"),
        (&[&host, &origin], "Host"),
        (&[&host, LISTED], "Host"),
        (&["Host: localhost:1"], "Host"),
    ] {
        for line in [
            PUT,
            TAKEPOS,
            "GET /displays",
            "GET /",
            "OPTIONS /displays/vfd0",
        ] {
            let answer = web.ask(line, headers, HELLO);
            answer.fails_with(403, part);
            assert_eq!(answer.header(ALLOWED), None);
        }
    }
    web.ask(TAKEPOS, &[], "").fails_with(403, "listed Origin");
    assert_eq!(daemon.screen("vfd0"), [""; 0]);
    assert!(web.log().contains("--allow-origin https://shop.example"));
}

#[test]
fn listed_origins_its_own_page_and_local_programs_may_write() {
    let (daemon, _display) = till("epson", "");
    let web = serve(&daemon, &["HTTPS://Pos.Example:443/"]);
    let own = format!("localhost:{}", web.0.port());
    let (host, origin) = (format!("Host: {own}"), format!("Origin: http://{own}"));
    for headers in [&[LISTED][..], &[&host, &origin], &[]] {
        daemon.client().write("vfd0", "").unwrap();
        web.ask(PUT, headers, HELLO).ok();
        assert_eq!(daemon.screen("vfd0"), ["Hello"]);
    }
    for (line, status) in [("OPTIONS /displays/vfd0", 204), (PUT, 400), (TAKEPOS, 200)] {
        let answer = web.ask(line, &[LISTED], "");
        assert_eq!(answer.status, status);
        assert_eq!(answer.header(ALLOWED), Some("https://pos.example"));
        assert_eq!(answer.header("vary"), Some("Origin"));
        assert_eq!(answer.header("cache-control"), Some("no-store"));
    }
}

#[test]
fn flags_that_would_open_it_up_are_refused() {
    for (flag, value, part) in [
        ("--listen", "0.0.0.0:8111", "loopback"),
        ("--listen", "[::]:8111", "loopback"),
        ("--listen", "127.0.0.1", "a port"),
        ("--allow-origin", "*", "any site"),
        ("--allow-origin", "null", "any site"),
        ("--allow-origin", "pos.example", "https://"),
        (
            "--allow-origin",
            "https://pos.example/till",
            "give https://pos.example\n",
        ),
    ] {
        finish(vfd_web().args([flag, value, "--version"]), b"").fails_with(&[part]);
    }
}

#[test]
fn headers_and_connections_are_bounded_and_stalled_ones_end() {
    let (daemon, _display) = till("epson", "");
    let web = serve(&daemon, &[]);
    let mut idle: Vec<_> = (0..63).map(|_| web.connect()).collect();
    let mut stalled = web.connect();
    let request = web.request(PUT, &[], HELLO.as_bytes());
    stalled.write_all(&request[..request.len() - 1]).unwrap();
    Answer::read(&web.connect()).fails_with(503, "64 connections");

    Answer::read(&stalled).fails_with(408, "Content-Length");
    for stream in &mut idle {
        stream.read_to_end(&mut Vec::new()).unwrap();
    }
    assert_eq!(daemon.screen("vfd0"), [""; 0]);
    wait_until("a place", || web.ask(PUT, &[], HELLO).status == 200);
    let cookie = format!("Cookie: {}", "x".repeat(40 << 10));
    assert_eq!(web.ask("GET /", &[&cookie], "").status, 431);
}
