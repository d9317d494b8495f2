//! What lint looks at, and the ways to allow a finding outside a definition.

use crate::by_hand::findings;
use crate::common::Sandbox;

const FAULT: &str = "t.step_func(f);\n";

#[test]
fn a_generated_file_leads_to_its_definition() {
    let sandbox = Sandbox::checkout("[]");
    sandbox.write(
        "wptsmith.yaml",
        "{general: t/tools/a.yaml, suites: general}",
    );
    let definitions = "directory: t\ntests:\n- name: a\n  code: t.step_func(g);\n- name: b\n  code: t.step_func(h);\n  owner: me";
    sandbox.write("t/tools/a.yaml", definitions);
    sandbox.write("t/own.any.js", FAULT);
    sandbox.generate();
    let all = [
        "uncalled-step own.any.js:1",
        "uncalled-step a.yaml:4",
        "uncalled-step a.yaml:6",
        "unused-key a.yaml:7",
    ];
    assert_eq!(findings(&sandbox, &["t"]), all[..3]);
    assert_eq!(findings(&sandbox, &["t/a.html"]), all[1..2]);
    assert_eq!(findings(&sandbox, &["t/tools"]), all[1..]);
    assert_eq!(findings(&sandbox, &[]), all[1..]);

    sandbox.write("t/tools/a.yaml", "tests: [");
    assert_eq!(findings(&sandbox, &["t/own.any.js"]), all[..1]);
}

#[test]
fn variants_that_do_the_same_are_found_in_any_layout() {
    for layout in ["multi_files", "single_file"] {
        let sandbox = Sandbox::empty();
        let definition = format!(
            "tests:\n- name: t{{{{ file_serial }}}}\n  desc: '{{{{ n }}}}'\n  variants: ['n in [1, 2]']\n  variants_layout: [{layout}]\n  code: f();"
        );
        sandbox.write("yaml/general/a.yaml", &definition);
        sandbox
            .run(&["lint", "--strict"])
            .expect(1)
            .says("1 duplicate-test");
        sandbox.write(
            "yaml/general/a.yaml",
            definition.replace("f()", "f({{ n }})"),
        );
        sandbox.run(&["lint", "--strict"]).expect(0);
    }
}

#[test]
fn a_comment_or_a_line_of_the_list_allows_a_finding() {
    let sandbox = Sandbox::empty();
    sandbox.write(
        "t/a.any.js",
        format!("// wptsmith: allow early-call, uncalled-step It is on purpose.\n{FAULT}a"),
    );
    sandbox.write(
        "t/b.any.js",
        format!("// wptsmith: allow uncalled-stpe\n{FAULT}b"),
    );
    sandbox.write("t/c.any.js", format!("{FAULT}{FAULT}"));
    sandbox.write("t/vendor/d.any.js", FAULT);
    sandbox.write("lint.ignore", "uncalled-step: t/c.*: 2\n*: t/vendor/*\n");
    assert_eq!(
        findings(&sandbox, &["--root", ".", "t"]),
        [
            "invalid-allow b.any.js:1",
            "uncalled-step b.any.js:2",
            "uncalled-step c.any.js:1"
        ]
    );
}

#[test]
fn a_baseline_lets_only_new_findings_fail() {
    let sandbox = Sandbox::empty();
    sandbox.write("t/a.any.js", FAULT);
    sandbox
        .run(&["lint", "t", "--write-baseline", "known.txt"])
        .expect(0)
        .says("Wrote 1 finding");
    sandbox.write("t/a.any.js", format!("moved();\n  {FAULT}"));
    assert_eq!(
        findings(&sandbox, &["t", "--baseline", "known.txt"]),
        [""; 0]
    );
    let mut elsewhere = sandbox.command(&["lint", ".", "--baseline", "../known.txt"]);
    assert!(
        elsewhere
            .current_dir(sandbox.path("t"))
            .output()
            .unwrap()
            .status
            .success()
    );

    sandbox.write("t/a.any.js", format!("{FAULT}{FAULT}"));
    assert_eq!(
        findings(&sandbox, &["t", "--baseline", "known.txt"]),
        ["uncalled-step a.any.js:2"]
    );
    sandbox
        .run(&["lint", "t", "--baseline", "t/a.any.js"])
        .expect(2)
        .says("a.any.js:1:1");
    sandbox
        .run(&["lint", "t", "--write-baseline", "t/a.any.js"])
        .expect(2)
        .says("no baseline");
    assert_eq!(sandbox.read("t/a.any.js"), FAULT.repeat(2));
}

#[test]
fn changed_takes_what_the_branch_touched() {
    let sandbox = Sandbox::empty();
    sandbox.write("t/old.any.js", format!("{FAULT}old"));
    sandbox.write("t/gone.any.js", "gone");
    sandbox.write("t/r.html", "<link rel=match href=reference/r-ref.html><p>a");
    sandbox.write("t/reference/r-ref.html", "<p>b");
    sandbox.commit();
    sandbox.git("branch -M main");
    sandbox.git("checkout -b work");
    sandbox.write("t/committed.any.js", format!("{FAULT}committed"));
    sandbox.git("rm t/gone.any.js");
    sandbox.commit();
    sandbox.write("u/untracked.any.js", FAULT);
    sandbox.write("t/reference/r-ref.html", "<p>a");
    let all = [
        "uncalled-step committed.any.js:1",
        "same-reference r.html:1",
        "uncalled-step untracked.any.js:1",
    ];
    assert_eq!(findings(&sandbox, &["--changed"]), all);
    assert_eq!(findings(&sandbox, &["--changed", "HEAD"]), all[1..]);
    assert_eq!(findings(&sandbox, &["u", "--changed"]), all[2..]);
    sandbox
        .run(&["lint", "--changed", "nowhere"])
        .expect(2)
        .says("no revision `nowhere`");
}

#[test]
fn a_path_without_tests_is_refused() {
    let sandbox = Sandbox::empty();
    sandbox.write("t/a.txt", "");
    sandbox
        .run(&["lint", "t"])
        .expect(2)
        .says("no test or definition");
    sandbox
        .run(&["lint", "t/a.html"])
        .expect(2)
        .says("cannot open");
}
