use crate::common::{DEFINITIONS, Sandbox};

#[track_caller]
fn is_refused(yaml: &str) {
    let sandbox = Sandbox::project(yaml);
    sandbox
        .run(&["generate"])
        .expect(2)
        .says("limit")
        .says(DEFINITIONS);
    assert!(!sandbox.has("generated"));
}

fn dimension(size: usize) -> String {
    format!(
        "{{{}}}",
        (0..size)
            .map(|index| format!("v{index}: ,"))
            .collect::<String>()
    )
}

#[test]
fn file_size() {
    is_refused(&"# padding\n".repeat(1_700_000));
}

#[test]
fn nesting() {
    is_refused(&"- ".repeat(50_000));
    is_refused(&"[".repeat(50_000));
    is_refused(&(1..200).fold("- &a0 []\n".to_owned(), |yaml, n| {
        yaml + &format!("- &a{n} [*a{}]\n", n - 1)
    }));
}

#[test]
fn aliases() {
    is_refused(&(1..40).fold("- &a0 x\n".to_owned(), |yaml, n| {
        yaml + &format!("- &a{n} [*a{0}, *a{0}]\n", n - 1)
    }));
    is_refused(&format!(
        "- &a {}\n{}",
        "x".repeat(100_000),
        "- *a\n".repeat(2000)
    ));
}

#[test]
fn variants_of_one_definition() {
    is_refused(&format!(
        "- {{name: 2d.x, code: x, variants: [{}, {}]}}",
        dimension(317),
        dimension(316)
    ));
    is_refused(&format!(
        "- {{name: 2d.x, code: x, variants: [&two {}{}]}}",
        dimension(2),
        ", *two".repeat(70)
    ));
}

#[test]
fn files_of_one_run() {
    let first = format!(
        "- &a {{name: 2d.a, code: x, variants: [{0}, {0}]}}\n",
        dimension(316)
    );
    is_refused(&format!(
        "{first}- {{<<: *a, name: 2d.b}}\n- {{<<: *a, name: 2d.c}}\n"
    ));
}

#[test]
fn bytes_of_one_run_are_reported_once() {
    let sandbox = Sandbox::project(
        &(0..20)
            .map(|n| format!("- {{name: 2d.x{n}, code: x}}\n"))
            .collect::<String>(),
    );
    for name in ["element.html", "offscreen.html", "worker.js"] {
        sandbox.write(
            &format!("templates/canvas/testharness_{name}"),
            "{{ 'x' * 15000000 }}",
        );
    }
    let ran = sandbox.run(&["generate"]).expect(2);
    assert_eq!(
        ran.stderr.matches("limit of 512 MiB").count(),
        1,
        "{}",
        ran.stderr
    );
}

#[test]
fn jinja_steps_in_each_of_many_variants() {
    let code = "{% for a in range(9999) %}{% for b in range(9999) %}{% endfor %}{% endfor %}";
    is_refused(&format!(
        "- {{name: 2d.x, code: '{code}', variants: [{}]}}",
        dimension(5000)
    ));
}

#[test]
fn many_definitions_without_end_are_not_all_run() {
    let definition = |n| {
        format!(
            "- {{name: 2d.x{n}, code: \"{{% for a in 'x' * 99 %}}{{{{ 'x' * 999999 }}}}{{% endfor %}}\"}}\n"
        )
    };
    let sandbox = Sandbox::project(&(0..200).map(definition).collect::<String>());
    let reported = runs_out_of_steps(&sandbox).matches("Jinja steps").count();
    assert!((20..200).contains(&reported), "{reported}");
}

/// About 780,000 steps, which are quickly taken.
const COSTLY: &str =
    "(['x' * 9999999, 'x' * 9999999, 'x' * 9999999, 'x' * 9999999, 'x' * 9999999] | length)";
const GENERAL: &str = "yaml/general/case.yaml";

fn general(keys: &str) -> Sandbox {
    let sandbox = Sandbox::project("");
    sandbox.write(
        GENERAL,
        format!(
            "tests:\n- name: a{{{{ n }}}}\n  {}",
            keys.replace('\n', "\n  ")
        ),
    );
    sandbox
}

#[track_caller]
fn runs_out_of_steps(sandbox: &Sandbox) -> String {
    let errors = sandbox
        .run(&["generate"])
        .expect(2)
        .says("the rest is unchecked")
        .stderr;
    assert_eq!(errors.matches("steps for this run").count(), 1, "{errors}");
    assert!(!sandbox.has("generated"));
    errors
}

#[test]
fn steps_of_one_run_in_expressions() {
    for (keys, place) in [
        (
            format!(
                "let: {{big: \"{COSTLY}\"}}\nvariants: [n in range(3000)]\ncode: '{{{{ big }}}}'"
            ),
            ":3:",
        ),
        (
            format!("code: x\nvariants: [\"n in range(3000) if not {COSTLY}\"]"),
            ":4:",
        ),
    ] {
        let errors = runs_out_of_steps(&general(&keys));
        assert!(errors.contains(&format!("{GENERAL}{place}")), "{errors}");
        assert_eq!(errors.matches("error: ").count(), 1, "{errors}");
    }
}

#[test]
fn steps_of_renderings_that_fail_count_too() {
    let errors = runs_out_of_steps(&Sandbox::project(&format!(
        "- {{name: 2d.x, code: \"{{{{ {COSTLY} / 0 }}}}\", variants: [{}]}}",
        dimension(3000)
    )));
    assert!(errors.contains("division by zero"), "{errors}");
}

