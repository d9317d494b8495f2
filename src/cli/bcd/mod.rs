//! `wptsmith bcd`

mod build;
mod collect;
mod coverage;
mod probes;
mod serve;
mod update;

use clap::{Args, Subcommand};

use crate::Outcome;
use crate::console::Console;

/// Detect features in browsers, for MDN's browser-compat-data (BCD)
#[derive(Args)]
#[command(after_help = "\
Examples:
  wptsmith bcd build --idl node_modules/@webref/idl --css node_modules/@webref/css --out tests.json
  wptsmith bcd serve
  wptsmith bcd collect -b firefox --out firefox.json
  wptsmith bcd update --bcd ../browser-compat-data firefox.json --dry-run")]
pub struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Build(build::Arguments),
    Coverage(coverage::Arguments),
    Serve(serve::Arguments),
    Collect(collect::Arguments),
    Update(update::Arguments),
}

pub fn run(arguments: &Arguments, console: &Console) -> anyhow::Result<Outcome> {
    match &arguments.command {
        Command::Build(arguments) => build::run(arguments, console),
        Command::Coverage(arguments) => coverage::run(arguments, console),
        Command::Serve(arguments) => serve::run(arguments, console),
        Command::Collect(arguments) => collect::run(arguments, console),
        Command::Update(arguments) => update::run(arguments, console),
    }?;
    Ok(Outcome::Success)
}
