//! One test file, and the texts that are served in its place.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use wptsmith_core::source::Span;
use wptsmith_generate::definition::Cell;
use wptsmith_lint::page::{Page as File, Site};
use wptsmith_lint::scripts::{self, Region};

use crate::probes::Probes;
use crate::reftest::{Questions, Reftest};
use crate::{hazards, labels};

/// The parameters that hold a test's JavaScript.
pub(crate) const CODE: &str = "code";
const SETUP: &str = "setup";
pub(crate) const TEST_STYLE: &str = "test_style";

/// The name of a source, and an offset in it.
pub(crate) type Place = (String, usize);

/// Text to add to a page, and the offset at which it goes.
pub(crate) type Insertion = (usize, String);

pub struct Page {
    pub(crate) file: File,
    pub(crate) probes: Probes,
    pub(crate) reftest: Option<Reftest>,
    served: Option<Arc<[u8]>>,
    obstacle: Option<&'static str>,
    /// Where each assertion was written. Tracing is slow, and needed only near a finding.
    places: OnceLock<Vec<Place>>,
}

impl Page {
    /// No two pages have the same `number`. The error says why the file cannot be audited at all.
    pub(crate) fn new(site: &Site<'_>, path: &str, number: usize) -> Result<Self, &'static str> {
        if !File::can_be(path) {
            return Err("they are neither markup nor scripts");
        }
        let file = site.page(path)?;
        if site.is_generated(path) && file.origin.is_none() {
            return Err("their suite's definitions hold no code");
        }
        let mut probes = Probes::find(&file, number);
        let mut obstacle = probes.obstacle;
        if !probes.insertions.is_empty()
            && let Some(hazard) = hazards::find(&file, site, &probes.insertions)
        {
            (probes, obstacle) = (Probes::default(), Some(hazard));
        }
        let mut insertions = std::mem::take(&mut probes.insertions);
        let mut reftest = file.is_reftest().then(|| Reftest::new(&file, site));
        if let (Some(reftest), Some(origin)) = (&mut reftest, &file.origin) {
            match labels::mark(file.text(), &origin.cells) {
                Ok(marks) => {
                    reftest.questions.has_labels = true;
                    insertions.extend(marks);
                }
                Err(reason) => {
                    reftest.questions.may_be_blank = false;
                    obstacle = Some(reason);
                }
            }
        }
        Ok(Self {
            served: (!insertions.is_empty())
                .then(|| encoded(&file, with_insertions(file.text(), insertions))),
            file,
            probes,
            reftest,
            obstacle,
            places: OnceLock::new(),
        })
    }

    /// From the root.
    pub fn path(&self) -> &str {
        &self.file.path
    }

    /// What `generate` writes. Nothing if it was written by hand.
    pub fn generated(&self) -> Option<&[u8]> {
        Some(self.file.origin.as_ref()?.output.bytes.shared())
    }

    /// The file with its probes, if it has any. Its lines keep their numbers.
    pub fn served(&self) -> Option<&Arc<[u8]>> {
        self.served.as_ref()
    }

    /// The file without its definition's `test_style`, if it has one.
    pub fn without_test_style(&self) -> Option<Arc<[u8]>> {
        let cells = self.cells().get(..1)?;
        cells[0].vocabulary().kind_of(TEST_STYLE)?;
        let css = cells[0].text(TEST_STYLE).ok()??;
        let mut text = self.file.text().to_owned();
        // It comes after `style`, which may hold the same rules.
        let mut sheets = self.file.document.elements.iter().rev();
        let region = sheets.find_map(|element| {
            let content = std::slice::from_ref(&element.content);
            (element.name == "style" && !css.trim().is_empty())
                .then(|| scripts::regions(&text, content, cells, &[TEST_STYLE]).pop())?
        })?;
        text.replace_range(region.range, "");
        Some(encoded(&self.file, text))
    }

    /// What to ask the browser, if it is a reftest.
    pub fn questions(&self) -> Option<&Questions> {
        Some(&self.reftest.as_ref()?.questions)
    }

    /// Why its tests cannot be audited in full, worded for several tests.
    pub fn obstacle(&self) -> Option<&'static str> {
        self.obstacle
    }

    /// The place of its definition, or else its own.
    pub(crate) fn family(&self) -> Place {
        match &self.file.origin {
            Some(origin) => place_of(&origin.output.origin.definition),
            None => (self.path().to_owned(), 0),
        }
    }

    /// There are none if it was written by hand.
    pub(crate) fn cells(&self) -> &[Arc<Cell>] {
        self.file.origin.as_ref().map_or(&[], |one| &one.cells)
    }

    /// Where the assertion at `index` was written.
    pub(crate) fn place_of_assertion(&self, index: usize) -> &Place {
        let trace_all = || {
            let regions = code_regions(&self.file);
            let trace = |range: &Range<usize>| {
                let mut regions = regions.iter();
                match regions.find(|region| region.range.contains(&range.start)) {
                    Some(region) => place_of(&region.trace(range.clone())),
                    None => (self.path().to_owned(), range.start),
                }
            };
            let assertions = self.probes.assertions.iter();
            assertions.map(|one| trace(&one.callee)).collect()
        };
        &self.places.get_or_init(trace_all)[index]
    }
}

pub(crate) fn place_of(span: &Span) -> Place {
    (span.source().name().into(), span.range().start)
}

/// Where the JavaScript of each cell stands. A file that was written by hand has no cells.
pub(crate) fn code_regions(file: &File) -> Vec<Region<'_>> {
    let Some(origin) = &file.origin else {
        return Vec::new();
    };
    let vocabulary = origin.cells[0].vocabulary();
    let keys: &[_] = match vocabulary.kind_of(SETUP) {
        Some(_) => &[CODE, SETUP],
        None => &[CODE],
    };
    scripts::regions(file.text(), &file.script_ranges(), &origin.cells, keys)
}

/// Whether `regions` has one for each cell in which `key` has any text.
pub(crate) fn has_all(cells: &[Arc<Cell>], regions: &[Region<'_>], key: &str) -> bool {
    let has_text = |cell: &&Arc<Cell>| {
        let text = cell.text(key).ok().flatten();
        text.is_some_and(|text| !text.trim().is_empty())
    };
    cells.iter().filter(has_text).count() == regions.iter().filter(|one| one.key == key).count()
}

/// Insertions at one offset keep their order.
fn with_insertions(text: &str, mut insertions: Vec<Insertion>) -> String {
    insertions.sort_by_key(|(offset, _)| *offset);
    let mut result = String::new();
    let mut copied = 0;
    for (offset, insertion) in &insertions {
        result.extend([&text[copied..*offset], insertion]);
        copied = *offset;
    }
    result + &text[copied..]
}

/// In a file that is not UTF-8, each character becomes the byte that it was read from.
fn encoded(file: &File, text: String) -> Arc<[u8]> {
    if file.is_utf8 {
        text.into_bytes().into()
    } else {
        text.chars().map(|character| character as u8).collect()
    }
}
