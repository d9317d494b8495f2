//! Which files the general suite reads.

use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};

use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};
use wptsmith_core::yaml::{self, Node};
use wptsmith_core::{files, settings};
use wptsmith_sources::Sources;

use crate::suite::Suite;
use crate::workspace::{Shape, Workspace};

pub fn definitions_folder(workspace: &Workspace) -> PathBuf {
    match workspace.shape {
        Shape::Project => workspace.project_folder("yaml", Suite::General),
        // The definitions may be anywhere, and this file says where.
        Shape::Checkout => workspace.root.join(settings::FILE_NAME),
        Shape::Loose => workspace.root.clone(),
    }
}

/// Outside a project, templates lie beside each definition file.
pub fn templates_folder(workspace: &Workspace) -> Option<PathBuf> {
    (workspace.shape == Shape::Project)
        .then(|| workspace.project_folder("templates", Suite::General))
}

/// Those of a project's folder, and those that `wptsmith.yaml` lists.
pub fn definition_files(workspace: &Workspace) -> Result<Vec<PathBuf>> {
    let mut paths = BTreeSet::new();
    if workspace.shape != Shape::Checkout {
        paths.extend(
            workspace
                .sources
                .list_yaml(&definitions_folder(workspace))?,
        );
    }
    let mut faults = Diagnostics::default();
    for pattern in workspace.settings()?.general.iter().flatten() {
        paths.extend(
            faults
                .keep(matches(workspace, pattern))
                .into_iter()
                .flatten(),
        );
    }
    faults.or(without_data_files(
        &workspace.sources,
        paths.into_iter().collect(),
    ))
}

/// The YAML files that a path or glob of the settings names. There must be some, or their tests would go unchecked.
fn matches(Workspace { root, sources, .. }: &Workspace, node: &Node) -> Result<Vec<PathBuf>> {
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
    if sources.is_file(&literal) {
        return Ok(vec![literal]);
    }

    let mut paths = Vec::from_iter(sources.glob(root, written, node.span())?);
    paths.retain(|path| files::is_yaml(path));
    if paths.is_empty() {
        let error = refuse(format!("no YAML file matches `{written}`"));
        return Err(error.help("give a path or a glob from this file's folder, such as `css/css-text/tools/*.yaml`").into());
    }
    Ok(paths)
}

/// Drops each file that another one names under `data_files`.
pub fn without_data_files(sources: &Sources, mut paths: Vec<PathBuf>) -> Vec<PathBuf> {
    let mut data = BTreeSet::new();
    for path in &paths {
        data.extend(
            data_files(sources, path)
                .into_iter()
                .filter(|other| other != path),
        );
    }
    paths.retain(|path| !data.contains(path));
    paths
}

/// The files that `path` names under `data_files`. Its faults are reported when it is read in full.
fn data_files(sources: &Sources, path: &Path) -> Vec<PathBuf> {
    let source = sources
        .text(path)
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
