//! One file of the general suite: its folder, its data and its definitions.

use std::sync::Arc;

use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};
use wptsmith_core::yaml::{Entry, Map, Node};
use wptsmith_sources::Sources;

use crate::definition::{Definition, Values, Vocabulary};
use crate::draft::{Document, Run};
use crate::suites::general::parameters::{FILE_KEYS, FORMAT_1, FORMAT_2};
use crate::suites::general::{data, doubts, layout, paths};

pub struct Tests {
    /// From the output root. It is empty for the root itself.
    pub directory: String,
    pub definitions: Vec<Definition>,
    pub is_format_2: bool,
}

impl Tests {
    /// Gives nothing if a fault would spoil every definition.
    pub fn read(run: &Run<'_>, document: &Document, diagnostics: &mut Diagnostics) -> Option<Self> {
        let root = &document.root;
        let Some(map) = root.as_map() else {
            let error = Diagnostic::error(
                root.span(),
                "a file of the general suite must be a map with `tests`",
            );
            diagnostics.push(error.help("put the definitions under `tests:`, or name this file under another's `data_files`"));
            return None;
        };
        let vocabulary = diagnostics.keep(vocabulary(map))?;
        let has_right_keys = diagnostics.keep(check_keys(map, vocabulary)).is_some();
        let directory = diagnostics.keep(directory(document, map));
        let data = read_data(&run.workspace.sources, document, map, diagnostics);

        let nodes = match map.get("tests") {
            Some(tests) if tests.is_null() => &[],
            Some(tests) => diagnostics
                .keep(tests.expect_list("`tests`, with a `-` before each definition,"))?,
            None if has_right_keys => {
                let error = Diagnostic::error(root.span(), "the file has no `tests`");
                diagnostics.push(error.help("put the definitions under `tests:`, or name this file under another's `data_files`"));
                return None;
            }
            None => return None,
        };
        let mut definitions: Vec<_> = nodes
            .iter()
            .filter_map(|node| Definition::new(node, vocabulary, diagnostics))
            .collect();
        if !has_right_keys {
            return None;
        }
        let (data, in_yaml) = data?;
        diagnostics.keep(run.doubt(vocabulary, || doubts::find(map, &in_yaml, &definitions)));
        let data = Arc::new(data);
        for definition in &mut definitions {
            definition.data = Arc::clone(&data);
        }
        Some(Self {
            directory: directory?,
            definitions,
            is_format_2: vocabulary.is_format_2,
        })
    }
}

/// Whether `name` is a parameter that means something to the generator in format 2.
pub fn is_built_in(name: &str) -> bool {
    FORMAT_2.kind_of(name).is_some()
}

/// Whether `name` is built in only in format 2.
pub fn needs_format_2(name: &str) -> bool {
    FORMAT_2.kind_of(name).is_some() && FORMAT_1.kind_of(name).is_none()
}

/// Format 1 had no key `format`, so a stored file may use it for text or for an anchor.
fn vocabulary(map: &Map) -> Result<&'static Vocabulary> {
    let Some(node) = map.get("format") else {
        return Ok(&FORMAT_1);
    };
    match node.written().parse::<f64>() {
        Ok(2.0) => Ok(&FORMAT_2),
        Ok(1.0) | Err(_) => Ok(&FORMAT_1),
        Ok(_) => {
            let error = Diagnostic::error(
                node.span(),
                format!("there is no format {}", node.written()),
            );
            Err(error
                .help("this release of wptsmith knows formats 1 and 2")
                .into())
        }
    }
}

/// Other keys may hold anchors. One that is nearly known, or that belongs in a definition, would be ignored silently.
fn check_keys(map: &Map, vocabulary: &Vocabulary) -> Result<()> {
    let mut faults = Diagnostics::default();
    for Entry { key, value } in map
        .iter()
        .filter(|entry| !FILE_KEYS.contains(&entry.key.written()))
    {
        let name = key.written();
        let error = Diagnostic::error(key.span(), format!("the key `{name}` has no effect here"));
        let before_value = key
            .span()
            .source()
            .text()
            .get(key.span().range().end..value.span().range().start);
        if before_value.is_some_and(|text| text.contains('&')) {
            continue;
        }
        let error = match vocabulary.kind_of(name) {
            Some(_) => error.help("move it into each definition, or share it with an anchor"),
            None => error.suggest(
                name,
                FILE_KEYS.into_iter().filter(|key| {
                    *key != "format" || vocabulary.is_format_2 || value.written() == "2"
                }),
            ),
        };
        if error.help.is_some() {
            faults.push(error);
        }
    }
    faults.or(())
}

fn directory(document: &Document, map: &Map) -> Result<String> {
    let Some(node) = map.get("directory") else {
        let stem = document
            .path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy();
        return paths::folder(&stem, document.root.span());
    };
    if node.is_null() || node.as_list().is_some() || node.as_map().is_some() {
        return Err(node.mismatch("`directory`", "text"));
    }
    if node.has_jinja() {
        let error = Diagnostic::error(node.span(), "`directory` is not rendered");
        return Err(error
            .help("a `path` under `files` may hold folders and Jinja")
            .into());
    }
    paths::folder(node.written(), node.span())
}

/// Gives all values, and apart from them those that were written in YAML.
fn read_data<'a>(
    sources: &Sources,
    document: &Document,
    map: &'a Map,
    diagnostics: &mut Diagnostics,
) -> Option<(Values, Vec<(&'a str, Node)>)> {
    let mut faults = Diagnostics::default();
    let mut entries = |key: &str| {
        let node = map.get(key).filter(|node| !node.is_null());
        let names = node.and_then(|node| faults.keep(node.expect_map(&format!("`{key}`"))));
        names.into_iter().flat_map(Map::iter).collect::<Vec<_>>()
    };
    let (inline, in_files) = (entries("data"), entries("data_files"));

    let mut values = Values::default();
    let mut in_yaml = Vec::new();
    for Entry { key, value } in inline.iter() {
        in_yaml.push((key.written(), value.clone()));
        values.insert(key.written().to_owned(), value.constant().clone());
    }
    for Entry { key, value } in in_files {
        let name = key.written();
        if let Some(other) = inline.iter().find(|entry| entry.key.written() == name) {
            let error = Diagnostic::error(
                key.span(),
                format!("`{name}` is under both `data` and `data_files`"),
            );
            faults.push(error.related(other.key.span(), "the other is here"));
        }
        let Some(file) = faults.keep(value.expect_str("the path of a data file")) else {
            continue;
        };
        let path = layout::beside(&document.path, file);
        if let Some((content, node)) =
            faults.keep(data::read(sources, &path, value.span(), diagnostics))
        {
            values.insert(name.to_owned(), content);
            in_yaml.extend(node.map(|node| (name, node)));
        }
    }
    diagnostics.keep(faults.or((values, in_yaml)))
}
