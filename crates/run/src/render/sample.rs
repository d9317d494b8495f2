//! Choosing which tests to render when a change affects too many.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;
use wptsmith_diff::Report;
use wptsmith_generate::plan::Plan;

/// At most `most` of the items, each of which belongs to a test's file. Groups take turns, so a small one is not crowded out.
pub fn from_each_group<T>(
    items: Vec<(String, T)>,
    plan: &Plan,
    report: &Report,
    most: usize,
) -> Vec<T> {
    let test_of = |path: &str| {
        let origin = &plan.output(path)?.origin;
        Some((origin.definition.sort_key(), &origin.test))
    };
    // A test may be affected only through its reference or image, which the report then lists.
    let (mut by_path, mut by_test) = (HashMap::new(), HashMap::new());
    for (group, files) in report.groups().enumerate() {
        for file in files {
            by_path.entry(file.as_str()).or_insert(group);
            if let Some(test) = test_of(file) {
                by_test.entry(test).or_insert(group);
            }
        }
    }
    let mut groups: BTreeMap<usize, Vec<(String, T)>> = BTreeMap::new();
    for (file, item) in items {
        let group = by_path
            .get(file.as_str())
            .or_else(|| by_test.get(&test_of(&file)?));
        groups
            .entry(group.copied().unwrap_or(usize::MAX))
            .or_default()
            .push((file, item));
    }

    let mut groups_so_far = HashMap::new();
    let mut turns = Vec::new();
    for (group, items) in groups.values().enumerate() {
        // There may be more groups than places, so each definition's first group goes before any second one.
        let definition = test_of(&items[0].0).map(|(definition, _)| definition);
        let rank = groups_so_far.entry(definition).or_insert(0);
        turns.extend((0..items.len()).map(|round| (round, *rank, group)));
        *rank += 1;
    }
    let shares = turns
        .into_iter()
        .k_smallest(most)
        .map(|(.., group)| group)
        .counts();
    let mut chosen = Vec::new();
    for (group, items) in groups.into_values().enumerate() {
        if let Some(&share) = shares.get(&group) {
            let step = items.len() / share;
            chosen.extend(
                items
                    .into_iter()
                    .step_by(step)
                    .take(share)
                    .map(|(_, item)| item),
            );
        }
    }
    chosen
}
