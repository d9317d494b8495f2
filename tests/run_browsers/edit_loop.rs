//! Stale output, `--changed`, and `--watch` with definitions.

use crate::common::Sandbox;
use crate::support::*;

pub const YAML: &str = "yaml/general/a.yaml";
const DEFINITIONS: &str = r#"tests:
- name: box-{{ serial }}
  variants: ["px in [10, 20]"]
  style: 'div { height: 20px; background: green; }'
  html: '<div style="width: calc({{ px }}px)"></div>'
  reference: '<div style="width: {{ px }}px"></div>'
- name: other
  code: '@assert self.closed === false;'
"#;

/// Two reftests and a testharness test, generated and committed.
pub fn project() -> Sandbox {
    let sandbox = Sandbox::empty();
    sandbox.write(YAML, DEFINITIONS);
    sandbox.write("generated/resources/testharness.js", harness_source());
    sandbox.write(".gitignore", "/.*\n");
    sandbox.generate();
    sandbox.commit();
    sandbox
}

#[track_caller]
fn changed(sandbox: &Sandbox, arguments: &[&str]) -> Vec<String> {
    let ran = run(sandbox, &[arguments, &["--list"]].concat()).expect(0);
    let ids = ran
        .stdout
        .lines()
        .filter_map(|line| line.split('\t').next());
    ids.map(String::from).collect()
}

#[test]
fn stale_output_fails_by_definition_or_name_and_warns_by_path() {
    let sandbox = project();
    sandbox.replace(YAML, "width: {{ px }}px", "width: 99px");
    for test in [YAML, "box-1", "--changed"] {
        run(&sandbox, &[test])
            .expect(2)
            .says("box-1-ref.html differs from what its definition gives")
            .says("run `wptsmith generate`");
    }
    run(&sandbox, &["other", "--list"]).expect(0);

    let _turn = browser_turn();
    let by_path = [
        "generated/a/box-1.html",
        "-bchromium",
        PATIENT,
        "--timeout-multiplier=6",
    ];
    let ran = run(&sandbox, &by_path)
        .expect(0)
        .says("warning: the output is stale, in 1 file");
    assert!(!ran.stderr.contains("box-2"), "{ran:?}");
    sandbox.replace(YAML, "{{ serial }}", "{{ serial");
    run(&sandbox, &["box-1"]).expect(2).says("a.yaml:2");
    run(&sandbox, &by_path)
        .expect(0)
        .says("the output may be stale")
        .says("a.yaml:2");
}

#[test]
fn a_name_that_is_not_generated_yet_is_called_stale() {
    let sandbox = project();
    sandbox.replace(YAML, "10, 20", "10, 20, 30");
    run(&sandbox, &["box-3"])
        .expect(2)
        .says("box-3.html does not exist yet");
}

#[test]
fn an_orphan_that_a_checkout_keeps_stops_no_run() {
    let sandbox =
        Sandbox::checkout("- {name: 2d.a.old, code: x();}\n- {name: 2d.a.kept, code: y();}\n");
    sandbox.generate();
    sandbox.commit();
    sandbox.replace("html/canvas/tools/yaml/case.yaml", "a.old", "a.new");
    run(&sandbox, &["--changed", "--list"])
        .expect(2)
        .says("does not exist yet");
    sandbox.generate();
    assert!(
        changed(&sandbox, &["--changed"]).contains(&"/html/canvas/element/t/2d.a.new.html".into())
    );
    assert!(changed(&sandbox, &["2d.a"]).contains(&"/html/canvas/element/t/2d.a.old.html".into()));
}

#[test]
fn changed_selects_generated_tests_and_those_of_a_changed_reference() {
    let sandbox = project();
    assert_eq!(changed(&sandbox, &["--changed"]), [""; 0]);
    run(&sandbox, &["--changed", "-bchromium"])
        .expect(0)
        .says("affect no test");
    sandbox.git("checkout -q -b topic");
    sandbox.replace(YAML, "width: {{ px }}px", "width: {{ px }}.0px");
    sandbox.generate();
    sandbox.commit();
    assert_eq!(
        changed(&sandbox, &["--affected"]),
        ["/a/box-1.html", "/a/box-2.html"]
    );
    assert_eq!(
        changed(&sandbox, &["box-2", "other", "--changed"]),
        ["/a/box-2.html"]
    );
    assert_eq!(changed(&sandbox, &["--changed", "HEAD"]), [""; 0]);
    run(&sandbox, &["--changed", "absent"])
        .expect(2)
        .says("no revision `absent`");
}

