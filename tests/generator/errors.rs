use insta::assert_snapshot;

use crate::common::{DEFINITIONS, Sandbox};

/// What `generate` says when it refuses, having written nothing.
#[track_caller]
fn refusal_of(sandbox: &Sandbox) -> String {
    let before = sandbox.files("");
    let ran = sandbox.run(&["generate"]).expect(2);
    assert!(before == sandbox.files(""), "files changed");
    assert_eq!(ran.stdout, "");
    ran.stderr
}

#[track_caller]
fn refusal(yaml: &str) -> String {
    refusal_of(&Sandbox::project(yaml))
}

#[test]
fn yaml() {
    let sandbox = Sandbox::project("- {name: 2d.good, code: x}\n");
    for (name, text) in [
        ("a-tab", &b"- name: 2d.x\n  code: x\n\tdesc: y\n"[..]),
        ("b-code-page", b"- name: 2d.x\n  desc: na\xEFve\n"),
        ("c-bare-macro", b"- name: 2d.x\n  code: @assert x;\n"),
        ("d-bare-jinja", b"- name: 2d.x\n  code: {{ x }}\n"),
        ("e-no-list", b"name: 2d.x\ncode: x\n"),
        (
            "f-two-documents",
            b"- {name: 2d.x, code: x}\n---\n- {name: 2d.y, code: x}\n",
        ),
        ("g-unclosed", b"- {name: 2d.x, code: x\n"),
        ("h-alias", b"- name: 2d.x\n  code: *nowhere\n"),
    ] {
        sandbox.write(&format!("yaml/canvas/{name}.yaml"), text);
    }
    assert_snapshot!(refusal_of(&sandbox));
}

#[test]
fn parameters() {
    assert_snapshot!(refusal(
        "- name: 2d.a
  cod: x
- name: 2d.b
  code: x
  id: 4
  meta: print(1)
  test_type: asnyc
  canvas_types: [worker]
  size: 100
  images: red.png
- name: 2d.c
  code: x
  test_type: sync
  reference: y
  img_reference: z
  expected: green
- name: 2d.d
  code: {a: b}
- code: x
- just text
"
    ));
}

#[test]
fn variants() {
    assert_snapshot!(refusal(
        "- name: 2d.a
  code: x
  variants: {a: , b: }
- name: 2d.b
  code: x
  variants: [{a: 5}]
  variants_layout: [single-file, multi_files]
- name: 2d.c
  code: x
  variants:
  - slow: {timeout: long}
    fast:
  variants_layout: [single_file]
- name: 2d.d
  code: x
  enabled: \"{{ canvas_type != 'Worker' }}\"
"
    ));
}

#[test]
fn names() {
    let sandbox = Sandbox::project(
        "- {name: 2d.twice, code: x}
- {name: 2d.twice, code: x, canvas_types: [Worker], reference: y}
- {name: 2d.Case, code: x}
- {name: 2d.case, code: x}
- {name: 2d.r, code: x, reference: y}
- {name: 2d.r-expected, code: x}
- {name: 2D.x, code: x}
- {name: 2d/../../x, code: x}
",
    );
    assert_snapshot!(refusal_of(&sandbox));
}

#[test]
fn folders_that_leave_the_output() {
    let sandbox = Sandbox::project("- {name: 2d.x, code: x}");
    sandbox.write("yaml/canvas/name2dir.yaml", "2d: ../tools\n3d: /tmp\n4d:\n");
    assert_snapshot!(refusal_of(&sandbox));
}

