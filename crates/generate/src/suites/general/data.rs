//! The content of a data file, by the ending of its name.

use std::path::Path;
use std::sync::Arc;

use minijinja::Value;
use serde_json::Value as Json;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};
use wptsmith_core::source::{Source, Span, display_path};
use wptsmith_core::yaml::{self, Node};
use wptsmith_sources::Sources;

use crate::suites::general::table;

/// `named_at` is where a definition file names it. A YAML file also gives its node, which knows how each scalar was typed.
pub fn read(
    sources: &Sources,
    path: &Path,
    named_at: &Span,
    warnings: &mut Diagnostics,
) -> Result<(Value, Option<Node>)> {
    if !sources.is_file(path) {
        return Err(missing(sources, path, named_at).into());
    }
    let ending = path
        .extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_ascii_lowercase();
    if ["xls", "xlsx", "ods", "numbers"].contains(&ending.as_str()) {
        return Err(Diagnostic::error(named_at, "a workbook cannot be read")
            .help("save the sheet as CSV")
            .into());
    }
    let source = sources.text(path)?;
    Ok(match ending.as_str() {
        "json" => (json(&source)?, None),
        "yaml" | "yml" => {
            let node = yaml::load(&source, warnings)?;
            (node.constant().clone(), Some(node))
        }
        "csv" | "tsv" => (table::read(&source)?, None),
        _ => (lines(source.text()), None),
    })
}

fn missing(sources: &Sources, path: &Path, named_at: &Span) -> Diagnostic {
    let names = sources.names_in(&path.with_file_name(""));
    Diagnostic::error(
        named_at,
        format!("there is no data file {}", display_path(path)),
    )
    .help("the path is relative to this file")
    .suggest(
        &path.file_name().unwrap_or_default().to_string_lossy(),
        names.iter().map(String::as_str),
    )
}

/// Empty lines at the end are left by editors. Any other may be meant.
fn lines(text: &str) -> Value {
    text.trim_end_matches('\n').lines().collect()
}

fn json(source: &Arc<Source>) -> Result<Value> {
    match serde_json::from_str(source.text()) {
        Ok(json) => Ok(from_json(json)),
        Err(error) => {
            let line_start = source
                .line_starts()
                .get(error.line().saturating_sub(1))
                .copied()
                .unwrap_or(0);
            let at = line_start + error.column().saturating_sub(1);
            let message = error.to_string();
            let reason = message.split(" at line ").next().unwrap_or_default();
            Err(Diagnostic::error(&source.span(at..at), format!("invalid JSON: {reason}")).into())
        }
    }
}

fn from_json(json: Json) -> Value {
    match json {
        Json::Null => Value::from(()),
        Json::Bool(flag) => Value::from(flag),
        Json::Number(number) if let Some(whole) = number.as_i64() => Value::from(whole),
        Json::Number(number) if let Some(whole) = number.as_u64() => Value::from(whole),
        Json::Number(number) => Value::from(number.as_f64().unwrap_or(f64::NAN)),
        Json::String(text) => Value::from(text),
        Json::Array(items) => items.into_iter().map(from_json).collect(),
        Json::Object(map) => {
            Value::from_pairs(map.into_iter().map(|(key, value)| (key, from_json(value))))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_last_empty_lines_are_dropped() {
        assert_eq!(lines("a\n\n b \n\n\n"), Value::from(vec!["a", "", " b "]));
        assert_eq!(lines("").len(), Some(0));
    }

    #[test]
    fn json_keeps_its_order_and_its_own_numbers() {
        let value = json(&Source::new("a.json", r#"{"b": [1e3, 7], "a": null}"#)).unwrap();
        assert_eq!(
            wptsmith_jinja::to_text(&value).unwrap(),
            "{'b': [1000.0, 7], 'a': None}"
        );
    }
}