#[test]
fn changed_follows_what_tests_written_by_hand_load() {
    let sandbox = wpt_root();
    for (name, text) in [
        ("t/style.html", "<link rel=match href=style-ref.html>"),
        (
            "t/style-ref.html",
            "<link rel=stylesheet href=support/a.css>",
        ),
        ("t/support/a.css", "p { background: url(a.png) }"),
        ("t/support/a.png", ""),
        ("t/script.window.js", "// META: script=/common/load.js\n"),
        (
            "common/load.js",
            "// See other.js.\nfetch(`${origin}/common/data.json`);",
        ),
        ("common/data.json", ""),
        ("common/other.js", ""),
        (
            "u/namesake.window.js",
            "fetch('support/a.png'); fetch(FOLDER + 'echo.py');",
        ),
        ("u/support/a.png", ""),
        ("u/support/echo.py", ""),
        (
            "v/idl.window.js",
            "// META: script=/resources/idlharness.js\nidl_test(['dom']);",
        ),
        ("interfaces/dom.idl", ""),
    ] {
        sandbox.write(name, text);
    }
    sandbox.commit();
    for (file, tests) in [
        ("t/support/a.png", &["/t/style.html"][..]),
        ("common/data.json", &["/t/script.window.html"]),
        ("common/data.json.headers", &["/t/script.window.html"]),
        ("common/other.js", &[]),
        ("u/support/echo.py", &["/u/namesake.window.html"]),
        (
            "t/__dir__.headers",
            &["/t/script.window.html", "/t/style.html"],
        ),
        ("interfaces/dom.idl", &["/v/idl.window.html"]),
    ] {
        sandbox.write(file, "edited");
        assert_eq!(changed(&sandbox, &["--changed"]), tests, "{file}");
        sandbox.commit();
    }
    sandbox.git("rm -q t/support/a.css");
    assert_eq!(changed(&sandbox, &["--changed"]), ["/t/style.html"]);
}

#[test]
fn watch_generates_lints_and_runs_only_what_a_save_affects() {
    let _turn = browser_turn();
    let sandbox = project();
    let save = |old, new| {
        sandbox.write(".saving", sandbox.read(YAML).replace(old, new));
        std::fs::rename(sandbox.path(".saving"), sandbox.path(YAML)).unwrap();
    };
    let wait = |file, words| wait_for(words, || sandbox.read(file).contains(words).then_some(()));
    save("{{ serial }}", "{{ serial");
    let options = [
        YAML,
        "--watch",
        "-v",
        "-bchromium",
        PATIENT,
        "--timeout-multiplier=6",
    ];
    let runner = Background::start(&sandbox, &mut command(&sandbox, &options));
    wait(".err", "Waiting for changes");
    assert!(sandbox.read(".err").contains("a.yaml:2"));

    save("{{ serial", "{{ serial }}");
    wait(".out", "3 passed");
    save("10, 20", "10, 20, 30");
    wait(".err", "The change affects 1 of 4 tests.");
    wait(".out", "1 passed");
    save("- name: other", "- name: o{{");
    wait(".err", "a.yaml:7");
    save("- name: o{{", "- name: other");
    wait(".err", "The change affects 0 of 4 tests.");
    save(
        "@assert self.closed === false;",
        "assert_not_equals(typeof self, undefined);",
    );
    wait(".err", "constant-assertion");
    save("calc({{ px }}px)", "99px");
    wait(".out", "3 failed");
    assert_eq!(
        sandbox
            .read(".err")
            .matches("starting /a/box-1.html")
            .count(),
        2
    );
    drop(runner);
    assert_nothing_is_left(&sandbox);
}
