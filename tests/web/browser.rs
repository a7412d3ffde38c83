//! Headless Chromium, driven by WebDriver.

use serde_json::{Value, json};

use crate::common::command;
use crate::http::Service;

const FLAGS: [&str; 7] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
];

pub struct Browser {
    driver: Service,
    session: String,
}

impl Browser {
    pub fn start() -> Self {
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
    pub fn call(&self, path: &str, arguments: Value) -> Value {
        let line = format!("POST {}/{path}", self.session);
        self.driver.ask(&line, &[], arguments.to_string()).ok()["value"].take()
    }

    pub fn open(&self, url: &str) {
        self.call("url", json!({"url": url}));
    }

    /// Runs the body of a function in the page, and waits for a promise that it returns.
    #[track_caller]
    pub fn run(&self, script: &str) -> Value {
        self.call("execute/sync", json!({"script": script, "args": []}))
    }

    pub fn text(&self, selector: &str) -> Value {
        self.run(&format!(
            "return document.querySelector('{selector}')?.textContent"
        ))
    }

    /// `action` is `click`, or `value` to type `keys`.
    pub fn act(&self, selector: &str, action: &str, keys: &str) {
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
