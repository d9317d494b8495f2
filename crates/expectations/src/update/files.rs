//! Sorting the results into the metadata files that they concern.

use std::collections::BTreeMap;

use foldhash::HashSet;
use rayon::prelude::*;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, counted};

use crate::file::FOLDER_FILE;
use crate::location::TestId;
use crate::report::LeakKind;
use crate::roots::Root;
use crate::update::results::{Results, TestResults};

/// What the reports say about one file: tests, or for a `__dir__.ini`, leaks.
#[derive(Default)]
pub struct FileResults<'r> {
    pub tests: Vec<Test<'r>>,
    pub leaks: &'r [(usize, LeakKind)],
}

pub struct Test<'r> {
    pub id: &'r str,
    pub heading: &'r str,
    pub results: &'r TestResults,
}

/// The files of one root, by their names in it. `is_within` says whether a folder of tests belongs to it.
pub fn by_file<'r>(
    results: &'r Results,
    root: &Root,
    is_within: impl Fn(&str) -> bool + Sync,
) -> BTreeMap<String, FileResults<'r>> {
    let tests: Vec<_> = results
        .tests
        .iter()
        .filter_map(|(id, results)| {
            let test = TestId::parse(id)
                .ok()
                .filter(|test| is_within(test.folder))?;
            Some((
                &**id,
                test.moved_to(&test.folder[root.prefix.len()..]),
                results,
            ))
        })
        .collect();
    let sources: HashSet<String> = tests
        .iter()
        .filter_map(|(_, test, _)| test.certain_source())
        .collect();
    let names: Vec<String> = tests
        .par_iter()
        .map(|(_, test, _)| test.file(&root.folder, |source| sources.contains(source)))
        .collect();

    let mut files: BTreeMap<String, FileResults<'_>> = BTreeMap::new();
    for (name, (id, test, results)) in names.into_iter().zip(tests) {
        let heading = test.heading;
        files.entry(name).or_default().tests.push(Test {
            id,
            heading,
            results,
        });
    }
    for file in files.values_mut() {
        file.tests
            .sort_by_key(|test| (test.results.own.place, test.id));
    }
    for (scope, leaks) in &results.leaks {
        if !scope.is_empty() && is_within(scope) {
            let name = format!("{}{FOLDER_FILE}", &scope[root.prefix.len()..]);
            files.entry(name).or_default().leaks = leaks;
        }
    }
    files
}

/// Warns of the results that go into no file. `has_root` says whether a folder of tests has a metadata folder.
pub fn warn_of_unrecorded(
    results: &Results,
    has_root: impl Fn(&str) -> bool,
    warnings: &mut Diagnostics,
) {
    let mut warn = |message: String, help: &str| {
        warnings.push(Diagnostic::unlocated(message).help(help).into_warning());
    };
    let (mut unfinished, mut homeless) = (Vec::new(), Vec::new());
    for (id, test) in &results.tests {
        if !has_root(&id[1..]) {
            homeless.push(id);
        } else if test.is_unfinished {
            unfinished.push(id);
        }
    }
    let add_root = "add `--metadata DIR` or `--metadata /PREFIX/=DIR`";
    if let Some(first) = homeless.iter().min() {
        let tests = counted(homeless.len(), "test");
        warn(
            format!("no metadata folder is given for {tests}, such as {first}"),
            add_root,
        );
    }
    if let Some(first) = unfinished.iter().min() {
        let tests = counted(unfinished.len(), "test");
        let help = "of such a run, only the subtests that ended are recorded";
        warn(format!("{tests} never ended, such as {first}"), help);
    }
    for scope in results.leaks.keys() {
        if scope.is_empty() {
            let message = "leaks of the whole run are not recorded, since that would allow them in every test";
            warn(
                message.into(),
                "use `wpt run --run-by-dir` to find their folder",
            );
        } else if !has_root(scope) {
            warn(
                format!("no metadata folder is given for the leaks in /{scope}"),
                add_root,
            );
        }
    }
}
