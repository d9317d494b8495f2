//! `diff --render`

use serde_json::Value;

use crate::common::Sandbox;
use crate::edit_loop::{YAML, project};
use crate::support::*;

fn render(sandbox: &Sandbox, arguments: &[&str]) -> String {
    let _turn = browser_turn();
    let options = [
        "diff",
        "--base=main",
        "--render",
        "-bchromium",
        "--timeout-multiplier=6",
    ];
    sandbox
        .run(&[&options, arguments].concat())
        .expect(0)
        .stdout
}

#[test]
fn new_failures_come_first_with_their_pictures_and_nothing_is_written() {
    let sandbox = project();
    let output = sandbox.files("generated");
    sandbox.replace(YAML, "calc({{ px }}px)", "10px");
    let page = render(&sandbox, &["--format=html"]);
    let cards: Vec<&str> = page.split("<article data-trend=").skip(1).collect();
    assert_eq!(cards.len(), 2);
    for words in [
        "new failure",
        "box-2.html",
        "PASS → FAIL",
        "alt=\"Before",
        "alt=\"After",
        "alt=\"Reference",
        "alt=\"Difference",
    ] {
        assert!(cards[0].contains(words), "{words} in {}", cards[0]);
    }
    assert!(cards[1].contains("PASS → PASS") && cards[1].contains("alt=\"After"));
    assert_eq!(sandbox.files("generated"), output);
}

#[test]
fn a_sample_has_each_group_and_says_so() {
    let sandbox = project();
    // Only the references change.
    sandbox.replace(YAML, "width: {{ px }}px", "width: {{ px }}.0px");
    sandbox.replace(YAML, "=== false", "=== true");
    let text = render(&sandbox, &["--format=markdown", "--render-limit=2"]);
    let table = "| `/a/other.html` | PASS | FAIL | **new failure** |\n| `/a/box-1.html` | PASS | PASS | still passing |\n\n";
    assert!(
        text.contains(table) && text.contains("2 of the 3 affected test files"),
        "{text}"
    );
}

#[test]
fn a_renumbered_test_is_compared_with_itself() {
    let sandbox = project();
    sandbox.replace(YAML, "10, 20", "20");
    let report: Value = serde_json::from_str(&render(&sandbox, &["--format=json"])).unwrap();
    let row = |test: &Value| format!("{} {} {}", test["id"], test["old_id"], test["change"]);
    let rows: Vec<String> = report["rendering"]["tests"]
        .as_array()
        .unwrap()
        .iter()
        .map(row)
        .collect();
    assert_eq!(
        rows,
        [
            r#""/a/box-1.html" null "removed""#,
            r#""/a/box-1.html" "/a/box-2.html" "still passing""#
        ]
    );
}
