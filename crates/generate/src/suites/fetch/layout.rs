//! Where the fetch suite's inputs and outputs are, unless a configuration names other folders.

use std::path::PathBuf;

use wptsmith_core::diagnostic::Result;
use wptsmith_core::files;

use crate::suite::Suite;
use crate::workspace::{Shape, Workspace};

pub const DEFAULT_FOLDER: &str = "fetch/metadata/generated";

pub fn definitions_folder(workspace: &Workspace) -> PathBuf {
    match workspace.shape {
        Shape::Project => workspace.project_folder("yaml", Suite::Fetch),
        Shape::Checkout => workspace.root.join("fetch/metadata/tools"),
        Shape::Loose => workspace.root.clone(),
    }
}

pub fn definition_files(workspace: &Workspace) -> Result<Vec<PathBuf>> {
    let mut files = workspace.sources.list(&definitions_folder(workspace))?;
    files.retain(|(_, path)| files::is_yaml(path));
    if workspace.shape == Shape::Checkout {
        files.retain(|(name, _)| name.starts_with("fetch-metadata.conf."));
    }
    Ok(files.into_iter().map(|(_, path)| path).collect())
}

pub fn templates_folder(workspace: &Workspace) -> PathBuf {
    match workspace.shape {
        Shape::Project => workspace.project_folder("templates", Suite::Fetch),
        Shape::Checkout | Shape::Loose => definitions_folder(workspace).join("templates"),
    }
}
