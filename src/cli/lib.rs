//! The command line: one file per command. Arguments in, library call, printing out.
//!
//! It is a package of its own, because Cargo compiles the root package again whenever `build.rs` has regenerated.

mod absent;
mod annotations;
#[cfg(feature = "cli")]
mod baseline;
#[cfg(all(unix, feature = "bcd"))]
mod bcd;
mod check;
#[cfg(feature = "cli")]
mod completions;
mod console;
#[cfg(feature = "cli")]
mod diff;
#[cfg(feature = "cli")]
mod expectations;
#[cfg(feature = "cli")]
mod explain;
mod generate;
#[cfg(feature = "cli")]
mod import;
#[cfg(feature = "cli")]
mod init;
#[cfg(feature = "cli")]
mod lint;
#[cfg(feature = "cli")]
mod lint_targets;
#[cfg(all(unix, feature = "run"))]
mod render;
#[cfg(all(unix, feature = "run"))]
mod run;
#[cfg(feature = "cli")]
mod schema;
mod selection;
#[cfg(all(unix, feature = "run"))]
mod serve;
#[cfg(feature = "cli")]
mod template;
mod update_built;
#[cfg(feature = "cli")]
mod update_expectations;
#[cfg(feature = "cli")]
mod watch;

use std::process::ExitCode;
use std::sync::OnceLock;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics};
use wptsmith_generate::workspace::Embedded;

use crate::console::{Console, MessageFormat};

/// Generate, review and run web-platform-tests.
#[derive(Parser)]
#[command(name = "wptsmith", version, arg_required_else_help = true, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// How to print errors and warnings
    #[arg(
        long,
        global = true,
        value_enum,
        default_value_t,
        value_name = "FORMAT",
        display_order = 900
    )]
    message_format: MessageFormat,
}

const EXAMPLES: &str = "\
Examples:
  wptsmith generate                       Bring this project or WPT checkout up to date
  wptsmith generate my.yaml --out tests   Generate from one file

Exit status: 0 success; 1 a finding, such as stale output; 2 invalid input or usage.";

#[derive(Subcommand)]
enum Command {
    Generate(generate::Arguments),
    UpdateBuilt(update_built::Arguments),
    Check(check::Arguments),
    #[cfg(all(unix, feature = "run"))]
    Run(Box<run::Arguments>),
    #[cfg(all(unix, feature = "run"))]
    Serve(serve::Arguments),
    #[cfg(feature = "cli")]
    Diff(diff::Arguments),
    #[cfg(feature = "cli")]
    Lint(lint::Arguments),
    #[cfg(feature = "cli")]
    Explain(explain::Arguments),
    #[cfg(all(unix, feature = "bcd"))]
    Bcd(bcd::Arguments),
    #[cfg(feature = "cli")]
    Init(init::Arguments),
    #[cfg(feature = "cli")]
    Import(import::Arguments),
    #[cfg(feature = "cli")]
    UpdateExpectations(update_expectations::Arguments),
    #[cfg(feature = "cli")]
    Expectations(expectations::Arguments),
    #[cfg(feature = "cli")]
    Schema(schema::Arguments),
    #[cfg(feature = "cli")]
    Template(template::Arguments),
    #[cfg(feature = "cli")]
    Completions(completions::Arguments),
}

/// How a command ends, unless it fails.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    Success,
    /// Stale output, a lint error or an unexpected result.
    Finding,
}

static EMBEDDED: OnceLock<Embedded> = OnceLock::new();

/// The default templates that [`main`] was given.
fn embedded() -> Embedded {
    EMBEDDED.get().copied().unwrap_or_default()
}

/// Runs the command line of this process.
pub fn main(default_templates: Embedded) -> ExitCode {
    EMBEDDED.get_or_init(|| default_templates);
    let matches = absent::add_stand_ins(Arguments::command()).get_matches();
    let console = Console::new(
        matches
            .get_one("message_format")
            .copied()
            .unwrap_or_default(),
    );
    let result = match matches.subcommand_name().and_then(absent::refusal) {
        Some(refusal) => Err(refusal),
        None => {
            let arguments =
                Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
            dispatch(arguments.command, &console)
        }
    };
    match result {
        Ok(Outcome::Success) => ExitCode::SUCCESS,
        Ok(Outcome::Finding) => ExitCode::from(1),
        Err(error) => {
            console.diagnostics(&diagnostics_of(error));
            ExitCode::from(2)
        }
    }
}

fn dispatch(command: Command, console: &Console) -> anyhow::Result<Outcome> {
    match command {
        Command::Generate(arguments) => generate::run(&arguments, console),
        Command::UpdateBuilt(arguments) => update_built::run(arguments, console),
        Command::Check(arguments) => check::run(&arguments, console),
        #[cfg(all(unix, feature = "run"))]
        Command::Run(arguments) => run::run(&arguments, console),
        #[cfg(all(unix, feature = "run"))]
        Command::Serve(arguments) => serve::run(&arguments, console),
        #[cfg(feature = "cli")]
        Command::Diff(arguments) => diff::run(&arguments, console),
        #[cfg(feature = "cli")]
        Command::Lint(arguments) => lint::run(&arguments, console),
        #[cfg(feature = "cli")]
        Command::Explain(arguments) => explain::run(arguments, console),
        #[cfg(all(unix, feature = "bcd"))]
        Command::Bcd(arguments) => bcd::run(&arguments, console),
        #[cfg(feature = "cli")]
        Command::Init(arguments) => init::run(arguments, console),
        #[cfg(feature = "cli")]
        Command::Import(arguments) => import::run(&arguments, console),
        #[cfg(feature = "cli")]
        Command::UpdateExpectations(arguments) => update_expectations::run(arguments, console),
        #[cfg(feature = "cli")]
        Command::Expectations(arguments) => expectations::run(&arguments, console),
        #[cfg(feature = "cli")]
        Command::Schema(arguments) => schema::run(&arguments, console),
        #[cfg(feature = "cli")]
        Command::Template(arguments) => template::run(&arguments, console),
        #[cfg(feature = "cli")]
        Command::Completions(arguments) => completions::run(&arguments, console),
    }
}

fn diagnostics_of(error: anyhow::Error) -> Diagnostics {
    error
        .downcast()
        .unwrap_or_else(|other| Diagnostic::unlocated(format!("{other:#}")).into())
}
