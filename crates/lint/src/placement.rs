//! The rules for files whose links are the author's own choice.

use std::sync::Arc;

use wptsmith_core::source::Span;
use wptsmith_generate::definition::Cell;
use wptsmith_generate::draft::Page;
use wptsmith_pages::markup::Markup;

use crate::rules::{MISSING_REFERENCE, MISSING_RESOURCE};
use crate::{Found, resources, written};

pub fn check(page: &Page<'_>, markup: &Markup, found: &mut Found) {
    let cell = &page.cells[0];
    for (url, _) in &markup.references {
        let place = place_of(page, url);
        resources::note_link(page, cell, url, &place, &MISSING_REFERENCE, found);
    }
    if cell.variant.entry("files").is_none() {
        for cell in page.cells {
            note_scripts(page, cell, found);
        }
    }
}

fn note_scripts(page: &Page<'_>, cell: &Arc<Cell>, found: &mut Found) {
    for (url, span) in resources::items(cell, "scripts") {
        resources::note_link(page, cell, &url, span, &MISSING_RESOURCE, found);
    }
}

fn place_of(page: &Page<'_>, url: &str) -> Span {
    let text = String::from_utf8_lossy(&page.output.bytes);
    let line = text
        .lines()
        .find(|line| line.contains(url) && line.contains("match"));
    line.and_then(|line| written::line_like(page, line))
        .unwrap_or_else(|| page.output.origin.definition.clone())
}
