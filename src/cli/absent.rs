//! Commands that a build may lack. Each is still listed, and says why it is missing.

use anyhow::anyhow;
use clap::{Arg, Command};

/// A part of the program that a Cargo feature adds.
struct Part {
    feature: &'static str,
    is_enabled: bool,
    needs_unix: bool,
    /// Each command's name and summary.
    commands: &'static [(&'static str, &'static str)],
}

const PARTS: [Part; 3] = [
    Part {
        feature: "cli",
        is_enabled: cfg!(feature = "cli"),
        needs_unix: false,
        commands: &[
            (
                "diff",
                "Summarise what changes in the generated tests, grouped by cause",
            ),
            (
                "lint",
                "Find tests and definitions that are wrong, or that prove nothing",
            ),
            (
                "explain",
                "Show the definition, variant, template and parameters behind a test",
            ),
            ("init", "Start a project with a few example tests"),
            (
                "import",
                "Turn a family of hand-written tests into a definition",
            ),
            (
                "update-expectations",
                "Record the results of runs as expectation metadata",
            ),
            (
                "expectations",
                "Validate expectation metadata, or show what it says of a test",
            ),
            (
                "schema",
                "Print the JSON Schema of definition files, for editors",
            ),
            (
                "template",
                "List the default templates, or print one to start your own from",
            ),
            (
                "completions",
                "Print a script that makes a shell complete these commands",
            ),
        ],
    },
    Part {
        feature: "run",
        is_enabled: cfg!(feature = "run"),
        needs_unix: true,
        commands: &[
            ("run", "Run tests in real browsers"),
            (
                "serve",
                "Browse the generated tests in your own browser, reloading on save",
            ),
        ],
    },
    Part {
        feature: "bcd",
        is_enabled: cfg!(feature = "bcd"),
        needs_unix: true,
        commands: &[(
            "bcd",
            "Detect features in browsers, for MDN's browser-compat-data (BCD)",
        )],
    },
];

impl Part {
    /// Why `command` is missing on a system, if it is.
    fn absence(&self, command: &str, is_unix: bool) -> Option<anyhow::Error> {
        if self.needs_unix && !is_unix {
            return Some(anyhow!(
                "`wptsmith {command}` needs a Unix system; on Windows, run it under WSL"
            ));
        }
        if !self.is_enabled {
            return Some(lacks_feature(command, self.feature));
        }
        None
    }
}

pub fn lacks_feature(command: &str, feature: &str) -> anyhow::Error {
    anyhow!("`wptsmith {command}` is not part of this build; build with `--features {feature}`")
}

/// Adds a command that takes any arguments for each that is missing.
pub fn add_stand_ins(mut program: Command) -> Command {
    for &(name, summary) in PARTS.iter().flat_map(|part| part.commands) {
        if program.find_subcommand(name).is_none() {
            let anything = Arg::new("arguments")
                .num_args(0..)
                .allow_hyphen_values(true)
                .hide(true);
            program = program.subcommand(
                Command::new(name)
                    .about(summary)
                    .disable_help_flag(true)
                    .arg(anything),
            );
        }
    }
    program
}

/// The error for a command that this build lacks.
pub fn refusal(command: &str) -> Option<anyhow::Error> {
    let part = PARTS
        .iter()
        .find(|part| part.commands.iter().any(|(name, _)| *name == command))?;
    part.absence(command, cfg!(unix))
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn stand_ins_have_the_summaries_of_the_real_commands() {
        let program = add_stand_ins(crate::Arguments::command());
        for (name, summary) in PARTS.iter().flat_map(|part| part.commands) {
            assert_eq!(
                program
                    .find_subcommand(name)
                    .unwrap()
                    .get_about()
                    .unwrap()
                    .to_string(),
                *summary
            );
        }
    }

    #[test]
    fn a_stand_in_takes_any_arguments() {
        let matches = add_stand_ins(Command::new("wptsmith"))
            .try_get_matches_from(["wptsmith", "run", "-b", "x", "--help"]);
        assert_eq!(matches.unwrap().subcommand_name(), Some("run"));
    }

    #[test]
    fn outside_unix_the_system_is_blamed_and_not_the_feature() {
        let part = Part {
            feature: "run",
            is_enabled: true,
            needs_unix: true,
            commands: &[],
        };
        assert!(part.absence("run", true).is_none());
        assert!(
            part.absence("run", false)
                .unwrap()
                .to_string()
                .contains("needs a Unix system")
        );
        let part = Part {
            is_enabled: false,
            ..part
        };
        assert!(
            part.absence("run", true)
                .unwrap()
                .to_string()
                .contains("--features run")
        );
    }
}
