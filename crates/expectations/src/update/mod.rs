//! Updating metadata from reports: first a plan of all changes, which writes nothing, and then the writing.

mod editor;
mod properties;
mod results;
mod rules;
mod separate;
mod statuses;
mod write;

use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use itertools::Itertools;
use rayon::prelude::*;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};

use crate::Properties;
use crate::file::{File, Folder};
use crate::report::{self, Report};
use crate::update::editor::Settings;
use crate::update::properties::{DEFAULT_FILE, PRODUCT, PropertiesFile};
use crate::update::results::{Results, TestResults};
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
    name: String,
    target: PathBuf,
    /// The path as messages show it.
    pub shown: String,
    pub before: Option<String>,
    /// Empty for a file that is deleted.
    pub after: String,
}

pub struct Update {
    folder: Folder,
    /// How many tests have a result.
    pub tests: usize,
    pub changes: Vec<Change>,
    pub warnings: Diagnostics,
}

impl Update {
    pub fn plan(metadata: &Path, reports: &[PathBuf], options: &Options) -> Result<Self> {
        let folder = if metadata.exists() {
            Folder::existing(metadata)?
        } else {
            Folder::new(metadata)
        };
        let default_file = metadata.join(DEFAULT_FILE);
        let listed = match &options.properties_file {
            Some(path) => Some(PropertiesFile::read(path)?),
            None if default_file.exists() => Some(PropertiesFile::read(&default_file)?),
            None => None,
        };
        let reports: Vec<Report> = all(reports.par_iter().map(|path| report::read(path)))?
            .into_iter()
            .flatten()
            .collect();
        let results = Results::gather(&reports, &folder);
        let mut warnings = listed
            .iter()
            .flat_map(|listed| absent_properties(listed, &results.runs))
            .collect::<Diagnostics>();

        let is_shared = is_shared_with_other_browsers(&folder, &results.runs, listed.as_ref())?;
        let listed = listed.unwrap_or_default();
        let settings = Settings {
            runs: &results.runs,
            variables: listed.variables(),
            intermittent: &options.intermittent,
            is_full: options.is_full,
            partial_reach: if is_shared && !options.is_full {
                Reach::SameBrowser
            } else {
                Reach::Alike
            },
        };
        let edited = all(results.files.par_iter().map(|(name, tests)| {
            let mut warnings = Diagnostics::default();
            let change = plan_file(&folder, name, tests, &settings, &mut warnings)?;
            Ok((change, warnings))
        }))?;
        let mut changes = Vec::new();
        for (change, more_warnings) in edited {
            changes.extend(change);
            warnings.append(more_warnings);
        }
        Ok(Self {
            folder,
            tests: results.files.values().map(|tests| tests.len()).sum(),
            changes,
            warnings,
        })
    }

    pub fn apply(&self) -> Result<()> {
        write::apply(&self.folder.path, &self.changes)
    }
}

/// The change that the results of `tests` make to the file `name`, if any.
fn plan_file(
    folder: &Folder,
    name: &str,
    tests: &IndexMap<&str, TestResults<'_>>,
    settings: &Settings<'_>,
    warnings: &mut Diagnostics,
) -> Result<Option<Change>> {
    let present = folder.read(name)?;
    let empty = File::new(folder.shown(name), String::new());
    let file = present.as_ref().unwrap_or(&empty);
    let folder_files = folder.defaults_for(name)?;
    let Some(after) = editor::edit(file, &folder_files, tests, settings, warnings)? else {
        return Ok(None);
    };
    let target = write::target(&folder.path, name)?;
    let before = present.map(|file| format!("{}{}", file.byte_order_mark(), file.text()));
    if before.as_deref().unwrap_or_default() == after {
        return Ok(None);
    }
    Ok(Some(Change {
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

/// Whether a value without a condition, or the lack of one, is also the expectation of a browser with no report.
fn is_shared_with_other_browsers(
    folder: &Folder,
    runs: &[Properties],
    listed: Option<&PropertiesFile>,
) -> Result<bool> {
    let lists_product = listed.map(|listed| listed.properties.iter().any(|name| name == PRODUCT));
    if lists_product == Some(false) || !folder.path.exists() {
        return Ok(false);
    }
    let names = folder.names()?;
    let reported = runs
        .iter()
        .filter_map(|run| run.get(PRODUCT))
        .unique()
        .collect_vec();
    if reported.len() == 1 && lists_product == Some(true) && !names.is_empty() {
        return Ok(true);
    }
    // A fault in a file that the reports do not concern is for `expectations check` to find.
    let files = names.par_iter().filter_map(|name| folder.read(name).ok()?);
    Ok(files.any(|file| names_another_browser(&file, &reported)))
}

/// Whether a condition in `file` tells the `reported` products from some other.
fn names_another_browser(file: &File, reported: &[&serde_json::Value]) -> bool {
    if !file.text().contains(PRODUCT) {
        return false;
    }
    let Ok(document) = file.parse() else {
        return false;
    };
    let mut mentions = Vec::new();
    document.root.each_rule(&mut |rule| {
        if let Some(condition) = &rule.condition {
            mentions.extend(condition.mentions());
        }
    });
    mentions.into_iter().any(|(name, product)| {
        let is_unreported = product.is_some_and(|product| !reported.contains(&product));
        // With one browser, any condition on the product implies that there is another.
        name == PRODUCT && (reported.len() == 1 || is_unreported)
    })
}
