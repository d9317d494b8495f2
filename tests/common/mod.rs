//! Temporary workspaces, and the real binary to run in them.
#![allow(dead_code, reason = "each test crate uses a part")]

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;
use walkdir::WalkDir;

/// Where the element tests of a `Sandbox::project` go.
pub const ELEMENT: &str = "generated/html/canvas/element/t";
pub const OFFSCREEN: &str = "generated/html/canvas/offscreen/t";
pub const DEFINITIONS: &str = "yaml/canvas/case.yaml";

/// A temporary folder, which is also the working directory of the commands run in it.
pub struct Sandbox(TempDir);

#[derive(Debug)]
pub struct Ran {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn empty() -> Self {
        Self(
            tempfile::Builder::new()
                .prefix("wptsmith test ")
                .tempdir()
                .unwrap(),
        )
    }

    /// A project with the embedded templates, whose tests named `2d…` go to the folder `t`.
    pub fn project(yaml: &str) -> Self {
        let sandbox = Self::empty();
        sandbox.write("yaml/canvas/name2dir.yaml", "2d: t\n");
        sandbox.write(DEFINITIONS, yaml);
        sandbox
    }

    /// The same in the shape of a WPT checkout.
    pub fn checkout(yaml: &str) -> Self {
        let sandbox = Self::empty();
        sandbox.write("html/canvas/tools/name2dir.yaml", "2d: t\n");
        sandbox.write("html/canvas/tools/yaml/case.yaml", yaml);
        sandbox
    }

    /// A checkout with the small security-features spec of `tests/security/checkout`.
    pub fn security_checkout() -> Self {
        let sandbox = Self::empty();
        let top = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/security/checkout");
        for (name, path) in wptsmith_core::files::list(&top).unwrap() {
            sandbox.write(&name, fs::read(path).unwrap());
        }
        sandbox
    }

    /// Gives a project one template for all plain pages and one for all grids.
    pub fn with_templates(self, plain: &str, grid: &str) -> Self {
        for stem in [
            "testharness_element",
            "testharness_offscreen",
            "testharness_worker",
        ]
        .into_iter()
        .chain([
            "reftest",
            "reftest_element",
            "reftest_offscreen",
            "reftest_worker",
            "reftest_img",
        ]) {
            let ending = if stem == "testharness_worker" {
                "js"
            } else {
                "html"
            };
            self.write(
                &format!("templates/canvas/{stem}.{ending}"),
                plain.replace("TEMPLATE", stem),
            );
            self.write(
                &format!("templates/canvas/{stem}_grid.{ending}"),
                grid.replace("TEMPLATE", stem),
            );
        }
        self
    }

    pub fn root(&self) -> &Path {
        self.0.path()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn has(&self, name: &str) -> bool {
        self.path(name).symlink_metadata().is_ok()
    }

    /// Every file under a folder, by its path from there.
    pub fn files(&self, folder: &str) -> BTreeMap<String, Vec<u8>> {
        let top = self.path(folder);
        let files = WalkDir::new(&top)
            .into_iter()
            .flatten()
            .filter(|entry| entry.file_type().is_file());
        let name = |path: &Path| {
            path.strip_prefix(&top)
                .unwrap()
                .to_str()
                .unwrap()
                .replace('\\', "/")
        };
        files
            .map(|entry| (name(entry.path()), fs::read(entry.path()).unwrap()))
            .collect()
    }

    pub fn names(&self, folder: &str) -> Vec<String> {
        self.files(folder).into_keys().collect()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_wptsmith"));
        command
            .args(arguments)
            .current_dir(self.root())
            .env_remove("CLICOLOR_FORCE");
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Ran {
        Ran::of(&mut self.command(arguments))
    }

    /// Runs git with the words of `line`, apart from the user's settings, and returns what it prints. It must succeed.
    #[track_caller]
    pub fn git(&self, line: &str) -> String {
        let mut command = Command::new("git");
        command
            .current_dir(self.root())
            .env("GIT_CONFIG_GLOBAL", self.path("no-settings"))
            .env_remove("GIT_DIR")
            .env_remove("GIT_INDEX_FILE")
            .args(["-c", "user.name=t", "-c", "user.email=t@example.test"])
            .args(["-c", "protocol.file.allow=always"])
            .args(line.split(' '));
        Ran::of(&mut command).expect(0).stdout
    }

    /// Commits all files, in a repository that it starts if there is none.
    #[track_caller]
    pub fn commit(&self) {
        for line in [
            "init -q -b main",
            "add -A",
            "commit -q --allow-empty -m change",
        ] {
            self.git(line);
        }
    }

    /// Replaces `old`, which the file must hold.
    #[track_caller]
    pub fn replace(&self, name: &str, old: &str, new: &str) {
        let text = self.read(name);
        assert!(text.contains(old), "{old:?} is not in {name}");
        self.write(name, text.replace(old, new));
    }

    /// Runs `generate`, which must succeed.
    #[track_caller]
    pub fn generate(&self) -> Ran {
        self.run(&["generate"]).expect(0)
    }
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            code: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }

    #[track_caller]
    pub fn expect(self, code: i32) -> Self {
        assert_eq!(
            self.code,
            Some(code),
            "stdout:\n{}\nstderr:\n{}",
            self.stdout,
            self.stderr
        );
        self
    }

    /// Asserts that one of the two streams holds `words`.
    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        let found = self.stdout.contains(words) || self.stderr.contains(words);
        assert!(
            found,
            "{words:?} is not in\nstdout:\n{}\nstderr:\n{}",
            self.stdout, self.stderr
        );
        self
    }
}

/// Settings that make a property test seeded and quick.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(2026);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}
