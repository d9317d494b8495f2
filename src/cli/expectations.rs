//! `wptsmith expectations check` and `wptsmith expectations show`

use std::cmp::Reverse;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use anyhow::anyhow;
use clap::{Args, Subcommand};
use itertools::Itertools;
use serde_json::Value as Json;
use wptsmith_core::diagnostic::{Diagnostic, counted};
use wptsmith_core::files::slashed;
use wptsmith_expectations::location::TestId;
use wptsmith_expectations::lookup::Metadata;
use wptsmith_expectations::{Properties, check, report};

use crate::Outcome;
use crate::console::Console;

/// Validate expectation metadata, or show what it says of a test
#[derive(Args)]
#[command(after_help = "\
Examples:
  wptsmith expectations check --metadata metadata --tests generated
  wptsmith expectations show /dom/events/t.html --property product=firefox")]
pub struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Check(Check),
    Show(Show),
}

/// Validate every `.ini` file, and find entries for tests that are gone
#[derive(Args)]
#[command(after_help = "\
Examples:
  wptsmith expectations check --metadata metadata
  wptsmith expectations check --metadata metadata --tests generated
  wptsmith expectations check --metadata meta --metadata /_mozilla/=mozilla/meta")]
struct Check {
    /// The folder of `.ini` files; repeat it as /PREFIX/=DIR for the tests under a URL prefix
    #[arg(long, value_name = "DIR", default_value = "metadata")]
    metadata: Vec<PathBuf>,
    /// The root of the tests; with it, an entry for a test that is gone fails the check. Repeat it like --metadata
    #[arg(long, value_name = "DIR")]
    tests: Vec<PathBuf>,
}

/// Print what is expected of a test, and the lines that decide it
#[derive(Args)]
#[command(after_help = "\
Examples:
  wptsmith expectations show /dom/events/t.html --property product=firefox --property os=linux
  wptsmith expectations show '/fetch/t.any.worker.html?1-10' --metadata meta --report firefox.json")]
struct Show {
    /// The test's ID as reports give it, or the path of its file
    test: String,
    /// The folder of `.ini` files; repeat it as /PREFIX/=DIR for the tests under a URL prefix
    #[arg(long, value_name = "DIR", default_value = "metadata")]
    metadata: Vec<PathBuf>,
    /// Take the run's properties from this wptreport file or raw log
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Set a property; `true`, `false` and numbers are text only in double quotes
    #[arg(long, short, value_name = "NAME=VALUE", value_parser = property)]
    property: Vec<(String, Json)>,
}

pub fn property(setting: &str) -> Result<(String, Json), String> {
    let (name, value) = setting.split_once('=').ok_or("expected NAME=VALUE")?;
    Ok((
        name.to_owned(),
        serde_json::from_str(value).unwrap_or_else(|_| value.into()),
    ))
}

pub fn run(arguments: &Arguments, console: &Console) -> anyhow::Result<Outcome> {
    match &arguments.command {
        Command::Check(arguments) => check(arguments, console),
        Command::Show(arguments) => show(arguments, console),
    }
}

fn check(arguments: &Check, console: &Console) -> anyhow::Result<Outcome> {
    let checked = check::check(&arguments.metadata, &arguments.tests)?;
    for (span, fault) in &checked.gone {
        if !console.is_for_people() {
            console.diagnostics(&Diagnostic::error(span, fault).into());
        }
        console.print(format_args!("{span}: {fault}"))?;
    }
    if checked.diagnostics.has_errors() {
        return Err(checked.diagnostics.into());
    }
    console.diagnostics(&checked.diagnostics);
    let valid = format!("{} valid", counted(checked.files, "file"));
    console.print(match checked.gone.len() {
        0 => format!("{valid}."),
        1 => format!("{valid}, but 1 entry is for a test that is gone."),
        count => format!("{valid}, but {count} entries are for tests that are gone."),
    })?;
    Ok(if checked.gone.is_empty() {
        Outcome::Success
    } else {
        Outcome::Finding
    })
}

fn show(arguments: &Show, console: &Console) -> anyhow::Result<Outcome> {
    let subsuite = arguments
        .property
        .iter()
        .rfind(|(name, _)| name == "subsuite");
    let mut properties = match &arguments.report {
        Some(path) => report::properties(path, subsuite.map(|(_, value)| value))?,
        None => Properties::new(),
    };
    properties.extend(arguments.property.iter().cloned());
    let metadata = Metadata::open(&arguments.metadata)?;
    let id = id_of(&arguments.test, &metadata);
    let test =
        TestId::parse(&id).map_err(|why| anyhow!("the test `{id}` can have no metadata: {why}"))?;
    let found = metadata.expectations(&test, &properties)?;
    let with_help = |warning: &Diagnostic| match warning.help {
        Some(_) => warning.clone(),
        None => warning
            .clone()
            .help("give it with `--property NAME=VALUE` or `--report FILE`"),
    };
    console.diagnostics(&found.warnings.iter().map(with_help).collect());

    console.print(&id)?;
    if found.statuses.is_empty() {
        let reason = match metadata.file_of(&test) {
            Some(file) => format!("no line of {file} says otherwise"),
            None => "no metadata folder is for this test".into(),
        };
        console.print(format_args!(
            "  expected: OK or PASS\n    the default, as {reason}"
        ))?;
    }
    for (subtest, decisions) in &found
        .decisions
        .iter()
        .chunk_by(|decision| &decision.subtest)
    {
        let indent = if subtest.is_some() { "    " } else { "  " };
        if let Some(name) = subtest {
            console.print(format_args!(
                "  [{}]",
                name.replace('\n', "\\n")
                    .replace(char::is_control, "\u{FFFD}")
            ))?;
        }
        for decision in decisions {
            console.print(format_args!("{indent}{}: {}", decision.key, decision.value))?;
            for (line, text) in &decision.sources {
                console.print(format_args!("{indent}  {line}: {text}"))?;
            }
        }
    }
    Ok(Outcome::Success)
}

/// A script stands for its first page.
fn id_of(test: &str, metadata: &Metadata) -> String {
    let (path, variant) = test.split_at(test.find(['?', '#']).unwrap_or(test.len()));
    let mut name = path.trim_start_matches('/').to_owned();
    if Path::new(path).is_file()
        && let Some(mirrored) = mirrored_path(Path::new(path), metadata)
    {
        name = mirrored;
    }
    if let Some(stem) = name.strip_suffix(".js")
        && [".any", ".worker", ".window"]
            .iter()
            .any(|kind| stem.ends_with(kind))
    {
        name = format!("{stem}.html");
    }
    format!("/{}{variant}", name.trim_start_matches("./"))
}

/// A file's ID starts at the first of its folders that the metadata has too. Of several metadata
/// folders, the one that lies nearest to the file is tried first.
fn mirrored_path(file: &Path, metadata: &Metadata) -> Option<String> {
    let parts = file.iter().collect_vec();
    let shared_parts = |folder: &Path| folder.iter().zip(file).take_while(|(a, b)| a == b).count();
    let mut nearest_first = metadata
        .folders()
        .sorted_by_key(|(_, folder)| Reverse(shared_parts(folder)));
    nearest_first.find_map(|(prefix, folder)| {
        let is_mirrored =
            |part: &&OsStr| Path::new(part).file_name().is_some() && folder.join(part).is_dir();
        let shared = if prefix.is_empty() {
            0
        } else {
            shared_parts(folder)
        };
        let start = shared + parts[shared..].iter().position(is_mirrored)?;
        let rest: PathBuf = parts[start..].iter().collect();
        Some(format!("{prefix}{}", slashed(&rest)))
    })
}
