//! `wptsmith template`

use clap::Args;
use itertools::Itertools;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, alternatives};

use crate::Outcome;
use crate::console::Console;

/// List the default templates, or print one to start your own from
#[derive(Args)]
#[command(after_help = "\
Examples:
  wptsmith template
  wptsmith template general/parts.jinja > templates/general/parts.jinja")]
pub struct Arguments {
    /// The template to print, with or without its suite's folder
    name: Option<String>,
}

pub fn run(arguments: &Arguments, console: &Console) -> anyhow::Result<Outcome> {
    let templates = crate::embedded().iter().copied();
    let templates: Vec<_> = templates.filter(|(path, _)| is_default(path)).collect();
    let paths = templates.iter().map(|(path, _)| *path);
    let Some(name) = &arguments.name else {
        console.print(paths.sorted().join("\n"))?;
        return Ok(Outcome::Success);
    };
    let name = name.strip_prefix("templates/").unwrap_or(name);
    let is_named = |path: &str| path == name || bare(path) == name;
    let named: Vec<_> = templates
        .iter()
        .filter(|(path, _)| is_named(path))
        .collect();
    let error = match named[..] {
        [(path, bytes)] => {
            console.print_bytes(bytes)?;
            console.note(where_to_save(path));
            return Ok(Outcome::Success);
        }
        [] => Diagnostic::unlocated(format!("there is no default template `{name}`"))
            .help("`wptsmith template` lists them")
            .suggest(name, paths.flat_map(|path| [path, bare(path)])),
        _ => {
            let choices = alternatives(named.iter().map(|(path, _)| *path));
            Diagnostic::unlocated(format!("several suites have a template `{name}`"))
                .help(format!("write {choices}"))
        }
    };
    Err(Diagnostics::from(error).into())
}

/// The binary also holds resources, and templates that only this project's own definitions use.
fn is_default(path: &str) -> bool {
    !bare(path).starts_with("resources/")
        && (!path.starts_with("general/") || path.ends_with(".jinja"))
}

/// The path without its suite's folder.
fn bare(path: &str) -> &str {
    path.split_once('/').map_or(path, |(_, name)| name)
}

fn where_to_save(path: &str) -> String {
    let elsewhere = if path.starts_with("general/") {
        "elsewhere, beside the definition file"
    } else {
        "in a WPT checkout, in html/canvas/tools/templates/"
    };
    format!("To replace the default, save this as templates/{path} in a project; {elsewhere}.")
}
