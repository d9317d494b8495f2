//! The rules for reftests alone: `fuzzy`, and a reference that cannot differ.

use std::sync::Arc;

use wptsmith_core::fuzzy::{LoneNumber, Tolerance};
use wptsmith_generate::definition::Cell;
use wptsmith_generate::draft::Page;
use wptsmith_generate::output::Role;

use crate::Found;
use crate::rules::{MALFORMED_FUZZY, SAME_REFERENCE};

pub fn check(page: &Page<'_>, found: &mut Found) {
    let cell = &page.cells[0];
    if page.output.role != Role::Test {
        return;
    }
    if let Ok(Some(fuzzy)) = cell.text("fuzzy")
        && !fuzzy.trim().is_empty()
        && let Err(fault) = Tolerance::parse(&fuzzy, LoneNumber::Exact)
    {
        let finding = MALFORMED_FUZZY.at(
            cell.variant.span_of("fuzzy"),
            format!("malformed `fuzzy`: {fault}"),
        );
        found.report(
            cell,
            finding.help("write `maxDifference=0-2; totalPixels=0-100`"),
        );
    }
    // A reference is drawn on an element, so the same code does test the other kinds of canvas. In a
    // grid, one cell may well be the case in which the feature does nothing.
    if cell.target.is_some_and(|target| target.draws_references)
        && page.cells.iter().all(repeats_code)
        && let Some(reference) = cell.variant.entry("reference")
    {
        let finding = SAME_REFERENCE.at(
            reference.key.span(),
            "the reference is the same as `code`, so the test cannot fail",
        );
        found.report(
            cell,
            finding.help("draw the same picture without the feature under test"),
        );
    }
}

fn repeats_code(cell: &Arc<Cell>) -> bool {
    let (Ok(Some(code)), Ok(Some(reference))) = (cell.text("code"), cell.text("reference")) else {
        return false;
    };
    let lines = |text| {
        str::lines(text)
            .map(str::trim)
            .filter(|line| !line.is_empty() && !line.starts_with("//"))
    };
    lines(&code).eq(lines(&reference))
}
