//! Changing the disk so that no file is ever seen in part, and none is forgotten.
//!
//! First a journal names all that is to be written, so that a later run knows each file and each temporary name, wherever
//! this one is killed. All new content is then written under temporary names. Only then, when a full disk or a read-only
//! folder would have shown, are orphans deleted and the files renamed into place. The ledger goes last.

use std::cmp::Reverse;
use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use foldhash::HashMap;
use itertools::Itertools;
use rayon::prelude::*;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};
use wptsmith_core::files::folder_of;
use wptsmith_core::staging::{self, Staged};

use crate::output::Output;
use crate::tree::comparison::Comparison;
use crate::tree::ledger::{JOURNAL_NAME, LEDGER_NAME};
use crate::tree::survey::{ancestors, folders_of};

/// The most files that one thread writes in a row.
const BATCH: usize = 1024;

pub fn apply(root: &Path, comparison: &Comparison<'_>) -> Result<()> {
    let delete = |path: &str| {
        let path = root.join(path);
        staging::remove(&path)
            .map_err(|error| Diagnostics::from(Diagnostic::io("delete", &path, &error)))
    };
    comparison
        .leftovers
        .iter()
        .try_for_each(|path| delete(path))?;
    let journal = root.join(JOURNAL_NAME);
    let was_interrupted = journal.exists();
    if let Some(text) = &comparison.journal {
        Staged::file(&journal, text.as_bytes())?.commit()?;
    }
    let new_ledger = comparison.ledger.as_deref();
    let staged = stage(root, comparison).and_then(|files| {
        let text = new_ledger.filter(|text| !text.is_empty());
        Ok((
            files,
            text.map(|text| Staged::file(&root.join(LEDGER_NAME), text.as_bytes()))
                .transpose()?,
        ))
    });
    if staged.is_err() && !was_interrupted {
        drop(fs::remove_file(&journal));
    }
    let (files, ledger) = staged?;

    if comparison.deletes_orphans {
        // A page proves the `.headers` file that sorts after it, so that goes first.
        comparison
            .orphans
            .iter()
            .rev()
            .try_for_each(|path| delete(path))?;
        for folder in folders_of(comparison.orphans.iter().map(String::as_str))
            .iter()
            .rev()
        {
            // Only an empty folder can be removed.
            drop(fs::remove_dir(root.join(folder)));
        }
    }
    files.into_par_iter().try_for_each(Staged::commit)?;
    match ledger {
        Some(ledger) => ledger.commit()?,
        None if new_ledger.is_some() => delete(LEDGER_NAME)?,
        None => {}
    }
    if was_interrupted || comparison.journal.is_some() {
        delete(JOURNAL_NAME)?;
    }
    Ok(())
}

/// Writes all new content under temporary names. A new folder is staged as a whole, since renaming a file costs as much as writing it.
fn stage(root: &Path, comparison: &Comparison<'_>) -> Result<Vec<Staged>> {
    let mut folders: HashMap<&str, Staged> = HashMap::default();
    let inside = |folders: &HashMap<&str, Staged>, path: &str| {
        let (top, staged) = ancestors(path).find_map(|folder| folders.get_key_value(folder))?;
        Some(staged.temporary_path().join(&path[top.len() + 1..]))
    };
    for &folder in &comparison.new_folders {
        let path = root.join(folder);
        match inside(&folders, folder) {
            Some(place) => {
                fs::create_dir(place).map_err(|error| Diagnostic::io("create", &path, &error))?
            }
            None => _ = folders.insert(folder, Staged::folder(&path)?),
        }
    }

    let files = comparison
        .missing
        .iter()
        .chain(&comparison.changed)
        .copied()
        .collect_vec();
    // Images are encoded first and side by side, so that no writer waits for another's.
    let images = files.iter().filter(|file| file.bytes.known_len().is_none());
    images
        .unique_by(|file| file.bytes.id())
        .par_bridge()
        .for_each(|image| _ = image.bytes.shared());

    let write = |file: &&Output| match inside(&folders, &file.path) {
        Some(place) => File::create_new(place)
            .and_then(|mut new| new.write_all(&file.bytes))
            .map_err(|error| Diagnostic::io("write", &root.join(&file.path), &error).into())
            .err()
            .map(Err),
        None => Some(Staged::file(&root.join(&file.path), &file.bytes)),
    };
    // Threads that create files in one folder wait for each other. With the fullest first, they end together.
    let batches = files
        .chunk_by(|a, b| folder_of(&a.path) == folder_of(&b.path))
        .flat_map(|batch| batch.chunks(BATCH))
        .sorted_by_key(|batch| Reverse(batch.len()));
    let staged = batches
        .par_bridge()
        .flat_map_iter(|batch| batch.iter().filter_map(write));
    let mut staged: Vec<Staged> = staged.collect::<Result<_>>()?;
    staged.extend(folders.into_values());
    Ok(staged)
}
