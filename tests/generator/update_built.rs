//! `update-built`, and the suites that it hands to a checkout's own `wpt`.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;

use crate::common::Sandbox;

const PAGE: &str = "html/canvas/element/t/2d.x.html";

/// Its `wpt` writes its arguments to `called`, in the working directory, and then runs `ending`.
fn checkout(ending: &str) -> Sandbox {
    let sandbox = Sandbox::checkout("- {name: 2d.x, code: 'f();'}");
    sandbox.write(
        "tools/ci/update_built.py",
        "scripts = {\n 'canvas': ['gentest.py'],\n 'tables': ['a/one.py', 'a/two.py'],\n 'fonts': ['b.py'],\n}",
    );
    sandbox.write(
        "wpt",
        format!("#!/bin/sh\necho \"$@\" >> called\n{ending}\n"),
    );
    fs::set_permissions(sandbox.path("wpt"), Permissions::from_mode(0o755)).unwrap();
    sandbox
}

#[test]
fn only_the_named_suites_that_wptsmith_lacks_are_handed_over() {
    let sandbox = checkout("");
    let mut command = sandbox.command(&["update-built", "--include", "fonts,tables", "fonts"]);
    crate::common::Ran::of(command.current_dir(sandbox.path("tools"))).expect(0);
    assert!(!sandbox.has(PAGE));
    sandbox
        .run(&["update-built", "--include", "tables", "canvas"])
        .expect(0);
    assert!(sandbox.has(PAGE));
    sandbox.run(&["update-built"]).expect(0);
    assert_eq!(
        sandbox.read("called"),
        "update-built --include fonts tables\nupdate-built --include tables\n"
    );
}

#[test]
fn the_list_shows_them_and_runs_nothing() {
    let sandbox = checkout("");
    let all = sandbox
        .run(&["update-built", "--list"])
        .expect(0)
        .says("names them: tables, fonts.");
    assert!(
        all.stdout
            .starts_with("canvas\n  html/canvas/tools/yaml/case.yaml\n")
    );
    assert!(!all.stdout.contains("gentest.py"));
    let one = sandbox
        .run(&["update-built", "--list", "--include", "fonts"])
        .expect(0);
    assert_eq!(one.stdout, "fonts\n  b.py  (run by `wpt update-built`)\n");
    assert!(all.stdout.ends_with(&one.stdout));
    assert!(!sandbox.has("called"));
}

#[test]
fn an_unknown_suite_stops_everything() {
    let sandbox = checkout("");
    let ran = sandbox.run(&["update-built", "--include", "canvas", "fonts", "tabels"]);
    ran.expect(2).says("did you mean `tables`?");
    assert!(!sandbox.has("called") && !sandbox.has(PAGE));
    let project = Sandbox::project("");
    project
        .run(&["update-built", "--include", "css-ui"])
        .expect(2)
        .says("need a checkout");
}

#[test]
fn a_failure_of_wpt_is_passed_on() {
    let arguments = ["update-built", "--include", "fonts"];
    checkout("exit 3")
        .run(&arguments)
        .expect(1)
        .says("--include fonts` failed");
    let circle = checkout(&format!("exec '{}' \"$@\"", env!("CARGO_BIN_EXE_wptsmith")));
    circle.run(&arguments).expect(1).says("hands a suite back");
}
