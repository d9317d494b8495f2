//! The lint rules for slips that leave a test which proves nothing.

use crate::common::Sandbox;
use crate::lint::{check, check_code, definition, findings};

/// The code starts on line 4.
#[track_caller]
fn check_typed(test_type: &str, code: &str, expected: &[&str]) {
    let code = code.replace('\n', "\n  ");
    check(
        &format!("test_type: {test_type}\ncode: |\n  {code}"),
        expected,
    );
}

#[test]
fn code_is_lost_in_a_comment_in_each_style_that_folds() {
    for keys in [
        "code:\n  f(); // why\n  g();",
        "code: >\n  // why\n  @assert a;",
        "code:\n  \"f('{{ name }}'); // why {{ name }}\n  a = 1\"",
        "code:\n  if (a) { // why\n  f(); }",
        "step:\n  // why\n  f();\ncode: '{{ step }}'",
        "reference: >-\n  // why\n  g();\ncode: f();",
    ] {
        check(keys, &["folded-comment:4"]);
    }
    for keys in [
        "code: |\n  // why\n  f();",
        "code: >\n  // why\n\n  f();",
        "code: >\n  // why\n    f();",
        "code:\n  f('http://a // b');\n  g();",
        "code:\n  f(); // a remark that\n  goes on\n  // g();",
        "code: f();\ndesc:\n  a // b\n  f();",
    ] {
        check(keys, &[]);
    }
}

#[test]
fn an_unquoted_hash_loses_a_value() {
    for keys in [
        "a: #0f0\ncode: f('{{ a }}', {{ a }});",
        "a: 1px 1px #00ff00\ncode: f('{{ a }}');",
        "a: &a #id\ncode: f('{{ a }}');",
        "code: f('a #b');",
    ] {
        check(keys, &["lost-value:2"]);
    }
    check(
        "a:\n- red\n- #0f0\ncode: f('{{ a[0] }}');",
        &["lost-value:4"],
    );
    check(
        "code: f('{{ a }}');\nvariants:\n- b:\n    a: #0f0",
        &["lost-value:5"],
    );
    for keys in [
        "a: '#0f0' #123\ncode: f('{{ a }}');",
        "a: red #why\ncode: f('{{ a }}');",
        "notes: # none yet\ncode: f('#0f0');",
        "a: #why\n  - 1\ncode: f({{ a }});",
        "code: f();\nvariants:\n- a: #why\n  b:",
    ] {
        check(keys, &[]);
    }
}

#[test]
fn pythons_values_are_found_only_in_javascript() {
    for keys in [
        "a: null\ncode: f({{ a }});",
        "a: [1, true]\ncode: f({{ a }});",
        "a: off\ncode: f('{{ a }}');",
        "a: true\ncode: '@assert b === {{ a }};'",
        "a: 1\ncode: f({{ a > 0 }});",
        "a: no\nattributes: '{alpha: {{ a }}}'\ncode: f();",
    ] {
        check(keys, &["python-value:3"]);
    }
    for keys in [
        "a: true\ncode: f({{ a | tojson }}, {{ a | lower }}); // {{ a }}",
        "a: None\ncode: f('{{ a }}', 'True', b.None, typeof None);",
        "a: true\ncode: const True = 1; f({{ a }});",
        "a: true\ndesc: '{{ a }}'\ncode: f();\ncairo_reference: b = {{ a }}",
    ] {
        check(keys, &[]);
    }
}

#[test]
fn only_the_names_of_dom_exceptions_are_no_classes() {
    check_code(
        "@assert throws InvalidStateError f();\n@assert throws EncodingError f();",
        &["exception-name:3", "exception-name:4"],
    );
    check_code(
        "@assert throws SyntaxError f();\n@assert throws SECURITY_ERR f();\n\
         class AbortError {}\n@assert throws AbortError f();",
        &[],
    );
}

