//! What `format: 2` adds to the usual kinds of test.

use crate::common::Sandbox;
use crate::{outputs, project, refused};

const EVERY_ADDITION: &str = r#"
format: 2
tests:
- name: helpers
  title: Parsing <b>
  author: [{name: A "Org", url: 'https://example.test/?a&b'}, {name: B}]
  head: <meta name="viewport" content="width=device-width">
  stylesheets: /fonts/ahem.css
  scripts: /css/support/parsing-testcommon.js
  headers: {Content-Language: nl, Vary: [A, B]}
  setup: const property = 'opacity';
  test_type: none
  variants: ['value in [0.5, 1]']
  variants_layout: [single_file]
  code: test_valid_value(property, '{{ value }}');
- name: query
  module: true
  variants: [{narrow: {px: 1}, wide: {px: 2}}, "side in ['a b']", 'n in [1, 2]']
  variants_layout: [query, query, single_file]
  html: '<p title="`\${{ "{" }}"><script>f({{ px }})</script>'
  code: '@assert {{ px }} > {{ n }};'
- {name: s, script: window, help: 'https://example.test/', variants: [{a: , b: }], variants_layout: [query], code: f();}
- {name: s, script: worker, author: {name: A, url: 'mailto:a@example.test'}, scripts: a.js, setup: g();, code: f();}
- name: stock
  quirks: true
  scripts: /common/reftest-wait.js
  test_type: none
  html: <p>x
  code: takeScreenshot();
  reference: {url: /css/reference/nothing.html}
  mismatch: <p>y
"#;

#[test]
fn every_addition() {
    insta::assert_snapshot!(outputs(EVERY_ADDITION).join("\n\n"));
}

#[test]
fn format_1_keeps_the_new_names_for_its_author() {
    let definition = "tests: [{name: t, title: 1, head: 2, setup: '@x', script: 4, headers: 5, module: 6, quirks: true, \
                      code: '{{ title }}{{ head }}{{ script }}{{ headers }}'}]";
    let plain = outputs("tests: [{name: t, code: '1245'}]");
    assert_eq!(outputs(definition), plain);
    assert_eq!(outputs(&format!("format: csv\n{definition}")), plain);
    refused("tests: [{name: t, test_type: none, code: x}]", "1:30");
    refused("tests: [{name: t, html: x, reference: {url: a}}]", "1:39").says("`format: 2`");
    refused("format: 3\ntests: []", "1:9");
}

