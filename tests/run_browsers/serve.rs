//! `wptsmith serve`, in a Chromium that chromedriver drives as a person would.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;

use serde_json::{Value, json};

use crate::common::Sandbox;
use crate::edit_loop::{YAML, project};
use crate::support::*;
use crate::wptserve::beside_a_checkout;

/// Starts the site, and returns its host and port once it has generated.
fn start_site(sandbox: &Sandbox, arguments: &[&str]) -> (Background, String) {
    let mut command = sandbox.command(&[&["serve", "--port=0"], arguments].concat());
    command
        .env("npm_config_offline", "true")
        .env("XDG_CACHE_HOME", sandbox.path(".cache"));
    let process = Background::start(sandbox, &mut command);
    wait_for("the site", || {
        sandbox.read(".err").contains("Watching").then_some(())
    });
    let output = sandbox.read(".out");
    (process, output.split('/').nth(2).unwrap().to_owned())
}

fn get(address: &str, target: &str) -> String {
    exchange(
        address,
        &format!("GET {target} HTTP/1.1\r\nHost: {address}\r\n\r\n"),
    )
}

struct Browser {
    port: String,
    session: String,
    _driver: Background,
    _folder: Sandbox,
}

impl Browser {
    fn start() -> Self {
        let folder = Sandbox::empty();
        let (driver, port) = chromedriver(&folder);
        let mut browser = Self {
            port,
            session: String::new(),
            _driver: driver,
            _folder: folder,
        };
        let rules = "--host-resolver-rules=MAP * ^NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE *.localhost";
        let args = ["--headless", "--no-sandbox", "--window-size=500,800", rules];
        let capabilities = json!({ "alwaysMatch": { "goog:chromeOptions": { "args": args } } });
        let session = browser.call("POST", "", &json!({ "capabilities": capabilities }));
        browser.session = format!("/{}", session["sessionId"].as_str().expect("a session"));
        browser
    }

    fn call(&self, method: &str, path: &str, body: &Value) -> Value {
        let (address, body) = (format!("127.0.0.1:{}", self.port), body.to_string());
        let mut stream = TcpStream::connect(&address).unwrap();
        let head = format!(
            "{method} /session{}{path} HTTP/1.1\r\nHost: {address}",
            self.session
        );
        let request = format!("{head}\r\nContent-Length: {}\r\n\r\n{body}", body.len());
        stream.write_all(request.as_bytes()).unwrap();
        let mut reader = BufReader::new(stream);
        let lines = reader.by_ref().lines().map(Result::unwrap);
        lines.take_while(|line| !line.is_empty()).for_each(drop);
        let mut values = serde_json::Deserializer::from_reader(reader).into_iter::<Value>();
        values.next().unwrap().unwrap()["value"].take()
    }

    fn visit(&self, address: &str, target: &str) {
        self.call(
            "POST",
            "/url",
            &json!({ "url": format!("http://{address}{target}") }),
        );
    }

    /// `\u{E004}` is Tab, and `\u{E007}` Enter.
    fn press(&self, keys: &str) {
        let strokes = keys
            .chars()
            .flat_map(|key| ["keyDown", "keyUp"].map(|kind| json!({ "type": kind, "value": key })));
        let source = json!({ "type": "key", "id": "keys", "actions": Value::from_iter(strokes) });
        self.call("POST", "/actions", &json!({ "actions": [source] }));
    }

    fn holds(&self, frame: Option<usize>, condition: &str) -> bool {
        self.call("POST", "/frame", &json!({ "id": null }));
        if frame.is_some()
            && !self
                .call("POST", "/frame", &json!({ "id": frame }))
                .is_null()
        {
            return false;
        }
        let script = format!(
            "const $ = query => document.querySelector(query); return Boolean({condition});"
        );
        self.call(
            "POST",
            "/execute/sync",
            &json!({ "script": script, "args": [] }),
        ) == true
    }

    #[track_caller]
    fn wait_until(&self, frame: Option<usize>, condition: &str) {
        wait_for(condition, || self.holds(frame, condition).then_some(()));
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        self.call("DELETE", "", &json!({}));
    }
}

