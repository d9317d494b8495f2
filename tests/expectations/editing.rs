//! An update changes only the lines that it concerns, or nothing at all.

use super::*;

#[test]
fn new_files_are_laid_out_as_upstreams_are() {
    let results = [
        result(
            "/a/t.html?b",
            "ERROR",
            &[("z", "FAIL"), ("ok", "PASS"), ("y", "NOTRUN")],
        ),
        result("/a/t.html?a", "TIMEOUT", &[]),
        result("/a/t.html?c", "OK", &[("x", "FAIL")]),
    ];
    assert_eq!(
        updated("", &[], &[report(json!({}), &results)]),
        "[t.html?b]\n  expected: ERROR\n  [z]\n    expected: FAIL\n\n  [y]\n    expected: NOTRUN\n\n\n\
         [t.html?a]\n  expected: TIMEOUT\n\n[t.html?c]\n  [x]\n    expected: FAIL\n"
    );
}

#[test]
fn other_lines_keep_their_bytes_and_new_ones_follow_the_file() {
    let before = "# Top\n\n[t.html]  # here\n    bug :'7'  \n    [a]\n        expected:   FAIL  # why\n    \
                  [b]\n        expected: [ FAIL,\n  PASS ]\n    [c]\n        expected: FAIL";
    let after = before
        .replace("FAIL  # why", "TIMEOUT  # why")
        .replace("[c]", "[d]");
    let reports = [subtests(
        "chrome",
        &[
            ("a", "TIMEOUT"),
            ("b", "PASS"),
            ("c", "PASS"),
            ("d", "FAIL"),
        ],
    )];
    let styles: [fn(&str) -> String; 3] = [
        str::to_owned,
        |text| format!("{text}\n\n\n"),
        |text| format!("\u{FEFF}{}", text.replace('\n', "\r\n")),
    ];
    for style in styles {
        assert_eq!(updated(&style(before), &[], &reports), style(&after));
    }
}

#[test]
fn what_became_the_default_goes_with_its_blank_lines() {
    let subtest = |name: &&str| format!("  [{name}]\n    expected: FAIL\n");
    let file = |names: &[&str]| {
        format!(
            "[t.html]\n{}",
            names.iter().map(subtest).collect::<Vec<_>>().join("\n")
        )
    };
    for (passing, left) in [("a", ["b", "c"]), ("b", ["a", "c"]), ("c", ["a", "b"])] {
        assert_eq!(
            updated(
                &file(&["a", "b", "c"]),
                &[],
                &[subtests("chrome", &[(passing, "PASS")])]
            ),
            file(&left)
        );
    }
    assert_eq!(
        updated(&file(&["a"]), &[], &[subtests("chrome", &[("a", "PASS")])]),
        ""
    );
}

#[test]
fn comments_and_unknown_keys_outlive_their_values() {
    for (before, after) in [
        ("[t.html]\n  expected: FAIL # one\n", "[t.html]\n  # one\n"),
        ("# one\n[t.html]\n  expected: FAIL\n", "# one\n[t.html]\n"),
        ("# one\n\n[t.html]\n  expected: FAIL\n", "# one\n"),
        ("[t.html] # one\n  expected: FAIL\n", "[t.html] # one\n"),
        (
            "[t.html]\n  expected: FAIL\n  # one\n[u]\n",
            "[t.html]\n  # one\n[u]\n",
        ),
        (
            "[t.html]\n  expected: FAIL\n  bug: 7\n",
            "[t.html]\n  bug: 7\n",
        ),
        (
            "[t.html]\n  expected: # one\n    # two\n    if os == \"linux\": [FAIL, # three\n CRASH] # four\n",
            "[t.html]\n  # one\n  # two\n  # three\n  # four\n",
        ),
    ] {
        assert_eq!(
            updated(before, &[], &[outcome("chrome", "linux", "PASS")]),
            after
        );
    }
    let reports = [
        outcome("chrome", "mac", "FAIL"),
        outcome("chrome", "win", "FAIL"),
        outcome("chrome", "bsd", "PASS"),
    ];
    assert_eq!(
        updated(&plain("FAIL # one"), &[], &reports),
        rules(&[r#"if os == "bsd": PASS"#, "FAIL # one"])
    );
    assert_eq!(
        updated(&plain("[ERROR, # one\n CRASH] # two"), &[], &reports[..1]),
        "[t.html]\n  # one\n  expected: FAIL # two\n"
    );
}

#[test]
fn an_overridden_section_stays_overridden() {
    let before = plain("CRASH") + &plain("FAIL");
    assert_eq!(
        updated(&before, &[], &[outcome("chrome", "linux", "PASS")]),
        plain("CRASH") + "[t.html]\n"
    );
}

#[test]
fn a_dry_run_prints_a_diff() {
    let sandbox = Sandbox::with_metadata(&plain("FAIL"));
    let ran = sandbox
        .try_update(&["--dry-run"], &[outcome("chrome", "linux", "CRASH")])
        .expect(0);
    ran.says("-  expected: FAIL\n+  expected: CRASH\n")
        .says("would update 1 file: 1 changed");
    assert_eq!(sandbox.read(INI), plain("FAIL"));
}

#[test]
fn bad_input_changes_nothing() {
    let good = report(json!({}), &[result("/a/new.html", "FAIL", &[])]);
    let sandbox = Sandbox::with_metadata("[t.html\n");
    for (bad, words) in [
        (outcome("chrome", "linux", "FAIL"), "t.html.ini:1:1"),
        (
            outcome("chrome", "linux", "MAYBE"),
            "`MAYBE` is not a status",
        ),
        (
            json!({"results": []}),
            "1.json:1:14: missing field `run_info`",
        ),
        (json!("text"), "expected a wptreport"),
        (
            report(
                json!({}),
                &[result(&format!("/b/{}.html", "x".repeat(300)), "FAIL", &[])],
            ),
            "cannot write",
        ),
    ] {
        sandbox
            .try_update(&[], &[good.clone(), bad])
            .expect(2)
            .says(words);
        assert_eq!(sandbox.names("meta"), ["a/t.html.ini"]);
    }
    for (properties, words) in [
        (r#"{"propertys": []}"#, "unknown field `propertys`"),
        (r#"{"properties": ["a b"]}"#, "cannot be a variable"),
        (
            r#"{"properties": [], "dependents": {"os": []}}"#,
            "not among the `properties`",
        ),
    ] {
        sandbox.write("meta/update_properties.json", properties);
        sandbox
            .try_update(&[], std::slice::from_ref(&good))
            .expect(2)
            .says("update_properties.json:")
            .says(words);
    }
}

#[cfg(unix)]
#[test]
fn a_file_is_replaced_whole_and_keeps_its_mode() {
    use std::fs;
    use std::os::unix::fs::PermissionsExt;

    let sandbox = Sandbox::with_metadata(&plain("FAIL"));
    fs::set_permissions(sandbox.path(INI), fs::Permissions::from_mode(0o640)).unwrap();
    let opened_before = fs::File::open(sandbox.path(INI)).unwrap();
    sandbox.update(&[], &[outcome("chrome", "linux", "CRASH")]);
    assert_eq!(
        std::io::read_to_string(opened_before).unwrap(),
        plain("FAIL")
    );
    assert_eq!(
        fs::metadata(sandbox.path(INI))
            .unwrap()
            .permissions()
            .mode()
            & 0o777,
        0o640
    );
    assert_eq!(sandbox.names("meta"), ["a/t.html.ini"]);
}
