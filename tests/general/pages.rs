use crate::project;

const EVERY_KIND: &str = r#"
tests:
- name: harness
  desc: Width {{ n }}
  help: https://example.test/?a&b
  flags: [https, tentative]
  timeout: long
  scripts: [/common/utils.js]
  style: 'p { color: red }'
  html: <p></p>
  variants: ['n in [1, 2, 3]']
  variants_layout: [single_file]
  enabled: '{{ n != 2 }}'
  code: |
    @assert f({{ n }}) === {{ n }};
    @assert q('[hidden]');
- name: script
  globals: [window, worker]
  test_type: promise
  variants: [{a: , b: }]
  variants_layout: [single_file]
  code: '@nonfinite @assert throws TypeError f(<1 NaN>);'
- name: picture-{{ serial }}
  variants: ["c in ['red', 'blue']"]
  fuzzy: 0-1;0-10
  test_style: 'p { color: {{ c }} }'
  html: <p>a
  reference: <p>b
  mismatch: <p>{{ c }}
- {name: end, crash: true, flags: https, html: <p>, code: go();}
"#;

#[test]
fn every_kind_of_page() {
    let sandbox = project(EVERY_KIND);
    sandbox.generate();
    let files = sandbox.files("generated/a").into_iter();
    let all: String = files
        .map(|(name, bytes)| format!("==> {name}\n{}", String::from_utf8_lossy(&bytes)))
        .collect();
    insta::assert_snapshot!(all);
}

#[test]
fn names_and_descriptions_stay_text() {
    let sandbox = project(
        r#"
data: {bad: "<b>\"'--> \\ \u2028alert(1)\n// META: script=x <\/script>"}
tests:
- {name: "a <b>&\"'#?", desc: '{{ bad }}', code: x;}
- {name: "b <b>\u2028alert(1)", desc: '{{ bad }}', code: x;, globals: window}
- {name: "c <b>#?\"", desc: '{{ bad }}', html: x, reference: y}
"#,
    );
    sandbox.generate();
    for (name, bytes) in sandbox.files("generated/a") {
        let text = String::from_utf8(bytes).unwrap();
        let mut lines = text
            .lines()
            .filter(|line| !line.starts_with("// META: title="));
        assert!(lines.all(|line| !line.contains("<b>")), "{name}: {text}");
        assert!(
            !name.ends_with(".js")
                || !(text.contains('\u{2028}') || text.contains("\n// META: script")),
            "{text}"
        );
    }
    assert!(
        sandbox
            .read("generated/a/c <b>#?\".html")
            .contains(r#"href="c &lt;b&gt;%23%3F&#34;-ref.html""#)
    );
    let said = sandbox.run(&["lint"]).says("3 unportable-name").stdout;
    assert!(!said.contains("js-syntax") && !said.contains("missing-reference"));
}

#[test]
fn a_loop_variable_does_not_steer_the_page() {
    let sandbox = project(
        "tests:\n- name: 't-{{ name }}'\n  variants: [\"name, style in [('a', 'solid')]\"]\n  code: f('{{ style }}');",
    );
    sandbox.generate();
    let page = sandbox.read("generated/a/t-a.html");
    assert!(
        page.contains("<title>t-a</title>")
            && page.contains("f('solid')")
            && !page.contains("<style>"),
        "{page}"
    );
}

#[test]
fn a_default_template_can_be_replaced() {
    let sandbox = project("tests:\n- {name: t, own: 7, code: '@assert a;'}");
    sandbox.write(
        "templates/general/testharness.html.jinja",
        "{{ page.name }} {{ own }} {{ page.subtests[0].code }}",
    );
    sandbox.generate();
    assert_eq!(
        sandbox.read("generated/a/t.html"),
        r#"t 7 assert_true(!!(a), "a");"#
    );
}
