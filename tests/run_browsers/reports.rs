//! The report formats.

use serde_json::json;

use crate::common::Sandbox;
use crate::support::*;

#[test]
fn every_format_keeps_a_pages_text_as_text() {
    let sandbox = with_fake_browser(Sandbox::empty());
    sandbox.write(
        "a.html",
        "ok 1 fine\nnot ok 2 <b>\"&\\# SKIP\n  ---\n  one\n  ]]>two\n  ...\nok 3 later # SKIP slow\n1..3",
    );
    let logs = [
        "--log-tap=-",
        "--log-junit=out/r.xml",
        "--log-wptreport=out/r.json",
        "--log-html=out/r.html",
    ];
    let ran = run(
        &sandbox,
        &[&["a.html", "-bfake", "--idle-timeout=60"][..], &logs].concat(),
    )
    .expect(1);

    let tap = r#"TAP version 13
ok 1 - fake > /a.html > fine
not ok 2 - fake > /a.html > <b>"&\# SKIP
  ---
  status: FAIL
  expected: [PASS]
  message: "one\n]]>two"
  ...
ok 3 - fake > /a.html > later # SKIP slow
1..3
"#;
    assert_eq!(ran.stdout, tap);
    assert!(ran.stderr.contains("fake: 1 failed (3 subtests"));

    let junit = sandbox.read("out/r.xml");
    for part in [
        r#"<testsuite name="fake /a.html" tests="3" "#,
        r#"<skipped message="slow""#,
        r#"name="&lt;b&gt;&quot;&amp;# SKIP""#,
        r#"<failure message="one&#10;]]&gt;two""#,
        ">FAIL: one\n]]&gt;two</failure>",
    ] {
        assert!(junit.contains(part), "{part} is not in {junit}");
    }
    assert!(sandbox.read("out/r.html").contains("FAIL &lt;b&gt;"));

    let report = report(&sandbox, "out/r.json");
    let subtests = &report["results"][0]["subtests"];
    assert_eq!(
        subtests[0],
        json!({ "name": "fine", "status": "PASS", "message": null, "known_intermittent": [] })
    );
    assert_eq!(
        [&subtests[1]["status"], &subtests[1]["expected"]],
        ["FAIL", "PASS"]
    );
    for property in ["product", "verify", "os", "processor", "bits", "debug"] {
        assert!(!report["run_info"][property].is_null(), "{property}");
    }
}
