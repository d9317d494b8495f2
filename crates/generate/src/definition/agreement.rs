//! Parameters on which all cells of a test must agree.

use std::sync::Arc;

use wptsmith_core::diagnostic::{Diagnostic, Result};

use crate::definition::cell::{Cell, Target};

/// Skips each cell that repeats the one before it. That shows only after the caller has read the earlier cell.
pub fn distinct(cells: &[Arc<Cell>]) -> impl Iterator<Item = &Arc<Cell>> {
    let mut last: Option<&Arc<Cell>> = None;
    cells.iter().filter(move |&cell| {
        if last.is_some_and(|last| cell.repeats(last)) {
            return false;
        }
        last = Some(cell);
        true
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
    // Two cells of one variant differ in their target.
    let target = first
        .0
        .target
        .filter(|_| Arc::ptr_eq(&first.0.variant, &second.0.variant));
    let label = |cell: &Cell| match cell.target {
        Some(own) if target.is_some() => own.name.to_owned(),
        _ => cell.variant.label(None),
    };
    let written_key = match key {
        "file_name" => "name",
        "template_type" => second
            .0
            .variant
            .reference_key
            .or(first.0.variant.reference_key)
            .unwrap_or(key),
        _ => key,
    };
    let culprit = if second.0.variant.entry(written_key).is_some() {
        second.0
    } else {
        first.0
    };
    let (subject, help) = match target {
        Some(Target { kind, .. }) => {
            let parameter = kind.replace(' ', "_");
            (
                format!("{kind}s of a test"),
                format!("choose {kind}s with `{parameter}s`, or write a definition for each"),
            )
        }
        None => (
            "cells of a grid".into(),
            "set it in the definition itself or in a `multi_files` dimension".into(),
        ),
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
