//! What the probes saw of one test in one browser.

/// Why a test was run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    Selected,
    /// Only to see which assertions it reaches.
    Witness,
    /// To see whether it still passes.
    WithoutTestStyle,
}

#[derive(Debug)]
pub struct Observation {
    /// The test's ID. One file may give several tests.
    pub test: String,
    /// The file's path from the root.
    pub path: String,
    pub browser: String,
    pub purpose: Purpose,
    /// Whether a reftest passed, or the harness finished. The subtests tell the rest.
    pub has_passed: bool,
    pub subtests: Vec<Subtest>,
    /// For a reftest that passed.
    pub rendering: Option<Rendering>,
}

/// The numbers are those of probes.
#[derive(Clone, Debug, Default)]
pub struct Subtest {
    pub has_passed: bool,
    /// The code that it ran as its own, in one of its steps.
    pub started: Vec<usize>,
    /// The code and the assertions that ran before its end.
    pub reached: Vec<usize>,
    /// The assertions that failed.
    pub failed: Vec<usize>,
    /// The assertions that had nothing to compare, each time that they ran.
    pub empty: Vec<usize>,
    /// Whether it made any assertion, also through a helper.
    pub has_asserted: bool,
}

/// The answers to a reftest's [`Questions`](crate::Questions).
#[derive(Clone, Debug, Default)]
pub struct Rendering {
    /// Whether the screenshot shows nothing but labels.
    pub is_blank: bool,
    /// The declarations that the browser refuses.
    pub dropped: Vec<String>,
    /// The probes that ran before the screenshot.
    pub reached: Vec<usize>,
    /// The paths that both pages asked for in vain.
    pub missing: Vec<String>,
    /// The left and top of a screen beyond the first, in which the pages differ.
    pub difference: Option<[u32; 2]>,
}

impl Observation {
    pub fn has_passed_in_full(&self) -> bool {
        self.has_passed && self.subtests.iter().all(|subtest| subtest.has_passed)
    }

    pub(crate) fn has_reached(&self, probe: usize) -> bool {
        self.subtests
            .iter()
            .any(|subtest| subtest.reached.contains(&probe))
    }

    pub(crate) fn starters(&self, probe: usize) -> impl Iterator<Item = &Subtest> {
        let subtests = self.subtests.iter();
        subtests.filter(move |subtest| subtest.started.contains(&probe))
    }

    /// Whether all went well that may have run the code after the probe `start`.
    pub(crate) fn has_passed_in(&self, start: usize) -> bool {
        let mut concerned = self
            .subtests
            .iter()
            .filter(|subtest| subtest.started.is_empty() || subtest.started.contains(&start));
        self.has_passed && concerned.all(|subtest| subtest.has_passed)
    }
}
