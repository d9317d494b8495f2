//! What the linter finds, where it puts it, and what it leaves alone.

use crate::common::{DEFINITIONS, Sandbox};

/// Each finding as `rule:line`.
#[track_caller]
pub fn findings(sandbox: &Sandbox) -> Vec<String> {
    let ran = sandbox.run(&["lint", "--message-format", "github"]);
    assert!(matches!(ran.code, Some(0 | 1)), "{ran:?}");
    let property = |line: &str, name: &str| {
        line.split(name)
            .nth(1)
            .unwrap()
            .split([',', ':'])
            .next()
            .unwrap()
            .to_owned()
    };
    let annotations = ran.stderr.lines().filter(|line| line.starts_with("::"));
    annotations
        .map(|line| format!("{}:{}", property(line, "title="), property(line, "line=")))
        .collect()
}

/// The definition's name is line 1, and `keys` follow it.
pub fn definition(keys: &str) -> String {
    format!("- name: 2d.a\n  {}\n", keys.replace('\n', "\n  "))
}

#[track_caller]
pub fn check(keys: &str, expected: &[&str]) {
    assert_eq!(
        findings(&Sandbox::project(&definition(keys))),
        expected,
        "{keys}"
    );
}

/// The code starts on line 3.
#[track_caller]
pub fn check_code(code: &str, expected: &[&str]) {
    check(
        &format!("code: |\n  {}", code.replace('\n', "\n  ")),
        expected,
    );
}

#[test]
fn the_own_suite_is_clean() {
    Sandbox::empty()
        .run(&["lint", "--strict", "--root", env!("CARGO_MANIFEST_DIR")])
        .expect(0)
        .says("no findings");
}

#[test]
fn invalid_input_is_no_finding_and_nothing_is_written() {
    let sandbox = Sandbox::project("- name: 2d.a\n");
    sandbox.run(&["lint"]).expect(2).says("has no `code`");
    sandbox.write(DEFINITIONS, definition("code: f();"));
    sandbox.write("yaml/canvas/other.yaml", "- {name: 2d.b, code: 'f(;'}");
    sandbox.run(&["lint", DEFINITIONS]).expect(0);
    sandbox.run(&["lint"]).expect(1);
    assert!(!sandbox.has("generated"));
}

#[test]
fn javascript_is_parsed_where_it_runs() {
    check("test_type: promise\ncode: await f(); return;", &[]);
    check_code("f(async () => await g());\nwith (ctx) { save(010); }", &[]);
    check_code("f();\nconst ctx = 1;", &["js-syntax:4"]);
    check_code("let a;\nf('é');\nlet a;", &["js-syntax:5"]);
    check_code("f();\nbreak;", &["js-syntax:4"]);
    check_code("f('<!--');\n@assert a =~ /(/;", &["js-syntax:4"]);
    check("code: f();\nreference: |\n  g();\n  g(;", &["js-syntax:5"]);
    check(
        "code: f();\nhtml_reference: |\n  <p>it's\n  <script>g(;</script>",
        &["js-syntax:5"],
    );
    check("code: f();\nattributes: '{alpha false}'", &["js-syntax:3"]);
}

#[test]
fn a_syntax_error_is_traced_through_jinja_macros_and_grids() {
    check_code(
        "{% for i in range(3) %}\n@assert f({{ i }}) === 1;\n{% endfor %}\nf(1 2);",
        &["js-syntax:6"],
    );
    check(
        "step: |\n  f();\n  f(]);\ncode: |\n  g();\n  {{ step }}",
        &["js-syntax:4"],
    );
    check_code("if (a) {\n  f();", &["js-syntax:4"]);
    check_code("f();\n}\ng();", &["js-syntax:4"]);
    let grid = "variants_layout: [single_file]\nvariants:\n- a: {code: 'f();'}\n  b: {code: CODE}\n  c: {code: 'f();'}";
    check(&grid.replace("CODE", "'if (a) {'"), &["js-syntax:5"]);
    check(&grid.replace("CODE", "'await f();'"), &["js-syntax:5"]);
}

