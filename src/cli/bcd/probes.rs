//! The arguments that `serve` and `collect` share.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use wptsmith_bcd::pages::Pages;

use crate::run::positive;

#[derive(Args)]
pub struct Probes {
    /// The probes, as `bcd build` or the collector wrote them
    #[arg(long, value_name = "FILE", default_value = "tests.json")]
    tests: PathBuf,
    /// The folder with the files that `__resources` names
    #[arg(long, value_name = "DIR")]
    resources: Option<PathBuf>,
    /// How long one probe may take
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = positive)]
    timeout: f64,
}

impl Probes {
    pub fn load(&self) -> anyhow::Result<Pages> {
        Ok(Pages::load(
            &self.tests,
            self.resources.as_deref(),
            Duration::from_secs_f64(self.timeout),
        )?)
    }
}
