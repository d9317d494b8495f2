//! `needless-test-style`: a test that passes without the CSS that its definition says is under test.

use wptsmith_lint::rules::NEEDLESS_TEST_STYLE;

use crate::findings::{Findings, Rank};
use crate::page::TEST_STYLE;
use crate::rules::Member;

pub(super) fn check(member: &Member<'_>, findings: &mut Findings<'_>) {
    // A browser that fails the test as it is says nothing.
    let mut trials = member.without_test_style.iter().filter(|trial| {
        member.runs.iter().any(|seen| {
            (&seen.test, &seen.browser) == (&trial.test, &trial.browser)
                && seen.has_passed_in_full()
        })
    });
    if trials.clone().next().is_some() && trials.all(|trial| trial.has_passed_in_full()) {
        let message = "the test passes without its `test_style` too";
        let finding = NEEDLESS_TEST_STYLE
            .at(&member.page.file.heading(TEST_STYLE), message)
            .help(
                "make the result depend on this CSS: it may set an initial value, or never apply",
            );
        findings.add(Rank::ProvesNothing, member.page, finding);
    }
}
