use crate::common::Sandbox;
use crate::{DEFINITIONS, project};

const SOURCE: &str = "css/tools/a.yaml";

fn files(directory: &str, names: &str) -> String {
    format!(
        "directory: {directory}\ntests:\n- {{name: t, variants: ['n in {names}'], files: [{{path: '{{{{ n }}}}.txt', body: own}}]}}\n"
    )
}

fn checkout(yaml: &str) -> Sandbox {
    let sandbox = Sandbox::checkout("- {name: 2d.x, code: x}");
    sandbox.write("wptsmith.yaml", "general: ['css/tools/*.yaml']\n");
    sandbox.write(SOURCE, yaml);
    sandbox.write("css/by-hand.txt", "own");
    sandbox
}

#[test]
fn orphans_are_found_without_a_notice_even_after_their_folder_is_given_up() {
    let sandbox = checkout(&files("css", "[1, 2, 3]"));
    sandbox.generate();
    sandbox.write("css/3.txt", "adopted by hand");
    sandbox.write(SOURCE, files("dom", "[1]"));
    sandbox.generate().says("Left 2 orphans");
    sandbox
        .run(&["check", "--strict"])
        .expect(1)
        .says("orphaned css/1.txt")
        .says("orphaned css/2.txt");
    sandbox
        .run(&["generate", "--prune", "--include", "canvas"])
        .expect(0);
    assert!(sandbox.has("css/1.txt"));
    sandbox.run(&["generate", "--prune"]).expect(0);
    assert_eq!(
        sandbox.names("css"),
        ["3.txt", "by-hand.txt", "tools/a.yaml"]
    );
    sandbox.run(&["check", "--strict"]).expect(0);
}

#[test]
fn a_project_deletes_the_pages_of_a_deleted_file_and_nothing_else() {
    let sandbox = project("directory: html/canvas/element\ntests: [{name: t, code: x}]");
    sandbox.generate();
    let page = sandbox.read("generated/html/canvas/element/t.html");
    sandbox.write("generated/html/canvas/element/copy.html", page);
    sandbox.run(&["generate", "--include", "canvas"]).expect(0);
    assert!(sandbox.has("generated/html/canvas/element/t.html"));
    std::fs::remove_file(sandbox.path(DEFINITIONS)).unwrap();
    sandbox.generate();
    assert_eq!(
        sandbox.names("generated/html"),
        ["canvas/element/copy.html"]
    );
}

#[test]
fn an_equal_file_is_adopted_and_another_needs_the_flag() {
    let sandbox = checkout(&files("css", "[1, 2, 3]"));
    sandbox.write("css/1.txt", "own");
    sandbox.write("css/2.txt", "by hand");
    sandbox
        .run(&["generate"])
        .expect(2)
        .says("a.yaml:3")
        .says("`css/2.txt` already exists")
        .says("--take-over");
    assert!(
        !sandbox.has("css/3.txt")
            && !sandbox.has("html/canvas/element")
            && !sandbox.has(".wptsmith-files")
    );
    sandbox.run(&["diff"]).expect(0).says("by hand");
    sandbox
        .run(&["check"])
        .expect(1)
        .says("Run `wptsmith generate --take-over`");

    sandbox.run(&["generate", "--take-over"]).expect(0);
    assert_eq!(sandbox.read("css/2.txt"), "own");
    sandbox.write(SOURCE, files("css", "[1, 2]").replace("own", "new"));
    sandbox.generate();
    assert_eq!(sandbox.read("css/1.txt"), "new");
}

