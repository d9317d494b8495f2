//! Lines as words: what differs between two of them, and what is left without a test's own values.

use std::ops::Range;

use similar::{Algorithm, DiffTag, capture_diff_slices};

/// Stands for a test's name or description.
pub const VALUE: &str = "\u{FFFC}";
/// The differing middles of two lines count as one edit if they have more words than this.
const MOST_WORDS: usize = 200;

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Words, and each other character alone.
pub fn split(mut line: &str) -> Vec<&str> {
    let mut words = Vec::new();
    while let Some(first) = line.chars().next() {
        let end = if is_word(first) {
            line.find(|c| !is_word(c)).unwrap_or(line.len())
        } else {
            first.len_utf8()
        };
        words.push(&line[..end]);
        line = &line[end..];
    }
    words
}

/// Replaces `value` wherever it is not part of a longer word.
pub fn replace(text: &str, value: &str, replacement: &str) -> String {
    if value.is_empty() {
        return text.to_owned();
    }
    let mut result = String::with_capacity(text.len());
    let mut done = 0;
    for (start, _) in text.match_indices(value) {
        let end = start + value.len();
        let is_joined = (value.starts_with(is_word) && text[..start].ends_with(is_word))
            || (value.ends_with(is_word) && text[end..].starts_with(is_word));
        if !is_joined {
            result.extend([&text[done..start], replacement]);
            done = end;
        }
    }
    result + &text[done..]
}

/// The byte ranges that differ, in the old line and in the new.
pub fn edits(old: &str, new: &str) -> Vec<(Range<usize>, Range<usize>)> {
    let (old, new) = (split(old), split(new));
    let head = old.iter().zip(&new).take_while(|(a, b)| a == b).count();
    let tail = old[head..]
        .iter()
        .rev()
        .zip(new[head..].iter().rev())
        .take_while(|(a, b)| a == b)
        .count();
    let (old_middle, new_middle) = (&old[head..old.len() - tail], &new[head..new.len() - tail]);
    let ranges = if old_middle.len() + new_middle.len() > MOST_WORDS {
        vec![(0..old_middle.len(), 0..new_middle.len())]
    } else {
        let steps = capture_diff_slices(Algorithm::Myers, old_middle, new_middle);
        let changes = steps.iter().filter(|step| step.tag() != DiffTag::Equal);
        changes
            .map(|step| (step.old_range(), step.new_range()))
            .collect()
    };
    let bytes = |words: &[&str], range: Range<usize>| {
        let offset = |index: usize| words.iter().take(head + index).map(|word| word.len()).sum();
        offset(range.start)..offset(range.end)
    };
    ranges
        .into_iter()
        .map(|(from, to)| (bytes(&old, from), bytes(&new, to)))
        .collect()
}

/// The share of two sorted lists that they have in common, from 0 to 1.
pub fn likeness<T: Ord>(a: &[T], b: &[T]) -> f32 {
    let shared = itertools::merge_join_by(a, b, Ord::cmp)
        .filter(|item| item.is_both())
        .count();
    2.0 * shared as f32 / (a.len() + b.len()).max(1) as f32
}

/// A line without what templates usually fill in: strings, numbers and the text of elements.
pub fn skeleton(line: &str) -> String {
    let mut result = String::new();
    let mut chars = line.trim().chars();
    while let Some(c) = chars.next() {
        if !c.is_ascii_digit() && !VALUE.contains(c) {
            result.push(c);
        }
        if c == '"' || c == '\'' {
            while let Some(inner) = chars.next().filter(|&inner| inner != c) {
                if inner == '\\' {
                    chars.next();
                }
            }
        } else if c == '>' && result.starts_with('<') {
            let rest = chars.as_str();
            chars = rest[rest.find('<').unwrap_or(rest.len())..].chars();
        }
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edits_are_whole_words_in_bytes() {
        assert_eq!(edits("é(red, 1)", "é(green, 1)"), [(3..6, 3..8)]);
        assert_eq!(edits("same", "same"), []);
    }

    #[test]
    fn a_value_within_a_longer_word_is_not_replaced() {
        assert_eq!(
            replace("fill fillRect a.fill", "fill", "X"),
            "X fillRect a.X"
        );
        assert_eq!(replace("a b", "", "X"), "a b");
    }

    #[test]
    fn a_skeleton_lacks_strings_numbers_and_element_text() {
        assert_eq!(skeleton(r"f(10, 'a\'b')"), skeleton("f(2, 'c')"));
        assert_eq!(skeleton("<h1>name</h1>"), "<h></h>");
    }
}
