//! Rules that the parameters of a cell must meet.

use std::sync::Arc;

use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result, alternatives};

use crate::definition::{Cell, TEST_TYPES};
use crate::suites::canvas::canvas_type::CanvasType;
use crate::suites::canvas::parameters::REFERENCES;

/// Renders a cell's scripts, whether or not a template prints them, and reports every fault.
pub fn check_cell(cell: &Arc<Cell>) -> Result<()> {
    let variant = &cell.variant;
    let mut faults = Diagnostics::default();
    faults.keep(check_code(cell));
    faults.keep(cell.get("size"));
    faults.keep(check_test_type(cell));

    let mut references = REFERENCES
        .into_iter()
        .filter_map(|key| Some((key, variant.entry(key)?)));
    if let Some((first, entry)) = references.next() {
        faults.keep(cell.get(first));
        for (second, other) in references {
            let error = Diagnostic::error(
                other.key.span(),
                format!("a test has one reference, but this has `{first}` and `{second}`"),
            );
            faults.push(error.related(entry.key.span(), format!("`{first}` is set here")));
        }
    }
    if let Some(expected) = variant.filled_entry("expected")
        && CanvasType::of(cell) == CanvasType::Html
        && (variant.reference_key.is_some() || variant.definition.cells > 1)
    {
        let error = Diagnostic::error(
            expected.key.span(),
            "`expected` applies only to testharness tests outside grids",
        );
        faults.push(error.help("remove it, or compare with a picture through `cairo_reference`"));
    }
    for key in ["images", "svgimages", "fonts"] {
        if let Some(entry) = variant
            .entry(key)
            .filter(|entry| entry.value.as_list().is_none() && !entry.value.is_null())
        {
            faults.append(entry.value.mismatch(&format!("`{key}`"), "a list"));
        }
    }
    faults.or(()).map_err(|faults| cell.blame(faults))
}

fn check_code(cell: &Arc<Cell>) -> Result<()> {
    let code = &cell.variant.required("code")?.value;
    if code.is_null() {
        return Err(code.mismatch("`code`", "text"));
    }
    cell.get("code").map(drop)
}

fn check_test_type(cell: &Arc<Cell>) -> Result<()> {
    let Some(word) = cell.text("test_type")? else {
        return Ok(());
    };
    let span = cell.variant.span_of("test_type");
    if !TEST_TYPES.contains(&&*word) {
        let message = format!("`test_type` is {}, not `{word}`", alternatives(TEST_TYPES));
        return Err(Diagnostic::error(span, message)
            .suggest(&word, TEST_TYPES)
            .into());
    }
    if &*word != "promise" && cell.variant.reference_key.is_some() {
        let error = Diagnostic::error(
            span,
            format!("a reftest's `test_type` can only be `promise`, not `{word}`"),
        );
        return Err(error
            .help("remove it for a reftest that draws at once")
            .into());
    }
    Ok(())
}
