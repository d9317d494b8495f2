//! `wptsmith bcd coverage`

use std::path::PathBuf;

use clap::Args;
use wptsmith_bcd::coverage;

use crate::bcd::Console;

/// List BCD's keys that have no probe, and probes that have no key
#[derive(Args)]
#[command(after_help = "\
Examples:
  wptsmith bcd coverage --bcd ../browser-compat-data --summary
  wptsmith bcd coverage --bcd node_modules/@mdn/browser-compat-data css.selectors")]
pub struct Arguments {
    /// Only this feature and those under it [default: all]
    #[arg(value_name = "PATH")]
    path: Option<String>,
    /// A checkout of mdn/browser-compat-data, or its npm package
    #[arg(long, value_name = "DIR")]
    bcd: PathBuf,
    /// The probes, as `bcd build` or the collector wrote them
    #[arg(long, value_name = "FILE", default_value = "tests.json")]
    tests: PathBuf,
    /// Print only the counts
    #[arg(long)]
    summary: bool,
}

pub fn run(arguments: &Arguments, console: &Console) -> anyhow::Result<()> {
    let path = arguments.path.as_deref().unwrap_or_default();
    let categories = coverage::compare(&arguments.tests, &arguments.bcd, path)?;
    for category in categories.values().filter(|_| !arguments.summary) {
        for path in &category.keys_without_probe {
            console.print(format_args!("no probe: {path}"))?;
        }
        for path in &category.probes_without_key {
            console.print(format_args!("no key: {path}"))?;
        }
    }
    let print_counts = |name: &str, [covered, unprobed, keyless]: [usize; 3]| {
        let keys = covered + unprobed;
        console.print(format_args!(
            "{name}: {covered} of {keys} keys have a probe; probes without a key: {keyless}"
        ))
    };
    let mut total = [0; 3];
    for (name, category) in &categories {
        let counts = [
            category.covered,
            category.keys_without_probe.len(),
            category.probes_without_key.len(),
        ];
        print_counts(name, counts)?;
        for (sum, count) in total.iter_mut().zip(counts) {
            *sum += count;
        }
    }
    print_counts("total", total)
}
