//! The one place that says how a test is run and what it should give.

use crate::fuzzy::Fuzzy;
use crate::result::TestResult;
use crate::select::Test;

/// Consulted before and after each test. A run has one policy for each browser.
pub trait Policy: Sync {
    fn directions(&self, _test: &Test) -> Directions {
        Directions::default()
    }

    /// May change `expected` in the verdicts of a test that has run and of its subtests, or drop subtests.
    /// Until then, each verdict expects `OK` or `PASS`.
    fn judge(&self, _test: &Test, _result: &mut TestResult) {}
}

#[derive(Default)]
pub struct Directions {
    /// Why the test is not to be run.
    pub skip: Option<String>,
    /// Tolerances that win over the test's own `<meta name=fuzzy>`. References are absolute, as in [`Test`].
    pub fuzzy: Vec<Fuzzy>,
    /// Whether the test runs alone, and the browser is restarted after it.
    pub restart_after: bool,
    /// The preferences that Firefox must have.
    pub prefs: serde_json::Map<String, serde_json::Value>,
}

/// Runs every test and expects it to pass.
pub struct AllPass;

impl Policy for AllPass {}
