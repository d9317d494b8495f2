//! Sparse checkouts: what git leaves out is neither missing nor written.

use std::fs;
use std::process::Command;

use crate::common::{DEFINITIONS, Ran, Sandbox};

const TWO: &str =
    "- {name: 2d.a, code: f();, expected: \"size 1 1\\n\"}\n- {name: 2d.b, code: f();}\n";
const CHECKOUT_DEFINITIONS: &str = "html/canvas/tools/yaml/case.yaml";
const PAGE: &str = "html/canvas/element/t/2d.a.html";

#[track_caller]
fn git(sandbox: &Sandbox, line: &str) -> String {
    let mut command = Command::new("git");
    command
        .current_dir(sandbox.root())
        .env("GIT_CONFIG_GLOBAL", sandbox.path("no-settings"))
        .env_remove("GIT_DIR")
        .env_remove("GIT_INDEX_FILE")
        .args(["-c", "user.name=t", "-c", "user.email=t@example.test"])
        .args(line.split(' '));
    Ran::of(&mut command).expect(0).stdout
}

fn committed(sandbox: Sandbox) -> Sandbox {
    sandbox.generate();
    for line in ["init -q .", "add -A", "commit -qm first"] {
        git(&sandbox, line);
    }
    sandbox
}

#[test]
fn files_outside_the_sparse_folders_are_left_alone() {
    for patterns in [
        "html/canvas/tools html/canvas/element",
        "--sparse-index html/canvas/tools html/canvas/element",
        "--no-cone /* !offscreen/ !resources/",
    ] {
        let sandbox = committed(Sandbox::checkout(TWO));
        git(&sandbox, &format!("sparse-checkout set {patterns}"));
        sandbox
            .run(&["check"])
            .expect(0)
            .says("3 files up to date")
            .says("sparse");
        sandbox.generate().says("sparse");
        assert_eq!(git(&sandbox, "status --porcelain"), "", "{patterns}");

        // Inside the folders, a deleted file and a new test count as ever.
        fs::remove_file(sandbox.path(PAGE)).unwrap();
        sandbox.write(
            CHECKOUT_DEFINITIONS,
            format!("{TWO}- {{name: 2d.c, code: f();}}\n"),
        );
        sandbox.run(&["check"]).expect(1).says("2 missing");
        sandbox.generate().says("2 new");
        assert!(!sandbox.has("html/canvas/offscreen"), "{patterns}");

        git(&sandbox, "sparse-checkout disable");
        sandbox.run(&["check"]).expect(1).says("2 missing");
    }
}

#[test]
fn a_project_keeps_the_ledger_of_files_that_it_cannot_see() {
    let sandbox = committed(Sandbox::project(TWO));
    git(&sandbox, "sparse-checkout set yaml");
    sandbox.run(&["check"]).expect(0).says("sparse");
    sandbox.generate();
    assert_eq!(sandbox.names("generated"), [""; 0]);

    git(
        &sandbox,
        "sparse-checkout set yaml generated/html/canvas/offscreen",
    );
    let ledger = sandbox.read("generated/.wptsmith-files");
    sandbox.write(DEFINITIONS, "- {name: 2d.b, code: f();}\n");
    sandbox.generate().says("2 deleted");
    assert_eq!(sandbox.read("generated/.wptsmith-files"), ledger);

    git(&sandbox, "sparse-checkout disable");
    sandbox.generate().says("2d.a.png");
}

#[test]
fn a_folder_that_the_user_names_gets_every_file() {
    let sandbox = committed(Sandbox::checkout(TWO));
    git(&sandbox, "sparse-checkout set html/canvas/tools");
    sandbox.run(&["generate", "--out", "elsewhere"]).expect(0);
    assert!(sandbox.has(&format!("elsewhere/{PAGE}")));
}

#[test]
fn git_is_needed_only_in_a_sparse_checkout() {
    let sandbox = committed(Sandbox::checkout(TWO));
    let without_git = || Ran::of(sandbox.command(&["check"]).env("PATH", "")).expect(1);
    fs::remove_file(sandbox.path(PAGE)).unwrap();
    assert_eq!(without_git().stderr, "");
    git(&sandbox, "sparse-checkout set html/canvas/tools");
    without_git().says("cannot ask git");
}

#[cfg(feature = "cli")]
#[test]
fn lint_does_not_miss_a_resource_that_is_only_not_checked_out() {
    let sandbox = Sandbox::checkout("- {name: 2d.a, code: f();, images: [a/b.png, a/c.png]}");
    sandbox.write("images/a/b.png", "");
    sandbox.write("images/top.png", "");
    let sandbox = committed(sandbox);
    sandbox.run(&["lint"]).expect(1).says("1 missing-resource");
    git(&sandbox, "sparse-checkout set html images/other");
    sandbox.run(&["lint"]).expect(0);
}
