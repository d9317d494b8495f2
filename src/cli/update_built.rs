//! `wptsmith update-built`

use clap::Args;
use wptsmith_core::source::display_path;

use crate::console::Console;
use crate::selection::Selection;
use crate::{Outcome, generate};

/// Bring the generated tests up to date, with the flags of `wpt update-built`
#[derive(Args)]
#[command(after_help = "\
Examples:
  wptsmith update-built
  wptsmith update-built --include canvas")]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// List the suites and their definition files, and write nothing
    #[arg(long)]
    list: bool,
    /// Delete generated files that no definition gives any more (a project always does)
    #[arg(long)]
    prune: bool,
    /// Replace existing images that draw text, with this machine's fonts
    #[arg(long)]
    redraw_text: bool,
}

pub fn run(
    Arguments {
        selection,
        list,
        prune,
        redraw_text,
    }: Arguments,
    console: &Console,
) -> anyhow::Result<Outcome> {
    if !list {
        return generate::run(
            &generate::Arguments {
                selection,
                prune,
                redraw_text,
                ..Default::default()
            },
            console,
        );
    }
    let workspace = selection.workspace(&[])?;
    for &suite in &workspace.suites {
        console.print(suite.name())?;
        for file in suite.describe().definition_files(&workspace)? {
            console.print(format_args!("  {}", display_path(&file)))?;
        }
    }
    Ok(Outcome::Success)
}
