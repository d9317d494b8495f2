//! Pages that print TAP.

use crate::common::Sandbox;
use crate::support::*;

fn check_pages(browser: &str) {
    let _turn = browser_turn();
    let (port, asked) = serve(|path| match path {
        "/app/page.html?q=1" => (
            "Content-Type: text/html\r\n",
            "<!DOCTYPE html><script src=own.js></script>".into(),
        ),
        "/app/own.js" => (
            "",
            "console.log(`${location.search.startsWith('?q=1') ? '' : 'not '}ok\\n1..1`);".into(),
        ),
        _ => ("", Vec::new()),
    });
    let sandbox = Sandbox::empty();
    let mocking = "setTimeout = XMLHttpRequest.prototype.send = XMLHttpRequest = JSON.stringify = null;
        console.log('1..300');
        (async () => { for (let i = 1; i <= 300; i++) {
            console.log(document.compatMode === 'CSS1Compat' ? 'ok' : 'not ok', i, 'n' + i);
            await new Promise(resolve => { const c = new MessageChannel(); c.port1.onmessage = resolve; c.port2.postMessage(0); });
        } })();";
    sandbox.write("pages/mocking.html", tap_page(mocking));
    let noisy = "const loop = {twice: [Math, Math]}; loop.self = loop; console.warn('odd', loop);
        setTimeout(() => console.log('Bail out! No more.')); console.log('ok 1');\nabsent();";
    sandbox.write("pages/noisy.html", tap_page(noisy));
    sandbox.write("lib/first.js", "var answer = 42;");
    sandbox.write(
        "second.mjs",
        "console.log(answer === 42 && import.meta ? 'ok' : 'not ok'); console.log('1..1');",
    );
    let url = format!("http://127.0.0.1:{port}/app/page.html?q=1");

    let arguments = [
        "pages",
        &url,
        "lib/first.js",
        "second.mjs",
        "-b",
        browser,
        "-j1",
        "--idle-timeout=60",
        "--log-wptreport=r.json",
    ];
    run(&sandbox, &arguments)
        .expect(1)
        .says("Bail out! No more.")
        .says(r#"odd {"twice":[{},{}],"self":"[Circular]"}"#)
        .says("ReferenceError: absent is not defined")
        .says("at /pages/noisy.html:5");
    let report = report(&sandbox, "r.json");
    let all_pass = format!("OK{}", " PASS".repeat(300));
    let expected = [
        ("/pages/mocking.html", &*all_pass),
        ("/pages/noisy.html", "ERROR PASS"),
        (&url, "OK PASS"),
        ("/wptsmith-run.html", "OK PASS"),
    ];
    assert_eq!(verdicts(&report), table(&expected));
    assert!((1..=300).all(
        |number| report["results"][0]["subtests"][number - 1]["name"] == format!("n{number}")
    ));
    assert_eq!(sandbox.read("pages/noisy.html"), tap_page(noisy));
    assert!(
        sandbox
            .read("wptsmith-run.html")
            .contains("<script src=\"./lib/first.js\">")
    );
    assert_eq!(
        *asked.lock().unwrap(),
        ["/app/page.html?q=1", "/app/own.js"]
    );

    // A lone page takes another way, without remote control.
    run(
        &sandbox,
        &["pages/mocking.html", "-b", browser, "--idle-timeout=60"],
    )
    .expect(0)
    .says("1 passed (300 subtests");
}

#[test]
fn pages_scripts_and_urls_in_chromium() {
    check_pages("chromium");
}

#[test]
fn pages_scripts_and_urls_in_firefox() {
    check_pages("firefox");
}

#[test]
fn reads_the_protocol() {
    let cases = [
        (
            "TAP version 13\nok 1 a\nnot ok 2 b\n  ---\n  message: why\n  ...\nok 3\n1..3",
            "OK PASS FAIL PASS",
        ),
        (
            "1..2\nok\nokay\nok - b # SKIP no time\nnot ok 3 too late",
            "ERROR PASS SKIP FAIL",
        ),
        ("ok 1\n1..2", "ERROR PASS"),
        ("ok 1\nBail out!\nok 2\n1..2", "ERROR PASS"),
        (
            "# Subtest: a\n    not ok 1 inner\n    1..1\nnot ok 1 a\n1..1",
            "OK FAIL",
        ),
        ("1..0 # SKIP nothing here", "OK"),
        (
            "not ok 1 \x1b[31mred\x1b[0m \\# SKIP\r\n  ---\n  actual: |\n    ok 2\n    Bail out!\n  ...\n1..1",
            "OK FAIL",
        ),
    ];
    let sandbox = with_fake_browser(Sandbox::empty());
    for (index, (text, _)) in cases.iter().enumerate() {
        sandbox.write(&format!("{index}.html"), text);
    }
    run(
        &sandbox,
        &[".", "-bfake", "--idle-timeout=60", "--log-wptreport=r.json"],
    )
    .expect(1)
    .says("FAIL b\n    message: why")
    .says("FAIL red # SKIP");
    let verdicts: Vec<String> = verdicts(&report(&sandbox, "r.json"))
        .into_values()
        .collect();
    assert_eq!(verdicts, cases.map(|(_, verdict)| verdict));

    sandbox.write(
        "todo.html",
        "not ok 1 later # TODO\nok 2 early # todo soon\n1..2",
    );
    run(&sandbox, &["todo.html", "-bfake", "--idle-timeout=60"]).expect(0);
}

#[test]
fn connect_and_idle_time_outs_are_separate() {
    let sandbox = with_fake_browser(Sandbox::empty());
    sandbox.write("a.html", "ok 1");
    run(&sandbox, &["a.html", "-bfake", "--idle-timeout=0.2"])
        .expect(1)
        .says("TIMEOUT /a.html")
        .says("printed no TAP for 200ms");
    sandbox.write(
        "wptsmith.yaml",
        "browsers: {deaf: {command: [sh, -c, 'sleep 600']}}",
    );
    run(&sandbox, &["a.html", "-bdeaf", "--connect-timeout=0.2"])
        .expect(2)
        .says("cannot start deaf")
        .says("within 200ms");
}

#[test]
fn a_reload_is_an_error_and_a_dialog_is_none() {
    let _turn = browser_turn();
    let sandbox = Sandbox::empty();
    let reloads =
        "if (!name) { name = 'again'; location.reload(); } else { console.log('ok\\n1..1'); }";
    sandbox.write("a.html", tap_page(reloads));
    sandbox.write(
        "b.html",
        tap_page("alert(1); print(); console.log('%s %d%c\\n1..1', 'ok', 1.5, 'not');"),
    );
    let verdicts = verdicts_of(&sandbox, &["a.html", "b.html", "-bchromium"]);
    assert_eq!(
        verdicts,
        table(&[("/a.html", "ERROR"), ("/b.html", "OK PASS")])
    );
}
