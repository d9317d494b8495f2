//! Which conditions an update writes, and whose expectations it leaves alone.

use super::*;

const CHROME_FAILS: &str = r#"if product == "chrome": FAIL"#;
const FIREFOX_FAILS: &str = r#"if product == "firefox": FAIL"#;

/// Chrome on Linux and macOS, then Firefox on the same.
fn four(statuses: [&str; 4]) -> Vec<Value> {
    let platforms = [
        ("chrome", "linux"),
        ("chrome", "mac"),
        ("firefox", "linux"),
        ("firefox", "mac"),
    ];
    platforms
        .iter()
        .zip(statuses)
        .map(|((product, os), status)| outcome(product, os, status))
        .collect()
}

#[test]
fn conditions_are_the_simplest_that_separate() {
    let firefox_on_mac = r#"if (product == "firefox") and (os == "mac"): "#;
    for (statuses, expected) in [
        (["PASS", "PASS", "PASS", "PASS"], String::new()),
        (["FAIL", "FAIL", "FAIL", "FAIL"], plain("FAIL")),
        (["FAIL", "FAIL", "PASS", "PASS"], rules(&[CHROME_FAILS])),
        (
            ["PASS", "FAIL", "PASS", "FAIL"],
            rules(&[r#"if os == "mac": FAIL"#]),
        ),
        (
            ["PASS", "PASS", "PASS", "FAIL"],
            rules(&[&format!("{firefox_on_mac}FAIL")]),
        ),
        (
            ["FAIL", "FAIL", "FAIL", "PASS"],
            rules(&[&format!("{firefox_on_mac}PASS"), "FAIL"]),
        ),
    ] {
        assert_eq!(
            updated("", &["--full"], &four(statuses)),
            expected,
            "{statuses:?}"
        );
    }
}

#[test]
fn dependents_only_break_ties() {
    let run = |os, version, debug, status| {
        report(
            json!({"os": os, "version": version, "debug": debug}),
            &[result(TEST, status, &[])],
        )
    };
    let updated = |reports: &[Value]| {
        let sandbox = Sandbox::empty();
        sandbox.write(
            "p.json",
            r#"{"properties": ["os", "debug"], "dependents": {"os": ["version"]}}"#,
        );
        sandbox.update(&["--properties-file", "p.json"], reports);
        sandbox.read(INI)
    };
    let (old, new) = (run("mac", 10, true, "PASS"), run("mac", 11, true, "FAIL"));
    assert_eq!(
        updated(&[old.clone(), new]),
        rules(&[r#"if (os == "mac") and (version == 11): FAIL"#])
    );
    assert_eq!(
        updated(&[old, run("mac", 11, false, "FAIL")]),
        rules(&["if not debug: FAIL"])
    );
}

#[test]
fn a_run_that_lacks_a_property_is_still_predicted() {
    let lacking = report(json!({"product": "chrome"}), &[result(TEST, "FAIL", &[])]);
    let reports = [lacking, outcome("chrome", "mac", "PASS")];
    assert_eq!(
        updated("", &[], &reports),
        rules(&[r#"if os == "mac": PASS"#, "FAIL"])
    );
}

#[test]
fn one_browsers_report_leaves_the_others_alone() {
    let either = r#"if product=='chrome' or product=='firefox': FAIL  # by hand"#;
    let chrome = |status| format!(r#"if product == "chrome": {status}"#);
    for (before, status, after) in [
        (rules(&[FIREFOX_FAILS]), "PASS", rules(&[FIREFOX_FAILS])),
        (
            rules(&[FIREFOX_FAILS]),
            "FAIL",
            rules(&[FIREFOX_FAILS, CHROME_FAILS]),
        ),
        (
            rules(&[CHROME_FAILS, FIREFOX_FAILS]),
            "PASS",
            rules(&[FIREFOX_FAILS]),
        ),
        (
            rules(&[CHROME_FAILS, FIREFOX_FAILS]),
            "CRASH",
            rules(&[&chrome("CRASH"), FIREFOX_FAILS]),
        ),
        (rules(&[either]), "PASS", rules(&[&chrome("PASS"), either])),
        (
            rules(&[FIREFOX_FAILS, "CRASH"]),
            "PASS",
            rules(&[FIREFOX_FAILS, &chrome("PASS"), "CRASH"]),
        ),
        (rules(&[&chrome("PASS"), "FAIL"]), "FAIL", plain("FAIL")),
        (rules(&[CHROME_FAILS]), "PASS", String::new()),
    ] {
        assert_eq!(
            updated(&before, &[], &[outcome("chrome", "linux", status)]),
            after,
            "{status} on\n{before}"
        );
    }
}

#[test]
fn a_plain_value_is_shared_once_the_tree_knows_of_other_browsers() {
    let passes = [outcome("chrome", "linux", "PASS")];
    assert_eq!(updated(&plain("FAIL"), &[], &passes), "");
    let listed = (
        "meta/update_properties.json",
        r#"{"properties": ["product", "os"]}"#.to_owned(),
    );
    for (name, text) in [listed, ("meta/b/t.html.ini", rules(&[FIREFOX_FAILS]))] {
        let sandbox = Sandbox::with_metadata(&plain("FAIL"));
        sandbox.write(name, text);
        sandbox.update(&[], &passes);
        assert_eq!(
            sandbox.read(INI),
            rules(&[r#"if product == "chrome": PASS"#, "FAIL"])
        );
        sandbox.update(&["--full"], &passes);
        assert!(!sandbox.has("meta/a"));
        sandbox.update(&[], &[outcome("chrome", "linux", "FAIL")]);
        assert_eq!(
            sandbox.has(INI).then(|| sandbox.read(INI).contains("if")),
            Some(name.ends_with(".ini"))
        );
    }
}

#[test]
fn conditions_on_unlisted_variables_survive() {
    let run = |status| {
        report(
            json!({"os": "win", "version": "10", "gpu": false}),
            &[result(TEST, status, &[])],
        )
    };
    let (gpu, old) = (
        "if gpu: CRASH",
        r#"if os == "win" and version == "XP": TIMEOUT"#,
    );
    assert_eq!(
        updated(&rules(&[gpu, "FAIL"]), &[], &[run("PASS")]),
        rules(&[gpu])
    );
    assert_eq!(
        updated(&rules(&[old]), &[], &[run("FAIL")]),
        rules(&[old, r#"if os == "win": FAIL"#])
    );
}

#[test]
fn full_forgets_other_configurations_and_subtests() {
    let before = format!("{}  [gone]\n    expected: FAIL\n", rules(&[FIREFOX_FAILS]));
    assert_eq!(
        updated(&before, &["--full"], &[outcome("chrome", "linux", "CRASH")]),
        plain("CRASH")
    );
    let disabled = "[t.html]\n  [off]\n    disabled: bug 7\n    expected: FAIL\n";
    assert_eq!(
        updated(disabled, &["--full"], &[subtests("chrome", &[])]),
        disabled
    );
    let by_hand = rules(&["if product != 'chrome': FAIL"]);
    assert_eq!(
        updated(
            &by_hand,
            &["--full"],
            &four(["PASS", "PASS", "FAIL", "FAIL"])
        ),
        by_hand
    );
}

#[test]
fn an_inherited_value_is_relied_on_only_where_upstream_reads_it() {
    let reports = [subtests("chrome", &[("fails", "FAIL"), ("passes", "PASS")])];
    let own = "[t.html]\n  expected: OK\n  [fails]\n    expected: FAIL\n\n  [passes]\n    expected: PASS\n";
    assert_eq!(
        updated("expected: FAIL\n", &[], &reports),
        format!("expected: FAIL\n\n{own}")
    );
    let has_section = "expected: CRASH\n[t.html]\n  bug: 7\n";
    let crashes = [outcome("chrome", "linux", "CRASH")];
    assert_eq!(updated(has_section, &[], &crashes), has_section);
    for flags in [&[][..], &["--full"]] {
        let sandbox = Sandbox::empty();
        sandbox.write("meta/__dir__.ini", "expected: FAIL\n");
        sandbox.update(flags, &reports);
        assert_eq!(sandbox.read(INI), own);
    }
}

#[test]
fn subsuites_are_configurations_and_skips_are_no_results() {
    let results = [
        json!({"test": TEST, "status": "FAIL", "subsuite": "gpu"}),
        result(TEST, "PASS", &[]),
    ];
    assert_eq!(
        updated("", &[], &[report(json!({}), &results)]),
        rules(&[r#"if subsuite == "gpu": FAIL"#])
    );
    assert_eq!(
        updated(
            &plain("FAIL"),
            &["--full"],
            &[outcome("chrome", "linux", "SKIP")]
        ),
        plain("FAIL")
    );
}
