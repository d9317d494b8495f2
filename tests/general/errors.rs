use crate::refused;

fn with_body(body: &str) -> String {
    format!(
        "data: {{rows: [{{unit: em}}]}}\ntests:\n- name: t\n  colour: red\n  files:\n  - path: p\n    body: |\n      {body}\n"
    )
}

#[test]
fn an_undefined_name_is_refused_however_it_is_printed() {
    for body in [
        "{{ color }}",
        "{{ color | upper }}",
        "{{ 'a' ~ color }}",
        "{{ '%s' | format(color) }}",
        "{{ '{}'.format(color) }}",
        "{{ ['a', color] | join }}",
        "{{ [color] }}",
        "{{ color | length }}",
        "{{ color | e }}",
        "{{ 'a' | replace('a', color) }}",
        "{% for c in color %}x{% endfor %}",
    ] {
        refused(&with_body(body), "8:")
            .says("`color` is undefined")
            .says("did you mean `colour`?");
    }
    refused(&with_body("{{ rows[0].units }}"), "8:").says("is undefined");
    refused(
        &with_body("{{ rows | map(attribute='units') | join }}"),
        "8:",
    )
    .says("undefined");
    refused(&with_body("{{ color | tojson }}"), "8:").says("undefined");
}

fn with_line(line: &str) -> String {
    format!(
        "data: {{sides: [top, left], table: {{a: 1}}}}\ntests:\n- name: t\n  {line}\n  files: [{{path: 'p{{{{ serial }}}}', body: '{{{{ x | default }}}}'}}]\n"
    )
}

#[test]
fn faults_of_loops_point_into_the_loop() {
    for (head, place, words) in [
        ("a in side", "4:20", "did you mean `sides`?"),
        ("a in sides if a != b", "4:34", "`b` is undefined"),
        ("a in sides[0]", "4:20", "`sides[0]` is text"),
        ("a in 3", "4:20", "range"),
        ("a in none", "4:20", "is none"),
        ("a in table.b", "4:20", "`table.b` is undefined"),
        ("a, b in table", "4:14", ".items()"),
        ("a in sides | sorted", "4:28", "no filter `sorted`"),
        ("a in sides +", "4:26", "invalid Jinja"),
        ("for a in sides", "4:14", "without `for`"),
        ("serial in sides", "4:14", "set by the generator"),
    ] {
        refused(&with_line(&format!("variants: [\"{head}\"]")), place).says(words);
    }
    refused(&with_line("variants:\n  - a in [{b: 1}]"), "5:5");
}

#[test]
fn faults_of_let_and_enabled() {
    refused(&with_line("let: {x: y + 1, y: x}"), "4:").says("cycle: `x` → `y` → `x`");
    refused(&with_line("let: {x: '{{ sides }}'}"), "4:").says("without `{{`");
    refused(&with_line("let: {x: top}"), "4:12").says("`top` is undefined");
    refused(&with_line("let: [x]"), "4:8").says("must be a map");
    refused(&with_line("enabled: '{{ side == 1 }}'"), "4:16").says("`side` is undefined");
    refused(&with_line("enabled: '{{ sides }}'"), "4:12").says("must be `true` or `false`");
    refused(&with_line("enabled: '{{ serial }}'"), "4:").says("`serial` is undefined");
    refused(&with_line("serial_by: table.b"), "4:14").says("`table.b` is undefined");
}

#[test]
fn loops_count_even_when_they_yield_nothing() {
    let loops = "variants: [a in range(9000), b in range(9000) if false]";
    refused(&with_line(loops), "4:32").says("limit of 1000000 items");
    refused(
        &with_line("variants: [a in range(400), b in range(400)]"),
        "4:3",
    )
    .says("limit of 100000 variants");
}

#[test]
fn entries_of_files() {
    for (entry, words) in [
        ("{path: ../../x, body: x}", "leaves the output"),
        ("{path: /tmp/x, body: x}", "leaves the output"),
        ("{path: ../.git/config, body: x}", "starts with a dot"),
        ("{path: 'a/{{ \"\" }}/b', body: x}", "is empty"),
        ("{path: p}", "neither a `body` nor a `template`"),
        ("{path: p, body: x, template: y}", "not both"),
        ("{path: p, bdy: x}", "did you mean `body`?"),
        ("{path: p, body: [x]}", "must be text"),
        (
            "{path: p, template: ../../yaml/general/a.yaml}",
            "there is no template",
        ),
        (
            "{path: p, body: x}, {path: ./p, body: y}",
            "two different contents",
        ),
        (
            "{path: p, body: x}, {path: P, body: x}",
            "differ only in case",
        ),
        ("{path: p, body: x}, {path: p/q, body: x}", "claim `a/p`"),
    ] {
        refused(&format!("tests:\n- {{name: t, files: [{entry}]}}\n"), "2:").says(words);
    }
}

#[test]
fn the_shape_of_a_file() {
    refused("- {name: t, code: x}", "1:1").says("under `tests:`");
    refused("directroy: x\ntests: []", "1:1").says("did you mean `directory`?");
    refused("help: x\ntests: []", "1:1").says("move it into each definition");
    refused("directory: ../x\ntests: []", "1:12").says("leaves the output");
    refused("data: {}", "1:1").says("has no `tests`");
}

#[test]
fn definitions_that_are_no_kind_of_test() {
    for (keys, words) in [
        ("html: x, refrence: y", "did you mean `reference` here?"),
        ("reference: y", "has no `html`"),
        ("code: x, globals: [windw]", "did you mean `window`?"),
        ("code: x, globals: window, html: y", "cannot have `html`"),
        ("code: '@assert pixel 1,1 == 0,0,0,0;'", "only in canvas"),
        (
            "code: '@assert a;', html: x, reference: y",
            "needs testharness.js",
        ),
        ("code: x, flags: [a-b]", "not one word"),
        ("code: x, variants: [{no-crash: }]", "for a crash test"),
        ("code: x, variants: [{not-manual: }]", "for a manual test"),
        ("code: x, timeout: 60", "`long` or `normal`"),
        (
            "code: '{{ n }}', variants: ['n in [1, 2]']",
            "put its variable or `{{ serial }}` there",
        ),
        (
            "code: x, style: '{{ n }}', variants: ['n in [1, 2]'], variants_layout: [single_file]",
            "must agree on `style`",
        ),
    ] {
        refused(&format!("tests:\n- {{name: t, {keys}}}\n"), "2:").says(words);
    }
}

#[test]
fn nothing_is_chosen_by_a_name_that_is_set_only_later() {
    for keys in [
        "variants: [a in sides if a != b, b in sides]",
        "variants: [a in sides if a != b, {one: {b: top}}]",
        "variants: [a in sides if not same, b in sides]\n  let: {same: a == b}",
    ] {
        refused(&with_line(keys), "")
            .says("`b` is undefined")
            .says("only a later dimension sets it");
    }
    for keys in [
        "enabled: '{{ serial != 2 }}'",
        "let: {enabled: is_odd, is_odd: serial != 2}",
    ] {
        refused(&with_line(keys), "4:").says("cannot help to choose them");
    }
}
