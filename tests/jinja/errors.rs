//! Errors say what is wrong, point at its column, and suggest a near name.

use crate::common::Sandbox;
use crate::{Batch, PAGE};

/// A template with `§` where the error points, and the words that it must hold.
const CASES: &[(&str, &[&str])] = &[
    (
        "{{ s|§uper }}",
        &["there is no filter `uper`", "did you mean `upper`?"],
    ),
    (
        "{{ nums|§map('strng') }}",
        &["there is no filter `strng`", "did you mean `string`?"],
    ),
    (
        "{{ n is §definde }}",
        &["there is no test `definde`", "did you mean `defined`?"],
    ),
    (
        "{{ s§.zfil(3) }}",
        &["text has no method `zfil`", "did you mean `zfill`?"],
    ),
    (
        "{{ §colour.r }}",
        &["`colour` is undefined", "did you mean `color`?"],
    ),
    (
        "{{ colour §+ 1 }}",
        &["`+` cannot take an undefined value and a whole number"],
    ),
    (
        "{{ §rnage(3) }}",
        &[
            "there is no macro or function `rnage`",
            "did you mean `range`?",
        ],
    ),
    (
        "{% macro paint() %}{% endmacro %}{{ §pain() }}",
        &["did you mean `paint`?"],
    ),
    (
        "{% §import 'libary' as l %}",
        &[
            "no template or text parameter `libary`",
            "did you mean `library`?",
        ],
    ),
    (
        "{% §fro x in nums %}",
        &["there is no statement `fro`", "did you mean `for`?"],
    ),
    (
        "{% §for x in nums %}{% set a = 1 %}{% if a %}{% endif %} b",
        &["this `for` has no `{% endfor %}`"],
    ),
    (
        "{% §set a | indent(width=2) %} b",
        &["this `set` has no `{% endset %}`"],
    ),
    ("{{ color§.rr.x }}", &["did you mean `color.r`?"]),
    (
        "{% macro paint(color) %}{% endmacro %}{{ §paint(colr=1) }}",
        &["did you mean `color`?"],
    ),
    ("{% §endif %}", &["`endif` belongs to no block"]),
    (
        "{{ s|§indent(wdth=2) }}",
        &["`indent` takes no `wdth`, only `width`, `first` or `blank`"],
    ),
    (
        "{{ twice §> 5 }}",
        &["cannot compare text with a whole number", "`| int`"],
    ),
    ("{{ n ~ §}}", &["a value must follow `~`"]),
    ("{{ nums§.append(1) }}", &["make a copy with `| list`"]),
    (
        "{{ nums|§random }}",
        &["every run must give the same output"],
    ),
    (
        "{% set l = [] %}{{ l§.append([l]) }}",
        &["cannot hold itself"],
    ),
    (
        "{% set v = namespace() %}{% set v.x = [v] §%}",
        &["cannot hold itself"],
    ),
    (
        "{% set l = [] %}{{ l§.append(namespace(x=l)) }}",
        &["cannot hold itself"],
    ),
    (
        "{{ §twice - 1 }}",
        &["`-` cannot take text and a number", "`| int`"],
    ),
    (
        "{{ twice §* 1.5 }}",
        &["`*` cannot take text and a decimal", "`| int`"],
    ),
    ("{{ twice|§abs }}", &["`abs` takes a number", "`| int`"]),
    (
        "{{ §range(twice) }}",
        &["must be a whole number", "`| int`"],
    ),
    ("{{ '%d' §% twice }}", &["`%d` takes a number", "`| int`"]),
    ("{{ (s|trim).strip()§.uper() }}", &["did you mean `upper`?"]),
    // The user's words are not the engine's.
    ("{{ s|§recursion }}", &["there is no filter `recursion`"]),
    (
        "{{ §recursion() }}",
        &["there is no macro or function `recursion`"],
    ),
    ("{% §recursion %}", &["there is no statement `recursion`"]),
    ("{{ s§.recursion() }}", &["text has no method `recursion`"]),
    (
        "{{ nums|§map('too large') }}",
        &["there is no filter `too large`"],
    ),
    (
        "{{ '{:too large}'§.format(1) }}",
        &["the format `{:too large}` does not apply"],
    ),
    (
        "{{ '{:`a` is undefined}'§.format(1) }}",
        &["does not apply to a whole number"],
    ),
    (
        "{% §include 'a (`b` is undefined' %}",
        &["no template or text parameter `a (`b` is undefined`"],
    ),
    (
        "{% §include \"it's\" %}",
        &["no template or text parameter `it's`"],
    ),
    (
        "{% block identifier %}{% endblock %}{% block §identifier %}{% endblock %}",
        &["block 'identifier' defined twice"],
    ),
    // Operators before the fault are compiled as longer text.
    (
        "é {{ 'é' ~ n % 2 ~ [n] }} {{ n + 1 < 9 and §1 / 0 }}",
        &["division by zero"],
    ),
    ("{{ 1 + 1 }}{{ n §% 0 }}", &["division by zero"]),
    (
        "a\r\nb\r\nc\r\n{{ 1 ~ 2 }}\r\n{{ s|§nope }}",
        &["there is no filter `nope`"],
    ),
];

