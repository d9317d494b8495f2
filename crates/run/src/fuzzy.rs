//! How far a reftest may differ from its reference.

use wptsmith_core::fuzzy::{LoneNumber, Tolerance};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fuzzy {
    /// The reference that it is for, or none for all.
    pub reference: Option<String>,
    pub tolerance: Tolerance,
}

impl Fuzzy {
    /// Reads the value that a page gives.
    pub fn parse(text: &str) -> Result<Self, String> {
        match Tolerance::parse(text, LoneNumber::Exact) {
            Ok((reference, tolerance)) => Ok(Self {
                reference: reference.map(str::to_owned),
                tolerance,
            }),
            Err(fault) => Err(format!("the fuzzy value `{text}` is malformed: {fault}")),
        }
    }

    /// The entry for `reference`, or else the general one.
    pub fn choose<'a>(entries: &'a [Self], reference: &str) -> Option<&'a Self> {
        let with = |wanted| {
            entries
                .iter()
                .rev()
                .find(|entry| entry.reference.as_deref() == wanted)
        };
        with(Some(reference)).or_else(|| with(None))
    }

    /// Equal pictures pass if either range starts at zero.
    pub fn allows(&self, max_difference: u32, total_pixels: u32) -> bool {
        let allowed = &self.tolerance;
        match (
            allowed.max_difference.contains(&max_difference),
            allowed.total_pixels.contains(&total_pixels),
        ) {
            (first, second) if total_pixels == 0 => first || second,
            (first, second) => first && second,
        }
    }
}
