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

fn beside_a_checkout() -> Sandbox {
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
