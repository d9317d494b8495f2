//! Files that WPT's manifest, server or lint would not take as they are meant.

use crate::common::Sandbox;
use crate::{outputs, project, refused};

const CODE: &str = "code: f();";
const REFTEST: &str = "html: <p>a, reference: <p>b";

/// The folder is on line 2, and the definition on line 4.
fn file(format: u8, directory: &str, keys: &str) -> String {
    format!("format: {format}\ndirectory: '{directory}'\ntests:\n- {{{keys}}}\n")
}

/// Each finding as `rule:line`.
#[track_caller]
fn findings(sandbox: &Sandbox) -> Vec<String> {
    let ran = sandbox.run(&["lint", "--message-format", "json"]);
    let lines = ran.stderr.lines().filter(|line| line.starts_with('{'));
    let findings = lines.map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
    findings
        .map(|found| format!("{}:{}", found["rule"].as_str().unwrap(), found["line"]))
        .collect()
}

/// Format 2 refuses it, and format 1 generates it and leaves it to lint.
#[track_caller]
fn doubted(directory: &str, keys: &str, rule_and_line: &str, words: &str) {
    let (_, line) = rule_and_line.split_once(':').unwrap();
    refused(&file(2, directory, keys), &format!("{line}:")).says(words);
    let sandbox = project(&file(1, directory, keys));
    sandbox.generate();
    assert!(
        findings(&sandbox).contains(&rule_and_line.to_owned()),
        "{keys}: {:?}",
        findings(&sandbox)
    );
    sandbox.run(&["lint"]).expect(1);
}

#[test]
fn a_value_does_not_choose_the_type_the_flags_or_the_url() {
    for (name, value, kind, words) in [
        ("t-{{ v }}", "print", CODE, "a print reftest"),
        ("t-{{ v }}", "print", REFTEST, "a print reftest"),
        ("t.{{ v }}", "https", CODE, "as a flag"),
        ("t.{{ v }}", "window", CODE, "`.window.html`"),
        ("t.{{ v }}", "any.worker", CODE, "`.any.worker.html`"),
        ("t{{ v }}", "#0f0", CODE, "in a URL"),
        ("t{{ v }}", "%20", CODE, "in a URL"),
        ("t{{ v }}", "1..2", CODE, "two dots"),
    ] {
        let keys = format!("name: '{name}', variants: [\"v in ['{value}']\"], {kind}");
        doubted("a", &keys, "mistaken-page:4", words);
    }
}

#[test]
fn what_the_author_typed_counts_as_meant() {
    for (name, kind) in [
        ("t-print", REFTEST),
        ("t-manual", CODE),
        ("t.https", CODE),
        ("t.tentative", REFTEST),
    ] {
        let found = outputs(&file(2, "a", &format!("name: {name}, {kind}")));
        let start = format!("{name}.html=");
        assert!(found.iter().any(|file| file.starts_with(&start)), "{name}");
    }
}

#[test]
fn a_folder_that_changes_the_meaning_is_named() {
    for (directory, words) in [
        ("", "top level"),
        ("common", "no tests in `common/`"),
        ("dom/support/x", "no tests in"),
        ("dom/crashtests", "a crash test, not a testharness test"),
    ] {
        let keys = format!("name: t, {CODE}");
        doubted(directory, &keys, "mistaken-page:2", words);
    }
}

#[test]
fn content_that_wpt_would_misread_or_not_serve() {
    for (keys, words) in [
        ("code: f(), scripts: /dom/tools/a.js", "hides `/dom/tools/`"),
        ("code: f(), globals: [worker-module]", "no scope"),
        (
            "code: f(), html: <link rel=match href=about:blank>",
            "ignore the reference",
        ),
        (
            "html: a, reference: b, scripts: /resources/testharness.js",
            "a testharness test, not a reftest",
        ),
    ] {
        doubted("a", &format!("name: t, {keys}"), "mistaken-page:4", words);
    }
    let worker = "name: t, script: worker, code: f(), scripts: /dom/tools/a.js";
    refused(&file(2, "a", worker), "4:").says("hides `/dom/tools/`");
}

#[test]
fn exact_files_need_only_be_portable_and_spare_the_manifest() {
    let keys = |path| format!("name: t, files: [{{path: '{path}', body: x}}]");
    for path in ["a*b.txt", "aux.txt", "b./c.txt"] {
        doubted("a", &keys(path), "unportable-name:4", "Windows");
    }
    doubted("a", &keys("t-print.html"), "broken-manifest:4", "manifest");
    assert_eq!(
        outputs(&file(2, "a", &keys("t.window.html"))),
        ["t.window.html=x"]
    );
}

#[test]
fn what_wpt_s_lint_rejects_is_a_warning_at_its_line() {
    let sandbox = project(
        "format: 2
directory: css/a
data: {nothing: ''}
tests:
- name: t
  html: |
    <div/>
    <p style='font: 9px Ahem'>a {{ nothing }}
    <p>b
  code: |
    setTimeout(f, 1);
    console.log(1);
",
    );
    assert_eq!(
        findings(&sandbox),
        [
            "MISSING-LINK:5",
            "HTML INVALID SYNTAX:7",
            "AHEM SYSTEM FONT:8",
            "TRAILING WHITESPACE:8",
            "SET TIMEOUT:11",
            "CONSOLE:12"
        ]
    );
    sandbox.run(&["lint"]).expect(0);
    sandbox.write(
        "lint.ignore",
        "# why\nSET TIMEOUT, CONSOLE: css/*\nMISSING-LINK: css/b/*\nTRAILING WHITESPACE: css/a/t.html: 1\n",
    );
    let rules = findings(&sandbox).join(" ");
    assert!(!rules.contains("SET TIMEOUT") && !rules.contains("CONSOLE"));
    assert!(rules.contains("MISSING-LINK") && rules.contains("TRAILING WHITESPACE"));
}

#[test]
fn a_long_path_is_allowed_by_either_name() {
    for (allowed, expected) in [("", 1), ("long-path", 0), ("PATH LENGTH", 0)] {
        let name = "t".repeat(145);
        let keys = format!("name: {name}, {CODE}, lint: {{allow: [{allowed}]}}");
        let sandbox = project(&file(1, "a", &keys));
        sandbox.run(&["lint", "--strict"]).expect(expected);
    }
}

#[test]
fn the_default_templates_give_wpt_s_lint_no_cause() {
    let sandbox = project(
        "format: 2
directory: css/a
tests:
- {name: 'r(1)+50%', help: 'https://a.test/', html: <p>a, reference: <p>b}
- {name: waits, help: 'https://a.test/', html: <p>a, reference: <p>b, code: f();}
- {name: page, help: 'https://a.test/', code: f();, timeout: long, scripts: /common/utils.js}
",
    );
    sandbox.run(&["lint", "--strict"]).expect(0);
}
