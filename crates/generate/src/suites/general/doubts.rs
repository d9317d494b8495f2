//! What is doubtful in a file as it is written, before anything is rendered.
//!
//! Format 2 refuses all of it. In format 1 it is left to lint, under the rule that each diagnostic names.

use wptsmith_core::diagnostic::{Diagnostic, Diagnostics};
use wptsmith_core::yaml::{Entry, Map, Node};

use crate::definition::{Definition, holds_used_anchor};
use crate::suites::general::parameters::{FILE_KEYS, REFERENCES};
use crate::suites::general::printed::Printed;
use crate::suites::general::scalars;

/// `data` has each value that was written in YAML, with its name.
pub fn find(file: &Map, data: &[(&str, Node)], definitions: &[Definition]) -> Diagnostics {
    let mut doubts: Diagnostics = file.iter().filter_map(unknown_key).collect();
    let printed = Printed::by(definitions.iter().map(|definition| &definition.node));
    for (name, value) in data {
        doubts.append(scalars::in_data(name, value, &printed));
    }
    for definition in definitions {
        doubts.append(scalars::in_parameters(definition));
        doubts.append(paths_as_references(definition));
    }
    // An alias brings one value to several places.
    doubts.tidied()
}

fn unknown_key(entry: &Entry) -> Option<Diagnostic> {
    let name = entry.key.written();
    if FILE_KEYS.contains(&name) || holds_used_anchor(entry) {
        return None;
    }
    let help = match FILE_KEYS.iter().find(|key| key.starts_with(name)) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => "put values under `data`; another key may only hold anchors that are used".into(),
    };
    let message = format!("nothing reads the top-level key `{name}`");
    Some(Diagnostic {
        rule: Some("unused-key"),
        ..Diagnostic::warning(entry.key.span(), message).help(help)
    })
}

fn paths_as_references(definition: &Definition) -> Diagnostics {
    let mut doubts = Diagnostics::default();
    // Beside `files`, these are parameters like any other.
    if definition
        .layers()
        .any(|layer| layer.get("files").is_some())
    {
        return doubts;
    }
    for Entry { key, value } in definition.layers().flat_map(Map::iter) {
        let (key, text) = (key.written(), value.as_str().unwrap_or_default().trim());
        if !REFERENCES.contains(&key) || !is_path(text) {
            continue;
        }
        let message = format!("`{key}` is the body of a page, which would only show this path");
        let mut help = format!("to link that file, write `{key}: {{url: '{text}'}}`");
        if !definition.vocabulary.is_format_2 {
            help += ", and `format: 2` at the top of this file";
        }
        doubts.push(Diagnostic {
            rule: Some("path-as-reference"),
            ..Diagnostic::error(value.span(), message).help(help)
        });
    }
    doubts
}

fn is_path(text: &str) -> bool {
    const ENDINGS: [&str; 6] = [".html", ".htm", ".xht", ".xhtml", ".svg", ".xml"];
    let outside_jinja: String = text
        .split("}}")
        .filter_map(|part| part.split("{{").next())
        .collect();
    let path = outside_jinja.split(['?', '#']).next().unwrap_or_default();
    !outside_jinja.contains(|c: char| c.is_whitespace() || c == '<')
        && (path == "about:blank" || ENDINGS.iter().any(|ending| path.ends_with(ending)))
}
