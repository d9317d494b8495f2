//! Runs that are judged by expectation metadata.

use crate::support::*;

const IS_FIREFOX: &str = "navigator.userAgent.includes('Firefox')";

#[test]
fn recorded_results_are_expected_and_others_are_not() {
    let _turn = browser_turn();
    let sandbox = wpt_root();
    let page = |condition: &str| {
        harness_page(&format!(
            "test(() => assert_true({condition}), 'a ]\\\\ \\n é');"
        ))
    };
    sandbox.write(
        "t/differs.html",
        page(IS_FIREFOX) + "<meta name=variant content='?x=b/c'>",
    );
    sandbox.write(
        "t/a.any.js",
        "test(() => assert_true('document' in self), 'has a document');",
    );
    sandbox.write(
        "t/error.html",
        harness_page("test(() => {}, 'fine'); throw new Error('outside');"),
    );
    for browser in ["chromium", "firefox"] {
        run(
            &sandbox,
            &[
                "t",
                "-b",
                browser,
                "--log-wptreport",
                &format!("{browser}.json"),
            ],
        )
        .expect(1);
    }
    sandbox
        .run(&[
            "update-expectations",
            "--metadata",
            "meta",
            "chromium.json",
            "firefox.json",
        ])
        .expect(0);
    assert_eq!(
        sandbox.names("meta/t"),
        ["a.any.js.ini", "differs.html.ini", "error.html.ini"]
    );
    assert!(
        sandbox
            .read("meta/t/differs.html.ini")
            .contains("if product == \"chrome\": FAIL")
    );

    let ran = run(
        &sandbox,
        &["t", "-b", "chromium,firefox", "--metadata", "meta"],
    )
    .expect(0);
    ran.says("chromium: 1 passed, 3 failed as expected")
        .says("firefox: 2 passed, 2 failed as expected");

    sandbox.write(
        "t/differs.html",
        page("true") + "<meta name=variant content='?x=b/c'>",
    );
    run(&sandbox, &["t", "-b", "chromium", "--metadata", "meta"])
        .expect(1)
        .says("PASS (expected FAIL)");
}

#[test]
fn keys_and_filters_decide_what_runs_and_counts() {
    let _turn = browser_turn();
    let sandbox = wpt_root();
    let failing = harness_page("test(() => assert_true(false), 'one'); test(() => {}, 'two');");
    for (name, metadata) in [
        ("off/disabled", ""),
        (
            "off/enabled",
            "disabled: @False\n[enabled.html]\n  [one]\n    disabled: bug 7\n",
        ),
        (
            "flaky",
            "[flaky.html]\n  [one]\n    expected:\n      if channel == \"beta\": [PASS, FAIL]\n",
        ),
        ("later", "implementation-status: backlog\n"),
        ("untagged", "tags: [@Reset, other]\n"),
    ] {
        sandbox.write(&format!("t/{name}.html"), &failing);
        sandbox.write(&format!("meta/t/{name}.html.ini"), metadata);
    }
    sandbox.write("meta/__dir__.ini", "tags: [chosen]\n");
    sandbox.write("meta/t/off/__dir__.ini", "disabled: no GPU\n");
    let flags = "t -b chromium --metadata meta --tag chosen --skip-implementation-status backlog \
                 --property channel=beta --log-wptreport r.json";
    run(&sandbox, &flags.split(' ').collect::<Vec<_>>())
        .expect(0)
        .says("disabled: no GPU");
    let report = report(&sandbox, "r.json");
    let expected = [
        ("/t/flaky.html", "OK FAIL PASS"),
        ("/t/later.html", "SKIP"),
        ("/t/off/disabled.html", "SKIP"),
        ("/t/off/enabled.html", "OK PASS"),
    ];
    assert_eq!(verdicts(&report), table(&expected));
    assert_eq!(report["run_info"]["channel"], "beta");
    assert_eq!(
        report["results"][0]["subtests"][0]["known_intermittent"],
        serde_json::json!(["FAIL"])
    );

    run(&sandbox, &["t", "--metadata", "meta", "--tag", "absent"])
        .expect(2)
        .says("none of the tests is tagged");
    sandbox.write("meta/t/later.html.ini", "\nexpected: FIAL\n");
    run(&sandbox, &["t", "--metadata", "meta"])
        .expect(2)
        .says("later.html.ini:2:11");
}

#[test]
fn the_most_specific_fuzzy_entry_counts() {
    let _turn = browser_turn();
    let sandbox = wpt_root();
    let square = |head: &str, colour| {
        format!("{head}<div style='width:10px;height:10px;background:{colour}'></div>")
    };
    sandbox.write("t/r-ref.html", square("", "#008000"));
    // Each differs in 100 pixels, by 3.
    let cases = [
        ("/t/limit.html", "5;200", "PASS"),
        (
            "/t/named.html",
            "totalPixels=100-100;maxDifference=3",
            "PASS",
        ),
        ("/t/few.html", "3;99", "FAIL"),
        ("/t/range.html", "4-5;200", "FAIL"),
        ("/t/reference.html", "[0;0, r-ref.html:3;100]", "PASS"),
        (
            "/t/other.html",
            "[other-ref.html:3;100, x.html==r-ref.html:3;100, other.html!=r-ref.html:3;100]",
            "FAIL",
        ),
        (
            "/t/pair.html",
            "[r-ref.html:0;0, pair.html==/t/r-ref.html:3;100]",
            "PASS",
        ),
    ];
    for (test, fuzzy, _) in cases {
        sandbox.write(
            &test[1..],
            square("<link rel=match href=r-ref.html>", "#008300"),
        );
        sandbox.write(
            &format!("meta{test}.ini"),
            format!("[{}]\n  fuzzy: {fuzzy}\n", &test["/t/".len()..]),
        );
    }
    run(
        &sandbox,
        &[
            "t",
            "-b",
            "chromium",
            "--metadata",
            "meta",
            "--log-wptreport",
            "r.json",
        ],
    )
    .expect(1);
    assert_eq!(
        verdicts(&report(&sandbox, "r.json")),
        table(&cases.map(|(test, _, status)| (test, status)))
    );
}

#[test]
fn restart_after_gives_the_next_test_a_new_browser() {
    let _turn = browser_turn();
    let sandbox = wpt_root();
    sandbox.write("t/a.html", harness_page("test(() => {});"));
    sandbox.write("t/b.html", harness_page("test(() => {});"));
    sandbox.write(
        "meta/t/a.html.ini",
        "[a.html]\n  restart-after:\n    if again: @True\n    @False\n",
    );
    let starts = |again: &str| {
        let arguments = [
            "t",
            "-b",
            "chromium",
            "-j",
            "1",
            "-v",
            "--metadata",
            "meta",
            "--property",
            again,
        ];
        run(&sandbox, &arguments)
            .expect(0)
            .stderr
            .matches("--user-data-dir")
            .count()
    };
    assert_eq!((starts("again=false"), starts("again=true")), (1, 2));
}
