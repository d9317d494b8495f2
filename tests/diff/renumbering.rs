//! Tests that move to each other's names, and the report as JSON.

use serde_json::{Value, json};

use super::*;

const YAML: &str = "yaml/general/a.yaml";

fn numbered() -> Sandbox {
    let sandbox = Sandbox::empty();
    sandbox.write(
        YAML,
        "tests:\n- name: box-{{ serial }}\n  variants: [\"px in [10, 20, 30]\"]\n  code: |\n    start();\n    check({{ px }});\n",
    );
    sandbox.generate();
    sandbox
}

fn report(sandbox: &Sandbox) -> Value {
    serde_json::from_str(&sandbox.diff(&["--format", "json"])).unwrap()
}

#[test]
fn an_inserted_value_is_called_out_in_each_format() {
    let sandbox = numbered();
    sandbox.replace(YAML, "10, 20", "10, 15, 20");
    for format in ["text", "markdown", "html", "json"] {
        let report = sandbox.diff(&["--format", format]);
        for words in [
            "2 tests renumbered",
            "box-2.html → box-3.html",
            "box-{{ px | slug }}",
        ] {
            assert!(report.contains(words), "{words} in {report}");
        }
    }
}

#[test]
fn a_removed_value_counts_even_beside_an_edit_to_all_tests() {
    let sandbox = numbered();
    sandbox.replace(YAML, "10, 20", "20");
    sandbox.replace(YAML, "start", "begin");
    assert_eq!(
        report(&sandbox)["renumbered"],
        json!([
            { "old_path": "a/box-2.html", "path": "a/box-1.html" },
            { "old_path": "a/box-3.html", "path": "a/box-2.html" },
        ])
    );
}

#[test]
fn an_appended_or_edited_value_renumbers_nothing() {
    let sandbox = numbered();
    sandbox.replace(YAML, "20, 30", "21, 30, 40");
    let report = report(&sandbox);
    assert_eq!(report["renumbered"], json!([]));
    let file = |path, change| json!({ "path": path, "change": change, "old_path": null, "role": "test", "definition": "yaml/general/a.yaml:2" });
    assert_eq!(
        report["files"],
        json!([
            file("a/box-2.html", "changed"),
            file("a/box-4.html", "added")
        ])
    );
    let lines = report["groups"][0]["lines"].as_array().unwrap();
    assert!(
        lines
            .iter()
            .filter_map(Value::as_str)
            .any(|line| line.starts_with('+') && line.contains("check(21)"))
    );
}
