//! What a browser made of the changed tests before and after. The runner fills this in, and the formats lay it out.

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;
use wptsmith_core::diagnostic::counted;

pub struct Rendering {
    pub browser: String,
    /// How many files of tests the change affects.
    pub affected_files: usize,
    pub sampled_files: usize,
    /// Sorted by [`TestChange::trend`].
    pub tests: Vec<TestChange>,
}

/// An added test has nothing before, and a removed one nothing after.
pub struct TestChange {
    pub id: String,
    /// If it was renamed or renumbered.
    pub old_id: Option<String>,
    pub before: Option<Observation>,
    pub after: Option<Observation>,
}

/// One run of one test.
pub struct Observation {
    /// `PASS` if all of it passed, `FAIL` if a subtest did not, and otherwise the test's own status.
    pub status: &'static str,
    pub message: Option<String>,
    pub subtests: usize,
    /// The status of each subtest that did not pass, by name.
    pub failed_subtests: BTreeMap<String, &'static str>,
    pub screenshots: Option<Screenshots>,
}

/// PNGs.
pub struct Screenshots {
    pub test: Arc<[u8]>,
    pub reference: Arc<[u8]>,
}

/// In the order in which a reviewer should see them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Trend {
    NewFailure,
    Fixed,
    StillFailing,
    NotJudged,
    Removed,
    Added,
    StillPassing,
}

impl Trend {
    pub fn name(self) -> &'static str {
        match self {
            Self::NewFailure => "new failure",
            Self::Fixed => "fixed",
            Self::StillFailing => "still failing",
            Self::NotJudged => "not judged",
            Self::Removed => "removed",
            Self::Added => "added",
            Self::StillPassing => "still passing",
        }
    }
}

impl Observation {
    fn passes(&self) -> bool {
        self.status == "PASS"
    }

    fn is_skipped(&self) -> bool {
        self.status == "SKIP"
    }

    /// Whether it fails in a way that `earlier` did not.
    fn is_worse_than(&self, earlier: &Self) -> bool {
        let is_new = |name| !earlier.failed_subtests.contains_key(name);
        !self.passes() && (self.status != earlier.status || self.failed_subtests.keys().any(is_new))
    }
}

impl TestChange {
    pub fn trend(&self) -> Trend {
        match (&self.before, &self.after) {
            (_, None) => Trend::Removed,
            (_, Some(after)) if after.is_skipped() => Trend::NotJudged,
            (None, Some(after)) if after.passes() => Trend::Added,
            (None, Some(_)) => Trend::NewFailure,
            (Some(before), Some(after)) if after.is_worse_than(before) => Trend::NewFailure,
            (Some(_), Some(after)) if !after.passes() => Trend::StillFailing,
            (Some(before), Some(_)) if before.passes() => Trend::StillPassing,
            (Some(_), Some(_)) => Trend::Fixed,
        }
    }

    /// Before and after, in our own words alone.
    pub(crate) fn verdicts(&self) -> [String; 2] {
        [&self.before, &self.after].map(|side| match side {
            None => "none".into(),
            Some(seen) if seen.subtests > 1 => {
                let passed = seen.subtests - seen.failed_subtests.len();
                format!("{} {passed}/{}", seen.status, seen.subtests)
            }
            Some(seen) => seen.status.into(),
        })
    }

    /// Why it does not pass now.
    pub(crate) fn message(&self) -> Option<&str> {
        self.after.as_ref()?.message.as_deref()
    }
}

impl Rendering {
    /// Sentences in our own words alone.
    pub(crate) fn summary(&self) -> String {
        if self.tests.is_empty() {
            return "The change affects no test that can run.".into();
        }
        let counts = self.tests.iter().map(TestChange::trend).dedup_with_count();
        let mut counts = counts.map(|(count, trend)| match trend {
            Trend::NewFailure => counted(count, trend.name()),
            _ => format!("{count} {}", trend.name()),
        });
        let mut text = format!(
            "{}: {}.",
            counted(self.tests.len(), "test"),
            counts.join(", ")
        );
        if self.sampled_files < self.affected_files {
            text += &format!(
                " This is a sample from the groups of changes: {} of the {} affected test files. The others were not run.",
                self.sampled_files, self.affected_files
            );
        }
        text
    }
}
