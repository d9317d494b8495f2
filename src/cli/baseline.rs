//! The arguments by which `lint` and `run --audit` report only new findings.

use std::path::PathBuf;

use clap::Args;
use wptsmith_core::diagnostic::Result;
use wptsmith_lint::baseline::Baseline;

#[derive(Args)]
pub struct BaselineArguments {
    /// Leave out the findings that this file lists
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// List all findings in this file, and succeed
    #[arg(long, value_name = "FILE", conflicts_with = "baseline")]
    write_baseline: Option<PathBuf>,
}

impl BaselineArguments {
    #[cfg(all(feature = "run", unix))]
    pub fn is_given(&self) -> bool {
        self.baseline.is_some() || self.write_baseline.is_some()
    }

    /// Fails at once on a file that cannot serve, rather than after the work.
    pub fn open(&self) -> Result<Baseline> {
        match (&self.baseline, &self.write_baseline) {
            (Some(file), _) => Baseline::read(file),
            (_, Some(file)) => Baseline::to_write(file),
            _ => Ok(Baseline::None),
        }
    }
}
