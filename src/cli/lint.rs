//! `wptsmith lint`

use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;
use wptsmith_core::diagnostic::{Diagnostics, Severity, counted};
use wptsmith_generate::workspace::{Shape, Workspace};
use wptsmith_lint::rules::RULES;
use wptsmith_lint::{self as lint, Report};
use wptsmith_sources::Sources;

use crate::baseline::BaselineArguments;
use crate::console::Console;
use crate::lint_targets::Targets;
use crate::selection::Selection;
use crate::{Outcome, embedded};

/// For each reason.
const MOST_NAMES: usize = 10;

/// Find tests and definitions that are wrong, or that prove nothing
#[derive(Args)]
#[command(after_help = "\
Examples:
  wptsmith lint
  wptsmith lint yaml/canvas/paths.yaml --strict
  wptsmith lint css/css-grid dom/events/a.html
  wptsmith lint --changed --message-format github

A definition or variant switches a rule off with `lint: {allow: [unused-key]}`,
and a test with the comment `wptsmith: allow duplicate-test`.")]
pub struct Arguments {
    /// Definition files, tests and folders [default: all definitions]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Only what has changed since the branch left REV [default: the main branch]
    #[arg(long, value_name = "REV")]
    changed: Option<Option<String>>,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    baseline: BaselineArguments,
    /// Fail on warnings too
    #[arg(long)]
    strict: bool,
    /// Name all files that could not be judged
    #[arg(short, long)]
    verbose: bool,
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
    let baseline = arguments.baseline.open()?;
    let mut report = report(arguments, console)?;
    report.findings = baseline.apply(report.findings, &|text| console.note(text))?;
    console.diagnostics(&report.findings);
    print_summary(&report, arguments.verbose, console)?;
    let fails = report
        .findings
        .iter()
        .any(|finding| finding.is_error() || arguments.strict);
    Ok(if fails {
        Outcome::Finding
    } else {
        Outcome::Success
    })
}

fn report(arguments: &Arguments, console: &Console) -> anyhow::Result<Report> {
    let selection = &arguments.selection;
    let root = selection.root.as_deref();
    let targets = match &arguments.changed {
        Some(revision) => Targets::changed(&arguments.paths, revision.as_deref(), root)?,
        None if arguments.paths.is_empty() => {
            return Ok(lint::lint(&selection.workspace(&[])?, None)?);
        }
        None => Targets::named(&arguments.paths, root)?,
    };
    let mut reports = Vec::new();
    if !targets.definitions.is_empty() {
        reports.push(lint::lint(
            &workspace_of(&targets.definitions, selection)?,
            None,
        )?);
    }
    for (root, pages) in &targets.pages {
        let found = Workspace::discover(root, Sources::work_tree(root), embedded()).ok();
        let workspace = found.filter(|workspace| workspace.own_output_root() == *root);
        let workspace = workspace
            .map(|workspace| selection.narrow(workspace, &[]))
            .transpose()?;
        reports.push(match workspace.map(|workspace| lint::lint(&workspace, Some(pages))) {
            Some(Ok(report)) => report,
            // Someone who writes tests by hand need not care about the checkout's definitions.
            Some(Err(_)) => {
                console.note("Generated tests are judged as they are on the disk, since `wptsmith check` refuses their definitions.");
                lint::lint_files(root, pages)
            }
            None => lint::lint_files(root, pages),
        });
    }
    Ok(reports.into_iter().fold(Report::default(), Report::join))
}

/// A file that a checkout does not list yet is still meant for it, and links its files.
fn workspace_of(files: &[PathBuf], selection: &Selection) -> anyhow::Result<Workspace> {
    let workspace = selection.workspace(files)?;
    let around = Workspace::discover(&workspace.root, workspace.sources.clone(), embedded());
    match around {
        Ok(checkout) if workspace.shape == Shape::Loose && checkout.shape == Shape::Checkout => {
            selection.narrow(checkout, files)
        }
        _ => Ok(workspace),
    }
}

fn print_summary(report: &Report, names_all: bool, console: &Console) -> anyhow::Result<()> {
    for (reason, paths) in &report.not_judged {
        let named = if names_all { paths.len() } else { MOST_NAMES };
        console.print(format_args!(
            "Not judged in full, because {reason}:\n  {}",
            paths.iter().take(named).format("\n  ")
        ))?;
        if paths.len() > named {
            console.print(format_args!(
                "  and {} more, which --verbose names",
                paths.len() - named
            ))?;
        }
    }
    let mut tests = counted(report.tests, "test");
    let left_out: usize = report.not_judged.values().map(Vec::len).sum();
    if left_out > 0 {
        tests += &format!(", {} not judged in full", counted(left_out, "file"));
    }
    console.print(format_args!("{tests}: {}", totals(&report.findings)))
}

fn totals(findings: &Diagnostics) -> String {
    let errors = findings.iter().filter(|finding| finding.is_error()).count();
    let warnings = findings.iter().count() - errors;
    if errors + warnings == 0 {
        return "no findings".into();
    }
    let rules = findings
        .iter()
        .map(|finding| finding.rule.unwrap_or("other"));
    let rules = rules
        .sorted()
        .dedup_with_count()
        .map(|(count, rule)| format!("{count} {rule}"))
        .join(", ");
    format!(
        "{}, {} ({rules})",
        counted(errors, "error"),
        counted(warnings, "warning")
    )
}
