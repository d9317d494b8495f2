//! The general suite: definitions for any part of WPT.
//!
//! `layout` finds the files and `document` reads one. `groups` sorts a definition's variants into groups, each of
//! which gives one test. `files` writes what a definition spells out, and `pages` the usual kinds of test.
//! `judge` compares the result with what WPT would make of it.

mod collected;
mod data;
mod document;
mod doubts;
mod draft;
mod files;
mod groups;
mod judge;
mod layout;
mod pages;
mod parameters;
mod paths;
mod printed;
mod scalars;
mod settings;
mod table;
mod variables;
mod writer;

use serde_json::{Value, json};
use wptsmith_core::yaml::Node;

use crate::definition::schema;
use crate::description::{Description, Habits};
pub use crate::suites::general::document::{is_built_in, needs_format_2};

pub const DESCRIPTION: Description = Description {
    definitions_folder: layout::definitions_folder,
    definition_files: layout::definition_files,
    recognises: |_, yaml| {
        let map = yaml.and_then(Node::as_map);
        map.is_some_and(|map| {
            parameters::FILE_KEYS
                .iter()
                .any(|key| map.get(key).is_some())
        })
    },
    templates_folder: layout::templates_folder,
    draft: draft::draft,
    is_notice: |line| line.starts_with("DO NOT EDIT! wptsmith generated this file from"),
    schema,
    habits: Habits {
        has_default_templates: true,
        examples: &[("example.yaml", include_str!("example.yaml"))],
        ..Habits::USUAL
    },
};

fn schema(lint_rules: &[&str]) -> Value {
    let tests = |prefix: &str| {
        let parameters = json!({"$ref": format!("#/definitions/{prefix}parameters")});
        json!({"properties": {"tests": {"items": {"type": "object", "allOf": [parameters]}}}})
    };
    let mut definitions = schema::definitions(&parameters::FORMAT_1, lint_rules);
    let newer = schema::definitions(&parameters::FORMAT_2, lint_rules)["parameters"].to_string();
    let newer = newer.replace(
        "#/definitions/parameters",
        "#/definitions/format_2_parameters",
    );
    definitions["format_2_parameters"] =
        serde_json::from_str(&newer).expect("only a name has changed");
    json!({
        "$schema": schema::DRAFT,
        "title": "wptsmith general definitions",
        "type": ["object", "null"],
        "required": ["tests"],
        "properties": {
            "format": {"description": "2 opts in to more built-in names, and to refusals of doubtful input."},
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
            },
        },
        "if": {"required": ["format"], "properties": {"format": {"const": 2}}},
        "then": tests("format_2_"),
        "else": tests(""),
        "definitions": definitions,
    })
}
