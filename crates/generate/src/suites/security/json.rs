//! JSON as Python's `json.dumps` writes it.

use std::fmt::Write;

use serde_json::Value;
use wptsmith_core::yaml::{Data, Node};

/// A string or null.
pub fn scalar(text: Option<&str>) -> String {
    indented(&text.into())
}

/// One item to a line, indented by two spaces a level.
pub fn indented(value: &Value) -> String {
    let text = serde_json::to_string_pretty(value).expect("a JSON value has only strings as keys");
    const DELETE: char = '\u{7F}';
    if text.is_ascii() && !text.contains(DELETE) {
        return text;
    }
    // Such characters stand only inside strings.
    let mut ascii = String::new();
    for character in text.chars() {
        if character < DELETE {
            ascii.push(character);
            continue;
        }
        for unit in character.encode_utf16(&mut [0; 2]) {
            _ = write!(ascii, "\\u{unit:04x}");
        }
    }
    ascii
}

pub fn one_line(value: &Value) -> String {
    let text = indented(value).replace(",\n", ", \n");
    text.lines().map(str::trim_start).collect()
}

/// Keeps strings from ending the `<script>` element that holds `json`, or from hiding its end.
pub fn for_script(json: String) -> String {
    if !json.contains('<') {
        return json;
    }
    let lower = json.to_ascii_lowercase();
    if lower.contains("</script") || lower.contains("<!--") {
        return json.replace('<', "\\u003c");
    }
    json
}

pub fn from_node(node: &Node) -> Value {
    match node.data() {
        Data::Null => Value::Null,
        Data::Bool(value) => Value::from(*value),
        Data::Int(whole) => i64::try_from(*whole).map_or(Value::from(*whole as f64), Value::from),
        Data::Float(number) => Value::from(*number),
        Data::Str(text, _) => Value::from(&**text),
        Data::List(items) => items.iter().map(from_node).collect(),
        Data::Map(map) => map
            .iter()
            .map(|entry| (entry.key.written(), from_node(&entry.value)))
            .collect(),
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn only_printable_ascii_stays_as_it_is() {
        assert_eq!(
            scalar(Some("é😀\u{7F}\u{1}\n\"/")),
            r#""\u00e9\ud83d\ude00\u007f\u0001\n\"/""#
        );
    }

    #[test]
    fn one_line_has_a_space_after_each_separator() {
        let value = json!({"b": [null, " x,\n y"], "a": {}});
        assert_eq!(one_line(&value), r#"{"b": [null, " x,\n y"], "a": {}}"#);
    }

    #[test]
    fn only_a_string_that_would_break_its_script_is_escaped() {
        assert_eq!(for_script("\"<img>\"".into()), "\"<img>\"");
        assert_eq!(for_script("\"</SCRIPT>\"".into()), "\"\\u003c/SCRIPT>\"");
    }
}
