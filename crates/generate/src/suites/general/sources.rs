//! Which files the general suite reads.

use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};

use glob::{MatchOptions, Pattern};
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};
use wptsmith_core::files;
use wptsmith_core::source::Source;
use wptsmith_core::yaml::{self, Node};

use crate::description::Description;
use crate::settings::Settings;
use crate::suite::Suite;
use crate::suites::general::General;
use crate::workspace::{Shape, Workspace};

/// Those of a project's folder, and those that `wptsmith.yaml` lists.
pub fn definition_files(workspace: &Workspace) -> Result<Vec<PathBuf>> {
    let mut paths = BTreeSet::new();
    if workspace.shape != Shape::Checkout {
        paths.extend(files::list_yaml(&General.definitions_folder(workspace))?);
    }
    let mut faults = Diagnostics::default();
    if workspace.shape != Shape::Loose {
        for pattern in Settings::read(&workspace.root)?.list(General.name()) {
            paths.extend(
                faults
                    .keep(matches(&workspace.root, pattern))
                    .into_iter()
                    .flatten(),
            );
        }
    }
    faults.or(without_data_files(paths.into_iter().collect()))
}

/// The YAML files that a path or glob of the settings names. There must be some, or their tests would go unchecked.
fn matches(root: &Path, node: &Node) -> Result<Vec<PathBuf>> {
    let written = node.expect_str("a path under `general`")?;
    let refuse = |message: String| Diagnostic::error(node.span(), message);
    let is_inside = Path::new(written)
        .components()
        .all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
    if !is_inside {
        return Err(refuse(format!(
            "`{written}` must be a path from this file's folder, without `..`"
        ))
        .into());
    }
    let literal = files::normalized(&root.join(written));
    if literal.is_file() {
        return Ok(vec![literal]);
    }

    let pattern = format!("{}/{written}", Pattern::escape(&root.to_string_lossy()));
    let options = MatchOptions {
        require_literal_leading_dot: true,
        ..MatchOptions::new()
    };
    let found = glob::glob_with(&pattern, options)
        .map_err(|error| refuse(format!("invalid glob: {}", error.msg)))?;
    let mut paths = Vec::new();
    for path in found {
        let path = path.map_err(|error| Diagnostic::io("read", error.path(), error.error()))?;
        if files::is_yaml(&path) && !files::is_litter(&path) && path.is_file() {
            paths.push(files::normalized(&path));
        }
    }
    if paths.is_empty() {
        let error = refuse(format!("no YAML file matches `{written}`"));
        return Err(error.help("give a path or a glob from this file's folder, such as `css/css-text/tools/*.yaml`").into());
    }
    Ok(paths)
}

/// Drops each file that another one names under `data_files`.
pub fn without_data_files(mut paths: Vec<PathBuf>) -> Vec<PathBuf> {
    let mut data = BTreeSet::new();
    for path in &paths {
        data.extend(data_files(path).into_iter().filter(|other| other != path));
    }
    paths.retain(|path| !data.contains(path));
    paths
}

/// The files that `path` names under `data_files`. Its faults are reported when it is read in full.
fn data_files(path: &Path) -> Vec<PathBuf> {
    let source = Source::read(path)
        .ok()
        .filter(|source| source.text().contains("data_files"));
    let root = source.and_then(|source| yaml::load(&source, &mut Diagnostics::default()).ok());
    let Some(names) = root
        .as_ref()
        .and_then(|root| root.as_map()?.get("data_files")?.as_map())
    else {
        return Vec::new();
    };
    names
        .iter()
        .filter_map(|entry| Some(beside(path, entry.value.as_str()?)))
        .collect()
}

/// The path that `name` means in the file `path`.
pub fn beside(path: &Path, name: &str) -> PathBuf {
    files::normalized(&path.with_file_name(name))
}

pub fn other_inputs(workspace: &Workspace, definition_files: &[PathBuf]) -> Vec<PathBuf> {
    let mut inputs: Vec<_> = definition_files
        .iter()
        .flat_map(|path| data_files(path))
        .collect();
    if General.templates_folder(workspace).is_some() {
        return inputs;
    }
    let defaults = workspace.default_templates(Suite::General);
    for path in definition_files {
        // A template's name can be computed, so any file beside one that names templates may be an input.
        if names_templates(path) {
            inputs.extend(path.parent().map(Path::to_owned));
        } else {
            inputs.extend(defaults.iter().map(|(name, _)| beside(path, name)));
        }
    }
    inputs
}

fn names_templates(path: &Path) -> bool {
    const WORDS: [&str; 4] = ["template:", " include ", " import ", " extends "];
    Source::read(path).is_ok_and(|source| WORDS.iter().any(|word| source.text().contains(word)))
}
