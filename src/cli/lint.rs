//! `wptsmith lint`

use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;
use wptsmith_core::diagnostic::{Severity, counted};
use wptsmith_generate::output::Role;
use wptsmith_lint::rules::RULES;
use wptsmith_lint::{self as lint, Report};

use crate::Outcome;
use crate::console::Console;
use crate::selection::Selection;

/// Find what generates cleanly and is still wrong
#[derive(Args)]
#[command(after_help = "\
Examples:
  wptsmith lint
  wptsmith lint yaml/canvas/paths.yaml --strict
  wptsmith lint --root ~/wpt --message-format github

A definition or variant switches a rule off with `lint: {allow: [unused-key]}`.")]
pub struct Arguments {
    /// Only these definition files
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    selection: Selection,
    /// Fail on warnings too
    #[arg(long)]
    strict: bool,
    /// List the rules, and check nothing
    #[arg(long)]
    list_rules: bool,
}

pub fn run(arguments: &Arguments, console: &Console) -> anyhow::Result<Outcome> {
    if arguments.list_rules {
        for rule in RULES.iter().chain(lint::upstream::rules::RULES) {
            let level = if rule.severity == Severity::Error {
                "error"
            } else {
                "warning"
            };
            console.print(format_args!("{:21} {level:9}{}", rule.name, rule.summary))?;
        }
        return Ok(Outcome::Success);
    }
    let Report { plan, findings } = lint::lint(&arguments.selection.workspace(&arguments.files)?)?;
    console.diagnostics(&findings);

    let tests = plan
        .outputs
        .iter()
        .filter(|output| output.role == Role::Test);
    let tests = counted(tests.count(), "test");
    let errors = findings.iter().filter(|finding| finding.is_error()).count();
    let warnings = findings.iter().count() - errors;
    if errors + warnings == 0 {
        console.print(format_args!("{tests}: no findings"))?;
    } else {
        let rules = findings
            .iter()
            .map(|finding| finding.rule.unwrap_or("other"))
            .sorted()
            .dedup_with_count();
        let rules = rules
            .map(|(count, rule)| format!("{count} {rule}"))
            .join(", ");
        let (errors, warnings) = (counted(errors, "error"), counted(warnings, "warning"));
        console.print(format_args!("{tests}: {errors}, {warnings} ({rules})"))?;
    }
    Ok(if errors > 0 || (arguments.strict && warnings > 0) {
        Outcome::Finding
    } else {
        Outcome::Success
    })
}
