//! Templates that would crash, hang or fill the memory are refused at a limit.

use crate::Batch;

fn assert_refused(templates: &[impl AsRef<str>]) {
    let batch = Batch::new(templates);
    let ran = batch.sandbox.run(&["generate"]).expect(2);
    for (index, template) in templates.iter().enumerate() {
        let message = batch
            .error(&ran, index)
            .and_then(|error| error.lines().next());
        assert!(
            message.is_some_and(|message| message.contains("limit")),
            "{:.200}: {message:?}",
            template.as_ref()
        );
    }
}

#[test]
fn long_chains_and_deep_nesting() {
    let chain = |link: &str| format!("{{{{ 1{} }}}}", link.repeat(20_000));
    let mut templates = Vec::from(
        [
            "+n",
            "*1",
            "~1",
            "|abs",
            ".a",
            "[0]",
            " or 1",
            " if 1 else 1",
            "()",
        ]
        .map(chain),
    );
    templates.extend(
        ["-", "not ", "(", "["].map(|prefix| format!("{{{{ {}1 }}}}", prefix.repeat(20_000))),
    );
    templates.push(format!(
        "{{% if 0 %}}{}{{% endif %}}",
        "{% elif 0 %}".repeat(5_000)
    ));
    templates.push("{% if 1 %}".repeat(5_000));
    templates.push("{% macro m() %}{{ m() }}{% endmacro %}{{ m() }}".into());
    templates.push("{% include 'text' %}".into());
    templates.push("{% for x in [1] recursive %}{{ loop([1]) }}{% endfor %}".into());
    assert_refused(&templates);
}

#[test]
fn values_that_grow_in_a_loop() {
    let grow = |step| {
        format!(
            "{{% set v = namespace(x=[1]) %}}{{% for i in range(99999) %}}{{% set v.x = {step} %}}{{% endfor %}}"
        )
    };
    let steps = [
        "[v.x]",
        "(v.x, v.x)",
        "{'a': v.x}",
        "dict(a=v.x, b=v.x)",
        "v.x * 2",
        "v.x|batch(1)",
        "cycler(v.x)",
        "namespace(a=v.x)",
    ];
    assert_refused(&steps.map(grow));
}

#[test]
fn huge_results() {
    let expressions = [
        "'a' * 10**9",
        "([0] * 10**8)|list",
        "[0] * 10**8 + [1]",
        "[[0] * 9999] * 9999",
        "range(10**9)",
        "9 ** 9999",
        "1e300|int",
        "'a'|center(10**12)",
        "'a'.zfill(10**12)",
        "'\\t'.expandtabs(10**12)",
        "'a\\nb'|indent(10**12)",
        "('a\\n' * 9999)|indent(99999)",
        "('a' * 9999)|replace('', 'b' * 99999)",
        "range(9999)|join('b' * 99999)",
        "'%999999999d' % 1",
        "'{:.999999999f}'.format(1)",
        "[1]|batch(10**12, 0)",
        "[1]|slice(10**12)",
        "[[[[1]]]]|tojson(9999999)",
    ];
    assert_refused(&expressions.map(|expression| format!("{{{{ {expression} }}}}")));
}

/// Each loop has few steps, so only the size of the value can bring it to the limit.
#[test]
fn steps_that_read_all_of_a_large_value() {
    let repeated = |step| {
        let values =
            "{% set a = 'x' * 999999 %}{% set b = a ~ '' %}{% set names = ['absent'] * 99999 %}";
        format!("{values}{{% for i in 'x' * 999 %}}{step}{{% endfor %}}")
    };
    let steps = [
        "{{ a[999998] }}",
        "{{ a[-1] }}",
        "{{ a.999998 }}",
        "{{ a[999990:] }}",
        "{{ {}[a] }}",
        "{{ {}[names] }}",
        "{{ a is sameas(b) }}",
        "{{ loop.changed(a) }}",
        "{{ [a]|map(attribute=-1)|first }}",
        "{{ ([''] * 999)|sum(start=a) is none }}",
        "{% include a ignore missing %}",
        "{% include names ignore missing %}",
    ];
    assert_refused(&steps.map(repeated));
}

#[test]
fn a_list_that_grows_inside_others_and_becomes_a_key() {
    let grown = "{% set x = [1] %}{% set z = [[x] * 999] * 99 %}{% for i in range(12) %}{% do x.extend(x) %}{% endfor %}";
    assert_refused(&["{z: 1}", "{}[z]"].map(|key| format!("{grown}{{{{ {key} }}}}")));
}

#[test]
fn long_names() {
    assert_refused(&[format!("{{{{ {} }}}}", "a".repeat(10_001))]);
}
