//! `wptsmith import`

use std::path::{Path, PathBuf};

use clap::Args;
use wptsmith_core::diagnostic::counted;
use wptsmith_core::source::display_path;
use wptsmith_import::{self as import, Commands, Imported, Request, shell_path};

use crate::console::Console;
use crate::{Outcome, embedded};

/// Turn a family of hand-written tests into a definition
#[derive(Args)]
#[command(after_help = "\
Examples:
  wptsmith import --find css/css-flexbox
  wptsmith import css/a/b-*.html --out css/a/tools/b.yaml

The definition gives the files back byte for byte. No test changes, and no file is replaced.
If the files are too unlike, nothing is written and the exit status is 1.")]
pub struct Arguments {
    /// The tests, or with --find the folders
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// The definition file to write; its templates go beside it
    #[arg(long, value_name = "FILE", required_unless_present = "find")]
    out: Option<PathBuf>,
    /// List the families in the folders, those with most to gain first
    #[arg(long, conflicts_with = "out")]
    find: bool,
    /// The folder from which the tests' paths lead [default: the WPT checkout around them]
    #[arg(long, value_name = "DIR")]
    root: Option<PathBuf>,
}

pub fn run(arguments: &Arguments, console: &Console) -> anyhow::Result<Outcome> {
    let root = arguments.root.as_deref();
    let Some(definition) = &arguments.out else {
        return list_families(&arguments.paths, root, console);
    };
    let request = Request {
        files: &arguments.paths,
        definition,
        root,
        embedded: embedded(),
    };
    match import::import(&request)? {
        import::Outcome::Imported(imported) => {
            report(&imported, console)?;
            Ok(Outcome::Success)
        }
        import::Outcome::TooUnlike { reason, subsets } => {
            console.print(format_args!(
                "The files are too unlike: {reason}. Nothing was written."
            ))?;
            console.print(if subsets.is_empty() {
                "No subset was found that would work."
            } else {
                "These subsets would work:"
            })?;
            let mut commands = Commands::default();
            for files in &subsets {
                console.print(format_args!(
                    "  {}{}",
                    commands.importing(files),
                    root_option(root)
                ))?;
            }
            Ok(Outcome::Finding)
        }
    }
}

fn root_option(root: Option<&Path>) -> String {
    root.map(|root| format!(" --root {}", shell_path(root)))
        .unwrap_or_default()
}

fn list_families(
    folders: &[PathBuf],
    root: Option<&Path>,
    console: &Console,
) -> anyhow::Result<Outcome> {
    let families = import::find(folders, root, embedded())?;
    let mut commands = Commands::default();
    for family in &families {
        let (count, command) = (family.files.len(), commands.importing(&family.files));
        console.print(format_args!(
            "# {count} files, {} bytes\n{command}{}",
            family.bytes,
            root_option(root)
        ))?;
    }
    let files: usize = families.iter().map(|family| family.files.len()).sum();
    console.note(match families.len() {
        0 => format!(
            "No folder has {} hand-written tests that are alike.",
            import::FEWEST_FILES
        ),
        1 => format!("1 family of {files} files"),
        count => format!("{count} families, {files} files"),
    });
    Ok(Outcome::Success)
}

fn report(imported: &Imported, console: &Console) -> anyhow::Result<()> {
    let draft = &imported.draft;
    for path in &imported.written {
        console.print(format_args!("Created {}", display_path(path)))?;
    }
    if let Some(settings) = &imported.settings {
        console.print(format_args!(
            "Listed the definition in {}",
            display_path(settings)
        ))?;
    }
    let mut files = counted(imported.tests, "test");
    if imported.companions > 0 {
        files += &format!(" and {}", counted(imported.companions, "accompanying file"));
    }
    console.print(format_args!(
        "{files} are now {}: {} bytes in place of {}.",
        draft.shape,
        draft.bytes(),
        imported.original_bytes
    ))?;
    for note in &imported.notes {
        console.print(note)?;
    }
    if !draft.departures.is_empty() {
        console.print("Each of these is in one file alone, and may be a bug. It is kept, and marked by a comment:")?;
    }
    for departure in &draft.departures {
        console.print(format_args!("  {departure}"))?;
    }
    let (definition, root) = (shell_path(&imported.written[0]), shell_path(&imported.root));
    let arguments = match imported.is_in_checkout {
        true if root == "." => String::new(),
        true => format!(" --root {root}"),
        false => format!(" {definition} --out {root}"),
    };
    console.print(format_args!(
        "Next, run `wptsmith generate{arguments}`. It adopts the files and changes none."
    ))
}
