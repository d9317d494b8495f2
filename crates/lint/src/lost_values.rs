//! Values that an unquoted `#` has turned into a YAML comment.

use std::sync::Arc;

use itertools::Itertools;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics};
use wptsmith_core::source::Span;
use wptsmith_core::yaml::{self, Data, Node};
use wptsmith_generate::definition::Definition;

use crate::rules::LOST_VALUE;

pub fn check(definitions: &[Arc<Definition>]) -> Vec<Diagnostic> {
    let mut findings = Vec::new();
    let layers = definitions
        .iter()
        .flat_map(|definition| definition.layers());
    for entry in layers.flat_map(|layer| layer.iter()) {
        // A variant without parameters is usual, and those with them are layers of their own.
        if entry.key.written() != "variants" {
            collect(&entry.value, &mut findings);
        }
    }

    // A definition holds its file's `data` without positions, so that file is loaded again.
    let with_data = definitions
        .iter()
        .filter(|definition| !definition.data.is_empty());
    let sources = with_data.map(|definition| definition.node.span().source());
    for source in sources.unique_by(|source| source.name()) {
        if let Ok(root) = yaml::load(source, &mut Diagnostics::default())
            && let Some(data) = root.as_map().and_then(|file| file.get("data"))
        {
            collect(data, &mut findings);
        }
    }
    findings
}

fn collect(node: &Node, findings: &mut Vec<Diagnostic>) {
    match node.data() {
        Data::List(items) => items.iter().for_each(|item| collect(item, findings)),
        Data::Map(map) => map.iter().for_each(|entry| collect(&entry.value, findings)),
        _ => {
            let Some(comment) = lost_text(node) else {
                return;
            };
            let outcome = if node.is_null() { "empty" } else { "cut short" };
            let message = format!("YAML reads this as a comment, so the value is {outcome}");
            let help = "quote the value; if this is a comment, put a space after the `#`";
            findings.push(LOST_VALUE.at(&comment, message).help(help));
        }
    }
}

/// The comment after a value, if it seems meant as a part of it.
pub fn lost_text(node: &Node) -> Option<Span> {
    let span = node.span();
    let file = span.source().text();
    // An absent item of a list is placed at the end of its line.
    let is_absent_item = node.is_null() && span.line_text().trim_start().starts_with("- #");
    let start = if is_absent_item {
        span.line_start()
    } else {
        span.range().end
    };
    let line = file[start..].lines().next()?.trim_end();
    // An absent value is placed before its `:` and its anchor.
    let (before, _) = line.split_once('#')?;
    let is_syntax = |word: &str| matches!(word, ":" | "-") || word.starts_with('&');
    if !before.split_whitespace().all(is_syntax) {
        return None;
    }
    let comment = &line[before.len()..];
    let text = comment.strip_prefix('#')?;
    if text.is_empty() || text.starts_with([' ', '\t', '#']) {
        return None;
    }
    let is_lost = match node.data() {
        Data::Null => span.text().is_empty(),
        Data::Str(value, _) if !span.text().starts_with(['\'', '"', '|', '>']) => {
            starts_with_colour_or_number(text) || has_open_bracket(value)
        }
        _ => false,
    };
    let end = start + line.len();
    is_lost.then(|| span.source().span(end - comment.len()..end))
}

fn starts_with_colour_or_number(text: &str) -> bool {
    const COLOUR_LENGTHS: [usize; 4] = [3, 4, 6, 8];
    let mut words = text.split(|character: char| !character.is_alphanumeric());
    let word = words.next().unwrap_or_default();
    let is_colour =
        COLOUR_LENGTHS.contains(&word.len()) && word.bytes().all(|byte| byte.is_ascii_hexdigit());
    is_colour || word.starts_with(|character: char| character.is_ascii_digit())
}

fn has_open_bracket(text: &str) -> bool {
    text.matches(['(', '[', '{']).count() > text.matches([')', ']', '}']).count()
}
