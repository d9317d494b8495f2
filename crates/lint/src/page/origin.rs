//! From a place in a generated page back to the YAML that gave it.

use std::ops::Range;
use std::sync::Arc;

use minijinja::Value;
use wptsmith_core::source::Span;
use wptsmith_generate::definition::Cell;
use wptsmith_generate::draft;
use wptsmith_generate::output::Output;

use crate::scripts;
use crate::upstream::{Place, places};

/// What is kept of a page while the plan is made.
#[derive(Clone)]
pub struct Origin {
    pub output: Output,
    /// There is at least one.
    pub cells: Vec<Arc<Cell>>,
    context: Value,
}

impl Origin {
    /// Nothing in a suite without definitions and variants.
    pub fn of(page: &draft::Page<'_>) -> Option<Self> {
        (!page.cells.is_empty()).then(|| Self {
            output: page.output.clone(),
            cells: page.cells.to_vec(),
            context: page.context.clone(),
        })
    }

    /// Whether its author writes the markup, rather than only code for a canvas.
    pub fn has_markup(&self) -> bool {
        self.cells[0].vocabulary().has_markup
    }

    /// The variant and the place that gave `range` of the page. Nothing if only a canvas template can have given it.
    pub fn trace(
        &self,
        text: &str,
        scripts: &[Range<usize>],
        range: Range<usize>,
    ) -> Option<(&Arc<Cell>, Span)> {
        let regions = scripts::regions(text, scripts, &self.cells, &["code", "setup"]);
        if let Some(region) = regions.iter().find(|one| one.range.contains(&range.start)) {
            return Some((region.cell, region.trace(range)));
        }
        let page = draft::Page {
            output: &self.output,
            context: &self.context,
            cells: &self.cells,
        };
        let line_end = text[range.clone()]
            .find('\n')
            .map_or(range.end, |at| range.start + at);
        let (cell, span) = self
            .has_markup()
            .then(|| places::trace(&page, text, &Place::Line(range.start..line_end)))?;
        Some((self.cells.iter().find(|own| Arc::ptr_eq(own, cell))?, span))
    }
}
