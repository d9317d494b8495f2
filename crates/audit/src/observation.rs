//! What the probes saw of one test in one browser.

/// One test in one browser.
#[derive(Debug)]
pub struct Observation {
    /// The test's ID. One file may give several tests.
    pub test: String,
    /// The file's path from the output root.
    pub path: String,
    /// Whether it ran only to see which assertions it reaches.
    pub is_witness: bool,
    /// Whether a reftest passed, or the harness finished. The subtests tell the rest.
    pub has_passed: bool,
    pub subtests: Vec<Subtest>,
    /// Whether a reftest's screenshot shows nothing but labels.
    pub is_blank: bool,
}

/// Cells and assertions are known by their positions in the page.
#[derive(Clone, Debug, Default)]
pub struct Subtest {
    pub has_passed: bool,
    /// The cells whose code it started.
    pub cells: Vec<usize>,
    /// The assertions that ran before its end.
    pub reached: Vec<usize>,
    /// Those of them that failed.
    pub failed: Vec<usize>,
    /// Whether it made any assertion, also through a helper.
    pub has_asserted: bool,
}

impl Observation {
    pub(super) fn has_reached(&self, assertion: usize) -> bool {
        self.subtests
            .iter()
            .any(|subtest| subtest.reached.contains(&assertion))
    }

    /// Whether all went well that may have run the code of `cell`.
    pub(super) fn has_passed_in(&self, cell: usize) -> bool {
        let mut concerned = self
            .subtests
            .iter()
            .filter(|subtest| subtest.cells.is_empty() || subtest.cells.contains(&cell));
        self.has_passed && concerned.all(|subtest| subtest.has_passed)
    }
}
