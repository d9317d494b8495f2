//! Finds the families of hand-written tests under some folders.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::ensure;
use rayon::prelude::*;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics};
use wptsmith_core::files::{absolute, slashed};
use wptsmith_core::source::{display_path, read_up_to};
use wptsmith_generate::workspace::Embedded;
use wptsmith_lint::roots;
use wptsmith_lint::words::LEAST_LIKENESS;
use wptsmith_pages::{name, script};

use crate::kinship::{self, Words};
use crate::{companions, destination, limits, original};

pub const FEWEST_FILES: usize = 4;

pub struct Found {
    /// Absolute, sorted, and of one folder.
    pub files: Vec<PathBuf>,
    pub bytes: usize,
}

impl Found {
    /// The bytes of all but one file.
    fn gain(&self) -> usize {
        self.bytes - self.bytes / self.files.len()
    }
}

/// Those with most to gain come first.
pub fn find(
    folders: &[PathBuf],
    named_root: Option<&Path>,
    embedded: Embedded,
) -> anyhow::Result<Vec<Found>> {
    let named_root = named_root.map(absolute).transpose()?;
    // Each test's path from its root, by its folder and its own path.
    let mut tests: BTreeMap<PathBuf, BTreeMap<PathBuf, String>> = BTreeMap::new();
    let mut generated: BTreeMap<PathBuf, BTreeSet<String>> = BTreeMap::new();
    for folder in folders {
        let folder = absolute(folder)?;
        ensure!(folder.is_dir(), "{} is not a folder", display_path(&folder));
        let root = roots::of(&folder, named_root.as_deref())?;
        if !generated.contains_key(&root) {
            generated.insert(root.clone(), destination::generated_paths(&root, embedded)?);
        }
        let is_wpt = roots::is_wpt(&root);
        for file in roots::files_under(&folder)? {
            let path = slashed(file.strip_prefix(&root).unwrap_or(&file));
            let is_test = (name::is_markup(&path) || script::is_test(&path))
                && !companions::is_reference(&path)
                && !(is_wpt && name::is_support(&path));
            if is_test && !generated[&root].contains(&path) {
                tests
                    .entry(file.with_file_name(""))
                    .or_default()
                    .insert(file, path);
            }
        }
    }
    tests.retain(|_, files| files.len() >= FEWEST_FILES);
    let by_folder: anyhow::Result<Vec<_>> = wptsmith_core::threads::install(|| {
        tests
            .par_iter()
            .map(|(_, files)| in_folder(files))
            .collect()
    });
    let mut all: Vec<Found> = by_folder?.into_iter().flatten().collect();
    all.sort_by_key(|found| Reverse(found.gain()));
    Ok(all)
}

fn in_folder(tests: &BTreeMap<PathBuf, String>) -> anyhow::Result<Vec<Found>> {
    let (mut files, mut words) = (Vec::new(), Vec::new());
    for (file, path) in tests {
        let bytes = read_up_to(file, limits::FILE_BYTES + 1)
            .map_err(|error| Diagnostics::from(Diagnostic::io("read", file, &error)))?;
        if original::obstacle(path, &bytes).is_none() && !file.is_symlink() {
            files.push((file, bytes.len()));
            words.push(Words::of(&String::from_utf8_lossy(&bytes)));
        }
    }
    let groups = kinship::groups(&words, LEAST_LIKENESS)
        .into_iter()
        .filter(|group| group.len() >= FEWEST_FILES);
    let found = groups.map(|group| Found {
        files: group.iter().map(|place| files[*place].0.clone()).collect(),
        bytes: group.iter().map(|place| files[*place].1).sum(),
    });
    Ok(found.collect())
}
