//! Finding and changing values within the text of valid JSON, so that the rest keeps its formatting.

use std::ops::Range;

use jsonc_parser::common::Ranged;
use jsonc_parser::cst::{CstInputValue, CstNode, CstObject, CstRootNode};
use jsonc_parser::{CollectOptions, ParseOptions, ast, parse_to_ast};
use serde_json::Value;

const BYTE_ORDER_MARK: char = '\u{FEFF}';

/// Sets or removes the member that `keys` lead to. All keys but the last must exist.
pub struct Edit {
    pub keys: Vec<String>,
    pub value: Option<Value>,
}

/// Where the value that `keys` lead to stands. In an array, a key is an index.
pub fn locate(text: &str, keys: &[impl AsRef<str>]) -> Option<Range<usize>> {
    let json = text.trim_start_matches(BYTE_ORDER_MARK);
    let parsed = parse_to_ast(json, &CollectOptions::default(), &ParseOptions::default()).ok()?;
    let mut value = parsed.value.as_ref()?;
    for key in keys.iter().map(AsRef::as_ref) {
        value = match value {
            ast::Value::Array(array) => array.elements.get(key.parse::<usize>().ok()?)?,
            // If a key is repeated, the last one counts.
            ast::Value::Object(object) => {
                let mut members = object.properties.iter();
                &members.rfind(|member| member.name.as_str() == key)?.value
            }
            _ => return None,
        };
    }
    let offset = text.len() - json.len();
    Some(offset + value.start()..offset + value.end())
}

/// The edited text, unless an edit's place is missing. A new member goes in alphabetical order.
pub fn apply(text: &str, edits: &[Edit]) -> Option<String> {
    let json = text.trim_start_matches(BYTE_ORDER_MARK);
    let root = CstRootNode::parse(json, &ParseOptions::default()).ok()?;
    for Edit { keys, value } in edits {
        let (key, above) = keys.split_last()?;
        let mut object = root.object_value()?;
        for key in above {
            object = object.object_value(key)?;
        }
        let Some(value) = value else {
            object.get(key)?.remove();
            continue;
        };
        let place = object
            .properties()
            .iter()
            .rposition(|other| other.decoded_name().as_ref() < Some(key));
        set(&object, key, value, place.map_or(0, |at| at + 1));
    }
    Some(format!("{}{root}", &text[..text.len() - json.len()]))
}

/// `place` is the member's index if it is new.
fn set(object: &CstObject, key: &str, value: &Value, place: usize) {
    let member = match object.get(key) {
        Some(member) if member.value().is_some_and(|old| patch(&old, value)) => return,
        Some(member) => {
            member.set_value(input(value));
            member
        }
        None => object.insert(place, key, input(value)),
    };
    if let Some(node) = member.value() {
        unfold_arrays(&node);
    }
}

/// Changes only the parts of `node` that differ. Returns false if it must be replaced whole.
fn patch(node: &CstNode, new: &Value) -> bool {
    if node.to_serde_value().as_ref() == Some(new) {
        return true;
    }
    if let (Some(object), Value::Object(members)) = (node.as_object(), new) {
        for old in object.properties() {
            if !members.contains_key(&old.decoded_name().unwrap_or_default()) {
                old.remove();
            }
        }
        for (place, (key, value)) in members.iter().enumerate() {
            set(&object, key, value, place);
        }
        return true;
    }
    false
}

/// BCD gives each item of an array its own line.
fn unfold_arrays(node: &CstNode) {
    if let Some(array) = node.as_array() {
        array.ensure_multiline();
    }
    node.children().iter().for_each(unfold_arrays);
}

fn input(value: &Value) -> CstInputValue {
    match value {
        Value::Null => CstInputValue::Null,
        Value::Bool(flag) => CstInputValue::Bool(*flag),
        Value::Number(number) => CstInputValue::Number(number.to_string()),
        Value::String(text) => CstInputValue::String(text.clone()),
        Value::Array(items) => CstInputValue::Array(items.iter().map(input).collect()),
        Value::Object(map) => {
            let members = map.iter().map(|(key, value)| (key.clone(), input(value)));
            CstInputValue::Object(members.collect())
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn edited(text: &str, key: &str, value: Option<Value>) -> String {
        let keys = vec![key.to_owned()];
        apply(text, &[Edit { keys, value }]).unwrap()
    }

    #[test]
    fn brackets_and_quotes_in_strings_are_text() {
        let text = "\u{FEFF}{\"a\": \"}\\\"é\", \"b\": [0, {\"c\": 1.50}]}";
        assert_eq!(&text[locate(text, &["b", "1", "c"]).unwrap()], "1.50");
        assert_eq!(locate(text, &["c"]), None);
    }

    #[test]
    fn an_edit_keeps_every_other_byte() {
        assert_eq!(
            edited(r#"{ "a" : 1.50, "b" : 2 }"#, "b", Some(json!(3))),
            r#"{ "a" : 1.50, "b" : 3 }"#
        );
    }

    #[test]
    fn a_new_member_goes_in_order_and_in_the_files_style() {
        assert_eq!(
            edited("{\r\n\t\"a\": 1,\r\n\t\"c\": 3\r\n}", "b", Some(json!(2))),
            "{\r\n\t\"a\": 1,\r\n\t\"b\": 2,\r\n\t\"c\": 3\r\n}"
        );
    }

    #[test]
    fn a_file_in_bcds_style_stays_in_it() {
        let noted = json!({"version_added": "≤2", "notes": ["a \"b\"", "c"]});
        let values = [
            None,
            Some(json!("mirror")),
            Some(json!({"version_added": "1", "version_removed": "2"})),
            Some(json!([{"flags": [{"name": "x"}]}, noted])),
            Some(noted),
        ];
        let file = |value: &Option<Value>| match value {
            Some(value) => format!("{:#}\n", json!({"a": 1, "b": value})),
            None => format!("{:#}\n", json!({"a": 1})),
        };
        for old in &values {
            for new in values.iter().filter(|new| *new != old) {
                assert_eq!(edited(&file(old), "b", new.clone()), file(new));
            }
        }
    }
}
