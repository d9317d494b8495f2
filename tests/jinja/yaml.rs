//! `values.jsonl` holds Python's `repr` of what PyYAML's `safe_load` gives for each text after `value: `.

use crate::common::{ELEMENT, Sandbox};
use crate::{PAGE, cases};

fn definition(index: usize, value: &str) -> String {
    format!("- name: 2d.{index}\n  canvas_types: [HtmlCanvas]\n  code: ''\n  value: {value}")
}

/// A project with a file for each value, which ends that file.
fn project(values: &[&str]) -> Sandbox {
    let sandbox = Sandbox::project("");
    sandbox.write(PAGE, "{{ '%r' % (value,) }}");
    for (index, value) in values.iter().enumerate() {
        sandbox.write(
            &format!("yaml/canvas/v{index}.yaml"),
            definition(index, value),
        );
    }
    sandbox
}

#[test]
fn values_load_as_in_pyyaml() {
    let all = cases(include_str!("values.jsonl"));
    let valid: Vec<_> = all
        .iter()
        .filter_map(|(text, value)| Some((text.as_str(), value.as_ref()?)))
        .collect();
    let sandbox = project(&valid.iter().map(|(text, _)| *text).collect::<Vec<_>>());
    sandbox.generate();
    for (index, (text, value)) in valid.into_iter().enumerate() {
        assert_eq!(
            &sandbox.read(&format!("{ELEMENT}/2d.{index}.html")),
            value,
            "{text:?}"
        );
    }
}

#[test]
fn what_pyyaml_refuses_is_a_located_error() {
    let all = cases(include_str!("values.jsonl"));
    let refused: Vec<_> = all
        .iter()
        .filter(|(_, value)| value.is_none())
        .map(|(text, _)| text.as_str())
        .collect();
    let ran = project(&refused).run(&["generate"]).expect(2);
    for (index, text) in refused.iter().enumerate() {
        assert!(ran.stderr.contains(&format!("/v{index}.yaml:")), "{text:?}");
    }
}

#[test]
fn errors_count_characters_also_on_lines_with_little_indentation() {
    let cases = [
        ("['é😀', !x a]\n", "4:17"),
        ("['é😀', @]\n", "4:17"),
        ("[1,\n'é', !x a]\n", "5:6"),
        ("[1,\n2]\n  other: @\n", "6:10"),
        ("'é\nb {{ 1|nope }}'\n", "5:8"),
        // The quote that is left open is the fault, not the one that seems to close it.
        ("'open\n  other: f('a')\n", "4:10"),
    ];
    let ran = project(&cases.map(|(text, _)| text))
        .run(&["generate"])
        .expect(2);
    for (index, (text, place)) in cases.iter().enumerate() {
        assert!(
            ran.stderr.contains(&format!("/v{index}.yaml:{place}\n")),
            "{text:?}\n{}",
            ran.stderr
        );
    }
}
