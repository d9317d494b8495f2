//! `diff --render`: running the tests that a change affects, as they were and as they will be.
//!
//! Neither version need be on the disk, so each is a [`Tree`] in a temporary folder.

mod sample;
mod tree;

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use wptsmith_core::diagnostic::counted;
use wptsmith_diff::Report;
use wptsmith_diff::rendering::{Observation, Rendering, Screenshots, TestChange};
use wptsmith_generate::plan::Plan;

use crate::render::tree::Tree;
use crate::report::{Entry, text};
use crate::result::Status;
use crate::runner::{Options, Output, Runner};
use crate::select::{Selection, Test};
use crate::wptserve::is_checkout;

const MOST_SUBTESTS_IN_MESSAGE: usize = 5;

/// Runs the tests of at most `most_files` files on each side. Of `options`, the browser, server and time-outs count.
pub fn render(
    plan: &Plan,
    report: &Report,
    most_files: usize,
    mut options: Options,
    output: &dyn Output,
) -> anyhow::Result<Rendering> {
    let root = plan.workspace.output_root();
    if is_checkout(&root) {
        options.server.wpt = Some(root);
    }
    let (before, after) = (Tree::before(plan, report)?, Tree::after(plan, report)?);
    let changed: BTreeSet<String> = report.earlier.keys().cloned().collect();
    // By their present files, so that a test which has another name now is compared with itself.
    let moves = report.moves();
    let is_taken: BTreeSet<&str> = moves.values().copied().collect();
    let present_name = |old: &str| match moves.get(old) {
        Some(new) => Some((*new).to_owned()),
        None => (!is_taken.contains(old)).then(|| old.to_owned()),
    };
    let mut pairs: BTreeMap<(String, bool), [Vec<Test>; 2]> = BTreeMap::new();
    for test in before.affected_tests(&changed)? {
        let present = present_name(&test.file);
        let key = (
            present.clone().unwrap_or_else(|| test.file.clone()),
            present.is_some(),
        );
        pairs.entry(key).or_default()[0].push(test);
    }
    for test in after.affected_tests(&changed)? {
        pairs.entry((test.file.clone(), true)).or_default()[1].push(test);
    }

    let affected_files = pairs.len();
    let pairs = pairs.into_iter().map(|((file, _), sides)| (file, sides));
    let pairs = sample::from_each_group(pairs.collect(), plan, report, most_files);
    let mut browser = options
        .browsers
        .names
        .first()
        .cloned()
        .unwrap_or_else(|| "the browser".into());
    let mut observed = [BTreeMap::new(), BTreeMap::new()];
    for (side, when) in ["before", "after"].into_iter().enumerate() {
        let tests = pairs.iter().flat_map(|sides| &sides[side]);
        let tests = tests
            .map(|test| Test {
                keeps_screenshots: true,
                ..test.clone()
            })
            .collect_vec();
        if tests.is_empty() {
            continue;
        }
        output.note(&format!(
            "Running {} as {when} the change.",
            counted(tests.len(), "test")
        ));
        for results in Runner::of(Selection::of(tests), &options, output)?.results()? {
            browser = results.browser;
            let entries = results.entries.into_iter();
            observed[side]
                .extend(entries.map(|entry| (entry.result.id.clone(), observation(entry))));
        }
    }

    let mut tests = pairs
        .iter()
        .flat_map(|sides| changes(sides, &mut observed))
        .collect_vec();
    tests.sort_by_key(TestChange::trend);
    Ok(Rendering {
        browser,
        affected_files,
        sampled_files: pairs.len(),
        tests,
    })
}

/// Pairs the tests of one file's two versions, which may have several scopes and variants.
fn changes(
    sides: &[Vec<Test>; 2],
    observed: &mut [BTreeMap<String, Observation>; 2],
) -> Vec<TestChange> {
    let mut by_ending: BTreeMap<&str, [Option<&String>; 2]> = BTreeMap::new();
    for (side, tests) in sides.iter().enumerate() {
        for test in tests {
            let stem = test.file.rsplit_once('.').map_or("", |(stem, _)| stem);
            let ending = test.id[1..].strip_prefix(stem).unwrap_or(&test.id);
            by_ending.entry(ending).or_default()[side] = Some(&test.id);
        }
    }
    let change = |[old, new]: [Option<&String>; 2]| {
        Some(TestChange {
            id: new.or(old)?.clone(),
            old_id: old.filter(|_| new.is_some() && new != old).cloned(),
            before: old.and_then(|id| observed[0].remove(id)),
            after: new.and_then(|id| observed[1].remove(id)),
        })
    };
    by_ending.into_values().filter_map(change).collect()
}

fn observation(entry: Entry) -> Observation {
    let entry = Entry {
        definition: None,
        ..entry
    };
    let message =
        Some(text::details(&entry, MOST_SUBTESTS_IN_MESSAGE)).filter(|text| !text.is_empty());
    let result = entry.result;
    let failed = result
        .subtests
        .iter()
        .filter(|subtest| !subtest.verdict.is_expected());
    let failed = failed.map(|subtest| (subtest.name.clone(), subtest.verdict.status.name()));
    let status = match result.verdict.status {
        Status::Ok if result.is_expected() => Status::Pass,
        Status::Ok => Status::Fail,
        own => own,
    };
    Observation {
        status: status.name(),
        message,
        subtests: result.subtests.len(),
        failed_subtests: failed.collect(),
        screenshots: result.comparison.map(|comparison| Screenshots {
            test: comparison.test_png,
            reference: comparison.reference_png,
        }),
    }
}
