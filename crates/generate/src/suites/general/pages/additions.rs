//! The settings of a page that format 2 adds. In format 1 their names are free, so there they are all empty.

use std::sync::Arc;

use wptsmith_core::diagnostic::{Diagnostic, Result, alternatives};
use wptsmith_core::yaml::{Entry, Map, Node};

use crate::definition::Cell;
use crate::suites::general::settings::{self, same, union};

#[derive(Default)]
pub struct Additions {
    pub title: Option<String>,
    /// Each has a name, a URL or both.
    pub authors: Vec<[Option<String>; 2]>,
    pub head: Option<String>,
    pub stylesheets: Vec<String>,
    /// The lines of its `.headers` file.
    pub headers: Vec<String>,
    pub setup: Option<String>,
    pub is_module: bool,
    pub has_quirks: bool,
    /// If the page is an SVG document, the attributes of its root.
    pub svg: Option<Vec<(String, String)>>,
}

impl Additions {
    pub fn read(cells: &[Arc<Cell>]) -> Result<Self> {
        if !cells[0].vocabulary().is_format_2 {
            return Ok(Self::default());
        }
        let text = |key| same(cells, key, |cell| settings::trimmed(cell, key));
        let is_set = |key| {
            same(cells, key, |cell| {
                Ok(cell.flag(cell.variant.filled_entry(key))? == Some(true))
            })
        };
        let setup = |cell: &Arc<Cell>| Ok(cell.text("setup")?.map(|code| code.trim().to_owned()));
        Ok(Self {
            title: text("title")?,
            authors: same(cells, "author", authors)?,
            head: text("head")?,
            stylesheets: union(cells, "stylesheets")?,
            headers: same(cells, "headers", headers)?,
            setup: same(cells, "setup", setup)?,
            is_module: is_set("module")?,
            has_quirks: is_set("quirks")?,
            svg: same(cells, "svg", svg)?,
        })
    }
}

fn authors(cell: &Arc<Cell>) -> Result<Vec<[Option<String>; 2]>> {
    let Some(Entry { value, .. }) = cell.variant.filled_entry("author") else {
        return Ok(Vec::new());
    };
    let author = |node: &Node| {
        let map = map_with(node, "an author", &["name", "url"])?;
        let field = |key| {
            map.entry(key)
                .map_or(Ok(Vec::new()), |entry| settings::items(cell, entry))
        };
        match (&field("name")?[..], &field("url")?[..]) {
            (names @ [_], urls @ ([] | [_])) | (names @ [], urls @ [_]) => {
                Ok([names, urls].map(|own| own.first().cloned()))
            }
            _ => Err(Diagnostic::error(
                node.span(),
                "an author has one `name`, one `url`, or both",
            )
            .into()),
        }
    };
    let nodes = value.as_list().unwrap_or(std::slice::from_ref(value));
    nodes.iter().map(author).collect()
}

pub fn svg(cell: &Arc<Cell>) -> Result<Option<Vec<(String, String)>>> {
    let entry = cell
        .variant
        .filled_entry("svg")
        .filter(|_| cell.vocabulary().is_format_2);
    let Some(map) = entry.and_then(|entry| entry.value.as_map()) else {
        return Ok((cell.flag(entry)? == Some(true)).then(Vec::new));
    };
    let mut attributes = Vec::new();
    for entry in map.iter().filter(|entry| !entry.value.is_null()) {
        let name = entry.key.written();
        if name.is_empty()
            || !name
                .chars()
                .all(|c| c.is_alphanumeric() || "-_:.".contains(c))
        {
            let message = format!("`{}` cannot name an attribute", name.escape_debug());
            return Err(Diagnostic::error(entry.key.span(), message).into());
        }
        let value = settings::scalar(cell, &entry.key, &entry.value)?;
        if !value.trim().is_empty() {
            attributes.push((name.to_owned(), value.trim().to_owned()));
        }
    }
    Ok(Some(attributes))
}

fn headers(cell: &Arc<Cell>) -> Result<Vec<String>> {
    let Some(Entry { value, .. }) = cell.variant.filled_entry("headers") else {
        return Ok(Vec::new());
    };
    let mut lines = Vec::new();
    for entry in value.expect_map("`headers`")?.iter() {
        let name = entry.key.written();
        let is_token = |c: char| c.is_ascii_alphanumeric() || "!#$%&'*+-.^_`|~".contains(c);
        if name.is_empty() || !name.chars().all(is_token) {
            let message = format!("`{}` cannot name a header", name.escape_debug());
            return Err(Diagnostic::error(entry.key.span(), message).into());
        }
        let values = settings::items(cell, entry)?;
        lines.extend(values.iter().map(|value| format!("{name}: {value}\n")));
    }
    Ok(lines)
}

/// The URLs of a `reference` or `mismatch` that links files which exist. It gives nothing for one that is markup.
pub fn linked_urls(cell: &Arc<Cell>, key: &str) -> Result<Option<Vec<String>>> {
    let node = &cell.variant.required(key)?.value;
    if node.as_map().is_none() {
        return Ok(None);
    }
    if !cell.vocabulary().is_format_2 {
        let error = Diagnostic::error(node.span(), format!("`{key}` must be text, but is a map"));
        return Err(error
            .help("`{url: …}` needs `format: 2` at the top of the file")
            .into());
    }
    let url = map_with(node, &format!("a `{key}` that is no markup"), &["url"])?.entry("url");
    match url.map(|entry| settings::items(cell, entry)).transpose()? {
        Some(urls) if !urls.is_empty() => Ok(Some(urls)),
        _ => Err(Diagnostic::error(node.span(), format!("`{key}` has no `url`")).into()),
    }
}

/// The map that `node` must be, which has no other keys than `known`.
fn map_with<'a>(node: &'a Node, subject: &str, known: &[&'static str]) -> Result<&'a Map> {
    let keys = || known.iter().copied();
    let Some(map) = node.as_map() else {
        return Err(node.mismatch(subject, &format!("a map with {}", alternatives(keys()))));
    };
    match map
        .iter()
        .find(|entry| !known.contains(&entry.key.written()))
    {
        None => Ok(map),
        Some(Entry { key, .. }) => {
            let message = format!(
                "{subject} takes {}, not `{}`",
                alternatives(keys()),
                key.written()
            );
            Err(Diagnostic::error(key.span(), message)
                .suggest(key.written(), keys())
                .into())
        }
    }
}