#[test]
fn macros_are_traced_through_jinja_and_continuations() {
    assert_snapshot!(refusal(
        "- name: 2d.a
  part: |
    f('é');
    @assert pixel 1,2 == 3,4,5;
  code: |
    {% for i in range(3) %}
    g({{ i }}, \\
      0);
    {% endfor %}
    @Assert ok;
    {{ part | indent(2) }}
    @assert throws oops f();
    @nonfinite f(1, 2);
- {name: 2d.b, code: \"f('\\u00e9');\\n@assert a\"}
"
    ));
}

#[test]
fn a_fault_is_reported_once_with_its_first_variant_and_canvas_type() {
    assert_snapshot!(refusal(
        "- name: 2d.x
  code: |
    {% if canvas_type == 'Worker' and variant_names[0] != 'a' %}
    @assert {{ variant_name }}
    {% endif %}
  variants: [{a: , b: , c: }, {d: , e: }]
"
    ));
}

#[test]
fn parameters_in_a_cycle() {
    assert_snapshot!(refusal(
        "- name: 2d.x\n  code: '{{ a }}'\n  a: ['{{ b }}']\n  b: '{{ a }}'\n"
    ));
}

#[test]
fn a_fault_in_a_template_points_there() {
    let sandbox = Sandbox::project("- {name: 2d.x, code: x}\n- {name: 2d.y, code: x}");
    sandbox.write(
        "templates/canvas/testharness_worker.js",
        "// {{ name }}\n{{ code | idnent(2) }}\n",
    );
    assert_snapshot!(refusal_of(&sandbox));
}

#[test]
fn scripts() {
    assert_snapshot!(refusal(
        "- name: 2d.a
  code: x
  cairo_reference: |
    {% for i in range(2) %}
    cr.move_to({{ i }}, 0)
    {% endfor %}
    cr.strok()
- name: 2d.b
  code: x
  expected: |
    size 10 10
    cr.paint()
    open('file')
- name: 2d.c
  code: x
  expected: gren
"
    ));
}

#[test]
fn fetch() {
    let sandbox = Sandbox::empty();
    sandbox.write("templates/fetch/img.html", "[% subtests %]");
    sandbox.write(
        "yaml/fetch/a.yml",
        "output_directory: ../../../elsewhere
cases:
- all_subtest: {}
  common_axis: [{mode: a}]
  template_axes:
    img.html: [{mode: b}, {filename_flags: [../up]}]
    image.html: []
- common_axis: []
",
    );
    let root = sandbox.root().canonicalize().unwrap();
    assert_snapshot!(refusal_of(&sandbox).replace(root.to_str().unwrap(), "ROOT"));
}

const FOR_PROGRAMS: &str = "- name: 2d.x\n  code: x\n  code: y\n  test_type: \"pro%\\nmise\"\n";

#[test]
fn as_json() {
    let ran = Sandbox::project(FOR_PROGRAMS)
        .run(&["check", "--message-format", "json"])
        .expect(2);
    let objects: Vec<serde_json::Value> = ran
        .stderr
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    assert_eq!(objects[1]["file"], DEFINITIONS);
    assert_snapshot!(serde_json::to_string_pretty(&objects).unwrap());
}

#[test]
fn as_github_annotations() {
    assert_snapshot!(
        Sandbox::project(FOR_PROGRAMS)
            .run(&["generate", "--message-format", "github"])
            .expect(2)
            .stderr
    );
}

#[test]
fn slips_get_a_suggestion() {
    assert_snapshot!(refusal(
        "- name: 2d.a
  code: |
    @assert pixels 1,1 == 0,0,0,0;
    @assert throw TypeError f();
    @assert pixels === 1; // Unlike @assert throws, this needs a value.
- name: 2d.b
  code: x
  variants: [{a: {enabled: ture}, b: {enabled: no}, c: {enabled: 'False'}}]
- name: 2d.c
  code: x
  cairo_reference: |
    cr.move_to(1, 2

    cr.stroke()
"
    ));
    assert!(refusal("- &draw x\n- *drwa\n").contains("did you mean `draw`?"));
}

#[test]
fn a_template_with_nearly_a_default_s_name_is_pointed_out() {
    let sandbox = Sandbox::project("- {name: 2d.x, code: x}");
    sandbox.write("templates/canvas/testharnes_element.html", "{{ code }}");
    sandbox
        .run(&["generate"])
        .expect(0)
        .says("did you mean `testharness_element.html`?");
    sandbox.write(
        "templates/canvas/testharness_worker.js",
        "{% include 'testharnes_element.html' %}",
    );
    assert_eq!(sandbox.run(&["generate"]).expect(0).stderr, "");
}

#[test]
fn outside_a_workspace() {
    let sandbox = Sandbox::empty();
    sandbox
        .run(&["generate", "--root", "."])
        .expect(2)
        .says("neither a project nor a WPT checkout");
    sandbox
        .run(&["generate", "absent.yaml"])
        .expect(2)
        .says("cannot open absent.yaml");
}

#[test]
fn an_import_takes_a_plain_name() {
    for alias in ["a-b", "1", "a()", "true", "a if b", "[a]"] {
        let said = refusal(&format!(
            "- name: 2d.x\n  m: y\n  code: \"{{% import 'm' as {alias} %}}\""
        ));
        assert!(
            said.contains("`as` takes one name") && said.contains("case.yaml:3:"),
            "{said}"
        );
    }
}
