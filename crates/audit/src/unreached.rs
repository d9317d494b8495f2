//! The assertions that no variant, target or browser has reached.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use wptsmith_core::diagnostic::Diagnostic;
use wptsmith_core::source::Span;

use crate::{Audit, Observation, Page};
use wptsmith_lint::in_variant;
use wptsmith_lint::rules::UNREACHED_ASSERTION;

/// One assertion of one page.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub page: &'a Page,
    pub index: usize,
}

/// An assertion as it is written in a definition.
pub struct Unreached<'a> {
    /// All that it gives, in the pages of that definition.
    pub places: Vec<Place<'a>>,
    /// The tests that passed without it, witnesses aside.
    pub tests: BTreeSet<&'a str>,
    /// None if each of those allows it.
    pub finding: Option<Diagnostic>,
    /// Whether every test that has it has passed. Otherwise one might reach it.
    pub is_certain: bool,
}

type ByPath<'a> = BTreeMap<&'a str, Vec<&'a Observation>>;

impl<'a> Place<'a> {
    fn all(page: &'a Page) -> impl Iterator<Item = Self> {
        (0..page.probes.assertions.len()).map(move |index| Self { page, index })
    }

    pub fn cell(self) -> usize {
        self.page.probes.assertions[self.index].cell
    }

    fn span(self) -> &'a Span {
        self.page.span_of(self.index)
    }

    fn observations<'b>(self, by_path: &'b ByPath<'a>) -> impl Iterator<Item = &'a Observation> {
        by_path.get(self.page.path()).into_iter().flatten().copied()
    }

    fn is_reached(self, by_path: &ByPath<'a>) -> bool {
        self.observations(by_path)
            .any(|seen| seen.has_reached(self.index))
    }

    /// The tests that passed where it stands, witnesses aside.
    fn passing_tests(self, by_path: &ByPath<'a>) -> Vec<&'a str> {
        self.observations(by_path)
            .filter(|seen| !seen.is_witness && seen.has_passed_in(self.cell()))
            .map(|seen| seen.test.as_str())
            .collect()
    }

    /// Whether each test of its page has passed in some browser.
    fn is_settled(self, by_path: &ByPath<'a>) -> bool {
        let by_test = self
            .observations(by_path)
            .into_group_map_by(|seen| &seen.test);
        let has_passed =
            |runs: &Vec<&Observation>| runs.iter().any(|seen| seen.has_passed_in(self.cell()));
        !by_test.is_empty() && by_test.values().all(has_passed)
    }
}

pub fn find<'a>(audit: &'a Audit, observations: &'a [Observation]) -> Vec<Unreached<'a>> {
    let mut by_path = ByPath::new();
    for seen in observations {
        by_path.entry(&seen.path).or_default().push(seen);
    }
    let is_suspect =
        |place: Place<'a>| !place.is_reached(&by_path) && !place.passing_tests(&by_path).is_empty();
    let suspects = audit
        .pages()
        .filter(|page| Place::all(page).any(is_suspect))
        .unique_by(|page| page.definition());

    let mut unreached = Vec::new();
    for suspect in suspects {
        let mut by_span: BTreeMap<_, Vec<Place<'a>>> = BTreeMap::new();
        for place in audit.siblings(suspect).flat_map(Place::all) {
            by_span
                .entry(place.span().sort_key())
                .or_default()
                .push(place);
        }
        unreached.extend(
            by_span
                .into_values()
                .filter_map(|places| Unreached::among(places, &by_path)),
        );
    }
    unreached
}

impl<'a> Unreached<'a> {
    fn among(places: Vec<Place<'a>>, by_path: &ByPath<'a>) -> Option<Self> {
        if places.iter().any(|place| place.is_reached(by_path)) {
            return None;
        }
        let mut tests = BTreeSet::new();
        let mut finding = None;
        for place in &places {
            let passing = place.passing_tests(by_path);
            if !passing.is_empty() && finding.is_none() {
                let cell = &place.page.cells()[place.cell()];
                finding = in_variant(cell, never_ran(place.span()));
            }
            tests.extend(passing);
        }
        if tests.is_empty() {
            return None;
        }
        Some(Self {
            is_certain: places.iter().all(|place| place.is_settled(by_path)),
            places,
            tests,
            finding,
        })
    }
}

fn never_ran(span: &Span) -> Diagnostic {
    UNREACHED_ASSERTION
        .at(span, "the test passed, but this assertion never ran")
        .help(
            "look for a dead branch, an empty loop, or a callback that the test does not wait for",
        )
}
