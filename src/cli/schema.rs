//! `wptsmith schema`

use clap::Args;
use wptsmith_authoring::schema::schema;
use wptsmith_generate::suite::Suite;

use crate::Outcome;
use crate::console::Console;

/// Print the JSON Schema of definition files, for editors
#[derive(Args)]
#[command(after_help = "\
Examples:
  wptsmith schema > canvas.schema.json
  wptsmith schema fetch > fetch.schema.json")]
pub struct Arguments {
    /// Whose files to describe
    #[arg(value_name = "SUITE", default_value = "canvas")]
    suite: Suite,
}

pub fn run(arguments: &Arguments, console: &Console) -> anyhow::Result<Outcome> {
    console.print(schema(arguments.suite))?;
    Ok(Outcome::Success)
}