#[test]
fn a_cheap_fault_in_many_variants_does_not_stop_the_run() {
    let yaml = format!(
        "- {{name: 2d.x, code: '{{{{ 1 / 0 }}}}', variants: [{}]}}",
        dimension(3000)
    );
    let errors = Sandbox::project(&yaml).run(&["generate"]).expect(2).stderr;
    assert_eq!(errors.matches("error: ").count(), 1, "{errors}");
}

#[test]
fn steps_of_one_run_in_scripts() {
    let script = "# {{ variant_name }}\\nfor i in range(30): 'x' * 9999999";
    for layout in ["multi_files", "single_file"] {
        let errors = runs_out_of_steps(&Sandbox::project(&format!(
            "- name: 2d.x\n  cairo_reference: \"{script}\"\n  code: x\n  variants: [{}]\n  variants_layout: [{layout}]",
            dimension(100)
        )));
        assert!(errors.contains(&format!("{DEFINITIONS}:2:")), "{errors}");
    }
}

/// Each takes 4,000 steps, and all together take more than a run with few variants may.
#[test]
fn the_steps_of_a_run_grow_with_its_variants() {
    let code = "code: \"{{ ('x' * 256000) is string }}\"";
    let canvas = Sandbox::project(&format!(
        "- {{name: 2d.x, canvas_types: [HtmlCanvas], {code}, variants: [{0}, {0}]}}",
        dimension(120)
    ));
    for sandbox in [
        canvas,
        general(&format!("{code}\nvariants: [n in range(14400)]")),
    ] {
        let ran = sandbox.run(&["check"]).expect(1);
        assert!(!ran.stderr.contains("limit"), "{}", ran.stderr);
    }
}

#[test]
fn a_fault_that_only_names_a_limit_does_not_hide_the_next() {
    for name in ["delimiter", "limit", "recursion", "steps"] {
        general(&format!(
            "variants: [n in range(2)]\ncode: '{{{{ {name} if n == 0 else other }}}}'"
        ))
        .run(&["generate"])
        .expect(2)
        .says(&format!("`{name}` is undefined"))
        .says("`other` is undefined");
    }
    for first in ["cairo_reference: limit", "code: '@assert pixel limit'"] {
        Sandbox::project(&format!(
            "- {{name: 2d.x, code: x, variants: [{{a: {{{first}}}, b: {{code: '{{{{ 1|other }}}}'}}}}]}}"
        ))
        .run(&["generate"])
        .expect(2)
        .says("there is no filter `other`");
    }
}

#[test]
fn a_limit_that_one_variant_reaches_spares_the_others() {
    let nonfinite = format!(
        "code: '@nonfinite {}({});'",
        "f".repeat(999),
        ["<0 1>"; 30].join(", ")
    );
    for first in [
        "code: \"{{ 'x' * 10**9 }}\"",
        "cairo_reference: \"while 1: 'x' * 9999999\"",
        &nonfinite,
    ] {
        let yaml = format!(
            "- {{name: 2d.x, code: x, variants: [{{a: {{{first}}}, b: {{code: '{{{{ 1|other }}}}'}}}}]}}"
        );
        let ran = Sandbox::project(&yaml)
            .run(&["generate"])
            .expect(2)
            .says("limit");
        assert!(!ran.stderr.contains("no filter"), "{}", ran.stderr);
    }
}

#[test]
fn a_limit_reached_in_a_default_template_is_put_at_the_definition() {
    let sandbox = Sandbox::project("- name: 2d.x\n  code: \"{{ 'x' * 15000000 }}\"");
    let ran = sandbox
        .run(&["generate", "--message-format", "github"])
        .expect(2)
        .says("limit");
    assert!(
        ran.stderr
            .lines()
            .all(|line| line.contains(&format!("file={DEFINITIONS},"))),
        "{}",
        ran.stderr
    );
}

#[test]
fn parameters_that_double_or_chain() {
    let chain = |length, link: fn(usize) -> String| {
        (1..=length).fold(
            format!("- name: 2d.x\n  code: '{{{{ p{length} }}}}'\n  p0: word\n"),
            |yaml, n| yaml + &format!("  p{n}: '{}'\n", link(n - 1)),
        )
    };
    is_refused(&chain(40, |n| format!("{{{{ p{n} }}}}").repeat(2)));
    is_refused(&chain(500, |n| format!("{{{{ p{n} }}}}")));
}

#[test]
fn macros() {
    is_refused(&format!(
        "- {{name: 2d.x, code: '@nonfinite {}({});'}}",
        "f".repeat(999),
        ["<0 1>"; 30].join(", ")
    ));
    is_refused(&format!(
        "- {{name: 2d.x, code: '{}f();'}}",
        "@assert throws TypeError ".repeat(5000)
    ));
}

#[test]
fn macros_after_one_that_is_too_large_are_not_expanded() {
    let line = format!(
        "    @nonfinite {}({});\n",
        "f".repeat(999),
        ["<0 1>"; 30].join(", ")
    );
    let sandbox = Sandbox::project(&format!("- name: 2d.x\n  code: |\n{}", line.repeat(3)));
    let errors = sandbox.run(&["generate"]).expect(2).stderr;
    assert_eq!(errors.matches("limit of 16 MiB").count(), 1, "{errors}");
}

#[test]
fn images() {
    is_refused("- {name: 2d.x, code: x, expected: size 99999999999999999999999 1}");
    let grid = format!(
        "variants: [{}], variants_layout: [single_file]",
        dimension(100)
    );
    is_refused(&format!(
        "- {{name: 2d.x, code: x, size: [2000, 2000], cairo_reference: pass, {grid}}}"
    ));
}