#[test]
fn a_promise_with_an_assertion_must_be_waited_for() {
    let lost = ["unawaited-assertion:4"];
    for code in [
        "f().then(() => { assert_true(a); }).catch(g);",
        "void f().then(a => assert_true(a));",
        "const unused = f().then(() => { assert_true(a); });",
        "(async () => { await f(); assert_true(a); })();",
        "await list.forEach(async a => { assert_true(await a); });",
        "async function g() { await f(); assert_true(a); }\ng();",
        "const g = () => { assert_true(a); };\nf().then(g);",
        "Promise.all([f().then(() => { assert_true(a); })]);",
        "promise_rejects_js(t, TypeError, f());",
    ] {
        check_typed("promise", code, &lost);
    }
    for code in [
        "await f().then(() => { assert_true(a); }).catch(g);",
        "return f().then(() => g().then(() => { assert_true(a); }));",
        "const p = f().then(() => { assert_true(a); });\nawait p;",
        "await Promise.all(list.map(async a => { assert_true(await a); }));",
        "await new Promise(ok => { f().then(() => { assert_true(a); ok(); }); });",
        "(async () => { assert_true(a); await f(); })();",
        "f().then(() => assert_unreached());",
        "list.forEach(a => { assert_true(a); });",
    ] {
        check_typed("promise", code, &[]);
    }
    check_typed("sync", "return f().then(() => { assert_true(a); });", &lost);
    check_typed(
        "async",
        "f().then(() => { assert_true(a); });\nt.done();",
        &lost,
    );
    check_typed(
        "async",
        "f().then(t.step_func_done(() => { assert_true(a); }));",
        &[],
    );
    check_code(
        "f().then(() => { assert_true(a); });",
        &["unawaited-assertion:3"],
    );
    check_code(
        "deferTest();\nf().then(() => { assert_true(a); t.done(); });",
        &[],
    );
}

#[test]
fn a_template_that_ends_the_test_at_once_defers_nothing() {
    let sandbox = Sandbox::project(&definition(
        "code: |\n  deferTest();\n  f().then(t.step_func_done(() => {\n    @assert a;\n  }));",
    ));
    assert_eq!(findings(&sandbox), [""; 0]);
    sandbox.write(
        "templates/canvas/testharness_worker.js",
        "t.step(() => {\n{{ code }}\nt.done();\n});",
    );
    assert_eq!(findings(&sandbox), ["unawaited-assertion:5"]);
}

#[test]
fn an_asynchronous_test_must_be_able_to_end() {
    check_typed("async", "f(t.step_func(g)); // done", &["never-done:2"]);
    check_typed(
        "async",
        "f().then(() => { assert_true(a); });",
        &["never-done:2"],
    );
    check_code("f();\ndeferTest();", &["never-done:4"]);
    check_code("f();\nasync_test(other => { g(); });", &["never-done:4"]);
    for code in ["t.done();", "f(t.step_func_done());", "finishLater(t);"] {
        check_typed("async", code, &[]);
    }
    check_code("async_test(other => { finishLater(other); });", &[]);
}

#[test]
fn a_parameter_is_overridden_only_if_no_variant_keeps_it() {
    let with = |variants: &str| format!("code: f({{{{ a }}}});\na: 0\nvariants:\n{variants}");
    check(
        &with("- b: {a: 1}\n  c:\n- d:\n- e: {a: 2}\n  f: {a: 3}"),
        &["overridden-parameter:5"],
    );
    check(&with("- b: {a: 1}\n- e: {a: 2}\n  f:"), &[]);
    check(&with("- b: {a: &one 1}\n- e: {a: *one}"), &[]);
    check(&with("- b: &b {a: 1}\n- e: {<<: *b}"), &[]);
    check(
        &with("- b: {a: 1, lint: {allow: [overridden-parameter]}}\n- e: {a: 2}"),
        &[],
    );
}

#[test]
fn a_clear_pixel_contradicts_green_only_at_the_end() {
    let with = |code: &str| format!("expected: green\ncode: |\n  @assert pixel 1,1 {code}");
    check(
        &with("==~ 0,0,0,0;\n  ctx.restore();"),
        &["green-but-clear:4"],
    );
    check(&with("== 0,0,0,0;\n  ctx.fillRect(0, 0, 100, 50);"), &[]);
    check(&with("== 0,255,0,255;"), &[]);
    check(&with("== 0,0,0,0;").replace("green", "clear"), &[]);
}

#[test]
fn a_parameter_must_reach_the_page() {
    let keys = "code: f();\ntimeout: long\nhtml_lang: tr";
    check(keys, &[]);
    check(&format!("{keys}\nreference: g();"), &[]);
    let sandbox = Sandbox::project(&definition(keys));
    sandbox.write(
        "templates/canvas/testharness_element.html",
        "<script>\n{{ code }}\n</script>",
    );
    assert_eq!(
        findings(&sandbox),
        ["ignored-parameter:3", "ignored-parameter:4"]
    );
    check("code: f({{ timeout }});\ntimeout: 60", &[]);
    check(
        "code: f();\nvariants_layout: [single_file]\nvariants:\n- a:\n  b: {html_lang: tr}",
        &["ignored-parameter:6"],
    );
}

