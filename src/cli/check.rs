//! `wptsmith check`

use std::path::PathBuf;

use clap::Args;
use wptsmith_core::diagnostic::{Diagnostic, counted};
use wptsmith_generate::plan::Plan;
use wptsmith_generate::tree::{self, Comparison, LEDGER_NAME, LedgerFault, Options, Staleness};
use wptsmith_sources::{Sources, View};

use crate::console::Console;
use crate::selection::{self, Selection};
use crate::{Outcome, annotations};

/// Write nothing, and fail if the generated tests are stale
#[derive(Args)]
#[command(after_help = "\
Examples:
  wptsmith check
  wptsmith check --staged
  wptsmith check --root ~/wpt --strict --message-format github")]
pub struct Arguments {
    /// Only these definition files
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    selection: Selection,
    /// In a WPT checkout, fail on orphans too
    #[arg(long)]
    strict: bool,
    /// Judge what git has staged for the next commit, instead of the files on the disk
    #[arg(long)]
    staged: bool,
}

pub fn run(arguments: &Arguments, console: &Console) -> anyhow::Result<Outcome> {
    let (selection, files) = (&arguments.selection, &arguments.files);
    let workspace = if arguments.staged {
        selection.workspace_in(Sources::new(View::index(selection.place(files))?), files)?
    } else {
        selection.workspace(files)?
    };
    let plan = selection::keep_until_exit(selection::plan(&workspace, console)?);
    let options = Options {
        prune: arguments.strict,
        ..Options::default()
    };
    let found = tree::check(plan, options)?;
    let count = selection::report_warnings(plan, &found, "checked", console);
    console.diagnostics(
        &found
            .foreign
            .iter()
            .cloned()
            .map(Diagnostic::into_warning)
            .collect(),
    );
    let has_stale_files = list_stale_files(plan, &found, console)?;

    let command = selection.command();
    let ending = if arguments.staged {
        ", and stage what it changes"
    } else {
        ""
    };
    if let Some(fault) = found.ledger_fault
        // The ledger changes whenever the other files do, so that alone is not worth a word.
        && (fault == LedgerFault::ConflictMarkers || !has_stale_files)
    {
        let state = match fault {
            LedgerFault::Stale => "is out of date",
            LedgerFault::ConflictMarkers => "holds conflict markers",
        };
        let message = format!("{} {state}", shown(plan, LEDGER_NAME, console));
        if !console.is_for_people() {
            console.diagnostics(&Diagnostic::unlocated(&message).into());
        }
        console.print(format_args!("{message}. Run `{command}`{ending}."))?;
    }
    if has_stale_files {
        let (changed, missing) = (found.changed.len(), found.missing.len());
        let orphaned = found.orphans.len() + found.strays.len();
        let needs_prune = arguments.strict && !found.orphans.is_empty() && !workspace.owns_output();
        let prune = if needs_prune { " --prune" } else { "" };
        let take_over = if found.foreign.has_errors() {
            " --take-over"
        } else {
            ""
        };
        let remedy = match changed + missing + found.orphans.len() {
            0 => "Delete each stray page, or remove its notice".into(),
            _ => format!("Run `{command}{prune}{take_over}`{ending}"),
        };
        console.print(format_args!(
            "Stale: {changed} changed, {missing} missing, {orphaned} orphaned. {remedy}."
        ))?;
    }
    if has_stale_files || found.ledger_fault.is_some() {
        return Ok(Outcome::Finding);
    }
    console.print(format_args!("{} up to date.", counted(count, "file")))?;
    if !found.orphans.is_empty() {
        let orphans = counted(found.orphans.len(), "orphan");
        console.print(format_args!(
            "{orphans} left; `{command} --prune` deletes orphans."
        ))?;
    }
    Ok(Outcome::Success)
}

/// Returns whether any of them is a failure.
fn list_stale_files(
    plan: &Plan,
    found: &Comparison<'_>,
    console: &Console,
) -> anyhow::Result<bool> {
    let files = found.stale_files();
    let mut diagnostics = Vec::new();
    for file in &files {
        let state = match file.state {
            Staleness::Changed => "changed",
            Staleness::Missing => "missing",
            Staleness::Orphaned => "orphaned",
            Staleness::Stray => "stray",
        };
        let path = selection::shown(plan, file.path);
        match file.definition {
            Some(definition) => console.print(format_args!("{state:8} {path}  ({definition})"))?,
            None => console.print(format_args!("{state:8} {path}"))?,
        }
        if !console.is_for_people() {
            let error = Diagnostic {
                span: file.definition.cloned(),
                ..Diagnostic::unlocated(format!("{state}: {}", shown(plan, file.path, console)))
            };
            diagnostics.push(if file.is_failure {
                error
            } else {
                error.into_warning()
            });
        }
    }
    if console.is_for_github() {
        diagnostics = annotations::by_definition(diagnostics);
    }
    for diagnostic in diagnostics {
        console.diagnostics(&diagnostic.into());
    }
    Ok(files.iter().any(|file| file.is_failure))
}

/// An output's path as the console's diagnostics show it.
fn shown(plan: &Plan, path: &str, console: &Console) -> String {
    let path = selection::shown(plan, path);
    if console.is_for_github() {
        annotations::from_repository(&path)
    } else {
        path
    }
}
