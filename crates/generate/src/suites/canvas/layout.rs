//! Where the canvas suite's inputs and outputs are.

use std::path::PathBuf;

use wptsmith_core::diagnostic::Result;

use crate::suite::Suite;
use crate::workspace::{Shape, Workspace};

const TOOLS_FOLDER: &str = "html/canvas/tools";
pub const ELEMENT_FOLDER: &str = "html/canvas/element";
pub const OFFSCREEN_FOLDER: &str = "html/canvas/offscreen";
/// Apart from WPT's own resources, so that the output can be copied over a checkout.
pub const RESOURCES_FOLDER: &str = "html/canvas/resources/wptsmith";

pub fn definitions_folder(workspace: &Workspace) -> PathBuf {
    match workspace.shape {
        Shape::Project => workspace.project_folder("yaml", Suite::Canvas),
        Shape::Checkout => workspace.root.join(TOOLS_FOLDER).join("yaml"),
        Shape::Loose => workspace.root.clone(),
    }
}

/// The table of folders is no definition file, although it may lie among them.
pub fn definition_files(workspace: &Workspace) -> Result<Vec<PathBuf>> {
    let table = table(workspace);
    let mut paths = workspace
        .sources
        .list_yaml(&definitions_folder(workspace))?;
    paths.retain(|path| Some(path) != table.as_ref());
    Ok(paths)
}

pub fn templates_folder(workspace: &Workspace) -> Option<PathBuf> {
    match workspace.shape {
        Shape::Project => Some(workspace.project_folder("templates", Suite::Canvas)),
        Shape::Checkout => Some(workspace.root.join(TOOLS_FOLDER).join("templates")),
        Shape::Loose => None,
    }
}

/// Where the table of folders may be, with the usual name first.
pub fn table_candidates(workspace: &Workspace) -> [PathBuf; 2] {
    let folder = match workspace.shape {
        Shape::Checkout => workspace.root.join(TOOLS_FOLDER),
        _ => definitions_folder(workspace),
    };
    ["name2dir.yaml", "name2dir.yml"].map(|name| folder.join(name))
}

/// The workspace's table, if it has one.
pub fn table(workspace: &Workspace) -> Option<PathBuf> {
    let mut candidates = table_candidates(workspace).into_iter();
    candidates.find(|path| workspace.sources.is_file(path))
}
