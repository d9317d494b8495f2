//! The tests that the options choose, and `--list`.

use std::fs;

use anyhow::{Context, ensure};
use itertools::Itertools;
use wptsmith_browser::verbose::printable;
use wptsmith_core::source::display_path;

use crate::runner::Options;
use crate::select::{self, Exclusion, Selection};

/// The named and included tests without the excluded ones, even if none of them can run.
fn choose(options: &Options) -> anyhow::Result<Selection> {
    let mut arguments = options.tests.clone();
    for file in &options.include_files {
        let text = fs::read_to_string(file)
            .with_context(|| format!("cannot read {}", display_path(file)))?;
        let lines = text.trim_start_matches('\u{FEFF}').lines().map(str::trim);
        arguments.extend(
            lines
                .filter(|line| !line.is_empty() && !line.starts_with('#'))
                .map(String::from),
        );
    }
    ensure!(!arguments.is_empty(), "`--include-file` names no test");
    let mut selection = select::find(&arguments, options.root.as_deref(), options.embedded)?;
    let had_tests = !selection.tests.is_empty();
    for exclusion in options.excluded.iter().map(|text| Exclusion::new(text)) {
        selection.tests.retain(|test| !exclusion.covers(test));
        selection.for_people.retain(|test| !exclusion.covers(test));
    }
    ensure!(
        !had_tests || !selection.tests.is_empty(),
        "`--exclude` leaves no test to run"
    );
    Ok(selection)
}

pub fn select_tests(options: &Options) -> anyhow::Result<Selection> {
    choose(options)?.runnable()
}

/// A line for each test: its ID, a tab, and its type in WPT's manifest.
pub fn list(options: &Options) -> anyhow::Result<String> {
    let mut selection = choose(options)?;
    if selection.for_people.is_empty() {
        selection = selection.runnable()?;
    }
    let tests = match options.shard {
        Some(shard) => shard.take(selection.tests),
        None => [selection.tests, selection.for_people].concat(),
    };
    let lines = tests
        .iter()
        .map(|test| format!("{}\t{}", printable(&test.id), test.type_name()));
    Ok(lines.sorted().dedup().join("\n"))
}
