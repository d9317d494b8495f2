//! `run --audit`: finding tests that pass and prove nothing.
//!
//! The audit crate adds probes to the pages and judges what they saw. This module serves those pages, takes the
//! evidence from the results, and accounts for every test.

pub mod blank;
pub mod evidence;
pub mod inspect;
mod served;
mod summary;

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::fs;
use std::path::Path;
use std::sync::Arc;

use anyhow::bail;
use itertools::Itertools;
use wptsmith_audit::{self as audit, Observation, Page, Purpose};
use wptsmith_generate::workspace::{Embedded, Workspace};
use wptsmith_sources::Sources;

pub use crate::audit::served::Replacements;
pub use crate::audit::summary::Summary;
use crate::result::{Status, TestResult};
use crate::select::{self, Kind, Test};

const STALE: &str = "they differ from what `wptsmith generate` would write";
const NOTHING_TO_CHECK: &str = "they are neither testharness.js tests nor reftests for the screen";
const SKIPPED: &str = "they were skipped";
const NOT_PASSED: &str = "they did not pass in full";
const NO_PROBES: &str = "no probes answered in them, as under `--server`";
const UNDECIDED: &str =
    "they left out an assertion that another variant might reach, and that one did not pass";

/// The audit of the tests under one root.
pub struct Audit {
    pub root: Arc<Path>,
    pages: audit::Audit,
    /// The generated files that are otherwise on the disk, or not there.
    stale: HashSet<String>,
    observations: Vec<Observation>,
    /// For each selected test that has a result, why it could not be judged in each browser.
    gaps: BTreeMap<String, Vec<Option<&'static str>>>,
}

impl Audit {
    /// Fails if none of the tests can be audited. `note` is told if the definitions are of no use.
    pub fn new(
        tests: &[Test],
        embedded: Embedded,
        note: &dyn Fn(&str),
    ) -> anyhow::Result<Option<Self>> {
        let Some(first) = tests.first() else {
            return Ok(None);
        };
        let root = Arc::clone(&first.root);
        if tests.iter().any(|test| test.root != root) {
            bail!("`--audit` takes the tests of one project or checkout at a time");
        }
        // A copy made with `--out` lies outside its workspace.
        let around =
            |folder: &Path| Workspace::discover(folder, Sources::work_tree(folder), embedded);
        let workspace = around(&root).or_else(|_| around(Path::new("."))).ok();
        let checkable = tests.iter().filter(|test| is_checkable(test));
        let wanted: BTreeSet<&str> = checkable.map(|test| test.file.as_str()).collect();
        let pages = match workspace.map(|own| audit::Audit::of_workspace(&own, &root, &wanted)) {
            Some(Ok(pages)) => pages,
            Some(Err(_)) => {
                note(
                    "Generated tests are judged as they are on the disk, since `wptsmith check` refuses their definitions.",
                );
                audit::Audit::of_files(&root, &wanted)
            }
            None => audit::Audit::of_files(&root, &wanted),
        };
        let is_stale = |page: &&Page| {
            let is_on_disk = |bytes| fs::read(root.join(page.path())).is_ok_and(|own| own == bytes);
            page.generated().is_some_and(|bytes| !is_on_disk(bytes))
        };
        let stale = pages.pages().filter(is_stale);
        let stale: HashSet<String> = stale.map(|page| page.path().to_owned()).collect();
        if tests.iter().all(|test| stale.contains(&test.file)) {
            bail!("none of the tests can be audited, because {STALE}");
        }
        Ok(Some(Self {
            root,
            pages,
            stale,
            observations: Vec::new(),
            gaps: BTreeMap::new(),
        }))
    }

    fn current_pages(&self) -> impl Iterator<Item = &Page> {
        let pages = self.pages.pages();
        pages.filter(|page| !self.stale.contains(page.path()))
    }

    /// The pages with their probes.
    pub fn replacements(&self) -> Replacements {
        let mut replacements = Replacements {
            is_audit: true,
            ..Replacements::default()
        };
        for page in self.current_pages() {
            let path = || page.path().to_owned();
            let (served, questions) = (page.served().cloned(), page.questions().cloned());
            replacements.pages.extend(served.map(|own| (path(), own)));
            replacements
                .questions
                .extend(questions.map(|own| (path(), own)));
        }
        replacements
    }

