//! `offscreen-difference`: a reftest that passes only because the screenshot ends before its pages differ.

use wptsmith_lint::rules::OFFSCREEN_DIFFERENCE;

use crate::findings::{Findings, Rank};
use crate::{Page, Rendering};

pub(super) fn check(page: &Page, renderings: &[&Rendering], findings: &mut Findings<'_>) {
    let Some([left, top]) = renderings.iter().find_map(|one| one.difference) else {
        return;
    };
    let message = format!(
        "the reftest passed, but differs from its reference when both are scrolled to {left}, {top}"
    );
    let finding = OFFSCREEN_DIFFERENCE
        .at(&page.file.heading("variants_layout"), message)
        .help("only 800 by 600 pixels are compared; make the content smaller, or split the test");
    findings.add(Rank::ProvesLess, page, finding);
}
