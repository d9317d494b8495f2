//! JSON Schemas of the definition files, for editors.

use serde_json::{Map, Value, json};

use super::lint::rules::RULES;
use crate::Suite;
use crate::generate::canvas::parameters::{CanvasType, Kind, LAYOUTS, PARAMETERS, Parameter, TEST_TYPES};

/// The draft that editors know best.
const DRAFT: &str = "http://json-schema.org/draft-07/schema#";

/// The schema as a file would hold it, without the last line end.
pub fn schema(suite: Suite) -> String {
    let schema = match suite {
        Suite::Canvas => canvas(),
        Suite::Fetch => fetch(),
    };
    format!("{schema:#}")
}

fn canvas() -> Value {
    let properties: Map<_, _> =
        PARAMETERS.iter().map(|parameter| (parameter.name.into(), property(parameter))).collect();
    json!({
        "$schema": DRAFT,
        "title": "wptsmith canvas definitions",
        "type": ["array", "null"],
        "items": {
            "if": {"type": "object", "required": ["DISABLED"]},
            "else": {
                "type": "object",
                "allOf": [{"$ref": "#/definitions/parameters"}],
                "anyOf": [{"required": ["name", "code"]}, {"required": ["variants"]}, {"required": ["enabled"]}],
            },
            "properties": {"DISABLED": properties["DISABLED"]},
        },
        "definitions": {
            "parameters": {
                "description": "Any other key is a parameter of your own, for Jinja to read.",
                "type": ["object", "null"],
                "properties": properties,
            },
            "jinja": {"type": "string", "pattern": "\\{[{%]"},
        },
    })
}

fn property(parameter: &Parameter) -> Value {
    let jinja = json!({"$ref": "#/definitions/jinja"});
    let mut schema = match parameter.kind {
        Kind::Text => json!({"type": ["string", "number", "null"]}),
        Kind::Script => json!({"type": ["string", "null"]}),
        Kind::Flag => json!({"type": ["boolean", "string"]}),
        Kind::Marker => json!({}),
        Kind::Size => json!({"type": "array", "items": {"type": ["number", "string"]}, "minItems": 2, "maxItems": 2}),
        Kind::Count => json!({"type": "integer"}),
        Kind::Names => json!({"type": ["array", "null"], "items": {"type": "string"}}),
        Kind::CanvasTypes => {
            json!({"type": "array", "items": {"enum": CanvasType::ALL.map(CanvasType::name)}, "minItems": 1})
        }
        Kind::TestType => json!({"anyOf": [{"enum": TEST_TYPES}, jinja, {"type": "null"}]}),
        Kind::Variants => json!({
            "type": ["array", "null"],
            "items": {"type": "object", "additionalProperties": {"$ref": "#/definitions/parameters"}},
        }),
        Kind::Layout => json!({"type": "array", "items": {"enum": LAYOUTS}}),
        Kind::Lint => json!({
            "type": "object",
            "properties": {"allow": {"type": "array", "items": {"enum": RULES.map(|rule| rule.name)}}},
            "additionalProperties": false,
        }),
        Kind::Generated => {
            let description = format!("Set by the generator; a definition may not. {}", parameter.description);
            return json!({"not": {}, "doNotSuggest": true, "description": description});
        }
    };
    schema["description"] = json!(parameter.description);
    schema
}

fn fetch() -> Value {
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
