//! The same sources on the disk, in git's index, in a sparse checkout and in a submodule.

use std::fs;

use crate::common::{Ran, Sandbox};
use crate::ownership::checkout;

const SOURCE: &str = "css/tools/a.yaml";

#[test]
fn check_staged_judges_the_commit_and_not_the_disk() {
    let sandbox = checkout();
    sandbox.commit();
    let staged = || sandbox.run(&["check", "--staged"]);
    sandbox.replace(SOURCE, "one", "two");
    sandbox.write("dom/tools/untracked.yaml", "[");
    sandbox.git("add --intent-to-add dom");
    staged().expect(0);
    sandbox.git("rm -qrf dom");

    sandbox.generate();
    sandbox.git("add css/tools");
    staged()
        .expect(1)
        .says("changed  css/x/exact.html")
        .says("stage what it changes");
    sandbox.git("add css");
    staged().expect(1).says(".wptsmith-files is out of date");
    sandbox.git("add -A");
    fs::remove_dir_all(sandbox.path("css")).unwrap();
    staged().expect(0).says("4 files up to date");
}

#[cfg(unix)]
#[test]
fn the_pre_commit_hook_sees_each_way_of_committing() {
    use std::os::unix::fs::PermissionsExt;

    let sandbox = checkout();
    sandbox.commit();
    let hooks = include_str!("../../.pre-commit-hooks.yaml");
    let entry = hooks
        .lines()
        .find_map(|line| line.strip_prefix("  entry: wptsmith"))
        .unwrap();
    sandbox.write(
        ".git/hooks/pre-commit",
        format!(
            "#!/bin/sh\nexec '{}'{entry}\n",
            env!("CARGO_BIN_EXE_wptsmith")
        ),
    );
    fs::set_permissions(
        sandbox.path(".git/hooks/pre-commit"),
        fs::Permissions::from_mode(0o755),
    )
    .unwrap();
    sandbox.replace(SOURCE, "one", "two");
    sandbox.generate();
    let mut git = std::process::Command::new("git");
    git.args("-c user.name=t -c user.email=t@example.test commit -m x css/tools".split(' '));
    Ran::of(git.current_dir(sandbox.root()))
        .expect(1)
        .says("exact.html");
    sandbox.git("commit -am x");
}

#[cfg(unix)]
#[test]
fn definitions_data_and_links_outside_the_sparse_folders_are_read_from_git() {
    let sandbox = checkout();
    let tests = "directory: css/u\ndata_files: {words: link.txt}\ntests: [{name: u, code: '{{ words[0] }}'}]";
    sandbox.write("url/tools/u.yaml", tests);
    sandbox.write("data/words.txt", "first()\n");
    std::os::unix::fs::symlink("../../data/words.txt", sandbox.path("url/tools/link.txt")).unwrap();
    sandbox.generate();
    sandbox.commit();
    sandbox.run(&["check", "--staged"]).expect(0);
    for patterns in ["css", "--sparse-index css url", "--no-cone /css/x/ /css/u/"] {
        sandbox.git(&format!("sparse-checkout set {patterns}"));
        fs::remove_file(sandbox.path("css/u/u.html")).unwrap();
        sandbox
            .run(&["generate", "--prune"])
            .expect(0)
            .says("1 new");
        assert_eq!(sandbox.git("status --porcelain"), "", "{patterns}");
    }

    // Without git, what is out of sight cannot be told from what is gone.
    sandbox.git("sparse-checkout set --cone css");
    let blind = Ran::of(sandbox.command(&["generate", "--prune"]).env("PATH", ""));
    blind.expect(0).says("cannot ask git");
    assert!(sandbox.has("css/u/u.html"));
}

/// A committed project whose definitions are a submodule.
fn project_with_submodule() -> Sandbox {
    let (inner, sandbox) = (Sandbox::empty(), Sandbox::empty());
    inner.write("general/a.yaml", "tests: [{name: t, code: one}]");
    inner.commit();
    sandbox.commit();
    fs::rename(inner.root(), sandbox.path("yaml")).unwrap();
    sandbox.git("submodule --quiet add ./yaml yaml");
    sandbox.generate();
    sandbox.commit();
    sandbox
}

#[test]
fn a_submodule_is_read_at_its_staged_commit_and_never_taken_for_empty() {
    let sandbox = project_with_submodule();
    sandbox.replace("yaml/general/a.yaml", "one", "two");
    sandbox.git("-C yaml commit -qam two");
    sandbox.run(&["check", "--staged"]).expect(0);
    sandbox.git("add yaml");
    sandbox
        .run(&["check", "--staged"])
        .expect(1)
        .says("generated/a/t.html");

    sandbox.git("submodule --quiet deinit --force yaml");
    sandbox
        .run(&["generate"])
        .expect(2)
        .says("git submodule update --init");
    assert!(sandbox.has("generated/a/t.html"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_name_that_is_not_utf_8_is_read_like_any_other() {
    use std::os::unix::ffi::OsStrExt;

    let sandbox = checkout();
    let odd = |name: &[u8]| sandbox.root().join(std::ffi::OsStr::from_bytes(name));
    fs::write(
        odd(b"css/tools/caf\xE9.yaml"),
        "directory: dom\ntests: [{name: t, code: x}]",
    )
    .unwrap();
    fs::write(odd(b"css/x/caf\xE9.html"), "").unwrap();
    fs::create_dir(odd(b"caf\xE9")).unwrap();
    sandbox
        .run(&["generate", "--prune"])
        .expect(0)
        .says("1 new");
    sandbox.commit();
    sandbox
        .run(&["check", "--staged", "--strict"])
        .expect(0)
        .says("5 files");
}

#[test]
fn a_glob_of_any_depth_passes_over_build_folders() {
    let sandbox = checkout();
    sandbox.write("wptsmith.yaml", "general: '**/tools/*.yaml'");
    sandbox.write("tools/top.yaml", "tests: [{name: t, code: x}]");
    sandbox.write("target/CACHEDIR.TAG", "");
    sandbox.write("target/package/tools/copy.yaml", "[");
    sandbox.generate().says("5 files");
}

#[test]
fn annotations_give_paths_from_the_top_of_the_repository() {
    let sandbox = checkout();
    sandbox.commit();
    sandbox.replace(SOURCE, "one", "two");
    let mut check = sandbox.command(&["check", "--message-format", "github"]);
    let ran = Ran::of(check.current_dir(sandbox.path("css/x"))).expect(1);
    ran.says("::error file=css/tools/a.yaml,")
        .says("::changed: css/x/exact.html");
}

#[test]
fn the_settings_have_the_same_faults_for_every_command() {
    let sandbox = checkout();
    for (setting, code, words) in [
        ("colour: red", 0, "there is no setting `colour`"),
        ("browser: {}", 2, "did you mean `browsers`?"),
        (
            "browsers: {mine: {comand: [a]}}",
            2,
            "did you mean `command`?",
        ),
        ("browsers: {mine: {args: a}}", 2, "`args` must be a list"),
    ] {
        sandbox.write("wptsmith.yaml", format!("general: {SOURCE}\n{setting}"));
        sandbox
            .run(&["generate"])
            .expect(code)
            .says(words)
            .says("wptsmith.yaml:2:");
        #[cfg(all(unix, feature = "run"))]
        sandbox
            .run(&["run", "-b", "none", "css/x/t-a.html"])
            .says(words);
    }
}
