//! Runs that are killed, fail to write, meet each other, or meet symbolic links.

use std::collections::BTreeMap;
use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, Stdio};

use crate::common::{DEFINITIONS, ELEMENT, Ran, Sandbox};

type Files = BTreeMap<String, Vec<u8>>;

/// Many small pages, and one of 100 kB among them.
fn yaml(word: &str, count: usize) -> String {
    let variants: String = (0..count).map(|index| format!("v{index}: ,")).collect();
    format!(
        "- {{name: 2d.x, code: \"{word} {{{{ 'x' * 100000 if variant_name == 'v5' }}}}\", variants: [{{{variants}}}]}}"
    )
}

/// A project whose definitions have changed, with its old and its new output.
fn outdated() -> (Sandbox, Files, Files) {
    let (sandbox, fresh) = (
        Sandbox::project(&yaml("old", 40)),
        Sandbox::project(&yaml("new", 60)),
    );
    sandbox.generate();
    fresh.generate();
    sandbox.write(DEFINITIONS, yaml("new", 60));
    let old = sandbox.files("generated");
    (sandbox, old, fresh.files("generated"))
}

/// Generates with a limit on file size, at which the process is killed unless `prelude` prevents it.
fn with_small_files(sandbox: &Sandbox, prelude: &str) -> Command {
    let mut command = Command::new("sh");
    let script = format!("{prelude} ulimit -c 0; ulimit -f 64; exec \"$0\" generate");
    command
        .args(["-c", &script, env!("CARGO_BIN_EXE_wptsmith")])
        .current_dir(sandbox.root());
    command
}

#[track_caller]
fn assert_each_file_is_whole(sandbox: &Sandbox, old: &Files, new: &Files) {
    let now = sandbox.files("generated");
    assert!(
        old.keys().all(|name| now.contains_key(name)),
        "a file is gone"
    );
    for (name, bytes) in now
        .iter()
        .filter(|(name, _)| !name.contains(".wptsmith-tmp") && *name != ".wptsmith-pending")
    {
        assert!(
            old.get(name) == Some(bytes) || new.get(name) == Some(bytes),
            "{name} is damaged"
        );
    }
}

#[test]
fn a_run_killed_in_the_middle_of_a_file_damages_nothing() {
    let (sandbox, old, new) = outdated();
    assert!(
        with_small_files(&sandbox, "")
            .status()
            .unwrap()
            .signal()
            .is_some()
    );
    assert!(
        sandbox
            .names("generated")
            .iter()
            .any(|name| name.contains(".wptsmith-tmp")),
        "it was not writing"
    );
    assert_each_file_is_whole(&sandbox, &old, &new);
    sandbox.generate();
    assert!(sandbox.files("generated") == new);
}

#[test]
fn a_first_run_that_is_killed_or_fails_shows_no_partial_file() {
    let (sandbox, _, new) = outdated();
    fs::remove_dir_all(sandbox.path("generated")).unwrap();
    Ran::of(&mut with_small_files(&sandbox, "trap '' XFSZ;")).expect(2);
    assert_eq!(fs::read_dir(sandbox.path("generated")).unwrap().count(), 0);
    assert!(
        with_small_files(&sandbox, "")
            .status()
            .unwrap()
            .signal()
            .is_some()
    );
    assert_each_file_is_whole(&sandbox, &Files::new(), &new);
    sandbox.generate();
    assert!(sandbox.files("generated") == new);
}

#[test]
fn a_run_killed_while_replacing_files_converges() {
    let (sandbox, old, new) = outdated();
    let first_new_file = sandbox.path(&format!("{ELEMENT}/2d.x.v40.html"));
    let mut child = sandbox
        .command(&["generate"])
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    while !first_new_file.exists() && child.try_wait().unwrap().is_none() {}
    child.kill().unwrap();
    child.wait().unwrap();
    assert_each_file_is_whole(&sandbox, &old, &new);
    sandbox.generate();
    assert!(sandbox.files("generated") == new);
}

#[test]
fn a_failed_write_changes_nothing() {
    let (sandbox, old, new) = outdated();
    Ran::of(&mut with_small_files(&sandbox, "trap '' XFSZ;"))
        .expect(2)
        .says("cannot write generated/")
        .says("2d.x.v5.");
    assert!(sandbox.files("generated") == old);
    sandbox.generate();
    assert!(sandbox.files("generated") == new);
}

