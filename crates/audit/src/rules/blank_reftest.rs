//! `blank-reftest`: a reftest that matches its reference and shows only white, labels aside.

use wptsmith_lint::rules::BLANK_REFTEST;

use crate::findings::{Findings, Rank};
use crate::{Page, Rendering};

pub(super) fn check(page: &Page, renderings: &[&Rendering], findings: &mut Findings<'_>) {
    if !renderings.iter().any(|one| one.is_blank) {
        return;
    }
    let (span, content) = match page.cells().first() {
        Some(cell) if cell.target.is_some() => (cell.variant.definition.span.clone(), "canvas"),
        Some(cell) => (cell.variant.definition.span.clone(), "content"),
        None => (page.file.heading("name"), "content"),
    };
    let message = format!("the reftest passed, but its {content} is blank, like its reference");
    let finding = BLANK_REFTEST
        .at(&span, message)
        .help("make both pages show something that a browser without the feature would not");
    findings.add(Rank::ProvesNothing, page, finding);
}
