//! From test IDs and subtest names to files and headings.

use super::*;

fn crashes(tests: &[&str]) -> [Value; 1] {
    [report(
        json!({}),
        &tests
            .iter()
            .map(|test| result(test, "CRASH", &[]))
            .collect::<Vec<_>>(),
    )]
}

#[test]
fn tests_find_their_file_and_section() {
    for (heading, source) in [
        ("t.html?x=b/c", "t.html"),
        ("t.html#/../x", "t.html"),
        ("t.any.html", "t.any.js"),
        ("t.any.worker.html?1-10", "t.any.js"),
        ("t.https.any.sharedworker-module.html", "t.https.any.js"),
        ("t.https.any.shadowrealm-in-audioworklet.html", "t.any.js"),
        ("t.worker.html", "t.worker.js"),
        ("t.window.html", "t.window.js"),
        ("t.anything.html", "t.anything.html"),
        ("worker.html", "worker.html"),
    ] {
        let (sandbox, test) = (Sandbox::empty(), format!("/a/{heading}"));
        sandbox.update(&[], &crashes(&[&test]));
        assert_eq!(
            sandbox.read(&format!("meta/a/{source}.ini")),
            format!("[{heading}]\n  expected: CRASH\n")
        );
        sandbox.show(&test, &[]).expect(0).says("expected: CRASH");
    }
}

#[test]
fn an_existing_file_or_another_scope_settles_a_doubtful_source() {
    let sandbox = Sandbox::empty();
    sandbox.write("meta/page.worker.html.ini", "bug: 7\n");
    let tests = [
        "/page.worker.html",
        "/t.https.any.shadowrealm-in-serviceworker.html",
        "/t.https.any.html",
    ];
    sandbox.update(&[], &crashes(&tests));
    assert_eq!(
        sandbox.names("meta"),
        ["page.worker.html.ini", "t.https.any.js.ini"]
    );
}

#[test]
fn subtest_names_survive() {
    for (name, heading) in [
        ("a[0] # b", r"[a[0\] # b]"),
        (r"C:\new\", r"[C:\\new\\]"),
        ("one\r\ntwo\t\0", r"[one\r\ntwo\t\x00]"),
        (" 日本語 עברית 😀 ", "[ 日本語 עברית 😀 ]"),
        ("", "[]"),
    ] {
        let file = updated("", &[], &[subtests("chrome", &[(name, "FAIL")])]);
        assert_eq!(file, format!("[t.html]\n  {heading}\n    expected: FAIL\n"));
    }
    let escaped = "[t.html]\n  [\\u00e9\\U01F600\\ud83d\\ude00]\n    expected: FAIL\n";
    assert_eq!(
        updated(escaped, &[], &[subtests("chrome", &[("é😀😀", "PASS")])]),
        ""
    );
}

#[test]
fn an_id_cannot_lead_outside_the_folder() {
    for test in [
        "/../t.html",
        "/a/../../t.html",
        "//t.html",
        r"/..\t.html",
        "/a/",
        "",
        "/a/__dir__",
        "/a\0.html",
    ] {
        let sandbox = Sandbox::empty();
        sandbox
            .try_update(&[], &crashes(&[TEST, test]))
            .expect(2)
            .says("0.json:1:")
            .says("can have no metadata");
        assert_eq!(sandbox.names(""), ["0.json"]);
    }
}

#[cfg(unix)]
#[test]
fn nor_can_a_link() {
    let sandbox = Sandbox::with_metadata(&plain("FAIL"));
    sandbox.write("elsewhere/kept", "");
    std::os::unix::fs::symlink("../elsewhere", sandbox.path("meta/link")).unwrap();
    sandbox
        .try_update(&[], &crashes(&["/link/b/t.html"]))
        .expect(2)
        .says("outside the metadata folder");
    assert_eq!(sandbox.names("elsewhere"), ["kept"]);
}
