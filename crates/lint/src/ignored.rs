//! Built-in parameters that do not reach the page.

use std::sync::Arc;

use wptsmith_core::yaml::{Entry, Map};
use wptsmith_generate::definition::{Cell, Kind};
use wptsmith_generate::draft::Page;
use wptsmith_generate::output::Role;

use crate::Found;
use crate::reads::{Reads, jinja_strings};
use crate::rules::IGNORED_PARAMETER;

pub fn check(page: &Page<'_>, found: &mut Found) {
    let (Role::Test, Some(template)) = (page.output.role, &page.output.origin.template) else {
        return;
    };
    // Where a definition lists its own files, any parameter may mean anything.
    let first = &page.cells[0];
    let lists_files =
        |entry: &Entry| first.vocabulary().kind_of(entry.key.written()) == Some(Kind::Files);
    if first.variant.layers().flat_map(Map::iter).any(lists_files) {
        return;
    }
    let mut report = |cell: &Arc<Cell>, key: &str, message: String, help: &str| {
        if !is_read_by_definition(cell, key) {
            let finding = IGNORED_PARAMETER.at(cell.variant.span_of(key), message);
            found.report(cell, finding.help(help));
        }
    };
    let left_out = |key: &str| format!("the template `{template}` leaves out `{key}`");

    match setting(first, "timeout").as_deref() {
        None | Some("normal") => {}
        Some("long") if has_any(page, &["name=timeout", "meta:timeout="]) => {}
        Some("long") => {
            let help = "this page gets the normal time; make the template print `timeout`";
            report(first, "timeout", left_out("timeout"), help);
        }
        Some(other) => {
            let message = format!("test runners ignore the timeout `{other}`");
            report(first, "timeout", message, "write `timeout: long`");
        }
    }

    // A worker's script has no `<html>`.
    if page.output.path.ends_with(".js") {
        return;
    }
    let language = setting(first, "html_lang");
    let differs = |cell: &&Arc<Cell>| setting(cell, "html_lang") != language;
    if let Some(other) = page.cells.iter().find(differs) {
        let culprit = if language.is_some() { first } else { other };
        let message = "the cells of a grid differ in `html_lang`, so the page has none".into();
        let help = "set it in the definition itself or in a `multi_files` dimension";
        report(culprit, "html_lang", message, help);
    } else if language.is_some() && !has_any(page, &["lang="]) {
        let help = "make the template print it as the `lang` of `<html>`";
        report(first, "html_lang", left_out("html_lang"), help);
    }
}

/// The text of a built-in parameter, unless it is blank.
fn setting(cell: &Arc<Cell>, key: &str) -> Option<String> {
    cell.vocabulary().kind_of(key)?;
    let text = cell.text(key).ok()??;
    Some(text.trim().to_owned()).filter(|text| !text.is_empty())
}

/// Whether the page holds one of `marks`, whatever its case, quotes and spaces.
fn has_any(page: &Page<'_>, marks: &[&str]) -> bool {
    let mut text = String::from_utf8_lossy(&page.output.bytes).to_ascii_lowercase();
    text.retain(|character| !matches!(character, ' ' | '"' | '\''));
    marks.iter().any(|mark| text.contains(mark))
}

/// A definition may have a use of its own for the value, as in `t.step_timeout(f, {{ timeout }})`.
fn is_read_by_definition(cell: &Cell, key: &str) -> bool {
    let mut reads = Reads::default();
    for node in jinja_strings(&cell.variant.definition.node) {
        if node.written().contains(key) {
            reads.add_text(cell.variant.engine.environment(), node.written());
        }
    }
    reads.contains(key)
}
