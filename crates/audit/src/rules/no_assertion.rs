//! `no-assertion`: a variant whose subtest passed without any of the assertions that its definition has.

use wptsmith_generate::definition::Cell;
use wptsmith_lint::in_variant;
use wptsmith_lint::rules::NO_ASSERTION;

use crate::findings::{Findings, Rank};
use crate::page::CODE;
use crate::rules::{Family, Member};
use crate::{Observation, Page, Subtest};

/// An assertion that is known never to run says more than this rule, so a cell with one of the `unreached` is passed over.
pub(super) fn check(
    family: &Family<'_>,
    member: &Member<'_>,
    unreached: &[usize],
    findings: &mut Findings<'_>,
) {
    let page = member.page;
    let is_explained = |cell| {
        let mut assertions = page.probes.assertions.iter();
        assertions
            .any(|one| one.cell.is_none_or(|own| own == cell) && unreached.contains(&one.number))
    };
    for seen in member.selected().filter(|seen| seen.has_passed) {
        for subtest in &seen.subtests {
            if subtest.has_passed
                && !subtest.has_asserted
                && let Some(index) = cell_of(page, seen, subtest)
                && let cell = &page.cells()[index]
                && !page.probes.cells[index].has_trap
                && !is_explained(index)
                && (family.instances().next().is_some() || has_written_macro(cell))
                && let Some(code) = cell.variant.entry(CODE)
            {
                let message = "a subtest passed without making any of its definition's assertions";
                let finding = NO_ASSERTION
                    .at(code.key.span(), message)
                    .help("assert something in each variant, or leave this one out with `enabled`");
                if findings.located(page, finding.clone()).is_some()
                    && let Some(finding) = in_variant(cell, finding)
                {
                    findings.add_located(Rank::ProvesNothing, finding);
                }
            }
        }
    }
}

/// The cell whose code a subtest ran. Code that is empty, or that makes its own subtests, is started by none.
fn cell_of(page: &Page, seen: &Observation, subtest: &Subtest) -> Option<usize> {
    let mut cells = page.probes.cells.iter();
    if subtest.started.is_empty() {
        let is_to_blame = |start| {
            if seen.has_reached(start) {
                // It makes its own subtests, of which some may only check that nothing throws.
                !seen.subtests.iter().any(|one| one.has_asserted)
            } else {
                // It is empty, unless it belongs to another query.
                !seen.test.contains('?')
            }
        };
        cells.position(|cell| seen.starters(cell.start).next().is_none() && is_to_blame(cell.start))
    } else {
        cells.position(|cell| subtest.started.contains(&cell.start))
    }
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