#[test]
fn a_read_only_folder_changes_nothing() {
    let (sandbox, old, _) = outdated();
    // Permissions do not bind root, so then another user runs a copy that it can reach.
    let binary = sandbox.path("wptsmith");
    assert!(
        Command::new("cp")
            .arg(env!("CARGO_BIN_EXE_wptsmith"))
            .arg(&binary)
            .status()
            .unwrap()
            .success()
    );
    for entry in walkdir::WalkDir::new(sandbox.root()) {
        fs::set_permissions(entry.unwrap().path(), Permissions::from_mode(0o777)).unwrap();
    }
    let mut command = Command::new(&binary);
    if binary.metadata().unwrap().uid() == 0 {
        command.uid(65534).gid(65534);
    }
    fs::set_permissions(sandbox.path(ELEMENT), Permissions::from_mode(0o555)).unwrap();
    let ran = Ran::of(command.arg("generate").current_dir(sandbox.root()));
    fs::set_permissions(sandbox.path(ELEMENT), Permissions::from_mode(0o755)).unwrap();
    ran.expect(2).says("cannot write").says("Permission denied");
    assert!(sandbox.files("generated") == old);
}

#[test]
fn runs_at_once_take_turns() {
    let (sandbox, _, new) = outdated();
    let runs: Vec<_> = (0..4)
        .map(|_| {
            sandbox
                .command(&["generate"])
                .stdout(Stdio::piped())
                .spawn()
                .unwrap()
        })
        .collect();
    let outputs: Vec<_> = runs
        .into_iter()
        .map(|run| run.wait_with_output().unwrap())
        .collect();
    assert!(outputs.iter().all(|output| output.status.success()));
    assert_eq!(
        outputs
            .iter()
            .filter(|output| output.stdout.ends_with(b"up to date\n"))
            .count(),
        3
    );
    assert!(sandbox.files("generated") == new);
}

#[test]
fn nothing_is_written_through_a_link() {
    let page = format!("{ELEMENT}/2d.x.html");
    for (link, target) in [
        (page.as_str(), "elsewhere/precious"),
        (page.as_str(), "elsewhere/absent"),
        ("generated/.wptsmith-files", "elsewhere/precious"),
        (ELEMENT, "elsewhere"),
        ("generated/html", "elsewhere"),
        ("generated", "elsewhere"),
    ] {
        let sandbox = Sandbox::project("- {name: 2d.x, code: x}");
        sandbox.write("elsewhere/precious", "keep");
        fs::create_dir_all(sandbox.path(link).parent().unwrap()).unwrap();
        symlink(sandbox.path(target), sandbox.path(link)).unwrap();
        let before = sandbox.files("");
        sandbox
            .run(&["generate"])
            .expect(2)
            .says("symbolic link")
            .says(link);
        assert!(before == sandbox.files(""), "{link}");
    }
}

#[test]
fn nothing_is_deleted_through_a_link_and_hard_links_keep_their_content() {
    let sandbox = Sandbox::project("- {name: 2d.x, code: old}");
    sandbox.generate();
    let page = format!("{ELEMENT}/2d.x.html");
    let old = sandbox.read(&page);
    fs::create_dir(sandbox.path("elsewhere")).unwrap();
    fs::hard_link(sandbox.path(&page), sandbox.path("elsewhere/copy.html")).unwrap();
    symlink(
        sandbox.path("elsewhere"),
        sandbox.path(&format!("{ELEMENT}/folder")),
    )
    .unwrap();
    symlink(
        sandbox.path("elsewhere/copy.html"),
        sandbox.path(&format!("{ELEMENT}/file.html")),
    )
    .unwrap();
    sandbox.write(DEFINITIONS, "- {name: 2d.x, code: new}");
    sandbox.run(&["generate", "--prune"]).expect(0);
    assert_ne!(sandbox.read(&page), old);
    assert_eq!(sandbox.read(&format!("{ELEMENT}/file.html")), old);
}

#[test]
fn a_closed_pipe_is_no_crash() {
    let sandbox = Sandbox::project(&yaml("x", 60));
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let status = sandbox
        .command(&["check"])
        .stdout(writer.try_clone().unwrap())
        .stderr(writer)
        .status()
        .unwrap();
    assert_eq!(status.code(), Some(1));
}
