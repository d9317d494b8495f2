//! Handing tests over to a checkout's `wpt serve`, here a stand-in that takes the same configuration.

use crate::common::Sandbox;
use crate::support::*;

/// Serves the document root and the aliases on every port, and answers `hello` for a handler.
const STAND_IN: &str = r#"
import http.server, json, sys, threading
config = json.load(open(sys.argv[3]))
aliases = {alias["url-path"]: alias["local-dir"] for alias in config["aliases"]}
class Handler(http.server.SimpleHTTPRequestHandler):
    def translate_path(self, path):
        if path in aliases:
            return aliases[path] + path[path.rindex("/"):]
        return config["doc_root"] + ("/hello.txt" if path.endswith(".py") else path)
for port in sum(config["ports"].values(), []):
    server = http.server.ThreadingHTTPServer((config["server_host"], port), Handler)
    threading.Thread(target=server.serve_forever).start()
threading.Event().wait()
"#;

pub fn beside_a_checkout() -> Sandbox {
    let sandbox = Sandbox::empty();
    sandbox.write("wpt/wpt", STAND_IN);
    sandbox.write("wpt/tools/serve/serve.py", "");
    sandbox.write("wpt/hello.txt", "hello");
    sandbox.write("wpt/resources/testharness.js", harness_source());
    sandbox.write("own/resources/testharness.js", harness_source());
    sandbox.write("own/t/resources/h.py", "");
    let asks =
        "fetch('/t/resources/h.py', {referrerPolicy: 'no-referrer'}).then(answer => answer.text())";
    sandbox.write(
        "own/t/resources/worker.js",
        format!("{asks}.then(postMessage);"),
    );
    let in_worker = "async_test(t => { new Worker('resources/worker.js').onmessage =
        t.step_func_done(event => assert_equals(event.data, 'hello')); });";
    sandbox.write("own/t/worker.html", harness_page(in_worker));
    let passes_without =
        "promise_test(async () => assert_false((await fetch('resources/h.py')).ok));";
    sandbox.write("own/t/absent.html", harness_page(passes_without));
    sandbox.write(
        "own/t/words.html",
        harness_page("test(() => assert_true('a.py?pipe='));"),
    );
    sandbox
}

#[test]
fn a_test_that_asks_for_a_handler_runs_there_or_not_at_all() {
    let _turn = browser_turn();
    let sandbox = beside_a_checkout();
    let expected = |absent, worker| {
        table(&[
            ("/t/absent.html", absent),
            ("/t/words.html", "OK FAIL"),
            ("/t/worker.html", worker),
        ])
    };
    assert_eq!(
        verdicts_of(&sandbox, &["own/t", "-bchromium"]),
        expected("SKIP", "SKIP")
    );
    assert_eq!(
        verdicts_of(&sandbox, &["own/t", "-bchromium", "--wpt=wpt"]),
        expected("OK FAIL", "OK PASS")
    );
}

#[test]
fn a_server_that_cannot_start_is_an_error_with_its_output() {
    let sandbox = beside_a_checkout();
    run(&sandbox, &["own/t", "--wpt=own"])
        .expect(2)
        .says("own is not a WPT checkout");
    sandbox.write("wpt/wpt", "raise SystemExit('no luck')");
    sandbox.write("wpt/t/a.sub.html", harness_page(""));
    run(&sandbox, &["wpt/t"])
        .expect(1)
        .says("cannot start `wpt serve`")
        .says("no luck");
}

#[test]
fn an_error_page_is_no_pass() {
    let _turn = browser_turn();
    let (port, _) = serve_with_status(|_| {
        (
            404,
            "Content-Type: text/html\r\n".into(),
            "<p>Not found".into(),
        )
    });
    let sandbox = wpt_root();
    sandbox.write("a.html", "<link rel=match href=a-ref.html>");
    sandbox.write("a-crash.html", "<p>");
    let server = format!("--server=http://127.0.0.1:{port}");
    run(
        &sandbox,
        &[
            ".",
            &server,
            "-bchromium,firefox",
            "-j1",
            "--timeout-multiplier=6",
            PATIENT,
        ],
    )
    .expect(1)
    .says("the server answered 404")
    .says("chromium: 2 failed")
    .says("firefox: 2 failed");
}

#[test]
fn a_subtest_names_the_port_that_it_has_under_wpt_run() {
    let _turn = browser_turn();
    let sandbox = beside_a_checkout();
    let page = harness_page("test(() => {}, location.origin);");
    sandbox.write("own/ports/built-in.html", &page);
    sandbox.write("own/ports/real.sub.html", &page);
    let arguments = [
        "own/ports",
        "-bchromium",
        "--wpt=wpt",
        "--log-wptreport=r.json",
        PATIENT,
    ];
    run(&sandbox, &arguments).expect(0).says("2 passed");
    for result in report(&sandbox, "r.json")["results"].as_array().unwrap() {
        assert_eq!(
            result["subtests"][0]["name"],
            "http://web-platform.test:8000"
        );
    }
}

#[test]
fn a_variant_can_ask_for_a_secure_context_or_another_server() {
    let _turn = browser_turn();
    let sandbox = wpt_root();
    let variants = ["?plain", "?a&wpt_flags=https", "?wpt_flags=h2"]
        .map(|variant| format!("<meta name=variant content='{variant}'>"));
    let script = "test(() => assert_true(isSecureContext));";
    sandbox.write("a.html", harness_page(script) + &variants.concat());
    assert_eq!(
        verdicts_of(&sandbox, &[".", "-bchromium"]),
        table(&[
            ("/a.html?plain", "OK FAIL"),
            ("/a.html?a&wpt_flags=https", "OK PASS"),
            ("/a.html?wpt_flags=h2", "SKIP"),
        ])
    );
}

/// WPT's HTTP/2 server reads from a closed connection until that raises an error.
#[test]
fn the_server_cannot_read_from_a_closed_connection_for_ever() {
    const READS_ON: &str = "
import socket, ssl
ours, theirs = socket.socketpair()
theirs.close()
ours = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).wrap_socket(ours, server_side=True, do_handshake_on_connect=False)
ours.read = lambda length: b''
for _ in range(3):
    ours.recv(1)
";
    let sandbox = beside_a_checkout();
    sandbox.write("wpt/wpt", READS_ON);
    sandbox.write("wpt/t/a.sub.html", harness_page(""));
    run(&sandbox, &["wpt/t"])
        .expect(1)
        .says("the browser has closed the connection");
}

#[test]
fn a_test_of_webtransport_is_skipped_for_want_of_its_server() {
    let sandbox = beside_a_checkout();
    let script = "// META: script=resources/webtransport-test-helpers.sub.js\n";
    sandbox.write("wpt/t/a.https.window.js", script);
    run(&sandbox, &["wpt/t"])
        .expect(0)
        .says("1 skipped: needs WPT's WebTransport server");
}

#[test]
fn the_audit_reaches_the_tests_that_it_serves() {
    let sandbox = beside_a_checkout();
    let page = harness_page("test(() => [].forEach(item => assert_true(item)));");
    sandbox.write("wpt/t/a.sub.html", &page);
    let files = sandbox.files("wpt");
    let _turn = browser_turn();
    run(
        &sandbox,
        &[
            "wpt/t",
            "--audit",
            "--browser=chromium",
            "--timeout-multiplier=6",
        ],
    )
    .expect(1)
    .says("error[unreached-assertion]")
    .says("wpt/t/a.sub.html:");
    assert!(sandbox.files("wpt") == files);
}