#[test]
fn a_page_follows_an_edit_an_error_and_its_repair() {
    let _turn = browser_turn();
    let sandbox = project();
    let (_site, address) = start_site(&sandbox, &[]);
    let browser = Browser::start();
    browser.visit(&address, "/");
    browser.wait_until(None, "document.activeElement === $('#search')");
    browser.press("px=20");
    browser.wait_until(
        None,
        "location.search.endsWith('20') && $('#totals').innerText === '1 test from 1 definition'",
    );
    browser.press("\u{E004}\u{E004}\u{E007}");
    browser.wait_until(
        None,
        "$('h1').innerText === 'box-2' && $('#findings').innerText === 'No lint findings'",
    );
    browser.wait_until(Some(0), "$('div').offsetWidth === 20");
    for words in [
        "px: 20",
        "a.yaml:2",
        "2 | - name: box-{{ serial }}",
        "width: calc(20px)",
    ] {
        assert!(
            browser.holds(None, &format!("$('main').innerText.includes({words:?})")),
            "{words}"
        );
    }
    assert!(browser.holds(None, "document.documentElement.scrollWidth <= innerWidth"));
    let is_flipped = "getComputedStyle($('.test')).opacity === '0' && getComputedStyle($('.reference')).opacity === '1'";
    browser.press("f");
    browser.wait_until(None, is_flipped);

    sandbox.replace(YAML, "10, 20", "10, 33");
    browser.wait_until(Some(0), "$('div').offsetWidth === 33");
    browser.wait_until(Some(1), "$('div').offsetWidth === 33");
    browser.wait_until(None, is_flipped);
    browser.press("f");
    browser.wait_until(None, "$('#view-test').checked");

    sandbox.replace(YAML, "calc({{ px }}px)", "calc({{ pz }}px)");
    browser.wait_until(None, "$('#errors').innerText.includes('a.yaml:5')");
    browser.wait_until(Some(0), "$('div').offsetWidth === 33");

    sandbox.replace(YAML, "calc({{ pz }}px)", "calc({{ px }}px + 1px)");
    browser.wait_until(Some(0), "$('div').offsetWidth === 34");
    assert!(browser.holds(None, "!$('#errors')"));

    browser.visit(&address, "/test/a/other.html");
    browser.wait_until(Some(0), "$('#summary').innerText.includes('1 Pass')");
    sandbox.replace(
        YAML,
        "@assert self.closed === false;",
        "assert_not_equals(typeof self, undefined);",
    );
    browser.wait_until(
        None,
        "$('#findings').innerText.includes('constant-assertion')",
    );
    sandbox.replace(YAML, "name: other", "name: renamed");
    browser.wait_until(None, "$('h1').innerText === 'Nothing to show'");
    sandbox.replace(YAML, "name: renamed", "name: other");
    browser.wait_until(None, "$('h1').innerText === 'other'");

    sandbox.replace(
        "generated/resources/testharness.js",
        "(function (global_scope)",
        "self.edited = true;\n(function (global_scope)",
    );
    browser.wait_until(Some(0), "self.edited");
}

#[test]
fn a_test_that_asks_for_a_handler_moves_to_wptserve() {
    let _turn = browser_turn();
    let sandbox = beside_a_checkout();
    sandbox.write("wpt/h.py", "");
    let code =
        "fetch('/h.py').then(answer => answer.text()).then(text => { self.answer = text; });";
    sandbox.write(
        YAML,
        format!("tests:\n- name: asks\n  code: |\n    {code}\n"),
    );
    let (_site, address) = start_site(&sandbox, &["--wpt=wpt"]);
    let browser = Browser::start();
    browser.visit(&address, "/test/a/asks.html");
    browser.wait_until(Some(0), "self.answer === 'hello'");
    assert!(browser.holds(
        None,
        "$('main').innerText.includes('from wptserve, for its handlers')"
    ));
    assert!(
        get(&address, "/open/a/asks.html").contains("Location: http://web-platform.localhost:")
    );
}

#[test]
fn users_text_stays_text_and_long_lists_have_pages() {
    let sandbox = Sandbox::project("- name: 2d.<u>\"#\n  desc: </pre><u>\n  code: x('<u>');\n");
    sandbox.write(
        YAML,
        "tests:\n- name: >-\n    t-{{ n }}\n  variants: [n in range(250)]\n  code: x({{ n }});\n",
    );
    let (_site, address) = start_site(&sandbox, &[]);
    let test = "/test/html/canvas/element/t/2d.%3Cu%3E%22%23.html";
    for target in ["/", "/?q=%3Cu%3E", test, "/test/%3Cu%3E"] {
        let page = get(&address, target);
        assert!(
            page.contains("&lt;u&gt;") && !page.contains("<u>"),
            "{page}"
        );
    }
    assert!(get(&address, "/").contains("<h2>t-{{ n }}</h2>"));
    assert!(get(&address, test).starts_with("HTTP/1.1 200"));
    assert!(
        !get(&address, "/").contains(">t-249<") && get(&address, "/?page=2").contains(">t-249<")
    );
    assert!(get(&address, "/changes/?version=x").starts_with("HTTP/1.1 400"));
}

#[test]
fn invalid_definitions_at_the_start_are_shown() {
    let sandbox = Sandbox::empty();
    sandbox.write(YAML, "tests: [\n");
    let (_site, address) = start_site(&sandbox, &[]);
    assert!(get(&address, "/").contains("a.yaml:"));
    sandbox.write(YAML, "tests: [{name: mended, code: x();}]\n");
    wait_for("the repair", || {
        get(&address, "/").contains(">mended<").then_some(())
    });
}
