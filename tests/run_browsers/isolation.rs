//! A test's result depends neither on the tests before it nor on those beside it.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use crate::support::*;

const LOOKS_CLEAN: &str = "
    test(() => assert_equals(history.length, /Firefox/.test(navigator.userAgent) ? 1 : 2), 'history');
    test(() => assert_equals(document.referrer, ''), 'referrer');
    test(() => assert_equals(document.cookie + window.name + localStorage.length, '0'), 'storage');
    promise_test(async () => assert_array_equals(await indexedDB.databases(), []), 'databases');";

#[test]
fn nothing_is_left_for_the_next_test() {
    let _turn = browser_turn();
    let sandbox = wpt_root();
    let stores = "async_test(t => {
        document.cookie = 'a=1'; window.name = localStorage.a = 'a';
        indexedDB.open('a').onsuccess = () => t.done(); });";
    let moves = "test(() => { for (const step of 'abc') history.pushState(1, '', '#' + step); });";
    let opens = "test(() => { const popup = open(); popup.alert('a'); print();
        popup.eval(`setInterval(() => { opener.name = 'a'; }, 1)`); });";
    let has_no_head = "test(() => document.head.remove());";
    for (name, script) in [
        ("a", stores),
        ("b", moves),
        ("c", opens),
        ("d", has_no_head),
    ] {
        sandbox.write(&format!("t/{name}1.html"), harness_page(script));
        sandbox.write(&format!("t/{name}2.html"), harness_page(LOOKS_CLEAN));
        sandbox.write(&format!("t/{name}3.html"), harness_page(LOOKS_CLEAN));
    }
    let ran = run(
        &sandbox,
        &[
            "t",
            "-bchromium,firefox",
            "-j1",
            "--timeout-multiplier=6",
            PATIENT,
        ],
    );
    ran.expect(0)
        .says("chromium: 12 passed")
        .says("firefox: 12 passed");
}

#[test]
fn each_job_in_firefox_has_the_focus() {
    let _turn = browser_turn();
    let sandbox = wpt_root();
    let script = "promise_test(async t => {
        await new Promise(resolve => t.step_timeout(resolve, 1500));
        const input = document.body.appendChild(document.createElement('input'));
        input.focus();
        assert_true(input.matches(':focus')); });";
    for name in ["a.html", "b.html"] {
        sandbox.write(name, harness_page(script) + "<body>");
    }
    run(
        &sandbox,
        &[".", "-bfirefox", "-j2", "--timeout-multiplier=6", PATIENT],
    )
    .expect(0)
    .says("2 passed");
}

#[test]
fn a_shared_port_blames_only_the_test_that_needs_wptserve() {
    let _turn = browser_turn();
    let sandbox = wpt_root();
    let slow = "async_test(t => { t.step_timeout(() => t.done(), 1000); });";
    sandbox.write("a.html", harness_page(slow));
    sandbox.write(
        "b.html",
        harness_page("promise_test(() => fetch('a.html?pipe=x'));"),
    );
    sandbox.write("other/resources/testharness.js", harness_source());
    sandbox.write("other/c.html", harness_page(slow));
    let free = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let port = format!("--port={}", free.local_addr().unwrap().port());
    drop(free);
    let arguments = [
        "a.html",
        "b.html",
        "other/c.html",
        &port,
        "-bchromium",
        "-j3",
    ];
    assert_eq!(
        verdicts_of(&sandbox, &arguments),
        table(&[
            ("/a.html", "OK PASS"),
            ("/b.html", "SKIP"),
            ("/c.html", "OK PASS")
        ])
    );
}

#[test]
fn a_page_that_will_not_leave_does_not_keep_the_next_test_out() {
    let _turn = browser_turn();
    let sandbox = wpt_root();
    let clings =
        "test(() => navigation.addEventListener('navigate', event => event.preventDefault()));";
    sandbox.write("a.html", harness_page(clings));
    sandbox.write("b.html", harness_page(LOOKS_CLEAN));
    assert_eq!(
        verdicts_of(&sandbox, &[".", "-bchromium", "-j1"]),
        table(&[
            ("/a.html", "OK PASS"),
            ("/b.html", "OK PASS PASS PASS PASS")
        ])
    );
}

/// Each test waits until all have begun, and there are more of them than are at work at a time.
#[test]
fn tests_that_only_wait_make_room_for_others() {
    const JOBS_BEYOND_CORES: usize = 2;
    static BEGUN: AtomicUsize = AtomicUsize::new(0);
    let _turn = browser_turn();
    let cores = thread::available_parallelism().unwrap().get();
    let count = (cores + JOBS_BEYOND_CORES).min(16) + 1;
    let (port, _) = serve_with_status(move |_| {
        BEGUN.fetch_add(1, Ordering::SeqCst);
        wait_for("all tests to begin", || {
            (BEGUN.load(Ordering::SeqCst) >= count).then_some(())
        });
        (200, "Access-Control-Allow-Origin: *\r\n".into(), Vec::new())
    });
    let sandbox = wpt_root();
    for number in 0..count {
        let script = format!("promise_test(() => fetch('http://127.0.0.1:{port}/{number}'));");
        sandbox.write(&format!("{number}.html"), harness_page(&script));
    }
    run(
        &sandbox,
        &[".", "-bchromium", "--timeout-multiplier=6", PATIENT],
    )
    .expect(0)
    .says(&format!("{count} passed"));
}

#[test]
fn a_page_misses_no_message_while_it_opens_pop_ups() {
    let _turn = browser_turn();
    let sandbox = wpt_root();
    sandbox.write(
        "resources/greets.html",
        "<script>opener.postMessage('', '*')</script>",
    );
    let opens = "async_test(t => {
        const hosts = Array(4).fill(['not-web-platform.test', location.hostname, location.hostname]).flat();
        const popups = new Set(hosts.map(host => open(`//${host}:${location.port}/resources/greets.html`)));
        onmessage = event => popups.delete(event.source) && popups.size === 0 && t.done(); });";
    sandbox.write("a.html", harness_page(opens));
    assert_eq!(
        verdicts_of(&sandbox, &["a.html", "-bchromium", "--repeat=2"]),
        table(&[("/a.html", "OK PASS")])
    );
}
