//! What the output folders hold, found without following a symbolic link.

use std::collections::BTreeSet;
use std::fs::{self, FileType};
use std::io::ErrorKind;
use std::path::Path;

use foldhash::HashMap;
use itertools::Itertools;
use rayon::prelude::*;
use walkdir::WalkDir;

use super::super::diagnostic::{Diagnostic, Diagnostics, Result};
use super::super::files;
use super::super::plan::Plan;
use super::super::source::display_path;
use super::write;

/// Every entry under the plan's folders, by its path from the output root.
///
/// It is an error if anything but a real folder or file stands where the plan needs one.
pub fn survey(plan: &Plan, root: &Path) -> Result<HashMap<String, FileType>> {
    // The user chose `--out`, so it may be a link. `generated` may have come with a pull request.
    if plan.workspace.out.is_none()
        && let Some(kind) = kind_of(root)?.filter(|kind| !kind.is_dir())
    {
        return Err(obstacle(root, kind, "folder").into());
    }
    let folders = plan.folders.iter().map(|(_, folder)| folder).unique().collect_vec();
    let walks: Result<Vec<_>> = folders.into_par_iter().map(|folder| walk(root, folder)).collect();
    let mut entries = HashMap::default();
    walks?.into_iter().for_each(|walk| entries.extend(walk));

    let mut faults = Diagnostics::default();
    let mut require = |path: &str, is_fit: fn(&FileType) -> bool, needed| {
        if let Some(&kind) = entries.get(path).filter(|kind| !is_fit(kind)) {
            faults.push(obstacle(&root.join(path), kind, needed));
        }
    };
    for folder in folders_of(plan.outputs.iter().map(|output| output.path.as_str())) {
        require(folder, FileType::is_dir, "folder");
    }
    for output in &plan.outputs {
        require(&output.path, FileType::is_file, "file");
    }
    faults.or(entries)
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
    let top = root.join(folder);
    let mut walk = WalkDir::new(&top).min_depth(1).into_iter();
    while let Some(entry) = walk.next() {
        let entry = entry.map_err(|error| files::walk_error(error, &top))?;
        // A name that is not Unicode is none of ours.
        let Ok(relative) = str::from_utf8(&entry.path().as_os_str().as_encoded_bytes()[top.as_os_str().len()..]) else {
            continue;
        };
        let path = [folder, &relative.replace(std::path::MAIN_SEPARATOR, "/")].concat();
        if entry.file_type().is_dir() && write::is_temporary(&path) {
            walk.skip_current_dir();
        }
        entries.push((path, entry.file_type()));
    }
    Ok(entries)
}

/// The folders that hold `paths`, each after its parent.
pub fn folders_of<'a>(paths: impl Iterator<Item = &'a str>) -> BTreeSet<&'a str> {
    paths
        .dedup_by(|a, b| a.rsplit_once('/').map(|(folder, _)| folder) == b.rsplit_once('/').map(|(folder, _)| folder))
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
        Diagnostic::unlocated(format!("{path} is a symbolic link, and output is never written through one"))
            .help(format!("remove it, or replace it with a real {needed}"))
    } else {
        Diagnostic::unlocated(format!("{path} is in the way: the output needs a {needed} there")).help("move it away")
    }
}
