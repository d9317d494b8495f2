//! `wptsmith check`

use std::path::PathBuf;

use clap::Args;
use wptsmith_core::diagnostic::{Diagnostic, counted};
use wptsmith_core::source::Span;
use wptsmith_generate::tree::{self, LEDGER_NAME, Options};

use crate::console::Console;
use crate::selection::{self, Selection, shown};
use crate::{Outcome, annotations};

/// Write nothing, and fail if the generated tests are stale
#[derive(Args)]
#[command(after_help = "\
Examples:
  wptsmith check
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
}

pub fn run(arguments: &Arguments, console: &Console) -> anyhow::Result<Outcome> {
    let workspace = arguments.selection.workspace(&arguments.files)?;
    let plan = selection::keep_until_exit(selection::plan(&workspace, console)?);
    let found = tree::check(plan, Options::default())?;
    console.diagnostics(&found.font_warnings());
    let files = selection::count_checked_out(plan, &found, "checked", console);
    let foreign = found.foreign_errors();
    console.diagnostics(
        &foreign
            .iter()
            .cloned()
            .map(Diagnostic::into_warning)
            .collect(),
    );
    let orphans_fail = arguments.strict || workspace.owns_output();

    let mut stale = Vec::new();
    let mut list = |state: &str, path: &str, definition: Option<&Span>, fails: bool| {
        let path = shown(plan, path);
        if !console.is_for_people() {
            let error = Diagnostic {
                span: definition.cloned(),
                ..Diagnostic::unlocated(format!("{state}: {path}"))
            };
            stale.push(if fails { error } else { error.into_warning() });
        }
        match definition {
            Some(definition) => console.print(format_args!("{state:8} {path}  ({definition})")),
            None => console.print(format_args!("{state:8} {path}")),
        }
    };
    for (state, outputs) in [("changed", &found.changed), ("missing", &found.missing)] {
        for output in outputs {
            list(state, &output.path, Some(&output.origin.definition), true)?;
        }
    }
    for path in &found.orphans {
        list("orphaned", path, None, orphans_fail)?;
    }
    let has_stale_files = !found.changed.is_empty()
        || !found.missing.is_empty()
        || (orphans_fail && !found.orphans.is_empty());
    // The ledger changes whenever the other files do, so it is listed only if none of them is.
    if found.ledger.is_some() && !has_stale_files {
        list("changed", LEDGER_NAME, None, true)?;
    }
    if console.is_for_github() {
        stale = annotations::by_definition(stale);
    }
    for diagnostic in stale {
        console.diagnostics(&diagnostic.into());
    }

    let command = arguments.selection.command();
    let prune = if found.orphans.is_empty() || workspace.owns_output() {
        ""
    } else {
        " --prune"
    };
    if has_stale_files || found.ledger.is_some() {
        let (changed, missing, orphaned) = (
            found.changed.len(),
            found.missing.len(),
            found.orphans.len(),
        );
        let prune = if orphans_fail { prune } else { "" };
        let take_over = if found.foreign.is_empty() {
            ""
        } else {
            " --take-over"
        };
        console.print(format_args!(
            "Stale: {changed} changed, {missing} missing, {orphaned} orphaned. Run `{command}{prune}{take_over}`."
        ))?;
        return Ok(Outcome::Finding);
    }
    console.print(format_args!("{} up to date.", counted(files, "file")))?;
    if !found.orphans.is_empty() {
        console.print(format_args!(
            "{} left; `{command}{prune}` deletes orphans.",
            counted(found.orphans.len(), "orphan")
        ))?;
    }
    Ok(Outcome::Success)
}
