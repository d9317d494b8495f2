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
        let allows_difference = self.tolerance.max_difference.contains(&max_difference);
        let allows_pixels = self.tolerance.total_pixels.contains(&total_pixels);
        if total_pixels == 0 {
            allows_difference || allows_pixels
        } else {
            allows_difference && allows_pixels
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fuzzy(text: &str) -> Fuzzy {
        Fuzzy::parse(text).unwrap()
    }

    #[test]
    fn a_difference_must_lie_in_both_ranges() {
        let fuzzy = fuzzy("maxDifference=2-3;totalPixels=10");
        assert!(fuzzy.allows(2, 10) && fuzzy.allows(3, 10));
        assert!(!fuzzy.allows(4, 10) && !fuzzy.allows(2, 9));
    }

    #[test]
    fn equal_pictures_need_one_range_from_zero() {
        assert!(fuzzy("0-1;5-9").allows(0, 0));
        assert!(fuzzy("1;0-9").allows(0, 0));
        assert!(!fuzzy("1;5-9").allows(0, 0));
    }

    #[test]
    fn the_entry_for_a_reference_wins_over_the_last_general_one() {
        let entries = ["a.html:1;1", "2;2", "3;3"].map(fuzzy);
        assert_eq!(Fuzzy::choose(&entries, "a.html"), Some(&entries[0]));
        assert_eq!(Fuzzy::choose(&entries, "b.html"), Some(&entries[2]));
        assert_eq!(Fuzzy::choose(&entries[..1], "b.html"), None);
    }
}
