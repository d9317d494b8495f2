//! Values stay as they were typed, from the YAML to the page.

use crate::{outputs, project, refused};

/// What `code` becomes. `top` and `keys` are more lines for the file and for the definition.
#[track_caller]
fn expanded(top: &str, keys: &str, code: &str) -> String {
    let code = code.replace('\n', "\n    ");
    let files = "files: [{path: a, body: '{{ code }}'}]";
    let yaml = format!("{top}\ntests:\n- name: t\n  {files}\n  {keys}\n  code: |-\n    {code}\n");
    outputs(&yaml)[0].strip_prefix("a=").unwrap().to_owned()
}

#[test]
fn a_value_joins_no_lines_and_loses_no_marker() {
    for format in [1, 2] {
        let top = format!(
            r#"format: {format}
data: {{end: 'a\', dash: 'a\-', inner: "a\\\nb", todo: 'a @moz-todo b'}}"#
        );
        for (keys, code, expected) in [
            ("", "// {{ end }}\nf(); \\\ng();", "// a\\\nf(); g();"),
            ("", "// {{ dash }}\n  f();", "// a\\-\n  f();"),
            ("", "`{{ inner }}` \\\n;", "`a\\\nb` ;"),
            ("", "{{ todo | tojson }}; @moz-todo", "\"a @moz-todo b\";"),
            (r"own: 'b\'", "// {{ own }}\nf();", "// b\\\nf();"),
            (
                "line: f('{{ todo }}');",
                "{{ line }}",
                "f('a @moz-todo b');",
            ),
            (
                r#"variants: ["v in ['@moz-todo']"]"#,
                "'{{ v }}'",
                "'@moz-todo'",
            ),
            (
                "",
                "{% macro m(v) %}// {{ v }}\nf(1, \\\n2);{% endmacro %}{{ m(end) }}",
                "// a\\\nf(1, 2);",
            ),
        ] {
            assert_eq!(expanded(&top, keys, code), expected, "{code}");
        }
    }
}

#[test]
fn code_is_expanded_wherever_it_was_typed() {
    let part = r#"part: "@assert \\\n{{ n }}; @moz-todo""#;
    for format in [1, 2] {
        for (keys, code) in [
            (part, "{{ part | trim }}"),
            (part, "{% include 'part' %}"),
            (
                r#"part: "@assert \\\nN;""#,
                "{{ part | replace('N', '1') }}",
            ),
            (
                "parts: ['@assert 1;']\n  variants: [part in parts]",
                "{{ part }}",
            ),
            (
                "",
                "{% macro m(v) %}@assert \\\n{{ v }};{% endmacro %}{{ m(n) }}",
            ),
            ("", "{{ '@assert 1;' if n }}"),
        ] {
            assert_eq!(
                expanded(&format!("format: {format}\ndata: {{n: 1}}"), keys, code),
                r#"assert_true(!!(1), "1");"#,
                "{code}"
            );
        }
    }
}

#[test]
fn a_macro_in_data_is_text_only_in_format_2() {
    let data = "data: {v: '@assert a;', css: '} @asset b'}";
    assert_eq!(expanded(data, "", "{{ v }}"), r#"assert_true(!!(a), "a");"#);
    assert_eq!(
        expanded(
            &format!("format: 2\n{data}"),
            "",
            "@assert f('{{ v }}');\n'{{ css }}'"
        ),
        "assert_true(!!(f('@assert a;')), \"f('@assert a;')\");\n'} @asset b'"
    );
}

/// A file whose line 2 sets `v`, and whose one file has `body`.
fn printing(format: u8, value: &str, body: &str) -> String {
    let files = format!("files: [{{path: a, body: \"{body}\"}}]");
    format!("format: {format}\ndata: {{v: {value}}}\ntests: [{{name: t, {files}}}]\n")
}

#[test]
fn format_2_refuses_a_scalar_that_prints_otherwise() {
    for (value, body, printed) in [
        ("16:9", "", "969"),
        ("[001100]", "", "576"),
        ("[auto, on, none]", "", "True"),
        ("no", "{{ v }}", "False"),
        ("1.10", "{{ v | e }}", "1.1"),
        ("[+1]", "{% for x in v %}{{ x }}{% endfor %}", "1"),
        (
            "{no: a}",
            "{% for k, x in v.items() %}{{ k }}{% endfor %}",
            "False",
        ),
        ("[[a, 07]]", "{% for k, x in v %}{{ x }}{% endfor %}", "7"),
        ("[{lang: no}]", "{{ v[0].lang }}", "False"),
    ] {
        refused(&printing(2, value, body), "2:").says(&format!("prints as `{printed}`"));
        project(&printing(1, value, body)).generate();
    }
}

#[test]
fn flags_and_numbers_that_are_used_as_such_pass() {
    for (value, body, expected) in [
        ("yes", "{% if v %}a{% endif %}{{ 'b' if v }}", "ab"),
        ("no", "{{ v | tojson }}", "false"),
        (
            "[true, 0x20, 1_000, 1.5, 0, -3]",
            "{{ v | join(' ') }}",
            "True 32 1000 1.5 0 -3",
        ),
        ("0.50", "{{ v * 2 }}", "1.0"),
        (
            "[[a, yes]]",
            "{% for k, x in v if x %}{{ k }}{% endfor %}",
            "a",
        ),
        (
            "[{k: a, wide: on}]",
            "{% for r in v if r.wide %}{{ r.k }}{% endfor %}",
            "a",
        ),
        ("{yes: a, no: b}", "{% set k = true %}{{ v[k] }}", "a"),
        ("'16:9'", "{{ v }}", "16:9"),
    ] {
        assert_eq!(
            outputs(&printing(2, value, body)),
            [format!("a={expected}")]
        );
    }
}

#[test]
fn parameters_and_data_files_are_checked_too() {
    refused(
        "format: 2\ntests:\n- {name: t, code: f(), desc: 1.10}\n",
        "3:",
    )
    .says("`1.1`");
    let sandbox = project("format: 2\ndata_files: {v: v.yaml}\ntests: []\n");
    sandbox.write("yaml/general/v.yaml", "- 1\n- 4:3\n");
    sandbox
        .run(&["generate"])
        .expect(2)
        .says("v.yaml:2:3")
        .says("`243`");
}

#[test]
fn a_top_level_key_must_be_known_or_hold_a_used_anchor() {
    let tests = "tests: [{name: t, files: [{path: a, body: *b}]}]";
    assert_eq!(
        outputs(&format!("format: 2\nparts: {{b: &b x}}\n{tests}")),
        ["a=x"]
    );
    refused("format: 2\ndir: css\ntests: []", "2:1").says("did you mean `directory`?");
    refused("format: 2\nparts: &b x\ntests: []", "2:1");
}

#[test]
fn format_2_refuses_a_reference_that_is_only_a_path() {
    let yaml = "format: 2\ntests:\n- {name: t, html: x, mismatch: '{{ name }}-ref.html'}";
    refused(yaml, "3:").says("mismatch: {url: '{{ name }}-ref.html'}");
    assert_eq!(outputs(&yaml.replace("{{ name }}", "<p>a")).len(), 2);
}

#[test]
fn a_leading_zero_in_jinja_is_an_error_in_format_2() {
    assert_eq!(outputs(&printing(1, "1", "{{ 010 }}")), ["a=10"]);
    refused(&printing(2, "1", "{{ 010 }}"), "3:").says("write `10`, or `'010'`");
    refused(
        "format: 2\ntests:\n- {name: t, code: f(), variants: ['n in [01]']}",
        "3:",
    )
    .says("cannot start with a zero");
    let allowed = "{{ 0 }} {{ 00 }} {{ 0x10 }} {{ 01.5 }} 010";
    assert_eq!(outputs(&printing(2, "1", allowed)), ["a=0 0 16 1.5 010"]);
}

#[test]
fn css_that_opens_a_comment_gets_a_hint() {
    let yaml =
        "tests:\n- name: t\n  code: f()\n  style: |\n    {# a #}a{#b{top:{{ 1 }}px}}\n    c {}\n";
    refused(yaml, "5:13").says("write `{ #` with a space");
}

#[test]
fn slug_keeps_letters_and_digits() {
    let body = "{{ v | slug }} {{ '#0F0' | slug }} {{ -1.5 | slug }} [{{ '_' | slug }}]";
    for format in [1, 2] {
        let yaml = printing(format, "' RGB(0, É_8) '", body);
        assert_eq!(outputs(&yaml), ["a=rgb-0-é-8 0f0 1-5 []"]);
    }
    refused(&printing(1, "a", "{{ v | slugg }}"), "3:").says("did you mean `slug`?");
}
