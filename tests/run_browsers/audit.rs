//! `run --audit`. The definitions in `audit/` say which findings they must give.

use serde_json::Value;

use crate::common::{DEFINITIONS, Ran, Sandbox};
use crate::support::{browser_turn, harness_page, harness_source, report, run};

const ELEMENT: &str = "generated/html/canvas/element/t";

fn generated(sandbox: Sandbox) -> Sandbox {
    sandbox.write("testharness.js", harness_source());
    sandbox.run(&["generate"]).expect(0);
    sandbox
}

fn audit(sandbox: &Sandbox, browser: &str, arguments: &[&str]) -> Ran {
    let _turn = browser_turn();
    let common = [
        "--audit",
        "--testharness=testharness.js",
        "--timeout-multiplier=6",
        "--browser",
        browser,
    ];
    run(sandbox, &[&common, arguments].concat())
}

/// Audits all tests, which must pass, and compares the findings with the arrows in `yaml`.
#[track_caller]
fn assert_arrows_hold(sandbox: &Sandbox, browser: &str, yaml: &str) {
    let files = sandbox.files("generated");
    let ran = audit(sandbox, browser, &["generated", "--message-format=json"]);
    let ran = ran.expect(1).says(" audited, 0 not; ");
    let describe = |line: &str| {
        let finding: Value = serde_json::from_str(line).unwrap();
        format!("{}: {}", finding["line"], finding["rule"].as_str().unwrap())
    };
    let found: Vec<String> = ran.stderr.lines().map(describe).collect();
    let wanted: Vec<String> = (1..)
        .zip(yaml.lines())
        .filter_map(|(number, line)| Some(format!("{number}: {}", line.split_once(" <- ")?.1)))
        .collect();
    assert_eq!(found, wanted, "in {browser}");
    assert!(sandbox.files("generated") == files);
}

#[test]
fn assertions_that_prove_nothing_are_found_at_their_lines() {
    let yaml = include_str!("audit/assertions.yaml");
    let sandbox = generated(Sandbox::project(yaml));
    for browser in ["chromium", "firefox"] {
        assert_arrows_hold(&sandbox, browser, yaml);
    }
}

#[test]
fn a_reftest_is_blank_if_it_shows_only_labels() {
    let yaml = include_str!("audit/reftests.yaml");
    let sandbox = generated(Sandbox::project(yaml));
    for browser in ["chromium", "firefox"] {
        assert_arrows_hold(&sandbox, browser, yaml);
    }
}

#[test]
fn the_general_suite_is_audited_too() {
    let yaml = include_str!("audit/general.yaml");
    let sandbox = Sandbox::empty();
    sandbox.write("yaml/general/case.yaml", yaml);
    assert_arrows_hold(&generated(sandbox), "chromium", yaml);
}

/// The element test leaves out an assertion, and the worker test runs `in_worker` before it.
fn with_worker_branch(in_worker: &str) -> Sandbox {
    generated(Sandbox::project(&format!(
        "
- name: 2d.a
  canvas_types: [HtmlCanvas, Worker]
  code: |
    @assert true;
    if (typeof document === 'undefined') {{
      {in_worker}
      @assert ctx.lineWidth === 1;
    }}
"
    )))
}

#[test]
fn a_variant_that_was_not_selected_is_asked_before_a_finding() {
    audit(&with_worker_branch(""), "chromium", &[ELEMENT])
        .expect(0)
        .says("Running 1 other test")
        .says("chromium: 1 passed")
        .says("audit: 1 test audited, 0 not; 0 findings");
    audit(&with_worker_branch("return;"), "chromium", &[ELEMENT])
        .expect(1)
        .says(&format!("{DEFINITIONS}:8:7"));
    audit(&with_worker_branch("throw 1;"), "chromium", &[ELEMENT])
        .expect(0)
        .says("another variant might reach, and that one did not pass:\n  /html/canvas/element/t/2d.a.html")
        .says("audit: 0 tests audited, 1 not; 0 findings");
}

#[test]
fn each_test_that_cannot_be_judged_is_named_with_the_reason() {
    let sandbox = generated(Sandbox::project(
        "
- name: '2d'
  canvas_types: [HtmlCanvas]
  code: '@assert {{ variant_name != \"failing\" and \"1\" or \"1 > 2\" }};'
  variants: [{sound: {}, failing: {}, edited: {}}]
",
    ));
    let page = harness_page("test(() => {}, 'a');");
    sandbox.write(&format!("{ELEMENT}/2d.edited.html"), &page);
    sandbox.write(&format!("{ELEMENT}/own.html"), &page);
    let tests = "/html/canvas/element/t";
    audit(&sandbox, "chromium", &[ELEMENT, "--log-wptreport=log.json"])
        .expect(1)
        .says(&format!(
            "no definition generates them:\n  {tests}/own.html"
        ))
        .says(&format!("would write:\n  {tests}/2d.edited.html"))
        .says(&format!("did not pass in full:\n  {tests}/2d.failing.html"))
        .says("audit: 1 test audited, 3 not; 0 findings");

    // The probes' notes travel in the messages, and must not stay there.
    let log = report(&sandbox, "log.json");
    let messages: Vec<&str> = log["results"]
        .as_array()
        .unwrap()
        .iter()
        .filter_map(|result| result["subtests"][0]["message"].as_str())
        .collect();
    assert_eq!(messages, ["assert_true: 1 > 2 expected true got false"]);

    audit(&sandbox, "chromium", &[&format!("{ELEMENT}/own.html")])
        .expect(2)
        .says("none of the tests can be audited, because no definition generates them");
    sandbox.write(DEFINITIONS, "- name: 2d.a\n  code: '@asert 1;'\n");
    audit(&sandbox, "chromium", &[ELEMENT])
        .expect(2)
        .says("unknown macro");
}
