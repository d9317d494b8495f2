//! The arguments of `wptsmith run` that concern expectation metadata.

use std::path::PathBuf;

use anyhow::ensure;
use clap::Args;
use itertools::Itertools;
use serde_json::Value as Json;
use wptsmith_core::diagnostic::alternatives;
use wptsmith_expectations::lookup::{IMPLEMENTATION_STATUSES, Metadata};
use wptsmith_run::expectations::{ByMetadata, Filter};
use wptsmith_run::policy::{AllPass, Policy};
use wptsmith_run::run_info::{RunInfo, run_info};
use wptsmith_run::schedule::Session;
use wptsmith_run::select::Test;

use crate::cli::console::Console;

#[derive(Args)]
#[command(next_help_heading = "Expectations")]
pub struct MetadataArguments {
    /// Judge results by this folder of `.ini` files, and fail only on the unexpected
    #[arg(long, value_name = "DIR")]
    pub metadata: Option<PathBuf>,
    /// Run only tests that have one of these tags; may be repeated
    #[arg(long = "tag", value_name = "TAG", requires = "metadata")]
    tags: Vec<String>,
    /// Skip tests that have this implementation status; may be repeated
    #[arg(long, value_name = "STATUS", value_parser = IMPLEMENTATION_STATUSES, requires = "metadata")]
    skip_implementation_status: Vec<String>,
    /// Set a property of the run, for conditions and reports; may be repeated
    #[arg(long = "property", value_name = "NAME=VALUE", value_parser = crate::cli::expectations::property)]
    properties: Vec<(String, Json)>,
}

impl MetadataArguments {
    pub fn run_info(&self, session: &Session, is_headless: bool) -> RunInfo {
        let mut info = run_info(&*session.launcher, is_headless);
        info.extend(self.properties.iter().cloned());
        info
    }

    /// One policy for each browser. Tests that `--tag` chooses in none of them are removed.
    pub fn policies(
        &self,
        tests: &mut Vec<Test>,
        sessions: &[Session],
        is_headless: bool,
        console: &Console,
    ) -> anyhow::Result<Vec<Box<dyn Policy + '_>>> {
        let Some(folder) = &self.metadata else {
            return Ok(sessions.iter().map(|_| Box::new(AllPass) as _).collect());
        };
        let metadata = Metadata::open(folder)?;
        let filter = Filter {
            tags: &self.tags,
            skipped_implementation_statuses: &self.skip_implementation_status,
        };
        let load = |session| {
            ByMetadata::load(
                &metadata,
                tests,
                self.run_info(session, is_headless),
                filter,
            )
        };
        let policies: Vec<_> = sessions.iter().map(load).try_collect()?;
        console.diagnostics(&ByMetadata::warnings(&policies));

        tests.retain(|test| policies.iter().any(|policy| policy.is_tagged(test)));
        let tags = alternatives(self.tags.iter().map(String::as_str));
        ensure!(
            !tests.is_empty() || self.tags.is_empty(),
            "none of the tests is tagged {tags}"
        );
        Ok(policies
            .into_iter()
            .map(|policy| Box::new(policy) as _)
            .collect())
    }
}
