//! The part of a JSON Schema that describes parameters.

use serde_json::{Map, Value, json};

use crate::definition::vocabulary::{Kind, Parameter, Vocabulary};

/// The draft that editors know best.
pub const DRAFT: &str = "http://json-schema.org/draft-07/schema#";

/// A schema's `definitions`, of which `parameters` describes a definition or a variant.
pub fn definitions(vocabulary: &Vocabulary, lint_rules: &[&str]) -> Value {
    let mut properties = Map::new();
    for parameter in vocabulary.parameters {
        properties.insert(
            parameter.name.into(),
            property(parameter, vocabulary, lint_rules),
        );
    }
    json!({
        "parameters": {
            "description": "Any other key is a parameter of your own, for Jinja to read.",
            "type": ["object", "null"],
            "properties": properties,
        },
        "jinja": {"type": "string", "pattern": "\\{[{%]"},
    })
}

fn property(parameter: &Parameter, vocabulary: &Vocabulary, lint_rules: &[&str]) -> Value {
    let jinja = json!({"$ref": "#/definitions/jinja"});
    let mut schema = match parameter.kind {
        Kind::Text if vocabulary.is_format_2 && vocabulary.references.contains(&parameter.name) => {
            json!({
                "type": ["string", "number", "object"],
                "properties": {"url": {"type": ["string", "array"], "description": "A file that exists, from the test or from the root."}},
                "required": ["url"],
                "additionalProperties": false,
            })
        }
        Kind::Text => json!({"type": ["string", "number", "null"]}),
        Kind::Script => json!({"type": ["string", "null"]}),
        Kind::Flag => json!({"type": ["boolean", "string"]}),
        Kind::Marker => json!({}),
        Kind::Size => {
            json!({"type": "array", "items": {"type": ["number", "string"]}, "minItems": 2, "maxItems": 2})
        }
        Kind::Count => json!({"type": "integer"}),
        Kind::Names => json!({"type": ["array", "null"], "items": {"type": "string"}}),
        Kind::Choices(words) => {
            json!({"type": "array", "items": {"enum": words}, "minItems": 1})
        }
        Kind::TestType => {
            json!({"anyOf": [{"enum": vocabulary.test_types()}, jinja, {"type": "null"}]})
        }
        Kind::Texts => json!({"type": ["string", "array", "null"], "items": {"type": "string"}}),
        Kind::Expression => json!({"type": ["string", "array"]}),
        Kind::Expressions => json!({"type": ["object", "null"]}),
        Kind::Authors => {
            let properties = json!({"name": {"type": "string"}, "url": {"type": "string"}});
            let one = json!({"type": "object", "properties": properties, "required": ["name"], "additionalProperties": false});
            json!({"anyOf": [one, {"type": ["array", "null"], "items": one}]})
        }
        Kind::Headers => {
            json!({"type": ["object", "null"], "additionalProperties": {"type": ["string", "number", "boolean", "array"]}})
        }
        Kind::Attributes => {
            json!({"type": ["object", "boolean", "string", "null"], "additionalProperties": {"type": ["string", "number", "null"]}})
        }
        Kind::Files => json!({
            "type": "array",
            "items": {
                "type": "object",
                "required": ["path"],
                "oneOf": [{"required": ["body"]}, {"required": ["template"]}],
                "properties": {
                    "path": {"type": "string", "description": "Where the file goes, from `directory`."},
                    "body": {"type": ["string", "number"], "description": "Its exact content."},
                    "template": {"type": "string", "description": "The template that gives its content."},
                    "enabled": {"type": ["boolean", "string"], "description": "Whether this variant writes it."},
                },
                "additionalProperties": false,
            },
        }),
        Kind::Variants if vocabulary.has_expressions => {
            let parameters = json!({"$ref": "#/definitions/parameters"});
            let loops = json!({"type": "array", "items": {"type": "string"}, "minItems": 1});
            // One schema serves both formats, and in format 1 a variant may have this name.
            let pairwise = json!({
                "description": "In format 2, loops that give few variants in which every two of their values still meet.",
                "anyOf": [loops, parameters],
            });
            json!({
                "type": ["array", "null"],
                "items": {"type": ["object", "string"], "properties": {"pairwise": pairwise}, "additionalProperties": parameters},
            })
        }
        Kind::Variants => json!({
            "type": ["array", "null"],
            "items": {"type": "object", "additionalProperties": {"$ref": "#/definitions/parameters"}},
        }),
        Kind::Layout => json!({"type": "array", "items": {"enum": vocabulary.layouts()}}),
        Kind::Lint => json!({
            "type": "object",
            "properties": {"allow": {"type": "array", "items": {"enum": lint_rules}}},
            "additionalProperties": false,
        }),
        Kind::Generated => {
            let description = format!(
                "Set by the generator; a definition may not. {}",
                parameter.description
            );
            return json!({"not": {}, "doNotSuggest": true, "description": description});
        }
    };
    schema["description"] = json!(parameter.description);
    schema
}
