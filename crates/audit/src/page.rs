//! One generated test file, and the text that is served in its place.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use wptsmith_core::source::Span;
use wptsmith_generate::definition::Cell;
use wptsmith_generate::draft;

use crate::labels;
use crate::probes::{self, Probes};
use wptsmith_lint::page::{Document, Script};
use wptsmith_lint::scripts::{self, Region};

/// The parameter that holds a test's JavaScript.
pub(super) const CODE: &str = "code";

/// The file and position of a definition.
pub(super) type DefinitionId = (String, usize);

/// Text to add to a page, and the offset at which it goes.
pub(super) type Insertion = (usize, String);

/// What is kept of a page while the plan is made.
pub(super) struct Rendered {
    pub path: String,
    pub definition: DefinitionId,
    pub cells: Vec<Arc<Cell>>,
    bytes: Arc<[u8]>,
}

impl Rendered {
    pub fn of(page: &draft::Page<'_>) -> Self {
        let definition = &page.output.origin.definition;
        Self {
            path: page.output.path.clone(),
            definition: (definition.source().name().into(), definition.range().start),
            cells: page.cells.to_vec(),
            bytes: Arc::clone(page.output.bytes.shared()),
        }
    }

    pub fn text(&self) -> &str {
        str::from_utf8(&self.bytes).unwrap_or_default()
    }

    pub fn is_script(&self) -> bool {
        self.path.ends_with(".js")
    }

    pub fn scripts(&self) -> Vec<Script> {
        Script::all_in(
            &self.path,
            self.text(),
            &Document::of_file(&self.path, self.text()),
        )
    }

    /// Where each cell's code stands.
    pub fn code(&self) -> Vec<Region<'_>> {
        let scripts: Vec<_> = self.scripts().into_iter().map(|one| one.range).collect();
        scripts::regions(self.text(), &scripts, &self.cells, &[CODE])
    }

    /// Whether `regions` has one for each cell in which `key` has any text.
    pub fn has_all(&self, regions: &[Region<'_>], key: &str) -> bool {
        let has_text = |cell: &&Arc<Cell>| {
            let text = cell.text(key).ok().flatten();
            text.is_some_and(|text| !text.trim().is_empty())
        };
        self.cells.iter().filter(has_text).count() == regions.len()
    }
}

pub struct Page {
    rendered: Rendered,
    pub(super) probes: Probes,
    served: Option<Arc<[u8]>>,
    obstacle: Option<&'static str>,
    /// Where each assertion was written. Tracing is slow, and needed only near a finding.
    spans: OnceLock<Vec<Span>>,
}

impl Page {
    pub(super) fn new(rendered: Rendered) -> Self {
        let mut page = Self {
            rendered,
            probes: Probes::default(),
            served: None,
            obstacle: None,
            spans: OnceLock::new(),
        };
        page.obstacle = page.instrument().err();
        page
    }

    fn instrument(&mut self) -> Result<(), &'static str> {
        let rendered = &self.rendered;
        if rendered.cells.is_empty() {
            return Err("their suite's definitions hold no code");
        }
        if rendered.is_script() || rendered.text().contains("/testharness.js") {
            self.probes = probes::find(rendered)?;
            self.served = Some(with_insertions(rendered.text(), self.probes.insertions()));
            return Ok(());
        }
        self.served = Some(with_insertions(rendered.text(), labels::mark(rendered)?));
        if probes::find(rendered).is_ok_and(|probes| !probes.assertions.is_empty()) {
            return Err("they make assertions without testharness.js");
        }
        Ok(())
    }

    /// From the output root.
    pub fn path(&self) -> &str {
        &self.rendered.path
    }

    /// What `generate` writes.
    pub fn generated(&self) -> &[u8] {
        &self.rendered.bytes
    }

    /// The file with its probes. Its lines keep their numbers.
    pub fn served(&self) -> Option<&Arc<[u8]>> {
        self.served.as_ref()
    }

    /// Why its tests cannot be audited in full, worded for several tests.
    pub fn obstacle(&self) -> Option<&'static str> {
        self.obstacle
    }

    pub(super) fn definition(&self) -> &DefinitionId {
        &self.rendered.definition
    }

    pub(super) fn cells(&self) -> &[Arc<Cell>] {
        &self.rendered.cells
    }

    /// Where the assertion at `index` was written.
    pub(super) fn span_of(&self, index: usize) -> &Span {
        let trace_all = || {
            let regions = self.rendered.code();
            let trace = |range: &Range<usize>| {
                let region = regions
                    .iter()
                    .find(|region| region.range.contains(&range.start));
                region
                    .expect("assertions are sought only in these regions")
                    .trace(range.clone())
            };
            let assertions = self.probes.assertions.iter();
            assertions.map(|one| trace(&one.callee)).collect()
        };
        &self.spans.get_or_init(trace_all)[index]
    }
}

/// Insertions at one offset keep their order.
fn with_insertions(text: &str, mut insertions: Vec<Insertion>) -> Arc<[u8]> {
    insertions.sort_by_key(|(offset, _)| *offset);
    let mut result = String::new();
    let mut copied = 0;
    for (offset, insertion) in &insertions {
        result.extend([&text[copied..*offset], insertion]);
        copied = *offset;
    }
    result.push_str(&text[copied..]);
    result.as_bytes().into()
}
