//! The general suite: definitions for any part of WPT.
//!
//! `sources` finds the files and `document` reads one. `expansion` turns a definition into groups of variants, each of
//! which gives one test. `files` writes what a definition spells out, and `pages` the usual kinds of test.

mod collected;
mod data;
mod document;
mod draft;
mod expansion;
mod files;
mod pages;
mod parameters;
mod paths;
mod settings;
mod sources;
mod table;
mod variables;

use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use wptsmith_core::diagnostic::Result;
use wptsmith_core::yaml::Node;
use wptsmith_jinja::Dialect;

use crate::definition::schema;
use crate::description::Description;
use crate::draft::{Draft, Run};
use crate::suite::Suite;
use crate::workspace::{Shape, Workspace};

pub struct General;

impl Description for General {
    fn name(&self) -> &'static str {
        "general"
    }

    fn home(&self) -> Option<&'static str> {
        None
    }

    fn writes_anywhere(&self) -> bool {
        true
    }

    fn definitions_folder(&self, workspace: &Workspace) -> PathBuf {
        match workspace.shape {
            Shape::Project => workspace.project_folder("yaml", Suite::General),
            // The definitions may be anywhere, and this file says where.
            Shape::Checkout => workspace.root.join(crate::settings::FILE_NAME),
            Shape::Loose => workspace.root.clone(),
        }
    }

    fn definition_files(&self, workspace: &Workspace) -> Result<Vec<PathBuf>> {
        sources::definition_files(workspace)
    }

    fn recognises(&self, _path: &Path, yaml: Option<&Node>) -> bool {
        let map = yaml.and_then(Node::as_map);
        map.is_some_and(|map| document::KEYS.iter().any(|key| map.get(key).is_some()))
    }

    /// Outside a project, templates lie beside each definition file.
    fn templates_folder(&self, workspace: &Workspace) -> Option<PathBuf> {
        match workspace.shape {
            Shape::Project => Some(workspace.project_folder("templates", Suite::General)),
            Shape::Checkout | Shape::Loose => None,
        }
    }

    fn has_default_templates(&self) -> bool {
        true
    }

    fn dialect(&self) -> Dialect {
        Dialect::Strict
    }

    fn is_led_by_templates(&self) -> bool {
        false
    }

    fn other_inputs(&self, workspace: &Workspace, definition_files: &[PathBuf]) -> Vec<PathBuf> {
        sources::other_inputs(workspace, definition_files)
    }

    fn is_notice(&self, line: &str) -> bool {
        line.starts_with("DO NOT EDIT! wptsmith generated this file from")
    }

    fn schema(&self, lint_rules: &[&str]) -> Value {
        json!({
            "$schema": schema::DRAFT,
            "title": "wptsmith general definitions",
            "type": ["object", "null"],
            "required": ["tests"],
            "properties": {
                "directory": {"type": "string", "description": "Where the output goes, from the output root; the file's stem if unset."},
                "data": {"type": ["object", "null"], "description": "Values that every test sees. They are never rendered."},
                "data_files": {
                    "type": ["object", "null"],
                    "description": "More data: each name's JSON, YAML, CSV or text file, from this file's folder.",
                    "additionalProperties": {"type": "string"},
                },
                "tests": {
                    "type": ["array", "null"],
                    "description": "The definitions.",
                    "items": {"type": "object", "allOf": [{"$ref": "#/definitions/parameters"}]},
                },
            },
            "definitions": schema::definitions(&parameters::VOCABULARY, lint_rules),
        })
    }

    fn examples(&self) -> &'static [(&'static str, &'static str)] {
        &[("example.yaml", include_str!("example.yaml"))]
    }

    fn draft(&self, run: &Run<'_>, definition_files: Vec<PathBuf>) -> Draft {
        draft::draft(run, definition_files)
    }
}
