//! The JSON Schema of a fetch configuration.

use serde_json::{Value, json};

use crate::definition::schema::DRAFT;

pub fn schema() -> Value {
    let described = |name: &str, description: &str| json!({"description": description, "allOf": [{"$ref": format!("#/definitions/{name}")}]});
    json!({
        "$schema": DRAFT,
        "title": "wptsmith fetch-metadata configuration",
        "type": "object",
        "required": ["cases"],
        "properties": {
            "templates": {"type": "string", "description": "The templates folder, relative to this file."},
            "output_directory": {"type": "string", "description": "The output folder, relative to this file."},
            "cases": {
                "type": ["array", "null"],
                "items": {
                    "type": "object",
                    "required": ["template_axes"],
                    "properties": {
                        "all_subtests": described("subtest", "Values that every subtest of the case gets."),
                        "every_subtest": described("subtest", "Another name for `all_subtests`."),
                        "common_axis": described("axis", "Each item is combined with each item of every template's axis."),
                        "template_axes": {
                            "description": "For each template's file name, its own axis.",
                            "type": "object",
                            "additionalProperties": {"$ref": "#/definitions/axis"},
                        },
                    },
                },
            },
        },
        "definitions": {
            "axis": {"type": ["array", "null"], "items": {"type": "object", "allOf": [{"$ref": "#/definitions/subtest"}]}},
            "subtest": {
                "type": ["object", "null"],
                "properties": {
                    "filename_flags": {"type": "array", "description": "Flags for the page's file name, such as `https`."},
                },
            },
        },
    })
}
