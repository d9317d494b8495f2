//! `files`: exactly the files that a definition spells out.

use std::sync::Arc;

use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result, alternatives};
use wptsmith_core::yaml::{Entry, Map, Node};

use crate::definition::{Cell, enabled};
use crate::suites::general::writer::{File, Writer};
use crate::suites::general::{paths, settings};

const KEYS: [&str; 4] = ["path", "body", "template", enabled::KEY];

/// Renders the entries of `list` with the values of `cell`. `cells` are the variants that the files stand for.
pub fn render(
    writer: &Writer<'_>,
    list: &Node,
    cell: &Arc<Cell>,
    cells: &[Arc<Cell>],
) -> Result<Vec<File>> {
    let mut faults = Diagnostics::default();
    let mut files = Vec::new();
    for node in list.expect_list("`files`, with a `-` before each,")? {
        files.extend(faults.keep(render_one(writer, node, cell, cells)).flatten());
    }
    faults.or(files)
}

fn render_one(
    writer: &Writer<'_>,
    node: &Node,
    cell: &Arc<Cell>,
    cells: &[Arc<Cell>],
) -> Result<Option<File>> {
    let map = node.expect_map("an entry of `files`")?;
    check_keys(map)?;
    let Some(path) = map.entry("path") else {
        return Err(Diagnostic::error(node.span(), "the entry has no `path`").into());
    };
    if cell.flag(map.entry(enabled::KEY))? == Some(false) {
        return Ok(None);
    }
    let span = path.value.span();
    let path = paths::file(
        writer.directory,
        &settings::scalar(cell, &path.key, &path.value)?,
        span,
    )?;

    let context = cell.scope().context();
    let (text, template) = match (map.entry("body"), map.entry("template")) {
        (Some(Entry { key, value }), None) => {
            (settings::scalar(cell, key, value)?.to_string(), None)
        }
        (None, Some(Entry { key, value })) => {
            let name = settings::scalar(cell, key, value)?;
            writer.require_template(&name, value.span())?;
            let text = cell.variant.engine.render_page(
                &name,
                context.clone(),
                Some(cell.scope()),
                value.span(),
            )?;
            (text, Some(name.to_string()))
        }
        (Some(_), Some(template)) => {
            return Err(Diagnostic::error(
                template.key.span(),
                "an entry has a `body` or a `template`, not both",
            )
            .into());
        }
        (None, None) => {
            let error = Diagnostic::error(
                node.span(),
                "the entry has neither a `body` nor a `template`",
            );
            return Err(error.help("for an empty file, write `body: ''`").into());
        }
    };
    let role = paths::role(&path);
    let origin = writer.origin(cell, template)?;
    let output = writer
        .run
        .output(path, text.as_bytes().into(), role, origin)?;
    Ok(Some(File {
        output,
        named_at: span.clone(),
        context,
        cells: cells.to_vec(),
    }))
}

fn check_keys(map: &Map) -> Result<()> {
    let Some(Entry { key, .. }) = map
        .iter()
        .find(|entry| !KEYS.contains(&entry.key.written()))
    else {
        return Ok(());
    };
    let message = format!(
        "an entry of `files` takes {}, not `{}`",
        alternatives(KEYS),
        key.written()
    );
    Err(Diagnostic::error(key.span(), message)
        .suggest(key.written(), KEYS)
        .into())
}