#[test]
fn no_flag_lets_an_output_land_on_an_input() {
    for path in [
        "tools/a.yaml",
        "tools/data.txt",
        "tools/page.txt",
        "../wptsmith.yaml",
        "../html/canvas/tools/yaml/new.yaml",
    ] {
        let yaml = format!(
            "directory: css\ndata_files: {{x: data.txt}}\ntests:\n- {{name: t, files: [{{path: {path}, template: page.txt}}]}}"
        );
        let sandbox = checkout(&yaml);
        sandbox.write("css/tools/data.txt", "data");
        sandbox.write("css/tools/page.txt", "{{ x }}");
        let before = sandbox.files("");
        sandbox
            .run(&["generate", "--take-over"])
            .expect(2)
            .says("a.yaml:4")
            .says("among the generator's inputs");
        assert_eq!(sandbox.files(""), before);
    }
}

#[cfg(unix)]
#[test]
fn neither_a_link_nor_the_ledger_leads_outside() {
    let sandbox = project(&files("x", "[1]"));
    sandbox.generate();
    sandbox.write("outside/1.txt", "own");
    std::os::unix::fs::symlink(sandbox.path("outside"), sandbox.path("generated/link")).unwrap();
    let ledger = sandbox.read("generated/.wptsmith-files");
    let entry = ledger.lines().last().unwrap();
    let (up, through) = (
        entry.replace("x/", "../outside/"),
        entry.replace("x/", "link/"),
    );
    sandbox.write(
        "generated/.wptsmith-files",
        format!("{ledger}{up}\n{through}\n"),
    );
    sandbox.generate();
    assert!(sandbox.has("outside/1.txt"));
    sandbox.write(DEFINITIONS, files("link", "[2]"));
    sandbox.run(&["generate"]).expect(2).says("symbolic link");
}

#[test]
fn carriage_returns_of_a_definition_count() {
    let sandbox = project(r#"tests: [{name: t, files: [{path: p, body: "a\n"}]}]"#);
    sandbox.generate();
    sandbox.write(
        DEFINITIONS,
        r#"tests: [{name: t, files: [{path: p, body: "a\r\n"}]}]"#,
    );
    sandbox.generate();
    assert_eq!(sandbox.read("generated/a/p"), "a\r\n");
}

#[test]
fn the_settings_choose_files_and_suites() {
    let sandbox = checkout(&files("css", "[1]"));
    sandbox.write("css/unlisted.yaml", files("css", "[2]"));
    sandbox.write(
        "wptsmith.yaml",
        format!("general: {SOURCE}\nsuites: [general]\nbrowsers: {{}}\n"),
    );
    sandbox.generate().says("1 file");
    sandbox
        .run(&["check", SOURCE])
        .expect(0)
        .says("1 file up to date");
    sandbox.run(&["check", "--include", "canvas"]).expect(1);
    for (settings, words) in [
        ("general: [css/tool/*.yaml]", "no YAML file matches"),
        ("general: [../a.yaml]", "without `..`"),
        ("suites: [genral]", "did you mean `general`?"),
        ("suite: [general]", "did you mean `suites`?"),
        ("suites: []", "could never fail"),
    ] {
        sandbox.write("wptsmith.yaml", settings);
        sandbox
            .run(&["check"])
            .expect(2)
            .says("wptsmith.yaml:1:")
            .says(words);
    }
}

#[test]
fn a_checkout_without_the_general_suite_gets_no_ledger() {
    let sandbox = Sandbox::checkout("- {name: 2d.x, code: x}");
    sandbox.generate();
    assert!(!sandbox.has(".wptsmith-files"));
}

#[test]
fn a_loose_file_finds_its_templates_beside_it() {
    let sandbox = Sandbox::empty();
    sandbox.write(
        "in/my.yaml",
        "tests: [{name: t, files: [{path: p, template: sub/page}]}, {name: u, code: x}]",
    );
    sandbox.write("in/sub/page", "{% include 'part' %}!");
    for text in ["one", "two"] {
        sandbox.write("in/part", text);
        sandbox
            .run(&["generate", "in/my.yaml", "--out", "out"])
            .expect(0);
        assert_eq!(sandbox.read("out/my/p"), format!("{text}!"));
    }
    assert_eq!(sandbox.names("out/my"), ["p", "u.html"]);
}
