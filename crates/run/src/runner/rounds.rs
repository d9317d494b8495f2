//! Running the tests more than once: `--repeat`, `--verify` and `--retry-unexpected`.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use wptsmith_browser::verbose::printable;
use wptsmith_core::diagnostic::counted;

use crate::policy::Policy;
use crate::report::BrowserReport;
use crate::result::TestResult;
use crate::runner::Runner;
use crate::select::Test;

/// The statuses that each test has had, by browser and test ID.
#[derive(Default)]
pub struct History(BTreeMap<(String, String), Vec<Statuses>>);

/// By subtest name. The test's own status has no name.
type Statuses = BTreeSet<(Option<String>, &'static str)>;

impl History {
    fn add(&mut self, browser: &str, result: &TestResult) {
        let subtests = result.subtests.iter();
        let mut statuses: Statuses = subtests
            .map(|subtest| (Some(subtest.name.clone()), subtest.verdict.status.name()))
            .collect();
        statuses.insert((None, result.verdict.status.name()));
        let key = (browser.to_owned(), result.id.clone());
        self.0.entry(key).or_default().push(statuses);
    }

    /// For each test whose statuses varied: its name, and how often it had each of those.
    pub fn flaky_tests(&self) -> Vec<String> {
        let mut tests = Vec::new();
        for ((browser, id), runs) in self.0.iter().filter(|(_, runs)| !runs.iter().all_equal()) {
            let mut text = format!("FLAKY {id} in {browser}");
            for ((subtest, status), times) in runs.iter().flatten().counts().into_iter().sorted() {
                if times < runs.len() {
                    let name = subtest.as_deref().unwrap_or("the test");
                    text += &format!("\n  {status} in {times} of {} runs: {name}", runs.len());
                }
            }
            tests.push(printable(&text));
        }
        tests
    }
}

impl Runner<'_> {
    /// As `run_browsers`, for all rounds. A test's result is its first unexpected one, if it has any.
    pub(super) fn run_rounds(
        &self,
        tests: &[Test],
        policies: &[Box<dyn Policy + '_>],
        history: &mut History,
    ) -> (Vec<BrowserReport>, Option<anyhow::Error>) {
        let rounds = self.options.rounds;
        let (mut reports, mut launch_error) = self.run_with_retries(tests, policies, history);
        for round in 1..rounds.count() {
            if launch_error.is_some() {
                break;
            }
            self.output
                .note(&format!("Round {} of {}", round + 1, rounds.count()));
            if rounds.is_verify && round >= rounds.count().div_ceil(2) {
                self.sessions
                    .iter()
                    .for_each(|session| session.end_browser());
            }
            let again;
            (again, launch_error) = self.run_with_retries(tests, policies, history);
            for (report, again) in reports.iter_mut().zip(again) {
                report.duration += again.duration;
                for (entry, later) in report.entries.iter_mut().zip(again.entries) {
                    if launch_error.is_none() && entry.result.is_expected() {
                        *entry = later;
                    }
                }
            }
        }
        (reports, launch_error)
    }

    /// A test's result is that of its last try.
    fn run_with_retries(
        &self,
        tests: &[Test],
        policies: &[Box<dyn Policy + '_>],
        history: &mut History,
    ) -> (Vec<BrowserReport>, Option<anyhow::Error>) {
        let rounds = self.options.rounds;
        let (mut reports, launch_error) = self.run_browsers(tests, policies);
        if launch_error.is_some() || (rounds.count() == 1 && rounds.retries == 0) {
            return (reports, launch_error);
        }
        for report in &reports {
            for entry in &report.entries {
                history.add(&report.browser, &entry.result);
            }
        }
        for _ in 0..rounds.retries {
            let is_unexpected = |index: &usize| {
                reports
                    .iter()
                    .any(|report| !report.entries[*index].result.is_expected())
            };
            let indices = (0..tests.len()).filter(is_unexpected).collect_vec();
            if indices.is_empty() {
                break;
            }
            self.output
                .note(&format!("Retrying {}", counted(indices.len(), "test")));
            let unexpected = indices
                .iter()
                .map(|&index| tests[index].clone())
                .collect_vec();
            let (again, launch_error) = self.run_browsers(&unexpected, policies);
            if launch_error.is_some() {
                return (reports, launch_error);
            }
            for (report, again) in reports.iter_mut().zip(again) {
                report.duration += again.duration;
                for (&index, later) in indices.iter().zip(again.entries) {
                    if !report.entries[index].result.is_expected() {
                        history.add(&report.browser, &later.result);
                        report.entries[index] = later;
                    }
                }
            }
        }
        (reports, None)
    }
}
