//! The WebDriver client, with chromedriver and with servers that misbehave.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::Duration;

use crate::support::*;

#[test]
fn a_hung_page_and_a_dialog_leave_no_session() {
    let _turn = browser_turn();
    let sandbox = wpt_root();
    sandbox.write("a.html", harness_page("for (;;);"));
    let dialog = harness_page(
        "async_test(t => { setTimeout(t.step_func_done(() => { alert(1); }), 200); });",
    );
    sandbox.write("b.html", dialog + "<meta name=timeout content=long>");
    sandbox.write("c.html", tap_page("setTimeout(() => { for (;;); }, 500);"));
    let (driver, port) = chromedriver(&sandbox);
    let url = format!("--webdriver=http://127.0.0.1:{port}");
    run(
        &sandbox,
        &[
            ".",
            "c.html",
            &url,
            "--timeout-multiplier=0.5",
            "--idle-timeout=2",
            "--log-wptreport=r.json",
        ],
    )
    .expect(1);
    assert_eq!(
        verdicts(&report(&sandbox, "r.json")),
        table(&[
            ("/a.html", "TIMEOUT"),
            ("/b.html", "OK PASS"),
            ("/c.html", "TIMEOUT")
        ])
    );
    // The driver forgets a session before it has ended the browser, so its own list proves nothing.
    wait_for("the driver to be left alone", || {
        let left = processes_naming(&sandbox.path(".driver"));
        let is_driver = |(id, _): &(String, String)| *id == driver.0.id().to_string();
        left.iter().all(is_driver).then_some(())
    });
}

/// Has one slot, lives behind a redirect, wants a password, and has a dense screen.
fn small_grid(head: &str) -> (u16, String, Vec<u8>) {
    static SESSIONS: AtomicUsize = AtomicUsize::new(0);
    let value = |status, json: &str| {
        (
            status,
            String::new(),
            format!(r#"{{"value": {json}}}"#).into(),
        )
    };
    let words: Vec<&str> = head.split(' ').collect();
    let (method, target) = (words[0], words[1]);
    if let Some(rest) = target.strip_prefix("/old") {
        return (302, format!("Location: /new{rest}\r\n"), Vec::new());
    }
    // This is `me:p@ss` in Base64.
    if !head.contains("Basic bWU6cEBzcw==") || !target.ends_with("?key=1") {
        return value(401, r#"{"error": "unknown error", "message": "who?"}"#);
    }
    match (method, target) {
        ("POST", "/new/session?key=1") if SESSIONS.swap(1, Ordering::SeqCst) == 1 => value(
            500,
            r#"{"error": "session not created", "message": "full"}"#,
        ),
        ("POST", "/new/session?key=1") => value(200, r#"{"sessionId": "s", "capabilities": {}}"#),
        ("DELETE", "/new/session/s?key=1") => {
            SESSIONS.store(0, Ordering::SeqCst);
            value(200, "null")
        }
        _ if head.contains("return devicePixelRatio") => value(200, "2"),
        _ => value(200, r#""=ready""#),
    }
}

#[test]
fn works_with_fewer_slots_than_jobs() {
    let (port, _) = serve_with_status(small_grid);
    let sandbox = wpt_root();
    for name in ["a-crash.html", "b-crash.html", "c-crash.html", "d-ref.html"] {
        sandbox.write(name, "");
    }
    sandbox.write("d.html", "<link rel=match href=d-ref.html>");
    let url = format!("--webdriver=http://me:p%40ss@127.0.0.1:{port}/old?key=1");
    run(&sandbox, &[".", &url, "-bsafari", "-j3"])
        .expect(0)
        .says("3 passed, 1 skipped")
        .says("device pixel ratio of 1, and the browser has 2");
}

#[test]
fn a_signal_ends_the_wait_for_a_session() {
    let (port, asked) = serve_with_status(|_| {
        loop {
            thread::sleep(Duration::from_secs(600));
        }
    });
    let sandbox = wpt_root();
    sandbox.write("a-crash.html", "");
    let url = format!("--webdriver=http://127.0.0.1:{port}");
    let mut runner = Background::start(
        &sandbox,
        &mut command(&sandbox, &[".", &url, "--connect-timeout=600"]),
    );
    wait_for("the request", || asked.lock().unwrap().pop());
    signal("INT", runner.0.id());
    assert_eq!(runner.exit_code(), Some(130));
}
