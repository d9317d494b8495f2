//! Comparing with git.

use std::fs;

use super::common::Ran;
use super::*;

#[test]
fn a_revision_reads_as_the_disk_did_in_a_subfolder_with_odd_names() {
    let project = project_of(
        &(definitions(3) + &definition("2d.o'dd \"*\" [x]", "", "odd();") + &bar("2d.bar", 10)),
    );
    let sandbox = Sandbox::empty();
    let root = ":süb [dir]";
    project
        .files("")
        .iter()
        .for_each(|(name, bytes)| sandbox.write(&format!("{root}/{name}"), bytes));
    sandbox.write(&format!("{root}/{}/by\nhand.html", common::ELEMENT), "<p>");
    sandbox.commit();
    sandbox.write(
        &format!("{root}/{DEFINITIONS}"),
        definitions(3) + &definition("2d.o'dd \"*\" [x]", "", "even();"),
    );

    let expected = sandbox.diff(&["--root", root]).replace("the disk", "HEAD");
    assert!(
        expected.starts_with("1 file changed, 2 removed"),
        "{expected}"
    );
    sandbox.run(&["generate", "--root", root]).expect(0);
    assert_eq!(sandbox.diff(&["--root", root, "--base", "HEAD"]), expected);
    let mut as_in_a_hook = sandbox.command(&["diff", "--root", root, "--base", "HEAD"]);
    assert_eq!(
        Ran::of(as_in_a_hook.env("GIT_DIR", sandbox.path(".git"))).stdout,
        expected
    );
}

#[test]
fn a_revision_that_cannot_be_read_is_a_clear_error() {
    let sandbox = project(1);
    let mut outside = sandbox.command(&["diff", "--base", "HEAD"]);
    outside
        .env("GIT_CEILING_DIRECTORIES", sandbox.root().parent().unwrap())
        .env("LC_ALL", "C");
    Ran::of(&mut outside).expect(2).says("not a git repository");
    sandbox.commit();
    for revision in ["nowhere", "--output=file", "-h", "", "HEAD..HEAD", "^HEAD"] {
        sandbox
            .run(&["diff", &format!("--base={revision}")])
            .expect(2)
            .says("git knows no revision");
    }
    sandbox
        .run(&["diff", "--base", &format!("HEAD:{DEFINITIONS}")])
        .expect(2)
        .says("git cannot read the revision");
    Ran::of(sandbox.command(&["diff", "--base", "HEAD"]).env("PATH", ""))
        .expect(2)
        .says("cannot run git");
}

#[test]
fn a_checkouts_old_orphans_are_not_called_removed() {
    let sandbox = Sandbox::checkout(&definitions(9));
    sandbox.write("html/canvas/tools/templates/testharness_element.html", PAGE);
    sandbox.generate();
    let yaml = "html/canvas/tools/yaml/case.yaml";
    sandbox.write(yaml, definitions(3));
    let without_git = Ran::of(sandbox.command(&["diff"]).env("PATH", "")).expect(0);
    without_git
        .says("No changes")
        .says("6 orphans of unknown age");

    sandbox.commit();
    sandbox.write(yaml, definitions(2));
    for arguments in [&["diff"][..], &["diff", "--base", "HEAD"]] {
        let ran = sandbox
            .run(arguments)
            .says("1 file removed")
            .says("6 orphans from before this change");
        assert_eq!(headings(&ran.stdout), ["2d.t2  (1 file)"]);
    }
    fs::remove_file(sandbox.path("html/canvas/element/t/2d.t2.html")).unwrap();
    sandbox
        .run(&["diff", "--base", "HEAD"])
        .says("1 file removed");
}

#[test]
fn a_redrawn_text_image_is_a_change() {
    let sandbox =
        project_of(&bar("2d.bar", 10).replace("cr.fill()", "cr.fill()\\ncr.show_text('')"));
    sandbox.commit();
    sandbox.replace(DEFINITIONS, "10, 50)", "20, 50)");
    sandbox.run(&["diff", "--base", "HEAD"]).says("No changes");
    sandbox.run(&["generate", "--redraw-text"]).expect(0);
    sandbox
        .run(&["diff", "--base", "HEAD"])
        .says("500 of 5000 pixels changed");
}

#[test]
fn a_security_page_is_removed_together_with_its_headers() {
    let sandbox = Sandbox::security_checkout();
    sandbox.write("wptsmith.yaml", "suites: [security]");
    sandbox.generate();
    sandbox.commit();
    let spec = "site/spec.src.json";
    sandbox.write(
        spec,
        sandbox
            .read(spec)
            .replace(r#""subresource": ["img-tag"]"#, r#""subresource": "*""#),
    );
    // Four pages, of which one has headers.
    sandbox.run(&["diff"]).expect(0).says("5 files removed");
    sandbox.run(&["generate", "--prune"]).expect(0);
    sandbox
        .run(&["diff", "--base", "HEAD"])
        .expect(0)
        .says("5 files removed");
}

#[test]
fn a_git_filter_is_no_change_and_hides_none() {
    // The second cannot be undone.
    for (clean, smudge) in [("tr a-z A-Z", "tr A-Z a-z"), ("tr -d o", "cat")] {
        let sandbox = Sandbox::empty();
        sandbox.write(
            "yaml/general/a.yaml",
            r#"tests: [{name: t, files: [{path: p, body: "one\nkept\n"}]}]"#,
        );
        sandbox.write(".gitattributes", "p filter=f\n");
        sandbox.git("init -q");
        let filter = format!("[filter \"f\"]\nclean = {clean}\nsmudge = {smudge}\n");
        sandbox.write(".git/config", sandbox.read(".git/config") + &filter);
        sandbox.generate();
        sandbox.commit();
        sandbox
            .run(&["diff", "--base", "HEAD", "--exit-code"])
            .expect(0);
        sandbox.replace("yaml/general/a.yaml", "one", "three");
        sandbox.generate();
        let summary = sandbox.diff(&["--base", "HEAD"]);
        assert!(
            summary.contains("three") && !summary.contains("KEPT"),
            "{summary}"
        );
    }
}

#[test]
fn output_in_a_submodule_is_read_at_its_recorded_commit() {
    let sandbox = project(2);
    for line in ["init -q", "add -A", "commit -qm first"] {
        sandbox.git(&format!("-C generated {line}"));
    }
    sandbox.commit();
    sandbox
        .run(&["diff", "--base", "HEAD", "--exit-code"])
        .expect(0);
    sandbox.write(DEFINITIONS, definitions(3));
    sandbox
        .run(&["diff", "--base", "HEAD"])
        .says("1 file added");

    fs::remove_dir_all(sandbox.path("generated/.git")).unwrap();
    sandbox.git("-C generated init -q");
    sandbox
        .run(&["diff", "--base", "HEAD"])
        .expect(2)
        .says("lacks the commit")
        .says("fetch it");
}

#[test]
fn a_shallow_clone_is_told_to_fetch_its_base() {
    let sandbox = project(1);
    sandbox.commit();
    let first = sandbox.git("rev-parse HEAD");
    sandbox.commit();
    sandbox.git("clone -q --depth=1 --no-local . shallow");
    for base in ["HEAD^", first.trim()] {
        sandbox
            .run(&["diff", "--root", "shallow", "--base", base])
            .expect(2)
            .says("fetch it first");
    }
}
