//! The words of a test's name and of its body, by which tests are told to be of one family.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::copies::Member;

/// Tests that share this much of their words are of one family.
pub const LEAST_LIKENESS: f64 = 0.8;

/// In lower case.
pub type Words = BTreeSet<String>;

/// Runs of letters and digits. A capital starts a new one, as in `paddingTop`.
pub fn places(text: &str) -> impl Iterator<Item = Range<usize>> {
    let bytes = text.as_bytes();
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end + bytes[end..].iter().position(u8::is_ascii_alphanumeric)?;
        let goes_on = |pair: &[u8]| {
            pair[1].is_ascii_alphanumeric()
                && !(pair[0].is_ascii_lowercase() && pair[1].is_ascii_uppercase())
        };
        end = start
            + 1
            + bytes[start..]
                .windows(2)
                .take_while(|pair| goes_on(pair))
                .count();
        Some(start..end)
    })
}

fn split(text: &str) -> impl Iterator<Item = String> {
    places(text).map(|place| text[place].to_ascii_lowercase())
}

/// The share of their words that two texts have in common, from how many they share and how many each has.
pub fn likeness(shared: usize, one: usize, other: usize) -> f64 {
    match one + other - shared {
        0 => 1.0,
        all => shared as f64 / all as f64,
    }
}

pub fn are_alike(one: &Words, other: &Words) -> bool {
    let shared = one.intersection(other).count();
    likeness(shared, one.len(), other.len()) >= LEAST_LIKENESS
}

impl Member {
    pub(super) fn words(&self) -> Words {
        split(&self.body.text).collect()
    }

    pub(super) fn word_list(&self) -> Vec<String> {
        split(&self.body.text).collect()
    }

    /// The words of its file's name, with the flags and the ending.
    pub(super) fn name_words(&self) -> Vec<String> {
        split(self.page.file_name()).collect()
    }

    /// Where its body first has `word`.
    pub(super) fn place_of(&self, word: &str) -> Option<Range<usize>> {
        self.body.parts.iter().find_map(|part| {
            let text = &self.page.text()[part.clone()];
            let place =
                places(text).find(|place| text[place.clone()].eq_ignore_ascii_case(word))?;
            Some(part.start + place.start..part.start + place.end)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_ends_at_a_sign_or_before_a_capital() {
        let words: Vec<_> = split("é paddingTop: RGB(1px)").collect();
        assert_eq!(words, ["padding", "top", "rgb", "1px"]);
    }
}
