//! What stands in the way of writing a plan, whatever the flags.

use std::path::{Path, PathBuf};

use foldhash::HashMap;
use itertools::Itertools;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};
use wptsmith_core::files;
use wptsmith_core::source::display_path;
use wptsmith_sources::{Kind, View};

use crate::plan::Plan;
use crate::tree::comparison::Comparison;
use crate::tree::ledger::LEDGER_NAME;
use crate::tree::survey::{Survey, ancestors, folders_of};

/// The output root without links. The user chose `--out`, so it may be one. `generated` may have come with a pull request.
pub fn real_root(plan: &Plan, view: &View) -> Result<PathBuf> {
    let root = plan.workspace.output_root();
    if plan.workspace.out.is_some() {
        return Ok(files::real_place(&root));
    }
    match view
        .kind(&root)
        .map_err(|error| Diagnostic::io("read", &root, &error))?
    {
        None | Some(Kind::Folder) => Ok(root),
        Some(kind) => Err(in_the_way(&root, kind, Kind::Folder).into()),
    }
}

/// An error for each place where the plan needs a real folder or file, and something else stands.
pub fn wrong_kinds(plan: &Plan, survey: &Survey<'_>) -> Diagnostics {
    let paths = || plan.outputs.iter().map(|output| output.path.as_str());
    let folders = folders_of(paths())
        .into_iter()
        .map(|path| (path, Kind::Folder));
    let needs = folders.chain(paths().chain([LEDGER_NAME]).map(|path| (path, Kind::File)));
    let fault = |(path, needed): (&str, Kind)| {
        let found = survey.entries.get(path).filter(|found| **found != needed)?;
        Some(in_the_way(
            &plan.workspace.output_root().join(path),
            *found,
            needed,
        ))
    };
    needs.filter_map(fault).collect()
}

fn in_the_way(path: &Path, found: Kind, needed: Kind) -> Diagnostic {
    let path = display_path(path);
    let needed = if needed == Kind::Folder {
        "folder"
    } else {
        "file"
    };
    if found == Kind::Link {
        Diagnostic::unlocated(format!(
            "{path} is a symbolic link, and output is never written through one"
        ))
        .help(format!("remove it, or replace it with a real {needed}"))
    } else {
        Diagnostic::unlocated(format!(
            "{path} is in the way: the output needs a {needed} there"
        ))
        .help("move it away")
    }
}

/// Where case does not count, a new file or folder would be one whose name differs only in case.
///
/// `going` are the files that will be deleted first, sorted.
pub fn case_clashes(
    found: &Comparison<'_>,
    going: &[String],
    survey: &mut Survey<'_>,
) -> Result<Diagnostics> {
    let mut faults = Diagnostics::default();
    if found.missing.is_empty() {
        return Ok(faults);
    }
    let names = survey.entries.keys().sorted();
    let existing: HashMap<String, String> = names
        .map(|path| (path.to_lowercase(), path.clone()))
        .collect();
    let mut new_folders = found.new_folders.iter().peekable();
    for output in &found.missing {
        let path = output.path.as_str();
        let folders = ancestors(path).filter(|folder| new_folders.next_if_eq(&folder).is_some());
        for new in folders.chain([path]) {
            let Some(other) = existing.get(&new.to_lowercase()) else {
                continue;
            };
            let is_inside = |path: &str| Path::new(path).starts_with(other);
            survey.list_below(is_inside)?;
            let files = survey
                .entries
                .iter()
                .filter(|(path, kind)| **kind != Kind::Folder && is_inside(path));
            let files = files.map(|(path, _)| path).collect_vec();
            let all_are_among = |paths: &[String]| {
                !files.is_empty() && files.iter().all(|path| paths.binary_search(path).is_ok())
            };
            if !all_are_among(going) {
                let message = format!(
                    "`{new}` differs only in case from the existing `{other}`, so they collide on macOS and Windows"
                );
                let help = match all_are_among(&found.orphans) {
                    true => "no definition gives that any more, and `--prune` deletes it",
                    false => "rename one of them",
                };
                faults.push(Diagnostic::error(&output.origin.definition, message).help(help));
            }
        }
    }
    Ok(faults)
}
