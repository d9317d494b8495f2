//! Changing the metadata folder so that no file is seen in part, and nothing outside it is touched.

use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::source::display_path;
use wptsmith_core::staging::Staged;

use crate::update::Change;

/// The file to write for `name`, with links resolved. It is an error if they lead out of the folder.
pub fn target(folder: &Path, name: &str) -> Result<PathBuf> {
    let path = folder.join(name);
    let Ok(real_folder) = folder.canonicalize() else {
        return Ok(path);
    };
    let existing = path
        .ancestors()
        .find(|ancestor| ancestor.symlink_metadata().is_ok())
        .unwrap_or(folder);
    let real = existing
        .canonicalize()
        .map_err(|error| Diagnostic::io("follow", existing, &error))?;
    if !real.starts_with(real_folder) {
        let message = format!(
            "a link leads {} outside the metadata folder",
            display_path(&path)
        );
        return Err(Diagnostic::unlocated(message).into());
    }
    Ok(if existing == path { real } else { path })
}

/// Writes all content under temporary names first, so that a full disk or a read-only folder changes nothing.
pub fn apply(changes: &[Change]) -> Result<()> {
    let result = replace(changes);
    for change in changes
        .iter()
        .filter(|change| change.after.is_empty() || result.is_err())
    {
        let parents = Path::new(&change.name)
            .ancestors()
            .skip(1)
            .filter(|parent| !parent.as_os_str().is_empty());
        // Only an empty folder can be removed.
        for parent in parents {
            let _ = fs::remove_dir(change.folder.join(parent));
        }
    }
    result
}

fn replace(changes: &[Change]) -> Result<()> {
    let stage = |change: &Change| {
        let folder = change.target.with_file_name("");
        fs::create_dir_all(folder)
            .map_err(|error| Diagnostic::io("write", &change.target, &error))?;
        Staged::file(&change.target, change.after.as_bytes())
    };
    let written = changes.par_iter().filter(|change| !change.after.is_empty());
    // Collecting in two steps makes the error that of the first file, whichever thread is faster.
    let staged: Vec<Result<_>> = written.map(stage).collect();
    let staged: Vec<_> = staged.into_iter().collect::<Result<_>>()?;
    staged.into_iter().try_for_each(Staged::commit)?;
    for change in changes.iter().filter(|change| change.after.is_empty()) {
        let path = change.folder.join(&change.name);
        fs::remove_file(&path).map_err(|error| Diagnostic::io("delete", &path, &error))?;
    }
    Ok(())
}
