//! Changing the disk so that no file is ever seen in part.
//!
//! All new content is first written under temporary names. Only then, when a full disk or a read-only
//! folder would have shown, are orphans deleted and the files renamed into place.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::super::diagnostic::{Diagnostic, Diagnostics, Result};
use super::compare::Comparison;
use super::provenance::LEDGER_NAME;
use super::survey::folders_of;

const TEMPORARY_PREFIX: &str = ".wptsmith-tmp-";

pub fn is_temporary(path: &str) -> bool {
    path.rsplit('/').next().is_some_and(|name| name.starts_with(TEMPORARY_PREFIX))
}

struct Staged<'a> {
    bytes: &'a [u8],
    temporary: PathBuf,
    target: PathBuf,
}

pub fn apply(root: &Path, comparison: &Comparison<'_>, deletes_orphans: bool) -> Result<()> {
    let failed = |verb, path: &Path, error: io::Error| Diagnostics::from(Diagnostic::io(verb, path, &error));
    let remove =
        |path: &String| fs::remove_file(root.join(path)).map_err(|error| failed("delete", &root.join(path), error));
    comparison.leftovers.iter().try_for_each(remove)?;

    let process = std::process::id();
    let outputs = comparison.missing.iter().chain(&comparison.changed).enumerate();
    let mut files: Vec<Staged<'_>> = outputs
        .map(|(index, output)| {
            let target = root.join(&output.path);
            Staged {
                bytes: &output.bytes,
                temporary: target.with_file_name(format!("{TEMPORARY_PREFIX}{process}-{index}")),
                target,
            }
        })
        .collect();
    if let Some(text) = &comparison.ledger {
        // No survey covers the root, so this name is fixed, and a leftover goes here.
        let temporary = root.join(format!("{TEMPORARY_PREFIX}ledger"));
        drop(fs::remove_file(&temporary));
        files.push(Staged { bytes: text.as_bytes(), temporary, target: root.join(LEDGER_NAME) });
    }

    let mut new_folders = Vec::new();
    let mut write = || {
        for folder in folders_of(comparison.missing.iter().map(|output| output.path.as_str())) {
            match fs::create_dir(root.join(folder)) {
                Ok(()) => new_folders.push(folder),
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                Err(error) => return Err(failed("create", &root.join(folder), error)),
            }
        }
        files.par_iter().try_for_each(|file| {
            let written = File::create_new(&file.temporary).and_then(|mut temporary| temporary.write_all(file.bytes));
            written.map_err(|error| failed("write", &file.target, error))
        })?;
        // The old ledger proves the orphans, so they go before it does; and the new one precedes the files it lists.
        if deletes_orphans {
            comparison.orphans.iter().try_for_each(remove)?;
        }
        let rename = |file: &Staged<'_>| {
            fs::rename(&file.temporary, &file.target).map_err(|error| failed("write", &file.target, error))
        };
        let (outputs, ledger) = files.split_at(files.len() - usize::from(comparison.ledger.is_some()));
        ledger.iter().try_for_each(rename)?;
        outputs.par_iter().try_for_each(rename)
    };
    let result = write();

    if result.is_err() {
        files.iter().for_each(|file| drop(fs::remove_file(&file.temporary)));
        remove_if_empty(root, new_folders.into_iter());
    } else if deletes_orphans {
        remove_if_empty(root, folders_of(comparison.orphans.iter().map(String::as_str)).into_iter());
    }
    result
}

fn remove_if_empty<'a>(root: &Path, parents_first: impl DoubleEndedIterator<Item = &'a str>) {
    parents_first.rev().for_each(|folder| drop(fs::remove_dir(root.join(folder))));
}