#[test]
fn enabled_is_checked_whether_or_not_it_gives_a_test() {
    let with = |condition: &str| {
        format!(
            "enabled: \"{condition}\"\ncode: f({{{{ a | default(0) }}}});\nvariants:\n- with: {{a: 'true'}}\n  without:"
        )
    };
    for condition in [
        "{{ b }}",
        "{{ not b }}",
        "{% if b == 1 %}true{% endif %}",
        "{{ a }}",
    ] {
        check(&with(condition), &["undefined-enabled:2"]);
    }
    for condition in [
        "{{ not a }}",
        "{{ b | default(true) }}",
        "{{ b is defined and b }}",
        "{% set b = range(2) %}{{ id in b and not timeout }}",
    ] {
        check(&with(condition), &[]);
    }
}

#[test]
fn one_slip_gives_one_finding() {
    check(
        "color: red\ncode: a = {{ colr }};",
        &["undefined-variable:3"],
    );
    check(
        "code: a = {{ color }};\nvariants:\n- a: {color: 1}\n  b: {colour: 2}",
        &["misspelled-key:5"],
    );
    check(
        "code: f();\nrefrence: g();\nfuzzy: 1;1",
        &["misspelled-key:3"],
    );
    check("code: await f();\ntest_typ: promise", &["misspelled-key:3"]);
    check(
        "code: for await (a of b) f();\ntest_typ: promise",
        &["misspelled-key:3"],
    );
    check(
        "code: let awaited; let awaited;\ntest_typ: promise",
        &["js-syntax:2", "misspelled-key:3"],
    );
    check(
        "owner: me\ncode: |\n  f({{ colr }});\n  g(1 2);",
        &["unused-key:2", "undefined-variable:4", "js-syntax:5"],
    );
}

#[test]
fn a_script_element_ends_as_html_says() {
    check_code("f('<!--');\nf('<SCRIPT>');", &["script-end-tag:4"]);
    check_code("f('<!--', '</script>');", &["script-end-tag:3"]);
    check_code("f('<script>', '<!-- <script> -->', '<!--><script>');", &[]);
    check_code("f('<!--<script></script>-->');", &[]);
    check("code: f('<!--<script>');\ncanvas_types: [Worker]", &[]);
}

#[test]
fn the_rules_hold_for_definitions_with_loops_and_data() {
    let check_general = |keys: &str, expected: &[&str]| {
        let sandbox = Sandbox::empty();
        let data = "data: {rows: [{wide: true}], limit: 1}";
        let file = format!("tests:\n{}{data}\n", definition(keys));
        sandbox.write("yaml/general/a.yaml", file);
        assert_eq!(findings(&sandbox), expected, "{keys}");
    };
    check_general("code:\n  // why\n  @assert a;", &["folded-comment:5"]);
    check_general(
        "code: f('{{ row.wide }}');\nvariants: [row in rows]",
        &["python-value:3"],
    );
    check_general(
        "code: f().then(a => assert_true(a));",
        &["unawaited-assertion:3"],
    );
    check_general(
        "code: f();\nglobals: [worker]\ntest_type: async",
        &["never-done:5"],
    );
    check_general(
        "code: f({{ a }});\nvariants:\n- b: {a: 1}\n- row in rows\n- c: {a: 2}",
        &["overridden-parameter:5"],
    );
    for keys in [
        "code: f();\nenabled: '{{ row.wide and a == limit }}'\nlet: {a: '1'}\nvariants: [row in rows]",
        "code: f({{ a }}, {{ b }});\nvariants:\n- c: {let: {a: '1'}}\n- d: {let: {b: '2'}}",
        "code: f();\ntimeout: long",
        "code: f();\ntimeout: long\nglobals: [worker]",
    ] {
        check_general(keys, &[]);
    }

    let sandbox = Sandbox::empty();
    sandbox.write(
        "yaml/general/a.yaml",
        "data:\n  color: #0f0\ntests:\n- {name: a, code: f();}\n",
    );
    assert_eq!(findings(&sandbox), ["lost-value:2"]);
}
