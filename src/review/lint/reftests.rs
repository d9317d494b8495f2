//! The rules for reftests alone: `fuzzy`, and a reference that cannot differ.

use std::sync::Arc;

use super::Found;
use super::rules::{MALFORMED_FUZZY, SAME_REFERENCE};
use crate::generate::canvas::Cell;
use crate::generate::canvas::parameters::CanvasType;
use crate::generate::plan::{Page, Role};

pub fn check(page: &Page<'_>, found: &mut Found) {
    let cell = &page.cells[0];
    if page.output.role != Role::Test {
        return;
    }
    if let Ok(Some(fuzzy)) = cell.text("fuzzy")
        && !fuzzy.trim().is_empty()
        && let Err(fault) = check_fuzzy(&fuzzy)
    {
        let finding = MALFORMED_FUZZY.at(cell.variant.span_of("fuzzy"), format!("malformed `fuzzy`: {fault}"));
        found.report(cell, finding.help("write `maxDifference=0-2; totalPixels=0-100`"));
    }
    // A reference is drawn on an element, so the same code does test the other kinds of canvas. In a
    // grid, one cell may well be the case in which the feature does nothing.
    if cell.canvas_type == CanvasType::Html
        && page.cells.iter().all(repeats_code)
        && let Some(reference) = cell.variant.entry("reference")
    {
        let finding =
            SAME_REFERENCE.at(reference.key.span(), "the reference is the same as `code`, so the test cannot fail");
        found.report(cell, finding.help("draw the same picture without the feature under test"));
    }
}

fn repeats_code(cell: &Arc<Cell>) -> bool {
    let (Ok(Some(code)), Ok(Some(reference))) = (cell.text("code"), cell.text("reference")) else { return false };
    let lines = |text| str::lines(text).map(str::trim).filter(|line| !line.is_empty() && !line.starts_with("//"));
    lines(&code).eq(lines(&reference))
}

/// The form is `[REFERENCE:][maxDifference=]RANGE;[totalPixels=]RANGE`.
fn check_fuzzy(text: &str) -> Result<(), String> {
    const NAMES: [&str; 2] = ["maxDifference", "totalPixels"];
    let ranges = text.rsplit_once(':').map_or(text, |(_, ranges)| ranges);
    let parts: Vec<&str> = ranges.split(';').collect();
    if parts.len() != NAMES.len() {
        return Err("it takes two ranges with one `;` between them".into());
    }
    let mut earlier = None;
    for part in parts {
        let (name, range) = part.split_once('=').map_or((None, part), |(name, range)| (Some(name.trim()), range));
        match name {
            Some(name) if !NAMES.contains(&name) => {
                return Err(format!("`{name}` is neither `maxDifference` nor `totalPixels`"));
            }
            Some(name) if earlier == Some(name) => return Err(format!("`{name}` is given twice")),
            _ => earlier = name,
        }
        let range = range.trim();
        let (low, high) = range.split_once('-').unwrap_or((range, range));
        match (low.trim().parse::<u64>(), high.trim().parse::<u64>()) {
            (Ok(low), Ok(high)) if low <= high => {}
            (Ok(_), Ok(_)) => return Err(format!("the range `{range}` runs backwards")),
            _ => return Err(format!("`{range}` is neither a whole number nor a range of two")),
        }
    }
    Ok(())
}
