//! Definitions that are not where a run looks first must not pass for deleted or unchanged.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use crate::common::{DEFINITIONS, Sandbox};

const TEST: &str = "directory: css\ntests: [{name: a, code: f();}]";

fn checkout(glob: &str) -> Sandbox {
    let sandbox = Sandbox::checkout("[]");
    sandbox.write("wptsmith.yaml", format!("general: ['{glob}']"));
    sandbox.write("own/tools/b.yaml", TEST.replace("css", "dom"));
    sandbox
}

#[test]
fn a_glob_does_not_pass_over_a_submodule_that_is_not_checked_out() {
    let library = Sandbox::empty();
    library.write("tools/a.yaml", TEST);
    library.commit();
    for glob in ["*/tools/*.yaml", "*/*/*.yaml"] {
        let sandbox = checkout(glob);
        sandbox.commit();
        // `Sandbox::git` splits at spaces, and the library's path has one.
        symlink(library.root(), sandbox.path(".git/library")).unwrap();
        sandbox.git("submodule add -q ./.git/library library");
        sandbox.generate();
        sandbox.commit();
        sandbox.git("submodule deinit -q library");
        sandbox.replace("own/tools/b.yaml", "name: a", "name: b");
        sandbox
            .run(&["generate", "--prune"])
            .expect(0)
            .says("its definition may be in library");
        assert!(
            sandbox.has("css/a.html") && !sandbox.has("dom/a.html"),
            "{glob}"
        );
        sandbox.run(&["check", "--strict"]).expect(0);
    }
}

#[test]
fn a_glob_does_not_pass_over_a_broken_link() {
    let (sandbox, elsewhere) = (checkout("*/tools/*.yaml"), Sandbox::empty());
    elsewhere.write("a.yaml", TEST);
    symlink(elsewhere.path("a.yaml"), sandbox.path("own/tools/a.yaml")).unwrap();
    sandbox.generate();
    drop(elsewhere);
    sandbox
        .run(&["generate", "--prune"])
        .expect(2)
        .says("a.yaml");
    assert!(sandbox.has("css/a.html"));
}

#[test]
fn a_hook_that_leaves_the_repository_still_judges_the_coming_commit() {
    let sandbox = Sandbox::project("- {name: 2d.a, code: f();}");
    sandbox.generate();
    sandbox.commit();
    let hook = ".git/hooks/pre-commit";
    let binary = env!("CARGO_BIN_EXE_wptsmith");
    sandbox.write(
        hook,
        format!("#!/bin/sh\ntop=$PWD; cd /\n'{binary}' check --staged --root \"$top\"\necho $? >\"$top/status\"\n"),
    );
    fs::set_permissions(sandbox.path(hook), fs::Permissions::from_mode(0o755)).unwrap();
    sandbox.replace(DEFINITIONS, "f()", "g()");
    sandbox.git("commit -q -a -m stale");
    assert_eq!(sandbox.read("status"), "1\n");
}
