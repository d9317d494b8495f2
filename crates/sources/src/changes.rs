//! Which files a branch has changed.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use wptsmith_core::diagnostic::{Diagnostic, Result};

use crate::git::{Repository, path_of};
use crate::view::{repository_around, resolve};

/// Where a branch is likely to be merged. Of those that exist, the one that it left last counts.
const MAIN_BRANCHES: [&str; 7] = [
    "upstream/main",
    "upstream/master",
    "origin/HEAD",
    "origin/main",
    "origin/master",
    "main",
    "master",
];

/// The files of the work tree around `place` that differ from where its branch left `revision`, or else the main branch.
///
/// New files count, whether or not git tracks them, and so do deleted ones.
pub fn changed_files(place: &Path, revision: Option<&str>) -> Result<BTreeSet<PathBuf>> {
    let repository = repository_around(place)?;
    let base = match revision {
        Some(name) => {
            let id = resolve(&repository, name)?;
            // A shallow clone may not show where two commits meet.
            fork_point(&repository, &[&id]).unwrap_or(id)
        }
        None => main_fork_point(&repository)?,
    };
    let tracked = [
        "diff",
        "--name-only",
        "--no-renames",
        "--no-relative",
        "-z",
        &base,
        "--",
    ];
    let untracked = ["ls-files", "--others", "--exclude-standard", "-z"];
    let mut files = BTreeSet::new();
    for arguments in [&tracked[..], &untracked] {
        let listing = repository.run(arguments, b"").map_err(|error| {
            Diagnostic::unlocated(format!("git cannot list the changes: {error}"))
        })?;
        let names = listing
            .split(|&byte| byte == 0)
            .filter(|name| !name.is_empty());
        files.extend(names.map(|name| repository.top.join(path_of(name))));
    }
    Ok(files)
}

fn main_fork_point(repository: &Repository) -> Result<String> {
    let ids: Vec<String> = MAIN_BRANCHES
        .iter()
        .filter_map(|name| resolve(repository, name).ok())
        .collect();
    let ids: Vec<&str> = ids.iter().map(String::as_str).collect();
    fork_point(repository, &ids).ok_or_else(|| {
        let error = Diagnostic::unlocated("git shows no commit that this branch shares with `main` or `master`");
        error.help("name the revision to compare with; in a shallow clone, fetch more of the history first").into()
    })
}

/// The latest commit that `HEAD` shares with any of `others`.
fn fork_point(repository: &Repository, others: &[&str]) -> Option<String> {
    let id = repository
        .run(&[&["merge-base", "HEAD"], others].concat(), b"")
        .ok()?;
    Some(String::from_utf8_lossy(id.trim_ascii()).into_owned())
}
