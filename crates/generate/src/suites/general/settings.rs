//! Reading the parameters that steer the generator. Data, `let` and loop variables of the same names do not.

use std::fmt::Debug;
use std::sync::Arc;

use wptsmith_core::diagnostic::{Diagnostic, Result, alternatives};
use wptsmith_core::yaml::{Entry, Node};
use wptsmith_jinja as jinja;

use crate::definition::{Cell, agreed};

/// A scalar as text: rendered if it holds Jinja, and otherwise as it was typed.
pub fn scalar(cell: &Arc<Cell>, key: &Node, node: &Node) -> Result<Arc<str>> {
    if node.is_null() || node.as_list().is_some() || node.as_map().is_some() {
        return Err(node.mismatch(&format!("`{}`", key.written()), "text"));
    }
    let value = jinja::value_of(&cell.scope(), key, node)?;
    Ok(value.to_str().unwrap_or_else(|| node.written().into()))
}

/// The text of a parameter, unless it is unset or null.
pub fn text(cell: &Arc<Cell>, key: &str) -> Result<Option<Arc<str>>> {
    match cell.variant.entry(key) {
        Some(entry) if !entry.value.is_null() => scalar(cell, &entry.key, &entry.value).map(Some),
        _ => Ok(None),
    }
}

/// The same, trimmed, and nothing if that is empty.
pub fn trimmed(cell: &Arc<Cell>, key: &str) -> Result<Option<String>> {
    let text = text(cell, key)?.map(|text| text.trim().to_owned());
    Ok(text.filter(|text| !text.is_empty()))
}

/// A parameter that must be one of some words.
pub fn word(cell: &Arc<Cell>, key: &str, words: &[&'static str]) -> Result<Option<&'static str>> {
    trimmed(cell, key)?
        .map(|found| known_word(cell, key, &found, words))
        .transpose()
}

pub fn known_word(
    cell: &Cell,
    key: &str,
    found: &str,
    words: &[&'static str],
) -> Result<&'static str> {
    if let Some(word) = words.iter().find(|word| **word == found) {
        return Ok(word);
    }
    let message = format!(
        "`{key}` takes {}, not `{}`",
        alternatives(words.iter().copied()),
        found.escape_debug()
    );
    Err(Diagnostic::error(cell.variant.span_of(key), message)
        .suggest(found, words.iter().copied())
        .into())
}

/// The items of a parameter that is one text or a list. An item that renders to nothing is left out.
pub fn list(cell: &Arc<Cell>, key: &str) -> Result<Vec<String>> {
    cell.variant
        .entry(key)
        .map_or(Ok(Vec::new()), |entry| items(cell, entry))
}

/// The same for any entry.
pub fn items(cell: &Arc<Cell>, entry: &Entry) -> Result<Vec<String>> {
    if entry.value.is_null() {
        return Ok(Vec::new());
    }
    let key = entry.key.written();
    let mut items = Vec::new();
    for node in entry
        .value
        .as_list()
        .unwrap_or(std::slice::from_ref(&entry.value))
    {
        let text = scalar(cell, &entry.key, node)?;
        let text = text.trim();
        if text.contains(|c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}')) {
            let error =
                Diagnostic::error(node.span(), format!("an item of `{key}` must be one line"));
            return Err(error.help("write several items as a list").into());
        }
        if !text.is_empty() {
            items.push(text.to_owned());
        }
    }
    Ok(items)
}

/// What `read` gives for each of the variants that share a page, which must be equal.
pub fn same<T: PartialEq + Debug>(
    cells: &[Arc<Cell>],
    key: &str,
    read: impl Fn(&Arc<Cell>) -> Result<T>,
) -> Result<T> {
    agreed(cells, key, read, |value| {
        let shown = format!("{value:?}");
        shown
            .strip_prefix("Some(")
            .and_then(|inner| inner.strip_suffix(')'))
            .unwrap_or(&shown)
            .to_owned()
    })
}

/// The items that any of them has in a list, each once.
pub fn union(cells: &[Arc<Cell>], key: &str) -> Result<Vec<String>> {
    let mut items = indexmap::IndexSet::new();
    for cell in cells {
        items.extend(list(cell, key).map_err(|faults| cell.blame(faults))?);
    }
    Ok(items.into_iter().collect())
}
