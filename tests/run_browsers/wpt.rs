//! Every kind of WPT test, with tests that must fail among them.

use crate::common::Sandbox;
use crate::support::*;

fn square(head: &str, colour: &str) -> String {
    format!(
        "<!DOCTYPE html>{head}<div id=d style='width:10px;height:10px;background:{colour}'></div>"
    )
}

fn every_kind() -> (Sandbox, Vec<(&'static str, &'static str)>) {
    let sandbox = wpt_root();
    let write = |name: &str, content: &str| sandbox.write(&format!("t/{name}"), content);
    write(
        "mixed.html",
        &harness_page("test(() => {}, 'a\\ud800'); test(() => assert_equals(1, 2, '<why>'), 'b');"),
    );
    write(
        "error.html",
        &harness_page("test(() => {}); throw new Error('outside');"),
    );
    write(
        "timeout.html",
        &harness_page("setup({timeout_multiplier: 0.01}); async_test('never');"),
    );
    write(
        "dialog.html",
        &harness_page("test(() => assert_false(confirm('?')));"),
    );
    let is_shown = "promise_test(async () => { await new Promise(requestAnimationFrame);
        assert_array_equals([innerWidth, innerHeight, document.hidden, isSecureContext], [800, 600, false, SECURE]);
        assert_equals(sessionStorage.length + localStorage.length, 0); sessionStorage.a = localStorage.a = 1; });";
    write(
        "shown.html",
        &harness_page(&is_shown.replace("SECURE", "false")),
    );
    write(
        "shown é #2.html",
        &harness_page(&is_shown.replace("SECURE", "false")),
    );
    write(
        "shown.https.html",
        &harness_page(&is_shown.replace("SECURE", "true")),
    );
    let variants = "<meta name=variant content='?a'><meta name=variant content='?b'><meta name=variant content='#c'>";
    write(
        "variant.html",
        &(harness_page("test(() => assert_equals(location.search, '?a'));") + variants),
    );
    write(
        "header.html",
        &harness_page("test(() => assert_equals(document.characterSet, 'KOI8-R'));"),
    );
    write(
        "header.html.headers",
        "Content-Type: text/html; charset=koi8-r\n",
    );
    write("support/helper.js", "self.helped = true;");
    let any = "// META: script=./support/helper.js\ntest(() => assert_true(helped && (!self.GLOBAL || GLOBAL.isWindow() === 'document' in self)));";
    write(
        "a.any.js",
        &format!("// META: global=window,window-module,worker,dedicatedworker-module\n{any}"),
    );
    write(
        "b.window.js",
        "// META: timeout=long\ntest(() => assert_equals(document.querySelector('[name=timeout]').content, 'long'));",
    );
    write(
        "c.worker.js",
        "importScripts('/resources/testharness.js'); test(() => assert_true('document' in self)); done();",
    );
    write("x-crash.html", "<p>Survives");

    let link = |relation: &str, name: &str| format!("<link rel={relation} href={name}-ref.html>");
    let fuzzy = |value: &str| {
        format!(
            "{}<meta name=fuzzy content='{value}'>",
            link("match", "green")
        )
    };
    write("green-ref.html", &square("", "#008000"));
    write("red-ref.html", &square("", "red"));
    write(
        "match.html",
        &square(
            &(link("match", "red") + &link("match", "green") + &link("mismatch", "red")),
            "green",
        ),
    );
    write(
        "match-not.html",
        &square(&link("match", "green"), "#008300"),
    );
    write(
        "mismatch-not.html",
        &square(&link("mismatch", "green"), "green"),
    );
    write(
        "fuzzy.html",
        &square(
            &fuzzy("green-ref.html:totalPixels=100;maxDifference=2-3"),
            "#008300",
        ),
    );
    write("fuzzy-not.html", &square(&fuzzy("0-3;0-99"), "#008300"));
    write("fuzzy-wrong.html", &square(&fuzzy("much"), "green"));
    write("lost.html", &square(&link("mismatch", "absent"), "green"));
    write("black-ref.html", &square("", "black"));
    let erased = "<canvas id=c width=10 height=10 style='display:block'></canvas><script>
        const pen = c.getContext('2d', {alpha: false});
        pen.globalCompositeOperation = 'destination-out'; pen.fillRect(0, 0, 10, 10);</script>";
    write(
        "opaque.html",
        &format!("<!DOCTYPE html>{}{erased}", link("match", "black")),
    );
    let later = "<script>addEventListener('TestRendered', () => setTimeout(() => {
        d.style.background = 'green'; document.documentElement.className = ''; }, 300));</script>";
    write(
        "wait.html",
        &(square(
            &format!("<html class=reftest-wait>{}", link("match", "green")),
            "red",
        ) + later),
    );

    write("by-manual.html", &harness_page("test(() => {});"));
    write("support/page.html", &harness_page("test(() => {});"));
    write("host.sub.html", &harness_page("test(() => {});"));
    write("support/echo.py", "");
    write(
        "handler.html",
        &harness_page(
            "promise_test(async () => assert_true((await fetch('support/echo.p' + 'y')).ok));",
        ),
    );
    let expected = vec![
        ("/t/a.any.html", "OK PASS"),
        ("/t/a.any.serviceworker.html", "OK PASS"),
        ("/t/a.any.sharedworker.html", "OK PASS"),
        ("/t/a.any.window-module.html", "OK PASS"),
        ("/t/a.any.worker-module.html", "OK PASS"),
        ("/t/a.any.worker.html", "OK PASS"),
        ("/t/b.window.html", "OK PASS"),
        ("/t/c.worker.html", "OK FAIL"),
        ("/t/dialog.html", "OK PASS"),
        ("/t/error.html", "ERROR PASS"),
        ("/t/fuzzy-not.html", "FAIL"),
        ("/t/fuzzy-wrong.html", "ERROR"),
        ("/t/fuzzy.html", "PASS"),
        ("/t/handler.html", "SKIP"),
        ("/t/header.html", "OK PASS"),
        ("/t/host.sub.html", "SKIP"),
        ("/t/lost.html", "ERROR"),
        ("/t/match-not.html", "FAIL"),
        ("/t/match.html", "PASS"),
        ("/t/mismatch-not.html", "FAIL"),
        ("/t/mixed.html", "OK PASS FAIL"),
        ("/t/opaque.html", "PASS"),
        ("/t/shown é #2.html", "OK PASS"),
        ("/t/shown.html", "OK PASS"),
        ("/t/shown.https.html", "OK PASS"),
        ("/t/timeout.html", "TIMEOUT NOTRUN"),
        ("/t/variant.html#c", "OK FAIL"),
        ("/t/variant.html?a", "OK PASS"),
        ("/t/variant.html?b", "OK FAIL"),
        ("/t/wait.html", "PASS"),
        ("/t/x-crash.html", "PASS"),
    ];
    (sandbox, expected)
}

