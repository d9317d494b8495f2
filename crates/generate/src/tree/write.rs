//! Changing the disk so that no file is ever seen in part.
//!
//! All new content is first written under temporary names. Only then, when a full disk or a read-only
//! folder would have shown, are orphans deleted and the files renamed into place. A new folder is
//! renamed as a whole, since renaming a file costs as much as writing it.

use std::cmp::Reverse;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use foldhash::HashMap;
use itertools::Itertools;
use rayon::prelude::*;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};
use wptsmith_core::files::folder_of;
use wptsmith_core::staging::TEMPORARY_PREFIX;

use crate::output::Output;
use crate::plan::Plan;
use crate::tree::compare::Comparison;
use crate::tree::provenance::LEDGER_NAME;
use crate::tree::survey::{ancestors, folders_of};

/// The most files that one thread writes in a row.
const BATCH: usize = 1024;

pub fn is_temporary(path: &str) -> bool {
    path.rsplit('/')
        .next()
        .is_some_and(|name| name.starts_with(TEMPORARY_PREFIX))
}

/// Files and folders that wait under a temporary name, by their final paths.
struct Stage<'a> {
    root: &'a Path,
    temporary: HashMap<&'a str, PathBuf>,
}

impl<'a> Stage<'a> {
    fn new(plan: &Plan, root: &'a Path, new_folders: &[&'a str], files: &[&'a Output]) -> Self {
        let mut stage = Self {
            root,
            temporary: HashMap::default(),
        };
        let process = std::process::id();
        // The next run looks for leftovers only inside the plan's folders, and on the way to scattered files.
        let scattered = files
            .iter()
            .filter(|file| file.origin.suite.describe().writes_anywhere());
        let on_the_way = folders_of(scattered.map(|file| file.path.as_str()));
        let inner_folders = new_folders
            .iter()
            .copied()
            .filter(|folder| plan.suite_holding(folder).is_some() || on_the_way.contains(folder));
        for (index, path) in inner_folders
            .chain(files.iter().map(|file| file.path.as_str()))
            .enumerate()
        {
            if !ancestors(path).any(|folder| stage.temporary.contains_key(folder)) {
                stage.temporary.insert(
                    path,
                    root.join(path)
                        .with_file_name(format!("{TEMPORARY_PREFIX}{process}-{index}")),
                );
            }
        }
        stage
    }

    /// Where `path` is until the renaming.
    fn place(&self, path: &str) -> PathBuf {
        if let Some(temporary) = self.temporary.get(path) {
            return temporary.clone();
        }
        for folder in ancestors(path) {
            if let Some(temporary) = self.temporary.get(folder) {
                return temporary.join(&path[folder.len() + 1..]);
            }
        }
        self.root.join(path)
    }

    fn write(&self, path: &str, bytes: &[u8]) -> Result<()> {
        let written = File::create_new(self.place(path)).and_then(|mut file| file.write_all(bytes));
        written.map_err(self.failure("write", path))
    }

    fn rename(&self, path: &str) -> Result<()> {
        fs::rename(self.place(path), self.root.join(path)).map_err(self.failure("write", path))
    }

    fn failure(&self, verb: &str, path: &str) -> impl FnOnce(io::Error) -> Diagnostics {
        move |error| Diagnostic::io(verb, &self.root.join(path), &error).into()
    }
}

pub fn apply(
    plan: &Plan,
    root: &Path,
    comparison: &Comparison<'_>,
    deletes_orphans: bool,
) -> Result<()> {
    let files = comparison
        .missing
        .iter()
        .chain(&comparison.changed)
        .copied()
        .collect_vec();
    let mut stage = Stage::new(plan, root, &comparison.new_folders, &files);
    let staged = stage.temporary.keys().copied().sorted().collect_vec();
    for leftover in &comparison.leftovers {
        remove_temporary(&root.join(leftover)).map_err(stage.failure("delete", leftover))?;
    }
    if comparison.ledger.is_some() {
        // No survey covers the root, so this name is fixed, and a leftover goes here.
        let temporary = root.join(format!("{TEMPORARY_PREFIX}ledger"));
        drop(fs::remove_file(&temporary));
        stage.temporary.insert(LEDGER_NAME, temporary);
    }

    // Images are encoded first and side by side, so that no writer waits for another's.
    let images = files
        .iter()
        .filter(|file| file.bytes.known_len().is_none())
        .unique_by(|file| file.bytes.id());
    images
        .par_bridge()
        .for_each(|image| _ = image.bytes.shared());

    let write = || {
        for folder in &comparison.new_folders {
            fs::create_dir_all(stage.place(folder)).map_err(stage.failure("create", folder))?;
        }
        // Threads that create files in one folder wait for each other. With the fullest first, they end together.
        let batches = files
            .chunk_by(|a, b| folder_of(&a.path) == folder_of(&b.path))
            .flat_map(|batch| batch.chunks(BATCH));
        let batches = batches
            .sorted_by_key(|batch| Reverse(batch.len()))
            .par_bridge();
        batches.try_for_each(|batch| {
            batch
                .iter()
                .try_for_each(|file| stage.write(&file.path, &file.bytes))
        })?;
        if let Some(text) = &comparison.ledger {
            stage.write(LEDGER_NAME, text.as_bytes())?;
        }

        // The old ledger proves the orphans, so they go before it does; and the new one precedes the files it lists.
        if deletes_orphans {
            for orphan in &comparison.orphans {
                fs::remove_file(root.join(orphan)).map_err(stage.failure("delete", orphan))?;
            }
        }
        if comparison.ledger.is_some() {
            stage.rename(LEDGER_NAME)?;
        }
        staged.par_iter().try_for_each(|path| stage.rename(path))
    };
    let result = write();

    if result.is_err() {
        stage
            .temporary
            .values()
            .for_each(|temporary| drop(remove_temporary(temporary)));
        remove_if_empty(root, comparison.new_folders.iter().copied());
    } else if deletes_orphans {
        remove_if_empty(
            root,
            folders_of(comparison.orphans.iter().map(String::as_str)).into_iter(),
        );
    }
    result
}

fn remove_temporary(path: &Path) -> io::Result<()> {
    if path.symlink_metadata()?.is_dir() {
        fs::remove_dir_all(path)
    } else {
        fs::remove_file(path)
    }
}

fn remove_if_empty<'a>(root: &Path, parents_first: impl DoubleEndedIterator<Item = &'a str>) {
    parents_first
        .rev()
        .for_each(|folder| drop(fs::remove_dir(root.join(folder))));
}
