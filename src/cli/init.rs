//! `wptsmith init`

use std::path::{Path, PathBuf};

use clap::Args;
use wptsmith_authoring::init::init;

use crate::Outcome;
use crate::console::Console;
use crate::selection::Selection;

/// Start a project with a few example tests
#[derive(Args)]
#[command(after_help = "\
Examples:
  wptsmith init
  wptsmith init my-tests")]
pub struct Arguments {
    /// Where to start it; no existing file is replaced
    #[arg(value_name = "DIR", default_value = ".")]
    folder: PathBuf,
}

pub fn run(Arguments { folder }: Arguments, console: &Console) -> anyhow::Result<Outcome> {
    for path in init(&folder)? {
        console.print(format_args!(
            "Created {}",
            path.strip_prefix(".").unwrap_or(&path).display()
        ))?;
    }
    let selection = Selection {
        root: Some(folder).filter(|folder| folder != Path::new(".")),
        ..Selection::default()
    };
    console.print(format_args!(
        "Next, run `{}`. With `--watch` it follows your edits.",
        selection.command()
    ))?;
    Ok(Outcome::Success)
}