/// A sample of each kind of generated page, and two definitions that must fail.
const DEFINITIONS: &str = "\
- name: 2d.fills
  code: |
    ctx.fillStyle = '#0f0';
    ctx.fillRect(0, 0, 100, 50);
    @assert pixel 50,25 == 0,255,0,255;
- name: 2d.wrong
  canvas_types: [Worker]
  code: |
    @assert pixel 50,25 == 0,255,0,255;
- name: 2d.looks
  code: ctx.fillRect(0, 0, 20, 20);
  reference: ctx.rect(0, 0, 20, 20); ctx.fill();
- name: 2d.differs
  canvas_types: [HtmlCanvas]
  code: ctx.fillRect(0, 0, 20, 20);
  reference: ctx.fillRect(0, 0, 20, 21);
";

fn check_every_kind(browser: &str, product: &str) {
    let _turn = browser_turn();
    let (sandbox, mut expected) = every_kind();
    sandbox.write("project/yaml/canvas/name2dir.yaml", "2d: t\n");
    sandbox.write("project/yaml/canvas/case.yaml", DEFINITIONS);
    sandbox.write(
        "project/node_modules/wpt-runner/testharness/testharness.js",
        harness_source(),
    );
    sandbox.run(&["generate", "--root", "project"]).expect(0);
    expected.extend([
        ("/html/canvas/element/t/2d.differs.html", "FAIL"),
        ("/html/canvas/element/t/2d.fills.html", "OK PASS"),
        ("/html/canvas/element/t/2d.looks.html", "PASS"),
        ("/html/canvas/offscreen/t/2d.fills.html", "OK PASS"),
        ("/html/canvas/offscreen/t/2d.fills.worker.html", "OK PASS"),
        ("/html/canvas/offscreen/t/2d.looks.html", "PASS"),
        ("/html/canvas/offscreen/t/2d.looks.w.html", "PASS"),
        ("/html/canvas/offscreen/t/2d.wrong.worker.html", "OK FAIL"),
    ]);
    let arguments = [
        "t",
        "project",
        "-b",
        browser,
        "-j2",
        "--timeout-multiplier=6",
        "--log-wptreport=r.json",
        "--log-html=r.html",
    ];
    let ran = run(&sandbox, &arguments).expect(1);
    let report = report(&sandbox, "r.json");
    assert_eq!(verdicts(&report), table(&expected), "{}", ran.stdout);
    assert_eq!(report["run_info"]["product"], product);
    assert!(
        report["run_info"]["browser_version"]
            .as_str()
            .unwrap()
            .contains('.')
    );
    ran.says("assert_equals: <why> expected 2 but got 1")
        .says("differs from /t/green-ref.html in 100 pixels, by up to 3")
        .says("would pass with fuzzy: maxDifference=0-255;totalPixels=0-20\n  defined at project/yaml/canvas/case.yaml:13:")
        .says("defined at project/yaml/canvas/case.yaml:6:")
        .says("1 skipped: needs wptserve's handlers")
        .says("1 skipped: needs wptserve's substitutions");
    let html = sandbox.read("r.html");
    assert_eq!(html.matches("src=\"data:image/png").count(), 4 * 3);
    assert!(html.contains("&lt;why&gt;") && html.contains("maxDifference=0-3;totalPixels=0-100"));
}

