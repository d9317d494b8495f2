//! `wptsmith explain`

use crate::common::{ELEMENT, OFFSCREEN, Ran, Sandbox};

const YAML: &str = "\
- name: 2d.fill
  code: |
    ctx.fillStyle = '{{ color }}';
    @assert {{ 'self' if canvas_type == 'Worker' else 'window' }};
  variants:
  - red: {color: red}
    blue: {color: blue}

- name: 2d.grid
  code: f({{ n }});
  cairo_reference: cr.paint()
  variants_layout: [single_file]
  variants:
  - one: {n: 1}
    two: {n: 2}
";

#[test]
fn a_test_name_gives_the_whole_story() {
    insta::assert_snapshot!(
        Sandbox::project(YAML)
            .run(&["explain", "2d.fill.blue"])
            .expect(0)
            .stdout
    );
}

#[test]
fn every_form_of_a_path_means_the_same_file() {
    let sandbox = Sandbox::project(YAML);
    let path = format!("{OFFSCREEN}/2d.fill.red.worker.js");
    let story = sandbox
        .run(&["explain", &path])
        .expect(0)
        .says("Canvas type:  Worker\n")
        .says("_assert(self")
        .stdout;
    sandbox.generate();
    for form in [
        sandbox.path(&path).to_str().unwrap(),
        &format!("./yaml/../{path}"),
        "html/canvas/offscreen/t/2d.fill.red.worker.js",
        "http://localhost:8000/html/canvas/offscreen/t/2d.fill.red.worker.html?a#b",
        "2d.fill.red.worker.js",
    ] {
        assert_eq!(
            sandbox.run(&["explain", form]).expect(0).stdout,
            story,
            "{form}"
        );
    }
    Sandbox::empty()
        .run(&["explain", sandbox.path(&path).to_str().unwrap()])
        .expect(0)
        .says("Variant:      red");
    Ran::of(
        sandbox
            .command(&["explain", "2d.fill.red.html"])
            .current_dir(sandbox.path(ELEMENT)),
    )
    .expect(0)
    .says("Canvas type:  HtmlCanvas\n");
}

#[test]
fn references_images_and_resources_are_explained() {
    let sandbox = Sandbox::project(YAML);
    for name in ["2d.grid-expected.html", "2d.grid.png"] {
        let ran = sandbox
            .run(&["explain", &format!("{ELEMENT}/{name}")])
            .expect(0);
        ran.says("case.yaml:9:9")
            .says("For HtmlCanvas, cell two:")
            .says("code: f(2);");
    }
    sandbox
        .run(&["explain", "canvas.css"])
        .expect(0)
        .says("Copied from:  <embedded>/resources/canvas.css");
}

#[test]
fn a_fetch_page_shows_its_subtests() {
    let sandbox = Sandbox::empty();
    sandbox.write("templates/fetch/page.html", "[% subtests | length %]");
    sandbox.write(
        "yaml/fetch/a.yml",
        "cases:\n- template_axes:\n    page.html:\n    - {mode: cors}\n",
    );
    let ran = sandbox.run(&["explain", "page.html"]).expect(0);
    ran.says("a.yml:3:5")
        .says("4 |     - {mode: cors}")
        .says("templates/fetch/page.html")
        .says("- mode: cors");
}

#[test]
fn a_definition_lists_its_tests_and_a_slip_gets_a_suggestion() {
    let sandbox = Sandbox::project(YAML);
    sandbox
        .run(&["explain", "2d.fill"])
        .expect(0)
        .says("fits 2 tests")
        .says("  2d.fill.red  (");
    sandbox
        .run(&["explain", "2d.fill.bleu"])
        .expect(2)
        .says("did you mean `2d.fill.blue`?");
    sandbox.run(&["explain", ""]).expect(2);
}
