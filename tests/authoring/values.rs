//! The lint rules for general definitions that do not give what their author typed.

use crate::common::Sandbox;
use crate::lint::findings;

fn project(yaml: &str) -> Sandbox {
    let sandbox = Sandbox::empty();
    sandbox.write("yaml/general/a.yaml", yaml);
    sandbox
}

/// `keys` start at line 3.
#[track_caller]
fn check(keys: &str, expected: &[&str]) {
    let yaml = format!("tests:\n- name: t\n  {}\n", keys.replace('\n', "\n  "));
    assert_eq!(findings(&project(&yaml)), expected, "{keys}");
}

#[test]
fn an_id_is_shared_only_if_distinct_markup_has_it_and_code_names_it() {
    for (html, code, expected) in [
        ("<p id=box>{{ n }}", "f(box);", &["shared-id:5"][..]),
        ("<p id=box>", "f(box, {{ n }});", &[]),
        ("<p id=box>{{ n }}", "f(boxes);", &[]),
        ("<p id=box{{ n }}>", "f(box{{ n }});", &[]),
        ("<template><p id=box>{{ n }}</template>", "f(box);", &[]),
    ] {
        let variants = "variants: ['n in [1, 2]']\nvariants_layout: [single_file]";
        check(&format!("{variants}\nhtml: {html}\ncode: {code}"), expected);
    }
}

#[test]
fn only_the_harness_s_own_functions_make_a_nested_test() {
    check("code: promise_test(async () => f());", &["nested-test:3"]);
    check("code: /a/.test(b); const test = f; test();", &[]);
    check(
        "files: [{path: a.js, body: '{{ code }}'}]\ncode: test(() => f());",
        &[],
    );
}

#[test]
fn format_2_is_suggested_for_its_names_unless_something_reads_them() {
    project("tests: [{name: t, code: f(), title: a}]")
        .run(&["lint", "--strict"])
        .expect(1)
        .says("write `format: 2`");
    check("code: f();\nscript: window", &["unused-key:4"]);
    check("code: f();\nscript: /a.js", &["misspelled-key:4"]);
    check("code: f('{{ title }}');\ntitle: a", &[]);
}

#[test]
fn format_1_has_its_top_level_keys_and_data_linted() {
    let sandbox = project("dir: a\ndata: {r: 16:9}\ntests: [{name: t, code: f()}]");
    assert_eq!(findings(&sandbox), ["unused-key:1", "altered-scalar:2"]);
}
