//! Updating metadata from reports: first a plan of all changes, which writes nothing, and then the writing.

mod allowances;
mod editor;
mod files;
mod inherited;
pub(crate) mod properties;
mod results;
mod rules;
mod separate;
mod sharing;
mod stand_ins;
mod statuses;
mod write;

use std::collections::BTreeMap;
use std::path::PathBuf;

use foldhash::HashMap;
use itertools::Itertools;
use rayon::prelude::*;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};

use crate::Properties;
use crate::file::{FOLDER_FILE, File, Folder, folders_above};
use crate::roots::{Root, Roots};
use crate::update::editor::Settings;
use crate::update::files::FileResults;
use crate::update::properties::{DEFAULT_FILE, PropertiesFile};
use crate::update::results::Results;
use crate::update::rules::Reach;

/// What to do when one configuration gave a test several statuses.
pub enum Intermittent {
    Warn,
    /// With this reason.
    Disable(String),
    Record {
        remove_unseen: bool,
    },
}

pub struct Options {
    /// Whether the reports speak for all configurations.
    pub is_full: bool,
    pub intermittent: Intermittent,
    pub properties_file: Option<PathBuf>,
}

pub struct Change {
    /// The metadata folder, and the file's name in it.
    folder: PathBuf,
    name: String,
    target: PathBuf,
    /// The path as messages show it.
    pub shown: String,
    pub before: Option<String>,
    /// Empty for a file that is deleted.
    pub after: String,
}

pub struct Update {
    /// How many tests have a result.
    pub tests: usize,
    pub changes: Vec<Change>,
    pub warnings: Diagnostics,
}

impl Update {
    /// Each of `metadata` is `DIR`, or `/PREFIX/=DIR` for the tests under a URL prefix.
    pub fn plan(metadata: &[PathBuf], reports: &[PathBuf], options: &Options) -> Result<Self> {
        let roots = Roots::parse(metadata)?;
        for root in roots.all().iter().filter(|root| root.folder.path.exists()) {
            root.folder.require("metadata")?;
        }
        let mut warnings = Diagnostics::default();
        let listed = properties_file(&roots, options, &mut warnings)?;
        let mut results = Results::read(reports, &mut warnings)?;
        files::warn_of_unrecorded(
            &results,
            |path| roots.of_path(path).is_some(),
            &mut warnings,
        );
        for warning in listed
            .iter()
            .flat_map(|listed| absent_properties(listed, &results.runs))
        {
            warnings.push(warning);
        }

        let is_shared = !options.is_full
            && sharing::is_shared_with_other_browsers(&roots, &results.runs, listed.as_ref())?;
        let listed = listed.unwrap_or_default();
        let settings = Settings {
            runs: &results.runs,
            variables: listed.variables(),
            intermittent: &options.intermittent,
            is_full: options.is_full,
            partial_reach: if is_shared {
                Reach::SameBrowser
            } else {
                Reach::Alike
            },
        };
        let mut update = Self {
            tests: 0,
            changes: Vec::new(),
            warnings,
        };
        for root in roots.all() {
            let is_within = |path: &str| {
                roots
                    .of_path(path)
                    .is_some_and(|(found, _)| found.prefix == root.prefix)
            };
            update.plan_root(root, &files::by_file(&results, root, is_within), &settings)?;
        }
        if let Some(change) = update
            .changes
            .iter()
            .duplicates_by(|change| &change.target)
            .next()
        {
            let message = format!(
                "{} is the metadata of tests at two different URLs",
                change.shown
            );
            let help = "give each URL prefix a folder of its own, and link no file to another";
            return Err(Diagnostic::unlocated(message).help(help).into());
        }
        // Freeing millions of names takes long enough to be worth sharing out.
        results
            .tests
            .drain(..)
            .collect_vec()
            .into_par_iter()
            .for_each(drop);
        Ok(update)
    }

