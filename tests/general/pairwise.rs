use std::collections::BTreeSet;

use itertools::Itertools;
use proptest::prelude::*;

use crate::common::seeded;
use crate::{outputs, project, refused};

/// The dimensions are on line 6, and `more` is on line 7. Each file is named by `path`.
fn definition(dimensions: &str, more: &str, path: &str) -> String {
    format!(
        "format: 2
data: {{v: [0, 1, 2], table: {{x: 1, y: 2}}}}
tests:
- name: t
  files: [{{path: '{path}', body: ''}}]
  variants: [{dimensions}]
  {more}
"
    )
}

const ABC: &str = "{{ a }}{{ b }}{{ c }}";
const THREE: &str = "pairwise: [a in v, b in v, c in v]";

#[track_caller]
fn names(dimensions: &str, more: &str, path: &str) -> Vec<String> {
    let files = outputs(&definition(dimensions, more, path)).into_iter();
    files.map(|file| file.replace('=', "")).collect()
}

/// Every two characters of each name, with their places.
fn pairs_in(names: &[String]) -> BTreeSet<Vec<(usize, char)>> {
    let pairs = names.iter().map(|name| name.char_indices().combinations(2));
    pairs.flatten().collect()
}

#[test]
fn the_variants_are_the_same_in_every_release() {
    let dimension = "pairwise: [a in v, b in v, c in v, d in v]";
    let found = names(dimension, "", "{{ serial }}-{{ a }}{{ b }}{{ c }}{{ d }}");
    assert_eq!(
        found.join(" "),
        "1-0022 2-0101 3-0210 4-1011 5-1120 6-1202 7-2000 8-2112 9-2221"
    );
    let dimension = "pairwise: [a in range(4) if a, b in v if b != a, c in v, d in v if d <= c]";
    let found = names(dimension, "", "{{ a }}{{ b }}{{ c }}{{ d }}");
    assert_eq!(
        found.join(" "),
        "1022 1200 1211 2011 2100 2122 3000 3110 3121 3220 3222"
    );
}

/// Conditions for the loop `$`, which read the earlier loops `X` and `Y` in every way there is.
const CONDITIONS: [&str; 9] = [
    "true",
    "$ != 1",
    "$ != X",
    "$ == X",
    "$ >= X or Y == 0",
    "(X + Y + $) % 3",
    "X_index != $",
    "sum_of_X > $",
    "text_of_Y != $ | string",
];

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn it_keeps_some_of_what_nested_loops_give_and_all_their_pairs(
        picks in proptest::collection::vec((0..CONDITIONS.len(), 0..12_usize, 0..12_usize), 4),
    ) {
        let variables = ["a", "b", "c", "d", "e"];
        let conditional = picks.iter().zip(1..).map(|(&(condition, x, y), place)| {
            let condition = CONDITIONS[condition].replace('X', variables[x % place]).replace('Y', variables[y % place]);
            format!("$ in v if {condition}").replace('$', variables[place])
        });
        let loops = format!("a in v, {}", conditional.format(", "));
        let lets = variables.map(|name| format!("sum_of_{name}: a + {name}")).join(", ");
        let texts = variables.map(|name| format!("\n  text_of_{name}: '{{{{ {name} }}}}'")).concat();
        let more = format!("let: {{{lets}}}{texts}");
        let path = variables.map(|name| format!("{{{{ {name} }}}}")).concat()
            + &variables.map(|name| format!("{{{{ {name}_index }}}}")).concat();

        let all = names(&loops, &more, &path);
        let few = names(&format!("pairwise: [{loops}]"), &more, &path);
        prop_assert!(few.iter().all(|name| all.contains(name)), "{loops}");
        let values = |names: &[String]| names.iter().map(|name| name[..5].to_owned()).collect_vec();
        prop_assert_eq!(pairs_in(&values(&few)), pairs_in(&values(&all)), "{}", loops);
    }
}

#[test]
fn it_reads_earlier_dimensions_and_later_ones_read_it() {
    let dimensions = "'n in [1, 2]', pairwise: [a in range(n), 'key, b in table.items() if b != n'], 'c in [a + b]'";
    let found = names(
        dimensions,
        "",
        "{{ n }}{{ a }}{{ key }}{{ key_index }}{{ c }}",
    );
    assert_eq!(found, ["10y02", "20x01", "21x02"]);
}

