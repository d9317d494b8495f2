//! `swallowed-failure`: an assertion that failed in a subtest that passed, as in `try { assert_true(false) } catch {}`.

use wptsmith_lint::rules::SWALLOWED_FAILURE;

use crate::findings::{Findings, Rank};
use crate::rules::Member;

pub(super) fn check(member: &Member<'_>, findings: &mut Findings<'_>) {
    let page = member.page;
    for seen in member.selected().filter(|seen| seen.has_passed) {
        // After an `await`, the probes can only guess which of several subtests an assertion belongs to.
        if page.file.origin.is_none() && !seen.has_passed_in_full() {
            continue;
        }
        let passed = seen.subtests.iter().filter(|subtest| subtest.has_passed);
        for &number in passed.flat_map(|subtest| &subtest.failed) {
            let mut assertions = page.probes.assertions.iter();
            let Some(assertion) = assertions.find(|one| one.number == number) else {
                continue;
            };
            if assertion.may_fail && page.file.origin.is_none() {
                continue;
            }
            let message = "this assertion failed, but the test passed";
            let finding = page
                .file
                .finding(&SWALLOWED_FAILURE, assertion.callee.clone(), message)
                .help(
                    "its error ends in a `catch`, or in a promise that the test does not wait for",
                );
            findings.add(Rank::ProvesNothing, page, finding);
        }
    }
}