#[test]
fn a_fault_of_a_template_shows_the_page() {
    let sandbox = Sandbox::project(&definition("code: f();\ncanvas_types: [Worker]"));
    sandbox.write(
        "templates/canvas/testharness_worker.js",
        "{{ code }}\n{{ timeout }}{{ nmae }}\ndone(;\n",
    );
    sandbox.write("yaml/canvas/other.yaml", "- {name: 2d.b, code: g();}");
    assert_eq!(findings(&sandbox), ["undefined-variable:2", "js-syntax:3"]);
    let ran = sandbox
        .run(&["lint"])
        .says("testharness_worker.js:3:6")
        .says("2d.a.worker.js:3");
    ran.says("did you mean `name`?");
}

#[test]
fn a_fault_beside_the_code_is_put_at_its_parameter() {
    check("code: f();\nattributes: '{alpha: false'", &["js-syntax:3"]);
    let sandbox = Sandbox::project(&definition(
        "code: f();\ncanvas_types: [Worker]\ndesc: |\n  two\n  lines",
    ));
    sandbox.write(
        "templates/canvas/testharness_worker.js",
        "{{ code }}\ntest(\"{{ desc }}\");\n",
    );
    assert_eq!(findings(&sandbox), ["js-syntax:4"]);
}

#[test]
fn a_comment_after_an_assert_throws_is_a_trap() {
    check_code(
        "@assert throws TypeError f(); // why\ng();",
        &["swallowed-statement:3"],
    );
    check_code(
        "@assert throws TypeError f('; //', // why\n  1);\ng();",
        &[],
    );
    check_code(
        "assert_throws_js(TypeError, () => { f(); // why\n  g(); });",
        &[],
    );
}

#[test]
fn deep_javascript_overflows_no_stack() {
    for piece in [
        "(",
        "[",
        "{",
        "!",
        "a=>",
        "a+",
        "a.",
        "if(a)b;else ",
        "new ",
        "`${",
        "({a:",
        "(')'+",
    ] {
        for count in [990, 3000, 9900, 50_000] {
            let code = format!(
                "canvas_types: [Worker]\npiece: \"{piece}\"\ncode: '{{{{ piece * {count} }}}} #'"
            );
            Sandbox::project(&definition(&code))
                .run(&["lint"])
                .expect(1)
                .says("js-syntax");
        }
    }
    check_code(
        &format!("x = {}1{};", "[".repeat(9000), "]".repeat(9000)),
        &[],
    );
    check_code(&format!("x = [{}];", "-1,".repeat(20_000)), &[]);
}

#[test]
fn only_real_uses_of_the_dom_count_in_a_worker() {
    check_code(
        "f('document', a.window, {document: 1}, typeof window); // document",
        &[],
    );
    check_code(
        "const document = self; document.fonts; (window => window.a)(self);",
        &[],
    );
    check_code(
        "if (typeof document !== 'undefined') document.title;\nself.window ? window.a : 0;",
        &[],
    );
    check_code("if (typeof window === 'undefined') return;\nwindow.a;", &[]);
    check_code(
        "{% if canvas_type != 'Worker' %}\ndocument.title;\n{% endif %}",
        &[],
    );
    check_code(
        "f(typeof window);\nf(`${window.a}`);\nf({document});",
        &["dom-in-worker:4", "dom-in-worker:5"],
    );
    check_code(
        "const isWorker = typeof document === 'undefined';\nif (!isWorker) document.title;",
        &[],
    );
    check_code(
        "if (typeof document === 'undefined') f(); else document.title;",
        &[],
    );
    check_code(
        "if (typeof document === 'undefined') document.title;",
        &["dom-in-worker:3"],
    );
    check_code(
        "if (typeof window != 'undefined') f();\nelse document.title;",
        &["dom-in-worker:4"],
    );
    check(
        "code: f();\nattributes: '{a: document.title}'",
        &["dom-in-worker:3"],
    );
    check("code: f();\nreference: document.title;", &[]);
    check(
        "code: document.title;\nreference: f();",
        &["dom-in-worker:2"],
    );
    check(
        "code: document.title;\ncanvas_types: [HtmlCanvas, OffscreenCanvas]",
        &[],
    );
}

