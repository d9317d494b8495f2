//! The audit's work outside the browser: adding probes to tests, and judging what the probes saw.
//!
//! A test is a page of the linter, whether it was generated or written by hand. The runner serves each [`Page`] with its
//! probes, and hands back an [`Observation`] for each test. The `rules` turn those into findings.

mod declarations;
mod findings;
mod hazards;
mod labels;
mod observation;
mod page;
mod probes;
mod reftest;
mod rules;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::{Arc, Mutex};

use itertools::Itertools;
use rayon::prelude::*;
use wptsmith_core::diagnostic::{Diagnostics, Result};
use wptsmith_core::threads::{self, lock};
use wptsmith_generate::output::Role;
use wptsmith_generate::plan::Plan;
use wptsmith_generate::tree::{LEDGER_NAME, has_notice};
use wptsmith_generate::workspace::Workspace;
use wptsmith_lint::ignore::IgnoreList;
use wptsmith_lint::page::{Origin, Site};
use wptsmith_sources::View;

use crate::findings::Findings;
pub use crate::observation::{Observation, Purpose, Rendering, Subtest};
pub use crate::page::Page;
pub use crate::reftest::Questions;
use crate::rules::Family;

/// Some tests, with all other tests of their definitions.
pub struct Audit {
    /// By path from the root.
    pages: BTreeMap<String, Page>,
    /// The files that give no page, each with the reason.
    left_out: BTreeMap<String, &'static str>,
    ignored: IgnoreList,
}

pub struct Judgement {
    /// The gravest come first. What several variants raise is there once.
    pub findings: Diagnostics,
    /// The tests that passed without an assertion which a test that did not pass might reach.
    pub undecided: BTreeSet<String>,
}

impl Audit {
    /// Prepares the files at the `wanted` paths from the absolute `root`, as they are.
    pub fn of_files(root: &Path, wanted: &BTreeSet<&str>) -> Self {
        let site = site_at(root);
        Self::of_site(&site, wanted, IgnoreList::of_site(&site))
    }

    /// The same, but the files that `workspace` generates lead to their YAML. The error is an invalid definition.
    pub fn of_workspace(
        workspace: &Workspace,
        root: &Path,
        wanted: &BTreeSet<&str>,
    ) -> Result<Self> {
        let site = site_at(root);
        // A checkout's plan takes seconds to make, and most of its tests have no use for it.
        if site.is_checkout()
            && !site.exists(LEDGER_NAME)
            && !wanted.iter().any(|path| has_notice(root, path))
        {
            return Ok(Self::of_files(root, wanted));
        }
        let origins = Mutex::new(BTreeMap::new());
        let plan = Plan::inspected(workspace, &|page| {
            if page.output.role == Role::Test {
                let origin = Origin::of(page).map(|origin| (page.output.path.clone(), origin));
                lock(&origins).extend(origin);
            }
        })?;
        let mut origins = std::mem::take(&mut *lock(&origins));
        let definition = |origin: &Origin| page::place_of(&origin.output.origin.definition);
        let wanted_origins = wanted.iter().filter_map(|path| origins.get(*path));
        let definitions: BTreeSet<_> = wanted_origins.map(definition).collect();
        origins.retain(|_, origin| definitions.contains(&definition(origin)));
        let siblings: Vec<String> = origins.keys().cloned().collect();
        let mut paths = wanted.clone();
        paths.extend(siblings.iter().map(String::as_str));
        let site = site.with_plan(&plan, origins);
        Ok(Self::of_site(&site, &paths, IgnoreList::read(workspace)))
    }

    fn of_site(site: &Site<'_>, paths: &BTreeSet<&str>, ignored: IgnoreList) -> Self {
        let paths: Vec<&str> = paths.iter().copied().collect();
        let prepare = |(number, path): (usize, &str)| match Page::new(site, path, number) {
            Ok(page) => Ok((path.to_owned(), page)),
            Err(reason) => Err((path.to_owned(), reason)),
        };
        let prepared: Vec<_> =
            threads::install(|| paths.into_par_iter().enumerate().map(prepare).collect());
        let (pages, left_out) = prepared.into_iter().partition_result();
        Self {
            pages,
            left_out,
            ignored,
        }
    }

    /// The error says why the file cannot be audited at all, worded for several tests.
    pub fn page(&self, path: &str) -> std::result::Result<&Page, &'static str> {
        let reason = || self.left_out.get(path).copied().unwrap_or_default();
        self.pages.get(path).ok_or_else(reason)
    }

    pub fn pages(&self) -> impl Iterator<Item = &Page> {
        self.pages.values()
    }

    /// The files whose other tests must run too, since they may clear an assertion that the observed ones left in doubt.
    pub fn witnesses(&self, observations: &[Observation]) -> BTreeSet<String> {
        threads::install(|| {
            let mut findings = Findings::new(&self.ignored);
            for family in Family::all(self, observations) {
                rules::check_assertions(&family, &mut findings);
            }
            findings.witnesses
        })
    }

    pub fn judge(&self, observations: &[Observation]) -> Judgement {
        threads::install(|| {
            let mut findings = Findings::new(&self.ignored);
            for family in Family::all(self, observations) {
                rules::check_all(&family, &mut findings);
            }
            findings.into_judgement()
        })
    }
}

fn site_at<'a>(root: &Path) -> Site<'a> {
    Site::new(root.to_owned(), Arc::new(View::work_tree(root)))
}