    /// Those of `tests` that passed and have a `test_style`, and their pages without it.
    pub fn without_test_style(&self, tests: &[Test]) -> (Vec<Test>, Replacements) {
        let passed = self
            .observations
            .iter()
            .filter(|seen| seen.has_passed_in_full());
        let passed: HashSet<&str> = passed.map(|seen| seen.test.as_str()).collect();
        let pages: HashMap<_, _> = self
            .current_pages()
            .filter_map(|page| Some((page.path().to_owned(), page.without_test_style()?)))
            .collect();
        let is_wanted = |test: &&Test| pages.contains_key(&test.file) && passed.contains(&*test.id);
        let tests = tests.iter().filter(is_wanted).cloned().collect();
        let replacements = Replacements {
            pages,
            ..Replacements::default()
        };
        (tests, replacements)
    }

    /// The test's page, unless the result says nothing to the audit.
    fn page_with_evidence(&self, test: &Test, result: &TestResult) -> Result<&Page, &'static str> {
        if !is_checkable(test) {
            return Err(NOTHING_TO_CHECK);
        }
        let evidence = &result.evidence;
        let has_evidence = !evidence.subtests.is_empty() || evidence.rendering.is_some();
        let page = self.pages.page(&test.file)?;
        if self.stale.contains(&test.file) {
            Err(STALE)
        } else if result.is_skipped() {
            Err(SKIPPED)
        } else if has_evidence {
            Ok(page)
        } else if has_passed(result) {
            Err(NO_PROBES)
        } else {
            Err(NOT_PASSED)
        }
    }

    /// Takes the result of one test in one browser.
    pub fn observe(&mut self, test: &Test, result: &TestResult, browser: &str, purpose: Purpose) {
        let page = self.page_with_evidence(test, result);
        let mut subtests = result.subtests.iter();
        let has_passed_in_full =
            has_passed(result) && subtests.all(|one| one.verdict.status == Status::Pass);
        let gap = match page {
            Err(reason) => Some(reason),
            Ok(_) if !has_passed_in_full => Some(NOT_PASSED),
            Ok(page) => page.obstacle(),
        };
        let has_passed = match purpose {
            // Such a page has no probes to tell of its subtests.
            Purpose::WithoutTestStyle => has_passed_in_full,
            _ => page.is_ok() && has_passed(result),
        };
        self.observations.push(Observation {
            test: test.id.clone(),
            path: test.file.clone(),
            browser: browser.to_owned(),
            purpose,
            has_passed,
            subtests: result.evidence.subtests.clone(),
            rendering: result.evidence.rendering.clone(),
        });
        if purpose == Purpose::Selected {
            self.gaps.entry(test.id.clone()).or_default().push(gap);
        }
    }

    /// The tests that were not selected, but may reach an assertion that the selected ones did not.
    pub fn witnesses(&self, embedded: Embedded) -> Vec<Test> {
        let mut tests = Vec::new();
        for path in self.pages.witnesses(&self.observations) {
            if self.stale.contains(&path) {
                continue;
            }
            let file = self.root.join(path).to_string_lossy().into_owned();
            // A file that cannot run, such as a manual test, leaves its assertions undecided.
            if let Ok(selection) = select::select(&[file], Some(&self.root), embedded) {
                tests.extend(selection.tests);
            }
        }
        tests.retain(|test| !self.gaps.contains_key(&test.id));
        tests
    }

    pub fn summary(&self) -> Summary {
        let judgement = self.pages.judge(&self.observations);
        let mut summary = Summary {
            findings: judgement.findings,
            ..Summary::default()
        };
        for (test, gaps) in &self.gaps {
            // One browser that passes a test is enough to judge it.
            let reason = if judgement.undecided.contains(test) {
                Some(UNDECIDED)
            } else if gaps.iter().contains(&None) {
                None
            } else {
                gaps[0]
            };
            match reason {
                Some(reason) => summary
                    .unaudited
                    .entry(reason)
                    .or_default()
                    .push(test.clone()),
                None => summary.audited += 1,
            }
        }
        summary
    }
}

fn is_checkable(test: &Test) -> bool {
    matches!(
        test.kind,
        Kind::Testharness | Kind::Reftest { print: None, .. }
    )
}

/// Whether a reftest passed, or the harness finished.
fn has_passed(result: &TestResult) -> bool {
    matches!(result.verdict.status, Status::Ok | Status::Pass)
}
