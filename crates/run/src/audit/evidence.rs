//! What a test's result holds for the audit.

use serde_json::Value;
use wptsmith_audit as audit;

use crate::result::{Status, TestResult};

/// Stands between a subtest's own message and the notes of `probes.js`.
pub const SEPARATOR: &str = "\n[wptsmith audit] ";

/// Empty outside an audit.
#[derive(Clone, Debug, Default)]
pub struct Evidence {
    /// One for each subtest that had probes.
    pub subtests: Vec<audit::Subtest>,
    /// For a reftest that passed.
    pub rendering: Option<audit::Rendering>,
}

/// Moves the notes from the subtests' messages to the result's evidence.
pub fn with_evidence(mut result: TestResult) -> TestResult {
    for subtest in &mut result.subtests {
        let verdict = &mut subtest.verdict;
        let message = verdict.message.as_deref().unwrap_or_default();
        let Some((own, notes)) = message.rsplit_once(SEPARATOR) else {
            continue;
        };
        let Ok(notes) = serde_json::from_str::<Value>(notes) else {
            continue;
        };
        let numbers = |key: &str| serde_json::from_value(notes[key].clone()).unwrap_or_default();
        result.evidence.subtests.push(audit::Subtest {
            has_passed: verdict.status == Status::Pass,
            started: numbers("started"),
            reached: numbers("reached"),
            failed: numbers("failed"),
            empty: numbers("empty"),
            has_asserted: notes["hasAsserted"] == true,
        });
        verdict.message = Some(own.to_owned()).filter(|own| !own.is_empty());
    }
    result
}
