//! The names of the suites. `suites/mod.rs` says which code stands behind each.

/// A family of tests with its own format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Suite {
    /// `html/canvas`
    Canvas,
    /// `fetch/metadata`
    Fetch,
    /// `common/security-features`: referrer policy, mixed content, CSP and upgrade-insecure-requests
    Security,
    /// Any other part of WPT
    General,
}

// The type is part of wptsmith's public API, but these items are not.
#[doc(hidden)]
impl Suite {
    /// The first also takes a named file that no suite recognises.
    pub const ALL: &[Self] = &[Self::Canvas, Self::Fetch, Self::Security, Self::General];

    /// Its word on the command line, and its folder under a project's `yaml/` and `templates/`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Canvas => "canvas",
            Self::Fetch => "fetch",
            Self::Security => "security",
            Self::General => "general",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|suite| suite.name() == name)
    }

    /// The folder of WPT whose `tools/` holds the generator that this suite replaces.
    pub fn home(self) -> Option<&'static str> {
        match self {
            Self::Canvas => Some("html/canvas"),
            Self::Fetch => Some("fetch/metadata"),
            Self::Security => Some("common/security-features"),
            Self::General => None,
        }
    }
}
