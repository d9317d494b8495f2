//! `templates.jsonl` holds what Jinja2 3.1 gives for each template, with the parameters of `parameters.yaml`.

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::{Batch, cases, common};

fn assert_renders(cases: &[(impl AsRef<str>, impl AsRef<str>)]) {
    let batch = Batch::new(
        &cases
            .iter()
            .map(|(template, _)| template)
            .collect::<Vec<_>>(),
    );
    batch.sandbox.generate();
    for (index, (template, expected)) in cases.iter().enumerate() {
        assert_eq!(
            batch.page(index),
            expected.as_ref(),
            "{}",
            template.as_ref()
        );
    }
}

#[test]
fn templates_render_as_in_jinja2() {
    let all = cases(include_str!("templates.jsonl"));
    assert_renders(
        &all.into_iter()
            .filter_map(|(template, result)| Some((template, result?)))
            .collect::<Vec<_>>(),
    );
}

#[test]
fn what_jinja2_refuses_is_an_error_on_its_line() {
    let all = cases(include_str!("templates.jsonl"));
    let refused: Vec<_> = all
        .iter()
        .filter(|(_, result)| result.is_none())
        .map(|(template, _)| template)
        .collect();
    let batch = Batch::new(&refused);
    let ran = batch.sandbox.run(&["generate"]).expect(2);
    for (index, template) in refused.iter().enumerate() {
        assert!(batch.error(&ran, index).is_some(), "{template}");
    }
}

#[test]
fn documented_differences() {
    assert_renders(&[
        (
            "{{ range(3) }} {{ color.keys() }} {{ nums|map('abs')|length }}",
            "[0, 1, 2] ['r', 'g', 'b'] 3",
        ),
        ("{{ color|attr('g') }} {{ {'items': 1}.items }}", "128 1"),
        (
            "{% for x in nums %}{% block b %}{{ x }}{% endblock %}{% endfor %}",
            "312",
        ),
        (
            "{% set l = [1] %}{% for x in l %}{{ x }}{% set _ = l.append(2) %}{% endfor %}",
            "1",
        ),
    ]);
}

#[test]
fn any_run_of_tokens_renders_or_is_refused() {
    let tokens = "n s nums é 1 'a' '\\/' ( ) ( ) [ ] { } , : . | = + - * % ~ < == in not is if else and cycle append( \
        varargs last %} {% }} {{ {%raw%} {%endraw%} {%endmacro%} {%endfor%} {%endwith%} as with context {# #}";
    let openings = vec![
        "{{",
        "{% set",
        "{% set a =",
        "{% for a in",
        "{% macro m(a, b=",
        "{% with a =",
        "{% import",
    ];
    let words = prop::collection::vec(
        prop::sample::select(tokens.split(' ').collect::<Vec<_>>()),
        0..9,
    );
    let endings = vec!["}}", "%}", ") %}{% endmacro %}", ""];
    let template = (
        prop::sample::select(openings),
        words,
        prop::sample::select(vec!["", " "]),
        prop::sample::select(endings),
    )
        .prop_map(|(opening, words, gap, ending)| {
            format!("{opening} {} {ending}", words.join(gap))
        });
    let mut runner = TestRunner::new(common::seeded(1));
    let templates: Vec<_> = (0..1500)
        .map(|_| template.new_tree(&mut runner).unwrap().current())
        .collect();
    let ran = Batch::new(&templates).sandbox.run(&["generate"]).expect(2);
    for helper in [
        "`_add",
        "`_compare",
        "`_concat",
        "`_percent",
        "`_literal",
        "`_keep",
    ] {
        assert!(!ran.stderr.contains(helper), "a message names {helper}`");
    }
}

/// The general suite refuses undefined values, and must agree with Jinja2 on all else.
#[test]
fn the_strict_dialect_refuses_only_what_is_undefined() {
    let all = cases(include_str!("templates.jsonl"));
    let mut valid: Vec<_> = all
        .iter()
        .filter_map(|(template, result)| Some((template, result.as_ref()?)))
        .collect();
    // That is a default of the canvas suite.
    valid.retain(|(template, _)| !template.contains("size"));
    let sandbox = common::Sandbox::empty();
    let generate = |cases: &[(&String, &String)]| {
        let mut yaml = String::from("tests:\n");
        for (index, (template, _)) in cases.iter().enumerate() {
            let body = serde_json::to_string(template).unwrap();
            yaml += &format!(
                "- {{name: t, <<: *shared, files: [{{path: '{index}', body: {body}}}]}}\n"
            );
        }
        let shared = include_str!("parameters.yaml").replace('\n', "\n  ");
        let yaml = format!("shared: &shared\n  {shared}\n{yaml}");
        sandbox.write("yaml/general/a.yaml", &yaml);
        (
            yaml.lines().count() - cases.len() + 1,
            sandbox.run(&["generate", "--message-format", "json"]),
        )
    };

    // Such a template reads `n`, which is undefined there, and the error points at the parameter.
    let lacks_context = |template: &str| {
        template.contains("without context")
            || (template.contains("import") && !template.contains("with context"))
    };
    let (first_line, ran) = generate(&valid);
    let mut refused = Vec::new();
    for line in ran.stderr.lines() {
        let error: serde_json::Value = serde_json::from_str(line).unwrap();
        let (message, rendered) = (
            error["message"].as_str().unwrap(),
            error["rendered"].as_str().unwrap(),
        );
        assert!(message.ends_with("` is undefined"), "{rendered}");
        refused.extend(
            (error["line"].as_u64().unwrap() as usize)
                .checked_sub(first_line)
                .map(|index| valid[index].0),
        );
    }
    valid.retain(|(template, _)| !refused.contains(template) && !lacks_context(template));
    assert_eq!(refused.len(), 24, "{refused:#?}");
    generate(&valid).1.expect(0);
    for (index, (template, expected)) in valid.iter().enumerate() {
        assert_eq!(
            sandbox.read(&format!("generated/a/{index}")),
            **expected,
            "{template}"
        );
    }
}
