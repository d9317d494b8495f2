//! Traces a breach in a generated file back to the YAML, or to the author's template.

use std::ops::Range;
use std::sync::Arc;

use wptsmith_core::source::Span;
use wptsmith_core::yaml::{Entry, Map, Node};
use wptsmith_generate::definition::Cell;
use wptsmith_generate::draft::Page;
use wptsmith_generate::output::Role;
use wptsmith_jinja as jinja;

use crate::upstream::Place;
use crate::{resources, written};

const TEXTS_OF_TEST: &[&str] = &[
    "code",
    "setup",
    "html",
    "head",
    "test_style",
    "style",
    "title",
    "desc",
];
const TEXTS_OF_REFERENCE: &[&str] = &["reference", "mismatch", "style"];
const LISTS: [&str; 3] = ["scripts", "stylesheets", "help"];

type Traced<'a> = (&'a Arc<Cell>, Span);

/// The variant and the place that gave it. Where nothing tells more, that is what gave the file its path.
pub fn trace<'a>(page: &Page<'a>, text: &str, place: &Place) -> Traced<'a> {
    let first = &page.cells[0];
    let range = match place {
        Place::Line(range) => Some(range.clone()),
        Place::Text(part) => text.find(part).map(|at| at..at + part.len()),
        Place::Path => None,
    };
    let entry = entry_of_files(page);
    let traced = range.and_then(|range| {
        let in_template = || Some((first, written::line_like(page, line_around(text, &range))?));
        match entry.map(|entry| entry.get("body")) {
            Some(Some(body)) => Some((first, jinja::trace(&first.scope(), body, range))),
            Some(None) => in_template(),
            None => in_parameters(page, text, &range).or_else(in_template),
        }
    });
    let path = entry.and_then(|entry| entry.get("path"));
    traced.unwrap_or_else(|| {
        (
            first,
            path.map_or(first.variant.span_of("name"), Node::span)
                .clone(),
        )
    })
}

/// The entry of `files` that gave the page.
fn entry_of_files<'a>(page: &Page<'a>) -> Option<&'a Map> {
    let cell = &page.cells[0];
    let entries = cell.variant.filled_entry("files")?.value.as_list()?;
    let shared_length = |entry: &'a Map| {
        let Entry { key, value } = entry.entry("path")?;
        if cell.flag(entry.entry("enabled")).ok()? == Some(false) {
            return None;
        }
        let path = jinja::value_of(&cell.scope(), key, value).ok()?.to_string();
        let end = path.rsplit("./").next()?;
        let folder = page.output.path.strip_suffix(end)?;
        (folder.is_empty() || folder.ends_with('/')).then_some((end.len(), entry))
    };
    let fitting = entries
        .iter()
        .filter_map(Node::as_map)
        .filter_map(shared_length);
    fitting
        .max_by_key(|(length, _)| *length)
        .map(|(_, entry)| entry)
}

fn in_parameters<'a>(page: &Page<'a>, text: &str, range: &Range<usize>) -> Option<Traced<'a>> {
    let (part, line) = (&text[range.clone()], line_around(text, range));
    let keys = if page.output.role == Role::Reference {
        TEXTS_OF_REFERENCE
    } else {
        TEXTS_OF_TEST
    };
    let is_built_in = |key: &&&str| page.cells[0].vocabulary().kind_of(key).is_some();
    let search = |is_fit: &dyn Fn(&str, &Range<usize>) -> bool| {
        page.cells.iter().find_map(|cell| {
            keys.iter().filter(is_built_in).find_map(|key| {
                let own = cell.text(key).ok()??;
                let mut ranges = own.match_indices(part).map(|(at, _)| at..at + part.len());
                Some((
                    cell,
                    cell.trace(key, ranges.find(|range| is_fit(&own, range))?),
                ))
            })
        })
    };
    let in_lists = || {
        page.cells.iter().find_map(|cell| {
            let mut items = LISTS
                .iter()
                .filter(is_built_in)
                .flat_map(|key| resources::items(cell, key));
            let (_, span) = items.find(|(item, _)| item.contains(part))?;
            Some((cell, span.clone()))
        })
    };
    // A template indents lines, so only what follows their indent can be compared.
    let rest = text[range.end..].split('\n').next();
    let is_same_line = |own: &str, range: &Range<usize>| {
        own[range.end..].split('\n').next() == rest && line_around(own, range).trim() == line.trim()
    };
    search(&is_same_line).or_else(|| {
        let is_telling = !part.trim().is_empty();
        is_telling.then(|| in_lists().or_else(|| search(&|_, _| true)))?
    })
}

fn line_around<'a>(text: &'a str, range: &Range<usize>) -> &'a str {
    let start = text[..range.start].rfind('\n').map_or(0, |at| at + 1);
    text[start..].split('\n').next().unwrap_or_default()
}
