//! `wptsmith bcd update`

use std::path::PathBuf;

use clap::Args;
use wptsmith_bcd::update::{self, Options};
use wptsmith_core::diagnostic::counted;

use crate::bcd::Console;

/// Edit the support statements of a BCD checkout to fit reports
#[derive(Args)]
#[command(after_help = "\
Examples:
  wptsmith bcd update --bcd ../browser-compat-data chrome-155.json chrome-156.json --dry-run
  wptsmith bcd update --bcd ../browser-compat-data ../mdn-bcd-results --path api.Path2D --browser firefox")]
pub struct Arguments {
    /// Reports, or folders of them
    #[arg(value_name = "REPORT", required = true)]
    reports: Vec<PathBuf>,
    /// A checkout of mdn/browser-compat-data
    #[arg(long, value_name = "DIR")]
    bcd: PathBuf,
    /// Only this feature and those under it; may be repeated
    #[arg(long = "path", value_name = "PATH")]
    paths: Vec<String>,
    /// Only this browser, as BCD names it; may be repeated
    #[arg(short, long = "browser", value_name = "NAME")]
    browsers: Vec<String>,
    /// Corrections to the results, as in the collector's custom/overrides.json; may be repeated
    #[arg(long, value_name = "FILE")]
    overrides: Vec<PathBuf>,
    /// Write ranges such as ≤140 also on recent releases, although BCD's linter rejects them
    #[arg(long)]
    recent_ranges: bool,
    /// List the changes, and write nothing
    #[arg(long)]
    dry_run: bool,
}

pub fn run(arguments: &Arguments, console: &Console) -> anyhow::Result<()> {
    let Arguments {
        reports,
        bcd,
        paths,
        browsers,
        overrides,
        recent_ranges,
        dry_run,
    } = arguments;
    let options = Options {
        paths,
        browsers,
        overrides,
        allows_recent_ranges: *recent_ranges,
    };
    let plan = update::plan(bcd, reports, &options)?;
    console.diagnostics(&plan.warnings);
    if !dry_run {
        plan.write()?;
    }
    plan.conflicts
        .iter()
        .chain(&plan.changes)
        .try_for_each(|line| console.print(line))?;
    console.print(format_args!(
        "{} {} in {}; {} unchanged, {} in conflict, {} mirrored",
        if *dry_run { "Would change" } else { "Changed" },
        counted(plan.changes.len(), "statement"),
        counted(plan.files.len(), "file"),
        plan.confirmed,
        plan.conflicts.len(),
        plan.mirrored,
    ))
}