#[test]
fn what_a_kind_of_test_has_no_place_for_is_refused() {
    for (parameters, words) in [
        ("code: x, script: window, head: x", "cannot have `head`"),
        ("code: x, script: window, globals: window", "not both"),
        ("code: x, script: windw", "did you mean `window`?"),
        ("code: x, author: A", "a map with `name` or `url`"),
        ("code: x, headers: {'a b': c}", "cannot name a header"),
        (r#"code: x, headers: {a: "b\nc: d"}"#, "one line"),
        ("html: x, reference: {ulr: a}", "did you mean `url`?"),
        (
            "html: x, crash: true, setup: '@assert a;'",
            "needs testharness.js",
        ),
        (
            "html: x, reference: y, variants: [{a: }], variants_layout: [query]",
            "`query`",
        ),
        (
            "files: [], variants: [{a: }], variants_layout: [query]",
            "`query`",
        ),
        (
            r#"code: x, variants: ["v in [1, '1']"], variants_layout: [query]"#,
            "`?v=1`",
        ),
        (
            "code: x, setup: '{{ v }}', variants: ['v in [1, 2]'], variants_layout: [single_file]",
            "`setup`",
        ),
    ] {
        refused(
            &format!("format: 2\ntests: [{{name: t, {parameters}}}]"),
            "2:",
        )
        .says(words);
    }
}

#[test]
fn a_template_that_would_leave_out_a_setting_is_refused() {
    let sandbox = project("format: 2\ntests: [{name: t, code: x, head: <base>}]");
    sandbox.write(
        "templates/general/testharness.html.jinja",
        "{% import 'parts.jinja' as p %}{{ p.metadata(page) }}<script src=/resources/testharness.js></script>",
    );
    sandbox.generate();
    assert!(sandbox.read("generated/a/t.html").contains("<base>"));
    sandbox.write(
        "templates/general/parts.jinja",
        "{% macro metadata(page) %}{% endmacro %}",
    );
    sandbox
        .run(&["generate"])
        .expect(2)
        .says("leaves out `head`");
}

#[test]
fn the_default_templates_write_what_wpts_lint_accepts() {
    let all = outputs(
        "directory: a\ntests: [{name: 'a(b)+5%', scripts: [/common/reftest-wait.js], code: f();, html: x, reference: y}]",
    );
    assert!(!all[0].contains("reftest-wait.js"), "{}", all[0]);
    assert!(all[1].contains(r#"href="a(b)+5%-ref.html""#), "{}", all[1]);

    // WPT's lint knows no `META` for a specification.
    let sandbox = project(
        "directory: css/a\ntests: [{name: t, globals: window, help: 'https://a.test/', code: x}]",
    );
    sandbox.generate();
    assert!(
        sandbox
            .read("generated/css/a/t.any.js")
            .contains("\n// See https://a.test/\n")
    );
}

#[test]
fn indenting_leaves_the_characters_of_a_string_alone() {
    let page = &outputs(r#"tests: [{name: t, code: "f('a\fb\u2028c');\n\n\ng();"}]"#)[0];
    assert!(
        page.contains("\n  f('a\u{C}b\u{2028}c');\n\n\n  g();\n"),
        "{page}"
    );
}

#[test]
fn code_that_renders_to_nothing_leaves_no_trailing_space() {
    let page = &outputs("tests: [{name: t, html: x, crash: true, code: '{{ \"\" }}'}]")[0];
    assert!(page.contains("(() => {\n\n})();"), "{page}");
}

#[test]
fn each_kind_of_page_can_be_an_svg_document() {
    let files = outputs(
        r#"format: 2
tests:
- name: r
  title: a < b
  author: {url: 'mailto:a@example.test'}
  svg: {width: 400, class: own, transform: '', aria-label: '"'}
  style: 'svg > rect { fill: green }'
  html: <rect/>
  code: f(1 < 2 && ']]>');
  reference: <g/>
- {name: t, svg: true, html: <rect/>, code: f();}
- {name: c, svg: true, crash: true, html: <rect/>}
- {name: plain, svg: false, crash: true, html: <p>}
"#,
    );
    insta::assert_snapshot!(files.join("\n"));
}

#[test]
fn an_svg_document_is_well_formed_and_has_no_doctype_or_query() {
    for (parameters, words) in [
        (
            "html: <g>, reference: <g/>",
            "`t.svg` would not be well-formed",
        ),
        (
            "html: <g/>, reference: a & b",
            "`t-ref.svg` would not be well-formed",
        ),
        ("code: f(), quirks: true", "cannot have `quirks`"),
        ("code: f(), globals: window", "cannot have `svg`"),
        (
            "code: f(), variants: [{a: , b: }], variants_layout: [query]",
            "layout `query`",
        ),
    ] {
        let yaml = format!("format: 2\ntests: [{{name: t, svg: true, {parameters}}}]");
        refused(&yaml, "2:").says(words);
    }
}

#[test]
fn lint_reads_an_unlisted_file_as_part_of_the_checkout_around_it() {
    let sandbox = Sandbox::checkout("[]");
    sandbox.write("b/ref.html", "<p>b");
    let definition = |url| {
        format!("format: 2\ndirectory: a\ntests: [{{name: t, html: x, reference: {{url: {url}}}}}]")
    };
    sandbox.write("a/tools/t.yaml", definition("../b/ref.html"));
    sandbox.run(&["lint", "a/tools/t.yaml"]).expect(0);
    sandbox.write("a/tools/t.yaml", definition("../b/rfe.html"));
    sandbox
        .run(&["lint", "a/tools/t.yaml"])
        .expect(1)
        .says("did you mean `ref.html`?");
}
