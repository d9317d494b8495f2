//! `wptsmith diff`

use clap::{Args, ValueEnum};
use wptsmith_diff::Subject;

use crate::Outcome;
use crate::console::Console;
use crate::selection::Selection;

/// Summarise what changes in the generated tests, grouped by cause
#[derive(Args)]
#[command(after_help = "\
Examples:
  wptsmith diff                                   What `generate` would change
  wptsmith diff --base main --format markdown     A branch's changes, for a pull request
  wptsmith diff --base HEAD --format html > diff.html")]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// Compare with this git revision instead of the disk
    #[arg(long, value_name = "REV")]
    base: Option<String>,
    /// The form of the summary
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Exit with 1 if anything differs
    #[arg(long)]
    exit_code: bool,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    /// For a terminal
    #[default]
    Text,
    /// Short enough for a pull-request comment
    Markdown,
    /// One self-contained page, with images
    Html,
}

pub fn run(arguments: &Arguments, console: &Console) -> anyhow::Result<Outcome> {
    let subject = Subject::new(&arguments.selection.workspace(&[])?)?;
    console.diagnostics(&subject.plan.warnings);
    let report = subject.compare(arguments.base.as_deref())?;
    console.print(match arguments.format {
        Format::Text => report.to_text(),
        Format::Markdown => report.to_markdown(),
        Format::Html => report.to_html(),
    })?;
    Ok(if arguments.exit_code && report.has_changes() {
        Outcome::Finding
    } else {
        Outcome::Success
    })
}
