//! `empty-comparison`: an assertion that ran, and had nothing to compare in any variant, scope or browser.
//!
//! `assert_equals(a.tabsize, b.tabsize)` compares `undefined` with itself, and `assert_object_equals` takes any two maps
//! for equal.

use wptsmith_core::diagnostic::Diagnostic;
use wptsmith_lint::rules::EMPTY_COMPARISON;

use crate::findings::{Findings, Rank};
use crate::probes::Comparison;
use crate::rules::{Family, Instance, call_witnesses};

pub(super) fn check(family: &Family<'_>, findings: &mut Findings<'_>) {
    let is_suspect = |one: Instance<'_>| {
        one.assertion.comparison.is_some()
            && is_always_empty(one)
            && one
                .passing_runs()
                .any(|seen| seen.has_reached(one.assertion.number))
    };
    for instances in family.written_assertions(is_suspect) {
        if !instances.iter().all(|&one| is_always_empty(one)) {
            continue;
        }
        let mut suspects = instances.iter().filter(|&&one| is_suspect(one));
        if let Some(finding) =
            suspects.find_map(|&one| findings.located(one.member.page, finding(one)?))
        {
            call_witnesses(&instances, findings);
            findings.add_located(Rank::ProvesLess, finding);
        }
    }
}

fn is_always_empty(instance: Instance<'_>) -> bool {
    let number = &instance.assertion.number;
    let runs = instance.member.runs.iter();
    runs.flat_map(|seen| &seen.subtests)
        .filter(|subtest| subtest.reached.contains(number))
        .all(|subtest| subtest.empty.contains(number) && !subtest.failed.contains(number))
}

fn finding(instance: Instance<'_>) -> Option<Diagnostic> {
    let spelling = |name| format!("check the spelling of `{name}`, and that the object has it");
    let (message, help) = match instance.assertion.comparison.as_ref()? {
        Comparison::Equal(name) => ("both sides of this assertion are undefined", spelling(name)),
        Comparison::Unequal(name) => (
            "this assertion holds only because its value is undefined",
            spelling(name),
        ),
        Comparison::Objects => (
            "these objects have no properties to enumerate, so any two of their kind would pass",
            "compare their content, such as `[...map]` or `date.getTime()`".into(),
        ),
    };
    let callee = instance.assertion.callee.clone();
    let file = &instance.member.page.file;
    Some(file.finding(&EMPTY_COMPARISON, callee, message).help(help))
}
