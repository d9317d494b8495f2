//! The command line: one file per command. Arguments in, library call, printing out.

#[cfg(feature = "bcd")]
mod bcd;
mod check;
mod completions;
mod console;
mod diff;
mod expectations;
mod explain;
mod generate;
mod init;
mod lint;
#[cfg(feature = "run")]
mod run;
#[cfg(feature = "run")]
mod run_metadata;
mod schema;
mod selection;
mod update_built;
mod update_expectations;
mod watch;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::Diagnostics;
use crate::generate::diagnostic::Diagnostic;
use console::{Console, MessageFormat};

/// Generate, review and run web-platform-tests.
#[derive(Parser)]
#[command(name = "wptsmith", version, arg_required_else_help = true, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// How to print errors and warnings
    #[arg(long, global = true, value_enum, default_value_t, value_name = "FORMAT", display_order = 900)]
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
    #[cfg(feature = "run")]
    Run(Box<run::Arguments>),
    Diff(diff::Arguments),
    Lint(lint::Arguments),
    Explain(explain::Arguments),
    #[cfg(feature = "bcd")]
    Bcd(bcd::Arguments),
    Init(init::Arguments),
    UpdateExpectations(update_expectations::Arguments),
    Expectations(expectations::Arguments),
    Schema(schema::Arguments),
    Completions(completions::Arguments),
}

/// How a command ends, unless it fails.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    Success,
    /// Stale output, a lint error or an unexpected result.
    Finding,
}

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let console = Console::new(arguments.message_format);
    let result = match arguments.command {
        Command::Generate(arguments) => generate::run(&arguments, &console),
        Command::UpdateBuilt(arguments) => update_built::run(arguments, &console),
        Command::Check(arguments) => check::run(&arguments, &console),
        #[cfg(feature = "run")]
        Command::Run(arguments) => run::run(&arguments, &console),
        Command::Diff(arguments) => diff::run(&arguments, &console),
        Command::Lint(arguments) => lint::run(&arguments, &console),
        Command::Explain(arguments) => explain::run(arguments, &console),
        #[cfg(feature = "bcd")]
        Command::Bcd(arguments) => bcd::run(&arguments, &console),
        Command::Init(arguments) => init::run(arguments, &console),
        Command::UpdateExpectations(arguments) => update_expectations::run(arguments, &console),
        Command::Expectations(arguments) => expectations::run(&arguments, &console),
        Command::Schema(arguments) => schema::run(&arguments, &console),
        Command::Completions(arguments) => completions::run(&arguments, &console),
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

fn diagnostics_of(error: anyhow::Error) -> Diagnostics {
    error.downcast().unwrap_or_else(|other| Diagnostic::unlocated(format!("{other:#}")).into())
}
