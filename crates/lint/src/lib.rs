//! The linter: what can be seen to be wrong with a test, without a browser.
//!
//! There are two kinds of rule. Those for any [`page`], generated or written by hand, are in `code_rules`, `copies` and
//! `urls`, and `examination` and `survey` run them. The others need a definition, and `definitions` runs them while it makes a plan.
//! [`rules`] names them all. `comments`, [`ignore`] and [`baseline`] are the ways to allow a finding outside the YAML.

pub mod baseline;
mod code_rules;
mod comments;
mod copies;
mod definitions;
mod echoes;
mod enabled;
mod endings;
mod examination;
mod exceptions;
mod expected;
mod folding;
mod found;
pub mod harness;
mod helpers;
pub mod ignore;
mod ignored;
mod javascript;
mod keys;
mod lost_values;
mod missing_wait;
mod nested_tests;
mod overrides;
pub mod page;
mod pixels;
mod placement;
mod python_values;
mod reads;
mod reftests;
mod resources;
pub mod roots;
pub mod rules;
mod script_tags;
pub mod scripts;
mod shared_ids;
mod survey;
mod throws;
mod twin_subtests;
mod undefined;
pub mod upstream;
pub mod urls;
mod worker;
mod written;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use wptsmith_core::diagnostic::{Diagnostics, Result};
use wptsmith_generate::output::Role;
use wptsmith_generate::workspace::Workspace;
use wptsmith_sources::View;

pub use crate::copies::words;
use crate::definitions::Checked;
use crate::found::Found;
pub use crate::found::in_variant;
use crate::ignore::IgnoreList;
use crate::page::Site;

#[derive(Default)]
pub struct Report {
    pub tests: usize,
    /// With the generator's own warnings, in the order of the sources.
    pub findings: Diagnostics,
    /// The paths of the files that were not judged in full, by reason.
    pub not_judged: BTreeMap<&'static str, Vec<String>>,
}

impl Report {
    pub fn join(mut self, other: Self) -> Self {
        self.tests += other.tests;
        self.findings.append(other.findings);
        self.findings = self.findings.tidied();
        for (reason, paths) in other.not_judged {
            self.not_judged.entry(reason).or_default().extend(paths);
        }
        self
    }
}

/// Lints what a workspace generates. With `wanted`, it lints the files at those paths of its output root, generated or not.
///
/// The error is invalid input.
pub fn lint(workspace: &Workspace, wanted: Option<&BTreeSet<String>>) -> Result<Report> {
    let Checked {
        plan,
        mut findings,
        definitions,
        origins,
    } = definitions::check(workspace, wanted)?;
    let generated = origins.keys().cloned().collect();
    let root = workspace.own_output_root();
    let view = workspace.sources.view().for_place(&root);
    let site = Site::new(root, view).with_plan(&plan, origins);
    let survey = survey::run(
        &site,
        wanted.unwrap_or(&generated),
        &IgnoreList::read(workspace),
    );
    findings.extend(survey.findings);
    let planned_tests = plan
        .outputs
        .iter()
        .filter(|output| output.role == Role::Test);
    Ok(Report {
        tests: wanted.map_or(planned_tests.count(), |_| survey.tests),
        findings: echoes::remove(&Diagnostics::from_iter(findings).tidied(), &definitions),
        not_judged: survey.not_judged,
    })
}

/// Lints the files at the `wanted` paths from the absolute `root`, as they are.
pub fn lint_files(root: &Path, wanted: &BTreeSet<String>) -> Report {
    let site = Site::new(root.to_owned(), Arc::new(View::work_tree(root)));
    let survey = survey::run(&site, wanted, &IgnoreList::of_site(&site));
    Report {
        tests: survey.tests,
        findings: Diagnostics::from_iter(survey.findings).tidied(),
        not_judged: survey.not_judged,
    }
}
