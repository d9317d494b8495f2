//! Errors and warnings as the public API shows them. The inner types may change with any release.

use std::fmt;

use wptsmith_core::diagnostic as inner;

/// One error or warning. It displays as the compiler's do, with an excerpt of the source.
#[derive(Clone, Debug)]
pub struct Diagnostic(inner::Diagnostic);

impl Diagnostic {
    /// Whether this stops generation, as opposed to a warning.
    pub fn is_error(&self) -> bool {
        self.0.is_error()
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        self.0.message()
    }

    /// The file, line and column, both counted from 1, if a place in the input is at fault.
    pub fn location(&self) -> Option<(&str, usize, usize)> {
        self.0.location()
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// All that went wrong in one run, each fault once and in the order of the sources.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics(Vec<Diagnostic>);

impl Diagnostics {
    pub(crate) fn new(diagnostics: inner::Diagnostics) -> Self {
        diagnostics.iter().cloned().map(Diagnostic).collect()
    }

    /// The errors and warnings.
    pub fn iter(&self) -> impl Iterator<Item = &Diagnostic> {
        self.0.iter()
    }
}

impl From<Diagnostic> for Diagnostics {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(vec![diagnostic])
    }
}

impl FromIterator<Diagnostic> for Diagnostics {
    fn from_iter<I: IntoIterator<Item = Diagnostic>>(diagnostics: I) -> Self {
        Self(diagnostics.into_iter().collect())
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all: inner::Diagnostics = self.iter().map(|diagnostic| diagnostic.0.clone()).collect();
        all.fmt(f)
    }
}

impl std::error::Error for Diagnostics {}
