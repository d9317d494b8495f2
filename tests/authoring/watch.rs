//! `generate --watch`

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use crate::common::{DEFINITIONS, ELEMENT, Sandbox};

struct Watching {
    child: Child,
    lines: Receiver<String>,
}

impl Watching {
    /// Returns after the first run.
    fn start(sandbox: &Sandbox, arguments: &[&str]) -> Self {
        let mut command = sandbox.command(&[&["generate", "--watch"], arguments].concat());
        let mut child = command
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let (stderr, (sender, lines)) = (
            BufReader::new(child.stderr.take().unwrap()),
            mpsc::channel(),
        );
        thread::spawn(move || {
            stderr
                .lines()
                .map_while(Result::ok)
                .try_for_each(|line| sender.send(line))
        });
        let watching = Self { child, lines };
        watching.until(|_| true);
        watching
    }

    /// What is printed up to the end of the first run after which `is_done` holds for it.
    #[track_caller]
    fn until(&self, is_done: impl Fn(&str) -> bool) -> String {
        const HUNG: Duration = Duration::from_secs(60);
        let mut printed = String::new();
        loop {
            let Ok(line) = self.lines.recv_timeout(HUNG) else {
                panic!("no further run after:\n{printed}")
            };
            printed += &format!("{line}\n");
            if line.contains("Watching for changes") && is_done(&printed) {
                return printed;
            }
        }
    }
}

impl Drop for Watching {
    fn drop(&mut self) {
        drop((self.child.kill(), self.child.wait()));
    }
}

fn test(name: &str) -> String {
    format!("- {{name: 2d.{name}, code: f();}}\n")
}

#[test]
fn it_survives_errors_and_follows_every_kind_of_change() {
    let sandbox = Sandbox::project("- name: [");
    let watching = Watching::start(&sandbox, &[]);
    let gives = |name: &str| watching.until(|_| sandbox.has(&format!("{ELEMENT}/2d.{name}.html")));
    sandbox.write(DEFINITIONS, test("mended"));
    gives("mended");
    sandbox.write(DEFINITIONS, "- name: 2d.broken\n");
    watching.until(|printed| printed.contains("has no `code`"));
    for name in ["renamed", "renamed-again"] {
        sandbox.write("yaml/canvas/.save.tmp", test(name));
        fs::rename(
            sandbox.path("yaml/canvas/.save.tmp"),
            sandbox.path(DEFINITIONS),
        )
        .unwrap();
        gives(name);
    }
    for name in ["in-new-folder", "there-again"] {
        sandbox.write("yaml/canvas/new/deeper/more.yml", test(name));
        gives(name);
    }
    for text in ["first template", "second template"] {
        sandbox.write("templates/canvas/testharness_element.html", text);
        watching.until(|_| sandbox.read(&format!("{ELEMENT}/2d.there-again.html")) == text);
    }
    fs::rename(sandbox.path("yaml"), sandbox.path("old")).unwrap();
    sandbox.write("yaml/canvas/name2dir.yaml", "2d: t\n");
    for name in ["replaced", "replaced-again"] {
        sandbox.write(DEFINITIONS, test(name));
        gives(name);
    }
}

#[test]
fn litter_and_its_own_work_start_no_run() {
    let sandbox = Sandbox::project(&test("a"));
    let watching = Watching::start(&sandbox, &[]);
    for litter in [
        "yaml/canvas/.case.yaml.swp",
        "yaml/canvas/case.yaml~",
        "notes.txt",
    ] {
        sandbox.write(litter, "x");
    }
    // Events come in order, so a needless run would be reported before this one.
    sandbox.generate();
    sandbox.write("yaml/canvas/z.yaml", test("z"));
    let printed = watching.until(|_| true);
    assert!(printed.contains("Changed: yaml/canvas/z.yaml"), "{printed}");
}

#[test]
fn a_loose_file_is_watched_across_its_deletion() {
    let sandbox = Sandbox::empty();
    sandbox.write("my.yaml", test("a"));
    let watching = Watching::start(&sandbox, &["my.yaml", "--out", "."]);
    fs::remove_file(sandbox.path("my.yaml")).unwrap();
    watching.until(|printed| printed.contains("cannot open my.yaml"));
    sandbox.write("my.yaml", test("b"));
    watching.until(|_| sandbox.has("html/canvas/element/my/2d.b.html"));
}

#[test]
fn a_named_security_spec_is_followed_with_the_specs_and_templates_that_it_builds_on() {
    let sandbox = Sandbox::security_checkout();
    sandbox.write("site/inner/spec.src.json", "{}");
    sandbox.write("site/inner/generic/test-case.sub.js", "");
    let watching = Watching::start(&sandbox, &["site/inner/spec.src.json"]);
    let tools = "common/security-features/tools";
    for (file, old, new) in [
        (
            "site/inner/spec.src.json".into(),
            "{}",
            "{test_description_template: 'Own'}",
        ),
        ("site/spec.src.json".into(), "\"full\"", "\"whole\""),
        (
            format!("{tools}/spec.src.json"),
            "'no-redirect'",
            "'downgrade'",
        ),
        (
            format!("{tools}/template/test.release.html.template"),
            "<head>",
            "<header>",
        ),
    ] {
        sandbox.write(&file, sandbox.read(&file).replace(old, new));
        let word = new.rsplit('\'').nth(1).unwrap_or(new);
        watching.until(|_| {
            sandbox
                .read("site/inner/gen/page-meta/unset/fetch.html")
                .contains(word)
        });
    }
}

#[test]
fn it_follows_new_settings_glob_matches_and_templates_beside_a_definition() {
    let sandbox = Sandbox::project(&test("a"));
    let watching = Watching::start(&sandbox, &[]);
    let tests = |name: &str| format!("directory: x\ntests: [{{name: {name}, code: f()}}]");
    sandbox.write("css/tools/a.yaml", tests("a"));
    sandbox.write("wptsmith.yaml", "general: '*/tools/*.yaml'");
    watching.until(|_| sandbox.has("generated/x/a.html"));
    sandbox.write("dom/tools/b.yaml", tests("b"));
    watching.until(|_| sandbox.has("generated/x/b.html"));

    let loose = Sandbox::empty();
    loose.write(
        "x.yaml",
        "tests: [{name: t, files: [{path: p, template: \"{{ 'sub/' ~ 'page' }}\"}]}]",
    );
    let watching = Watching::start(&loose, &["x.yaml"]);
    loose.write("sub/page", "text");
    watching.until(|_| loose.has("generated/x/p"));
}
