//! The results of all reports by metadata file, in an order that does not depend on that of the reports.

use std::collections::{BTreeMap, HashSet};

use indexmap::IndexMap;
use itertools::Itertools;

use crate::Properties;
use crate::file::Folder;
use crate::location::TestId;
use crate::report::{Report, Status};

/// A status, with the index of the run that gave it.
pub type Seen = (usize, &'static str);

#[derive(Default)]
pub struct TestResults<'r> {
    pub id: &'r str,
    pub seen: Vec<Seen>,
    pub subtests: IndexMap<&'r str, Vec<Seen>>,
}

pub struct Results<'r> {
    /// The properties of each report and subsuite.
    pub runs: Vec<Properties>,
    /// By file, then by heading.
    pub files: BTreeMap<String, IndexMap<&'r str, TestResults<'r>>>,
}

impl<'r> Results<'r> {
    pub fn gather(reports: &'r [Report], metadata: &Folder) -> Self {
        let order = |report: &&'r Report| {
            let properties = report
                .run_info
                .iter()
                .map(|(name, value)| (name, value.to_string()));
            (properties.sorted().collect_vec(), &report.results)
        };
        let mut runs = IndexMap::new();
        let mut tests: IndexMap<&str, TestResults<'_>> = IndexMap::new();
        for (index, report) in reports.iter().sorted_by_cached_key(order).enumerate() {
            // A test that was skipped says nothing of what it would do.
            for result in report
                .results
                .iter()
                .filter(|result| result.status != Status("SKIP"))
            {
                let subsuite = result.subsuite.as_deref().unwrap_or_default();
                let entry = runs.entry((index, subsuite));
                let run = entry.index();
                entry.or_insert_with(|| {
                    let mut properties = report.run_info.clone();
                    if !subsuite.is_empty() || !properties.contains_key("subsuite") {
                        properties.insert("subsuite".into(), subsuite.into());
                    }
                    properties
                });
                let id = &*result.test.0;
                let test = tests.entry(id).or_insert_with(|| TestResults {
                    id,
                    ..TestResults::default()
                });
                test.seen.push((run, result.status.0));
                for subtest in result
                    .subtests
                    .iter()
                    .filter(|subtest| subtest.status != Status("SKIP"))
                {
                    test.subtests
                        .entry(&subtest.name)
                        .or_default()
                        .push((run, subtest.status.0));
                }
            }
        }

        let tests = tests
            .into_values()
            .filter_map(|test| Some((TestId::parse(test.id).ok()?, test)))
            .collect_vec();
        let sources: HashSet<String> = tests
            .iter()
            .filter_map(|(id, _)| id.certain_source())
            .collect();
        let mut files: BTreeMap<_, IndexMap<_, _>> = BTreeMap::new();
        for (id, test) in tests {
            files
                .entry(id.file(metadata, |source| sources.contains(source)))
                .or_default()
                .insert(id.heading, test);
        }
        Self {
            runs: runs.into_values().collect(),
            files,
        }
    }
}

impl TestResults<'_> {
    /// What a test is expected to do without metadata. Its statuses show whether it uses testharness.js.
    pub fn default_status(&self) -> &'static str {
        let has = |wanted| self.seen.iter().any(|(_, status)| *status == wanted);
        if !has("OK") && (has("PASS") || has("FAIL")) {
            "PASS"
        } else {
            "OK"
        }
    }
}
