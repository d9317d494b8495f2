//! Reports to edits of a BCD checkout.

mod doubt;
mod editor;
mod entry;
mod hardware;
mod matrix;
mod mirror;
mod overrides;
mod releases;
mod rules;
mod statement;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde_json::Value;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};
use wptsmith_core::source::display_path;
use wptsmith_core::staging;

use crate::checkout::{Checkout, Feature};
use crate::json_text::{self, Edit};
use crate::update::editor::Editor;
use crate::update::matrix::Matrix;
use crate::update::overrides::Overrides;
use crate::update::releases::Browsers;

pub struct Options<'a> {
    /// The features whose statements may change. An empty list stands for all.
    pub paths: &'a [String],
    /// The browsers whose statements may change. An empty list stands for all.
    pub browsers: &'a [String],
    /// Files of corrections to the results.
    pub overrides: &'a [PathBuf],
    pub allows_recent_ranges: bool,
}

#[derive(Default)]
pub struct Plan {
    pub files: Vec<(PathBuf, String)>,
    /// Each statement that changes, with its old and new versions.
    pub changes: Vec<String>,
    /// Each statement that is left for a person to edit, with the reason.
    pub conflicts: Vec<String>,
    pub confirmed: usize,
    /// The entries that say `"mirror"`, and fit the results.
    pub mirrored: usize,
    pub warnings: Diagnostics,
}

pub fn plan(folder: &Path, reports: &[PathBuf], options: &Options<'_>) -> Result<Plan> {
    let mut plan = Plan::default();
    let browsers = Browsers::load(folder)?;
    for name in options.browsers {
        browsers.check_name(name)?;
    }
    let overrides = Overrides::load(options.overrides)?;
    let matrix = Matrix::load(reports, &browsers, &overrides, &mut plan.warnings)?;
    let Checkout { files, features } = Checkout::load(folder, matrix.categories())?;
    let mut editor = Editor {
        features,
        matrix: &matrix,
        browsers: &browsers,
        options,
        originals: BTreeMap::new(),
    };
    let findings = editor.settle();
    let Editor {
        features,
        originals,
        ..
    } = editor;

    for ((at, id), conflict) in findings {
        let Feature { path, compat, .. } = &features[at];
        let support = &compat["support"];
        let is_changed = originals
            .get(&at)
            .is_some_and(|old| old.get(id) != support.get(id));
        match conflict {
            Some(reason) => {
                let own = describe(support, id, &browsers);
                plan.conflicts
                    .push(format!("{path} {id}: {own} left alone: {reason}"));
            }
            None if is_changed => {}
            None if entry::is_mirror(support.get(id)) => plan.mirrored += 1,
            None => plan.confirmed += 1,
        }
    }
    let mut edits: BTreeMap<usize, Vec<Edit>> = BTreeMap::new();
    for (&at, old) in &originals {
        let Feature {
            path,
            keys,
            compat,
            file,
            ..
        } = &features[at];
        let new = &compat["support"];
        for (id, _) in browsers.upstream_first() {
            if old.get(id) != new.get(id) {
                let [from, to] = [old, new].map(|support| describe(support, id, &browsers));
                plan.changes.push(format!("{path} {id}: {from} → {to}"));
                let place = ["__compat", "support", id].map(String::from);
                edits.entry(*file).or_default().push(Edit {
                    keys: [&keys[..], &place].concat(),
                    value: new.get(id).cloned(),
                });
            }
        }
    }
    for (file, edits) in edits {
        let (path, source) = &files[file];
        let Some(text) = json_text::apply(source.text(), &edits) else {
            let message = format!("cannot edit {}: it repeats a key", display_path(path));
            return Err(Diagnostic::unlocated(message).into());
        };
        plan.files.push((path.clone(), text));
    }
    Ok(plan)
}

impl Plan {
    pub fn write(&self) -> Result<()> {
        staging::write_all(
            self.files
                .iter()
                .map(|(path, text)| (path.as_path(), text.as_str())),
        )
    }
}

/// A browser's entry in a few characters: `66`, `mirror (79)`.
fn describe(support: &Value, id: &str, browsers: &Browsers) -> String {
    let versions = entry::summary(mirror::resolved(support, id, browsers).as_deref());
    if entry::is_mirror(support.get(id)) {
        format!("mirror ({versions})")
    } else {
        versions
    }
}
