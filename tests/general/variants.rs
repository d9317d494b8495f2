use crate::{outputs, project};

#[test]
fn the_first_dimension_varies_slowest_and_indices_count_after_the_if() {
    let yaml = r#"
data: {table: {x: [1, 2, 3], y: [4]}}
tests:
- name: t
  variants:
  - key, numbers in table.items()
  - n in numbers if n != 2
  files: [{path: '{{ serial }}', body: '{{ key }}{{ key_index }} {{ n }}{{ n_index }}'}]
"#;
    assert_eq!(outputs(yaml), ["1=x0 10", "2=x0 31", "3=y1 40"]);
}

#[test]
fn names_are_as_strong_as_the_format_says() {
    let yaml = r#"
data: {a: data, b: data, c: data, d: data, e: data, id: data}
tests:
- name: t
  b: parameter
  c: parameter
  d: parameter
  e: parameter
  let: {d: "'let'", e: "'let'"}
  variants:
  - e in ['loop']
  - one: {c: variant, d: variant, e: variant}
  files: [{path: '{{ name }}', body: '{{ a }} {{ b }} {{ c }} {{ d }} {{ e }} {{ id }}'}]
"#;
    assert_eq!(
        outputs(yaml),
        ["t.one=data parameter variant let loop data"]
    );
}

#[test]
fn loops_read_lets_and_named_variants() {
    let yaml = r#"
tests:
- name: t
  let: {sizes: range(count), is_odd: n % 2 == 1, pair: [n, n + 1]}
  variants:
  - few: {count: 2}
    many: {count: 4, let: {is_odd: n > 2}}
  - n in sizes if is_odd
  files: [{path: '{{ name }}{{ n }}', body: '{{ pair }}'}]
"#;
    assert_eq!(outputs(yaml), ["t.few1=[1, 2]", "t.many3=[3, 4]"]);
}

#[test]
fn serials_skip_disabled_variants_and_count_by_key() {
    let yaml = r#"
tests:
- name: t
  variants: [n in range(6)]
  let: {enabled: n != 1}
  serial_by: n % 2
  files:
  - {path: '{{ n }}', body: '{{ serial }}'}
  - {path: extra, body: '{{ n }}', enabled: '{{ n == 5 }}'}
"#;
    assert_eq!(
        outputs(yaml),
        ["0=1", "2=2", "3=1", "4=3", "5=2", "extra=5"]
    );
}

#[test]
fn loop_values_and_data_are_never_rendered() {
    let yaml = r#"
data: {texts: ['{{ 1 + 1 }} @assert a; {% x']}
tests:
- {name: t, variants: [text in texts], files: [{path: p, body: '{{ text }}'}, {path: q, body: 007}]}
"#;
    assert_eq!(outputs(yaml), ["p={{ 1 + 1 }} @assert a; {% x", "q=007"]);
}

#[test]
fn an_optional_name_may_be_tested_and_compared() {
    let yaml = r#"
tests:
- name: t
  variants: [{plain: , bold: {weight: 700}}]
  files:
  - path: '{{ name }}'
    body: "{{ 'b' if weight }}|{{ weight == 700 }}|{{ weight | default(400) }}|{{ weight is defined }}"
"#;
    assert_eq!(
        outputs(yaml),
        ["t.bold=b|True|700|True", "t.plain=|False|400|False"]
    );
}

#[test]
fn files_loop_over_the_variants_that_share_them() {
    let yaml = r#"
tests:
- name: t
  variants: ['n in [1, 2, 3]', "letter in ['a', 'b'][n - 1:]"]
  variants_layout: [single_file, multi_files]
  files: [{path: '{{ letter }}{{ file_serial }}', body: '{% for v in variants %}{{ v.n }}{% endfor %}'}]
"#;
    assert_eq!(outputs(yaml), ["a1=1", "b2=12"]);
}

#[test]
fn the_output_does_not_depend_on_threads() {
    let sandbox = project(
        "tests:\n- {name: 't{{ serial }}', variants: [n in range(700)], html: '{{ n }}', reference: '{{ n % 3 }}'}",
    );
    sandbox.generate();
    assert_eq!(sandbox.names("generated/a").len(), 703);
    crate::common::Ran::of(sandbox.command(&["check"]).env("RAYON_NUM_THREADS", "1")).expect(0);
}

#[test]
fn a_definition_without_variants_left_says_so() {
    let sandbox = project("tests:\n- {name: t, variants: ['n in []'], code: x}");
    sandbox
        .generate()
        .says("a.yaml:2:10")
        .says("no enabled variant");
}
