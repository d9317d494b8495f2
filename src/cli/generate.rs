//! `wptsmith generate`

use std::path::PathBuf;

use clap::Args;
use wptsmith_core::diagnostic::counted;
use wptsmith_core::source::display_path;
use wptsmith_generate::plan::Plan;
use wptsmith_generate::tree::{self, LEDGER_NAME, LedgerFault, Options};

use crate::Outcome;
use crate::console::Console;
use crate::selection::{self, Selection};

/// Bring the generated tests up to date
#[derive(Args, Default)]
#[command(after_help = "\
Examples:
  wptsmith generate
  wptsmith generate --watch
  wptsmith generate --root ~/wpt --include canvas
  wptsmith generate my.yaml --out tests")]
pub struct Arguments {
    /// Only these definition files; outside a workspace they use the embedded templates
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub selection: Selection,
    /// Write under this folder, which gets the shape of a WPT root
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Delete generated files that no definition gives any more (a project always does)
    #[arg(long)]
    pub prune: bool,
    /// Replace existing images that draw text, with this machine's fonts
    #[arg(long)]
    pub redraw_text: bool,
    /// Replace files that were written or edited by hand, where a definition gives other content for them
    #[arg(long)]
    pub take_over: bool,
    /// Keep running, and generate again whenever an input changes
    #[arg(long)]
    pub watch: bool,
}

pub fn run(arguments: &Arguments, console: &Console) -> anyhow::Result<Outcome> {
    let (selection, files) = (&arguments.selection, &arguments.files);
    let mut workspace = selection.workspace(files)?;
    workspace.out = arguments.out.clone().or(workspace.out);
    let options = Options {
        prune: arguments.prune,
        redraw_text: arguments.redraw_text,
        take_over: arguments.take_over,
    };
    if arguments.watch {
        #[cfg(feature = "cli")]
        return crate::watch::repeat(&workspace.root, console, |sources| {
            let current = selection.reopen(&workspace, sources, files)?;
            write(&selection::plan(&current, console)?, options, console)
        });
        #[cfg(not(feature = "cli"))]
        return Err(crate::absent::lacks_feature("generate --watch", "cli"));
    }
    write(
        selection::keep_until_exit(selection::plan(&workspace, console)?),
        options,
        console,
    )?;
    Ok(Outcome::Success)
}

/// Brings the output up to date, and prints what that took.
pub fn write(plan: &Plan, options: Options, console: &Console) -> anyhow::Result<()> {
    let done = tree::update(plan, options)?;
    let files = selection::report_warnings(plan, &done, "written", console);

    let deletes = done.deletes_orphans;
    if deletes {
        for orphan in &done.orphans {
            console.note(format_args!("Deleted {}", selection::shown(plan, orphan)));
        }
    } else if !done.orphans.is_empty() {
        let orphans = counted(done.orphans.len(), "orphan");
        console.note(format_args!(
            "Left {orphans} that no definition gives; `wptsmith check` lists them and `--prune` deletes them."
        ));
    }
    let counts = [
        (done.missing.len(), "new"),
        (done.changed.len(), "changed"),
        (if deletes { done.orphans.len() } else { 0 }, "deleted"),
    ];
    let counts: Vec<String> = counts
        .iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, word)| format!("{count} {word}"))
        .collect();
    // The ledger changes whenever the other files do, so that alone is not worth a word.
    if let Some(fault) = done.ledger_fault
        && (fault == LedgerFault::ConflictMarkers || counts.is_empty())
    {
        let reason = match fault {
            LedgerFault::Stale => "was out of date",
            LedgerFault::ConflictMarkers => "held conflict markers",
        };
        console.print(format_args!(
            "Rewrote {}, which {reason}.",
            selection::shown(plan, LEDGER_NAME)
        ))?;
    }
    let summary = if counts.is_empty() {
        "up to date".into()
    } else {
        counts.join(", ")
    };
    console.print(format_args!(
        "{} in {}: {summary}",
        counted(files, "file"),
        display_path(&plan.workspace.output_root())
    ))
}
