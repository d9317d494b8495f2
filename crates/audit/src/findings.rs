//! From what the probes saw to findings at lines of YAML.

use std::collections::BTreeSet;

use wptsmith_core::diagnostic::{Diagnostic, Diagnostics};
use wptsmith_generate::definition::Cell;

use crate::page::CODE;
use crate::unreached::{self, Unreached};
use crate::{Audit, Observation, Page, Subtest};
use wptsmith_lint::in_variant;
use wptsmith_lint::rules::{BLANK_REFTEST, NO_ASSERTION, SWALLOWED_FAILURE};

#[derive(Default)]
pub struct Judgement {
    /// In the order of the sources. What several variants raise is there once.
    pub findings: Diagnostics,
    /// The tests that passed without an assertion which a test that did not pass might reach.
    pub undecided: BTreeSet<String>,
}

pub fn judge(audit: &Audit, observations: &[Observation]) -> Judgement {
    let unreached = unreached::find(audit, observations);
    let mut findings = Vec::new();
    let mut undecided = BTreeSet::new();
    for assertion in &unreached {
        if assertion.is_certain {
            findings.extend(assertion.finding.clone());
        } else if assertion.finding.is_some() {
            undecided.extend(assertion.tests.iter().map(|&test| test.to_owned()));
        }
    }
    let asserting: BTreeSet<_> = audit
        .pages()
        .filter(|page| !page.probes.assertions.is_empty())
        .map(Page::definition)
        .collect();
    for seen in observations {
        let Some(page) = audit.page(&seen.path) else {
            continue;
        };
        if seen.is_witness || !seen.has_passed {
            continue;
        }
        if seen.is_blank {
            findings.extend(blank(page));
        }
        for subtest in seen.subtests.iter().filter(|one| one.has_passed) {
            findings.extend(swallowed_failures(page, subtest));
            if !subtest.has_asserted
                && let Some(cell) = cell_of(page, seen, subtest)
                && !page.probes.cells[cell].has_trap
                && !is_explained(page, cell, &unreached)
                && (asserting.contains(page.definition()) || has_written_macro(&page.cells()[cell]))
            {
                findings.extend(no_assertion(&page.cells()[cell]));
            }
        }
    }
    Judgement {
        findings: Diagnostics::from_iter(findings).tidied(),
        undecided,
    }
}

fn blank(page: &Page) -> Option<Diagnostic> {
    let cell = &page.cells()[0];
    let content = if cell.target.is_some() {
        "canvas"
    } else {
        "content"
    };
    let message = format!("the reftest passed, but its {content} is blank, like its reference");
    let finding = BLANK_REFTEST
        .at(&cell.variant.definition.span, message)
        .help("make both pages show something that a browser without the feature would not");
    in_variant(cell, finding)
}

fn swallowed_failures(page: &Page, subtest: &Subtest) -> Vec<Diagnostic> {
    let report = |&index: &usize| {
        let cell = page.probes.assertions.get(index)?.cell;
        let finding = SWALLOWED_FAILURE
            .at(
                page.span_of(index),
                "this assertion failed, but the test passed",
            )
            .help("its error ends in a `catch`, or in a promise that the test does not wait for");
        in_variant(&page.cells()[cell], finding)
    };
    subtest.failed.iter().filter_map(report).collect()
}

/// The cell whose code a subtest ran. Code that is empty, or that makes its own subtests, is started by none.
fn cell_of(page: &Page, seen: &Observation, subtest: &Subtest) -> Option<usize> {
    let is_started = |cell: &usize| seen.subtests.iter().any(|one| one.cells.contains(cell));
    let mut cells = 0..page.probes.cells.len();
    if subtest.cells.is_empty() {
        cells.find(|cell| !is_started(cell))
    } else {
        cells.find(|cell| subtest.cells.contains(cell))
    }
}

/// Whether the cell has an assertion that is known never to run, which says more than that the cell made none.
fn is_explained(page: &Page, cell: usize, unreached: &[Unreached<'_>]) -> bool {
    unreached
        .iter()
        .filter(|assertion| assertion.is_certain || assertion.finding.is_none())
        .flat_map(|assertion| &assertion.places)
        .any(|place| place.page.path() == page.path() && place.cell() == cell)
}

/// Jinja or a comment may keep an `@assert` from every page. A comment that only speaks of one has no `;` after it.
fn has_written_macro(cell: &Cell) -> bool {
    let Some(code) = cell.variant.entry(CODE) else {
        return false;
    };
    let lines = code.value.written().lines();
    lines
        .filter_map(|line| line.split_once("@assert "))
        .any(|(_, operands)| operands.contains(';'))
}

fn no_assertion(cell: &Cell) -> Option<Diagnostic> {
    let code = cell.variant.entry(CODE)?;
    let message = "a subtest passed without making any of its definition's assertions";
    let finding = NO_ASSERTION
        .at(code.key.span(), message)
        .help("assert something in each variant, or leave this one out with `enabled`");
    in_variant(cell, finding)
}
