//! The JSON Schema of one spec file. No key is required of it, since a file that it is merged into may have that key.

use serde_json::{Map, Value, json};

use crate::definition::schema::DRAFT;
use crate::suites::security::axes::{ANY, EXPANSIONS};
use crate::suites::security::axis::{Axis, PATTERN_KEYS};
use crate::suites::security::names::{CONTEXT_TYPES, DELIVERY_KEYS};
use crate::suites::security::spec::SECTION_KEYS;
use crate::suites::security::tables::{DELIVERY_FIELDS, PLACEHOLDERS};

pub fn schema() -> Value {
    let text = |description: &str| json!({"type": "string", "description": description});
    let patterns = json!({"type": "array", "items": {"$ref": "#/definitions/pattern"}});
    let deliveries = json!({
        "type": ["array", "null"],
        "items": {"anyOf": [{"enum": PLACEHOLDERS}, {"type": "object", "required": DELIVERY_FIELDS}]},
    });
    let lists = json!({"type": "object", "additionalProperties": {"type": "array"}});
    json!({
        "$schema": DRAFT,
        "title": "wptsmith security-features spec",
        "type": "object",
        "additionalProperties": false,
        "properties": {
            "selection_pattern": text("A selection's key. Of two with one key, the later must override."),
            "test_file_path_pattern": text("The path of a selection's page, from this folder."),
            "test_description_template": text("The name of a scenario's subtest."),
            "test_page_title_template": text("Required, but not used."),
            "delivery_key": {"enum": DELIVERY_KEYS, "description": "The kind of policy under test."},
            "specification": {
                "type": "array",
                "items": {
                    "type": "object",
                    "required": SECTION_KEYS,
                    "additionalProperties": false,
                    "properties": {
                        "title": {"type": "string"},
                        "description": {"type": "string"},
                        "specification_url": {"type": "string"},
                        "test_expansion": patterns,
                    },
                },
            },
            "excluded_tests": patterns,
            "test_expansion_schema": lists,
            "source_context_list_schema": {
                "type": "object",
                "additionalProperties": {
                    "type": "object",
                    "properties": {
                        "sourceContextList": {
                            "type": "array",
                            "items": {
                                "type": "object",
                                "required": ["sourceContextType"],
                                "properties": {
                                    "sourceContextType": {"type": "string", "examples": CONTEXT_TYPES},
                                    "policyDeliveries": deliveries,
                                },
                            },
                        },
                        "subresourcePolicyDeliveries": deliveries,
                    },
                },
            },
            "source_context_schema": {
                "type": "object",
                "additionalProperties": false,
                "properties": {"supported_delivery_type": lists, "supported_subresource": {"type": "object"}},
            },
            "subresource_schema": {
                "type": "object",
                "additionalProperties": false,
                "properties": {"supported_delivery_type": lists},
            },
        },
        "definitions": {"pattern": pattern()},
    })
}

fn pattern() -> Value {
    let choice = |values: &[&str]| {
        let examples = [&[ANY], values].concat();
        json!({
            "type": ["string", "null", "array"],
            "examples": examples,
            "items": {"type": ["string", "null"], "examples": values},
        })
    };
    let mut properties = Map::new();
    properties.insert("expansion".into(), choice(&EXPANSIONS));
    for axis in Axis::ALL {
        properties.insert(
            axis.name().into(),
            choice(axis.known_values().unwrap_or_default()),
        );
    }
    json!({"type": "object", "required": PATTERN_KEYS, "additionalProperties": false, "properties": properties})
}
