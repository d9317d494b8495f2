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
  wptsmith diff --base HEAD --format html > diff.html
  wptsmith diff --base main --format html --render -b firefox > diff.html")]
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
    #[cfg(all(unix, feature = "run"))]
    #[command(flatten)]
    render: crate::render::Arguments,
    /// Also run the changed tests in a browser, before and after
    #[cfg(not(all(unix, feature = "run")))]
    #[arg(long, num_args = 0.., allow_hyphen_values = true)]
    render: Option<Vec<String>>,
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
    /// For programs
    Json,
}

pub fn run(arguments: &Arguments, console: &Console) -> anyhow::Result<Outcome> {
    #[cfg(not(all(unix, feature = "run")))]
    if let Some(refusal) = crate::absent::refusal("run").filter(|_| arguments.render.is_some()) {
        return Err(refusal.context("`--render` runs tests"));
    }
    let subject = Subject::new(&arguments.selection.workspace(&[])?)?;
    console.diagnostics(&subject.plan.warnings);
    let report = subject.compare(arguments.base.as_deref())?;
    #[cfg(all(unix, feature = "run"))]
    let report = arguments.render.add_to(report, &subject.plan, console)?;
    console.print(match arguments.format {
        Format::Text => report.to_text(),
        Format::Markdown => report.to_markdown(),
        Format::Html => report.to_html(),
        Format::Json => report.to_json(),
    })?;
    Ok(if arguments.exit_code && report.has_changes() {
        Outcome::Finding
    } else {
        Outcome::Success
    })
}
