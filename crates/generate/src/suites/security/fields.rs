//! Reading the objects of a spec, with an error at each key that is missing or unknown.

use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result, alternatives};
use wptsmith_core::yaml::{Map, Node};

/// More choices than this are not listed in a message.
const MOST_LISTED: usize = 16;

pub fn object<'a>(node: &'a Node, subject: &str) -> Result<&'a Map> {
    node.as_map()
        .ok_or_else(|| node.mismatch(subject, "an object"))
}

pub fn string<'a>(node: &'a Node, subject: &str) -> Result<&'a str> {
    node.as_str()
        .ok_or_else(|| node.mismatch(subject, "a string"))
}

pub fn string_or_null<'a>(node: &'a Node, subject: &str) -> Result<Option<&'a str>> {
    if node.is_null() || node.as_str().is_some() {
        return Ok(node.as_str());
    }
    Err(node.mismatch(subject, "a string or null"))
}

pub fn filled_list<'a>(node: &'a Node, subject: &str) -> Result<&'a [Node]> {
    let items = node.expect_list(subject)?;
    if items.is_empty() {
        return Err(Diagnostic::error(node.span(), format!("{subject} must not be empty")).into());
    }
    Ok(items)
}

/// The values of an object that must have exactly these keys.
pub fn exactly<'a, const N: usize>(
    node: &'a Node,
    subject: &str,
    keys: [&str; N],
) -> Result<[&'a Node; N]> {
    let map = object(node, subject)?;
    let faults: Diagnostics = unknown_keys(map, subject, &keys).collect();
    // A misspelt key is one fault, not two.
    faults.or(())?;
    required(node, subject, keys)
}

/// The values of keys that an object must have.
pub fn required<'a, const N: usize>(
    node: &'a Node,
    subject: &str,
    keys: [&str; N],
) -> Result<[&'a Node; N]> {
    let map = object(node, subject)?;
    let mut faults = Diagnostics::default();
    let values = keys.map(|key| {
        map.get(key).unwrap_or_else(|| {
            faults.push(Diagnostic::error(
                node.span(),
                format!("{subject} lacks `{key}`"),
            ));
            node
        })
    });
    faults.or(values)
}

pub fn unknown_keys<'a>(
    map: &'a Map,
    subject: &'a str,
    keys: &'a [&str],
) -> impl Iterator<Item = Diagnostic> + 'a {
    map.iter()
        .filter(|entry| !keys.contains(&entry.key.written()))
        .map(move |entry| unknown(&entry.key, &format!("key of {subject}"), keys))
}

/// The error that `node` is none of the `choices`, with the nearest of them or else all.
pub fn unknown(node: &Node, what: &str, choices: &[&str]) -> Diagnostic {
    let written = node.written();
    let mut error = Diagnostic::error(node.span(), format!("`{written}` is not a known {what}"));
    if (1..=MOST_LISTED).contains(&choices.len()) {
        error = error.help(format!("use {}", alternatives(choices.iter().copied())));
    }
    error.suggest(written, choices.iter().copied())
}

/// Reads each item, and goes on after a fault to find more.
pub fn each<I, T>(
    items: impl IntoIterator<Item = I>,
    mut read: impl FnMut(I) -> Result<T>,
) -> Result<Vec<T>> {
    let mut faults = Diagnostics::default();
    let values = items
        .into_iter()
        .filter_map(|item| faults.keep(read(item)))
        .collect();
    faults.or(values)
}

/// Two values, or the faults of both.
pub fn both<A, B>(first: Result<A>, second: Result<B>) -> Result<(A, B)> {
    let mut faults = Diagnostics::default();
    let pair = faults.keep(first).zip(faults.keep(second));
    pair.ok_or(faults)
}
