//! Pieces of messages: suggestions, lists and counts.

use itertools::Itertools;

/// Longer words are not compared, as the time grows with the square of the length.
const LONGEST_WORD: usize = 200;
const CHARACTERS_PER_TYPO: usize = 3;
const MOST_TYPOS: usize = 3;
const SHORTEST_ABBREVIATION: usize = 4;

/// The candidate that `word` most likely misspells or abbreviates.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    if word.len() > LONGEST_WORD {
        return None;
    }
    let lower = word.to_lowercase();
    let allowed_typos = (lower.chars().count() / CHARACTERS_PER_TYPO).clamp(1, MOST_TYPOS);
    let mut close = Vec::new();
    for candidate in candidates {
        if candidate == word || candidate.len() > LONGEST_WORD {
            continue;
        }
        let other = candidate.to_lowercase();
        let typos = strsim::osa_distance(&lower, &other);
        let is_misspelled = typos <= allowed_typos && typos < lower.len();
        let is_abbreviated = lower.len() >= SHORTEST_ABBREVIATION && other.starts_with(&lower);
        if is_misspelled || is_abbreviated {
            close.push((typos, candidate));
        }
    }
    close.into_iter().min().map(|(_, candidate)| candidate)
}

/// Words as a message lists them: `` `a`, `b` or `c` ``.
pub fn alternatives<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    let words = words
        .into_iter()
        .map(|word| format!("`{word}`"))
        .collect_vec();
    match words.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} or {last}", rest.join(", ")),
        _ => words.concat(),
    }
}

/// A count with its noun: `1 file`, `2 files`.
pub fn counted(count: usize, noun: &str) -> String {
    let plural = if count == 1 { "" } else { "s" };
    format!("{count} {noun}{plural}")
}

#[cfg(test)]
mod tests {
    use super::*;

    const KEYS: [&str; 4] = ["code", "desc", "reference", "x"];

    #[test]
    fn nearest_finds_typos_and_abbreviations() {
        assert_eq!(nearest("cdoe", KEYS), Some("code"));
        assert_eq!(nearest("DESC", KEYS), Some("desc"));
        assert_eq!(nearest("refe", KEYS), Some("reference"));
        assert_eq!(nearest("colour", ["colours_", "color"]), Some("color"));
    }

    #[test]
    fn nearest_does_not_guess() {
        for word in ["code", "ref", "y", "width", ""] {
            assert_eq!(nearest(word, KEYS), None, "{word}");
        }
    }

    #[test]
    fn lists_and_counts_read_as_english() {
        assert_eq!(alternatives(["a"]), "`a`");
        assert_eq!(alternatives(["a", "b", "c"]), "`a`, `b` or `c`");
        assert_eq!(
            [0, 1, 2].map(|count| counted(count, "file")),
            ["0 files", "1 file", "2 files"]
        );
    }
}
