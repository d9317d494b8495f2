//! A selection's key, which is `selection_pattern` filled in. Of two selections with one key, only one may stay.
//!
//! Keys are never compared as text. Two are equal if their selections agree on the axes that the pattern names.

use foldhash::HashSet;
use itertools::Itertools;
use wptsmith_core::diagnostic::{Diagnostic, Result};

use crate::suites::security::axes::{Axes, Value};
use crate::suites::security::axis::Axis;
use crate::suites::security::template::{Part, Template};

/// Refuses a pattern that can give one text for different values, since comparing axes would miss that.
pub fn require_unambiguous(pattern: &Template, axes: &Axes, delivery_key: &str) -> Result<()> {
    let spellings = |part: &Part| match part {
        Part::Text(text) => vec![text.clone()],
        Part::Placeholder(placeholder) => {
            let values = match Axis::named(placeholder.name) {
                Some(axis) => axes.values(axis).distinct.iter().map(Value::text).collect(),
                None => vec![delivery_key],
            };
            let spell = |value| {
                let mut text = String::new();
                placeholder.write(value, &mut text);
                text
            };
            values.into_iter().map(spell).collect()
        }
    };
    if !is_ambiguous(&pattern.parts.iter().map(spellings).collect_vec()) {
        return Ok(());
    }
    let message = "`selection_pattern` can give the same key for different values";
    let help = "print each value whole, and put a character between them that none contains";
    Err(Diagnostic::error(&pattern.span, message).help(help).into())
}

/// Two ways to spell a text, of which one has got further than the other.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Race<'a> {
    /// The next part of the way that is behind, and of the one that is ahead.
    behind: usize,
    ahead: usize,
    /// The text that only the one ahead has spelt.
    lead: &'a str,
}

/// Whether two ways to choose one word of each part give the same text.
fn is_ambiguous(parts: &[Vec<String>]) -> bool {
    // The two ways first differ in some part, where one word must start with the other.
    let mut waiting = Vec::new();
    for (index, words) in parts.iter().enumerate() {
        for (a, b) in words.iter().array_combinations().map(|[a, b]| (a, b)) {
            let lead = a.strip_prefix(b.as_str()).or(b.strip_prefix(a.as_str()));
            waiting.extend(lead.map(|lead| Race {
                behind: index + 1,
                ahead: index + 1,
                lead,
            }));
        }
    }
    let mut seen = HashSet::default();
    while let Some(race) = waiting.pop() {
        if race.lead.is_empty() && race.behind == race.ahead {
            return true;
        }
        if !seen.insert(race) {
            continue;
        }
        if race.lead.is_empty() {
            waiting.push(Race {
                behind: race.ahead,
                ahead: race.behind,
                lead: "",
            });
        }
        for word in parts.get(race.behind).into_iter().flatten() {
            if let Some(lead) = race.lead.strip_prefix(word.as_str()) {
                waiting.push(Race {
                    behind: race.behind + 1,
                    ahead: race.ahead,
                    lead,
                });
            } else if let Some(lead) = word.strip_prefix(race.lead) {
                waiting.push(Race {
                    behind: race.ahead,
                    ahead: race.behind + 1,
                    lead,
                });
            }
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ambiguity_is_what_listing_all_texts_finds() {
        let words = ["", "a", "b", "ab", "aa"].map(String::from);
        let pairs = words.iter().cloned().combinations_with_replacement(2);
        let parts = pairs.chain([vec!["a".into()]]).collect_vec();
        let mut verdicts = Vec::new();
        for (a, b, c) in itertools::iproduct!(&parts, &parts, &parts) {
            let mut texts = itertools::iproduct!(a, b, c).map(|(a, b, c)| format!("{a}{b}{c}"));
            let verdict = is_ambiguous(&[a.clone(), b.clone(), c.clone()]);
            assert_eq!(verdict, !texts.all_unique(), "{a:?} {b:?} {c:?}");
            verdicts.push(verdict);
        }
        assert!(verdicts.contains(&true) && verdicts.contains(&false));
    }
}