#[test]
fn every_kind_in_chromium() {
    check_every_kind("chromium", "chrome");
}

#[test]
fn every_kind_in_firefox() {
    check_every_kind("firefox", "firefox");
}

#[test]
fn runs_through_a_webdriver_server() {
    let _turn = browser_turn();
    let (sandbox, expected) = every_kind();
    sandbox.write("tap.html", tap_page("console.log('ok 1\\n1..1');"));
    let (_driver, port) = chromedriver(&sandbox);
    let names = [
        "/t/mixed.html",
        "/t/c.worker.html",
        "/t/wait.html",
        "/t/match-not.html",
        "/t/shown.https.html",
    ];
    let url = format!("http://127.0.0.1:{port}");
    let options = [
        "tap.html",
        "--webdriver",
        &url,
        "--timeout-multiplier=6",
        "--log-wptreport=r.json",
    ];
    let ran = run(&sandbox, &[&names[..], &options].concat()).expect(1);
    let mut expected = table(&expected);
    expected.retain(|name, _| names.contains(&name.as_str()));
    expected.insert("/tap.html".into(), "OK PASS".into());
    let report = report(&sandbox, "r.json");
    assert_eq!(verdicts(&report), expected, "{}", ran.stdout);
    assert_eq!(report["run_info"]["product"], "chrome");
    let sessions = exchange(
        &format!("127.0.0.1:{port}"),
        "GET /sessions HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n",
    );
    assert!(!sessions.contains("capabilities"), "{sessions}");
}

#[test]
fn loads_tests_from_a_named_server() {
    let _turn = browser_turn();
    let (port, _) = serve(|path| match path {
        "/resources/testharness.js" => ("Content-Type: text/javascript\r\n", harness_source()),
        "/a.sub.html" => (
            "Content-Type: text/html\r\n",
            harness_page("test(() => {}); test(assert_unreached);").into(),
        ),
        _ => ("", Vec::new()),
    });
    let sandbox = wpt_root();
    sandbox.write("a.sub.html", harness_page("{{host}}"));
    let server = format!("--server=http://web-platform.test:{port}");
    run(
        &sandbox,
        &[
            "a.sub.html",
            &server,
            "-bchromium,firefox",
            "--timeout-multiplier=6",
            "--log-wptreport=r.json",
        ],
    )
    .expect(1);
    for name in ["r-chromium.json", "r-firefox.json"] {
        assert_eq!(
            verdicts(&report(&sandbox, name)),
            table(&[("/a.sub.html", "OK PASS FAIL")])
        );
    }
}

#[test]
fn a_command_runs_testharness_pages_but_no_reftests() {
    let _turn = browser_turn();
    let (sandbox, _) = every_kind();
    let command = "[chromium, --headless, --no-sandbox, '--user-data-dir={profile}', '--host-resolver-rules=MAP * ^NOTFOUND, EXCLUDE 127.0.0.1', '{url}']";
    sandbox.write(
        "wptsmith.yaml",
        format!("browsers:\n  plain:\n    command: {command}\n"),
    );
    run(
        &sandbox,
        &[
            "t/variant.html?a",
            "t/match.html",
            "-bplain",
            "--timeout-multiplier=6",
            "--log-wptreport=r.json",
        ],
    )
    .expect(0);
    assert_eq!(
        verdicts(&report(&sandbox, "r.json")),
        table(&[("/t/match.html", "SKIP"), ("/t/variant.html?a", "OK PASS")])
    );
}

#[test]
fn chromium_prerenders() {
    let _turn = browser_turn();
    let sandbox = wpt_root();
    sandbox.write(
        "resources/next.html",
        "<script>localStorage.seen = document.prerendering;</script>",
    );
    let script = "promise_test(async t => {
        while (!localStorage.seen) await new Promise(resolve => t.step_timeout(resolve, 50));
        assert_equals(localStorage.seen, 'true'); });";
    let rules = r#"<script type=speculationrules>{"prerender": [{"urls": ["resources/next.html"]}]}</script>"#;
    sandbox.write("a.https.html", harness_page(script) + rules);
    assert_eq!(
        verdicts_of(&sandbox, &[".", "-bchromium"]),
        table(&[("/a.https.html", "OK PASS")])
    );
}

#[test]
fn a_link_sends_its_ping_as_under_wpt_run() {
    let _turn = browser_turn();
    let sandbox = wpt_root();
    let pings = "async_test(t => {
        new PerformanceObserver(list => list.getEntries().some(entry => entry.initiatorType === 'ping') && t.done())
            .observe({type: 'resource'});
        Object.assign(document.createElement('a'), {href: '#', ping: '/.wptsmith/none/ping'}).click(); });";
    sandbox.write("a.html", harness_page(pings));
    assert_eq!(
        verdicts_of(&sandbox, &["a.html", "-bchromium"]),
        table(&[("/a.html", "OK PASS")])
    );
}
