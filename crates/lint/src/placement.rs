//! The rules for files whose paths and links are the author's own choice.

use std::sync::Arc;

use wptsmith_core::source::Span;
use wptsmith_generate::definition::Cell;
use wptsmith_generate::draft::Page;
use wptsmith_pages::markup::Markup;

use crate::rules::{LONG_PATH, MISSING_REFERENCE, MISSING_RESOURCE};
use crate::{Found, resources, written};

/// WPT's lint counts the slash that starts a test's URL too.
const LONGEST_URL_PATH: usize = 150;

pub fn check(page: &Page<'_>, found: &mut Found) {
    let (output, cell) = (page.output, &page.cells[0]);
    if !cell.vocabulary().has_markup {
        return;
    }
    let length = "/".len() + output.path.chars().count();
    if length > LONGEST_URL_PATH {
        let message = format!(
            "`/{}` is longer than the {LONGEST_URL_PATH} characters that WPT allows",
            output.path
        );
        let help = "shorten the name; `{{ serial }}` can stand for a long value";
        found.report(
            cell,
            LONG_PATH.at(&output.origin.definition, message).help(help),
        );
    }

    for (url, _) in Markup::read(&output.path, &output.bytes).references {
        let place = place_of(page, &url);
        resources::note_link(page, cell, &url, &place, &MISSING_REFERENCE, found);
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
