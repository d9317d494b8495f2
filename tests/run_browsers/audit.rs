//! `run --audit`. The definitions and pages in `audit/` say which findings they must give.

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

/// The file name, line and rule of each finding, in the order of the output.
fn findings(ran: &Ran) -> Vec<(String, u64, String)> {
    let describe = |line: &str| {
        let finding: Value = serde_json::from_str(line).unwrap();
        let text = |key: &str| finding[key].as_str().unwrap().to_owned();
        (
            text("file"),
            finding["line"].as_u64().unwrap(),
            text("rule"),
        )
    };
    ran.stderr.lines().map(describe).collect()
}

/// The line and rule of each arrow.
fn arrows(text: &str) -> impl Iterator<Item = (u64, String)> {
    (1..).zip(text.lines()).filter_map(|(number, line)| {
        let rule = line.split_once(" <- ")?.1.split(' ').next()?;
        Some((number, rule.to_owned()))
    })
}

/// Audits all tests, which must pass, and compares the findings with the arrows in `yaml`.
#[track_caller]
fn assert_arrows_hold(sandbox: &Sandbox, browser: &str, yaml: &str) {
    let files = sandbox.files("generated");
    let ran = audit(sandbox, browser, &["generated", "--message-format=json"]);
    let ran = ran.expect(1).says(" audited, 0 not; ");
    let found = findings(&ran).into_iter();
    let mut found: Vec<_> = found.map(|(_, line, rule)| (line, rule)).collect();
    found.sort();
    assert_eq!(found, arrows(yaml).collect::<Vec<_>>(), "in {browser}");
    assert!(sandbox.files("generated") == files);
}

fn with_harness() -> Sandbox {
    let sandbox = Sandbox::empty();
    sandbox.write("testharness.js", harness_source());
    sandbox
}

#[test]
fn tests_that_are_written_by_hand_are_audited_and_the_gravest_findings_come_first() {
    let sandbox = with_harness();
    let mut wanted = Vec::new();
    for file in include_str!("audit/by-hand.txt").split("\n==> ").skip(1) {
        let (path, text) = file.split_once('\n').unwrap();
        sandbox.write(path, text);
        wanted.extend(arrows(text).map(|(line, rule)| (path.to_owned(), line, rule)));
    }
    wanted.sort();
    for browser in ["chromium", "firefox"] {
        let ran = audit(
            &sandbox,
            browser,
            &["--root=.", "t", "--message-format=json"],
        );
        let mut found = findings(&ran.expect(1).says(" audited, 0 not; "));
        let last = |name| found.iter().rposition(|(file, ..)| file == name);
        assert!(last("t/only-assertion.xhtml") < last("t/callbacks.html"));
        found.sort();
        assert_eq!(found, wanted, "in {browser}");
    }
}

const EMPTY_LOOP: &str = "test(() => [].forEach(item => assert_true(item)));";

#[test]
fn a_page_that_probes_might_change_is_served_as_it_is() {
    let sandbox = with_harness();
    let columns = "setup({allow_uncaught_exception: true}); async_test(t => {
        onerror = t.step_func_done((message, file, line, colno) => assert_less_than(colno, 40)); });
        </script><script>
assert_true(self === top); null.a;";
    sandbox.write("t/columns.html", harness_page(columns));
    let broken = "setup({allow_uncaught_exception: true}); test(() => {});</script><script>{";
    sandbox.write("t/broken.html", harness_page(broken));
    let (before, after) = (
        "<meta charset=windows-1252>",
        harness_page("test(() => assert_equals('@', '\\xE9'));"),
    );
    let to_latin = |byte| if byte == b'@' { 0xE9 } else { byte };
    sandbox.write(
        "t/latin.html",
        before
            .bytes()
            .chain(after.bytes())
            .map(to_latin)
            .collect::<Vec<_>>(),
    );
    audit(&sandbox, "chromium", &["--root=.", "t"])
        .expect(0)
        .says("column numbers, which probes would change:\n  /t/columns.html")
        .says("does not parse:\n  /t/broken.html")
        .says("audit: 1 test audited, 2 not; 0 findings");
}

#[test]
fn a_baseline_or_a_list_excuses_a_finding() {
    let sandbox = with_harness();
    sandbox.write("t/old.html", harness_page(EMPTY_LOOP));
    let with = |option| audit(&sandbox, "chromium", &["--root=.", "t", option]);
    with("--write-baseline=known").expect(0);
    sandbox.write("t/new.html", harness_page(EMPTY_LOOP));
    sandbox.write("t/listed.html", harness_page(EMPTY_LOOP));
    sandbox.write("lint.ignore", "unreached-assertion: t/listed.html\n");
    with("--baseline=known")
        .expect(1)
        .says("t/new.html:")
        .says("3 tests audited, 0 not; 1 finding");
    run(&sandbox, &["t", "--baseline=known"])
        .expect(2)
        .says("`--audit`, which is not given");
}

#[test]
fn format_2_is_audited_too() {
    let yaml = include_str!("audit/format-2.yaml");
    let sandbox = Sandbox::empty();
    sandbox.write("yaml/general/case.yaml", yaml);
    assert_arrows_hold(&generated(sandbox), "chromium", yaml);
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
        .says(&format!("would write:\n  {tests}/2d.edited.html"))
        .says(&format!("did not pass in full:\n  {tests}/2d.failing.html"))
        .says("audit: 2 tests audited, 2 not; 0 findings");

    // The probes' notes travel in the messages, and must not stay there.
    let log = report(&sandbox, "log.json");
    let messages: Vec<&str> = log["results"]
        .as_array()
        .unwrap()
        .iter()
        .filter_map(|result| result["subtests"][0]["message"].as_str())
        .collect();
    assert_eq!(messages, ["assert_true: 1 > 2 expected true got false"]);

    audit(
        &sandbox,
        "chromium",
        &[&format!("{ELEMENT}/2d.edited.html")],
    )
    .expect(2)
    .says("none of the tests can be audited, because they differ");
    sandbox.write(DEFINITIONS, "- name: 2d.a\n  code: '@asert 1;'\n");
    audit(&sandbox, "chromium", &[ELEMENT])
        .expect(1)
        .says("judged as they are on the disk")
        .says("audit: 3 tests audited, 1 not; 0 findings");
}