#[test]
fn errors_are_located_and_helpful() {
    let batch = Batch::new(
        &CASES
            .iter()
            .map(|(template, _)| template.replace('§', ""))
            .collect::<Vec<_>>(),
    );
    let ran = batch.sandbox.run(&["generate"]).expect(2);
    for (index, (template, words)) in CASES.iter().enumerate() {
        let error = batch
            .error(&ran, index)
            .unwrap_or_else(|| panic!("{template} is accepted"));
        let line = format!("- {{text: {}", serde_json::to_string(template).unwrap());
        let place = format!(
            ":{}:{}\n",
            batch.first_line + index,
            line.chars().position(|c| c == '§').unwrap() + 1
        );
        assert!(
            words
                .iter()
                .chain([&&*place])
                .all(|words| error.contains(words)),
            "{template} {place}{error}"
        );
    }
}

#[test]
fn an_import_without_context_says_why_a_parameter_is_undefined() {
    let yaml = "- name: 2d.a\n  code: \"{% import 'tools' as t %}{{ t.width() }}\"\n  \
        tools: '{% macro width() %}{{ size[0] }}{% endmacro %}'\n";
    Sandbox::project(yaml)
        .run(&["generate"])
        .expect(2)
        .says("case.yaml:3:33")
        .says("`size` is undefined")
        .says("`with context`");
}

#[test]
fn a_fault_in_rendered_code_is_traced_through_edited_operators() {
    let yaml =
        "- name: 2d.a\n  code: |\n    f({{ 'a' ~ 1 ~ '%d' % 2 }});\n    g(); @assert pixel 1;\n";
    Sandbox::project(yaml)
        .run(&["generate"])
        .expect(2)
        .says("case.yaml:4:10");
}

#[test]
fn a_misspelt_macro_of_an_import_gets_a_suggestion() {
    let yaml = "- name: 2d.a\n  code: \"{% import 'm' as m %}{{ m.drwa() }}\"\n  m: '{% macro draw() %}{% endmacro %}'\n";
    Sandbox::project(yaml)
        .run(&["generate"])
        .expect(2)
        .says("did you mean `draw`?");
}

#[test]
fn a_fault_in_printed_text_is_put_where_that_was_written() {
    let parameters = "- name: 2d.a
  m: |
    {% macro f(n) %}
    g({{ n }});
    @asert x === {{ n }};
    {% endmacro %}
  steps: [a();, '@asert old;']
  code: |
    CODE
";
    for (code, place) in [
        (
            "{% import 'm' as m %}{{ m.f(1) }}{{ m.f(2) | indent(2) }}",
            "case.yaml:5:5",
        ),
        (
            "{{ steps | join('\\n') | replace('old', 'new') }}",
            "case.yaml:7:18",
        ),
        (
            "{% set s %}f(); @asert y;{% endset %}{{ s }}",
            "case.yaml:9:21",
        ),
        (
            "{% filter trim %}f(); @asert y;{% endfilter %}",
            "case.yaml:9:27",
        ),
        (
            "{% import 'tools.jinja' as t %}{{ t.f() }}",
            "tools.jinja:2:3",
        ),
        // The same words elsewhere in the code are not the source.
        (
            "{{ ('@as' ~ 'ert x;') }}\n    f('@asert x;');",
            "case.yaml:9:",
        ),
    ] {
        let sandbox = Sandbox::project(&parameters.replace("CODE", code));
        sandbox.write(
            "templates/canvas/tools.jinja",
            "{% macro f() %}\n  @asert z;\n{% endmacro %}",
        );
        let ran = sandbox.run(&["generate"]).expect(2).says(place);
        assert_eq!(ran.stderr.matches("error: ").count(), 1, "{}", ran.stderr);
    }
}

#[test]
fn a_fault_in_a_page_template_points_into_that_file() {
    let sandbox = Sandbox::project("- {name: 2d.a, code: ''}\n");
    sandbox.write(PAGE, "a\r\n{{ name ~ 1 }} {{ name|lowr }}\r\n");
    sandbox
        .run(&["generate"])
        .expect(2)
        .says("testharness_element.html:2:24");
}
