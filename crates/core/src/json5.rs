//! JSON5 text to the same located values that YAML gives.

use std::sync::Arc;

use jsonc_parser::ast::{Object, Value};
use jsonc_parser::common::{Range, Ranged};
use jsonc_parser::{CollectOptions, ParseOptions};
use saphyr_parser::ScalarStyle;

use crate::diagnostic::{Diagnostic, Diagnostics, Result};
use crate::source::{Source, Span};
use crate::yaml::{Data, Entry, Map, Node};

/// Of a repeated key, the first gives the place and the last the value, as in Python.
pub fn load(source: &Arc<Source>, warnings: &mut Diagnostics) -> Result<Node> {
    let options = ParseOptions {
        allow_missing_commas: false,
        ..ParseOptions::default()
    };
    let mut loader = Loader { source, warnings };
    let parsed = jsonc_parser::parse_to_ast(source.text(), &CollectOptions::default(), &options)
        .map_err(|error| {
            let reason = error.kind().to_string().to_lowercase();
            Diagnostic::error(
                &loader.span(error.range()),
                format!("invalid JSON5: {reason}"),
            )
        })?;
    match parsed.value {
        Some(value) => Ok(loader.node(&value)),
        None => Err(Diagnostic::error(&source.span(0..0), "the file holds no value").into()),
    }
}

struct Loader<'a> {
    source: &'a Arc<Source>,
    warnings: &'a mut Diagnostics,
}

impl Loader<'_> {
    fn span(&self, range: Range) -> Span {
        self.source.span(range.start..range.end)
    }

    fn node(&mut self, value: &Value<'_>) -> Node {
        let data = match value {
            Value::StringLit(text) => return self.string(&text.value, text.range),
            Value::NullKeyword(_) => Data::Null,
            Value::BooleanLit(boolean) => Data::Bool(boolean.value),
            Value::NumberLit(written) => number(written.value),
            Value::Array(array) => {
                Data::List(array.elements.iter().map(|item| self.node(item)).collect())
            }
            Value::Object(object) => Data::Map(Box::new(self.map(object))),
        };
        Node::new(data, self.span(value.range()))
    }

    fn string(&self, text: &str, range: Range) -> Node {
        let span = self.span(range);
        // The style serves only to find a place inside the string.
        let style = match span.text().chars().next() {
            Some('"') => ScalarStyle::DoubleQuoted,
            Some('\'') => ScalarStyle::SingleQuoted,
            _ => ScalarStyle::Plain,
        };
        Node::new(Data::Str(text.into(), style), span)
    }

    fn map(&mut self, object: &Object<'_>) -> Map {
        let mut map = Map::default();
        for property in &object.properties {
            let name = property.name.as_str();
            let entry = Entry {
                key: self.string(name, property.name.range()),
                value: self.node(&property.value),
            };
            if let Some(earlier) = map.insert(entry) {
                let warning = Diagnostic::warning(
                    &self.span(property.name.range()),
                    format!("the key `{name}` is repeated"),
                );
                self.warnings
                    .push(warning.related(earlier.key.span(), "this value is lost"));
            }
        }
        map
    }
}

fn number(written: &str) -> Data {
    let lower = written.to_lowercase();
    let whole = if lower.contains("0x") {
        i128::from_str_radix(&lower.replacen("0x", "", 1), 16)
    } else {
        lower.parse()
    };
    match whole {
        Ok(whole) => Data::Int(whole),
        Err(_) => Data::Float(lower.parse().unwrap_or(f64::INFINITY)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn loaded(text: &str) -> (Result<Node>, Diagnostics) {
        let mut warnings = Diagnostics::default();
        (load(&Source::new("t", text), &mut warnings), warnings)
    }

    #[test]
    fn the_additions_of_json5_are_read() {
        let text = "// one\n{a: ['\\x41\\\nb', -0x1F, +2, .5, null, true,], /* two */}";
        let (root, warnings) = loaded(text);
        let root = root.unwrap();
        let items = root.as_map().unwrap().get("a").unwrap().as_list().unwrap();
        assert_eq!(items[0].as_str(), Some("Ab"));
        assert!(matches!(items[1].data(), Data::Int(-31)));
        assert!(matches!(items[2].data(), Data::Int(2)));
        assert!(matches!(items[3].data(), Data::Float(0.5)));
        assert_eq!(items[4].span().to_string(), "t:3:20");
        assert_eq!(warnings.iter().count(), 0);
    }

    #[test]
    fn a_repeated_key_keeps_its_place_and_is_warned_of() {
        let (root, warnings) = loaded("{a: 1, b: 2, a: 3}");
        let root = root.unwrap();
        let entries = root.as_map().unwrap().iter();
        let values: Vec<_> = entries.map(|entry| entry.value.written()).collect();
        assert_eq!(values, ["3", "2"]);
        assert_eq!(
            warnings.iter().next().unwrap().location(),
            Some(("t", 1, 14))
        );
    }

    #[test]
    fn faults_are_located() {
        let deep = "[".repeat(100_000);
        for (text, line) in [
            ("[\n'é' 2]", 2),
            ("{\n\na: b}", 3),
            ("// only", 1),
            (&deep, 1),
        ] {
            let errors = crate::threads::install(|| loaded(text).0.err().unwrap());
            assert_eq!(errors.iter().next().unwrap().location().unwrap().1, line);
        }
    }
}