#[test]
fn one_loop_gives_its_items_and_an_empty_loop_gives_nothing() {
    assert_eq!(names("pairwise: [a in v if a]", "", "{{ a }}"), ["1", "2"]);
    let yaml = definition("pairwise: [a in v, 'b in []', c in v if b]", "", ABC);
    project(&yaml).generate().says("no enabled variant");
}

#[test]
fn a_condition_may_fail_only_on_what_is_ruled_out() {
    let guarded = "pairwise: [a in v, b in v if b > a, c in v if 2 // b > c]";
    assert_eq!(names(guarded, "", ABC), ["010", "011", "020", "120"]);
    let yaml = definition(&guarded.replace("b > a", "b != a"), "", ABC);
    refused(&yaml, "6:").says("in variant `a=1, b=0`");
}

#[test]
fn it_takes_one_word_of_the_layout() {
    let yaml = "format: 2
tests:
- name: t
  variants: [{x: , y: }, pairwise: [a in range(2), b in range(2), c in range(2)]]
  variants_layout: [multi_files, single_file]
  files: [{path: '{{ name }}', body: '{{ variants | length }}'}]
";
    assert_eq!(outputs(yaml), ["t.x=4", "t.y=4"]);
}

#[test]
fn a_chosen_combination_is_never_dropped_in_silence() {
    for enabled in ["enabled: '{{ a != b }}'", "let: {enabled: a + b + c > 9}"] {
        refused(&definition(THREE, enabled, ABC), "7:").says("`enabled` drops a combination");
    }
    refused(
        &definition(&format!("{THREE}, d in range(a)"), "", ABC),
        "6:50",
    )
    .says("this loop has no item")
    .says("in variant `a=0, b=");
}

#[test]
fn enabled_may_drop_what_loses_no_pair() {
    let before = format!("n in v, {THREE}");
    assert_eq!(names(&before, "enabled: '{{ n == 1 }}'", ABC).len(), 9);
    let after = format!("{THREE}, n in v");
    assert_eq!(names(&after, "enabled: '{{ n == a }}'", ABC).len(), 9);
}

#[test]
fn faults_are_located() {
    for (dimension, column, words) in [
        ("pairwise: []", 14, "has no loops"),
        ("pairwise: {a: 1}", 24, "a list"),
        ("{pairwise: [a in v], b: }", 35, "must be alone"),
        ("pairwise: [a in v, 1]", 33, "a loop such as"),
        ("pairwise: [a in v if x: y]", 25, "in quotes"),
        ("pairwise: [a in v, a in v]", 33, "two loops"),
        ("pairwise: [a in v if b, b in v]", 35, "`b` is undefined"),
        (
            "pairwise: [a in v, b in range(a)]",
            38,
            "depend on another loop",
        ),
        (
            "pairwise: [a in range(600), b in range(600)]",
            14,
            "360000 pairs",
        ),
        (
            "pairwise: [a in range(300), b in range(300), c in v if a + b]",
            69,
            "50000 combinations",
        ),
    ] {
        refused(&definition(dimension, "", "x"), &format!("6:{column}")).says(words);
    }
}

#[test]
fn in_format_1_it_is_the_name_of_a_variant() {
    let format_1 = |dimension| definition(dimension, "", "{{ name }}").replace("format: 2", "");
    assert_eq!(outputs(&format_1("pairwise: {a: 1}")), ["t.pairwise="]);
    refused(&format_1(THREE), "6:14").says("format: 2");
}

#[test]
fn lint_and_explain_know_its_loops() {
    let sandbox = project(
        "format: 2
tests:
- name: t{{ a }}{{ b }}
  sizes: [1, 2]
  let: {differs: a != b}
  variants: [pairwise: [a in sizes, b in sizes if differs]]
  code: '@assert self.length !== {{ a }}{{ b }};'
",
    );
    sandbox.generate();
    sandbox.run(&["lint"]).expect(0);
    let explained = sandbox.run(&["explain", "generated/a/t21.html"]);
    explained.expect(0).says("a=2, b=1");
}
