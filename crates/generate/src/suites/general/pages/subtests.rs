//! What each variant adds to a page.

use std::sync::Arc;

use foldhash::HashSet;
use itertools::Itertools;
use wptsmith_core::diagnostic::{Diagnostic, Result};

use crate::definition::Cell;
use crate::suites::general::pages::kind::{self, Kind};
use crate::suites::general::pages::outline::Outline;
use crate::suites::general::pages::query;
use crate::suites::general::settings;

pub struct Subtest {
    /// Unique among those that run together, as testharness.js demands.
    pub title: String,
    pub desc: Option<String>,
    pub html: Option<Arc<str>>,
    pub code: Option<Arc<str>>,
    pub test_type: &'static str,
    /// The query that runs it, which is empty if it always runs.
    pub query: String,
}

pub fn read(outline: &Outline, cells: &[Arc<Cell>]) -> Result<Vec<Subtest>> {
    if outline.additions.setup.is_some() {
        code(outline.kind, &cells[0], "setup")?;
    }
    let mut subtests = Vec::with_capacity(cells.len());
    for (cell, query) in cells.iter().zip(query::of_each(cells)?) {
        subtests.push(read_one(outline, cell, query).map_err(|faults| cell.blame(faults))?);
    }
    // The same `desc` for several variants does not tell them apart.
    if !subtests
        .iter()
        .map(|subtest| (&subtest.query, &subtest.title))
        .all_unique()
    {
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

fn read_one(outline: &Outline, cell: &Arc<Cell>, query: String) -> Result<Subtest> {
    let desc = settings::trimmed(cell, "desc")?;
    Ok(Subtest {
        title: desc.clone().unwrap_or_else(|| outline.title().to_owned()),
        desc,
        html: settings::text(cell, "html")?,
        code: code(outline.kind, cell, "code")?,
        test_type: kind::test_type(cell)?,
        query,
    })
}

fn code(kind: Kind, cell: &Arc<Cell>, key: &str) -> Result<Option<Arc<str>>> {
    let Some(entry) = cell.variant.entry(key) else {
        return Ok(None);
    };
    if entry.value.is_null() && (!kind.has_harness() || kind::test_type(cell)? == "none") {
        return Ok(None);
    }
    entry.value.expect_str(&format!("`{key}`"))?;
    let code = cell.text(key)?.unwrap_or_default();
    if !kind.has_harness() {
        for (at, call) in code.match_indices("assert_") {
            let place = cell.trace(key, at..at + call.len());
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
