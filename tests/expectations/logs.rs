//! The formats that an update reads.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

use super::*;

const X_FAILS: &str = "[t.html]\n  [x]\n    expected: FAIL\n";

pub fn suite_start(os: &str) -> Value {
    json!({"action": "suite_start", "tests": {}, "run_info": {"os": os}})
}

fn test_start(test: &str) -> Value {
    json!({"action": "test_start", "test": test})
}

fn test_status(test: &str, subtest: &str, status: &str) -> Value {
    json!({"action": "test_status", "test": test, "subtest": subtest, "status": status})
}

fn test_end(test: &str, status: &str) -> Value {
    json!({"action": "test_end", "test": test, "status": status})
}

pub fn lines(events: &[Value]) -> String {
    events.iter().map(|event| format!("{event}\n")).collect()
}

/// A whole log, in which the subtest `x` has this status.
fn log(os: &str, status: &str) -> String {
    lines(&[
        suite_start(os),
        test_start(TEST),
        json!({"action": "process_output", "process": 7, "test": ["a", "b"], "status": 1}),
        test_status(TEST, "x", status),
        test_end(TEST, "OK"),
        json!({"action": "suite_end"}),
    ])
}

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::none());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

impl Sandbox {
    pub fn update_from(&self, flags: &[&str], content: impl AsRef<[u8]>) -> Ran {
        self.write("input", content);
        self.run(
            &[
                &["update-expectations", "--metadata", "meta", "input"],
                flags,
            ]
            .concat(),
        )
    }
}

#[test]
fn every_format_gives_the_same_metadata() {
    let report = subtests("servo", &[("x", "FAIL")]);
    let padding = "p".repeat(3 << 20);
    let long_first_line = format!(r#"{{"tests": ["{padding}"], "action": "log"}}"#);
    for text in [
        log("linux", "FAIL"),
        log("linux", "FAIL").replace('\n', "\r\n"),
        format!("{long_first_line}\n{}", log("linux", "FAIL")),
        format!("\u{FEFF}{report:#}"),
        format!("{report}\n{report}\n"),
        report
            .to_string()
            .replace(r#""name""#, &format!(r#""message":"{padding}","name""#)),
    ] {
        for content in [gzip(&text), text.into_bytes()] {
            let sandbox = Sandbox::empty();
            assert_eq!(sandbox.update_from(&[], content).expect(0).stderr, "");
            assert_eq!(sandbox.read(INI), X_FAILS);
        }
    }
}

#[test]
fn a_raw_log_may_hold_several_suites_mixed_tests_and_other_text() {
    let other = "/a/u.html";
    let mixed = lines(&[
        suite_start("mac"),
        test_start(TEST),
        test_start(other),
        test_status(TEST, "x", "PASS"),
        test_status(other, "HALF", "FAIL"),
        test_end(other, "OK"),
        test_end(TEST, "OK"),
        json!({"action": "suite_end"}),
    ]);
    let text = format!(
        "Building…\n{}{}",
        log("linux", "FAIL"),
        mixed.replace("HALF", r"\ud800!")
    );
    let sandbox = Sandbox::empty();
    sandbox
        .update_from(&[], text)
        .expect(0)
        .says("input:1: this is not a mozlog event");
    assert!(sandbox.read(INI).contains(r#"if os == "linux": FAIL"#));
    assert_eq!(
        sandbox.read("meta/a/u.html.ini"),
        "[u.html]\n  [U+d800!]\n    expected: FAIL\n"
    );
}

#[test]
fn a_subsuite_of_a_raw_log_sets_properties() {
    let sandbox = Sandbox::empty();
    let text = lines(&[
        suite_start("linux"),
        json!({"action": "add_subsuite", "name": "s", "run_info": {"debug": true}}),
        test_end(TEST, "OK"),
        json!({"action": "test_end", "test": TEST, "status": "CRASH", "subsuite": "s"}),
    ]);
    sandbox.write(
        "meta/update_properties.json",
        r#"{"properties": ["debug"]}"#,
    );
    sandbox.update_from(&[], text).expect(0);
    assert_eq!(sandbox.read(INI), rules(&["if debug: CRASH"]));
}

#[test]
fn a_log_that_is_cut_off_loses_nothing() {
    let before = "[t.html]\n  expected: ERROR\n  [later]\n    expected: FAIL\n";
    let whole = log("linux", "FAIL");
    let in_last_event = whole.find("test_end").unwrap();
    let compressed = gzip(&whole);
    let rest = whole.len() - in_last_event;
    for content in [
        &whole.as_bytes()[..in_last_event],
        &compressed[..compressed.len() - rest],
    ] {
        let sandbox = Sandbox::with_metadata(before);
        let ran = sandbox.update_from(&["--full"], content).expect(0);
        ran.says("input is cut off").says("1 test never ended");
        assert_eq!(
            sandbox.read(INI),
            format!("{before}\n  [x]\n    expected: FAIL\n")
        );
    }
}

#[test]
fn a_test_that_never_ended_has_no_status() {
    let before = rules(&[r#"if os == "mac": TIMEOUT"#]);
    let reports = [outcome("servo", "mac", ""), outcome("servo", "linux", "OK")];
    assert_eq!(updated(&before, &["--full"], &reports), before);
}

#[test]
fn anything_else_is_refused_with_a_place_or_the_formats() {
    let report = subtests("servo", &[("x", "FAIL")]).to_string();
    for (text, words) in [
        ("", "a raw mozlog log"),
        ("TAP version 13\nok 1\n", "a raw mozlog log"),
        ("{\n\"action\": \"log\"\n}\n", "a raw mozlog log"),
        ("[]", "a raw mozlog log"),
        (r#"{"run_info": {}}"#, "a raw mozlog log"),
        ("{\n oops", "input:2:2"),
        (&report[..report.len() - 9], "ends in the middle"),
        (&log("linux", "MAYBE"), "input:4:"),
        (&log("linux", "FAIL").replace("/a/", "/../"), "input:2:"),
        (&lines(&[test_end(TEST, "FAIL")]), "no `suite_start`"),
    ] {
        let sandbox = Sandbox::empty();
        sandbox.update_from(&[], text).expect(2).says(words);
        assert!(!sandbox.has("meta"));
    }
}
