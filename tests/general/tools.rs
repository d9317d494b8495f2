use std::process::Command;

use crate::common::{Ran, Sandbox};
use crate::{DEFINITIONS, project};

#[test]
fn init_writes_an_example_that_is_clean() {
    let sandbox = Sandbox::empty();
    sandbox
        .run(&["init"])
        .expect(0)
        .says("yaml/general/example.yaml")
        .says("general.schema.json");
    sandbox.generate();
    sandbox.run(&["lint", "--strict"]).expect(0);
    let names = [
        "green-1-ref.html",
        "green-1.html",
        "green-2.html",
        "lengths.html",
        "url-default-port.any.js",
    ];
    assert_eq!(sandbox.names("generated/example"), names);
}

#[test]
fn explain_shows_the_loops_values() {
    let sandbox = project(
        "tests:\n- name: t{{ n }}\n  let: {twice: n * 2}\n  variants: [n in range(3)]\n  code: f({{ twice }});",
    );
    let ran = sandbox.run(&["explain", "generated/a/t2.html"]).expect(0);
    ran.says("a.yaml:2:9")
        .says("Variant:      n=2")
        .says("twice: 4")
        .says("testharness.html.jinja (embedded)");
}

#[test]
fn explain_finds_the_script_behind_a_page() {
    let sandbox = project("tests:\n- {name: t, globals: worker, code: f();}");
    let ran = sandbox.run(&["explain", "/a/t.any.worker.html"]).expect(0);
    ran.says("a/t.any.js");
}

#[test]
fn lint_finds_faults_in_pages_and_in_files() {
    let sandbox = project(&format!(
        r#"tests:
- name: harness
  code: |
    f(1;
- name: spelt-out
  variants: ['n in [1]']
  files:
  - path: page.html
    body: |
      <link rel="match" href="page-{{{{ n }}}}-ref.html">
      <link rel="mismatch" href="/common/blank.html">
      <script>
      const x{{{{ n }}}} = = {{{{ n }}}};
      </script>
  - {{path: note.txt, body: '<script>not ( code</script>'}}
  - {{path: support/module.js, body: 'export default 1;'}}
  - {{path: host.sub.js, body: "f({{{{ '{{{{ports[http][0]}}}}' }}}});"}}
- {{name: same, html: <p>, reference: <p>}}
- {{name: {}, code: f();, scripts: helper.js}}
- {{name: worker, globals: worker, code: document.title;, tiemout: long}}
"#,
        "x".repeat(143)
    ));
    let ran = sandbox.run(&["lint", "--message-format", "json"]).expect(1);
    let finding = |line| {
        let json: serde_json::Value = serde_json::from_str(line).unwrap();
        format!("{} {}", json["line"], json["rule"].as_str().unwrap())
    };
    let expected = [
        "4 js-syntax",
        "10 missing-reference",
        "13 js-syntax",
        "18 same-reference",
        "19 PATH LENGTH",
        "19 missing-resource",
        "20 dom-in-worker",
        "20 misspelled-key",
    ];
    assert_eq!(
        ran.stderr.lines().map(finding).collect::<Vec<_>>(),
        expected
    );
}

#[test]
fn diff_compares_with_a_revision() {
    let yaml = |names: &str, word: &str| {
        format!(
            "tests: [{{name: t, variants: ['n in {names}'], files: [{{path: '{{{{ n }}}}.txt', body: '{word} {{{{ n }}}}'}}]}}]"
        )
    };
    let sandbox = project(&yaml("[1, 2]", "before"));
    sandbox.generate();
    let commit = "git init -q . && git add -A && git -c user.name=t -c user.email=t@example.test commit -qm a";
    Ran::of(
        Command::new("sh")
            .args(["-c", commit])
            .current_dir(sandbox.root()),
    )
    .expect(0);
    sandbox
        .run(&["diff", "--base", "HEAD", "--exit-code"])
        .expect(0);
    sandbox.write(DEFINITIONS, yaml("[1]", "after"));
    sandbox.generate();
    sandbox
        .run(&["diff", "--base", "HEAD", "--exit-code"])
        .expect(1)
        .says("after 1")
        .says("a/2.txt");
}

/// The content of each fenced block of a language.
fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced
        .filter_map(|block| block.strip_prefix(language))
        .collect()
}

#[test]
fn the_manuals_script_and_its_definition_give_the_same_files() {
    let page = include_str!("../../docs/from-a-script.md");
    let sandbox = Sandbox::empty();
    sandbox.write("css/example/tools/generate.py", blocks(page, "python")[0]);
    sandbox.write("css/example/tools/self.yaml", blocks(page, "yaml")[0]);
    sandbox.write("wptsmith.yaml", blocks(page, "yaml")[1]);
    Ran::of(
        Command::new("python3")
            .arg("generate.py")
            .current_dir(sandbox.path("css/example/tools")),
    )
    .expect(0);
    sandbox.run(&["diff", "--exit-code"]).expect(0);
    sandbox.generate().says("5 files").says("up to date");
}

#[test]
fn the_first_example_of_each_page_is_clean() {
    for page in [
        include_str!("../../README.md"),
        include_str!("../../docs/general-format.md"),
    ] {
        let sandbox = project(blocks(page, "yaml")[0]);
        sandbox
            .run(&["lint", "--strict"])
            .expect(0)
            .says("3 tests: no findings");
    }
}
