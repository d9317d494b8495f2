//! What each variant adds to a page.

use std::sync::Arc;

use foldhash::HashSet;
use itertools::Itertools;
use wptsmith_core::diagnostic::{Diagnostic, Result};

use crate::definition::{Cell, TEST_TYPES};
use crate::suites::general::pages::outline::{Kind, Outline};
use crate::suites::general::settings;

pub struct Subtest {
    /// Unique in the page, as testharness.js demands.
    pub title: String,
    pub desc: Option<String>,
    pub html: Option<Arc<str>>,
    pub code: Option<Arc<str>>,
    pub test_type: &'static str,
}

pub fn read(outline: &Outline, cells: &[Arc<Cell>]) -> Result<Vec<Subtest>> {
    let mut subtests = Vec::with_capacity(cells.len());
    for cell in cells {
        subtests.push(read_one(outline, cell).map_err(|faults| cell.blame(faults))?);
    }
    // The same `desc` for several variants does not tell them apart.
    if !subtests.iter().map(|subtest| &subtest.title).all_unique() {
        let mut taken = HashSet::default();
        for (position, (subtest, cell)) in subtests.iter_mut().zip(cells).enumerate() {
            subtest.title = format!("{} ({})", subtest.title, cell.variant.label(Some(true)));
            if !taken.insert(subtest.title.clone()) {
                subtest.title += &format!(" #{}", position + 1);
            }
        }
    }
    Ok(subtests)
}

fn read_one(outline: &Outline, cell: &Arc<Cell>) -> Result<Subtest> {
    let desc = settings::trimmed(cell, "desc")?;
    Ok(Subtest {
        title: desc.clone().unwrap_or_else(|| outline.name.clone()),
        desc,
        html: settings::text(cell, "html")?,
        code: code(outline.kind, cell)?,
        test_type: settings::word(cell, "test_type", &TEST_TYPES)?.unwrap_or("sync"),
    })
}

fn code(kind: Kind, cell: &Arc<Cell>) -> Result<Option<Arc<str>>> {
    let Some(entry) = cell.variant.entry("code") else {
        return Ok(None);
    };
    let has_harness = matches!(kind, Kind::Testharness | Kind::AnyScript);
    if entry.value.is_null() && !has_harness {
        return Ok(None);
    }
    entry.value.expect_str("`code`")?;
    let code = cell.text("code")?.unwrap_or_default();
    if !has_harness {
        for (at, call) in code.match_indices("assert_") {
            let place = cell.trace("code", at..at + call.len());
            if place.text().starts_with('@') {
                let error = Diagnostic::error(
                    &place,
                    "`@assert` needs testharness.js, which reftests and crash tests do not load",
                );
                return Err(error.help("move it to a definition of its own").into());
            }
        }
    }
    Ok(Some(code))
}
