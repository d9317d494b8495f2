//! The tests that the options choose, and `--list`.

use std::fs;

use anyhow::{Context, ensure};
use itertools::Itertools;
use wptsmith_browser::verbose::printable;
use wptsmith_core::files::absolute;
use wptsmith_core::source::display_path;
use wptsmith_lint::roots;

use crate::runner::{Options, Output};
use crate::select::{self, Exclusion, Selection};

/// The tests of the command line, and those of `--include-file`.
pub fn arguments(options: &Options) -> anyhow::Result<Vec<String>> {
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
    ensure!(
        !arguments.is_empty() || options.include_files.is_empty(),
        "`--include-file` names no test"
    );
    Ok(arguments)
}

/// The named and included tests without the excluded ones, even if none of them can run.
fn choose(options: &Options) -> anyhow::Result<Selection> {
    let arguments = arguments(options)?;
    let mut selection = select::find(&arguments, options.root.as_deref(), options.embedded)?;
    match &options.changed {
        Some(revision) if arguments.is_empty() => {
            let named = options.root.as_deref().map(absolute).transpose()?;
            selection.add_changed(&roots::default(named.as_deref())?, revision.as_deref())?;
        }
        Some(revision) => selection.keep_changed(revision.as_deref())?,
        None => {}
    }
    // It is no fault that a change affects no test.
    let had_tests = !selection.tests.is_empty() && options.changed.is_none();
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

pub fn select_tests(options: &Options, output: &dyn Output) -> anyhow::Result<Selection> {
    let mut selection = choose(options)?;
    if options.changed.is_none() {
        selection = selection.runnable()?;
    } else if selection.tests.is_empty() {
        output.note("The changes affect no test that can run.");
    }
    output.diagnostics(&selection.stale_warnings());
    Ok(selection)
}

/// A line for each test: its ID, a tab, and its type in WPT's manifest.
pub fn list(options: &Options) -> anyhow::Result<String> {
    let mut selection = choose(options)?;
    if selection.for_people.is_empty() && options.changed.is_none() {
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
