//! The entries of `fuzzy`: how far the two pictures of a reftest may differ.

use wptsmith_core::fuzzy::{LoneNumber, Tolerance};

#[derive(Clone)]
pub struct Fuzzy {
    pub comparisons: Comparisons,
    pub tolerance: Tolerance,
}

/// The comparisons that an entry is for. URLs are as written: relative to the test.
#[derive(Clone)]
pub enum Comparisons {
    All,
    WithReference(String),
    Pair {
        left: String,
        must_match: bool,
        right: String,
    },
}

impl Fuzzy {
    pub fn parse(entry: &str) -> Result<Self, String> {
        let (urls, tolerance) = Tolerance::parse(entry, LoneNumber::UpperLimit)?;
        let urls = urls.unwrap_or_default();
        let pair = |operator| {
            urls.split_once(operator)
                .map(|(left, right)| (left, operator == "==", right))
        };
        let comparisons = match pair("==").or(pair("!=")) {
            Some((left, _, right)) if left.trim().is_empty() || right.trim().is_empty() => {
                return Err(format!("`{urls}` needs a URL on each side"));
            }
            Some((left, must_match, right)) => Comparisons::Pair {
                left: left.trim().into(),
                must_match,
                right: right.trim().into(),
            },
            None if urls.is_empty() => Comparisons::All,
            None => Comparisons::WithReference(urls.into()),
        };
        Ok(Self {
            comparisons,
            tolerance,
        })
    }
}
