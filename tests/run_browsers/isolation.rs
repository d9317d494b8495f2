//! A test's result depends neither on the tests before it nor on those beside it.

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
    for (name, script) in [("a", stores), ("b", moves), ("c", opens)] {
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
        .says("chromium: 9 passed")
        .says("firefox: 9 passed");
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
