//! `wptsmith completions`

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use crate::Outcome;
use crate::console::Console;

/// Print a script that makes a shell complete these commands
#[derive(Args)]
#[command(after_help = "\
Examples:
  source <(wptsmith completions bash)
  wptsmith completions fish > ~/.config/fish/completions/wptsmith.fish")]
pub struct Arguments {
    /// The shell to write it for
    shell: Shell,
}

pub fn run(arguments: &Arguments, console: &Console) -> anyhow::Result<Outcome> {
    // Writing straight to a closed pipe would panic.
    let mut script = Vec::new();
    clap_complete::generate(
        arguments.shell,
        &mut crate::Arguments::command(),
        "wptsmith",
        &mut script,
    );
    console.print(String::from_utf8_lossy(&script).trim_end())?;
    Ok(Outcome::Success)
}
