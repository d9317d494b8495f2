//! `wptsmith update-expectations`

use std::path::{Path, PathBuf};

use anyhow::bail;
use clap::Args;
use itertools::Itertools;
use similar::TextDiff;
use wptsmith_core::diagnostic::counted;
use wptsmith_expectations::update::{Change, Intermittent, Options, Update};

use crate::Outcome;
use crate::console::Console;

const DEFAULT_REASON: &str = "unstable";
const REPORT_EXTENSIONS: [&str; 4] = ["json", "jsonl", "log", "gz"];

/// Record the results of runs as expectation metadata
#[derive(Args)]
#[command(after_help = "\
Examples:
  wptsmith update-expectations --metadata metadata firefox.json
  wptsmith update-expectations --metadata metadata --full --dry-run chromium.json firefox.json
  wptsmith update-expectations --metadata metadata --update-intermittent run-*.json
  wptsmith update-expectations --metadata meta --metadata /_mozilla/=mozilla/meta raw.log.gz")]
pub struct Arguments {
    /// Files from `--log-wptreport` or `--log-raw`, of wptsmith or of `wpt run`; they may be gzipped
    #[arg(
        value_name = "REPORT",
        required_unless_present = "disable_intermittent"
    )]
    reports: Vec<PathBuf>,
    /// The folder of `.ini` files; repeat it as /PREFIX/=DIR for the tests under a URL prefix
    #[arg(long, value_name = "DIR", required = true)]
    metadata: Vec<PathBuf>,
    /// Replace all expectations of the reported tests, also those of other configurations
    #[arg(long)]
    full: bool,
    /// Disable what has several results in one configuration [default reason: unstable]
    #[arg(long, value_name = "REASON", num_args = 0..=1, default_missing_value = DEFAULT_REASON)]
    disable_intermittent: Option<String>,
    /// Record several results in one configuration as a list
    #[arg(long, conflicts_with = "disable_intermittent")]
    update_intermittent: bool,
    /// Also drop the statuses of a list that did not occur
    #[arg(long, requires = "update_intermittent")]
    remove_intermittent: bool,
    /// The properties that conditions may use [default: DIR/update_properties.json, if it exists]
    #[arg(long, value_name = "FILE")]
    properties_file: Option<PathBuf>,
    /// Print the changes as a diff, and write nothing
    #[arg(long)]
    dry_run: bool,
}

pub fn run(mut arguments: Arguments, console: &Console) -> anyhow::Result<Outcome> {
    let intermittent = match arguments.disable_intermittent {
        // In `--disable-intermittent a.json b.json`, the first report stands where a reason could.
        Some(report) if is_report(Path::new(&report)) => {
            arguments.reports.push(report.into());
            Intermittent::Disable(DEFAULT_REASON.into())
        }
        Some(reason) => Intermittent::Disable(reason),
        None if arguments.update_intermittent => Intermittent::Record {
            remove_unseen: arguments.remove_intermittent,
        },
        None => Intermittent::Warn,
    };
    if arguments.reports.is_empty() {
        bail!("no report is given; the word after `--disable-intermittent` is its reason");
    }
    let options = Options {
        is_full: arguments.full,
        intermittent,
        properties_file: arguments.properties_file,
    };
    let update = Update::plan(&arguments.metadata, &arguments.reports, &options)?;
    console.diagnostics(&update.warnings);
    if !arguments.dry_run {
        update.apply()?;
    }
    for change in &update.changes {
        console.print(if arguments.dry_run {
            diff(change)
        } else {
            format!("{:8} {}", kind(change), change.shown)
        })?;
    }

    let tests = counted(update.tests, "test");
    let counts = update.changes.iter().map(kind).sorted().dedup_with_count();
    let counts = counts
        .map(|(count, kind)| format!("{count} {kind}"))
        .join(", ");
    let files = counted(update.changes.len(), "file");
    if update.changes.is_empty() {
        console.print(format_args!("Results of {tests}: nothing to change."))?;
    } else {
        let verb = if arguments.dry_run {
            "would update"
        } else {
            "updated"
        };
        console.print(format_args!("Results of {tests} {verb} {files}: {counts}."))?;
    }
    Ok(Outcome::Success)
}

fn is_report(word: &Path) -> bool {
    let has_extension = |known| word.extension().is_some_and(|extension| extension == known);
    REPORT_EXTENSIONS.into_iter().any(has_extension) && word.is_file()
}

fn kind(change: &Change) -> &'static str {
    match change.before {
        None => "new",
        Some(_) if change.after.is_empty() => "deleted",
        Some(_) => "changed",
    }
}

fn diff(change: &Change) -> String {
    let name = |exists| {
        if exists {
            change.shown.as_str()
        } else {
            "/dev/null"
        }
    };
    let diff = TextDiff::from_lines(change.before.as_deref().unwrap_or_default(), &change.after);
    diff.unified_diff()
        .header(
            name(change.before.is_some()),
            name(!change.after.is_empty()),
        )
        .to_string()
}
