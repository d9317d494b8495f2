//! Sparse checkouts: what git leaves out is neither missing nor written.

use std::fs;

use crate::common::{DEFINITIONS, Ran, Sandbox};

const TWO: &str =
    "- {name: 2d.a, code: f();, expected: \"size 1 1\\n\"}\n- {name: 2d.b, code: f();}\n";
const CHECKOUT_DEFINITIONS: &str = "html/canvas/tools/yaml/case.yaml";
const PAGE: &str = "html/canvas/element/t/2d.a.html";

fn committed(sandbox: Sandbox) -> Sandbox {
    sandbox.generate();
    sandbox.commit();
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
        sandbox.git(&format!("sparse-checkout set {patterns}"));
        sandbox
            .run(&["check"])
            .expect(0)
            .says("3 files up to date")
            .says("sparse");
        sandbox.generate().says("sparse");
        assert_eq!(sandbox.git("status --porcelain"), "", "{patterns}");

        // Inside the folders, a deleted file and a new test count as ever.
        fs::remove_file(sandbox.path(PAGE)).unwrap();
        sandbox.write(
            CHECKOUT_DEFINITIONS,
            format!("{TWO}- {{name: 2d.c, code: f();}}\n"),
        );
        sandbox.run(&["check"]).expect(1).says("2 missing");
        sandbox.generate().says("2 new");
        assert!(!sandbox.has("html/canvas/offscreen"), "{patterns}");

        sandbox.git("sparse-checkout disable");
        sandbox.run(&["check"]).expect(1).says("2 missing");
    }
}

#[test]
fn a_project_keeps_the_ledger_of_files_that_it_cannot_see() {
    let sandbox = committed(Sandbox::project(TWO));
    sandbox.git("sparse-checkout set yaml");
    sandbox.run(&["check"]).expect(0).says("sparse");
    sandbox.generate();
    assert_eq!(sandbox.names("generated"), [""; 0]);

    sandbox.git("sparse-checkout set yaml generated/html/canvas/offscreen");
    let ledger = sandbox.read("generated/.wptsmith-files");
    sandbox.write(DEFINITIONS, "- {name: 2d.b, code: f();}\n");
    sandbox.generate().says("2 deleted");
    assert_eq!(sandbox.read("generated/.wptsmith-files"), ledger);

    sandbox.git("sparse-checkout disable");
    sandbox.generate().says("2d.a.png");
}

#[test]
fn a_folder_that_the_user_names_gets_every_file() {
    let sandbox = committed(Sandbox::checkout(TWO));
    sandbox.git("sparse-checkout set html/canvas/tools");
    sandbox.run(&["generate", "--out", "elsewhere"]).expect(0);
    assert!(sandbox.has(&format!("elsewhere/{PAGE}")));
}

#[test]
fn git_is_needed_only_in_a_sparse_checkout() {
    let sandbox = committed(Sandbox::checkout(TWO));
    let without_git = || Ran::of(sandbox.command(&["check"]).env("PATH", "")).expect(1);
    fs::remove_file(sandbox.path(PAGE)).unwrap();
    assert_eq!(without_git().stderr, "");
    sandbox.git("sparse-checkout set html/canvas/tools");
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
    sandbox.git("sparse-checkout set html images/other");
    let ran = sandbox.run(&["lint"]).expect(1).says("1 missing-resource");
    ran.says("no file `/images/a/c.png`");
}