#[test]
fn only_undefined_values_that_are_printed_count() {
    check_code(
        "f({{ a | default(1) }}{{ b if b }}{{ c or '' }}{% if d is defined %}{{ d }}{% endif %});",
        &[],
    );
    check_code(
        "{% set a = 1 %}{% for b in [1] %}f({{ a }}, {{ b }}, {{ loop.index }});{% endfor %}",
        &[],
    );
    let each = [
        "undefined-variable:3",
        "undefined-variable:4",
        "undefined-variable:5",
    ];
    check_code(
        "f('{{ 'x' ~ a }}');\nf('{{ size[2] }}');\nf('{{ none | default(b) if false else c }}');",
        &each,
    );
    let imported = "macros: |\n  {% macro m() %}{{ typo }}{% endmacro %}\ncode: |\n  {% import 'macros' as x %}\n  f({{ x.m() }});";
    check(imported, &["undefined-variable:3"]);
}

#[test]
fn a_variant_may_leave_out_a_statement_but_not_a_value() {
    let with = |code: &str| {
        format!("code: |\n  {code}\ndesc: '{{{{ a }}}}'\nvariants:\n- with: {{a: f}}\n  without:")
    };
    check(&with("{{ a }}"), &[]);
    check(&with("g(x{{ a }});"), &[]);
    check(&with("g(x{{ a }});").replace("a: f", "a: 2"), &[]);
    check(
        &with("ctx.font = '{{ a }}px serif';").replace("a: f", "a: 2"),
        &["undefined-variable:3"],
    );
    check(
        &with("ctx.fillStyle = '{{ a }}';"),
        &["undefined-variable:3"],
    );
}

#[test]
fn a_key_is_read_if_anything_can_read_it() {
    check(
        "code: '{% if false %}{{ a }}{{ b[1:] }}{% endif %}'\na: 1\nb: xy",
        &[],
    );
    check("code: '{% set a = a + 1 %}f({{ a }});'\na: 1", &[]);
    check("shared: &shared f();\ncode: *shared", &[]);
    check("shared: &shared f();\ncode: f();", &["unused-key:2"]);
    check(
        "code: '{% for a in [1] %}f({{ a }});{% endfor %}'\na: 1",
        &["unused-key:3"],
    );
    check(
        "code: f();\nmode: 1\nimage: a.png\nfuzzy: 1;1",
        &["unused-key:3", "misspelled-key:4", "unused-key:5"],
    );
    check(
        "code: f();\nvariants:\n- a: {DISABLED: 1}",
        &["unused-key:4"],
    );
    check(
        "code: f({{ color | default(0) }});\nvariants:\n- a: {color: 1}\n  b: {colour: 2}",
        &["misspelled-key:5"],
    );

    let merged =
        "- &base {name: 2d.a, a: 1, code: 'f({{ a }});'}\n- {<<: *base, name: 2d.b, code: f();}\n";
    assert_eq!(findings(&Sandbox::project(merged)), [""; 0]);
    let sandbox = Sandbox::project(&definition("code: f();\nowner: me\nteam: us"));
    assert_eq!(
        findings(&sandbox.with_templates("{{ owner }}", "{{ variants[0].team }}")),
        [""; 0]
    );
}

#[test]
fn a_variant_switches_a_rule_off_for_itself_alone() {
    check(
        "variants:\n- a: {code: window.a, lint: {allow: [dom-in-worker]}}\n  b: {code: window.a}",
        &["dom-in-worker:4"],
    );
    check(
        "code: f();\nlint: {allow: unused-key}",
        &["invalid-allow:3"],
    );
}

