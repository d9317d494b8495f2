//! The fetch-metadata suite: axes → subtests → pages.

mod config;
mod draft;
mod filters;
mod schema;
mod subtest;

use std::path::{Path, PathBuf};

use wptsmith_core::diagnostic::Result;
use wptsmith_core::files;
use wptsmith_core::yaml::Node;
use wptsmith_jinja::Dialect;

use crate::description::Description;
use crate::draft::{Draft, Run};
use crate::suite::Suite;
use crate::workspace::{Shape, Workspace};

const DEFAULT_FOLDER: &str = "fetch/metadata/generated";
/// Starts `provenance`, and so marks a page as generated.
const NOTICE: &str = "This test was procedurally generated. Please do not modify it directly.";

pub struct Fetch;

impl Description for Fetch {
    fn name(&self) -> &'static str {
        "fetch"
    }

    fn home(&self) -> Option<&'static str> {
        Some("fetch/metadata")
    }

    fn definitions_folder(&self, workspace: &Workspace) -> PathBuf {
        match workspace.shape {
            Shape::Project => workspace.project_folder("yaml", Suite::Fetch),
            Shape::Checkout => workspace.root.join("fetch/metadata/tools"),
            Shape::Loose => workspace.root.clone(),
        }
    }

    fn definition_files(&self, workspace: &Workspace) -> Result<Vec<PathBuf>> {
        let mut files = files::list(&self.definitions_folder(workspace))?;
        files.retain(|(_, path)| files::is_yaml(path));
        if workspace.shape == Shape::Checkout {
            files.retain(|(name, _)| name.starts_with("fetch-metadata.conf."));
        }
        Ok(files.into_iter().map(|(_, path)| path).collect())
    }

    fn recognises(&self, _path: &Path, yaml: Option<&Node>) -> bool {
        yaml.and_then(Node::as_map)
            .is_some_and(|map| map.get("cases").is_some())
    }

    /// A configuration may name another folder.
    fn templates_folder(&self, workspace: &Workspace) -> Option<PathBuf> {
        Some(match workspace.shape {
            Shape::Project => workspace.project_folder("templates", Suite::Fetch),
            Shape::Checkout | Shape::Loose => self.definitions_folder(workspace).join("templates"),
        })
    }

    fn has_default_templates(&self) -> bool {
        false
    }

    fn dialect(&self) -> Dialect {
        Dialect::SquareBrackets
    }

    fn is_led_by_templates(&self) -> bool {
        true
    }

    fn other_inputs(&self, _workspace: &Workspace, definition_files: &[PathBuf]) -> Vec<PathBuf> {
        definition_files
            .iter()
            .filter_map(|file| config::named_templates(file))
            .collect()
    }

    fn is_notice(&self, line: &str) -> bool {
        line.starts_with(NOTICE)
    }

    fn schema(&self, _lint_rules: &[&str]) -> serde_json::Value {
        schema::schema()
    }

    fn examples(&self) -> &'static [(&'static str, &'static str)] {
        &[]
    }

    fn draft(&self, run: &Run<'_>, definition_files: Vec<PathBuf>) -> Draft {
        draft::draft(run, definition_files)
    }
}