    fn plan_root(
        &mut self,
        root: &Root,
        files: &BTreeMap<String, FileResults<'_>>,
        settings: &Settings<'_>,
    ) -> Result<()> {
        let folder = &root.folder;
        let folder_names: foldhash::HashSet<&str> =
            files.keys().flat_map(|name| folders_above(name)).collect();
        let folder_files = all(folder_names
            .into_iter()
            .sorted()
            .collect_vec()
            .into_par_iter()
            .map(|name| Ok((name, folder.read(&format!("{name}{FOLDER_FILE}"))?))))?;
        let folder_files: HashMap<&str, Option<File>> = folder_files.into_iter().collect();
        let edited = all(files
            .iter()
            .collect_vec()
            .into_par_iter()
            .map(|(name, results)| {
                let above = folders_above(name)
                    .flat_map(|name| &folder_files[name])
                    .collect_vec();
                let mut warnings = Diagnostics::default();
                let change = plan_file(folder, name, &above, results, settings, &mut warnings)?;
                Ok((change, warnings))
            }))?;
        for (change, warnings) in edited {
            self.changes.extend(change);
            self.warnings.append(warnings);
        }
        let tests = files.values().flat_map(|file| &file.tests);
        self.tests += tests
            .filter(|test| !test.results.own.seen.is_empty())
            .count();
        Ok(())
    }

    pub fn apply(&self) -> Result<()> {
        write::apply(&self.changes)
    }
}

/// The one that was named, or else the first that a metadata folder holds.
fn properties_file(
    roots: &Roots,
    options: &Options,
    warnings: &mut Diagnostics,
) -> Result<Option<PropertiesFile>> {
    let folders = || roots.all().iter().map(|root| &root.folder.path);
    let found = || {
        folders()
            .map(|folder| folder.join(DEFAULT_FILE))
            .find(|path| path.exists())
    };
    if let Some(path) = options.properties_file.clone().or_else(found) {
        return PropertiesFile::read(&path).map(Some);
    }
    for warning in folders().flat_map(|folder| properties::near_misses(folder)) {
        warnings.push(warning);
    }
    Ok(None)
}

/// The change that `results` make to the file `name`, if any. `folder_files` are its defaults, the nearest first.
fn plan_file(
    folder: &Folder,
    name: &str,
    folder_files: &[&File],
    results: &FileResults<'_>,
    settings: &Settings<'_>,
    warnings: &mut Diagnostics,
) -> Result<Option<Change>> {
    let present = folder.read(name)?;
    let empty = File::new(folder.shown(name), String::new());
    let file = present.as_ref().unwrap_or(&empty);
    let Some(after) = editor::edit(file, folder_files, results, settings, warnings)? else {
        return Ok(None);
    };
    let target = write::target(&folder.path, name)?;
    let before = present.map(|file| format!("{}{}", file.byte_order_mark(), file.text()));
    if before.as_deref().unwrap_or_default() == after {
        return Ok(None);
    }
    Ok(Some(Change {
        folder: folder.path.clone(),
        name: name.to_owned(),
        target,
        shown: folder.shown(name),
        before,
        after,
    }))
}

/// All the values, or else all the errors.
fn all<T: Send>(results: impl ParallelIterator<Item = Result<T>>) -> Result<Vec<T>> {
    let mut errors = Diagnostics::default();
    let mut values = Vec::new();
    for result in results.collect::<Vec<_>>() {
        match result {
            Ok(value) => values.push(value),
            Err(more) => errors.append(more),
        }
    }
    errors.tidied().or(values)
}

fn absent_properties(listed: &PropertiesFile, runs: &[Properties]) -> Vec<Diagnostic> {
    let is_absent =
        |name: &&String| !runs.is_empty() && runs.iter().all(|run| !run.contains_key(*name));
    let warn = |name: &String| {
        let warning =
            Diagnostic::unlocated(format!("no report has the property `{name}`")).into_warning();
        warning.suggest(
            name,
            runs.iter().flat_map(Properties::keys).map(String::as_str),
        )
    };
    listed
        .properties
        .iter()
        .filter(is_absent)
        .map(warn)
        .collect()
}
