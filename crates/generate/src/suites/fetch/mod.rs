//! The fetch-metadata suite: axes → subtests → pages.

mod config;
mod draft;
mod filters;
mod layout;
mod schema;
mod subtest;

use wptsmith_core::yaml::Node;

use crate::description::{Description, Habits};

pub const DESCRIPTION: Description = Description {
    definitions_folder: layout::definitions_folder,
    definition_files: layout::definition_files,
    recognises: |_, yaml| {
        yaml.and_then(Node::as_map)
            .is_some_and(|map| map.get("cases").is_some())
    },
    templates_folder: |workspace| Some(layout::templates_folder(workspace)),
    draft: draft::draft,
    is_notice: |line| line.starts_with(draft::NOTICE),
    schema: |_| schema::schema(),
    habits: Habits {
        is_led_by_templates: true,
        placeholder_marks: draft::DIALECT.variable_delimiters(),
        ..Habits::USUAL
    },
};
