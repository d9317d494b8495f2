//! `run --audit`: finding generated tests that pass and prove nothing.
//!
//! The review crate adds probes to the pages and judges what they saw. This module serves those pages, takes the
//! evidence from the results, and accounts for every test.

pub mod blank;
pub mod evidence;
mod served;
mod summary;

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::fs;
use std::path::Path;
use std::sync::Arc;

use anyhow::bail;
use itertools::Itertools;
use wptsmith_audit::{self as audit, Observation};
use wptsmith_generate::workspace::{Embedded, Workspace};
use wptsmith_sources::Sources;

pub use crate::audit::served::Replacements;
pub use crate::audit::summary::Summary;
use crate::result::{Status, TestResult};
use crate::select::{self, Kind, Test};

const NOT_GENERATED: &str = "no definition generates them";
const STALE: &str = "they differ from what `wptsmith generate` would write";
const NOTHING_TO_CHECK: &str = "they are neither testharness.js tests nor reftests";
const SKIPPED: &str = "they were skipped";
const NOT_PASSED: &str = "they did not pass in full";
const NO_PROBES: &str = "they were loaded without probes, as from `wpt serve`";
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
    /// Fails if the definitions are invalid, or if none of the tests can be audited.
    pub fn new(tests: &[Test], embedded: Embedded) -> anyhow::Result<Option<Self>> {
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
        let found = around(&root).or_else(|_| around(Path::new(".")));
        let Ok(workspace) = found else {
            bail!("none of the tests can be audited, because {NOT_GENERATED}");
        };
        let wanted: BTreeSet<&str> = tests.iter().map(|test| test.file.as_str()).collect();
        let pages = audit::Audit::new(&workspace, &wanted)?;
        let stale = pages
            .pages()
            .filter(|page| !fs::read(root.join(page.path())).is_ok_and(|on| on == page.generated()))
            .map(|page| page.path().to_owned())
            .collect();
        let audit = Self {
            root,
            pages,
            stale,
            observations: Vec::new(),
            gaps: BTreeMap::new(),
        };
        if tests.iter().all(|test| audit.absence(test).is_some()) {
            let reason = audit.absence(first).unwrap_or_default();
            bail!("none of the tests can be audited, because {reason}");
        }
        Ok(Some(audit))
    }

    /// The pages with their probes.
    pub fn replacements(&self) -> Replacements {
        let pages = self
            .pages
            .pages()
            .filter(|page| !self.stale.contains(page.path()))
            .filter_map(|page| Some((page.path().to_owned(), Arc::clone(page.served()?))));
        Replacements {
            pages: pages.collect(),
        }
    }

    /// Why the test's file is not the one that a definition gives.
    fn absence(&self, test: &Test) -> Option<&'static str> {
        if self.pages.page(&test.file).is_none() {
            Some(NOT_GENERATED)
        } else if self.stale.contains(&test.file) {
            Some(STALE)
        } else {
            None
        }
    }

    /// Why the result says nothing to the audit.
    fn lack_of_evidence(&self, test: &Test, result: &TestResult) -> Option<&'static str> {
        if let Some(reason) = self.absence(test) {
            return Some(reason);
        }
        let page = self.pages.page(&test.file)?;
        let has_evidence = match &test.kind {
            Kind::Testharness => !result.evidence.subtests.is_empty(),
            Kind::Reftest { .. } => result.evidence.is_blank.is_some(),
            _ => return Some(NOTHING_TO_CHECK),
        };
        if page.served().is_none() {
            page.obstacle()
        } else if result.is_skipped() {
            Some(SKIPPED)
        } else if has_evidence {
            None
        } else if has_passed(result) {
            Some(NO_PROBES)
        } else {
            Some(NOT_PASSED)
        }
    }

    /// Takes the result of one test in one browser.
    pub fn observe(&mut self, test: &Test, result: &TestResult, is_witness: bool) {
        let lack = self.lack_of_evidence(test, result);
        // A blank page that passes a `mismatch` has a reference that is not blank.
        let must_match = matches!(
            &test.kind,
            Kind::Reftest { references, .. } if references.iter().any(|one| one.must_match)
        );
        self.observations.push(Observation {
            test: test.id.clone(),
            path: test.file.clone(),
            is_witness,
            has_passed: lack.is_none() && has_passed(result),
            subtests: result.evidence.subtests.clone(),
            is_blank: must_match && result.evidence.is_blank == Some(true),
        });
        if is_witness {
            return;
        }
        let mut subtests = result.subtests.iter();
        let has_passed_in_full =
            has_passed(result) && subtests.all(|one| one.verdict.status == Status::Pass);
        let gap = match lack {
            Some(reason) => Some(reason),
            None if !has_passed_in_full => Some(NOT_PASSED),
            None => self.pages.page(&test.file).and_then(audit::Page::obstacle),
        };
        self.gaps.entry(test.id.clone()).or_default().push(gap);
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

/// Whether a reftest passed, or the harness finished.
fn has_passed(result: &TestResult) -> bool {
    matches!(result.verdict.status, Status::Ok | Status::Pass)
}
