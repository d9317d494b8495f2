//! What came of a test.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use crate::audit::evidence::Evidence;

/// The statuses of tests and subtests, as wptreport has them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    /// The harness finished. The subtests tell the rest.
    Ok,
    Pass,
    Fail,
    Error,
    Timeout,
    Crash,
    NotRun,
    PreconditionFailed,
    Skip,
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Self::Ok => "OK",
            Self::Pass => "PASS",
            Self::Fail => "FAIL",
            Self::Error => "ERROR",
            Self::Timeout => "TIMEOUT",
            Self::Crash => "CRASH",
            Self::NotRun => "NOTRUN",
            Self::PreconditionFailed => "PRECONDITION_FAILED",
            Self::Skip => "SKIP",
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// The status of a test or subtest, and what it should have been.
#[derive(Clone, Debug)]
pub struct Verdict {
    pub status: Status,
    pub message: Option<String>,
    /// The usual status, then those that are known to be intermittent. Never empty.
    pub expected: Vec<Status>,
}

impl Verdict {
    /// A skip is always expected.
    pub fn new(status: Status, message: Option<String>, expected: Status) -> Self {
        Self {
            status,
            message,
            expected: vec![if status == Status::Skip {
                status
            } else {
                expected
            }],
        }
    }

    pub fn is_expected(&self) -> bool {
        self.expected.contains(&self.status)
    }
}

#[derive(Clone, Debug)]
pub struct Subtest {
    pub name: String,
    pub verdict: Verdict,
}

/// The screenshots that decided a reftest.
#[derive(Clone, Debug)]
pub struct Comparison {
    pub reference: String,
    pub test_png: Arc<[u8]>,
    pub reference_png: Arc<[u8]>,
    /// The value of `fuzzy` that would let a `match` pass.
    pub passing_fuzzy: Option<String>,
}

#[derive(Clone, Debug)]
pub struct TestResult {
    pub id: String,
    pub verdict: Verdict,
    pub subtests: Vec<Subtest>,
    pub duration: Duration,
    /// A TAP page's warnings, errors and other output that is not TAP.
    pub console: Vec<String>,
    pub comparison: Option<Comparison>,
    pub evidence: Evidence,
}

impl TestResult {
    pub fn is_expected(&self) -> bool {
        self.verdict.is_expected()
            && self
                .subtests
                .iter()
                .all(|subtest| subtest.verdict.is_expected())
    }

    pub fn is_skipped(&self) -> bool {
        self.verdict.status == Status::Skip
    }
}
