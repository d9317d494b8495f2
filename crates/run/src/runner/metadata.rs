//! Choosing each browser's policy, by the expectation metadata if there is any.

use anyhow::ensure;
use wptsmith_core::diagnostic::alternatives;
use wptsmith_expectations::lookup::Metadata;

use crate::expectations::{ByMetadata, Filter};
use crate::policy::{AllPass, Policy};
use crate::run_info::{self, RunInfo};
use crate::runner::{Options, Output};
use crate::schedule::Session;
use crate::select::Test;

/// The properties that were detected, with the caller's on top.
pub fn run_info(options: &Options, session: &Session) -> RunInfo {
    let is_headless = !options.browsers.is_visible;
    let mut info = run_info::run_info(&*session.launcher, is_headless);
    info.insert("verify".into(), options.rounds.is_verify.into());
    info.extend(options.metadata.properties.iter().cloned());
    info
}

/// One policy for each browser. Removes the tests that have none of the wanted tags in any browser.
pub fn policies<'a>(
    options: &'a Options,
    sessions: &[Session],
    tests: &mut Vec<Test>,
    output: &dyn Output,
) -> anyhow::Result<Vec<Box<dyn Policy + 'a>>> {
    if options.metadata.folders.is_empty() {
        return Ok(sessions.iter().map(|_| boxed(AllPass)).collect());
    }
    let metadata = Metadata::open(&options.metadata.folders)?;
    let filter = Filter {
        tags: &options.metadata.tags,
        skipped_implementation_statuses: &options.metadata.skipped_implementation_statuses,
    };
    let mut policies = Vec::new();
    for session in sessions {
        let properties = run_info(options, session);
        policies.push(ByMetadata::load(&metadata, tests, properties, filter)?);
    }
    output.diagnostics(&ByMetadata::warnings(&policies));

    tests.retain(|test| policies.iter().any(|policy| policy.is_tagged(test)));
    ensure!(
        !tests.is_empty() || filter.tags.is_empty(),
        "none of the tests is tagged {}",
        alternatives(filter.tags.iter().map(String::as_str))
    );
    Ok(policies.into_iter().map(boxed).collect())
}

fn boxed<'a>(policy: impl Policy + 'a) -> Box<dyn Policy + 'a> {
    Box::new(policy)
}
