//! Whose a file is: a person's, another suite's, another workspace's, or this run's to replace and delete.

use std::fs;

use crate::common::Sandbox;

const SOURCE: &str = "css/tools/a.yaml";
const LEDGER: &str = ".wptsmith-files";
const CANVAS_SOURCE: &str = "html/canvas/tools/yaml/case.yaml";
const CANVAS_PAGE: &str = "html/canvas/element/t/2d.a.html";
const TESTS: &str = "\
directory: css/x
tests:
- {name: 't-{{ c }}', variants: [\"c in ['a', 'b']\"], html: '<p class={{ c }}>', reference: '<p>'}
- {name: exact, files: [{path: exact.html, body: \"one\\n\"}]}
";

/// A checkout whose general tests are up to date.
pub fn checkout() -> Sandbox {
    let sandbox = Sandbox::empty();
    sandbox.write("wptsmith.yaml", "general: ['*/tools/*.yaml']\n");
    sandbox.write(SOURCE, TESTS);
    sandbox.generate();
    sandbox
}

/// Runs `generate`, which must refuse to replace `path` and change nothing.
#[track_caller]
fn assert_refuses(sandbox: &Sandbox, arguments: &[&str], path: &str) {
    let before = sandbox.files("");
    let ran = sandbox.run(&[&["generate"], arguments].concat());
    ran.expect(2).says(path).says("--take-over");
    assert!(before == sandbox.files(""));
}

#[test]
fn a_hand_edit_is_replaced_only_on_request() {
    for path in ["css/x/exact.html", "css/x/t-a.html"] {
        let sandbox = checkout();
        let generated = sandbox.read(path);
        sandbox.write(path, generated.replace("DO NOT EDIT", "") + "mine");
        assert_refuses(&sandbox, &["--prune"], path);
        sandbox.run(&["generate", "--take-over"]).expect(0);
        assert_eq!(sandbox.read(path), generated);
    }
}

#[test]
fn a_hand_written_test_at_a_path_of_wpts_suites_is_kept() {
    let canvas = Sandbox::checkout("- {name: 2d.a, code: f();}");
    canvas.write(CANVAS_PAGE, "mine");
    assert_refuses(&canvas, &[], CANVAS_PAGE);

    let security = Sandbox::security_checkout();
    let page = "site/gen/page-meta/unset/fetch.html";
    security.write(page, "mine");
    assert_refuses(&security, &["--include", "security"], page);
}

#[test]
fn wpts_suites_update_images_and_headers_without_a_list() {
    let canvas = Sandbox::checkout("- {name: 2d.a, code: f();, cairo_reference: cr.paint()}");
    canvas.generate();
    canvas.replace(CANVAS_SOURCE, "cr.paint()", "cr.paint_with_alpha(0.5)");
    canvas.generate().says("2 changed");
    assert!(!canvas.has(LEDGER));

    let security = Sandbox::security_checkout();
    security.write("wptsmith.yaml", "suites: security");
    security.generate();
    let headers = security
        .names("")
        .into_iter()
        .find(|name| name.ends_with(".headers"));
    security.write(&headers.unwrap(), "Old: 1\n");
    security.generate().says("1 changed");
    assert!(!security.has(LEDGER));
}

#[test]
fn a_page_whose_template_has_no_notice_is_known_from_the_list() {
    let sandbox = Sandbox::checkout("- {name: 2d.a, code: one, canvas_types: [HtmlCanvas]}");
    sandbox.write(
        "html/canvas/tools/templates/testharness_element.html",
        "{{ code }}",
    );
    sandbox.generate();
    // An earlier release kept no list for it.
    fs::remove_file(sandbox.path(LEDGER)).unwrap();
    sandbox.run(&["check"]).expect(0);
    sandbox.generate();
    sandbox.replace(CANVAS_SOURCE, "one", "two");
    sandbox.generate();
    assert_eq!(sandbox.read(CANVAS_PAGE), "two");
    sandbox.write(CANVAS_PAGE, "mine");
    assert_refuses(&sandbox, &[], CANVAS_PAGE);
}

#[test]
fn a_project_and_the_checkout_that_it_writes_into_keep_each_others_files() {
    let (wpt, project) = (
        checkout(),
        Sandbox::project("- {name: 2d.guest, code: f();}"),
    );
    wpt.write("html/canvas/tools/name2dir.yaml", "2d: t\n");
    wpt.write(CANVAS_SOURCE, "- {name: 2d.a, code: f();}");
    wpt.generate();
    let own = wpt.files("");
    project.write(
        "yaml/general/g.yaml",
        TESTS
            .replace("t-{{", "g-{{")
            .replace("exact.html", "g.html"),
    );
    let into_checkout = ["--out", wpt.root().to_str().unwrap(), "--prune"];
    let generate = || {
        project
            .run(&[&["generate"], &into_checkout[..]].concat())
            .expect(0)
    };
    generate();
    let both = wpt.files("");
    assert!(own.keys().all(|name| both.contains_key(name)));
    assert!(wpt.has("css/x/g.html") && wpt.has("html/canvas/element/t/2d.guest.html"));
    wpt.run(&["generate", "--prune"]).expect(0);
    wpt.run(&["check", "--strict"]).expect(0);
    assert!(both == wpt.files(""));

    // The checkout's page has a notice, but is not the project's.
    project.replace("yaml/general/g.yaml", "g-{{", "t-{{");
    assert_refuses(&project, &into_checkout, "css/x/t-a.html");
    assert!(both == wpt.files(""));

    fs::remove_dir_all(project.path("yaml/general")).unwrap();
    project.write(crate::common::DEFINITIONS, "");
    generate();
    assert!(own == wpt.files(""));
}

#[test]
fn two_projects_can_share_a_plain_folder() {
    let sandbox = Sandbox::empty();
    let generate = |project| {
        sandbox
            .run(&["generate", "--root", project, "--out", "out", "--prune"])
            .expect(0)
    };
    for project in ["a", "b"] {
        sandbox.write(
            &format!("{project}/yaml/canvas/t.yaml"),
            format!("- {{name: {project}, code: x}}"),
        );
        generate(project);
    }
    sandbox.write("a/yaml/canvas/t.yaml", "- {name: c, code: x}");
    generate("a");
    assert_eq!(
        sandbox.names("out/html/canvas/element/t"),
        ["b.html", "c.html"]
    );
}

#[test]
fn a_list_of_format_1_in_a_plain_folder_still_proves_its_files() {
    let sandbox = Sandbox::empty();
    sandbox.write(
        "yaml/general/a.yaml",
        "tests: [{name: t, files: [{path: kept, body: new}]}]",
    );
    sandbox.write("out/a/kept", "old");
    sandbox.write("out/a/gone", "old");
    sandbox.write(
        "out/.wptsmith-files",
        "# Suite: general\n1a0fad1921d08076 a/gone\n1a0fad1921d08076 a/kept\n",
    );
    sandbox
        .run(&["generate", "--out", "out", "--prune"])
        .expect(0);
    assert_eq!(sandbox.names("out/a"), ["kept"]);
    assert_eq!(sandbox.read("out/a/kept"), "new");
}

#[test]
fn one_suite_keeps_the_headers_that_another_puts_beside_its_page() {
    let sandbox = Sandbox::security_checkout();
    sandbox.write(
        "wptsmith.yaml",
        "{general: a.yaml, suites: [general, security]}",
    );
    let files = "[{path: fetch.html.headers, body: 'A: b'}]";
    sandbox.write(
        "a.yaml",
        format!("directory: site/gen/page-meta/unset\ntests: [{{name: t, files: {files}}}]"),
    );
    sandbox.generate();
    sandbox
        .run(&["generate", "--prune", "--include", "security"])
        .expect(0)
        .says("up to date");
}

#[test]
fn what_a_hand_written_test_links_is_kept_until_the_link_is_gone() {
    let sandbox = Sandbox::project(
        "- {name: 2d.a, code: x, cairo_reference: cr.paint(), canvas_types: [HtmlCanvas]}",
    );
    sandbox.generate();
    let link = "<link rel=match href='/html/canvas/element/t/2d.a-expected.html'>";
    sandbox.write("generated/far/mine.html", link);
    sandbox.write(crate::common::DEFINITIONS, "");
    sandbox.generate().says("far/mine.html links it");
    assert_eq!(
        sandbox.names(crate::common::ELEMENT),
        ["2d.a-expected.html", "2d.a.png"]
    );
    sandbox.run(&["check", "--strict"]).expect(0);
    sandbox.write("generated/far/mine.html", "<p>");
    sandbox.generate();
    assert_eq!(sandbox.names("generated"), ["far/mine.html"]);
}

#[test]
fn a_link_from_outside_the_sparse_folders_counts() {
    let sandbox = checkout();
    sandbox.write(
        "dom/mine.html",
        "<link rel=match href=../css/x/t-a-ref.html>",
    );
    sandbox.commit();
    sandbox.git("sparse-checkout set css");
    sandbox.replace(SOURCE, "'a', ", "");
    sandbox
        .run(&["generate", "--prune"])
        .expect(0)
        .says("dom/mine.html");
    assert!(sandbox.has("css/x/t-a-ref.html") && !sandbox.has("css/x/t-a.html"));
}

#[test]
fn pages_are_found_anywhere_after_the_list_is_lost() {
    let sandbox = checkout();
    sandbox.write(
        "dom/tools/b.yaml",
        "directory: dom\ntests: [{name: b, code: x}]",
    );
    sandbox.generate();
    fs::remove_file(sandbox.path(LEDGER)).unwrap();
    fs::remove_file(sandbox.path("dom/tools/b.yaml")).unwrap();
    sandbox.replace(SOURCE, "css/x", "url");
    sandbox
        .generate()
        .says("Left 3 orphans")
        .says("dom/b.html has a generator's notice");
    let strict = sandbox.run(&["check", "--strict"]).expect(1);
    strict
        .says("orphaned css/x/t-b.html")
        .says("stray    dom/b.html");
    sandbox.run(&["generate", "--prune"]).expect(0);
    // Nothing shows whose these two are.
    assert_eq!(sandbox.names("css/x"), ["exact.html"]);
    assert!(sandbox.has("dom/b.html"));
}

#[test]
fn both_sides_of_a_conflict_in_the_list_count() {
    let sandbox = checkout();
    sandbox.commit();
    for (branch, name) in [("left", "l.html"), ("right", "r.html")] {
        sandbox.git(&format!("checkout -q -b {branch} main"));
        sandbox.write(
            &format!("css/tools/{branch}.yaml"),
            format!("directory: z\ntests: [{{name: t, files: [{{path: {name}, body: x}}]}}]"),
        );
        sandbox.generate();
        sandbox.commit();
    }
    let merge = "git -c user.name=t -c user.email=t@example.test merge left";
    let mut shell = std::process::Command::new("sh");
    crate::common::Ran::of(shell.args(["-c", merge]).current_dir(sandbox.root())).says("CONFLICT");
    sandbox
        .run(&["check"])
        .expect(1)
        .says(".wptsmith-files holds conflict markers");
    fs::remove_file(sandbox.path("css/tools/left.yaml")).unwrap();
    sandbox
        .run(&["generate", "--prune"])
        .expect(0)
        .says("held conflict markers");
    assert_eq!(sandbox.names("z"), ["r.html"]);
    sandbox.run(&["check", "--strict"]).expect(0);
}

#[test]
fn a_stale_list_is_named_and_a_later_format_is_left_alone() {
    let sandbox = checkout();
    sandbox.replace(LEDGER, "notice css/x/t-a.html\n", "");
    sandbox
        .run(&["check"])
        .expect(1)
        .says(".wptsmith-files is out of date");
    sandbox.generate().says("Rewrote .wptsmith-files");
    sandbox.replace(LEDGER, "Format 1", "Format 9");
    sandbox.run(&["generate"]).expect(2).says("later release");
}

#[test]
fn carriage_returns_go_with_the_definition_but_not_with_git() {
    let sandbox = checkout();
    sandbox.write("css/x/exact.html", "one\r\n");
    sandbox.generate().says("up to date");
    sandbox.replace(SOURCE, "one\\n", "one\\r\\n");
    // An earlier release left no mark for them.
    sandbox.run(&["check"]).expect(0);
    sandbox.generate();
    sandbox.replace(SOURCE, "\\r", "");
    sandbox.generate();
    assert_eq!(sandbox.read("css/x/exact.html"), "one\n");
}

#[test]
fn a_folder_may_change_its_case_but_not_shadow_another() {
    let sandbox = checkout();
    sandbox.replace(SOURCE, "css/x", "css/X");
    sandbox
        .run(&["generate"])
        .expect(2)
        .says("differs only in case")
        .says("--prune");
    sandbox.run(&["generate", "--prune"]).expect(0);
    assert!(sandbox.has("css/X/t-a.html"));
    sandbox.write("css/X/deep/mine.html", "mine");
    sandbox.replace(SOURCE, "css/X", "css/x");
    sandbox
        .run(&["generate", "--prune"])
        .expect(2)
        .says("rename one of them");
}
