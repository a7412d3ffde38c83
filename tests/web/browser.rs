//! Tills' pages and the live page in headless Chromium, driven by WebDriver.

use std::io::{BufRead, BufReader, Write};
use std::net::{Ipv4Addr, TcpListener};
use std::thread;

use serde_json::{Value, json};

use crate::common::{assert_becomes, assert_glass, command, till, wait_until};
use crate::http::{Service, serve};

const FLAGS: [&str; 7] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
];

struct Browser {
    driver: Service,
    session: String,
}

impl Browser {
    fn start() -> Self {
        let mut driver = command("chromedriver");
        let driver = Service::start(driver.arg("--port=0"), "successfully on port ");
        let mut args = FLAGS.to_vec();
        // Chromium's sandbox refuses to start as root.
        args.extend(nix::unistd::geteuid().is_root().then_some("--no-sandbox"));
        let wanted =
            json!({"capabilities": {"alwaysMatch": {"goog:chromeOptions": {"args": args}}}});
        let answer = driver.ask("POST /session", &[], wanted.to_string()).ok();
        let session = format!(
            "/session/{}",
            answer["value"]["sessionId"].as_str().unwrap()
        );
        Self { driver, session }
    }

    #[track_caller]
    fn call(&self, path: &str, arguments: Value) -> Value {
        let line = format!("POST {}/{path}", self.session);
        self.driver.ask(&line, &[], arguments.to_string()).ok()["value"].take()
    }

    fn open(&self, url: &str) {
        self.call("url", json!({"url": url}));
    }

    /// Runs the body of a function in the page, and waits for a promise that it returns.
    #[track_caller]
    fn run(&self, script: &str) -> Value {
        self.call("execute/sync", json!({"script": script, "args": []}))
    }

    fn text(&self, selector: &str) -> Value {
        self.run(&format!(
            "return document.querySelector('{selector}')?.textContent"
        ))
    }

    /// `action` is `click`, or `value` to type `keys`.
    fn act(&self, selector: &str, action: &str, keys: &str) {
        let found = self.call(
            "element",
            json!({"using": "css selector", "value": selector}),
        );
        let id = found.as_object().unwrap().values().next().unwrap();
        let path = format!("element/{}/{action}", id.as_str().unwrap());
        self.call(&path, json!({"text": keys}));
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        self.driver
            .ask(&format!("DELETE {}", self.session), &[], "");
    }
}

/// Serves an empty page for as long as the tests run, and gives its origin.
fn site() -> String {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    let origin = format!("http://localhost:{}", listener.local_addr().unwrap().port());
    thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            thread::spawn(move || {
                let mut lines = BufReader::new(&stream).lines().map_while(Result::ok);
                lines.find(String::is_empty);
                let _ = (&stream)
                    .write_all(b"HTTP/1.0 200 OK\r\nContent-Type: text/html\r\n\r\n<p>Till");
            });
        }
    });
    origin
}

/// The function that docs/recipes.md gives to a browser till, for this server.
fn recipe(web: &Service) -> String {
    let page = include_str!("../../docs/recipes.md");
    let code = page.split("```js\n").nth(1).unwrap().split("```").next();
    code.unwrap().replace("127.0.0.1:8111", &web.0.to_string())
}

#[test]
fn listed_page_writes_and_neither_another_page_nor_an_image_can() {
    let (daemon, display) = till("epson", "");
    let (listed, other) = (site(), site());
    let web = serve(&daemon, &[&listed]);
    let takepos = format!("'http://{}/display/index.php?text=Hello'", web.0);
    let browser = Browser::start();

    browser.open(&listed);
    browser.run(&format!("return fetch({takepos}).then(() => 0)"));
    assert_glass(&display, ["Hello"]);
    let sale = "for (let n = 1; n < 20; n++) show(['Milk', {right: n + '.00'}]);
                return show(['Milk', {left: 'TOTAL', right: '1.29'}])";
    browser.run(&(recipe(&web) + sale));
    let shown = ["Milk", "TOTAL           1.29"];
    assert_glass(&display, shown);

    let image = format!(
        "return new Promise(end => Object.assign(new Image(), {{onerror: () => end(), src: {takepos}}}))"
    );
    browser.run(&image);
    browser.open(&other);
    browser.run(&image);
    browser.run(&format!(
        "return fetch({takepos}, {{mode: 'no-cors'}}).catch(() => 0).then(() => 0)"
    ));
    let blocked = format!("return fetch({takepos}).then(() => false, () => true)");
    assert_eq!(browser.run(&blocked), true);
    browser.run(&(recipe(&web) + "return show(['Free'])"));
    assert_eq!(web.log().matches("refused a request").count(), 5);
    assert_eq!(daemon.screen("vfd0"), shown);
}

/// The first cell of the second row as the canvas has it, from the middle of each dot.
const DOTS: &str = "
    const context = document.querySelector('canvas')?.getContext('2d');
    const lit = (x, y) => context?.getImageData((3 + x) * 12 + 5, (13 + y) * 12 + 5, 1, 1).data[3] > 128;
    return [0, 1, 2, 3, 4, 5, 6].map(y => [0, 1, 2, 3, 4].map(x => lit(x, y) ? '#' : '.').join('')).join(' ')";

#[test]
fn live_page_follows_a_sale_and_keeps_text_as_text() {
    let (daemon, mut display) = till("epson", "");
    let web = serve(&daemon, &[]);
    let browser = Browser::start();
    browser.open(&format!("http://{}/", web.0));
    assert_becomes(|| browser.text(".state"), "online");

    daemon.write("vfd0", "Milk 1.29\nTOTAL 1.29");
    assert_becomes(
        || browser.run(DOTS),
        "##### ..#.. ..#.. ..#.. ..#.. ..#.. ..#..",
    );
    daemon.write("vfd0", "\x0C<img src=x>₹\nLOYALTY");
    assert_becomes(
        || browser.run(DOTS),
        "#.... #.... #.... #.... #.... #.... #####",
    );
    assert_eq!(browser.text("li"), "Row 1, column 12: “₹” is spelled “Rs”");
    let label = browser.run("return document.querySelector('canvas').ariaLabel");
    assert!(
        label.as_str().unwrap().starts_with("<img src=x>"),
        "{label}"
    );
    assert_eq!(browser.run("return document.images.length"), 0);

    browser.act("[name=left]", "value", "Tea");
    browser.act("[name=right]", "value", "2.10");
    browser.act("[type=submit]", "click", "");
    assert_glass(&display, ["Tea             2.10"]);
    browser.act("[type=reset]", "click", "");
    assert_glass(&display, []);

    display.unplug();
    assert_becomes(|| browser.text(".state"), "offline");
    drop(daemon);
    wait_until("the notice", || {
        browser.text("#notice").to_string().contains("not running")
    });
    assert_eq!(browser.text("canvas"), Value::Null);
}
