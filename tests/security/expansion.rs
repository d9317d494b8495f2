//! Overriding and excluding, against a model that lists every selection.

use std::collections::BTreeMap;

use itertools::Itertools;
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::{Value, json};

use crate::common::seeded;
use crate::{SPEC, checkout};

/// The axes that vary here, slowest first. The last is no part of a selection's key.
const AXES: [(&str, [&str; 2]); 4] = [
    ("origin", ["same-https", "cross-https"]),
    ("subresource", ["img-tag", "fetch"]),
    ("delivery_type", ["meta", "http-rp"]),
    ("expectation", ["full", "none"]),
];

/// For each axis, the numbers of its values.
type Pattern = [Vec<usize>; 4];

fn pattern() -> impl Strategy<Value = Pattern> {
    let usual = select(vec![vec![0], vec![1], vec![0, 1], vec![1, 0]]);
    let choice = prop_oneof![30 => usual, 1 => Just(vec![]), 1 => Just(vec![1, 1])];
    proptest::array::uniform4(choice)
}

fn written(pattern: &Pattern, expansion: &str) -> Value {
    let mut object = json!({
        "expansion": expansion, "source_scheme": "*", "redirection": "*",
        "source_context_list": "page", "delivery_value": null,
    });
    for ((name, values), chosen) in AXES.iter().zip(pattern) {
        object[name] = chosen.iter().map(|&number| values[number]).collect();
    }
    object
}

fn selections(pattern: &Pattern) -> impl Iterator<Item = Vec<&'static str>> {
    let values = |(axis, chosen): (usize, &Vec<usize>)| {
        chosen
            .iter()
            .map(|&number| AXES[axis].1[number])
            .collect_vec()
    };
    pattern
        .iter()
        .enumerate()
        .map(values)
        .multi_cartesian_product()
}

/// The selections that remain, unless two clash.
fn model(sections: &[Vec<(Pattern, bool)>], exclusions: &[Pattern]) -> Option<Vec<String>> {
    let mut all = Vec::new();
    for section in sections {
        let mut by_key = BTreeMap::new();
        for (pattern, overrides) in section {
            for selection in selections(pattern) {
                if by_key.insert(selection[..3].to_vec(), selection).is_some() && !overrides {
                    return None;
                }
            }
        }
        all.extend(by_key.into_values());
    }
    all.retain(|selection| !exclusions.iter().flat_map(selections).contains(selection));
    Some(
        all.iter()
            .map(|selection| selection.join(" "))
            .sorted()
            .collect(),
    )
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn the_scenarios_are_those_of_the_model(
        sections in prop::collection::vec(prop::collection::vec((pattern(), prop::bool::weighted(0.85)), 1..5), 1..3),
        exclusions in prop::collection::vec(pattern(), 1..3),
    ) {
        let section = |patterns: &Vec<(Pattern, bool)>| {
            let patterns = patterns.iter().map(|(pattern, overrides)| {
                written(pattern, if *overrides { "override" } else { "default" })
            });
            json!({"title": "t", "description": "d", "specification_url": "u", "test_expansion": patterns.collect_vec()})
        };
        let own = json!({
            "specification": sections.iter().map(section).collect_vec(),
            "excluded_tests": exclusions.iter().map(|pattern| written(pattern, "*")).collect_vec(),
        });
        let sandbox = checkout();
        // Of a repeated key, the last counts.
        let spec = sandbox.read(SPEC);
        sandbox.write(SPEC, format!("{}{}", spec.trim_end().trim_end_matches('}'), &own.to_string()[1..]));
        let ran = sandbox.security(&["generate"]);
        let Some(expected) = model(&sections, &exclusions) else {
            ran.expect(2);
            return Ok(());
        };
        ran.expect(0);
        let mut found = Vec::new();
        for name in sandbox.names("site/gen") {
            let delivery_type = name.strip_prefix("page-").unwrap().split('/').next().unwrap();
            for scenario in sandbox.scenarios(&format!("site/gen/{name}")) {
                let text = |key: &str| scenario[key].as_str().unwrap();
                found.push([text("origin"), text("subresource"), delivery_type, text("expectation")].join(" "));
            }
        }
        found.sort();
        prop_assert_eq!(found, expected);
    }
}
