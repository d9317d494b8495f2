//! Collecting the findings of all rules: where each was written, whether it is allowed, and which comes first.

use std::collections::{BTreeMap, BTreeSet};

use wptsmith_core::diagnostic::{Diagnostic, Diagnostics};
use wptsmith_lint::ignore::IgnoreList;

use crate::{Judgement, Page};

/// How much of a test is lost. The gravest is first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    ProvesNothing,
    ProvesLess,
    /// It may be meant, like the other branch of a feature check.
    Doubtful,
}

pub struct Findings<'a> {
    ignored: &'a IgnoreList,
    by_rank: BTreeMap<Rank, Diagnostics>,
    /// The files whose tests could refute a finding.
    pub witnesses: BTreeSet<String>,
    /// As in [`Judgement`].
    pub undecided: BTreeSet<String>,
}

impl<'a> Findings<'a> {
    pub fn new(ignored: &'a IgnoreList) -> Self {
        Self {
            ignored,
            by_rank: BTreeMap::new(),
            witnesses: BTreeSet::new(),
            undecided: BTreeSet::new(),
        }
    }

    /// The finding at the place where its cause was written, unless the author allows it.
    pub fn located(&self, page: &Page, finding: Diagnostic) -> Option<Diagnostic> {
        if self.ignored.covers_finding(&page.file, &finding) {
            return None;
        }
        page.file.report(finding)
    }

    pub fn add_located(&mut self, rank: Rank, finding: Diagnostic) {
        self.by_rank.entry(rank).or_default().push(finding);
    }

    pub fn add(&mut self, rank: Rank, page: &Page, finding: Diagnostic) {
        if let Some(finding) = self.located(page, finding) {
            self.add_located(rank, finding);
        }
    }

    pub fn into_judgement(self) -> Judgement {
        let mut findings = Diagnostics::default();
        for of_rank in self.by_rank.into_values() {
            findings.append(of_rank.tidied());
        }
        Judgement {
            findings,
            undecided: self.undecided,
        }
    }
}
