//! Rules that the parameters of a cell, and the cells of a grid, must meet.

use std::sync::Arc;

use super::super::diagnostic::{Diagnostic, Diagnostics, Result, alternatives};
use super::cell::Cell;
use super::parameters::{CanvasType, REFERENCES, TEST_TYPES};

/// Renders a cell's scripts, whether or not a template prints them, and reports every fault.
pub fn check_cell(cell: &Arc<Cell>) -> Result<()> {
    let variant = &cell.variant;
    let mut faults = Diagnostics::default();
    faults.keep(check_code(cell));
    faults.keep(cell.get("size"));
    faults.keep(check_test_type(cell));

    let mut references = REFERENCES.into_iter().filter_map(|key| Some((key, variant.entry(key)?)));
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
    if let Some(expected) = variant.entry("expected").filter(|entry| !entry.value.is_null())
        && cell.canvas_type == CanvasType::Html
        && (variant.reference_key.is_some() || variant.definition.cells > 1)
    {
        let error =
            Diagnostic::error(expected.key.span(), "`expected` applies only to testharness tests outside grids");
        faults.push(error.help("remove it, or compare with a picture through `cairo_reference`"));
    }
    for key in ["images", "svgimages", "fonts"] {
        if let Some(entry) =
            variant.entry(key).filter(|entry| entry.value.as_list().is_none() && !entry.value.is_null())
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
    let Some(word) = cell.text("test_type")? else { return Ok(()) };
    let span = cell.variant.span_of("test_type");
    if !TEST_TYPES.contains(&&*word) {
        let message = format!("`test_type` is {}, not `{word}`", alternatives(TEST_TYPES));
        return Err(Diagnostic::error(span, message).suggest(&word, TEST_TYPES).into());
    }
    if &*word != "promise" && cell.variant.reference_key.is_some() {
        let error = Diagnostic::error(span, format!("a reftest's `test_type` can only be `promise`, not `{word}`"));
        return Err(error.help("remove it for a reftest that draws at once").into());
    }
    Ok(())
}

/// The cells that may differ from the one before, judged once the caller has read that.
pub fn distinct(cells: &[Arc<Cell>]) -> impl Iterator<Item = &Arc<Cell>> {
    let mut last: Option<&Arc<Cell>> = None;
    cells.iter().filter(move |&cell| {
        let is_new = last.is_none_or(|last| !cell.repeats(last));
        last = if is_new { Some(cell) } else { last };
        is_new
    })
}

/// What `read` gives for every one of `cells`, which are not empty. It is an error if they differ.
pub fn agreed<T: PartialEq>(
    cells: &[Arc<Cell>],
    key: &str,
    read: impl Fn(&Arc<Cell>) -> Result<T>,
    show: impl Fn(&T) -> String,
) -> Result<T> {
    let read = |cell| read(cell).map_err(|faults| cell.blame(faults));
    let first = &cells[0];
    let value = read(first)?;
    for cell in distinct(cells).skip(1) {
        let other = read(cell)?;
        if other != value {
            return Err(disagreement(key, (first, show(&value)), (cell, show(&other))).into());
        }
    }
    Ok(value)
}

fn disagreement(key: &str, first: (&Cell, String), second: (&Cell, String)) -> Diagnostic {
    let is_one_variant = Arc::ptr_eq(&first.0.variant, &second.0.variant);
    let label = |cell: &Cell| if is_one_variant { cell.canvas_type.name().to_owned() } else { cell.variant.name() };
    let written_key = match key {
        "file_name" => "name",
        "template_type" => second.0.variant.reference_key.or(first.0.variant.reference_key).unwrap_or(key),
        _ => key,
    };
    let culprit = if second.0.variant.entry(written_key).is_some() { second.0 } else { first.0 };
    let (subject, help) = if is_one_variant {
        ("canvas types of a test", "choose canvas types with `canvas_types`, or write a definition for each")
    } else {
        ("cells of a grid", "set it in the definition itself or in a `multi_files` dimension")
    };
    let message = format!(
        "the {subject} must agree on `{key}`, but `{}` has `{}` and `{}` has `{}`",
        label(first.0),
        first.1,
        label(second.0),
        second.1
    );
    Diagnostic::error(culprit.variant.span_of(written_key), message).help(help)
}
