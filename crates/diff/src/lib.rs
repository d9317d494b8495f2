//! What a change does to the output, grouped by cause.
//!
//! `baseline` finds the files that differ, `renumbering` and `renames` pair old names with new,
//! `lines` splits each
//! difference into changed lines, `grouping` gathers those, and `report` words the result once for
//! the four formats. The runner can add a [`rendering`] to it.

mod baseline;
mod causes;
mod file_changes;
mod grouping;
mod html;
mod hunks;
mod images;
mod json;
mod lines;
mod markdown;
mod patterns;
mod plain;
mod renames;
pub mod rendering;
mod renumbering;
mod report;
mod screenshots;
mod text;
mod words;

use std::sync::{Mutex, PoisonError};

use foldhash::HashMap;
use wptsmith_core::diagnostic::Result;
use wptsmith_generate::draft::Page;
use wptsmith_generate::plan::Plan;
use wptsmith_generate::workspace::Workspace;

pub use crate::report::Report;

/// A plan, with the values that each page prints of itself.
pub struct Subject {
    pub plan: Plan,
    /// Names and descriptions by path.
    values: HashMap<String, Vec<String>>,
}

impl Subject {
    pub fn new(workspace: &Workspace) -> Result<Self> {
        let values = Mutex::new(HashMap::default());
        let plan = Plan::inspected(workspace, &|page: &Page<'_>| {
            let Some(cell) = page.cells.first() else {
                return;
            };
            let own = [
                cell.name().ok(),
                cell.text("desc")
                    .ok()
                    .flatten()
                    .map(|desc| desc.to_string()),
            ];
            let own = own.into_iter().flatten().collect();
            values
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .insert(page.output.path.clone(), own);
        })?;
        Ok(Self {
            plan,
            values: values.into_inner().unwrap_or_else(PoisonError::into_inner),
        })
    }

    /// Compares the plan with a git revision, or else with the disk.
    pub fn compare(&self, base: Option<&str>) -> Result<Report> {
        let mut difference = match base {
            Some(revision) => baseline::from_revision(&self.plan, revision)?,
            None => baseline::from_disk(&self.plan)?,
        };
        let earlier = difference.earlier_contents();
        difference.renumbered = renumbering::detect(&difference);
        renames::detect(&self.plan, &mut difference);
        Report::new(self, &difference, base, earlier)
    }
}
