//! The policy that expectation metadata gives one browser's run.

use std::collections::HashMap;

use itertools::Itertools;
use rayon::prelude::*;
use wptsmith_browser::url;
use wptsmith_core::diagnostic::{Diagnostics, Result, alternatives};
use wptsmith_expectations::fuzzy::{self, Comparisons};
use wptsmith_expectations::location::TestId;
use wptsmith_expectations::lookup::{Expectations, Metadata};

use crate::fuzzy::Fuzzy;
use crate::policy::{Directions, Policy};
use crate::result::{Status, TestResult, Verdict};
use crate::run_info::RunInfo;
use crate::select::{Kind, Reference, Test};

/// Which tests to run, by their metadata.
#[derive(Clone, Copy)]
pub struct Filter<'a> {
    /// If there are any, a test needs one of them.
    pub tags: &'a [String],
    pub skipped_implementation_statuses: &'a [String],
}

pub struct ByMetadata<'a> {
    /// By test ID.
    tests: HashMap<String, Expectations>,
    filter: Filter<'a>,
}

impl<'a> ByMetadata<'a> {
    /// Reads the metadata of all the tests, so that a fault in it shows before any of them runs.
    pub fn load(
        metadata: &Metadata,
        tests: &[Test],
        mut properties: RunInfo,
        filter: Filter<'a>,
    ) -> Result<Self> {
        properties.entry("subsuite").or_insert("".into());
        let read = |test: &Test| match TestId::parse(&test.id) {
            Ok(id) => metadata.expectations(&id, &properties),
            // A whole URL has no metadata file.
            Err(_) => Ok(Expectations::default()),
        };
        let mut errors = Diagnostics::default();
        let found: Vec<_> = tests.par_iter().map(read).collect();
        let mut by_id = HashMap::new();
        for (test, found) in tests.iter().zip(found) {
            if let Some(expectations) = errors.keep(found) {
                by_id.insert(test.id.clone(), expectations);
            }
        }
        errors.tidied().or(Self {
            tests: by_id,
            filter,
        })
    }

    /// Each warning once, where it first comes up.
    pub fn warnings(policies: &[Self]) -> Diagnostics {
        let all = policies
            .iter()
            .flat_map(|policy| policy.tests.values())
            .flat_map(|found| &found.warnings);
        let in_order = all.sorted_by_key(|warning| warning.location());
        in_order
            .unique_by(|warning| warning.message())
            .cloned()
            .collect()
    }

    pub fn is_tagged(&self, test: &Test) -> bool {
        self.filter.tags.is_empty()
            || self.tests[&test.id]
                .tags
                .iter()
                .any(|tag| self.filter.tags.contains(tag))
    }

    fn reason_to_skip(&self, test: &Test) -> Option<String> {
        let found = &self.tests[&test.id];
        let status = found.implementation_status();
        if !self.is_tagged(test) {
            Some(format!(
                "not tagged {}",
                alternatives(self.filter.tags.iter().map(String::as_str))
            ))
        } else if self
            .filter
            .skipped_implementation_statuses
            .iter()
            .any(|skipped| skipped == status)
        {
            Some(format!("implementation-status: {status}"))
        } else {
            found
                .disabled
                .as_ref()
                .map(|reason| format!("disabled: {reason}"))
        }
    }
}

impl Policy for ByMetadata<'_> {
    fn directions(&self, test: &Test) -> Directions {
        let found = &self.tests[&test.id];
        let references = if let Kind::Reftest { references, .. } = &test.kind {
            &references[..]
        } else {
            &[]
        };
        Directions {
            skip: self.reason_to_skip(test),
            fuzzy: references
                .iter()
                .filter_map(|reference| tolerance(&found.fuzzy, test, reference))
                .collect(),
            restart_after: found.restart_after,
            prefs: found.prefs.clone(),
        }
    }

    fn judge(&self, test: &Test, result: &mut TestResult) {
        let found = &self.tests[&test.id];
        expect(&mut result.verdict, &found.statuses);
        result
            .subtests
            .retain(|subtest| found.subtest(&subtest.name).disabled.is_none());
        for subtest in &mut result.subtests {
            expect(&mut subtest.verdict, &found.subtest(&subtest.name).statuses);
        }
    }
}

fn expect(verdict: &mut Verdict, statuses: &[String]) {
    use Status::{Crash, Error, Fail, NotRun, Ok, Pass, PreconditionFailed, Skip, Timeout};
    let status = |name: &String| match name.as_str() {
        // Only upstream's runner gives these.
        "EXTERNAL-TIMEOUT" => Some(Timeout),
        "INTERNAL-ERROR" => Some(Error),
        "ASSERT" => Some(Crash),
        name => {
            let all = [
                Ok,
                Pass,
                Fail,
                Error,
                Timeout,
                Crash,
                NotRun,
                PreconditionFailed,
                Skip,
            ];
            all.into_iter().find(|status| status.name() == name)
        }
    };
    let expected = statuses.iter().filter_map(status).dedup().collect_vec();
    // A page's own TAP may skip a subtest, which is never a failure.
    if !expected.is_empty() && verdict.status != Skip {
        verdict.expected = expected;
    }
}

/// The most specific entry for one comparison, and of those the nearest.
fn tolerance(entries: &[fuzzy::Fuzzy], test: &Test, reference: &Reference) -> Option<Fuzzy> {
    // A URL without a query names every variant.
    let names = |written: &str, actual: &str| {
        let resolved = url::resolve(&test.url, &url::encode(written));
        resolved == actual || resolved == url::split(actual).0
    };
    let applies = |entry: &&fuzzy::Fuzzy| match &entry.comparisons {
        Comparisons::Pair {
            left,
            must_match,
            right,
        } => {
            names(left, &test.url)
                && *must_match == reference.must_match
                && names(right, &reference.url)
        }
        Comparisons::WithReference(url) => names(url, &reference.url),
        Comparisons::All => true,
    };
    let breadth = |entry: &&fuzzy::Fuzzy| match entry.comparisons {
        Comparisons::Pair { .. } => 0,
        Comparisons::WithReference(_) => 1,
        Comparisons::All => 2,
    };
    let entry = entries.iter().filter(applies).min_by_key(breadth)?;
    Some(Fuzzy {
        reference: Some(reference.url.clone()),
        tolerance: entry.tolerance.clone(),
    })
}
