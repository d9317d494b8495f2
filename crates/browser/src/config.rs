//! The settings as the runner and the collector need them: from the working directory, and with values for a browser as JSON.

use std::path::Path;

use serde_json::{Map, Value};
use wptsmith_core::diagnostic::Result;
use wptsmith_core::files::absolute;
use wptsmith_core::settings::{FILE_NAME, Settings};
use wptsmith_core::source::Source;
use wptsmith_core::yaml::{Data, Entry, Node};

/// Reads `named`, or else the nearest `wptsmith.yaml` around the working directory, if there is one.
pub fn load(named: Option<&Path>) -> Result<Settings> {
    let here = absolute(Path::new("."))?;
    let nearest = || {
        here.ancestors()
            .map(|folder| folder.join(FILE_NAME))
            .find(|path| path.is_file())
    };
    match named.map(|path| here.join(path)).or_else(nearest) {
        Some(path) => Settings::parse(&Source::read(&path)?, path.parent().unwrap_or(&here)),
        None => Ok(Settings::default()),
    }
}

pub fn json_object<'a>(entries: impl IntoIterator<Item = &'a Entry>) -> Map<String, Value> {
    let member = |entry: &Entry| (entry.key.written().to_owned(), json(&entry.value));
    entries.into_iter().map(member).collect()
}

/// Definitions follow YAML 1.1, but these values follow YAML 1.2, in which a language can be `no`.
fn json(node: &Node) -> Value {
    let text = || Value::from(node.written());
    match node.data() {
        Data::Null => Value::Null,
        Data::List(items) => items.iter().map(json).collect(),
        Data::Map(map) => json_object(map.iter()).into(),
        // Quotes make it text in both versions.
        _ if node.span().text() != node.written() => text(),
        _ => match serde_yaml::from_str(node.written()) {
            Ok(value @ (Value::Bool(_) | Value::Number(_))) => value,
            _ => text(),
        },
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn values_for_a_browser_are_typed_by_yaml_1_2() {
        let text =
            "browsers: {b: {prefs: {a: no, b: false, c: '1', d: 1e3, e: 16:9, 7: [0x10, {f: ~}]}}}";
        let settings = Settings::parse(&Source::new("t", text), Path::new("/")).unwrap();
        assert_eq!(
            Value::from(json_object(&settings.browsers["b"].prefs)),
            json!({"a": "no", "b": false, "c": "1", "d": 1000.0, "e": "16:9", "7": [16, {"f": null}]})
        );
    }
}