#[test]
fn resources_are_looked_for_only_where_they_can_be_known() {
    let keys = "images: [a.png, b.png]\nfonts: [A]\ncode: |\n  fetch('/images/a.png?x');\n  fetch('/images/c.png');\n  f('url(/fonts/B.ttf)');";
    check(keys, &[]);
    let checkout = Sandbox::checkout(&definition(keys));
    assert_eq!(findings(&checkout), [""; 0]);
    checkout.write("images/a.png", "");
    checkout.write("fonts/A.ttf", "");
    assert_eq!(
        findings(&checkout),
        [
            "missing-resource:2",
            "missing-resource:6",
            "missing-resource:7"
        ]
    );

    let own = "code: f();\nimages:\n- /html/canvas/resources/wptsmith/green.png\n- /html/canvas/resources/wptsmith/gren.png";
    check(own, &["missing-resource:5"]);
    check(
        "code: f();\nimg_reference: beside.png",
        &["missing-resource:3"],
    );
}

#[test]
fn fuzzy_takes_the_forms_of_wpt() {
    let with = |fuzzy: &str| format!("code: f();\nreference: g();\nfuzzy: '{fuzzy}'");
    for fuzzy in [
        "15;300",
        "totalPixels=0-5; maxDifference=1",
        "a-ref.html:10-15;200-300",
    ] {
        check(&with(fuzzy), &[]);
    }
    for fuzzy in [
        "15",
        "1;2;",
        "5-1;2",
        "maxdifference=1;2",
        "totalPixels=1;totalPixels=2",
        "1.5;2",
    ] {
        check(&with(fuzzy), &["malformed-fuzzy:4"]);
    }
}

#[test]
fn a_pixel_is_judged_by_the_size_that_the_canvas_has_then() {
    let with = |code: &str| code.replace("CLEAR", "@assert pixel 50,5 == 0,0,0,0;");
    for code in [
        "canvas.width = 10;\nCLEAR",
        "canvas.height = canvas.width = 10;\nCLEAR",
        "CLEAR ctx.canvas.width = 0;\nfor (;;) { CLEAR }",
        "canvas.width = 10;\nCLEAR\ncanvas.width = 100;\nCLEAR",
    ] {
        check_code(&with(code), &["pixel-outside:4"]);
    }
    for code in [
        "CLEAR\ncanvas.width = 10;",
        "if (a) canvas.width = 10;\nCLEAR",
        "if (a) { canvas.width = 10; } else { CLEAR }",
        "other.width = 10;\nCLEAR",
        "canvas.width = 10;\nif (a) canvas.width = 99;\nCLEAR",
        "function grow() { canvas.width = 99; }\ncanvas.width = 10;\ngrow();\nCLEAR",
        "canvas.width = 10;\nconst f = () => { CLEAR };\ncanvas.width = 99;\nf();",
        "f();\ncanvas.width = 10;\nfunction f() { CLEAR }",
    ] {
        check_code(&with(code), &[]);
    }
}

#[test]
fn a_pixel_is_judged_only_where_the_size_is_known() {
    check_code(
        "@assert pixel 99,49 == 0,0,0,0;\n@assert pixel x,0 == 0,0,0,0;\n// @assert pixel 200,0 == 0,0,0,0;",
        &[],
    );
    check_code(
        "@assert pixel 0,50 == 0,0,0,0;\n@assert pixel -1,0 ==~ 0,0,0,0;",
        &["pixel-outside:3", "pixel-outside:4"],
    );
    check_code(
        "canvas.width = 300;\n@assert pixel 299,0 == 0,0,0,0;\n@assert pixel 300,0 == 0,0,0,0;",
        &["pixel-outside:5"],
    );
    check_code(
        "Object.assign(canvas, {width: 200});\n@assert pixel 150,0 == 0,0,0,0;",
        &[],
    );
    check_code("canvas.width *= 2;\n@assert pixel 150,0 == 0,0,0,0;", &[]);
    check(
        "size: [200, 200]\ncode: '@assert pixel 150,150 == 0,0,0,0;'",
        &[],
    );
}

#[test]
fn the_same_code_on_another_kind_of_canvas_is_a_test() {
    check(
        "code: f();\nreference: f();\ncanvas_types: [OffscreenCanvas, Worker]",
        &[],
    );
}
