//! What the output folders hold, found without following a symbolic link.

use std::collections::BTreeSet;
use std::fs::{self, FileType};
use std::io::ErrorKind;
use std::path::Path;

use foldhash::{HashMap, HashMapExt};
use itertools::Itertools;
use rayon::prelude::*;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};
use wptsmith_core::files;
use wptsmith_core::source::display_path;

use crate::output::Output;
use crate::plan::Plan;
use crate::tree::provenance::Ledger;
use crate::tree::write;

pub struct Survey {
    /// For each output of the plan, whether its file exists.
    pub exists: Vec<bool>,
    /// Every other entry under the plan's folders or on the way to a scattered file, by its path from the output root.
    pub others: HashMap<String, FileType>,
}

/// It is an error if anything but a real folder or file stands where the plan needs one.
pub fn survey(plan: &Plan, root: &Path, ledger: &Ledger) -> Result<Survey> {
    // The user chose `--out`, so it may be a link. `generated` may have come with a pull request.
    if plan.workspace.out.is_none()
        && let Some(kind) = kind_of(root)?.filter(|kind| !kind.is_dir())
    {
        return Err(obstacle(root, kind, "folder").into());
    }
    let folders = plan
        .folders
        .iter()
        .map(|(_, folder)| folder)
        .unique()
        .collect_vec();
    let walks: Result<Vec<_>> = folders
        .into_par_iter()
        .map(|folder| walk(root, folder))
        .collect();
    let mut others = HashMap::with_capacity(plan.outputs.len());
    for entries in walks? {
        others.extend(entries);
    }

    add_surroundings(root, ledger.scattered_paths(plan), &mut others)?;

    let mut faults = Diagnostics::default();
    let mut require =
        |path: &str, found: Option<FileType>, is_fit: fn(&FileType) -> bool, needed| {
            if let Some(kind) = found.filter(|kind| !is_fit(kind)) {
                faults.push(obstacle(&root.join(path), kind, needed));
            }
        };
    for folder in folders_of(plan.outputs.iter().map(|output| output.path.as_str())) {
        require(
            folder,
            others.get(folder).copied(),
            FileType::is_dir,
            "folder",
        );
    }
    let mut exists = Vec::with_capacity(plan.outputs.len());
    for Output { path, .. } in &plan.outputs {
        let found = others.remove(path);
        require(path, found, FileType::is_file, "file");
        exists.push(found.is_some());
    }
    faults.or(Survey { exists, others })
}

/// The way to `folder`, as far as real folders lead, and then all that it holds.
fn walk(root: &Path, folder: &str) -> Result<Vec<(String, FileType)>> {
    let mut entries = Vec::new();
    for ancestor in ancestors(folder).chain([folder]) {
        let kind = kind_of(&root.join(ancestor))?;
        entries.extend(kind.map(|kind| (ancestor.to_owned(), kind)));
        if !kind.is_some_and(|kind| kind.is_dir()) {
            return Ok(entries);
        }
    }
    entries.append(&mut descendants(root, folder)?);
    Ok(entries)
}

/// Adds what each folder above `paths` holds, without going into its other folders. They may hold all of WPT.
fn add_surroundings<'a>(
    root: &Path,
    paths: impl Iterator<Item = &'a str>,
    entries: &mut HashMap<String, FileType>,
) -> Result<()> {
    let mut paths = paths.peekable();
    if paths.peek().is_none() || !root.is_dir() {
        return Ok(());
    }
    entries.extend(children(root, "")?);
    for folder in folders_of(paths) {
        if entries.get(folder).is_some_and(FileType::is_dir) {
            entries.extend(children(root, folder)?);
        }
    }
    Ok(())
}

fn children(root: &Path, folder: &str) -> Result<Vec<(String, FileType)>> {
    let separator = if folder.is_empty() { "" } else { "/" };
    let path = root.join(folder);
    let failure = |error| Diagnostic::io("read", &path, &error);
    let mut entries = Vec::new();
    for entry in fs::read_dir(&path).map_err(failure)? {
        let entry = entry.map_err(failure)?;
        // A name that is not Unicode is none of ours.
        if let Some(name) = entry.file_name().to_str() {
            entries.push((
                [folder, separator, name].concat(),
                entry.file_type().map_err(failure)?,
            ));
        }
    }
    Ok(entries)
}

fn descendants(root: &Path, folder: &str) -> Result<Vec<(String, FileType)>> {
    let mut entries = children(root, folder)?;
    let inner = entries
        .iter()
        .filter(|(path, kind)| kind.is_dir() && !write::is_temporary(path))
        .collect_vec();
    let deeper: Result<Vec<_>> = inner
        .into_par_iter()
        .map(|(folder, _)| descendants(root, folder))
        .collect();
    entries.extend(deeper?.into_iter().flatten());
    Ok(entries)
}

/// The folders that hold `paths`, each after its parent.
pub fn folders_of<'a>(paths: impl Iterator<Item = &'a str>) -> BTreeSet<&'a str> {
    paths
        .dedup_by(|a, b| files::folder_of(a) == files::folder_of(b))
        .flat_map(ancestors)
        .collect()
}

/// The folders above `path`, from the top.
pub fn ancestors(path: &str) -> impl Iterator<Item = &str> {
    path.match_indices('/').map(|(end, _)| &path[..end])
}

pub fn kind_of(path: &Path) -> Result<Option<FileType>> {
    match fs::symlink_metadata(path) {
        Ok(metadata) => Ok(Some(metadata.file_type())),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        Err(error) => Err(Diagnostic::io("read", path, &error).into()),
    }
}

pub fn obstacle(path: &Path, kind: FileType, needed: &str) -> Diagnostic {
    let path = display_path(path);
    if kind.is_symlink() {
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
